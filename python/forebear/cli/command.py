"""What all commands share: their common flags, progress, errors, and writing the folder."""

import functools
import inspect
import itertools
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from forebear._common import progress
from forebear._common.errors import ForebearWarning, InputError
from forebear.io.folder import check_folder

if TYPE_CHECKING:
    from forebear.io.result import Result


def flag(kind: Any, text: str, *names: str, metavar: str | None = None) -> Any:
    """The annotation of an option, for flags that are added to a command by `command`."""
    return Annotated[kind, typer.Option(*names, help=text, metavar=metavar)]


Seed = Annotated[
    int | None, typer.Option(help="Makes the run repeatable. [default: drawn]", metavar="N")
]
Threads = Annotated[int | None, typer.Option(help="[default: all cores]", metavar="N")]

Flags = dict[str, tuple[Any, Any]]
"""By parameter name: the annotation and the default."""

_OUTPUT: Flags = {
    "out": (flag(Path | None, "The result folder. [default: a new one here]", metavar="DIR"), None),
    "figure_format": (flag(Literal["png", "pdf", "svg"], "Of the figures' files."), "png"),
    "quiet": (flag(bool, "Print nothing but errors.", "--quiet"), False),
}
_READING: Flags = {
    "skip_invalid": (
        flag(bool, "Leave out unusable rows, and list them in skipped.csv.", "--skip-invalid"),
        False,
    ),
    **{
        name: (flag(str | None, text, metavar=metavar), None)
        for name, metavar, text in (
            ("sheet", "NAME", "The sheet of a workbook, or the table in an R file."),
            ("encoding", "NAME", "The file's encoding, such as cp1252."),
            ("separator", "MARK", "What parts the cells, such as ';'."),
            ("decimal", "MARK", "The decimal mark: '.' or ','."),
            ("date_order", "dmy|mdy", "How to read 01/02/2003."),
        )
    },
}


def group(text: str) -> typer.Typer:
    return typer.Typer(
        help=text,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


@contextmanager
def _bar(description: str) -> Iterator[progress.Progress]:
    from rich.console import Console
    from rich.progress import Progress

    # Steps inside a step run under its bar.
    outer = progress.display.set(None)
    try:
        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(description, total=None)
            yield lambda share: bar.update(task, total=1, completed=share)
    finally:
        progress.display.reset(outer)


def _say(text: str, *, error: bool = False) -> None:
    """Print text that may hold users' names: no control codes, and no failure to encode."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    shown = "".join(c if c == "\n" or c.isprintable() else " " for c in text)
    print(shown.encode(encoding, "replace").decode(encoding), file=stream)


@contextmanager
def _running(quiet: bool) -> Iterator[None]:
    """Show progress on a terminal, and turn what can go wrong into one message."""
    shown = progress.display.set(_bar if sys.stderr.isatty() and not quiet else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ForebearWarning)  # The summary has them.
            yield
    except InputError as error:
        _say(f"Error: {error}", error=True)
        raise typer.Exit(2) from None
    except BrokenPipeError:  # Whoever read the summary has seen enough.
        raise
    except (OSError, MemoryError) as error:
        cause = "out of memory" if isinstance(error, MemoryError) else error
        _say(f"Error: {cause}. Earlier results are as they were.", error=True)
        raise typer.Exit(1) from None
    except KeyboardInterrupt:
        _say("Stopped. Earlier results are as they were.", error=True)
        raise typer.Exit(130) from None
    finally:
        progress.display.reset(shown)


def _destination(out: Path | None, name: str) -> Path:
    """The folder asked for, once checked, or the first unused one named after the command."""
    if out is None:
        endings = itertools.chain([""], (f"-{n}" for n in itertools.count(2)))
        out = next(p for end in endings if not (p := Path(f"forebear-{name}{end}")).exists())
    check_folder(out)
    return out


def _spare_inputs(out: Path, arguments: Sequence[Any]) -> None:
    """Replacing an earlier result must not take away what this command reads."""
    for argument in arguments:
        for path in argument if isinstance(argument, list) else [argument]:
            is_input = isinstance(path, Path) or (isinstance(path, str) and os.path.isfile(path))
            if is_input and Path(path).resolve().is_relative_to(out.resolve()):
                raise InputError(
                    f"{out} holds the input {path}. Name another folder for the result."
                )


def describe(result: "Result", out: Path) -> str:
    """What a command prints of a result that it has saved."""
    lines = [repr(result)]
    for source in result.provenance.inputs:
        if source.get("columns") and source["name"] != "DataFrame":
            used = ", ".join(f'"{theirs}" as {ours}' for ours, theirs in source["columns"].items())
            lines.append(f"Columns of {source['name']}: {used}")
    return "\n".join([*lines, f"Report: {out / 'report.html'}"])


def save(result: "Result", out: Path, figure_format: str) -> str:
    """Write a result's folder, and describe it."""
    with progress.step("Writing the report"):
        result.save(out, figure_format=figure_format)
    return describe(result, out)


def command(
    *, columns: Sequence[str] | None = None, shared: Flags | None = None, saves: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., None]]:
    """Make a command of a function that returns a result.

    It gains --out, --figure-format and --quiet. With `columns` it also gains the reader's flags
    and a --NAME-column for each; those, and any `shared` flags, reach it through `**options`.
    A function that `saves` the folder itself gets `out` and `figure_format` too, and returns the
    text to print.
    """
    overrides: Flags = {
        f"{name}_column": (flag(str | None, f"The header that holds {name}.", metavar="NAME"), None)
        for name in columns or ()
    }
    added = {**(shared or {}), **_OUTPUT, **(_READING if columns is not None else {}), **overrides}

    def decorate(function: Callable[..., Any]) -> Callable[..., None]:
        @functools.wraps(function)
        def run(*, out: Path | None, figure_format: str, quiet: bool, **given: Any) -> None:
            with _running(quiet):
                out = _destination(out, function.__name__.replace("_", "-"))
                _spare_inputs(out, [given.get(parameter.name) for parameter in parameters])
                if columns is not None:
                    named = {name: given.pop(f"{name}_column") for name in columns}
                    given["columns"] = {name: header for name, header in named.items() if header}
                if saves:
                    text = function(out=out, figure_format=figure_format, **given)
                else:
                    text = save(function(**given), out, figure_format)
                if not quiet:
                    _say(text)

        own = inspect.signature(function).parameters.values()
        parameters = [p for p in own if p.kind is not p.VAR_KEYWORD] + [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, annotation=kind, default=default
            )
            for name, (kind, default) in added.items()
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate


def numbers(name: str, text: str) -> list[float]:
    """The value of a flag that lists numbers."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{name} takes numbers parted by commas, not {text!r}.") from None
