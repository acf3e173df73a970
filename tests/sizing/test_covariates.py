"""Designs with covariates, against arithmetic by hand and a separate simulator."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special

import rankss
from rankss import Binary, Continuous, Covariates, Ordinal, sample_size

from ..conftest import DATA, load

Z = 1.959963984540054 + 0.8416212335729143
BOTH_LEVELS = Covariates(r2=0.3, count=3, cluster_r2=0.5, cluster_count=2)


def test_a_quarter_of_the_variance_is_a_quarter_of_the_trial():
    design = sample_size(odds_ratio=1.5, covariates=Covariates(r2=0.25))
    assert (design.n_exact, design.design_effect) == approx((429.68, 0.75), abs=5e-3)


def test_both_levels_with_a_margin_unequal_sizes_and_attrition():
    D = 0.9 * 0.7 + 0.1 * 0.5 * (1 + (20 * 1.25 - 1) * 0.8)
    analysed = 12 * Z**2 * D / (0.75 * math.log(1.5) ** 2)
    design = sample_size(
        margin=1.5,
        outcome=Binary(p0=0.5),
        sizes=[10, 30],
        gamma=0.1,
        attrition=0.2,
        covariates=BOTH_LEVELS,
    )
    assert design.n_exact == approx(analysed / 0.8, rel=1e-12)


def test_the_refined_power_agrees_with_a_separate_simulator():
    errors = []
    for case in load("covariate_trials.json"):
        terms = {name: case[name] for name in ("r2", "count", "cluster_r2", "cluster_count")}
        design = rankss.power(
            **{name: case[name] for name in ("delta", "gamma", "sizes", "m")},
            outcome=Ordinal(pi0=case["pi0"]) if case["pi0"] else None,
            covariates=Covariates(**terms),
            method="refined",
        )
        errors.append(abs(design.power - case["power"]))
        assert errors[-1] < 0.02 or "rankss.calibrate" in " ".join(design.notes)
    assert np.mean(errors) < 0.01


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_the_four_questions_invert_each_other(method):
    trial = {"gamma": 0.05, "cv": 0.4, "covariates": BOTH_LEVELS, "method": method}
    power = rankss.power(**trial, delta=0.6, k=20, m=20).power
    assert sample_size(**trial, delta=0.6, k=20, power=power).m == 20
    assert rankss.cluster_size(**trial, delta=0.6, m=20, power=power).k == 20
    assert rankss.detectable_effect(**trial, k=20, m=20, power=power).delta == approx(0.6)


def test_a_useless_cluster_level_term_costs_power():
    trial = {"delta": 1, "k": 20, "gamma": 0.05, "m": 8, "method": "refined"}
    useless = Covariates(count=0, cluster_count=1)
    assert rankss.power(**trial, covariates=useless).power < rankss.power(**trial).power - 0.05


@pytest.mark.parametrize("beta", [1, 2])
def test_a_conditional_odds_ratio_against_a_logistic_model_by_hand(beta):
    x, w = np.polynomial.hermite_e.hermegauss(150)
    w /= w.sum()
    risk = [special.expit(-0.5 + beta * x + shift) for shift in (0, math.log(2), math.log(0.8))]
    p0, p1, null = (w @ r for r in risk)
    r2 = (w @ (x * risk[0])) ** 2 / (p0 * (1 - p0))
    inputs = {"outcome": Binary(p0=p0), "n": 300}
    stated = Covariates(r2=r2, conditional=True)
    design = rankss.power(odds_ratio=2, margin=0.8, covariates=stated, **inputs)
    assert design.delta == approx(special.logit(p1) - special.logit(p0), rel=1e-8)
    assert math.log(design.margin) == approx(special.logit(null) - special.logit(p0), rel=1e-8)
    assert (design.conditional_odds_ratio, design.conditional_margin) == (2, 0.8)

    marginal = {"delta": design.delta, "margin": design.margin, "covariates": Covariates(r2=r2)}
    again = rankss.power(**marginal, **inputs)
    assert (again.power, again.conditional_odds_ratio) == approx((design.power, 2))


@pytest.mark.parametrize("outcome", [Continuous(floor=0.2), Ordinal(pi_bar=[2, 5, 3])])
def test_the_gain_is_not_counted_twice(outcome):
    """Adjusting never sharpens a conditional estimate. At worst, if binary, it keeps 1 - r2."""
    inputs = {"odds_ratio": 1.6, "outcome": outcome}
    design = sample_size(**inputs, covariates=Covariates(r2=0.3, conditional=True))
    assert 1 < design.n / sample_size(**inputs).n < 1 / (1 - 0.3)
    again = sample_size(delta=design.delta, outcome=outcome, covariates=Covariates(r2=0.3))
    assert again.conditional_odds_ratio == approx(1.6)


def test_a_pilot_counts_its_terms_at_each_level():
    pilot = pd.read_csv(DATA / "adjusted.csv")
    terms = pilot[["age", "stage", "rural"]]
    found = Covariates.from_data(pilot.y, terms, arm=pilot.arm, cluster=pilot.cluster)
    assert (found.count, found.cluster_count) == (3, 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Covariates(r2=25), "write 0.25"),
        (lambda: Covariates(cluster_r2=0.3), "needs cluster_count"),
        (lambda: Covariates(r2=0.3, count=0), "needs count"),
        (lambda: Covariates(count=51), "at most 50"),
        (lambda: sample_size(delta=1, covariates=BOTH_LEVELS), "no clusters"),
        (lambda: sample_size(delta=1, covariates=Covariates(), method="rosner_glynn"), "cover"),
        (lambda: sample_size(theta=0.6, covariates=Covariates(conditional=True)), "is marginal"),
        (  # 2 / pi, for an even split
            lambda: sample_size(
                delta=1, outcome=Binary(p0=0.5), covariates=Covariates(r2=0.7, conditional=True)
            ),
            "at most 63.7%",
        ),
        (
            lambda: rankss.power(
                delta=1, m=4, k=9, gamma=0.1, covariates=BOTH_LEVELS, method="refined"
            ),
            "at least 3 clusters",
        ),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()
