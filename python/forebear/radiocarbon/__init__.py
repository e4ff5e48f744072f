"""Radiocarbon dates to population history, after Timpson et al. (2020)."""

from forebear.radiocarbon.averaging import Average, average
from forebear.radiocarbon.calibration import Calibration, calibrate
from forebear.radiocarbon.checks import check_dates, estimate_range
from forebear.radiocarbon.comparison import Comparison, compare
from forebear.radiocarbon.cpl import cpl_hinges
from forebear.radiocarbon.curves import Curve, load_curve
from forebear.radiocarbon.fit_result import Fit
from forebear.radiocarbon.fitting import fit
from forebear.radiocarbon.growth import relative_rate
from forebear.radiocarbon.kernel_density import KernelDensity, kde
from forebear.radiocarbon.models import Model
from forebear.radiocarbon.phases import Phases
from forebear.radiocarbon.pooling import Pooled, pool
from forebear.radiocarbon.sensitivity import BinSensitivity, bin_sensitivity
from forebear.radiocarbon.simulation import SimulationTest, simulation_test
from forebear.radiocarbon.study import calibrate_phases
from forebear.radiocarbon.summed import SummedDistribution, spd
from forebear.radiocarbon.synthetic import (
    simulate_calendar_dates,
    simulate_dates,
    toy_population,
    uncalibrate,
)

__all__ = [
    "Average",
    "BinSensitivity",
    "Calibration",
    "Comparison",
    "Curve",
    "Fit",
    "KernelDensity",
    "Model",
    "Phases",
    "Pooled",
    "SimulationTest",
    "SummedDistribution",
    "average",
    "bin_sensitivity",
    "calibrate",
    "calibrate_phases",
    "check_dates",
    "compare",
    "cpl_hinges",
    "estimate_range",
    "fit",
    "kde",
    "load_curve",
    "pool",
    "relative_rate",
    "simulate_calendar_dates",
    "simulate_dates",
    "simulation_test",
    "spd",
    "toy_population",
    "uncalibrate",
]
