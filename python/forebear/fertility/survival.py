"""Finding the survival that goes with the rates, or saying why there is none."""

import numpy as np

from forebear.demography.life_table import tabulate
from forebear.demography.mortality import SILER_NEEDS, Mortality, counted_deaths, register_deaths
from forebear.demography.published import SILER
from forebear.demography.register import COLUMNS, Register, is_register, read_register, settled
from forebear.demography.resampling import Replicates
from forebear.fertility import rates, schedules
from forebear.fertility.findings import Run
from forebear.io.table import Source, read_table


def _deaths(register: Register | None, source: Source | None, run: Run) -> Mortality | None:
    if source is not None:
        table = read_table(source, COLUMNS, "deaths", run.log, run.reading, one_of=("id", "age"))
        if not is_register(table):
            if np.isfinite(run.rules.window).any():
                run.log.warn(f"The window does not apply to the counts of deaths in {table.name}.")
            return Mortality(counted_deaths(table, run.draws, run.rng(1)))
        register = settled(read_register(table, None, run.log))
    elif register is None or not np.isfinite(register.died.value[register.sex["F"]]).any():
        return None
    window = run.rules.window
    return Mortality(register_deaths(register, "F", window, run.draws, run.rng(1), run.log))


def add_schedules(
    sums: Replicates, register: Register | None, deaths: Source | None, survival: str, run: Run
) -> None:
    mortality = None if survival in SILER else _deaths(register, deaths, run)
    if mortality is None and survival not in SILER:
        if survival == "observed":
            run.log.warn("There are no schedules and no growth rate: no woman's death is recorded.")
        return
    if rates.unobserved_ages(sums["at_risk"], run.rules) or not sums["births"].any():
        lack = "births, and women at risk at every age from 15 to 44"
    elif mortality is None:
        return schedules.derive(sums, schedules.published_hazard(survival, run.draws), run.found)
    elif not mortality.can_fit:
        lack = f"{SILER_NEEDS}, among girls and women"
    elif not mortality.counts["deaths"][:10].any():
        lack = "the deaths of children, and no girl under 10 is recorded as dying"
    else:
        run.found.tables["life_table"], estimates = tabulate(mortality, run.log)
        run.found.estimates += estimates.to_dict("records")
        run.found.facts["n_deaths"] = round(mortality.counts["deaths"].sum())
        return schedules.derive(sums, schedules.estimated_hazard(mortality, survival), run.found)
    run.log.warn(f"There are no schedules and no growth rate: they need {lack}.")
