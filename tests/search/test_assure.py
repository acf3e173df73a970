"""Expected power, against known answers and plain numerical integration."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import rankss
from rankss import InfeasibleDesignError, Ordinal, assure, sample_size

ICC = rankss.reported_icc(0.07, m=10, k=45)
HOPS = {"odds_ratio": 2.05, "gamma": ICC, "power": 0.85}
HALVES = Ordinal(pi_bar=[1, 1])
Z = 1.959963984540054


def whitehead(delta, gamma, m, k):
    """For two equal categories."""
    return special.ndtr(delta * np.sqrt(m * k / 16 / (1 + gamma * (k - 1))) - Z)


def test_hops():
    design = sample_size(**HOPS, k=45)
    assert (design.m, design.gamma, design.gamma_source.m) == (20, 0.07, 10)
    given = rankss.power(odds_ratio=2.05, gamma=HOPS["gamma"], k=45, m=20)
    assert assure(given).assurance.expected_power == approx(0.805, abs=5e-4)
    safe = assure(design)
    assert (safe.m, safe.assurance.chance) == (24, approx(0.63, abs=5e-3))
    assert safe.assurance.expected_power == approx(0.857, abs=5e-4)
    assert safe.power == rankss.power(odds_ratio=2.05, gamma=0.07, k=45, m=24).power
    assert assure(safe) == safe


def test_a_given_size_is_kept_and_gains_the_record():
    design = assure(rankss.power(delta=0.7, outcome=HALVES, gamma=ICC, k=45, m=20))
    F = (1 + 44 * 0.07) / 0.93 / stats.f.ppf((np.arange(50_000) + 0.5) / 50_000, 8, 440)
    expected = whitehead(0.7, np.maximum((F - 1) / (F + 44), 0), 20, 45).mean()
    assert (design.m, design.assurance.chance) == (20, None)
    assert design.assurance.expected_power == approx(expected, abs=3e-4)


@pytest.mark.parametrize("sd", [0.1, 0.55, 0.588])
def test_a_normal_effect_has_a_closed_form(sd):
    """With the wider two, the ceiling is 81.8% and 80.2%, and the power is a steep step."""

    def expected(n):
        se = 4 / math.sqrt(n)
        return special.ndtr((0.5 - Z * se) / math.hypot(sd, se))

    design = assure(sample_size(delta=0.5, outcome=HALVES), delta=stats.norm(0.5, sd))
    assert design.assurance.expected_power == approx(expected(design.n), abs=3e-4)
    assert expected(design.n - 2) < 0.8 + 3e-4
    enough = (Z + special.ndtri(0.8)) * 4 / math.sqrt(design.n)
    assert design.assurance.chance == approx(stats.norm.sf(enough, 0.5, sd), abs=1e-3)


def test_both_at_once_for_a_lower_outcome():
    gamma, delta = stats.beta(2, 30), stats.uniform(-0.9, 0.6)
    design = sample_size(delta=-0.6, outcome=HALVES, k=20, gamma=0.06)
    safe = assure(design, gamma=gamma, delta=delta)
    p = (np.arange(600) + 0.5) / 600
    powers = whitehead(-delta.ppf(p), gamma.ppf(p)[:, None], safe.m, 20)
    assert safe.assurance.expected_power == approx(powers.mean(), abs=1e-3)
    assert safe.assurance.chance == approx(np.mean(powers >= 0.8), abs=5e-3)
    assert safe.assurance.gamma.source == "beta(2, 30)"


@pytest.mark.parametrize("method", ["whitehead", "refined", "rosner_glynn"])
def test_a_fixed_number_of_clusters_gets_the_least_size(method):
    safe = assure(rankss.cluster_size(**HOPS, m=36, method=method))
    fewer = assure(rankss.power(odds_ratio=2.05, gamma=ICC, m=36, k=safe.k - 1, method=method))
    assert fewer.assurance.expected_power < 0.85 <= safe.assurance.expected_power
    assert safe.m == 36


def test_the_ceilings():
    with pytest.raises(InfeasibleDesignError, match=r"ceiling is 69\.[12]%"):
        assure(sample_size(delta=0.5), delta=stats.norm(0.5, 1))
    with pytest.raises(InfeasibleDesignError, match="ceiling of") as caught:
        assure(rankss.cluster_size(**HOPS, m=16))
    assert assure(rankss.cluster_size(**HOPS, m=caught.value.min_m)).m == caught.value.min_m


def test_a_negative_estimate_is_zero_and_says_so():
    icc = rankss.rank_icc([1, 6, 2, 5, 3, 4, 0, 7], [0, 0, 1, 1, 2, 2, 3, 3])
    design = sample_size(delta=0.5, k=10, gamma=icc)
    assert design.gamma == 0
    assert "negative" in " ".join(design.notes)
    assert "negative" in design.protocol(annex=True)


def test_an_odds_ratio_given_as_delta_is_pointed_out():
    design = assure(sample_size(odds_ratio=2), delta=stats.norm(2, 0.2))
    assert "on the log scale" in " ".join(design.notes)


def test_a_conditional_effects_distribution_is_converted_too():
    covariates = rankss.Covariates(r2=0.3, conditional=True)
    design = sample_size(delta=0.6, outcome=HALVES, covariates=covariates)
    safe = assure(design, delta=stats.norm(0.6, 1e-4))
    assert (safe.n, safe.assurance.delta.estimate) == (design.n, approx(design.delta))


PLAIN = sample_size(delta=1, k=10, gamma=0.05)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: assure(PLAIN), "something uncertain"),
        (lambda: assure(PLAIN, gamma=0.1), "SciPy distribution"),
        (lambda: assure(PLAIN, gamma=stats.beta), "with its parameters"),
        (lambda: assure(PLAIN, gamma=stats.bernoulli(0.1)), "continuous"),
        (lambda: assure(PLAIN, gamma=stats.norm(0.05, 0.03)), "truncnorm"),
        (lambda: assure(PLAIN, delta=stats.norm(1, -1)), "valid parameters"),
        (lambda: assure(sample_size(delta=1), gamma=ICC), "has none"),
        (lambda: sample_size(delta=1, gamma=ICC), "give the cluster size"),
        (lambda: rankss.calibrate(assure(PLAIN, gamma=ICC)), "would undo"),
    ],
)
def test_refusals(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
