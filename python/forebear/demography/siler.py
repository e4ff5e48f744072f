"""Siler's model of mortality: a falling, a constant and a rising hazard, added together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from forebear._common.arguments import Floats


class Siler(NamedTuple):
    """The hazard a1·exp(−b1·x) + a2 + a3·exp(b3·x) per year, at exact age x in years."""

    a1: float
    b1: float
    a2: float
    a3: float
    b3: float

    def hazard(self, age: ArrayLike) -> Floats:
        x = np.asarray(age, dtype=float)
        return self.a1 * np.exp(-self.b1 * x) + self.a2 + self.a3 * np.exp(self.b3 * x)

    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """The hazard summed from birth to an exact age."""
        return self._between(np.zeros(()), np.asarray(age, dtype=float))

    def survivorship(self, age: ArrayLike) -> Floats:
        """l_x: the chance of living from birth to an exact age."""
        return np.exp(-self.cumulative_hazard(age))

    def survival(self, age: ArrayLike, years: ArrayLike = 1.0) -> Floats:
        """p_x: the chance that someone of an exact age lives so many more years."""
        return np.exp(-self._between(np.asarray(age, dtype=float), np.asarray(years, dtype=float)))

    def _between(self, start: Floats, years: Floats) -> Floats:
        return (
            self.a1 * _integral(-self.b1, start, years)
            + self.a2 * years
            + self.a3 * _integral(self.b3, start, years)
        )


def _integral(rate: float, start: Floats, years: Floats) -> Floats:
    """Of exp(rate·x), from `start` over so many years."""
    return np.exp(rate * start) * (np.expm1(rate * years) / rate if rate else years)
