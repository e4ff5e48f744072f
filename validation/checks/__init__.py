"""Our numbers beside the originals'.

An area is a module here with a list `PARTS` of functions. Each takes `quick`, which asks for
fewer or smaller cases, and yields `Check`s, `Unchecked`s and `forebear.io.report.Figure`s.
"""

from dataclasses import dataclass

from forebear.io.result import Figure, Result


@dataclass(frozen=True)
class Check:
    what: str
    source: str
    """Where the reference value comes from."""
    reference: float
    ours: float
    tolerance: float
    at_least: bool = False
    """Ours may exceed the reference by any amount, as a better maximum does."""

    @property
    def passed(self) -> bool:
        difference = self.ours - self.reference
        return bool(
            difference >= -self.tolerance and (self.at_least or difference <= self.tolerance)
        )


@dataclass(frozen=True)
class Unchecked:
    what: str
    why: str
    skipped: bool = False
    """It could be checked on another machine. Otherwise its data or program cannot be had."""


def redrawn(result: Result, name: str, caption: str) -> Figure:
    """One of a result's figures, with a word on what it stands beside."""
    figure = result._figures()[name]
    return Figure(figure.draw, f"{caption} {figure.caption}", figure.size)
