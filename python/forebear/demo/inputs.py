"""The demonstration's simulated input files, which stay behind as templates."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from forebear import ages, fertility, radiocarbon
from forebear.io.writing import write_csv

INPUTS = "inputs"
CENSUS_YEAR = 2000.5
_EVOLUTION = """\
# Any setting of the microsimulation may stand here. Lee ran 100,000 people for 15,000 cycles.
population = 20000
cycles = 6000
group_share = 0.5
"""


@dataclass(frozen=True, eq=False)
class Truth:
    """What the inputs were simulated from."""

    hinges: pd.DataFrame
    register: fertility.SimulatedRegister


def write_inputs(folder: Path, seed: int) -> Truth:
    truth = Truth(
        radiocarbon.toy_population(),
        fertility.simulate_register(350, years=30, end_year=CENSUS_YEAR, seed=seed),
    )
    dates = radiocarbon.simulate_dates(truth.hinges, 800, curve="shcal20", seed=seed)
    study = ages.simulate_study(truth.register.living, seed=seed)
    # The births of the living are dated by the rankings and brackets alone.
    register = truth.register.register
    register = register.assign(born=register["born"].where(register["died"].notna()))
    tables = {
        "dates": dates.drop(columns="true_cal_bp"),
        "people": study.people.round(4),  # As precise as the register.
        "rankings": study.rankings,
        "register": register,
    }
    folder.mkdir()
    for name, table in tables.items():
        write_csv(table, folder / f"simulated_{name}.csv")
    (folder / "evolution.toml").write_text(_EVOLUTION, encoding="utf-8")
    return truth
