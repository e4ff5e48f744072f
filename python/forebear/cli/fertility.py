from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear._common.errors import InputError
from forebear.cli.command import Flags, Seed, command, flag, numbers

if TYPE_CHECKING:
    from forebear.io.result import Result

_Years = tuple[float, float] | None
_COLUMNS = (
    *("id", "sex", "mother", "father", "born", "first_seen", "last_seen", "died"),
    *("entry_age", "exit_age"),
    *("age", "entered", "censored", "at_risk", "exposure", "deaths"),
)
_SHARED: Flags = {
    "ages": (
        flag(
            Path | None, "A folder of forebear ages: its draws replace birth dates.", metavar="DIR"
        ),
        None,
    ),
    "reference_date": (
        flag(str | None, "When those ages hold, if the folder does not say.", metavar="DATE"),
        None,
    ),
    "window": (
        flag(
            _Years, "Count from the start of one year to the start of another.", metavar="FROM TO"
        ),
        None,
    ),
    "draws": (flag(int, "Resamples; 0 gives no intervals.", metavar="N"), 2000),
    "seed": (Seed, None),
}


def _condition(text: str) -> Any:
    return flag(list[str] | None, f"{text} May be repeated.", metavar="COLUMN=VALUE")


_FERTILITY: Flags = {
    "sex": (flag(str, "Whose fertility.", metavar="F|M"), "F"),
    "exposure": (flag(str, "How the final year of age counts.", metavar="half|exact"), "half"),
    "retrospective": (
        flag(bool, "Births before first_seen are all recorded: count them.", "--retrospective"),
        False,
    ),
    "born_from": (flag(float | None, "Keep those born in or after it.", metavar="YEAR"), None),
    "born_before": (flag(float | None, "Keep those born before it.", metavar="YEAR"), None),
    "where": (_condition("Keep those with this value."), None),
    "fathers": (_condition("Leave out women with a child by any other kind of father."), None),
    "children": (_condition("Leave out those with any other kind of child."), None),
    "by": (flag(str | None, "Compare the groups in this column.", metavar="COLUMN"), None),
    "cohorts": (
        flag(str | None, "Compare the cohorts that these years part.", metavar="YEAR,YEAR"),
        None,
    ),
    "cutoffs": (flag(_Years, "Sweep the earliest birth year.", metavar="FIRST LAST"), None),
    "census_year": (
        flag(float | None, "Start of the follow-up for age at last birth.", metavar="YEAR"),
        None,
    ),
    "marriages": (flag(str | None, "Spells with id, start and end.", metavar="FILE"), None),
    "deaths": (flag(str | None, "Take women's survival from this table.", metavar="FILE"), None),
    "survival": (
        flag(str, "In the schedules: siler, observed, or published, as Hadza.", metavar="KIND"),
        "siler",
    ),
    "person_years": (
        flag(bool | None, "Write the person-year table. [default: up to 200,000 rows]"),
        None,
    ),
}


def _conditions(name: str, given: list[str] | None) -> dict[str, list[str]] | None:
    conditions: dict[str, list[str]] = {}
    for text in given or ():
        column, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--{name} takes COLUMN=VALUE, not {text!r}.")
        conditions.setdefault(column.strip(), []).append(value)
    return conditions or None


@command(
    columns=(*_COLUMNS, "use", "births", "daughters", "sons", "start", "end"),
    shared=_FERTILITY | _SHARED,
)
def fertility(
    register: Annotated[str, typer.Argument(help="A row for each person, or counts by age.")],
    **options: Any,
) -> "Result":
    """Estimate fertility and growth from a register."""
    from forebear.fertility import estimate

    for name in ("where", "fathers", "children"):
        options[name] = _conditions(name, options[name])
    if options["cohorts"] is not None:
        options["cohorts"] = numbers("--cohorts", options["cohorts"])
    born = options.pop("born_from"), options.pop("born_before")
    return estimate(register, born=None if born == (None, None) else born, **options)


@command(columns=_COLUMNS, shared=_SHARED)
def life_table(
    register: Annotated[str, typer.Argument(help="A row for each person, or counts by age.")],
    sex: Annotated[str, typer.Option(help="Whose deaths.", metavar="F|M|both")] = "F",
    **options: Any,
) -> "Result":
    """Make a life table, and fit Siler's curve to it."""
    from forebear import demography

    return demography.life_table(register, sex=sex, **options)


def register(app: typer.Typer) -> None:
    app.command()(fertility)
    app.command()(life_table)
