"""Win statistics, against a brute force over pairs."""

import itertools
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from rankss._analysis.batch import Batch
from rankss._analysis.wins import pairs, statistics, wins
from rankss._input import tiers

from ..conftest import DATA, load

TRIAL = pd.read_csv(DATA / "hierarchy.csv")
TWO_TIERS = {
    "y": TRIAL[["days_alive", "score"]],
    "censored": {"days_alive": TRIAL["censored"]},
    "thresholds": {"score": 5},
}
CALLS = {
    "days_home": {"y": TRIAL["days_home"]},
    "days_home, in clusters": {"y": TRIAL["days_home"], "cluster": TRIAL["cluster"]},
    "days_alive censored, then score by 5, in clusters": TWO_TIERS | {"cluster": TRIAL["cluster"]},
}
ARM = [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize(("name", "expected"), load("hierarchy_answers.json").items())
def test_known_answers(name, expected):
    result = wins(arm=TRIAL["arm"], **CALLS[name])
    assert {key: getattr(result, key) for key in expected} == approx(expected, abs=1e-8)


def test_the_intervals_follow_from_the_known_answers():
    known = load("hierarchy_answers.json")["days_home, in clusters"]
    result = wins(arm=TRIAL["arm"], **CALLS["days_home, in clusters"], confidence_level=0.9)
    reach = stats.t.ppf([0.05, 0.95], known["df"])
    odds = known["win_odds"] * np.exp(reach * known["se_log_win_odds"])
    assert result.win_odds_ci == approx(odds)
    assert result.net_benefit_ci == approx((odds - 1) / (odds + 1))
    assert result.win_ratio_ci == approx(
        known["win_ratio"] * np.exp(reach * known["se_log_win_ratio"])
    )
    greater = wins(arm=TRIAL["arm"], **CALLS["days_home, in clusters"], alternative="greater")
    assert greater.pvalue == approx(known["pvalue"] / 2)


def test_one_tier_has_brunner_and_munzels_variance():
    result = wins(TRIAL["days_home"], TRIAL["arm"])
    theirs = stats.brunnermunzel(*(rows for _, rows in TRIAL.groupby("arm")["days_home"]))
    se_of_net_benefit = result.se_log_win_odds * (1 - result.net_benefit**2) / 2
    assert result.net_benefit / se_of_net_benefit == approx(theirs.statistic)


def random_tiers(seed):
    """Small whole numbers or tenths, with every kind of rule. Even seeds make one order."""
    rng, n = np.random.default_rng(seed), 36
    y = {name: rng.integers(0, rng.choice([2, 4, 30]), n) / rng.choice([1, 10]) for name in "abc"}
    y["a"][:2] = 0, 0.1
    rules = {"lower_is_better": [name for name in y if rng.random() < 0.4], "thresholds": {}}
    if seed % 2 == 0:
        rules["censored"] = {"b": (y["b"] == y["b"].max()) & (rng.random(n) < 0.7)}
        y["c"][y["a"] == 0] = np.nan
        return y, rules
    rules["thresholds"] = {name: rng.choice([0.1, 0.2, 1]) for name in "bc" if rng.random() < 0.6}
    rules["censored"] = {name: rng.random(n) < 0.3 for name in y if rng.random() < 0.5}
    for name in "bc":
        y[name][rng.random(n) < 0.15] = np.nan
    return y, rules


def decide(y, rules, i, j):
    """The tier that decides a pair, and 1 if it does so for row i."""
    for name, values in y.items():
        censored = rules["censored"].get(name, np.zeros(len(values), dtype=bool))
        for sign, high, low in ((1, i, j), (-1, j, i)):
            gap, least = round(values[high] - values[low], 9), rules["thresholds"].get(name, 0)
            if gap >= least and not censored[low] and (gap > 0 or censored[high]):
                return name, -sign if name in rules["lower_is_better"] else sign
    return None, 0


@pytest.mark.parametrize("seed", range(24))
def test_every_rule_agrees_with_a_brute_force(seed, monkeypatch):
    monkeypatch.setattr(pairs, "BLOCK", 70)
    (y, rules), arm = random_tiers(seed), (np.arange(36) % 3 == 0).astype(int)
    everyone = itertools.product(np.flatnonzero(arm), np.flatnonzero(1 - arm))
    decided = [decide(y, rules, i, j) for i, j in everyone]
    result = wins(y, arm, **rules)
    assert [(tier.wins, tier.losses) for tier in result.by_tier] == [
        (decided.count((name, 1)) / 288, decided.count((name, -1)) / 288) for name in y
    ]
    sign = np.reshape([sign for _, sign in decided], (12, 24))
    variance = sum(stats.sem(sign.mean(axis=axis)) ** 2 for axis in (0, 1))
    assert result.se_log_win_odds == approx(2 * math.sqrt(variance) / (1 - sign.mean() ** 2))
    assert pairs.tally(tiers.read(y, arm=arm, **rules)[0], arm).one_order == (seed % 2 == 0)


@pytest.mark.parametrize("cluster", [None, np.arange(60) // 5])
def test_a_batch_is_its_trials_one_by_one(cluster):
    y = np.random.default_rng(1).normal(size=(4, 60)).round(1)
    arm = (np.arange(60) >= 20).astype(int)
    found = statistics.estimate(Batch.rank(y, arm, cluster))
    singly = [wins(row, arm, cluster=cluster) for row in y]
    assert found.statistic(0) == approx([result.statistic for result in singly])
    assert found.df == approx([result.df for result in singly])


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_difference_that_only_rounding_shortens_reaches_its_threshold(kind):
    y = np.array([70.1, 70.1, 70.4, 70.3, 70.3, 70.2], dtype=kind)
    result = wins(y, ARM, thresholds=0.2)
    assert (result.wins, result.losses) == (4 / 9, 1 / 9)


def test_levels_order_a_tier_of_words():
    y = {"state": ["dead", "ill", "well", "ill", "well", "well"], "score": [1, 2, 3, 1, 2, 4]}
    result = wins(y, list("cccttt"), control="c", levels={"state": ["dead", "ill", "well"]})
    assert [(9 * tier.wins, 9 * tier.losses) for tier in result.by_tier] == [(5, 1), (1, 2)]
    assert "'score' favours the control arm" in result.notes[0]


def test_rows_are_matched_by_their_index():
    shuffled = TWO_TIERS | {"censored": {"days_alive": TRIAL["censored"][::-1]}}
    assert wins(arm=TRIAL["arm"][::-1], **shuffled).wins == approx(0.486220871)


def test_only_a_row_without_any_tier_is_missing():
    y = {"a": [1, None, 3, None, 2, 4, None], "b": [1, 2, None, 4, 5, 6, None]}
    with pytest.raises(ValueError, match="1 of 7 rows have missing values"):
        wins(y, [*ARM, 1])
    result = wins(y, [*ARM, 1], nan_policy="omit")
    assert (result.n, result.n_omitted) == (6, 1)
    assert [tier.n_missing for tier in result.by_tier] == [2, 1]
    assert any("passed its pairs" in note for note in result.notes)


def test_an_event_indicator_in_place_of_censoring_gets_a_note():
    days = [30, 90, 90, 60, 90, 90]
    for censored, noted in (([0, 1, 1, 0, 1, 1], False), ([1, 1, 0, 1, 0, 0], True)):
        result = wins({"days": days, "b": [1, 2, 5, 3, 4, 6]}, ARM, censored={"days": censored})
        assert any("Check that censored" in note for note in result.notes) == noted


@pytest.mark.parametrize(("control", "ratio"), [(0, None), (1, 0)])
def test_without_a_loss_or_a_win_the_ratio_has_no_interval(control, ratio):
    result = wins([0, 0, 1, 1, 1, 1], ARM, control=control)
    assert (result.win_ratio, result.win_ratio_ci) == (ratio, None)
    assert result.win_odds == approx(5 ** (1 - 2 * control))
    assert "cannot be estimated" in str(result)
    json.dumps(result.to_dict(), allow_nan=False)


def test_the_result_is_stored_and_printed():
    result = wins(TRIAL[["days_alive", "score"]].add_prefix("<b>"), TRIAL["arm"])
    assert pickle.loads(pickle.dumps(result)) == result
    assert json.loads(json.dumps(result.to_dict()))["by_tier"][1]["n_missing"] == 62
    assert "<b>" not in result._repr_html_()
    assert "score: the higher value wins, by 5 or more; 62 missing" in str(
        wins(arm=TRIAL["arm"], **TWO_TIERS)
    )


TABLE = {"a": [1, 2, 3, 2, 3, 4], "b": [1, 1, 2, 2, 1, 2]}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"thresholds": {"c": 1}}, "no tier of y"),
        ({"thresholds": 5}, "keys are the tiers' names"),
        ({"thresholds": {"a": -1}}, "thresholds must be"),
        ({"thresholds": {"a": 9, "b": 9}}, "Every pair ties"),
        ({"lower_is_better": ["A"]}, "no tier of y"),
        ({"lower_is_better": {"a": False}}, "a list of the tiers' names"),
        ({"censored": {"a": [1, 2, 1, 2, 1, 2]}}, "must be true"),
        ({"censored": {"a": [1, None, 1, 0, 1, 0]}}, "must be true"),
        ({"censored": {"a": "b"}}, "one column of values"),
        ({"y": TABLE | {"c": [None] * 6}}, "no value at all"),
        ({"y": pd.DataFrame(TABLE)[["a", "a"]]}, "two tiers of one name"),
        ({"y": {}}, "y must be"),
        ({"y": "a"}, "one column of values"),
        ({"y": [1, 2, 3, 4, 5, 6]}, "Separation"),
        ({"arm": [0, 1, 1, 1, 1, 1]}, "only one participant"),
        ({"cluster": [1, 1, 1, 2, 2, 3]}, "only one cluster"),
        (
            {"y": [1, 3, 1, 3, 2, 4, 2, 4], "arm": [0] * 4 + [1] * 4, "cluster": [*"aabbccdd"]},
            "alike",
        ),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        wins(**{"y": TABLE, "arm": ARM} | keywords)


@pytest.mark.parametrize(("n1", "noted"), [(60, True), (300, False)])
def test_a_rare_event_in_unequal_arms_gets_a_note(n1, noted):
    arm = np.repeat([0, 1], [300, n1])
    result = wins(np.arange(arm.size) % 20 == 0, arm)
    assert any("arms are unequal" in note for note in result.notes) == noted
