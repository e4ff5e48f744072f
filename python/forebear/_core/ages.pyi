from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[float], None] | None

MAX_TIE: int

class TooLarge(ValueError): ...

class Priors:
    def __init__(self, starts: ArrayLike, edges: ArrayLike, cdf: ArrayLike, /) -> None: ...

class Chain:
    def __init__(
        self,
        priors: Priors,
        people: ArrayLike,
        starts: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        /,
    ) -> None: ...

class JointSampler:
    def __init__(
        self,
        priors: Priors,
        person: ArrayLike,
        group_starts: ArrayLike,
        ranking_starts: ArrayLike,
        informant: ArrayLike,
        mother: ArrayLike,
        start: ArrayLike,
        young: ArrayLike,
        old: ArrayLike,
        gap: float,
        offset: float,
        learns_structure: bool,
        seed: int,
        /,
    ) -> None: ...
    def warm_up(self, sweeps: int, threads: int, progress: _Progress, /) -> None: ...
    def run(
        self, draws: int, thin: int, threads: int, progress: _Progress, /
    ) -> tuple[_Floats, _Floats, _Floats, _Floats]: ...

def exact(
    chain: Chain,
    draws: int,
    seed: int,
    label: int,
    most_states: int,
    threads: int,
    progress: _Progress,
    /,
) -> tuple[NDArray[np.int64], _Floats, _Floats, _Floats]: ...
def gibbs(
    chain: Chain,
    chains: int,
    sweeps: int,
    burn_in: int,
    kept: int,
    seed: int,
    label: int,
    threads: int,
    progress: _Progress,
    /,
) -> _Floats: ...
