"""The result of `estimate`."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from forebear._common.estimates import headline
from forebear.fertility import prose
from forebear.io.archive import stored
from forebear.io.result import Figure, Report, Result


@stored("fertility.Fertility")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fertility(Result):
    """A table is None where the input cannot give it. docs/fertility.md describes them."""

    estimates: pd.DataFrame
    """Each single number with its 95% interval, `sd_sampling` and `sd_ages`."""
    asfr: pd.DataFrame
    five_year: pd.DataFrame | None = None
    smoothed: pd.DataFrame | None = None
    draws: pd.DataFrame | None = None
    groups: pd.DataFrame | None = None
    group_asfr: pd.DataFrame | None = None
    differences: pd.DataFrame | None = None
    cutoffs: pd.DataFrame | None = None
    periods: pd.DataFrame | None = None
    marital: pd.DataFrame | None = None
    family_size: pd.DataFrame | None = None
    parity: pd.DataFrame | None = None
    cohort_parity: pd.DataFrame | None = None
    birth_intervals: pd.DataFrame | None = None
    progression: pd.DataFrame | None = None
    last_birth_follow_up: pd.DataFrame | None = None
    last_birth_older: pd.DataFrame | None = None
    last_birth_b60: pd.DataFrame | None = None
    continuing_fertility: pd.DataFrame | None = None
    life_table: pd.DataFrame | None = None
    schedules: pd.DataFrame | None = None
    """`age`, `survival` (p_x) and `fertility` (daughters per woman-year), for `selection`."""
    schedule_draws: pd.DataFrame | None = None
    """The same for each `draw`, with the doubt from both sampling and ages."""
    person_years: pd.DataFrame | None = None
    problems: pd.DataFrame | None = None
    _facts: dict[str, Any]

    @property
    def tfr(self) -> float:
        """The total fertility rate."""
        return self._summary()["tfr"]

    def _summary(self) -> dict[str, Any]:
        return (
            headline(self.estimates) | self._facts | {"n_draws": self.provenance.options["draws"]}
        )

    def _report(self) -> Report:
        return prose.report(self._summary(), self.tables(), self.provenance.options)

    def _figures(self) -> dict[str, Figure]:
        from forebear.fertility import plots

        return plots.figures(self.tables(), self._summary(), self.provenance.options["sex"])
