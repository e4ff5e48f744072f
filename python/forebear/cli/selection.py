from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear._common.errors import InputError
from forebear.cli.command import Flags, command, flag, numbers

if TYPE_CHECKING:
    from forebear.io.result import Result

COLUMNS = ("age", "survival", "fertility", "production", "demand", "relatedness")
BASELINE: Flags = {
    "baseline_growth": (
        flag(
            str,
            "The growth rate that the schedules are scaled to, or 'observed' to keep them.",
            metavar="RATE",
        ),
        "0.01",
    ),
    "feedback": (flag(bool, "Let the age structure act back on food.", "--feedback"), False),
}

# The flags that belong to one analysis: what each takes, and its help.
_OWN: dict[str, dict[str, tuple[str, str]]] = {
    "estimate": {"evolved": ("DIR", "a result of forebear evolve, to set beside the force.")},
    "nutrition": {"foraging_hours": ("HOURS", "the daily work at the baseline.")},
    "kinship": {},
    "niches": {
        "alpha": ("A", "the exponent of strength. [default: 1]"),
        "beta": ("B,B", "the exponent of skill in each niche. [default: 0.1,1]"),
    },
    "teaching": {
        "boost": ("SHARE", "what a year adds to a pupil's production. [default: 0.01]"),
        "cost": ("SHARE", "what the teacher gives up. [default: 0.2]"),
        "teacher_ages": ("X,X", "at the start. [default: all from 25]"),
        "onsets": ("X,X", "the pupil's ages at the start. [default: 5,10,15,20]"),
        "durations": ("T,T", "in years. [default: 1,2,5,10]"),
    },
    "cross": {},
}
_TYPES = {"DIR": Path, "HOURS": float, "A": float, "SHARE": float}
_OWN_FLAGS: Flags = {
    name: (flag(_TYPES.get(takes, str) | None, f"For {analysis}: {text}", metavar=takes), None)
    for analysis, flags in _OWN.items()
    for name, (takes, text) in flags.items()
}


def growth(text: str) -> float | str:
    """A number if it is one. The analysis refuses any other word than its own."""
    try:
        return float(text)
    except ValueError:
        return text


def _populations(paths: list[Path | None]) -> dict[str, Path | None]:
    named: dict[str, Path | None] = {}
    for path in paths:
        name = "hunter-gatherers" if path is None else path.absolute().stem
        named[f"{name} {len(named) + 1}" if name in named else name] = path
    return named


@command(columns=COLUMNS, shared=BASELINE | _OWN_FLAGS)
def selection(
    schedules: Annotated[
        Path | None,
        typer.Argument(
            help="A table by age, or a folder of forebear fertility. [default: hunter-gatherers]",
            metavar="SCHEDULES",
        ),
    ] = None,
    analysis: Annotated[str, typer.Option(help=f"{', '.join(_OWN)}.", metavar="NAME")] = "estimate",
    gamma: Annotated[
        float, typer.Option(help="The response of vital rates to food, 0 to 1.", metavar="G")
    ] = 0.3,
    relatedness: Annotated[
        float | None,
        typer.Option(help="To the sharing group. [default: the table's, or 0.2]", metavar="R"),
    ] = None,
    cooperation: Annotated[float, typer.Option(help="From 0 to 1.", metavar="K")] = 0.5,
    rmax: Annotated[
        float, typer.Option(help="The growth rate with all demand met.", metavar="RATE")
    ] = 0.03,
    schedule_draws: Annotated[
        Path | None,
        typer.Option(help="Draws, for intervals. [default: the folder's]", metavar="FILE"),
    ] = None,
    draws: Annotated[
        int, typer.Option(help="The most draws to use; 0 for none.", metavar="N")
    ] = 1000,
    others: Annotated[
        list[Path] | None,
        typer.Option("--with", help="For cross: another population. Repeatable.", metavar="FILE"),
    ] = None,
    **options: Any,
) -> "Result":
    """Find what each age adds to fitness, by births and food."""
    from forebear import selection as area
    from forebear._common.arguments import choice

    own = _OWN[choice("--analysis", analysis, _OWN)]
    for name in _OWN_FLAGS:
        if (value := options.pop(name)) is not None:
            spelt = f"--{name.replace('_', '-')}"
            if name not in own:
                owner = next(key for key, flags in _OWN.items() if name in flags)
                raise InputError(f"{spelt} goes with --analysis {owner}.")
            options[name] = numbers(spelt, value) if isinstance(value, str) else value
    if bool(others) != (analysis == "cross"):
        raise InputError("--analysis cross and --with go together.")
    options.update(gamma=gamma, relatedness=relatedness, cooperation=cooperation, rmax=rmax)
    options.update(draws=draws, baseline_growth=growth(options["baseline_growth"]))
    if not others:
        return getattr(area, analysis)(schedules, schedule_draws=schedule_draws, **options)
    populations = _populations([schedules, *others])
    drawn = {next(iter(populations)): schedule_draws} if schedule_draws else None
    return area.cross(populations, schedule_draws=drawn, **options)


def register(app: typer.Typer) -> None:
    app.command()(selection)
