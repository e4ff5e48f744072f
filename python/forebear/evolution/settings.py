"""Every parameter of the model, with the defaults of Lee's program."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from forebear._common.arguments import check_names, choice, number, whole
from forebear._common.errors import InputError
from forebear.io.archive import stored

KIN = ("matriarchy", "sisters", "first_cousins", "second_cousins", "third_cousins")
"""In order of the generations back to the ancestor that a unit's heads have in common."""

RESOURCES_PER_PERSON = 0.69361
MOST_PERSON_AGES = 320_000_000
"""People × age classes, which is what memory grows with."""
MOST_CYCLE_AGES = 16_000_000

_WHOLE = {
    "population": (10, 10_000_000),
    "cycles": (1, 1_000_000),
    "fission_size": (2, 10_000),
    "fusion_size": (1, 10_000),
    "reshuffle_every": (0, 1_000_000),
    "crisis_every": (0, 1_000_000),
    "max_population": (10, 20_000_000),
    "step_years": (1, 5),
    "average_cycles": (1, 1_000_000),
}
_REAL = {
    "group_share": (0, 1),
    "resources": (1e-3, 1e12),
    "mutation_rate": (0, 1),
    "mutation_effect": (0, 10),
    "fertility_level": (0, 100),
    "production_level": (1e-3, 1e3),
    "consumption_level": (1e-3, 1e3),
    "fertility_elasticity": (0, 3),
    "mortality_elasticity": (-3, 0),
    "production_elasticity": (0, 1),
    "density_elasticity": (-3, 0),
    "background_mortality": (0, 0.5),
    "crisis_mortality": (0, 1),
}


@stored("evolution.Settings")
@dataclass(frozen=True, kw_only=True)
class Settings:
    """docs/evolution.md explains each. The names are those of configs and of checkpoints."""

    population: int = 100_000
    cycles: int = 15_000
    step_years: int = 5
    average_cycles: int = 500

    sharing: str = "groups"
    group_share: float = 0.5
    kin: str = "matriarchy"
    fission_size: int = 25
    fusion_size: int = 8
    reshuffle_every: int = 0

    mutation_rate: float = 0.01
    mutation_effect: float = 0.02
    background_mortality: float = 0.0
    crisis_every: int = 0
    crisis_mortality: float = 0.5

    fertility_level: float = 1.0
    production_level: float = 1.0
    consumption_level: float = 1.0
    fertility_elasticity: float = 1.0
    mortality_elasticity: float = -1.0
    production_elasticity: float = 0.5
    density_elasticity: float = -1.0

    resources: float | None = None
    hold_size: bool = False
    max_population: int | None = None

    def __post_init__(self) -> None:
        for check, ranges in ((whole, _WHOLE), (number, _REAL)):
            for name, (low, high) in ranges.items():
                value = getattr(self, name)
                if value is not None or name not in ("resources", "max_population"):
                    object.__setattr__(self, name, check(name, value, low, high))  # type: ignore[arg-type]
        choice("sharing", self.sharing, ("groups", "population"))
        choice("kin", self.kin, KIN)
        if not isinstance(self.hold_size, bool | np.bool_):
            raise InputError(f"hold_size must be true or false, not {self.hold_size!r}.")
        object.__setattr__(self, "hold_size", bool(self.hold_size))
        if self.step_years not in (1, 5):
            raise InputError(f"step_years must be 1 or 5, not {self.step_years}.")
        if self.fusion_size > self.fission_size:
            raise InputError("fusion_size cannot be above fission_size.")
        if (self.max_population or self.population) < self.population:
            raise InputError("max_population cannot be below population.")

    def updated(self, changes: Mapping[str, Any]) -> "Settings":
        check_names("setting", changes, [field.name for field in dataclasses.fields(self)])
        return dataclasses.replace(self, **changes)

    @property
    def first_resources(self) -> float:
        return self.resources or self.population * RESOURCES_PER_PERSON

    def population_limit(self, ages: int) -> int:
        usual = min(max(10 * self.population, 100_000), MOST_PERSON_AGES // max(ages, 16))
        return self.max_population or usual

    def check_size(self, ages: int) -> None:
        for name, value, most in (
            ("population", self.population, MOST_PERSON_AGES // 2 // ages),
            ("max_population", self.max_population or 0, MOST_PERSON_AGES // ages),
            ("cycles", self.cycles, MOST_CYCLE_AGES // ages),
        ):
            if value > most:
                raise InputError(f"With {ages} age classes, {name} can be at most {most:,}.")
