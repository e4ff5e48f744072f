"""From a run's records to its tables."""

from typing import Any

import numpy as np
import pandas as pd

from forebear._common.arguments import Floats
from forebear.demography.resampling import ratio
from forebear.demography.stable import survivorship
from forebear.evolution.hamilton import hamilton_qx
from forebear.evolution.state import State

BATCHES = 10
_PERIODS = 100


def window(state: State) -> slice:
    """The cycles that results are averaged over."""
    return slice(max(0, state.cycle - state.settings.average_cycles), state.cycle)


def margin(values: Floats) -> Floats:
    """Half the 95% t interval for the mean of independent rows. One row gives NaN."""
    from scipy.special import stdtrit

    n = len(values)
    if n < 2:
        return np.full(values.shape[1:], np.nan)
    return stdtrit(n - 1, 0.975) * values.std(axis=0, ddof=1) / np.sqrt(n)


def death_rate(qx: Any, step_years: int) -> Floats:
    """The constant yearly hazard that gives qx. NaN where everyone dies."""
    return -np.log1p(-np.where(qx < 1, qx, np.nan)) / step_years + 0.0


def _batched(state: State, cycles: slice, batches: int) -> tuple[Floats, ...]:
    """Each batch's last cycle, then its sums: births, mutations, at risk and deaths."""
    records = {name: values[cycles] for name, values in state.records.items()}
    n = len(records["births"])
    edges = np.linspace(0, n, min(batches, n) + 1).round().astype(int)
    births = records["births"][:, None]
    carried = np.nan_to_num(records["mutations"]) * births
    columns = births, carried, records["at_risk"], records["deaths"]
    sums = [np.add.reduceat(column, edges[:-1], dtype=float) for column in columns]
    return cycles.start + edges[1:], *sums


def _pooled(top: Floats, bottom: Floats, empty: float) -> tuple[Floats, Floats]:
    """A ratio of sums over batches, with its margin by the method of batch means."""
    value = ratio(top.sum(axis=0), bottom.sum(axis=0), empty)
    return value, ratio(margin(top - value * bottom), bottom.mean(axis=0))


def mortality_table(state: State) -> pd.DataFrame:
    from scipy.special import betaincinv

    settings = state.settings
    _, births, mutations, at_risk, deaths = _batched(state, window(state), BATCHES)
    load, load_margin = _pooled(mutations, births, np.nan)
    # As in any life table, an age that nobody reaches is closed with a qx of 1.
    qx, qx_margin = _pooled(deaths, at_risk, 1)
    # Few people can agree by chance, so no interval is narrower than Clopper and Pearson's.
    n, d = at_risk.sum(axis=0), deaths.sum(axis=0)
    exact_low = np.nan_to_num(betaincinv(d, n - d + 1, 0.025)) * (d > 0)
    exact_high = np.where(d < n, betaincinv(d + 1, n - d, 0.975), 1)
    low, high = np.fmin(qx - qx_margin, exact_low), np.fmax(qx + qx_margin, exact_high)
    low[-1] = 1
    return pd.DataFrame(
        {
            "age": np.arange(len(qx)) * settings.step_years,
            "mutations": load,
            "mutations_low": np.maximum(load - load_margin, 0),
            "mutations_high": load + load_margin,
            "qx": qx,
            "qx_low": np.maximum(low, 0),
            "qx_high": np.minimum(high, 1),
            "death_rate": death_rate(qx, settings.step_years),
            "lx": survivorship(1 - qx),
            "at_risk": n.astype(np.int64),
            "deaths": d.astype(np.int64),
            "hamilton_qx": hamilton_qx(state.profiles.under(settings), settings.mutation_rate),
        }
    )


def life_summary(state: State, qx: Floats) -> dict[str, float]:
    """Deaths fall mid-class on average. Reproduction ends with the last fertile class."""
    step = state.settings.step_years
    alive = survivorship(np.append(1 - qx, 0))
    lived = step * (alive[:-1] + alive[1:]) / 2
    end = int(np.flatnonzero(state.profiles.fertility)[-1]) + 1
    return {
        "life_expectancy": float(lived.sum()),
        "end_of_reproduction": end * step,
        "survival_past_reproduction": float(alive[end]),
        "years_past_reproduction": float(lived[end:].sum()),
    }


def history_table(state: State) -> pd.DataFrame:
    records, cycle = state.records, np.arange(1, state.cycle + 1)
    return pd.DataFrame(
        {
            "cycle": cycle,
            "year": cycle * state.settings.step_years,
            **{name: records[name].astype(np.int64) for name in ("population", "births", "groups")},
            "mean_gamma": records["mean_gamma"],
            "mean_group_size": ratio(records["population"], records["groups"]),
            "resources": records["resources"],
        }
    )


def course_table(state: State) -> pd.DataFrame:
    """Mortality by age in each of up to a hundred periods, named by their last year."""
    ends, births, mutations, at_risk, deaths = _batched(state, slice(0, state.cycle), _PERIODS)
    step, ages = state.settings.step_years, len(state.profiles)
    return pd.DataFrame(
        {
            "year": np.repeat(ends * step, ages),
            "age": np.tile(np.arange(ages) * step, len(ends)),
            "mutations": ratio(mutations, births).ravel(),
            "qx": ratio(deaths, at_risk, 1).ravel(),
            "at_risk": at_risk.ravel().astype(np.int64),
        }
    )


def people_table(state: State) -> pd.DataFrame:
    census, step = state.census, state.settings.step_years
    order = np.argsort(census["id"])
    ancestors = ("mother", "grandmother", "great_grandmother")
    columns = {
        "id": census["id"],
        "age": census["age"] * step,
        "family": census["head"],
        "group": census["group"] + 1,
        **dict(zip(ancestors, census["ancestors"].T, strict=True)),
        "gamma": census["gamma"],
        "childhood_gamma": census["childhood_gamma"],
        **{f"mutations_{x * step}": counts for x, counts in enumerate(census["mutations"].T)},
    }
    # R has no unsigned integers.
    widened = {np.dtype(np.uint16): np.int32, np.dtype(np.int16): np.int32}
    return pd.DataFrame(
        {name: v[order].astype(widened.get(v.dtype, v.dtype)) for name, v in columns.items()},
        copy=False,
    )
