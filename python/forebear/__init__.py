"""The demography of small-scale and past societies.

Each area is a module that loads when it is first used, as in `forebear.radiocarbon.fit(...)`.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from forebear._common.errors import ForebearWarning, InputError
from forebear._common.version import __version__

if TYPE_CHECKING:
    from forebear.io.result import Result

__all__ = ["ForebearWarning", "InputError", "__version__", "load"]

_AREAS = ("radiocarbon", "ages", "fertility", "selection", "evolution", "demography", "sweep")


def __getattr__(name: str) -> Any:
    if name in _AREAS:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_AREAS]


def _register_results() -> None:
    """Importing an area registers its kinds of result, so that saved ones can be opened."""
    for area in _AREAS:
        __getattr__(area)


def load(folder: str | os.PathLike[str]) -> "Result":
    """Open a folder written by a command or by `.save()`, as the result that was saved."""
    from forebear.io.result import load_result

    _register_results()
    return load_result(folder)
