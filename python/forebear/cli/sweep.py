from typing import Annotated, Any

import typer

from forebear.cli.command import Seed, Threads, command, describe
from forebear.cli.evolve import Changes, parse_changes


@command(shared={"seed": (Seed, None), "threads": (Threads, None)}, saves=True)
def sweep(
    plan: Annotated[
        str, typer.Argument(help="A TOML plan, or table-s1 for Lee's.", metavar="PLAN.toml")
    ],
    scheduler: Annotated[
        str | None, typer.Option(help="Run on this Dask scheduler's workers.", metavar="ADDRESS")
    ] = None,
    changes: Changes = None,
    **options: Any,
) -> str:
    """Run a grid of settings.

    If it is stopped, the same command goes on where it was.
    """
    import forebear.sweep

    settings = parse_changes(changes)
    result = forebear.sweep.sweep(plan, settings=settings, scheduler=scheduler, **options)
    return describe(result, options["out"])


def register(app: typer.Typer) -> None:
    app.command()(sweep)
