"""What the paper's method takes from covariates and periods, worked out separately."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import rankss
from rankss import Binary, Covariates, Ordinal, Periods


def test_every_sequence_has_the_whole_distribution_of_sizes():
    periods, gamma, cac = Periods.stepped_wedge(3, cac=0.7), 0.1, 0.7
    information = np.zeros((5, 5))
    for row in periods.sequences:
        for k in (4, 36):
            X = np.c_[np.eye(4), row]
            S = gamma * cac + (gamma * (1 - cac) + (1 - gamma) / k) * np.eye(4)
            information += X.T @ np.linalg.solve(S, X)
    se = np.sqrt(3 / 0.75 * np.linalg.inv(information)[-1, -1])
    design = rankss.power(
        delta=0.8, outcome=Ordinal(pi_bar=[1, 1]), sizes=[4, 36], gamma=gamma, m=6, periods=periods
    )
    assert design.power == approx(stats.norm.cdf(0.8 / se - stats.norm.isf(0.025)))


@pytest.mark.parametrize(
    "trial",
    [
        {"covariates": Covariates(r2=0.2)},
        {"covariates": Covariates(r2=0.25), "k": 5, "gamma": (0.2, 0.05)},
    ],
)
def test_the_conditional_odds_ratio_starts_from_the_control_arm(trial):
    """In both trials, the covariate explains 0.2 of that arm's whole variance."""
    x, weights = special.roots_hermitenorm(60)
    weights /= weights.sum()

    def risks(slope, mean):
        a = optimize.brentq(lambda a: weights @ special.expit(a + slope * x) - mean, -20, 20)
        return special.expit(a + slope * x)

    def explained(slope):
        return (weights @ (x * risks(slope, 0.15))) ** 2 / (0.15 * 0.85)

    slope = optimize.brentq(lambda slope: explained(slope) - 0.2, 0, 4)
    control, experiment = (special.logit(risks(slope, mean)[30]) for mean in (0.15, 0.45))
    design = rankss.sample_size(outcome=Binary(p0=0.15, p1=0.45), **trial)
    assert design.conditional_odds_ratio == approx(np.exp(experiment - control), rel=1e-4)


def test_the_most_that_a_normal_covariate_explains():
    """That is the squared point-biserial correlation, in the arm with the rarer event."""
    most = stats.norm.pdf(stats.norm.ppf(0.1)) ** 2 / (0.1 * 0.9)
    trial = {"outcome": Binary(p0=0.3, p1=0.1), "covariates": Covariates(r2=most + 0.001)}
    assert f"can explain at most {most:.1%}" in " ".join(rankss.sample_size(**trial).notes)
