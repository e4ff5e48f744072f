"""Stable populations: the growth, age structure and forces of selection that fixed rates imply.

Schedules have one entry for each age x = 0, 1, 2, ... on their last axis; other axes are a batch.
`survival` is p_x, the chance of living from exact age x to x + 1, and l_x = p_0 ··· p_(x−1).
`fertility` is m_x, in daughters. Nobody is counted past the last age.

The Leslie matrix has m_x in its first row and p_x below its diagonal. A woman who reaches age x
therefore bears m_x daughters, who are aged 0 one step later: Σ l_x m_x λ^−(x+1) = 1. For rates
per woman-year at completed age x, `growth_rate` also has `timing="midyear"`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from forebear._common.arguments import Floats, choice
from forebear._common.errors import InputError


def _checked(survival: ArrayLike, fertility: ArrayLike) -> tuple[Floats, Floats]:
    try:
        p, m = np.asarray(survival, dtype=float), np.asarray(fertility, dtype=float)
        matched = p.shape[-1] == m.shape[-1] > 0
        p, m = np.broadcast_arrays(p, m)
    except (IndexError, TypeError, ValueError):
        matched = False
    if not matched:
        raise InputError("survival and fertility must each hold one number for every age.")
    if not ((p >= 0) & (p <= 1)).all():
        raise InputError("survival must lie between 0 and 1 at every age.")
    if not ((m >= 0) & (m < np.inf)).all():
        raise InputError("fertility must be finite and not negative at every age.")
    return p, m


def survivorship(survival: Floats) -> Floats:
    """l_x, from p_x."""
    alive = np.ones(survival.shape)
    np.cumprod(survival[..., :-1], axis=-1, out=alive[..., 1:])
    return alive


def _lotka(births: Floats, delay: float) -> Floats:
    """The root r of Σ births_x · exp(−r (x + delay)) = 1."""
    fertile = np.flatnonzero(births.reshape(-1, births.shape[-1]).any(axis=0))
    barren = np.asarray(~births.any(axis=-1))
    if not len(fertile):
        return np.full(barren.shape, -np.inf)
    ages = fertile + delay
    with np.errstate(divide="ignore"):
        logs = np.log(np.where(barren[..., None], 1.0, births[..., fertile]))
    rate = np.zeros(barren.shape)
    # The logarithm of the sum is convex and falls with r, so Newton's method cannot go astray.
    for _ in range(100):
        terms = logs - rate[..., None] * ages
        largest = terms.max(axis=-1)
        terms = np.exp(terms - largest[..., None])
        total = terms.sum(axis=-1)
        step = (largest + np.log(total)) * total / (terms @ ages)
        rate = rate + step
        if np.abs(step).max() < 1e-12:
            break
    return np.where(barren, -np.inf, rate)


def growth_rate(survival: ArrayLike, fertility: ArrayLike, *, timing: str = "leslie") -> Floats:
    """The intrinsic rate r = ln λ of each schedule; −inf where no daughter is ever born.

    Args:
        survival: p_x, with ages on the last axis.
        fertility: m_x, in daughters.
        timing: "leslie" gives the growth of `leslie_matrix`. "midyear" takes m_x as daughters
            per woman-year at completed age x, and solves Σ L_x m_x exp(−r (x + ½)) = 1 with
            L_x = (l_x + l_(x+1)) / 2.
    """
    p, m = _checked(survival, fertility)
    births = survivorship(p) * m
    if choice("timing", timing, ("leslie", "midyear")) == "midyear":
        return _lotka(births * (1 + p) / 2, 0.5)[()]
    return _lotka(births, 1.0)[()]


def leslie_matrix(survival: ArrayLike, fertility: ArrayLike) -> Floats:
    """The projection matrix of each schedule."""
    p, m = _checked(survival, fertility)
    matrix = np.zeros((*p.shape, p.shape[-1]))
    ages = np.arange(p.shape[-1] - 1)
    matrix[..., 0, :] = m
    matrix[..., ages + 1, ages] = p[..., :-1]
    return matrix


def discounted_future(gains: Floats, survival: Floats, multiplier: ArrayLike) -> Floats:
    """Σ over y ≥ x of gains_y · (l_y / l_x) · λ^−(y−x+1), which is defined even where l_x is 0."""
    gains, survival, growth = np.broadcast_arrays(gains, survival, np.expand_dims(multiplier, -1))
    value, ahead = np.empty(gains.shape), np.zeros(gains.shape[:-1])
    for x in range(gains.shape[-1] - 1, -1, -1):
        value[..., x] = ahead = (gains[..., x] + survival[..., x] * ahead) / growth[..., x]
    return value


@dataclass(frozen=True, eq=False)
class StablePopulation:
    """What a Leslie matrix implies. Arrays by age have the shape of the schedules."""

    survival: Floats
    fertility: Floats
    survivorship: Floats
    growth_rate: Floats
    """r = ln λ."""
    stable_ages: Floats
    """The share of the population at each age: the right eigenvector."""
    reproductive_value: Floats
    """The left eigenvector, with 1 for a newborn."""
    survival_sensitivity: Floats
    """∂λ/∂p_x."""
    fertility_sensitivity: Floats
    """∂λ/∂m_x."""

    @property
    def multiplier(self) -> Floats:
        """λ."""
        return np.exp(self.growth_rate)

    @property
    def net_reproduction(self) -> Floats:
        """R_0 = Σ l_x m_x."""
        return (self.survivorship * self.fertility).sum(axis=-1)

    @property
    def generation_time(self) -> Floats:
        """T = Σ (x + 1) l_x m_x λ^−(x+1)."""
        return 1 / self.fertility_sensitivity[..., 0]

    @property
    def survival_elasticity(self) -> Floats:
        """∂ ln λ / ∂ ln p_x."""
        return self.survival_sensitivity * self.survival / np.expand_dims(self.multiplier, -1)

    @property
    def fertility_elasticity(self) -> Floats:
        """∂ ln λ / ∂ ln m_x."""
        return self.fertility_force * self.fertility

    @property
    def survival_force(self) -> Floats:
        """Hamilton's force of selection on survival, ∂r/∂ ln p_x: the same as its elasticity."""
        return self.survival_elasticity

    @property
    def fertility_force(self) -> Floats:
        """Hamilton's force of selection on fertility, ∂r/∂m_x."""
        return self.fertility_sensitivity / np.expand_dims(self.multiplier, -1)


def stable_population(survival: ArrayLike, fertility: ArrayLike) -> StablePopulation:
    """Analyse the Leslie matrix of each schedule, without solving an eigenproblem."""
    p, m = _checked(survival, fertility)
    alive = survivorship(p)
    rate = _lotka(alive * m, 1.0)
    if not np.isfinite(rate).all():
        raise InputError("There is no fertility at any age that a woman lives to reach.")
    with np.errstate(divide="ignore"):
        ages = np.log(alive) - rate[..., None] * np.arange(p.shape[-1])
    ages = np.exp(ages - ages.max(axis=-1, keepdims=True))
    ages /= ages.sum(axis=-1, keepdims=True)
    value = discounted_future(m, p, np.exp(rate))
    by_fertility = ages / (ages * value).sum(axis=-1, keepdims=True)
    by_survival = np.zeros(p.shape)
    by_survival[..., :-1] = by_fertility[..., :-1] * value[..., 1:]
    return StablePopulation(p, m, alive, rate[()], ages, value, by_survival, by_fertility)
