"""Records that give a plausible number that is wrong, unless they are mended or warned of."""

import numpy as np
import pandas as pd
import pytest

from forebear import InputError, demography, fertility
from forebear.io.age_draws import AgeDraws


def rates(register, **options):
    return fertility.estimate(register, draws=0, **{"survival": "Hadza", **options})


def deaths(register):
    return demography.life_table(register, sex="both", draws=0)


def says(found, words):
    return any(words in warning for warning in found.warnings)


@pytest.fixture(scope="module")
def cohort():
    alive = 1000 * demography.SILER["Hadza"].survivorship(np.arange(101))
    counts = {"at_risk": alive[:-1], "exposure": (alive[:-1] + alive[1:]) / 2}
    return pd.DataFrame({"age": np.arange(100), "deaths": -np.diff(alive), **counts})


def test_ages_of_entry_and_exit_serve_the_rows_without_dates(study):
    register, aged = study.register, study.register.index % 2 == 0
    mixed = register.assign(
        entry_age=(register["first_seen"] - register["born"]).where(aged),
        exit_age=(register["last_seen"] - register["born"]).where(aged),
        first_seen=register["first_seen"].mask(aged),
        last_seen=register["last_seen"].mask(aged),
    )
    pd.testing.assert_frame_equal(rates(mixed).asfr, rates(register).asfr)


def test_children_without_a_father_named_are_counted_in_a_warning(study):
    register = study.register
    blank = (register["father"] != "") & (register.index % 3 == 0)
    lacking = register.assign(father=register["father"].mask(blank, ""), first_seen=np.nan)
    found = rates(lacking, sex="M", survival="siler")
    assert says(found, f"{blank.sum()} children have no father named")


def test_children_born_in_the_study_need_a_mother_and_founders_do_not(study):
    register = study.register.drop(columns="father")
    blank = (register["mother"] != "") & (register.index % 3 == 0)
    found = rates(register.assign(mother=register["mother"].mask(blank, "")))
    assert says(found, f"{blank.sum()} children have no mother named")
    assert not rates(register).warnings


def test_one_sex_alone_does_not_pass_for_all_births(study):
    register = study.register.drop(columns="father")
    girls = register["sex"] == "F"
    for partial in (register[girls], register.assign(sex=register["sex"].where(girls, ""))):
        assert says(rates(partial), "children of known sex are girls")


def test_a_mother_who_was_never_observed_witnesses_no_birth(study):
    register = study.register.assign(first_seen=np.nan)
    founders = register["mother"] == ""
    ancestor = pd.DataFrame({"id": ["A"], "sex": "F"})
    genealogy = pd.concat(
        [register.assign(mother=register["mother"].mask(founders, "A")), ancestor]
    )
    assert says(deaths(genealogy), f"counts {founders.sum()} people from birth")


def test_twins_whose_ages_were_drawn_apart_are_warned_of(typed):
    register = typed("m,F,,1970.2,2000.2 a,F,m,1990.2, b,M,m,1990.2,")
    for second, warned in ((10.0, False), (10.2, True)):
        draws = AgeDraws(["a", "b"], np.tile([10.0, second], (20, 1)), 2000.2)
        assert says(rates(register, ages=draws), "under seven months. Twins") == warned


def test_people_entering_groups_of_ages_are_not_person_years():
    counts = pd.DataFrame({"age": range(15, 50, 5), "entered": 100, "censored": 10, "births": 90})
    with pytest.raises(InputError, match="person-years"):
        rates(counts)


@pytest.mark.parametrize(("kept", "other"), [("at_risk", "exposure"), ("exposure", "at_risk")])
def test_an_open_last_class_is_noticed(cohort, kept, other):
    counts = cohort.drop(columns=other)
    pooled = counts[:61].copy()
    summed = ["deaths", "exposure"] if kept == "exposure" else ["deaths"]
    pooled.loc[60, summed] = counts.loc[60:, summed].sum()
    assert says(deaths(pooled), "open class, 60 and over")
    assert not says(deaths(counts[:61]), "open class")


def test_one_death_that_closes_the_table_is_noticed(cohort):
    counts = cohort.drop(columns="exposure")
    assert not deaths(counts).warnings
    counts.loc[50, ["at_risk", "deaths"]] = 1
    assert says(deaths(counts), "alive at age 50, but the few at risk there all died")


def test_bare_years_of_birth_and_death_are_warned_of(typed):
    for born, warned in (("1900", True), ("1900.3", False)):
        register = typed(f"a,F,{born},1960 b,F,{born},1970", "id,sex,born,died")
        assert says(deaths(register), "half a year too high") == warned


def test_options_for_survival_that_cannot_be_served_say_so(study, cohort):
    living = study.register.drop(columns="died")
    assert says(rates(living, survival="observed"), "no woman's death is recorded")
    found = rates(study.register, survival="siler", deaths=cohort, window=(1960, 2000))
    assert says(found, "window does not apply")
