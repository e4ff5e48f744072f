import contextlib
from pathlib import Path
from typing import Annotated, Any

import typer

from forebear._common.errors import InputError
from forebear.cli.command import Flags, Seed, command, flag, save

Changes = Annotated[
    list[str] | None,
    typer.Option("--set", help="Change any setting; may be repeated.", metavar="NAME=VALUE"),
]
# None leaves a setting to the config, the experiment or the run that is resumed.
_SETTINGS: Flags = {
    name: (flag(kind | None, text, metavar=metavar), None)
    for name, kind, metavar, text in (
        ("population", int, "N", "People at the start; scales the resources. [default: 100000]"),
        ("cycles", int, "N", "Steps of five years. [default: 15000]"),
        ("group_share", float, "SHARE", "The share of food pooled in the group. [default: 0.5]"),
        ("sharing", str, "HOW", "groups, or population for Hamilton's case. [default: groups]"),
        ("experiment", str, "NAME", "A named experiment, such as fertility-low or crisis-50."),
        ("config", Path, "FILE", "A TOML file of settings."),
        ("schedules", Path, "FILE", "Your own schedules, as forebear selection reads them."),
    )
}
_RUNNING: Flags = {
    "changes": (Changes, None),
    "resume": (flag(bool, "Go on with the run for --out, stopped or finished.", "--resume"), False),
    "checkpoint_seconds": (flag(float, "How often to save the run.", metavar="S"), 10),
    "seed": (Seed, None),
    "threads": (flag(int | None, "The most to use; a run needs only one.", metavar="N"), None),
}


def parse_changes(changes: list[str] | None) -> dict[str, Any]:
    import tomllib

    settings = {}
    for text in changes or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not {text!r}.")
        with contextlib.suppress(ValueError, RecursionError):  # Text needs no quotation marks.
            value = tomllib.loads(f"value = {value}")["value"]
        settings[name.strip().replace("-", "_")] = value
    return settings


def _earlier(working: Path, out: Path) -> Path:
    for path in (working, out / "checkpoint"):
        if path.exists():
            return path
    raise InputError(
        f"There is no run to resume: no checkpoint is in or beside {out}. --resume needs --out "
        "to be the folder that the run was meant for."
    )


@command(
    columns=("age", "survival", "fertility", "production", "demand"),
    shared=_SETTINGS | _RUNNING,
    saves=True,
)
def evolve(**options: Any) -> str:
    """Evolve mortality by age where people share food."""
    from forebear import evolution
    from forebear._common.arguments import check_names
    from forebear.evolution.config import CHOICES

    out, figure_format = options.pop("out"), options.pop("figure_format")
    changed = parse_changes(options.pop("changes"))
    check_names("setting", changed, CHOICES)
    # The folder appears only when the run is over, so until then its checkpoint lies beside it.
    working = Path(f"{out.resolve()}.checkpoint")
    options["resume"] = _earlier(working, out) if options["resume"] else None
    options["skip_invalid"] = options["skip_invalid"] or None  # Its absence overrides no config.
    given = {name: value for name, value in options.items() if value is not None}
    text = save(evolution.evolve(checkpoint=working, **(changed | given)), out, figure_format)
    working.unlink(missing_ok=True)
    return text


def register(app: typer.Typer) -> None:
    app.command()(evolve)
