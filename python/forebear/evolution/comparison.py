"""Several arrangements side by side, each with the spread between its runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from forebear._common.errors import InputError, first_few
from forebear._common.provenance import Log
from forebear.evolution import prose
from forebear.evolution.result import Evolution
from forebear.evolution.tables import death_rate, margin
from forebear.io.archive import stored
from forebear.io.result import Figure, Report, Result

_MEASURES = (
    "population",
    "mean_gamma",
    "mean_group_size",
    "life_expectancy",
    "survival_past_reproduction",
    "years_past_reproduction",
)
_MOST_DRAWN = 48


@dataclass(frozen=True)
class Digest:
    """What a comparison needs of a run, without its people."""

    summary: dict[str, Any]
    mortality: pd.DataFrame


@stored("evolution.Comparison")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Result):
    arrangements: pd.DataFrame
    """A row for each, with means and 95% intervals over its completed runs."""
    mortality: pd.DataFrame
    """By arrangement and age. Intervals are between runs, and empty where there is only one."""

    def _summary(self) -> dict[str, Any]:
        return {"arrangements": self.arrangements.to_dict("records")}

    def _report(self) -> Report:
        findings = [
            f"{row.arrangement}: life expectancy is {row.life_expectancy:.1f} years, "
            f"{row.years_past_reproduction:.1f} of them after reproduction."
            if row.completed
            else f"{row.arrangement}: no run reached its end."
            for row in self.arrangements.itertuples()
        ]
        return Report(
            "Evolved mortality, by arrangement",
            findings[:30] + ["arrangements.csv has the others."] * (len(findings) > 30),
            [prose.RATCHET, prose.MODEL],
            prose.SOURCES,
            {"arrangements": "means over completed runs, with 95% intervals between runs."},
        )

    def _figures(self) -> dict[str, Figure]:
        from forebear.evolution import plots

        names = self.mortality["arrangement"].unique()[:_MOST_DRAWN]
        if not len(names):
            return {}
        shown = self.mortality[self.mortality["arrangement"].isin(names)]
        caption = f"{prose.FIGURE} Bands are 95% intervals between runs."
        if len(names) > plots.MOST_IN_ONE:
            caption += " The grey line in each panel is the first arrangement."
        if len(shown) < len(self.mortality):
            caption += f" These are the first {_MOST_DRAWN} arrangements."
        size = plots.arrangements_size(len(names))
        return {"mortality": Figure(lambda ax: plots.arrangements(ax, shown), caption, size)}


def _between(name: str, values: Any, most: float = np.inf) -> dict[str, Any]:
    values = np.array(values, dtype=float)
    mean, half = values.mean(axis=0), margin(values)
    return {
        name: mean,
        f"{name}_low": np.maximum(mean - half, 0),
        f"{name}_high": np.minimum(mean + half, most),
    }


def _check_replicates(label: str, runs: Sequence[Digest]) -> None:
    def model(run: Digest) -> Any:
        return run.summary["options"] | {"experiment": None}, run.mortality["hamilton_qx"].tolist()

    if any(model(run) != model(runs[0]) for run in runs):
        raise InputError(f"The runs of {label!r} differ in their settings, so are not replicates.")
    if len({run.summary["seed"] for run in runs}) < len(runs):
        raise InputError(f"Two runs of {label!r} have the same seed, so are the same run.")


def compare_digests(arrangements: Mapping[str, Sequence[Digest]], log: Log) -> Comparison:
    rows, tables = [], []
    for label, runs in arrangements.items():
        _check_replicates(label, runs)
        done = [run for run in runs if run.summary["outcome"] == "completed"]
        row: dict[str, Any] = {"arrangement": label, "runs": len(runs), "completed": len(done)}
        for name in _MEASURES:
            values = [run.summary[name] for run in done] or [np.nan]
            most = 1 if name == "survival_past_reproduction" else np.inf
            row |= {key: float(value) for key, value in _between(name, values, most).items()}
        rows.append(row)
        if len(done) < len(runs):
            log.warn(
                f"{label}: {len(runs) - len(done)} of {len(runs)} runs died out or ran away, and "
                "are left out of the means."
            )
        for warning in dict.fromkeys(w for run in done for w in run.summary["warnings"]):
            log.warn(warning)
        if done:
            first, step = done[0].mortality, done[0].summary["options"]["step_years"]
            table = {"arrangement": label, "age": first["age"]}
            table |= _between("mutations", [run.mortality["mutations"] for run in done])
            table |= _between("qx", [run.mortality["qx"] for run in done], 1)
            table["death_rate"] = death_rate(table["qx"], step)
            tables.append(pd.DataFrame(table | {"hamilton_qx": first["hamilton_qx"]}))
    options = {label: runs[0].summary["options"] for label, runs in arrangements.items()}
    if struck := [label for label, chosen in options.items() if chosen["crisis_every"]]:
        log.warn(f"{prose.CRISES}: {first_few(struck)}.")
    empty = pd.DataFrame(columns=["arrangement", "age", "mutations", "qx"])
    return Comparison(
        arrangements=pd.DataFrame(rows),
        mortality=pd.concat(tables, ignore_index=True) if tables else empty,
        provenance=log.finish(),
    )


def compare(arrangements: Mapping[str, Evolution | Sequence[Evolution]]) -> Comparison:
    """Set results of `evolve` side by side.

    Args:
        arrangements: by label, one result, or several that differ only in their seed.
    """
    wrong = InputError("compare takes a dict that gives each label one or more results of evolve.")
    if not isinstance(arrangements, Mapping) or not arrangements:
        raise wrong
    digests = {}
    for label, given in arrangements.items():
        runs = list(given) if isinstance(given, Sequence) else [given]
        if not runs or not all(isinstance(run, Evolution) for run in runs):
            raise wrong
        digests[str(label)] = [Digest(run.summary(), run.mortality) for run in runs]
    seeds = {label: [run.summary["seed"] for run in runs] for label, runs in digests.items()}
    return compare_digests(digests, Log({"seeds": seeds}))
