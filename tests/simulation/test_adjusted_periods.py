"""Simulated trials with covariates and periods, and with open cohorts."""

import pytest
from pytest import approx

import rankss
from rankss import Binary, Covariates, Ordinal, Periods, power, simulate

from ..conftest import load
from ..trial_data.drawn import as_data, assert_same_test
from .monte_carlo import close

ROWS = [row for row in load("planned_trials.json") if row["kind"] == "adjusted_periods"]
REFERENCE_TRIALS, N_SIM = 12_000, 2000
OPEN = Periods.stepped_wedge(3, cac=0.8, iac=0.6, retention=0.7, iac_decay=True)
BOTH = Covariates(r2=0.3, count=2, cluster_r2=0.4, cluster_count=1)


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_a_separate_simulator_agrees(row):
    design = eval(row["call"], {"power": power, "Periods": Periods, "Covariates": Covariates})
    result = simulate(design, n_sim=N_SIM, rng=1)
    assert result.power == close(row["power"], N_SIM, REFERENCE_TRIALS)
    assert result.type_i_error == close(row["type_i_error"], N_SIM, REFERENCE_TRIALS)
    assert design.power == close(row["power"], REFERENCE_TRIALS)


@pytest.mark.parametrize(
    "trial",
    [
        {"m": 18, "k": 8, "cv": 0.4, "gamma": 0.1, "periods": OPEN, "covariates": BOTH},
        {"m": 80, "periods": Periods.baseline(iac=0.5), "covariates": Covariates(r2=0.3, count=3)},
        {"m": 50, "periods": Periods.crossover(), "covariates": Covariates(r2=0.3, count=3)},
    ],
)
def test_the_refined_power_and_the_planned_analysis_are_those_simulated(trial):
    outcome = Ordinal(pi0=[0.2, 0.3, 0.3, 0.2])
    design = power(delta=0.8, outcome=outcome, attrition=0.1, method="refined", **trial)
    assert simulate(design, n_sim=1500, rng=1).power == close(design.power, 1500)
    for seed in range(2):
        assert_same_test(design, rankss.draw_trial(design, rng=seed), seed)


@pytest.mark.parametrize("retention", [0.05, 0.5, 0.73, 0.99])
def test_a_drawn_cohort_has_its_people_and_its_overlaps(retention):
    periods = Periods([[0, None, 1, 1], [0, 0, 0, 1]], cac=0.8, iac=0.4, retention=retention)
    design = power(delta=0.5, m=41, k=12, gamma=0.05, periods=periods)
    trial = rankss.draw_trial(design, rng=1)
    assert (trial.participant.nunique(), len(trial)) == (design.n, design.n_measurements)
    first, third, last = (set(trial.participant[trial.period == t]) for t in (0, 2, 3))
    shares = [len(a & b) / len(a) for a, b in ((third, last), (first, third), (first, last))]
    assert shares == approx([retention, retention**2, retention**3], abs=0.01)


@pytest.mark.parametrize("outcome", [rankss.Continuous(), Binary(p0=0.4)])
def test_a_large_drawn_trial_is_a_pilot_for_its_own_design(outcome):
    trial = {"delta": 0.3, "outcome": outcome, "m": 900, "k": 12, "gamma": 0.2}
    frame = rankss.draw_trial(power(**trial, periods=OPEN, covariates=BOTH), rng=1)
    assert frame.groupby("participant").x1.nunique().max() == 1
    assert frame.groupby("cluster").cluster_x1.nunique().max() == 1
    pilot = as_data(frame)
    icc, found = pilot.gamma, pilot.covariates
    assert (found.count, found.cluster_count, icc.iac_decay) == (2, 1, True)
    assert (found.r2, icc.iac, icc.retention, icc.gamma_corrected) == approx(
        (0.3, 0.6, 0.7, 0.2), abs=0.025
    )
    assert (found.cluster_r2, icc.cac) == approx((0.4, 0.8), abs=0.08)  # about three SEs


def test_unequal_clusters_in_sequences_of_unequal_length():
    periods = Periods([[0, None, 1, 1], [0, 0, 0, 1]], cac=0.8, iac=0.4, retention=0.6)
    design = power(
        delta=0.5,
        m=13,
        sizes=[5, 9, 22],
        gamma=0.05,
        periods=periods,
        covariates=BOTH,
        method="refined",
    )
    trial = rankss.draw_trial(design, rng=1)
    assert trial.groupby(["cluster", "period"]).size().groupby("cluster").nunique().max() == 1
    assert trial.groupby("participant").cluster.nunique().max() == 1
    assert_same_test(design, trial, 1)
    assert simulate(design, n_sim=400, rng=1).power == close(design.power, 400)


def test_a_share_that_the_ties_rule_out_is_refused():
    trial = {"delta": 0.5, "outcome": Binary(p0=0.03), "m": 12, "k": 9, "gamma": 0.05}
    design = power(**trial, periods=Periods.baseline(cac=0.8), covariates=Covariates(r2=0.5))
    with pytest.raises(ValueError, match=r"r2 = 0.5 cannot be simulated"):
        rankss.draw_trial(design)
