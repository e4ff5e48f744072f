"""The microsimulation beside Lee's R program, an independent implementation, and theory."""

import dataclasses
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from forebear import evolution
from validation.checks import Check, Unchecked
from validation.lee_listing import Listing
from validation.twins.evolution import SETTLED_LOADS, censuses, events, ranks, start

LISTING = "Lee's program, in R"
INDEPENDENT = "an independent implementation, four seeds"
WRONG = {
    "fertility_elasticity": 0.7,
    "mortality_elasticity": -0.4,
    "production_elasticity": 0.4,
    "density_elasticity": -0.9,
}


def same_events(quick: bool) -> Iterator[Check]:
    """Fifty cycles with the same births, deaths and mutations."""
    state = start(loads=SETTLED_LOADS, population=1000 if quick else 5000)
    ours = list(censuses(state, 50))
    listing = Listing(ours[0], state.homeostat.resources)
    differing, worst = {"id": 0, "head": 0, "group": 0, "mutations": 0}, 0.0
    for before, after in pairwise(ours):
        listing.dictate(*events(before, after))
        listing.step()
        theirs = listing.census()
        theirs["group"] = ranks(theirs["group"])
        for name in differing:
            differing[name] += np.count_nonzero(theirs[name] != after[name])
        worst = np.maximum(worst, np.abs(after["gamma"] / theirs["gamma"] - 1).max())
    for name, what in zip(differing, ("ids", "families", "groups", "mutation counts"), strict=True):
        yield Check(f"Same events, 50 cycles: {what} that differ", LISTING, 0, differing[name], 0)
    yield Check("Same events: largest relative difference in consumption", LISTING, 0, worst, 1e-5)


def _statistics(run: list[dict]) -> np.ndarray:
    """Means over a run, among them how well fed were those who gave birth and those who died."""
    rows = []
    for before, after in pairwise(run):
        level, newborn = np.log(before["gamma"]), after["age"] == 0
        died = ~np.isin(before["id"], after["id"])
        old = (before["age"] >= 11) & (before["age"] < 15)
        rows.append(
            [
                len(level),
                len(level) / len(np.unique(before["group"])),
                len(level) / len(np.unique(before["head"])),
                before["age"].mean(),
                level.mean(),
                level.std(),
                newborn.sum(),
                died.sum(),
                np.log(after["childhood_gamma"][newborn]).mean() - level.mean(),
                np.cov(level[old], died[old])[0, 1],
                np.cov(level[~old], died[~old])[0, 1],
                after["mutations"][newborn, :10].mean(),
            ]
        )
    return np.mean(rows[5:], axis=0)


def free_runs(quick: bool) -> Iterator[Check]:
    """Free runs from one start, with wrong elasticities as controls."""
    theirs_runs, ours_runs, cycles = (3, 20, 25) if quick else (12, 50, 35)
    state = start(loads=SETTLED_LOADS, population=2000)
    first, theirs = next(censuses(state, 0)), []
    for seed in range(theirs_runs):
        listing, run = Listing(first, state.homeostat.resources, seed), [first]
        for _ in range(cycles):
            listing.step()
            run.append(listing.census())
        theirs.append(_statistics(run))

    def largest_z(**changes: float) -> float:
        model = dataclasses.replace(state, settings=state.settings.updated(changes))
        runs = (dataclasses.replace(model, seed=seed) for seed in range(ours_runs))
        ours = np.array([_statistics(list(censuses(run, cycles))) for run in runs])
        error = ours.std(axis=0, ddof=1) * np.sqrt(1 / theirs_runs + 1 / ours_runs)
        return np.abs((ours.mean(axis=0) - np.mean(theirs, axis=0)) / error).max()

    yield Check("Free runs: largest |z| of 12 statistics", LISTING, 0, largest_z(), 3.5)
    for name, value in WRONG.items():
        what = f"Control: that |z| with {name} = {value}"
        yield Check(what, "must fail the test above", 3.5, largest_z(**{name: value}), 0, True)


def full_size(quick: bool) -> Iterator[object]:
    """The default run and Hamilton's case, at full size."""
    if quick:
        yield Unchecked("The default run and Hamilton's case", "too long for a quick run", True)
        return
    default = evolution.evolve(seed=1)
    found, loads = default.summary(), default.mortality["mutations"]
    yield Check("Default run: population", INDEPENDENT, 101_200, found["population"], 600)
    yield Check("Default run: mean consumption", INDEPENDENT, 1.086, found["mean_gamma"], 0.01)
    yield Check("Default run: group size", INDEPENDENT, 14.9, found["mean_group_size"], 0.05)
    for x, load in enumerate(SETTLED_LOADS[:10]):
        what = f"Default run: mutations for {5 * x}–{5 * x + 4}"
        yield Check(what, INDEPENDENT, load, loads[x], 0.2 * load)
    yield Check("Default run: mutations for 50–54, under 1.2", INDEPENDENT, 0.6, loads[10], 0.6)
    yield Unchecked(
        "Default run: mutations for 55–59, over 2",
        f"this seed has {loads[11]:.2f}. Muller's ratchet moves that age by chance, to either "
        "side of 2, so one run cannot settle it; docs/evolution.md has four",
    )

    pooled = evolution.evolve(sharing="population", seed=1)
    table, theory = pooled.mortality, "mutation-selection balance under Hamilton's force"
    for x in range(7):
        predicted = table["hamilton_qx"][x]
        what = f"Sharing with everyone: qx at {5 * x}–{5 * x + 4}"
        yield Check(what, theory, predicted, table["qx"][x], 0.15 * predicted)
    years = pooled.summary()["years_past_reproduction"] / found["years_past_reproduction"]
    what = "Sharing with everyone: years lived past 50, as a share of the default run's"
    yield Check(what, theory, 0, years, 0.1)
    both = evolution.compare({"half shared in groups": default, "shared with everyone": pooled})
    yield from both._figures().values()


def figures_of_the_article(quick: bool) -> Iterator[Unchecked]:
    """What the supplement alone cannot settle."""
    yield Unchecked(
        "Lee's figures, and his wider kin units",
        "they are in the main article; the supplement has no figure, and its program no such units",
    )


PARTS = [same_events, free_runs, full_size, figures_of_the_article]
