from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cli.command import Flags, Seed, Threads, command, flag

if TYPE_CHECKING:
    from forebear.io.result import Result

People = Annotated[str, typer.Argument(help="A table of ids and prior ages.", metavar="PEOPLE")]
Rankings = Annotated[
    str, typer.Argument(help="ranking, rank and id; or a row of ids each.", metavar="RANKINGS")
]
_COLUMNS = (
    *("id", "min_age", "max_age", "exact_age", "age", "sd"),
    *("birth_date", "earliest_birth", "latest_birth", "mother", "ranking", "rank", "informant"),
)
_STUDY: Flags = {
    "reference_date": (flag(str | None, "The date at which the ages hold.", metavar="DATE"), None),
    "densities": (flag(str | None, "Tabulated priors: id, age and density.", metavar="FILE"), None),
    "layout": (flag(str, "Of the rankings: auto, long or rows."), "auto"),
    "oldest_first": (flag(bool, "Rank 1 is the oldest.", "--oldest-first"), False),
    "age_structure": (
        flag(str | None, "Within brackets: learned or flat. [default: learned, for joint]"),
        None,
    ),
    "ranked_id_column": (
        flag(
            str | None, "The header that holds id in the rankings, if it differs.", metavar="NAME"
        ),
        None,
    ),
    "seed": (Seed, None),
    "threads": (Threads, None),
}


def _study(options: dict[str, Any]) -> dict[str, Any]:
    if header := options.pop("ranked_id_column"):
        options["columns"]["rankings.id"] = header
    return options


def _count(text: str) -> Any:
    return typer.Option(help=text, metavar="N")


@command(columns=(*_COLUMNS, "density"), shared=_STUDY)
def ages(
    people: People,
    rankings: Rankings,
    method: Annotated[str, typer.Option(help="auto, exact, gibbs, mixture or joint.")] = "auto",
    drop_conflicts: Annotated[
        bool,
        typer.Option("--drop-conflicts", help="Drop the fewest people that make each ranking fit."),
    ] = False,
    min_gap: Annotated[
        float | None,
        typer.Option(help="A mother is older than her child by this or more.", metavar="YEARS"),
    ] = None,
    offset: Annotated[
        float | None,
        typer.Option(help="Informants see log(age + this). [default: learned]", metavar="YEARS"),
    ] = None,
    draws: Annotated[
        int | None, _count("Kept over all chains. [default: 4000; gibbs 20000]")
    ] = None,
    chains: Annotated[int, _count("For gibbs and joint.")] = 4,
    sweeps: Annotated[
        int | None, _count("Of each chain. [default: gibbs 20050; joint as needed]")
    ] = None,
    burn_in: Annotated[
        int | None, _count("Sweeps discarded. [default: gibbs 50; joint 400]")
    ] = None,
    **options: Any,
) -> "Result":
    """Estimate ages from rankings and brackets."""
    from forebear.ages import estimate

    return estimate(
        people,
        rankings,
        method=method,
        drop_conflicts=drop_conflicts,
        min_gap=min_gap,
        offset=offset,
        draws=draws,
        chains=chains,
        sweeps=sweeps,
        burn_in=burn_in,
        **_study(options),
    )


@command(columns=("older", "younger"))
def ages_differences(
    estimates: Annotated[Path, typer.Argument(help="A folder of forebear ages.", metavar="AGES")],
    pairs: Annotated[
        str, typer.Argument(help="A table of older and younger ids.", metavar="PAIRS")
    ],
    **options: Any,
) -> "Result":
    """Find differences in age, as of mothers and children."""
    from forebear.ages import differences

    return differences(estimates, pairs, **options)


@command(columns=(*_COLUMNS, "density", "known_age"), shared=_STUDY)
def ages_validate(
    people: People,
    rankings: Rankings,
    known: Annotated[str, typer.Argument(help="A table of ids and true ages.", metavar="KNOWN")],
    folds: Annotated[int, _count("The groups that are known in turn.")] = 5,
    sensitivity: Annotated[bool, typer.Option(help="Try swapped ranks and wrong ages.")] = True,
    **options: Any,
) -> "Result":
    """Cross-validate ages against some that are known."""
    from forebear.ages import cross_validate

    return cross_validate(
        people, rankings, known, folds=folds, sensitivity=sensitivity, **_study(options)
    )


def register(app: typer.Typer) -> None:
    app.command("ages")(ages)
    app.command("ages-differences")(ages_differences)
    app.command("ages-validate")(ages_validate)
