"""Trials that plan to analyse by win statistics."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import (
    Binary,
    Covariates,
    Design,
    Hierarchy,
    Ordinal,
    Periods,
    effects,
    power,
    sample_size,
    simulate,
)

from ..conftest import load
from ..simulation.monte_carlo import close

ROWS = [row for row in load("planned_trials.json") if row["kind"] == "hierarchy"]
REFERENCE_TRIALS, N_SIM = 12_000, 2000
HEART = Hierarchy({"death": (0.2, 0.12), "readmission": (0.2, 0.15)}, odds_ratio=1.8)


def test_the_size_is_that_of_hce():
    assert sample_size(effect=effects.win_odds(1.23), test="wins", power=0.9).n == 1318


def test_noethers_formula_by_hand():
    pi0, pi1 = np.array([0.2, 0.5, 0.3]), np.array([0.25, 0.25, 0.5])
    theta = 0.25 * 0.1 + 0.25 * 0.45 + 0.5 * 0.85
    ties, z = 1 - np.sum(((pi0 + pi1) / 2) ** 3), stats.norm.ppf([0.975, 0.8]).sum()
    expected = z**2 * ties * (1 + 9 * 0.05) / (12 * (2 / 9) * (theta - 0.5) ** 2)
    design = sample_size(outcome=Ordinal(pi0=pi0, pi1=pi1), k=10, gamma=0.05, A=2, test="wins")
    assert (design.n_exact, design.design_effect) == approx((expected, 1.45))


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_a_separate_simulator_agrees(row):
    design = eval(row["call"], {"power": power, "Hierarchy": Hierarchy})
    result = simulate(design, n_sim=N_SIM, rng=1)
    assert result.power == close(row["power"], N_SIM, REFERENCE_TRIALS)
    assert result.type_i_error == close(row["type_i_error"], N_SIM, REFERENCE_TRIALS)
    assert design.power == close(row["power"], REFERENCE_TRIALS)


def exact_power(n0, n1, risk0, risk1):
    """For two categories the net benefit is the risk difference, so every trial can be listed."""
    x0, x1 = np.ogrid[1:n0, 1:n1]
    p0, p1 = x0 / n0, x1 / n1
    se = np.sqrt(p0 * (1 - p0) / (n0 - 1) + p1 * (1 - p1) / (n1 - 1)) / (1 - (p1 - p0) ** 2)
    df = (1 / n0 + 1 / n1) ** 2 / sum(1 / (n**2 * (n - 1)) for n in (n0, n1))
    rejects = np.arctanh(p1 - p0) / se > stats.t.ppf(0.975, df)
    return np.sum(stats.binom.pmf(x0, n0, risk0) * stats.binom.pmf(x1, n1, risk1) * rejects)


@pytest.mark.parametrize(("n0", "n1"), [(240, 80), (80, 240)])
def test_the_refined_power_of_an_event_is_nearly_the_exact_one(n0, n1):
    design = power(outcome=Binary(p0=0.2, p1=0.36), n=(n0, n1), test="wins", method="refined")
    assert design.power == approx(exact_power(n0, n1, 0.2, 0.36), abs=0.01)


@pytest.mark.parametrize("n", [(300, 900), (900, 300), (600, 600)])
def test_a_level_that_unequal_arms_raise_gets_a_note(n):
    design = power(outcome=Binary(p0=0.05, p1=0.1), n=n, test="wins", method="refined")
    noted = any("type I error is about" in note for note in design.notes)
    assert noted == (exact_power(*n, 0.05, 0.05) > 0.033) == (n[0] < n[1])


@pytest.mark.parametrize("delta", [2, 6])
def test_an_effect_that_may_win_every_pair_gets_one_note(delta):
    design = power(delta=delta, n=40, test="wins", method="refined")
    noted = sum("win every pair" in note or "not overlap" in note for note in design.notes)
    assert noted == (simulate(design, n_sim=500, rng=1).n_failed > 10) == (delta == 6)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_the_four_questions_agree(method):
    inputs = {"test": "wins", "method": method, "gamma": 0.05, "A": 2}
    design = sample_size(odds_ratio=0.5, k=12, **inputs)
    m = design.m0, design.m1
    assert power(odds_ratio=2, k=12, m=m, **inputs).power == approx(design.power)
    assert rankss.cluster_size(odds_ratio=2, m=m, power=design.power - 1e-6, **inputs).k == 12
    found = rankss.detectable_effect(k=12, m=m, power=design.power, **inputs)
    assert abs(found.delta) == approx(math.log(2))
    # The test's variance is slightly too large, and the refined method knows that.
    assert 0.024 < power(odds_ratio=1, k=12, m=m, **inputs).power < 0.025 + 1e-12


@pytest.mark.parametrize(
    ("more", "reason"),
    [
        ({"covariates": Covariates(r2=0.2)}, "ignores the covariates"),
        ({"k": 10, "gamma": 0.05, "periods": Periods.baseline(cac=0.8)}, "with periods"),
        ({"margin": 0.8}, "cannot test a margin"),
        ({"method": "rosner_glynn"}, "is not covered"),
    ],
)
def test_what_win_statistics_cannot_do_is_refused(more, reason):
    with pytest.raises(ValueError, match=reason):
        sample_size(odds_ratio=2, test="wins", **more)


@pytest.mark.parametrize(
    "more", [{"looks": rankss.Looks(3)}, {"arms": rankss.Arms(2, goal="all")}], ids=list
)
def test_looks_and_arms_have_their_power(more):
    design = sample_size(outcome=HEART, test="wins", method="refined", **more)
    result = simulate(design, n_sim=N_SIM, rng=1)
    assert (result.power, result.type_i_error) == (close(design.power, N_SIM), close(0.05, N_SIM))


def test_calibration_follows_the_planned_test():
    design = sample_size(odds_ratio=4, test="wins", method="refined")
    found = rankss.calibrate(design, n_sim=2000, rng=1)
    assert (found.test, found.n) == ("wins", approx(design.n, abs=4))


def test_the_design_is_stored():
    design = sample_size(outcome=HEART, test="wins", k=12, gamma=0.05, method="refined")
    assert Design.from_dict(design.to_dict()) == pickle.loads(pickle.dumps(design)) == design
    assert not any("proportional odds" in note for note in design.notes)


def test_the_documents_name_the_test_and_its_source():
    design = sample_size(outcome=Binary(p0=0.2, p1=0.4), test="wins")
    text = design.protocol(annex=True)
    assert "win ratio of 2.67" in design.protocol()  # (0.4 x 0.8) / (0.6 x 0.2)
    assert "Noether GE" in text
    assert "rankss.wins(y, arm)" in text
    assert "equal follow-up" in text
    assert "Whitehead" not in text + str(design)
