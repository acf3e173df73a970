"""A trial's file whose outcome has several tiers."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import Continuous, Hierarchy, analyse, monitor, read_data, sample_size

from ..conftest import DATA, load
from .drawn import as_data, assert_same_test

EVENTS = {"death": (0.2, 0.12), "readmission": (0.2, 0.15)}
PLAN = {"outcome": Hierarchy(EVENTS, odds_ratio=1.8), "test": "wins"}
TIERS = {"y": ["died", "readmitted", "score"], "lower_is_better": ["died", "readmitted"]}
CENSORED = {
    "y": ["days_alive", "score"],
    "arm": "arm",
    "cluster": "cluster",
    "censored": {"days_alive": "censored"},
    "thresholds": {"score": 5},
}


def in_tiers(trial):
    """The dead have no later tier, and the readmitted no score."""
    y = trial["y"]
    tiers = {"died": y == 0, "readmitted": (y == 1).astype(float).mask(y == 0)}
    return trial.drop(columns="y").assign(**tiers, score=y.mask(y <= 1))


def read(trial, **more):
    return read_data(in_tiers(trial), **TIERS | more, arm="arm", cluster="cluster")


def test_a_file_gives_the_known_answer():
    design = sample_size(odds_ratio=2, k=14, gamma=0.05, test="wins")
    result = analyse(design, read_data(DATA / "hierarchy.csv", **CENSORED))
    known = load("hierarchy_answers.json")["days_alive censored, then score by 5, in clusters"]
    assert {name: getattr(result, name) for name in known} == approx(known, abs=1e-8)
    assert any("without thresholds" in note for note in result.notes)


@pytest.mark.parametrize("clusters", [{}, {"k": 8, "gamma": 0.05, "attrition": 0.1}])
def test_the_analysis_is_the_simulators(clusters):
    design = sample_size(**PLAN, **clusters)
    assert_same_test(design, rankss.draw_trial(design, rng=1), 1)


@pytest.mark.parametrize("test", ["wins", "po", "wilcoxon"])
def test_tiers_in_one_order_serve_any_test(test):
    design = sample_size(**PLAN | {"test": test})
    trial = rankss.draw_trial(design, rng=1)
    result = analyse(design, read(trial))
    assert result.pvalue == approx(analyse(design, as_data(trial)).pvalue)
    assert not any("Check" in note for note in result.notes)
    assert any("lower 'died', then" in note for note in result.notes) == (test != "wins")


def test_other_tiers_serve_only_win_statistics():
    data = read_data(DATA / "hierarchy.csv", **CENSORED)
    design = sample_size(odds_ratio=2, k=14, gamma=0.05)
    for use in (
        lambda: analyse(design, data),
        lambda: data.outcome,
        lambda: data.gamma,
        lambda: rankss.simulate(design, pilot=data),
        lambda: rankss.review(design, data),
    ):
        with pytest.raises(ValueError, match="only win statistics"):
            use()
    assert "do not put everyone in one order" in " ".join(str(data).split())
    assert json.loads(json.dumps(data.to_dict()))["outcome"] is None


def test_a_tier_that_is_upside_down_gets_a_note():
    design = sample_size(**PLAN)
    result = analyse(design, read(rankss.draw_trial(design, rng=1), lower_is_better="readmitted"))
    assert [note for note in result.notes if "Check lower_is_better" in note and "'died'" in note]


def test_tiers_must_run_as_the_design_does():
    trial = rankss.draw_trial(sample_size(**PLAN), rng=1)
    with pytest.raises(ValueError, match="aims to show lower"):
        analyse(sample_size(odds_ratio=0.5, test="wins"), read(trial))
    pain = Hierarchy(EVENTS, rest=Continuous().reversed(), odds_ratio=1.8)
    with pytest.raises(ValueError, match="lower values of 'score' are better"):
        analyse(sample_size(outcome=pain, test="wins"), read(trial))


def test_a_row_without_any_tier_is_located():
    frame = pd.DataFrame({"a": [1, None, None, 2], "b": [None, 1, None, 2]}, index=[2, 3, 4, 5])
    with pytest.raises(ValueError, match=r"1 of 4 rows.*See row 4"):
        read_data(frame.assign(c=1).to_csv(index=False).encode(), y=["a", "b"])


def test_each_arm_is_compared_with_control_alone():
    design = sample_size(**PLAN, arms=rankss.Arms(2))
    trial = rankss.draw_trial(design, rng=1)
    result, pair = analyse(design, read(trial)), trial[trial["arm"] != 1]
    theirs = stats.mannwhitneyu(*(pair["y"][pair["arm"] == g] for g in (2, 0))).statistic
    theta = theirs / np.prod(pair["arm"].value_counts())
    assert result.comparisons[1].result.win_odds == approx(theta / (1 - theta))
    assert "Win ratio" in str(result)


def test_monitoring_gives_the_win_odds():
    design = sample_size(**PLAN, power=0.99, looks=rankss.Looks(2, efficacy=rankss.bounds.pocock()))
    trial = rankss.draw_trial(design, rng=1)
    first = trial[trial["look"] == 1]
    result, plain = monitor(design, read(first)), rankss.wins(first["y"], first["arm"])
    # A stop at the first look leaves nothing to adjust for.
    assert (result.decision, result.odds_ratio, result.ci) == ("efficacy", None, None)
    assert (result.win_odds, *result.win_odds_ci) == approx((plain.win_odds, *plain.win_odds_ci))
    assert result.repeated_win_odds_ci[0] < result.win_odds_ci[0]
    assert "odds ratio" not in str(result).lower()


def test_the_tiers_must_carry_on_from_look_to_look():
    design = sample_size(**PLAN, looks=rankss.Looks(2))
    trial = rankss.draw_trial(design, rng=2)
    first = read(trial[trial["look"] == 1])
    assert monitor(design, first, read(trial)).final
    with pytest.raises(ValueError, match="other rules"):
        monitor(design, first, read(trial, thresholds={"score": 0.1}))
    with pytest.raises(ValueError, match="has changed"):
        monitor(design, first, read(trial.assign(y=trial["y"].replace(0, 1))))


def test_censoring_in_words_is_refused():
    file = b"days,cut\n3,no\n9,yes\n5,no\n"
    with pytest.raises(ValueError, match="censored must be a column of 1 and 0"):
        read_data(file, y="days", censored="cut")
    assert (
        read_data(
            file.replace(b"no", b"FALSE").replace(b"yes", b"TRUE"), y="days", censored="cut"
        ).n
        == 3
    )


def deaths_rise():
    """The treated die twice as often, and their survivors score far higher."""
    died = np.r_[np.arange(200) < 20, np.arange(200) < 40]
    score = np.where(died, np.nan, np.r_[np.arange(200), 150 + np.arange(200)])
    return pd.DataFrame({"arm": np.repeat([0, 1], 200), "died": died * 1, "score": score})


def test_a_rise_in_deaths_is_noted_whatever_the_test_and_the_columns():
    trial, outcome = deaths_rise(), rankss.Hierarchy({"death": (0.1, 0.08)}, odds_ratio=2)
    tiers = rankss.read_data(trial, y=["died", "score"], lower_is_better=["died"], arm="arm")
    one = rankss.read_data(trial.fillna(-1), y="score", arm="arm")
    for test in (None, "wins"):
        design = rankss.power(outcome=outcome, n=400, test=test)
        assert "'died' favours the control arm" in " ".join(rankss.analyse(design, tiers).notes)
        assert "20.0% against 10.0%" in rankss.analyse(design, one).notes[0]


def test_one_column_cannot_hold_a_last_tier_that_runs_the_other_way():
    rest = rankss.Ordinal(pi0=[0.2, 0.3, 0.3, 0.2], levels=[1, 2, 3, 4]).reversed()
    design = rankss.power(outcome=rankss.Hierarchy({"death": (0.2, 0.1)}, rest=rest), n=16)
    trial = pd.DataFrame({"arm": [0] * 5 + [1] * 5, "y": [0, 0, 4, 3, 1, 0, 3, 2, 1, 1]})
    with pytest.raises(ValueError, match="cannot show that by its numbers"):
        rankss.analyse(design, rankss.read_data(trial, y="y", arm="arm"))
    ordered = rankss.read_data(trial, y="y", arm="arm", levels=[0, 4, 3, 2, 1])
    assert rankss.analyse(design, ordered).odds_ratio > 1


def test_tiers_in_another_order_than_the_designs_are_noted():
    outcome = rankss.Hierarchy({"death": (0.1, 0.08), "admission": (0.3, 0.2)}, odds_ratio=2)
    trial = deaths_rise().assign(admitted=np.arange(400) % 4 // 3)
    columns = {"y": ["admitted", "died", "score"], "lower_is_better": ["admitted", "died"]}
    design = rankss.power(outcome=outcome, n=400, test="wins")
    result = rankss.analyse(design, rankss.read_data(trial, **columns, arm="arm"))
    assert any("not in the design's order" in note for note in result.notes)


def test_the_usual_ways_to_code_a_tier_upside_down_are_noted():
    trial = deaths_rise()
    days = pd.Series(np.where(trial["died"], np.arange(400) % 50, 90 + np.arange(400)), name="days")
    alive = (1 - trial["died"]).rename("alive")
    for y, rules, said in [
        (trial[["died", "score"]], {}, "If it marks or counts a bad event"),
        (days, {"censored": trial["died"]}, "give censored its opposite"),
        (days, {"censored": alive, "lower_is_better": True}, "suits the time to a good event"),
        (
            trial[["score"]].assign(days=days.where(alive == 0))[["days", "score"]],
            {"censored": {"days": alive}},
            "340 rows are censored in 'days' but have no value",
        ),
    ]:
        assert said in " ".join(rankss.wins(y, trial["arm"], **rules).notes)
    assert "taken to" not in " ".join(rankss.wins(days, trial["arm"], censored=alive).notes)


def test_a_code_is_noted_beside_a_score_that_reaches_99():
    y = np.r_[0:101, 0:100, 999]
    assert "holds 999," in rankss.wins(y, np.repeat([0, 1], 101)).notes[0]
