"""Slow, plain versions of the age kernels."""

import math
import random
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np


def gibbs(low: Sequence[float], high: Sequence[float], sweeps: int, seed: int) -> list[list[float]]:
    """The paper's sampler for brackets, youngest first, in plain Python. A row for each sweep."""
    uniform = random.Random(seed).uniform
    ceilings = list(accumulate(reversed(high), min))[::-1]
    ages = [*accumulate(low, max), math.inf]
    rows = []
    for _ in range(sweeps):
        before = -math.inf
        for i in range(len(low)):
            before = ages[i] = uniform(max(low[i], before), min(ceilings[i], ages[i + 1]))
        rows.append(ages[:-1])
    return rows


def keep_ranked(draws: np.ndarray, groups: Sequence[Sequence[int]]) -> np.ndarray:
    """Of draws from the priors, by draw and person, those that keep the ranking."""
    for young, old in pairwise(groups):
        draws = draws[draws[:, young].max(axis=1) <= draws[:, old].min(axis=1)]
    return draws


def structured_moments(
    low: np.ndarray, high: np.ndarray, count: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and sd of ages in brackets that cut one age structure, given no ranking.

    Structures are drawn from their prior, and weighed by the chance of all the brackets.
    """
    generator = np.random.default_rng(seed)
    pieces = math.ceil((high.max() - low.min()) / 5)
    knots, width = np.linspace(low.min(), high.max(), pieces + 1, retstep=True)
    correlation = np.exp(-np.abs(knots[1:, None] - knots[1:]) / 20)
    slopes = generator.multivariate_normal(np.zeros(pieces), correlation, count)
    slopes *= generator.lognormal(math.log(0.03), 0.7, (count, 1))
    ages = np.arange(low.min() + 0.25, high.max(), 0.5)
    density = np.exp(slopes @ np.clip(ages - knots[:-1, None], 0, width))
    density /= density.sum(axis=1, keepdims=True)
    inside = (ages[:, None] > low) & (ages[:, None] < high)
    mass, first, second = (density @ (inside * ages[:, None] ** k) for k in range(3))
    mean, square = (
        np.average(m / mass, axis=0, weights=mass.prod(axis=1)) for m in (first, second)
    )
    return mean, np.sqrt(square - mean**2)


def joint(
    ages: np.ndarray, rankings: Sequence[Sequence[Sequence[int]]], seed: int
) -> dict[str, np.ndarray]:
    """The joint posterior by rejection: simulate the model, and keep what gives these rankings.

    `ages` are draws from the priors, by draw and person. Each ranking has its own informant.
    """
    generator, count = np.random.default_rng(seed), len(ages)

    def lognormal(median: float, sd: float) -> np.ndarray:
        return generator.lognormal(math.log(median), sd, (count, 1))

    looks, typical, offset = lognormal(0.015, 0.7), lognormal(0.03, 0.7), lognormal(3, 0.7)
    noise = typical * np.exp(lognormal(0.35, 0.5) * generator.standard_t(4, (count, len(rankings))))
    apparent = np.log(ages + offset) + looks * generator.standard_t(4, ages.shape)
    kept = np.flatnonzero(((noise > 0.002) & (noise < 2)).all(axis=1))
    for r, groups in enumerate(rankings):
        errors = noise[kept, r, None] * generator.standard_t(4, (len(kept), ages.shape[1]))
        seen = np.column_stack([apparent[kept] + errors, kept])
        kept = keep_ranked(seen, groups)[:, -1].astype(int)
    found = {"ages": ages, "noise": noise, "looks": looks, "typical": typical, "offset": offset}
    return {name: values[kept] for name, values in found.items()}
