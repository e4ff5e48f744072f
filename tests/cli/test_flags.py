"""What holds for every command."""

import inspect

import pytest
from typer.main import get_command

import forebear
from forebear.cli import app

FUNCTIONS = {
    **{f"c14 {n}": f"radiocarbon.{n}" for n in ("calibrate", "pool", "spd", "kde", "fit")},
    "c14 average": "radiocarbon.average",
    "c14 test": "radiocarbon.simulation_test",
    "c14 compare": "radiocarbon.compare",
    "c14 bins": "radiocarbon.bin_sensitivity",
    **{area: f"{area}.estimate" for area in ("ages", "fertility", "selection")},
    "ages-differences": "ages.differences",
    "ages-validate": "ages.cross_validate",
    "life-table": "demography.life_table",
    "pv": "selection.pv",
    "evolve": "evolution.evolve",
    "sweep": "sweep.sweep",
}


@pytest.fixture(scope="module")
def commands():
    found = dict(get_command(app).commands)
    return {f"c14 {name}": own for name, own in found.pop("c14").commands.items()} | found


def as_typed(value):
    if isinstance(value, tuple):
        return ",".join(map(as_typed, value))
    return f"{value:g}" if isinstance(value, int | float) else str(value)


def test_flags_have_the_defaults_of_their_functions(commands):
    assert set(commands) == {*FUNCTIONS, "demo"}
    for name, path in FUNCTIONS.items():
        area, function = path.split(".")
        theirs = inspect.signature(getattr(getattr(forebear, area), function)).parameters
        for flag in commands[name].params:
            if flag.name in theirs and flag.default is not None and not flag.required:
                default = theirs[flag.name].default or 0
                assert as_typed(flag.default) == as_typed(default), (name, flag.name)


@pytest.mark.parametrize("group", [[], ["c14"]])
def test_no_line_of_the_list_of_commands_is_cut_short(cli, group):
    listing = cli(*group, "--help", terminal_width=78).output.split("Commands:")[1]
    assert "..." not in listing
