"""Effects in a clinician's terms: known answers, and each read back from the two arms."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special

import rankss
from rankss import Binary, Continuous, Ordinal, effects, sample_size

STAY = {"control": 12, "quartiles": (7, 20)}
RANKIN = Ordinal(pi0=[0.1, 0.15, 0.15, 0.2, 0.2, 0.1, 0.1], levels=range(7))
DAYS = Ordinal.from_data(control=range(1, 101))


def test_a_median_beyond_the_quartiles_is_noted():
    beyond = sample_size(effect=effects.medians(experiment=25, **STAY))
    assert "extrapolation" in beyond.notes[-1]
    assert "extrapolation" in beyond.protocol()


def test_medians_from_pilot_values():
    for outcome, sign in ((DAYS, 1), (DAYS.reversed(), -1)):
        design = sample_size(effect=effects.medians(experiment=40), outcome=outcome)
        assert design.delta == approx(sign * special.logit(0.395))


def test_cohens_d():
    design = sample_size(effect=effects.cohen_d(0.5))
    assert (design.theta, design.n) == (approx(0.638163, abs=5e-7), 132)
    assert sample_size(effect=effects.cohen_d(0.5), outcome=RANKIN).delta == design.delta


@pytest.mark.parametrize(
    "effect", [effects.win_odds(1.5), effects.win_ratio(1.5), effects.net_benefit(0.2)], ids=repr
)
def test_the_papers_theta(effect):
    design = sample_size(effect=effect)
    assert (design.theta, design.n, design.effect) == (approx(0.6), 256, effect)


@pytest.mark.parametrize(
    "effect",
    [
        effects.risk_ratio(0.75),
        effects.risk_difference(-0.1),
        effects.shares(control=0.4, experiment=0.3),
    ],
    ids=repr,
)
def test_risks(effect):
    design = sample_size(effect=effect, outcome=Binary(p0=0.4))
    assert (design.odds_ratio, design.n) == (approx(9 / 14), 708)
    assert eval(repr(effect)) == effect


@pytest.mark.parametrize("outcome", [Binary(p0=0.8), Binary(p0=0.8, p1=0.8)])
def test_a_margin_as_a_risk_difference(outcome):
    design = sample_size(margin=effects.risk_difference(-0.1), outcome=outcome)
    assert (design.margin, design.n) == (approx(7 / 12), 676)


def test_a_margin_is_measured_from_the_control_arm():
    """A mean of 3/8 at an odds ratio of 3 is 1/4 against 1/2, and 1/4 - 1/20 has odds of 1/4."""
    outcome, margin = Ordinal(pi_bar=[5, 3]), effects.risk_difference(-0.05)
    assert sample_size(odds_ratio=3, outcome=outcome, margin=margin).margin == approx(3 / 4)


def arms(outcome, delta):
    """By bisection on each cut, sharing no code with the package."""
    stated = np.cumsum(outcome.pi0 or outcome.pi_bar)[:-1]
    low, high = np.full((2, stated.size), [[-40.0], [40.0]])
    for _ in range(80):
        eta = (low + high) / 2
        cdfs = special.expit([eta, eta - delta])
        short = (cdfs[0] if outcome.pi0 else cdfs.mean(axis=0)) < stated
        low, high = np.where(short, eta, low), np.where(short, high, eta)
    return np.diff(cdfs, prepend=0, append=1)


@settings(max_examples=25)
@given(
    st.lists(st.integers(10, 16), min_size=10, max_size=14),
    st.sampled_from(["pi0", "pi_bar"]),
    st.floats(0.1, 1) | st.floats(-1, -0.1),
)
def test_each_effect_read_back_from_the_arms_is_the_one_stated(counts, keyword, x):
    values = np.arange(len(counts)) ** 1.5
    outcome = Ordinal(**{keyword: counts}, levels=values)

    def read(effect):
        return arms(outcome, rankss.power(effect=effect, outcome=outcome, n=100).delta)

    def pairs(effect):
        joint = np.outer(*read(effect))
        return np.triu(joint, 1).sum(), np.tril(joint, -1).sum(), np.trace(joint)

    p0, p1 = read(effects.risk_ratio(1 + x / 4, at_least=values[5]))[:, 5:].sum(axis=1)
    assert p1 / p0 == approx(1 + x / 4)
    p0, p1 = read(effects.risk_difference(x / 5, at_least=values[5]))[:, 5:].sum(axis=1)
    assert p1 - p0 == approx(x / 5)
    p0, p1 = read(effects.shares(control=0.5, experiment=0.5 + x / 5))[:, 5:].sum(axis=1)
    assert special.logit(p1) - special.logit(p0) == approx(special.logit(0.5 + x / 5))
    assert np.diff(read(effects.mean_difference(3 * x)) @ values) == approx(3 * x)
    won, lost, tied = pairs(effects.win_odds(2**x))
    assert (won + tied / 2) / (lost + tied / 2) == approx(2**x)
    won, lost, _ = pairs(effects.win_ratio(2**x))
    assert won / lost == approx(2**x)
    won, lost, _ = pairs(effects.net_benefit(x / 4))
    assert won - lost == approx(x / 4)
    median = values[len(values) // 2 + (1 if x > 0 else -2)]
    _, pi1 = read(effects.medians(experiment=median))
    assert values[np.searchsorted(np.cumsum(pi1), 0.5)] == median


@given(st.floats(2, 80), st.floats(-1.5, 1.5))
def test_effects_on_a_measurement_are_read_back_too(median, d):
    """Quartiles of 6, 12 and 24 are those of a lognormal distribution."""
    effect = effects.medians(control=12, experiment=median, quartiles=(6, 24))
    delta = rankss.power(effect=effect, n=100).delta
    z = special.ndtri(special.expit(delta))
    assert 12 * 2 ** (z / special.ndtri(0.75)) == approx(median)
    u = (np.arange(20_000) + 0.5) / 20_000
    delta = rankss.power(effect=effects.cohen_d(d), n=100).delta
    assert special.expit(special.logit(u) + delta).mean() == approx(special.ndtr(d / 2**0.5))


def test_a_win_ratio_counts_only_the_limits_as_ties():
    design = sample_size(effect=effects.win_ratio(1.5), outcome=Continuous(floor=0.4))
    tied = 0.4 * special.expit(special.logit(0.4) - design.delta)
    assert (design.theta - tied / 2) / (1 - design.theta - tied / 2) == approx(1.5)


@pytest.mark.parametrize(
    "outcome", [RANKIN, Ordinal(pi_bar=[1, 2, 5]), Binary(p0=0.25), Continuous(floor=0.3)]
)
def test_a_reversed_scale_has_the_inverse_odds_ratio(outcome):
    turned = sample_size(odds_ratio=2, outcome=outcome.reversed())
    assert turned.n_exact == approx(sample_size(odds_ratio=0.5, outcome=outcome).n_exact)
    assert outcome.reversed().reversed() == outcome


def test_at_least_follows_the_reversed_order():
    """Scores of 2 or better are 40% of the control arm."""
    design = sample_size(effect=effects.risk_difference(0.1, at_least=2), outcome=RANKIN.reversed())
    assert design.odds_ratio == approx(1.5)


@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        (
            Ordinal(pi0=[0.5, 0.3, 0.2]),
            "for a lower category.*lower categories are taken as better",
        ),
        (Binary(p0=0.25), "the chance of avoiding"),
        (Continuous(), "for a lower value.*order reversed"),
    ],
)
def test_a_reversal_without_labels_is_said_and_stored(outcome, words):
    design = sample_size(margin=0.8, outcome=outcome.reversed())
    for each in (design, type(design).from_dict(design.to_dict())):
        assert re.search(words, each.protocol(annex=True), re.DOTALL)
    twice = sample_size(margin=0.8, outcome=outcome.reversed().reversed())
    assert twice.protocol() == sample_size(margin=0.8, outcome=outcome).protocol()


def test_terms_that_could_be_meant_on_either_scale_are_refused():
    with pytest.raises(ValueError, match="at_least needs levels"):
        sample_size(effect=effects.risk_ratio(1.1, 2), outcome=Ordinal(pi0=[1, 2, 3]).reversed())
    stay = effects.medians(control=12, experiment=9, quartiles=(7, 20))
    with pytest.raises(ValueError, match="do not reverse it"):
        sample_size(effect=stay, outcome=Continuous(floor=0.1).reversed())


@pytest.mark.parametrize(
    ("stated", "noted"),
    [
        ({"outcome": RANKIN.reversed(), "effect": effects.mean_difference(-0.5)}, False),
        ({"outcome": RANKIN.reversed(), "effect": effects.cohen_d(0.5)}, False),
        ({"outcome": RANKIN.reversed(), "effect": effects.cohen_d(-0.5)}, True),
        ({"outcome": RANKIN.reversed(), "margin": effects.cohen_d(0.3)}, True),
        ({"outcome": Binary(p0=0.2).reversed(), "effect": effects.risk_ratio(0.8)}, True),
        ({"outcome": RANKIN, "effect": effects.cohen_d(-0.5)}, False),
    ],
)
def test_a_sign_that_undoes_a_reversal_is_noted(stated, noted):
    assert ("show more of it" in " ".join(sample_size(**stated).notes)) == noted


def test_a_shift_on_a_reversed_scale_says_its_direction():
    design = sample_size(outcome=RANKIN.reversed(), effect=effects.cohen_d(0.5))
    assert "a fall of 0.5 standard deviations" in design.protocol()


def test_a_level_given_by_its_place_is_noted():
    design = sample_size(effect=effects.risk_ratio(1.1, 2), outcome=Ordinal(pi0=[0.4, 0.3, 0.3]))
    assert "at_least = 2 is counted from 1" in " ".join(design.notes)


def test_shares_that_the_outcome_lacks_are_noted():
    design = sample_size(effect=effects.shares(control=0.3, experiment=0.4), outcome=Binary(p0=0.5))
    assert "nearest cut has 50.0%" in design.notes[0]


@pytest.mark.parametrize(
    ("effect", "outcome", "message"),
    [
        (effects.risk_ratio(3), Binary(p0=0.4), "above 0 and below 2.5"),
        (effects.risk_difference(-0.5), Binary(p0=0.4), "above -0.4 and below 0.6"),
        (effects.risk_ratio(0.8), None, "Binary"),
        (effects.risk_ratio(0.8), RANKIN, r"at_least.*\[1, 2, 3, 4, 5, 6\]"),
        (effects.risk_ratio(0.8, at_least=0), RANKIN, "at_least"),
        (effects.risk_ratio(0.8, at_least=3), Binary(p0=0.4), "leave at_least out"),
        (effects.net_benefit(0.7), Binary(p0=0.4), "below 0.6"),
        (effects.mean_difference(4), RANKIN, "above -2.95 and below 3.05"),
        (effects.mean_difference(1), Ordinal(pi0=[1, 1]), "numeric levels"),
        (effects.medians(experiment=9), None, "quartiles"),
        (effects.medians(experiment=9, **STAY), DAYS, "alone"),
        (effects.medians(experiment=9, **STAY), Continuous(floor=0.3), "inside the tie"),
        (effects.medians(experiment=5, **STAY), Continuous(floor=0.2), "inside the tie.*above 6.0"),
        (effects.medians(experiment=40, control=12), DAYS, "has the median 50.5"),
        (effects.medians(experiment=200), DAYS, "from 1 to 100"),
        (effects.medians(experiment=10), Ordinal.from_data(pooled=range(100)), r"above 24\.[45]"),
        (
            effects.medians(experiment=0),
            Ordinal.from_data(control=[0] * 20 + list(range(1, 31))),
            "tie of 40%.*from 1 to 30",
        ),
        (effects.win_odds(2), Binary(p0=0.2, p1=0.3), "effect conflicts"),
    ],
)
def test_an_effect_that_the_outcome_cannot_have(effect, outcome, message):
    with pytest.raises(ValueError, match=message):
        sample_size(effect=effect, outcome=outcome)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: effects.risk_difference(-10), "write -0.1"),
        (lambda: effects.shares(control=31, experiment=0.48), "write 0.31"),
        (lambda: effects.medians(control=12, experiment=9, quartiles=13), "not their distance"),
        (lambda: effects.medians(control=5, experiment=9, quartiles=(7, 20)), "between"),
        (lambda: sample_size(margin=-0.1), r"effects.risk_difference\(-0.1\)"),
        (lambda: sample_size(effect=effects.win_odds(2), delta=1), "only one of"),
        (lambda: sample_size(effect=effects.win_odds(1)), "is an odds ratio of 1"),
        (lambda: sample_size(effect=2), "odds_ratio="),
    ],
)
def test_slips(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()


@pytest.mark.parametrize("role", ["effect", "margin"])
def test_a_tied_median_gives_its_range_and_the_power_at_the_weak_end(role):
    """29% stay under 4 days and 45% no longer, so odds of 29/71 to 45/55 keep the median at 4."""
    days = Ordinal(
        pi0=[5, 10, 14, 16, 12, 12, 10, 9, 7, 5], levels=[1, 2, 3, 4, 5, 6, 7, 8, 10, 14]
    )
    design = sample_size(outcome=days, **{role: effects.medians(experiment=4)})
    weakest = {"odds_ratio" if role == "effect" else "margin": 45 / 55}
    power = rankss.power(outcome=days, n=design.n, **weakest).power
    assert re.search(
        f"from 0.408 to 0.818 .* favourable the power is {power:.1%}", design.protocol()
    )


def test_a_margin_and_an_effect_share_one_control_arm():
    with pytest.raises(ValueError, match="different medians, quartiles"):
        sample_size(
            effect=effects.medians(control=12, experiment=11, quartiles=(7, 20)),
            margin=effects.medians(control=12, experiment=15, quartiles=(9, 16)),
        )
    pooled, margin = Ordinal(pi_bar=[0.7, 0.3]), effects.risk_difference(-0.05)
    with pytest.raises(ValueError, match="State pi0"):
        rankss.detectable_effect(n=300, outcome=pooled, margin=margin)


def test_an_equal_design_does_not_lend_its_notes_to_a_reversed_one():
    plain, turned = (
        sample_size(odds_ratio=0.5, outcome=o) for o in (None, Continuous().reversed())
    )
    assert ["reversed" in " ".join(design.notes) for design in (plain, turned)] == [False, True]
