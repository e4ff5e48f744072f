from typing import Annotated, Any

import typer

from forebear.cli.command import Threads, command


@command(saves=True)
def demo(
    seed: Annotated[
        int, typer.Option(help="Of the simulated data and the analyses.", metavar="N")
    ] = 1,
    threads: Threads = None,
    **options: Any,
) -> str:
    """Run all five analyses on simulated data."""
    from forebear.demo import run

    return run(options.pop("out"), seed=seed, threads=threads, **options)


def register(app: typer.Typer) -> None:
    app.command()(demo)
