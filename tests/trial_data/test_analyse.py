"""`analyse` runs the design's own test, and says where the data are not as planned."""

import dataclasses

import pytest

import rankss
from rankss import Continuous, Covariates, Ordinal, Periods, analyse, read_data

from .drawn import as_data, assert_same_test

CLUSTERS = {"odds_ratio": 2, "k": 8, "gamma": 0.1, "m": 12}
SCORE = Ordinal(pi0=[0.2, 0.3, 0.5], levels=[0, 1, 2])
WORDS = Ordinal(pi0=[0.2, 0.3, 0.5], levels=["mild", "bad", "dire"])
DESIGNS = {
    "individual": {"odds_ratio": 0.5, "n": 80, "sides": 1},
    "paper": CLUSTERS,
    "refined": CLUSTERS | {"method": "refined", "cv": 0.4, "attrition": 0.2, "margin": 0.7},
    "wilcoxon": CLUSTERS | {"method": "rosner_glynn"},
    "adjusted": CLUSTERS | {"covariates": Covariates(r2=0.3, cluster_count=1)},
    "conditional": {
        "odds_ratio": 2,
        "n": 80,
        "covariates": Covariates(r2=0.3),
        "test": "conditional",
    },
    "ranks": {"odds_ratio": 2, "n": 80, "test": "wilcoxon"},
    "cohort": CLUSTERS | {"periods": Periods.stepped_wedge(3, cac=0.7, iac=0.4, decay=True)},
    "crossover": {"odds_ratio": 2, "n": 40, "periods": Periods.crossover(cac=1, iac=0.5)},
    "reversed": CLUSTERS | {"outcome": SCORE.reversed()},
}


@pytest.mark.parametrize("name", DESIGNS)
def test_it_is_the_simulators_test(name):
    design = rankss.power(**DESIGNS[name])
    assert_same_test(design, rankss.draw_trial(design, rng=2), 2)


@pytest.mark.parametrize("test", ["po_probit", "conditional"])
def test_a_calibrated_design_has_its_own_test(test):
    covariates = Covariates(r2=0.3) if test == "conditional" else None
    start = rankss.sample_size(odds_ratio=4, covariates=covariates)
    design = rankss.calibrate(start, test=test, n_sim=100, rng=1)
    assert_same_test(design, rankss.draw_trial(design, rng=2), 2)


def test_a_trial_as_planned_has_only_its_verdict_and_the_designs_level():
    design = rankss.power(**CLUSTERS, method="refined", alpha=0.025, sides=1, margin=0.8)
    frame = rankss.draw_trial(design, rng=1)
    by_hand = rankss.fit_po(
        frame.y, frame.arm, cluster=frame.cluster, margin=0.8, alternative="greater"
    )
    verdict = (
        f"Non-inferiority is {'not ' * (by_hand.pvalue >= 0.025)}shown, at the one-sided 2.5% "
        "level."
    )
    assert analyse(design, as_data(frame)) == dataclasses.replace(by_hand, notes=(verdict,))


@pytest.mark.parametrize("outcome", [Continuous(), SCORE, WORDS, Ordinal(pi0=[0.2, 0.3, 0.5])])
def test_recorded_outcomes_are_turned_round_for_a_reversed_design(outcome):
    design = rankss.power(odds_ratio=3, n=200, outcome=outcome.reversed(), sides=1)
    frame = rankss.draw_trial(design, rng=1)
    recorded, levels = 2 - frame.y.to_numpy(), None
    if outcome is WORDS:
        recorded, levels = [WORDS.levels[i] for i in recorded], WORDS.levels
    data = read_data({"y": recorded, "arm": list(frame.arm)}, y="y", arm="arm", levels=levels)
    result = analyse(design, data)
    assert result.delta == pytest.approx(rankss.fit_po(frame.y, frame.arm).delta)
    assert result.pvalue < 0.01
    assert "turned round" in result.notes[0]


def test_departures_are_noted():
    design = rankss.power(**CLUSTERS, method="refined")
    frame = rankss.draw_trial(design, rng=1).query("cluster > 2").assign(age=lambda d: d.index % 7)
    notes = " ".join(analyse(design, as_data(frame)).notes)
    for said in ("9 clusters, and the design has 12", "72 outcomes", "has 67%", "were not used"):
        assert said in notes


def test_swapped_arms_follow_no_sequence():
    design = rankss.power(**DESIGNS["cohort"])
    frame = rankss.draw_trial(design, rng=1)
    assert not any("sequences" in note for note in analyse(design, as_data(frame)).notes)
    swapped = analyse(design, as_data(frame.assign(arm=1 - frame.arm)))
    assert "12 clusters followed none" in swapped.notes[-1]


@pytest.mark.parametrize(
    ("name", "dropped", "needs"),
    [
        ("paper", ["arm"], "arm"),
        ("paper", ["cluster"], "cluster"),
        ("adjusted", ["x1", "cluster_x1"], "covariates"),
        ("cohort", ["participant"], "participant"),
    ],
)
def test_a_column_that_the_analysis_needs_is_asked_for(name, dropped, needs):
    design = rankss.power(**DESIGNS[name])
    with pytest.raises(ValueError, match=f"its analysis needs {needs}"):
        analyse(design, as_data(rankss.draw_trial(design, rng=1).drop(columns=dropped)))


@pytest.mark.parametrize(("planned", "run"), [("individual", "paper"), ("paper", "cohort")])
def test_clusters_and_periods_are_never_ignored(planned, run):
    data = as_data(rankss.draw_trial(rankss.power(**DESIGNS[run]), rng=1))
    with pytest.raises(ValueError, match="and the design has none"):
        analyse(rankss.power(**DESIGNS[planned]), data)


def test_a_bare_data_frame_is_sent_to_read_data():
    design = rankss.power(**CLUSTERS)
    with pytest.raises(TypeError, match="read_data"):
        analyse(design, rankss.draw_trial(design, rng=1))


def test_a_treatment_far_beyond_its_margin_gets_no_small_p_value():
    design = rankss.power(margin=0.8, n=400)
    worse = rankss.draw_trial(rankss.power(odds_ratio=0.2, n=400), rng=1)
    assert rankss.analyse(design, as_data(worse)).pvalue > 0.99
    assert "Non-inferiority is not shown" in rankss.analyse(design, as_data(worse)).notes[0]
