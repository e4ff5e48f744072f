"""ADMUR's recorded outputs, its guide, and the published analysis of SAAD."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from forebear import radiocarbon as rc
from forebear.io.report import Figure
from validation.checks import Check, Unchecked
from validation.oracles import reference

_RECORDED = "ADMUR 1.0.3.9005, recorded"
_GUIDE = "ADMUR's guide"
_PAPER = "Timpson et al. (2020)"
_SAAD = "data/radiocarbon/saad.csv"


def _gap(ours: pd.Series, theirs: pd.Series) -> float:
    """The largest difference, as a share of the peak."""
    return float(np.abs(ours.to_numpy() - theirs.to_numpy()).max() / theirs.max())


def recorded_outputs(quick: bool) -> Iterator[Check]:
    """ADMUR's recorded densities and likelihoods."""
    for name, case in pd.read_csv(reference("reference/admur/single_dates.csv")).groupby("case"):
        first = case.iloc[0]
        ours = rc.spd(
            case[["age", "sd", "datingType"]][:1],
            curve=first["curve"],
            range_cal_bp=(first["young"], first["old"]),
            step=first["inc"],
            normalise="standard",
        )
        gap = _gap(ours.spd.set_index("cal_bp")["density"][case["cal_bp"]], case["density"])
        yield Check(f"Single date ({name}): largest difference over peak", _RECORDED, 0, gap, 1e-6)

    options = {"curve": "shcal20", "range_cal_bp": (2500, 14000)}
    summed = pd.read_csv(reference("reference/admur/saad_spd.csv"))["density"]
    gap = _gap(rc.spd(reference(_SAAD), **options).spd["density"], summed)
    yield Check("SAAD's summed distribution: largest difference over peak", _RECORDED, 0, gap, 1e-6)
    phases = rc.calibrate_phases(reference(_SAAD), **options).internal()
    theirs = pd.read_csv(reference("reference/admur/saad_phases.csv")).set_index("phase")
    yield Check("SAAD's internal phases", _RECORDED, len(theirs), len(phases), 0)
    gaps = (
        (phases.table().set_index("phase").loc[theirs.index, theirs.columns] - theirs)
        .abs()
        .max(skipna=False)
    )
    yield Check("Their masses: largest difference", _RECORDED, 0, gaps["mass"], 1e-9)
    yield Check("Their means: largest difference in years", _RECORDED, 0, gaps["mean_cal_bp"], 1e-5)
    logliks = pd.read_csv(reference("reference/admur/saad_loglik.csv")).fillna("")
    for kind, text, loglik in logliks.itertuples(index=False):
        parameters = [float(word) for word in text.split()]
        pieces = (len(parameters) + 1) // 2 - ("power" in kind)
        name = kind.replace("CPL", f"cpl{pieces}").replace(" ", "*")
        yield Check(
            f"SAAD's log-likelihood of {name}",
            _RECORDED,
            loglik,
            phases.loglik(name, parameters),
            1e-4,
        )


def printed_tables(quick: bool) -> Iterator[Check]:
    """The guide's hinges under the area-breaking map, and its rates."""
    parameters = [0.720903896, 0.875773193, 0.760982328, 0.886124566, 0.456480960, 0.166371785]
    parameters += [0.325095387, 0.509224336, 0.727705254, 0.989736938, 0.034535435]
    years = [5500, 5950.539, 6580.113, 6929.120, 7193.098, 7271.908, 7500]
    heights = [0.18196776, 0.39318391, 0.71176815, 1.30087017, 4.57920404, 0.04835373, 1.81882745]
    hinges = rc.cpl_hinges(parameters, (5500, 7500), mapping="area")
    gap = np.abs(hinges["cal_bp"].to_numpy() - years).max()
    yield Check("Area-breaking hinges: largest difference in years", _GUIDE, 0, gap, 5e-4)
    gap = np.abs(2000 * hinges["density"].to_numpy() - heights).max()
    yield Check("Their heights: largest difference", _GUIDE, 0, gap, 1e-7)
    for later, percent in (160, -5.425), (1, -47.835):
        rate = float(rc.relative_rate([100, 0], [200, later]))
        yield Check(
            f"A fall from 200 to {later} in a century, % a generation", _GUIDE, percent, rate, 5e-4
        )


def guide(quick: bool) -> Iterator[Check | Figure]:
    """The worked example of ADMUR's guide."""
    dates, runs = reference("reference/admur/toy350_dates.csv"), 2000 if quick else 20_000
    options = {"curve": "shcal20", "range_cal_bp": (5500, 7500)}
    fit = rc.fit(dates, **options, draws=200 if quick else 2000, simulations=runs, seed=1)
    loglik = fit.models.set_index("model")["loglik"]
    yield Check("Toy dates: internal phases", _GUIDE, 303, fit.summary()["n_phases"], 0)
    printed = {"uniform": -2311.632, "exp": -2285.838, "cpl1": -2282.807, "cpl2": -2277.687}
    for name, value in (printed | {"cpl3": -2264.563, "cpl4": -2263.714}).items():
        tolerance, at_least = (0, True) if name == "cpl4" else (5e-4, False)
        yield Check(
            f"Toy dates: maximum of {name}", _GUIDE, value, loglik[name], tolerance, at_least
        )
    yield Check("Toy dates: pieces that BIC picks", _GUIDE, 3, len(fit.hinges) - 1, 0)
    yield Check("Toy dates: p of the best model", _GUIDE, 1, fit.p_value or 0, 0.01)
    yield Check(
        "Toy dates: p of the exponential model",
        _GUIDE,
        0,
        rc.simulation_test(dates, **options, simulations=runs, seed=1).p_value,
        0.01,
    )
    hinges = rc.toy_population()
    phases = rc.calibrate_phases(dates, **options).internal()
    truth = phases.loglik(lambda t: np.interp(t, hinges["cal_bp"], hinges["density"]))
    yield Check("Toy dates: log-likelihood of the true curve", _GUIDE, -2266.526, truth, 5e-4)
    yield Figure(
        lambda ax: fit.plot(ax, figure="hinges"), "The guide's posterior, from its simulated dates."
    )


def saad(quick: bool) -> Iterator[Check | Figure | Unchecked]:
    """The published analysis of SAAD."""
    dates, runs = reference(_SAAD), 4000 if quick else 20_000
    fit = rc.fit(dates, curve="shcal20", range_cal_bp=(2500, 14000), simulations=0, seed=1)
    loglik, hinges = fit.models.set_index("model")["loglik"], fit.hinges.set_index("hinge")
    best_known = {"cpl1": -6528.75, "cpl2": -6524.00, "cpl3": -6514.07, "cpl4": -6512.62}
    for name, value in (best_known | {"cpl5": -6505.06}).items():
        yield Check(f"SAAD: maximum of {name}", "best known", value, loglik[name], 0, True)
    yield Check("SAAD: maximum of exp", "best known", -6530.650, loglik["exp"], 5e-4)
    rate = fit.parameters.query("model == 'exp'")["estimate"].item()
    yield Check("SAAD: its rate of growth a year", _PAPER, 1.674e-4, rate, 5e-8)
    narrow = fit.models.set_index("model")["narrow_piece"]
    for name, spiked in ("cpl3", 0), ("cpl5", 1):
        what = f"SAAD: {name} is flagged for a piece too narrow to resolve"
        yield Check(what, "best known", spiked, int(narrow[name]), 0)
    yield Check("SAAD: pieces that BIC picks", _PAPER, 3, len(hinges) - 1, 0)
    for hinge, year, ends in (2, 7055, (4830, 8260)), (3, 10821, (8580, 12190)):
        yield Check(f"SAAD: hinge {hinge}, cal BP", _PAPER, year, hinges["cal_bp"][hinge], 25)
        for side, end in zip(("low", "high"), ends, strict=True):
            ours = hinges[f"cal_bp_{side}"][hinge]
            yield Check(f"Its 95% interval, {side} end", "64 long chains", end, ours, 250)
    test = rc.simulation_test(
        dates, curve="shcal20", range_cal_bp=(2500, 14000), simulations=runs, seed=1
    )
    # The published value's rounding, and three standard errors of ours.
    tolerance = 0.0005 + 3 * np.sqrt(0.002 / runs)
    yield Check("SAAD: p of the exponential model", _PAPER, 0.002, test.p_value, tolerance)
    yield Figure(fit.plot, "SAAD's best model, with its posterior.")
    yield Figure(test.plot, "SAAD against the exponential model.")


PARTS = [recorded_outputs, printed_tables, guide, saad]
