import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from forebear import InputError, fertility
from validation.twins import fertility as twin


@pytest.fixture(scope="module")
def counts(study):
    return twin.careers(study.register, 1980)


@pytest.mark.parametrize(
    ("table", "key", "column", "name"),
    [
        ("family_size", "children", "n", "size"),
        ("last_birth_older", "age", "n", "last"),
        ("last_birth_follow_up", "age", "n", "census"),
        ("last_birth_follow_up", "age", "bore_later", "later"),
        ("last_birth_b60", "age", "n", "births"),
        ("last_birth_b60", "age", "final", "final"),
        ("continuing_fertility", "age", "at_risk", "continuing"),
        ("continuing_fertility", "age", "final_births", "ending"),
    ],
)
def test_counts_match_the_twin(result, counts, table, key, column, name):
    ours = getattr(result, table).set_index(key)[column]
    theirs = {k[1]: n for k, n in counts.items() if k[0] == name and n}
    if table == "last_birth_follow_up":
        theirs = {age: n for age, n in theirs.items() if age >= 15}
    assert len(theirs) > 4
    assert ours[ours > 0].to_dict() == theirs


def test_progression_and_intervals_match_the_twin(result, counts):
    for row in result.progression.query("n_b84 > 0").to_dict("records"):
        for rule, years in (("b60", 5), ("b84", 7)):
            n, went_on = (counts[name, years, row["parity"]] for name in ("followed", "went_on"))
            assert (row[f"n_{rule}"], row[rule]) == (n, pytest.approx(went_on / n))
    mean = counts["interval_years"] / counts["intervals"]
    assert result.summary()["mean_closed_interval"] == pytest.approx(mean)


def test_the_median_interval_uses_open_intervals(study, result):
    from statsmodels.duration.survfunc import SurvfuncRight

    lengths, closed = [], []
    for _, _, leave, births in twin.lives(study.register):
        lengths += list(np.diff([*births, leave]))
        closed += [i + 1 < len(births) for i in range(len(births))]
    median = SurvfuncRight(np.array(lengths), np.array(closed)).quantile(0.5)
    assert result.summary()["median_interval"] == pytest.approx(median, abs=0.05)


def test_twins_are_two_children_and_one_delivery(typed):
    register = typed(
        "a,F,,1940.5,1990.6 b,F,a,1960.7, c,F,a,1960.701, d,F,a,1963.7, e,F,,1941.5,1990.6"
    )
    found = fertility.estimate(register, draws=0)
    assert found.family_size["n"].tolist() == [1, 0, 0, 1]
    assert found.summary()["mean_closed_interval"] == pytest.approx(3)
    assert found.summary()["last_birth_age_older"] == pytest.approx(23.2)
    assert found.progression["b60"].tolist() == [1, 0]
    assert found.cohort_parity["parity"].tolist() == [0, 0, *[1.5] * 5, 3]
    assert found.parity[["age", "parity"]].to_numpy().tolist() == [[45, 0], [50, 3]]
    assert found.problems.empty


def test_a_career_that_always_ends_at_37(typed):
    rows = " ".join(f"c{year},F,a,{year}.7," for year in range(1957, 1978, 4))
    found = fertility.estimate(typed(f"a,F,,1940.5,1995.6 {rows}"), draws=0).summary()
    assert found["last_birth_age_life_table"] == 37.5
    assert found["fertile_years_at_19"] == 17.5


def test_the_published_life_table_of_continuing_fertility(reference):
    printed = pd.read_csv(reference("data/hadza/final_birth_life_table.csv"))
    ours = fertility.continuing_fertility(printed["age"], printed["qx"])
    assert_allclose(ours[1:], printed[1:], atol=1e-4)
    with pytest.raises(InputError, match="between 0 and 1"):
        fertility.continuing_fertility([20, 21], [0.1, 2])
