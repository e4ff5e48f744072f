"""Wrong arguments at the binding raise; they never reach memory."""

import numpy as np
import pytest

from forebear._core import ages

PRIORS = ([0, 2, 4], [0, 9, 0, 9], [0, 1, 0, 1])
CHAIN = ([0, 1], [0, 1, 2], [0, 0], [9, 9])
JOINT = ([0, 1], [0, 1, 2], [0, 2], [0], [-1, -1], [[1, 2]], [0, 0], [9, 9], 0, 0, True, 1)


def changed(arguments, position, value):
    return (*arguments[:position], value, *arguments[position + 1 :])


@pytest.mark.parametrize(
    "change",
    [
        (0, []),
        (0, [0, 1, 4]),
        (0, [0, 2, 9]),
        (1, [0, 9, 9, 0]),
        (1, [0, 9, 0, np.nan]),
        (2, [0, 1]),
    ],
)
def test_bad_priors(change):
    with pytest.raises(ValueError, match="prior"):
        ages.Priors(*changed(PRIORS, *change))


@pytest.mark.parametrize(
    "change", [(0, [0, 2]), (0, [-1, 0]), (1, [0, 3]), (2, [0]), (2, [5, 0]), (3, [9, np.nan])]
)
def test_bad_chains(change):
    with pytest.raises(ValueError, match=r"chain|limits"):
        ages.Chain(ages.Priors(*PRIORS), *changed(CHAIN, *change))


@pytest.mark.parametrize(
    "change",
    [(0, [0, 5]), (1, [0, 2, 1]), (2, [0, 3]), (3, [7]), (4, [2, -1]), (5, [[1, 99]]), (9, np.nan)],
)
def test_bad_joint_models(change):
    with pytest.raises(ValueError, match=r"nobody|must|needs|outside|range"):
        ages.JointSampler(ages.Priors(*PRIORS), *changed(JOINT, *change))


def test_bad_runs():
    chain = ages.Chain(ages.Priors(*PRIORS), *CHAIN)
    with pytest.raises(ValueError, match="sweep"):
        ages.gibbs(chain, 1, 10, 5, 6, 1, 0, 1, None)
    with pytest.raises(ages.TooLarge):
        ages.exact(chain, 1, 1, 0, 1, 1, None)
    with pytest.raises(ValueError, match="draws"):
        ages.JointSampler(ages.Priors(*PRIORS), *JOINT).run(-1, 1, 1, None)


def test_a_long_run_stops_when_progress_raises():
    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ages.gibbs(ages.Chain(ages.Priors(*PRIORS), *CHAIN), 8, 2**30, 0, 1, 1, 0, 2, interrupt)
    with pytest.raises(KeyboardInterrupt):
        ages.JointSampler(ages.Priors(*PRIORS), *JOINT).warm_up(2**30, 2, interrupt)
