"""What a pilot says, and trials resampled from it."""

import json

import numpy as np
import pytest

import rankss
from rankss import Covariates, Periods, read_data, simulate

from .drawn import as_data


def drawn(seed=1, **keywords):
    return rankss.draw_trial(rankss.power(odds_ratio=3, **keywords), rng=seed)


def test_each_estimate_is_that_of_its_own_function_on_the_complete_rows():
    frame = drawn(m=20, k=10, cv=0.4, gamma=0.1, covariates=Covariates(r2=0.3))
    frame.loc[::9, "x1"] = np.nan
    pilot = read_data(
        frame, y="y", arm="arm", cluster="cluster", covariates="x1", nan_policy="omit"
    )
    rows = frame.dropna()
    assert pilot.outcome == rankss.Ordinal.from_data(control=rows.y[rows.arm == 0])
    assert pilot.gamma == rankss.rank_icc(rows.y, rows.cluster, arm=rows.arm)
    assert pilot.sizes == tuple(sorted(rows.groupby("cluster").size()))
    assert pilot.covariates == Covariates.from_data(
        rows.y, rows.x1, arm=rows.arm, cluster=rows.cluster
    )
    design = rankss.sample_size(odds_ratio=2, outcome=pilot.outcome)
    assert "23 of the pilot's 200 rows were omitted for missing values." in design.notes


def test_what_a_pilot_lacks_is_none_and_still_fits_the_keywords():
    pilot = read_data({"y": [1, 2, 2, 3]}, y="y")
    keywords = {name: getattr(pilot, name) for name in ("outcome", "gamma", "sizes", "covariates")}
    assert rankss.sample_size(odds_ratio=2, **keywords).k == 1


def test_over_periods_the_sizes_are_those_of_one_period():
    pilot = as_data(drawn(m=6, k=7, gamma=0.2, periods=Periods.crossover(cac=0.8)))
    assert (pilot.sizes, pilot.gamma.n_periods) == ((7,) * 12, 2)


def test_a_summary_says_why_an_estimate_is_lacking():
    assert "same for everyone" in str(read_data({"y": list("aa")}, y="y", levels=["a", "b"]))


def test_no_row_or_id_reaches_a_design_or_a_summary():
    frame = drawn(m=20, k=10, gamma=0.1, covariates=Covariates(r2=0.3))
    frame = frame.assign(cluster="ward-" + frame.cluster.astype(str), x1=frame.x1.round(7))
    pilot = as_data(frame)
    keywords = {name: getattr(pilot, name) for name in ("outcome", "gamma", "sizes", "covariates")}
    design = rankss.sample_size(odds_ratio=2, **keywords)
    checked = simulate(design, pilot=pilot, n_sim=10, rng=1)
    text = json.dumps([x.to_dict() for x in (design, pilot, checked)]) + f"{pilot}{pilot!r}"
    assert "ward-" not in text
    assert not any(str(abs(x)) in text for x in frame.x1)
    assert list(design.outcome.levels) == sorted(frame.y[frame.arm == 0])


@pytest.fixture(scope="module")
def population():
    return as_data(drawn(m=600, k=12, gamma=0.1, covariates=Covariates(r2=0.4)))


@pytest.mark.parametrize("adjusted", [False, True])
def test_a_large_pilot_from_the_model_gives_the_formulas_power(population, adjusted):
    design = rankss.sample_size(
        odds_ratio=2,
        k=10,
        gamma=population.gamma.gamma,
        covariates=population.covariates if adjusted else None,
        outcome=rankss.Ordinal(pi0=[1] * 10),
        method="refined",
    )
    result = simulate(design, pilot=population, n_sim=2000, rng=1)
    assert result.power == pytest.approx(design.power, abs=0.035)
    assert result.type_i_error == pytest.approx(0.05, abs=0.015)
    # Drawing people with replacement would add about 1/12.
    assert result.pilot.gamma == pytest.approx(design.gamma, abs=0.01)


def test_a_rank_icc_that_was_too_hopeful_shows(population):
    design = rankss.sample_size(odds_ratio=2, k=12, gamma=0.01, method="refined")
    truth = rankss.power(odds_ratio=2, k=12, gamma=0.1, m=design.m, method="refined").power
    result = simulate(design, pilot=population, n_sim=1000, rng=1)
    assert result.power == pytest.approx(truth, abs=0.06)
    assert "as drawn, and 0.010 in the design" in str(result)


def test_ties_are_broken_so_that_the_outcome_is_the_designs():
    pilot = read_data({"y": [0] * 45 + [1] * 5}, y="y")
    design = rankss.sample_size(odds_ratio=2, outcome=rankss.Binary(p0=0.5), method="refined")
    assert simulate(design, pilot=pilot, n_sim=2000, rng=1).power == pytest.approx(0.8, abs=0.03)


def test_many_ties_in_a_clustered_pilot_are_warned_of(population):
    design = rankss.power(delta=1, m=8, k=9, gamma=0.1)
    binary = as_data(drawn(m=20, k=9, gamma=0.1, outcome=rankss.Binary(p0=0.4)))
    notes = [simulate(design, pilot=x, n_sim=10, rng=1).notes for x in (binary, population)]
    assert ["overstates the power" in " ".join(each) for each in notes] == [True, False]


def test_only_clusters_that_are_large_enough_count():
    pilot = as_data(drawn(sizes=[5, 9], m=40, gamma=0.1))
    result = simulate(rankss.power(delta=1, m=8, k=9, gamma=0.1), pilot=pilot, n_sim=10, rng=1)
    assert (result.pilot.m, result.pilot.n) == (20, 180)
    large = rankss.power(delta=1, m=8, k=10, gamma=0.1)
    with pytest.raises(ValueError, match=r"has 0 clusters as large.*sizes=\[9\]"):
        simulate(large, pilot=pilot)
    assert simulate(large, pilot=pilot, sizes=[9], n_sim=10, rng=1).pilot.m == 20


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({}, "has 19 participants"),
        ({"k": 5, "gamma": 0.1}, "has no clusters"),
        ({"covariates": Covariates()}, "has no covariates"),
        ({"periods": Periods.crossover(cac=1, iac=0.5)}, "over periods"),
    ],
)
def test_a_pilot_that_cannot_stand_for_the_trial_is_refused(keywords, reason):
    with pytest.raises(ValueError, match=reason):
        simulate(rankss.sample_size(delta=1, **keywords), pilot=read_data({"y": range(19)}, y="y"))
