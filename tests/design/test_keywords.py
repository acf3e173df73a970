"""The mistakes that people make when they state a design."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import rankss
from rankss import Binary, Continuous, InfeasibleDesignError, Ordinal, sample_size


@pytest.mark.parametrize(
    ("given", "expected", "noted"),
    [
        ([0.333, 0.333, 0.333], [1 / 3] * 3, True),
        ([33.3, 33.3, 34.4], [33.3 / 101, 33.3 / 101, 34.4 / 101], True),
        ([0.49, 0.49], [0.5, 0.5], True),
        ([70, 20, 10], [0.7, 0.2, 0.1], False),
        ([227, 234, 180, 196], np.array([227, 234, 180, 196]) / 837, True),
        ([0.5, 0, 0.5], [0.5, 0, 0.5], False),
        ([0.1] * 10, [0.1] * 10, False),
    ],
)
def test_probabilities_are_rescaled(given, expected, noted):
    outcome = Ordinal(pi0=given)
    assert outcome.pi0 == approx(expected)
    notes = sample_size(odds_ratio=1.5, outcome=outcome).notes
    assert any("rescaled" in note for note in notes) == noted


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize("keyword", ["pi0", "pi_bar"])
def test_empty_categories_change_nothing(method, keyword):
    sizes = [
        sample_size(odds_ratio=2, outcome=Ordinal(**{keyword: pi}), method=method).n_exact
        for pi in ([0.3, 0.5, 0.2], [0, 0, 0.3, 0, 0.5, 0.2, 0])
    ]
    assert sizes[0] == approx(sizes[1], rel=1e-10)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([0.4, 0.2], "category missing"),
        ([40.5, 20.2], "category missing"),
        ([0.2, 0.6, 1], "cumulative"),
        ([20, 60, 100], "cumulative"),
        ([1, 0.8, 0.4], "cumulative"),
        ([0.3, 0.6, 0.8], "cumulative"),
        ([-0.2, 0.6, 0.6], "negative"),
        ([1, 0, 0], "same outcome"),
        ([0, 0], "same outcome"),
        ([0.5, np.nan, 0.5], "missing"),
        (0.3, "Binary"),
        ([[0.5, 0.5]], "two or more"),
    ],
)
def test_impossible_probabilities(given, cause):
    with pytest.raises(ValueError, match=f"pi0.*{cause}"):
        Ordinal(pi0=given)


def test_value_counts_take_their_order_from_the_index():
    y = pd.Series([3] * 5 + [1] * 3 + [2] * 2)
    assert Ordinal(pi0=y.value_counts()).pi0 == (0.3, 0.2, 0.5)
    assert Ordinal(pi0=y.value_counts().to_dict()).pi0 == (0.3, 0.2, 0.5)
    assert Ordinal(pi0=(y == 1).value_counts(ascending=True)).pi0 == (0.7, 0.3)
    assert Ordinal(pi0=y.value_counts(bins=[0, 1, 2, 3])).pi0 == (0.3, 0.2, 0.5)

    levels = ["none", "mild", "bad"]
    text = y.map(dict(zip([1, 2, 3], levels, strict=True)))
    ordered = text.astype(pd.CategoricalDtype(levels, ordered=True))
    assert Ordinal(pi0=ordered.value_counts()).pi0 == (0.3, 0.2, 0.5)
    assert Ordinal(pi0=text.value_counts(), levels=levels).pi0 == (0.3, 0.2, 0.5)
    for column in (text, text.astype("category")):
        with pytest.raises(ValueError, match="levels="):
            Ordinal(pi0=column.value_counts())
    with pytest.raises(ValueError, match="not in levels.*bad"):
        Ordinal(pi0=text.value_counts(), levels=["none", "mild"])
    with pytest.raises(ValueError, match="missing values"):
        Ordinal(pi0=pd.Series([1, 2, None]).value_counts(dropna=False))


def test_two_arms_are_matched_by_label():
    outcome = Ordinal(pi0={1: 6, 3: 4}, pi1=pd.Series({3: 5, 2: 3, 1: 2}))
    assert (outcome.pi0, outcome.pi1) == ((0.6, 0, 0.4), (0.2, 0.3, 0.5))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (Ordinal, "none of them"),
        (lambda: Ordinal(pi1=[1, 1]), "got pi1"),
        (lambda: Ordinal(pi0=[1, 1], pi_bar=[1, 1]), "got pi0 and pi_bar"),
        (lambda: Ordinal(pi0=[1, 1], pi1=[1, 1, 1]), "same categories"),
        (lambda: Ordinal(pi0=[0.5, 0.5, 0], pi1=[0, 0.5, 0.5]), "overlap"),
        (lambda: Ordinal(pi0=[1, 1], levels=["a"]), "levels has 1"),
        (lambda: Binary(p0=31), "write 0.31"),
        (lambda: Binary(p0=0.3, p1=1), "p1 must be"),
        (lambda: Continuous(floor=30), "write 0.3"),
        (lambda: Continuous(floor=0.6, ceiling=0.4), "less than 1"),
    ],
)
def test_impossible_outcomes(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"power": 80}, "power.*write 0.8"),
        ({"alpha": 5}, "alpha.*write 0.05"),
        ({"alpha": 0.95}, "alpha.*write 0.05"),
        ({"odds_ratio": None, "theta": 65}, "theta.*write 0.65"),
        ({"attrition": 20}, "attrition.*write 0.2"),
        ({"k": 5, "gamma": 7}, "gamma.*write 0.07"),
        ({"power": 0.025}, "above the one-sided significance level"),
        ({"power": 0.04, "sides": 1}, "above the one-sided significance level"),
        ({"sides": 3}, "sides must be 1 or 2"),
        ({"odds_ratio": -0.5}, "exponentiate"),
        ({"odds_ratio": float("inf")}, "odds_ratio must be finite"),
        ({"odds_ratio": None}, "Give the effect"),
        ({"delta": 1}, "only one of"),
        ({"outcome": Binary(p0=0.2, p1=0.3)}, "odds_ratio conflicts"),
        ({"odds_ratio": None, "theta": 0.8, "outcome": Binary(p0=0.5)}, "theta.*below 0.7"),
        ({"k": 45}, "needs gamma"),
        ({"sizes": [10, 30]}, "needs gamma"),
        ({"gamma": 0.07}, "give the cluster size"),
        ({"cv": 0.3}, "give their mean"),
        ({"k": 45, "gamma": -0.01}, "use 0 or.*upper end"),
        ({"k": 45, "gamma": (0.1, -0.01)}, "use 0 or.*upper end"),
        ({"k": 45, "gamma": (0.1, 0.1, 0.1)}, "pair"),
        ({"k": 20, "sizes": [10, 30], "gamma": 0.1}, "either sizes"),
        ({"cv": 0, "sizes": [10, 30], "gamma": 0.1}, "either sizes"),
        ({"sizes": [[10, 25]], "gamma": 0.1}, "a list of numbers"),
        ({"method": "exact"}, "method must be one of"),
        ({"method": "rosner_glynn", "outcome": Continuous(floor=0.1)}, "ties"),
        ({"method": "rosner_glynn", "margin": 0.8}, "margin"),
        ({"method": "rosner_glynn", "k": 5, "cv": 0.2, "gamma": 0.1}, "unequal"),
        ({"method": "rosner_glynn", "k": 5, "attrition": 0.2, "gamma": 0.1}, "attrition"),
        ({"method": "rosner_glynn", "k": 5, "gamma": (0.1, 0.2)}, "different gamma"),
    ],
)
def test_bad_values(inputs, message):
    with pytest.raises(ValueError, match=message):
        sample_size(**{"odds_ratio": 2} | inputs)


@pytest.mark.parametrize(
    "inputs",
    [
        {"power": "0.8"},
        {"k": True},
        {"A": [1, 2]},
        {"A": "2:1"},
        {"outcome": [1, 1]},
        {"alpha": None},
    ],
)
def test_bad_types(inputs):
    with pytest.raises(TypeError, match=next(iter(inputs))):
        sample_size(odds_ratio=2, **inputs)


@pytest.mark.parametrize(
    "inputs",
    [
        {"odds_ratio": 1},
        {"theta": 0.5},
        {"margin": 1},
        {"odds_ratio": 1.5, "margin": 1.5},
        {"outcome": Binary(p0=0.3, p1=0.3)},
        {"outcome": Binary(p0=0.5, p1=0.6), "margin": 1.5},
        {"delta": 1e-9},
    ],
)
@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_no_effect_is_infeasible(inputs, method):
    with pytest.raises(InfeasibleDesignError):
        sample_size(**inputs, method=method)


def test_too_few_clusters():
    inputs = {"odds_ratio": 1.5, "gamma": 0.074, "power": 0.85}
    with pytest.raises(InfeasibleDesignError, match="Bigger clusters cannot help.*50") as caught:
        rankss.cluster_size(**inputs, m=12)
    assert caught.value.min_m == 50
    assert rankss.cluster_size(**inputs, m=50).power >= 0.85
    with pytest.raises(InfeasibleDesignError):
        rankss.cluster_size(**inputs, m=48)


def test_numbers_from_r_and_numpy():
    plain = sample_size(odds_ratio=2, gamma=0.0625, k=45)
    assert sample_size(odds_ratio=np.int8(2), gamma=np.float32(0.0625), k=45.0, sides=2.0) == plain


@pytest.mark.parametrize(
    ("inputs", "arms"),
    [
        ({"n": 300, "A": 2}, (200, 100)),
        ({"n": (30, 70)}, (30, 70)),
        ({"n": (133, 67), "A": 2}, (133, 67)),
        ({"m": 20.0}, (10, 10)),
        ({"n": 900, "k": 45, "gamma": 0.1}, (10, 10)),
        ({"n": 46, "k": 4.5, "gamma": 0.1}, (5, 5)),
    ],
)
def test_sizes_are_split(inputs, arms):
    design = rankss.power(odds_ratio=2, **inputs)
    assert (design.m0, design.m1) == arms


def test_an_odd_total_is_kept_and_noted():
    design = rankss.power(odds_ratio=2, n=101)
    assert (design.n0, design.n1) == (51, 50)
    assert "does not divide exactly" in design.notes[0]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({}, "Give the trial's size"),
        ({"n": 100, "m": 10}, "only one of"),
        ({"n": 100.5}, "whole number"),
        ({"n": 1}, "arm empty"),
        ({"n": (50, 50), "A": 2}, "conflicts with A"),
        ({"n": 1000, "k": 45, "gamma": 0.1}, "not a whole number of clusters"),
        ({"m": 2, "k": 45, "gamma": 0.1, "method": "refined"}, "at least 2 clusters"),
    ],
)
def test_bad_sizes(inputs, message):
    with pytest.raises(ValueError, match=message):
        rankss.power(odds_ratio=2, **inputs)


def test_detectable_effect_refusals():
    with pytest.raises(ValueError, match="none to solve for"):
        rankss.detectable_effect(n=100, outcome=Binary(p0=0.2, p1=0.3))
    with pytest.raises(ValueError, match="direction"):
        rankss.detectable_effect(n=100, direction="up")
    with pytest.raises(InfeasibleDesignError, match="No effect"):
        rankss.detectable_effect(n=4, outcome=Binary(p0=0.01), direction="lower")
