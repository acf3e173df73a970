"""A hierarchy's arms, against people who are drawn tier by tier."""

import json
import pickle

import numpy as np
import pytest
from scipy import special, stats

import rankss
from rankss import Binary, Continuous, Design, Hierarchy, Ordinal, effects, power

EVENTS = {"death": (0.2, 0.12), "readmission": (0.2, 0.15)}
HEART = Hierarchy(EVENTS, odds_ratio=1.8)
KINDS = {
    "measured": HEART,
    "floor": Hierarchy(EVENTS, rest=Continuous(floor=0.3, ceiling=0.1), odds_ratio=2),
    "medians": Hierarchy(
        EVENTS, effect=effects.medians(control=9, experiment=12, quartiles=(5, 17))
    ),
    "scale": Hierarchy(
        {"death": (0.1, 0.08)},
        rest=Ordinal(pi0=[0.2, 0.3, 0.5], levels=[0, 1, 2]).reversed(),
        effect=effects.mean_difference(-0.3),
    ),
    "event": Hierarchy({"death": (0.1, 0.08)}, rest=Binary(p0=0.3, p1=0.2).reversed()),
}


def people(rng, g, n):
    """The arm of KINDS["floor"], with events as -200 and -100."""
    y = np.clip(rng.logistic(g * np.log(2), size=n), special.logit(0.3), special.logit(0.9))
    y[rng.random(n) < EVENTS["readmission"][g]] = -100
    y[rng.random(n) < EVENTS["death"][g]] = -200
    return y


def theta(control, experiment):
    return stats.mannwhitneyu(experiment, control).statistic / (len(control) * len(experiment))


def test_the_effect_is_that_of_people_drawn_tier_by_tier():
    rng, n = np.random.default_rng(1), 40_000
    design = power(outcome=KINDS["floor"], n=2 * n)
    control, experiment = people(rng, 0, n), people(rng, 1, n)
    assert design.theta == pytest.approx(theta(control, experiment), abs=0.006)
    fit = rankss.fit_po(np.r_[control, experiment].round(1), np.repeat([0, 1], n))
    assert design.delta == pytest.approx(fit.delta, abs=0.04)


@pytest.mark.parametrize("latent", ["logistic", "normal"])
def test_a_drawn_trial_has_each_tiers_own_effect(latent):
    trial = rankss.draw_trial(power(outcome=HEART, n=60_000), rng=2, latent=latent)
    arms = [trial.y[trial.arm == g] for g in (0, 1)]
    assert [np.mean(y == 0) for y in arms] == pytest.approx([0.2, 0.12], abs=0.008)
    assert [np.mean(y[y > 0] == 1) for y in arms] == pytest.approx([0.2, 0.15], abs=0.008)
    expected = rankss.formulas.theta_from_delta(np.log(1.8))
    assert theta(*(y[y > 1] for y in arms)) == pytest.approx(expected, abs=0.008)


def test_with_categories_it_is_two_stated_arms():
    arms = Ordinal(pi0=[0.1, 0.9 * 0.3, 0.9 * 0.7], pi1=[0.08, 0.92 * 0.2, 0.92 * 0.8])
    for method in ("whitehead", "refined"):
        found, expected = (power(outcome=o, n=400, method=method) for o in (KINDS["event"], arms))
        assert found.power == pytest.approx(expected.power)


def test_the_tiers_wins_and_losses_by_hand():
    wins, losses = Hierarchy(EVENTS)._by_tier()
    alive, free = 0.8 * 0.88, 0.8 * 0.88 * 0.8 * 0.85
    assert wins == pytest.approx([0.2 * 0.88, alive * 0.2 * 0.85, free / 2])
    assert losses == pytest.approx([0.12 * 0.8, alive * 0.15 * 0.8, free / 2])


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_stored_whole(kind):
    design = rankss.sample_size(outcome=KINDS[kind])
    stored = Design.from_dict(json.loads(json.dumps(design.to_dict())))
    for opened in (stored, pickle.loads(pickle.dumps(design))):
        assert opened == design
        assert opened.protocol(annex=True) == design.protocol(annex=True)


@pytest.mark.parametrize(
    ("events", "options", "words"),
    [
        ({}, {}, "number of events"),
        ([0.2, 0.1], {}, "dictionary of names"),
        ({1: (0.2, 0.1)}, {}, "dictionary of names"),
        ({"death": 0.2}, {}, "pair"),
        ({"death": (20, 15)}, {}, "For 20%, write 0.2"),
        ({"death": (0.2, 0)}, {}, "death"),
        ({"death": (0.2, 0.1), "death ": (0.2, 0.1)}, {}, "named differently"),
        (EVENTS, {"rest": HEART}, "rest must be"),
        (EVENTS, {"odds_ratio": 2, "effect": effects.cohen_d(1)}, "odds_ratio"),
        (EVENTS, {"odds_ratio": 2, "rest": Binary(p0=0.2, p1=0.3)}, "states both arms"),
    ],
)
def test_bad_input_is_refused(events, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        Hierarchy(events, **options)


def test_it_takes_no_other_effect_and_cannot_be_reversed():
    with pytest.raises(ValueError, match="states both arms"):
        rankss.sample_size(outcome=HEART, odds_ratio=2)
    with pytest.raises(ValueError, match="reverse that"):
        HEART.reversed()


def test_the_summary_has_each_tier():
    rows = [row.split() for row in str(power(outcome=HEART, n=200)).splitlines()]
    # Of all pairs, readmission wins 0.8 * 0.88 * 0.2 * 0.85 in 0.581, and loses 0.0845 in 0.373.
    assert "readmission 20.0% (16.0%) 15.0% (13.2%) 20.6% (12.0%) 22.6% (8.4%)".split() in rows


def test_the_statement_has_the_risks_and_the_follow_up():
    text = power(outcome=HEART, n=200).protocol()
    for words in ("readmission in 20% of the rest", "12% and 15%", "1.8 for", "the same time"):
        assert words in text


def test_the_figure_has_each_tier():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = rankss.plot.outcome(power(outcome=HEART, n=200), ax=figure.subplots())
    heights = [bar.get_height() for bar in ax.patches]
    assert heights == pytest.approx([0.2, 0.16, 0.64, 0.12, 0.132, 0.748])
    assert "21% of wins" in ax.get_xticklabels()[1].get_text()


@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        (Hierarchy({"death": (0.1, 0.13)}, odds_ratio=2.5), "worse on death (13% against 10%)"),
        (Hierarchy(EVENTS, odds_ratio=0.9), "worse on the last tier"),
        (Hierarchy({"death": (0.12, 0.2)}), "sized to show harm"),
        (Hierarchy({"death": (0.02, 0.02)}, odds_ratio=2), "last tier decides 96.1% of the pairs"),
        (
            Hierarchy(EVENTS, effect=effects.medians(control=9, experiment=30, quartiles=(5, 17))),
            "rests on extrapolation",
        ),
    ],
)
def test_its_notes_reach_the_statement(outcome, words):
    assert words in power(outcome=outcome, n=400).protocol()
    assert not power(outcome=HEART, n=400).notes


def test_a_drawn_trial_is_analysed_but_not_reviewed():
    design = rankss.sample_size(outcome=HEART)
    trial = rankss.draw_trial(design, rng=1)
    result = rankss.analyse(design, rankss.read_data(trial, y="y", arm="arm"))
    assert (result.delta, result.notes) == (rankss.fit_po(trial.y, trial.arm).delta, ())
    upside_down = rankss.read_data(trial.assign(y=-trial.y).to_dict("list"), y="y", arm="arm")
    assert "has its lowest value only once" in rankss.analyse(design, upside_down).notes[0]
    with pytest.raises(ValueError, match="pooled data cannot revise"):
        rankss.review(design, rankss.read_data(trial[:100], y="y"))


def test_a_last_tier_that_was_never_asked_for_is_noted():
    design = rankss.sample_size(outcome=Hierarchy({"death": (0.2, 0.16), "admission": (0.3, 0.24)}))
    assert any("If they would all tie instead" in note for note in design.notes)


def test_risks_that_may_include_a_worse_event_are_noted():
    events = {"death": (0.2, 0.16), "Death or admission": (0.44, 0.36)}
    text = rankss.sample_size(outcome=Hierarchy(events, odds_ratio=1.3)).protocol()
    assert "If they include those who did, the power is overstated" in text
