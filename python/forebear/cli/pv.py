from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cli.command import command
from forebear.cli.selection import BASELINE, COLUMNS, growth

if TYPE_CHECKING:
    from forebear.io.result import Result

_USUAL = Path("DATA.csv")


@command(columns=COLUMNS, shared=BASELINE)
def pv(
    approach: Annotated[
        int, typer.Argument(help="1 varies gamma; 2 also relatedness and cooperation.")
    ],
    rmax: Annotated[float, typer.Argument(help="The growth rate with all demand met.")],
    xmax: Annotated[int, typer.Argument(help="The number of ages: 71 means 0 to 70.")],
    rx: Annotated[float, typer.Argument(help="Relatedness to the sharing group.")],
    k: Annotated[float, typer.Argument(help="Cooperation, from 0 to 1.")],
    data: Annotated[
        Path | None,
        typer.Option(help="[default: DATA.csv if it is here, or hunter-gatherers]", metavar="FILE"),
    ] = None,
    **options: Any,
) -> "Result":
    """Write the three files of Davison and Gurven's program."""
    from forebear import selection

    if data is None and _USUAL.exists():
        data = _USUAL
    options["baseline_growth"] = growth(options["baseline_growth"])
    return selection.pv(data, approach=approach, rmax=rmax, xmax=xmax, rx=rx, k=k, **options)


def register(app: typer.Typer) -> None:
    app.command()(pv)
