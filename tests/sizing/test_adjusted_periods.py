"""Designs with covariates and periods, and with open cohorts."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

import rankss
from rankss import Covariates, Design, Periods, power, sample_size
from rankss._messages import message_of

TRIAL = {"delta": 0.6, "k": 10, "gamma": 0.08}
WEDGE = Periods.stepped_wedge(3, cac=0.8, iac=0.5)
BOTH = Covariates(r2=0.3, count=2, cluster_r2=0.4, cluster_count=1)


def design_effect(sequences, true, working):
    """By dense least squares, for one cluster of 10 in each sequence."""
    X = np.vstack([np.c_[np.eye(len(row)), row] for row in sequences])
    W, S = (linalg.block_diag(*[x] * len(sequences)) for x in (linalg.inv(working), true))
    a = linalg.solve(X.T @ W @ X, X.T @ W)[-1]
    return a @ S @ a * 10 * len(X) / 4


LAG = linalg.toeplitz(range(4))


@pytest.mark.parametrize(
    ("changes", "covariates", "cluster", "person"),
    [
        ({"retention": 0.6}, None, 0.8 ** (LAG > 0), 0.5 ** (LAG > 0) * 0.6**LAG),
        ({"iac_decay": True}, None, 0.8 ** (LAG > 0), 0.5**LAG),
        ({"iac": 0}, BOTH, 0.8 ** (LAG > 0) - 0.4, 0.7 * np.eye(4)),
        ({}, BOTH, 0.8 ** (LAG > 0) - 0.4, 0.5 ** (LAG > 0) - 0.3),
        ({"retention": 0.6}, BOTH, 0.8 ** (LAG > 0) - 0.4, (0.5 ** (LAG > 0) - 0.3) * 0.6**LAG),
    ],
)
def test_the_design_effect_by_hand(changes, covariates, cluster, person):
    periods, S = dataclasses.replace(WEDGE, **changes), 0.08 * cluster + 0.92 * person / 10
    design = power(**TRIAL, m=12, periods=periods, covariates=covariates)
    assert design.design_effect == approx(design_effect(periods.sequences, S, S))


def test_with_decay_the_weights_are_those_that_the_annex_states():
    periods = dataclasses.replace(WEDGE, decay=True, iac_decay=True)
    true = 0.08 * (0.8**LAG - 0.4) + 0.92 * (0.5**LAG - 0.3) / 10
    working = 0.08 * 0.6 * (2 / 3) ** LAG + 0.92 * 0.7 * (2 / 7) ** LAG / 10
    design = power(**TRIAL, m=12, periods=periods, covariates=BOTH)
    assert design.design_effect == approx(design_effect(periods.sequences, true, working))
    call = f"gamma={0.048 / 0.692:.6g}, cac=0.666667, iac=0.285714, decay=True, iac_decay=True)"
    assert call in design.protocol(annex=True)


def test_clusters_that_never_switch_lose_the_degrees_of_freedom_of_a_parallel_trial():
    over_periods = Periods([[0, 0], [1, 1]], cac=1)
    trial = TRIAL | {"m": 16, "covariates": Covariates(count=0, cluster_count=2)}
    one, two = (
        power(**trial, periods=periods)._trial.sampling((8, 8)) for periods in (None, over_periods)
    )
    assert (two.df, two.imbalance) == approx((one.df, 1 + 2 / (16 - 3 - 2)))


def test_a_clusters_covariate_neither_helps_nor_harms_a_crossover():
    trial = TRIAL | {"m": 12, "periods": Periods.crossover(cac=0.8)}
    covariates = Covariates(count=0, cluster_r2=0.5, cluster_count=2)
    adjusted, plain = power(**trial, covariates=covariates), power(**trial)
    assert adjusted.power == approx(plain.power)
    assert adjusted._trial.sampling((6, 6)).df == approx(10)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_the_ends_of_retention_are_a_closed_cohort_and_new_people(method):
    def sized(**cohort):
        design = power(**TRIAL, m=12, periods=dataclasses.replace(WEDGE, **cohort), method=method)
        return design.n, approx(design.power, abs=1e-8)

    assert sized(retention=1 - 1e-13) == sized()
    assert sized(retention=1e-13) == sized(iac=0) == sized(iac=0, retention=0)


def test_newcomers_are_counted_and_paid_for():
    """Across the unmeasured period, only 0.7^2 of the people stay."""
    periods = Periods([[0, None, 1], [0, 0, 0]], cac=0.8, iac=0.4, retention=0.7)
    design = power(**TRIAL, m=(5, 5), periods=periods)
    assert (design.n1, design.n0, design.n_measurements) == (76, 80, 250)
    assert power(**TRIAL, n=156, periods=periods).m == 10
    cheapest = rankss.cheapest(
        sample_size(**TRIAL, periods=periods), per_cluster=0, per_participant=1, max_k=9
    )
    assert cheapest.cost == approx(cheapest.m / 2 * cheapest.k * (1.51 + 1.6))


def test_a_conditional_odds_ratio_is_converted_as_in_a_parallel_trial():
    trial = {"odds_ratio": 1.8, "k": 10, "gamma": 0.08}
    trial["covariates"] = Covariates(r2=0.25, conditional=True)
    assert sample_size(**trial, periods=WEDGE).odds_ratio == sample_size(**trial).odds_ratio < 1.8


def test_a_long_wedge_needs_only_one_cluster_in_each_sequence():
    periods = Periods.stepped_wedge(10, cac=0.8)
    assert sample_size(**TRIAL, periods=periods, covariates=BOTH, method="refined").m == 10


@pytest.mark.parametrize(
    ("periods", "covariates", "cure"),
    [
        (WEDGE, Covariates(r2=0.6), {"r2": 0.5}),
        (WEDGE, Covariates(cluster_r2=0.9, cluster_count=1), {"cluster_r2": 0.8}),
        # 1 / (1' R^-1 1) is 3 / 7 for five periods whose correlation halves at each step.
        (Periods.crossover(5, cac=1, iac=0.5, iac_decay=True), Covariates(r2=0.45), {"r2": 0.428}),
    ],
)
def test_covariates_explain_only_what_lasts(periods, covariates, cure):
    with pytest.raises(ValueError, match="part of the outcome that lasts") as refusal:
        sample_size(**TRIAL, periods=periods, covariates=covariates)
    assert message_of(refusal.value).cures == [cure]
    cured = dataclasses.replace(covariates, **cure)
    design = sample_size(**TRIAL, periods=periods, covariates=cured, method="refined")
    assert "Sensitivity" in design.protocol(annex=True)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Periods.baseline(iac=0.5, retention=80), "write 0.8"),
        (lambda: Periods.baseline(iac=0.5, retention=0), "no one is measured twice"),
        (
            lambda: sample_size(delta=1, periods=Periods.baseline(iac=0.5, retention=0.8)),
            "give attrition",
        ),
        (
            lambda: sample_size(delta=1, k=1, gamma=0.1, periods=WEDGE, covariates=Covariates()),
            "whole correlation",
        ),
        (
            lambda: sample_size(**TRIAL, periods=WEDGE, covariates=BOTH, test="conditional"),
            "does not apply to a design with periods",
        ),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_the_design_is_stored_and_described():
    periods = dataclasses.replace(WEDGE, retention=0.75, iac_decay=True)
    design = sample_size(**TRIAL, periods=periods, covariates=BOTH, method="refined")
    assert Design.from_dict(json.loads(json.dumps(design.to_dict()))) == design
    assert pickle.loads(pickle.dumps(design)) == design
    statement, annex = design.protocol(annex=True).split("Technical annex")
    assert (
        f"75% to stay from one period to the next, and will replace the rest: about {design.n}"
        in statement
    )
    for words in ("The cohort is open", "indicator for each cell", "If 60% of participants stayed"):
        assert words in annex


def test_periods_that_were_stored_without_the_new_fields_are_a_closed_cohort():
    old = pickle.loads(pickle.dumps(WEDGE))
    del vars(old)["retention"], vars(old)["iac_decay"]
    design, again = (sample_size(**TRIAL, periods=periods) for periods in (old, WEDGE))
    assert (design.to_dict(), design.to_r()) == (again.to_dict(), again.to_r())
