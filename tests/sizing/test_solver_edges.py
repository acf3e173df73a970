"""The solver at the ends of its ranges, and where power does not rise steadily."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import Binary, Covariates, InfeasibleDesignError, Ordinal, Periods
from rankss._sizing import solve
from rankss._sizing.methods import whitehead

Z = stats.norm.isf(0.025) + stats.norm.ppf(0.8)
HALVES = Ordinal(pi_bar=[1, 1])


def refusal(question, **inputs):
    with pytest.raises(InfeasibleDesignError) as caught:
        question(**inputs)
    return caught.value


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize(
    ("structure", "k"), [({}, 1), ({"cv": 0.3}, 2), ({"covariates": Covariates(r2=0.2)}, 2)]
)
def test_ample_clusters_get_the_least_size_that_makes_sense(structure, k, method):
    """An individual trial needs under 100 participants for this effect."""
    assert rankss.cluster_size(delta=1, gamma=0.1, m=400, method=method, **structure).k == k


def test_one_cluster_in_each_arm_is_enough_for_the_papers_formula():
    k = 12 * Z**2 / 0.75 / 2
    assert rankss.cluster_size(delta=1, outcome=HALVES, gamma=0, m=2).k == np.ceil(k)


def test_a_target_between_the_z_and_t_tests_needs_clusters_of_two():
    trial = {"outcome": Binary(p0=0.1), "margin": 0.4, "sides": 1, "gamma": 0.1, "m": 400}
    by_z, by_t = (rankss.power(**trial, k=k, method="refined").power for k in (1, 1.000001))
    assert by_z < 0.85 < by_t
    assert rankss.cluster_size(**trial, power=0.85, method="refined").k == 2


@pytest.mark.parametrize(
    ("A", "total", "short", "enough"),
    [(1, 9, (5, 5), (6, 6)), (2.5, 9, (7, 3), (8, 4)), (0.4, 9, (3, 7), (4, 8))],
)
def test_a_dip_in_power_after_rounding_is_stepped_over(A, total, short, enough):
    dipping = replace(
        whitehead.METHOD,
        clusters=lambda *_: total,
        fixed_power=lambda _, m: 0.7 if m == short else 0.9,
    )
    trial = rankss.sample_size(delta=1, k=5, gamma=0.1, A=A)._trial
    assert solve.clusters(dipping, trial, 0.8).m == enough


def test_an_effect_below_the_usual_standard_error_is_found():
    """A crossover's variance is (1 - iac) / 2 of a parallel trial's, here 16 / n."""
    periods = Periods.crossover(cac=1, iac=0.999)
    design = rankss.detectable_effect(n=100, outcome=HALVES, periods=periods)
    assert design.delta == approx(Z * np.sqrt(0.0005 * 16 / 100))


@pytest.mark.parametrize("n", [20, 24, 30, 36])
def test_an_effect_is_found_where_power_rises_and_falls_again(n):
    trial = {"outcome": Binary(p0=0.3), "n": n, "method": "refined"}
    target = min(rankss.power(**trial, delta=delta).power for delta in (3.7, 4.7))
    assert rankss.power(**trial, delta=8).power < target
    design = rankss.detectable_effect(**trial, power=target)
    assert design.power == approx(target)
    assert design.delta < 3.7 + 1e-9


@pytest.mark.parametrize("delta", [0.8, 1.5])
def test_min_m_works_however_it_splits(delta):
    """Here the first total that is tried splits with too few in the more correlated arm."""
    trial = {"delta": delta, "gamma": (0.02, 0.3), "A": 3}
    min_m = refusal(rankss.cluster_size, **trial, m=4).min_m
    assert rankss.cluster_size(**trial, m=min_m).power >= 0.8
    assert refusal(rankss.cluster_size, **trial, m=min_m - 1).min_m == min_m


def test_min_m_allows_for_the_limit_on_participants():
    trial = {"delta": 1e-4, "gamma": 0.1}
    min_m = refusal(rankss.cluster_size, **trial, m=10).min_m
    assert min_m == approx(12 * Z**2 * 0.1 / 1e-8, rel=0.03)
    assert rankss.cluster_size(**trial, m=min_m).n <= 10**12
    assert "limit of" in str(refusal(rankss.cluster_size, delta=1e-5, gamma=0.5, m=10))


@pytest.mark.parametrize(
    ("trial", "needs", "min_m"),
    [
        ({"k": 5, "gamma": 0.1, "m": 3}, "2 clusters in each arm", 4),
        ({"k": 5, "gamma": 0.1, "m": 3, "A": 2}, "2 clusters in each arm", 6),
        ({"n": 3}, "2 participants in each arm", 4),
        (
            {"k": 5, "gamma": 0.1, "m": 2, "periods": Periods.crossover(cac=0.8)},
            "2 clusters in each sequence",
            4,
        ),
    ],
)
def test_too_few_for_the_small_sample_test(trial, needs, min_m):
    error = refusal(rankss.power, delta=1, method="refined", **trial)
    assert f"at least {needs};" in str(error)
    assert error.min_m == min_m


def test_one_cluster_in_each_sequence_will_do_if_any_sequence_can_be_spared():
    trial = {"delta": 1, "k": 5, "gamma": 0.1, "m": 3, "method": "refined"}
    design = rankss.power(**trial, periods=Periods.stepped_wedge(3, cac=0.8))
    assert design.per_sequence == (1, 1, 1)
    lone_control = Periods([[0, 1], [0, 1], [0, 0]], cac=0.8)
    assert refusal(rankss.power, **trial, periods=lone_control).min_m == 6


@pytest.mark.parametrize(("m", "testable"), [(3, False), (4, True)])
def test_a_ceiling_on_power_is_given_only_for_a_trial_that_can_be_tested(m, testable):
    error = refusal(rankss.cluster_size, delta=1, gamma=0.1, m=m, method="refined")
    assert "too few clusters for 80% power" in str(error)
    assert ("stays below" in str(error)) == testable


def test_an_effect_at_the_margin_is_called_that():
    assert "equals the margin" in str(refusal(rankss.sample_size, odds_ratio=1.5, margin=1.5))


def test_the_limit_is_on_participants_and_not_on_clusters():
    assert "limit of" in str(refusal(rankss.sample_size, delta=1e-5, k=100, gamma=0.1))


def test_the_size_before_rounding_is_at_least_what_the_test_needs():
    design = rankss.sample_size(delta=2, k=200, gamma=0, method="refined")
    assert (design.m, design.n_exact) == (4, approx(4 * 200))
