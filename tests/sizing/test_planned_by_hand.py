"""The conditional and Wilcoxon tests' power, and the cost of slopes, each worked out separately."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import rankss
from rankss import Binary, Covariates, Ordinal
from rankss._sizing.parts.adjustment_slopes import Slopes
from rankss._sizing.parts.units import Units

X, W = special.roots_hermitenorm(80)
W /= W.sum()
Z = stats.norm.isf(0.025)
CUTS, BETA, DELTA = np.array([-1.5, 0.2, 1]), 1.2, 0.6


def categories(cuts, shift):
    """By (x, category), in the adjusted model."""
    return np.diff(special.expit(cuts - BETA * X[:, None] - shift), prepend=0, append=1)


def trial_of(cuts):
    """The keywords that describe that model."""
    p = categories(cuts, 0)
    pi0 = W @ p
    ranks = np.cumsum(pi0) - pi0 / 2 - 0.5
    r2 = ((W * X) @ p @ ranks) ** 2 / (pi0 @ ranks**2)
    covariates = Covariates(r2=r2, count=2, conditional=True)
    return {
        "delta": DELTA,
        "outcome": Ordinal(pi0=pi0),
        "covariates": covariates,
        "test": "conditional",
    }


def test_whiteheads_stratified_formula():
    pi_bar = (categories(CUTS, 0) + categories(CUTS, DELTA)) / 2
    ties = 1 - W @ np.sum(pi_bar**3, axis=1)
    n = 3 * 3**2 * (Z + stats.norm.ppf(0.8)) ** 2 / (2 * DELTA**2 * ties)
    design = rankss.sample_size(**trial_of(CUTS), A=2, attrition=0.1)
    assert design.n_exact == approx(n / 0.9, rel=1e-7)


def test_the_refined_power_against_logistic_regression():
    def risks(cut, delta):
        return special.expit(BETA * X - cut + [[0], [delta]])

    def variance(cut, delta):
        p = risks(cut, delta)
        terms = np.array([np.ones_like(p), np.array([X, X]), np.outer([0, 1], np.ones_like(X))])
        information = np.einsum("agx,bgx,gx,x", terms, terms, p * (1 - p), W) * 150
        return np.linalg.inv(information)[-1, -1] * (1 + 2 / (300 - 5))

    null = optimize.brentq(lambda cut: np.sum((risks(cut, 0) - risks(1, DELTA)) @ W), -5, 5)
    z = (DELTA - Z * np.sqrt(variance(null, 0))) / np.sqrt(variance(1, DELTA))
    design = rankss.power(**trial_of(np.array([1.0])), n=300, method="refined")
    assert design.power == approx(stats.norm.cdf(z), rel=1e-7)


def test_trials_are_drawn_from_the_conditional_model():
    inputs = trial_of(CUTS)
    data = rankss.draw_trial(rankss.power(**inputs, n=100_000), rng=1)
    for arm, shift in enumerate((0, DELTA)):
        shares = np.bincount(data.y[data.arm == arm]) / 50_000
        assert shares == approx(W @ categories(CUTS, shift), abs=0.007)  # 3 standard errors
    fit = rankss.fit_po(data.y, data.arm, covariates=data[["x1", "x2"]])
    assert fit.delta == approx(DELTA, abs=3 * fit.se)
    for name, slope in (("x1", BETA), ("x2", 0)):
        estimate, se = fit.coefficients[name]
        assert estimate == approx(slope, abs=3 * se)


def test_with_clusters_the_conditional_test_has_the_marginal_ones_power():
    inputs = trial_of(CUTS) | {"k": 10, "gamma": 0.05, "m": 20, "method": "refined"}
    assert rankss.power(**inputs).power == rankss.power(**inputs | {"test": None}).power


def test_wilcoxons_test_of_a_binary_outcome_is_the_pooled_one_of_two_proportions():
    pooled = (200 * 0.1 + 100 * 0.25) / 300
    null = np.sqrt(pooled * (1 - pooled) * (1 / 200 + 1 / 100))
    z = (0.15 - Z * null) / np.sqrt(0.1 * 0.9 / 200 + 0.25 * 0.75 / 100)
    inputs = {"outcome": Binary(p0=0.1, p1=0.25), "n": (200, 100), "method": "refined"}
    assert rankss.power(**inputs, test="wilcoxon").power == approx(stats.norm.cdf(z))


def test_many_terms_for_the_conditional_test_have_a_note():
    for count, noted in ((2, False), (10, True)):
        design = rankss.sample_size(
            delta=0.8, covariates=Covariates(count=count), test="conditional"
        )
        assert ("reject a true null" in " ".join(design.notes)) == noted


@pytest.mark.parametrize("arms", [(20, 20), (28, 12)])
@pytest.mark.parametrize("sizes", [(5,), (1, 3, 5, 11)])
def test_the_cost_of_cluster_level_slopes_against_least_squares(arms, sizes):
    """Weighted least squares on cluster means, with Bell and McCaffrey's df from full matrices."""
    s = np.concatenate([np.resize(sizes, count) for count in arms])
    rng, arm = np.random.default_rng(1), np.repeat([0, 1], arms)

    def variance_and_spread(q):
        design = np.sqrt(s)[:, None] * np.c_[arm, np.ones(40), rng.normal(size=(40, q))]
        inverse = np.linalg.pinv(design)
        residual = np.eye(40) - design @ inverse
        g = inverse[0] / np.sqrt(np.diag(residual))
        B = np.outer(g, g) * residual
        return inverse[0] @ inverse[0], np.sum(B**2) / np.trace(B) ** 2

    plain = variance_and_spread(0)
    variance, spread = np.mean([variance_and_spread(2) for _ in range(1500)], axis=0) / plain
    slopes = Slopes(2, 40, Units(5, np.std(sizes) / 5, sizes, (0, 0)))
    assert slopes.imbalance == approx(variance, rel=0.01)
    assert slopes.freedom(1 / plain[1]) == approx(1 / spread, rel=0.03)
