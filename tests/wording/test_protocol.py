"""The protocol's text, read as a reviewer would."""

import dataclasses
import math
import re
from statistics import NormalDist

import pytest
from pytest import approx

import rankss
from rankss._wording import notes

from .designs import HOPS, MAKERS, design

every_design = pytest.mark.parametrize("name", MAKERS)


def arithmetic(text):
    """Work out a sum as the protocol prints it."""
    assert re.fullmatch(r"[-+x/^() .,\d]+", text)
    return eval(text.replace(",", "").replace("x", "*").replace("^", "**"))


@every_design
def test_one_size_is_the_trials_and_every_limitation_is_given(name):
    found, text = design(name), design(name).protocol()
    body, _, limits = text.partition("\n\nLimitations. ")
    assert re.findall(r"([\d,]+) participants in all", body) == [f"{found.n:,}"]
    assert limits == " ".join(notes.limitations(found))
    assert ("subject to the limitations below" in body) == bool(limits)
    assert not re.search(r"\d\.\d{5}|\de[-+]\d|rankss\.|\w=|None|  |\.\.", text)
    assert text.isascii()


@every_design
def test_a_reviewer_can_redo_the_power(name):
    found, text = design(name), design(name).protocol()
    variance = arithmetic(re.search(r"has a variance of (.+?), from", text)[1])
    normal, distance = NormalDist(), abs(found.delta - math.log(found.margin or 1))
    level = float(re.search(r"-sided ([\d.]+)% level", text)[1]) / 100
    critical = normal.inv_cdf(1 - (level / 2 if "two-sided" in text else level))
    claim = re.search(r"would give ([\d.]+)%", text) or re.search(r"power is ([\d.]+)%", text)
    power = normal.cdf(distance / math.sqrt(variance) - critical)
    assert 100 * power == approx(float(claim[1]), abs=0.2)


@pytest.mark.parametrize("name", ["hops", "pilot", "conditional", "adjusted clusters"])
def test_a_reviewer_can_redo_the_design_effect(name):
    formula, total = re.search(r"effect is ([^=]+) = (\d+\.\d+)", design(name).protocol()).groups()
    assert arithmetic(formula) == approx(design(name).design_effect, rel=1e-3)
    assert float(total) == approx(design(name).design_effect, abs=0.005)


def test_the_sensitivity_sentence_gives_the_power_of_what_it_names():
    pattern = r"would be (\S+) if the odds ratio were (\S+) and (\S+) if the rank ICC were (\S+)\."
    first, odds_ratio, second, gamma = re.search(pattern, design("hops").protocol()).groups()
    same = {"m": 20, "k": 45}
    assert first == f"{rankss.power(odds_ratio=float(odds_ratio), gamma=0.07, **same).power:.1%}"
    assert second == f"{rankss.power(odds_ratio=2.05, gamma=float(gamma), **same).power:.1%}"


PHRASES = {
    "plain": ["60% of its values above the control arm's median"],  # odds of 1.5
    "hops": ["will enrol 10 clusters per arm", "1 + 0.07 x (45 - 1) = 4.08", "would take 11"],
    "stroke": [
        "2:1 in favour of the experimental arm",
        "in the order 6, 5, 4, 3, 2, 1, 0",
        "odds ratio of 1.6 for a lower score",
        "analyse about 493 participants",
    ],
    "stay": ["median of 12 (quartiles 7 and 20)", "median from 12 to 9", "Bell and McCaffrey"],
    "five points": ["odds ratio of 0.667 ", "one-sided 2.5% level", "lower one-sided 97.5%"],
    "cure": ["-10 percentage points (from 80% to 70%)", "no true difference"],
    "pilot": [
        "median of 60.5 (quartiles 10.5 and 110.5), with 20% at 0",
        "a study of 10 clusters and 450 outcomes (95% CI",
        "the factor 0.9 is for attrition",
        "like 8, 12, 20 and 40",
    ],
    "unequal": ["2:1 in favour of the control arm", "superiority by a margin"],
    "conditional": ["assume a conditional odds ratio of 1.8 ", "(a marginal odds ratio of 1.6"],
    "adjusted clusters": ["good or higher (from 65% to 78%)", "to a marginal odds ratio of 1.91"],
    "wedge": ["stepped-wedge", "C-EEEE, CC-EEE", "no carry-over", "New participants", "decaying"],
    "cohort": ["baseline period", "340 participants in all, with 680 measurements"],
    "crossover": ["individually randomized crossover", "0.4 standard deviations"],
    "assured": ["85% expected power", "chance that the true power"],
    "uncertain effect": ["norm(0.72, 0.1), which has 95% between 0.52 and 0.92"],
    "cheapest": ["the cheapest", "500 per cluster in the control arm (2,000 in the"],
    "calibrated": ["simulated power", "seed 1", "400 trials"],
    "detectable": ["smallest detectable effect", "a risk ratio of", "percentage points"],
    "both arms": ["30%, 10% and 60%", "closest proportional odds model"],
    "pooled": ["Averaged over the two arms, we expect 20%, 50% and 30%", "index of 0.6,"],
    "rank sum": ["win odds of 1.5", "a 60% chance", "Wilcoxon"],
    "stored": ["rankss 0.1.0"],
}


@every_design
def test_it_fits_the_design(name):
    text = design(name).protocol()
    assert [phrase for phrase in PHRASES[name] if phrase not in text] == []


@pytest.mark.parametrize(
    ("name", "cited"),
    [
        ("five points", {"Whitehead"}),
        ("hops", {"Whitehead", "Tu and"}),
        ("stay", {"White and", "Tu and"}),
        ("stored", {"White and"}),
        ("rank sum", {"Rosner"}),
        ("wedge", {"Whitehead", "Tu and", "Hussey"}),
    ],
)
def test_it_cites_what_applies_and_no_other(name, cited):
    sources = ("Whitehead", "White and", "Tu and", "Rosner", "Hussey")
    assert {source for source in sources if source in design(name).protocol()} == cited


def test_a_stale_design_gives_todays_power_beside_its_sensitivity():
    stale = dataclasses.replace(design("stay"), power=0.9, _version="0.1.0")
    assert f"now stands, which gives {design('stay').power:.1%}" in stale.protocol()
    assert "stored by rankss 0.1.0" in stale.protocol()


def test_the_users_words_are_used_as_given():
    text = design("hops").protocol(
        outcome_name="adherence {0} <b>",
        cluster_name="clinic",
        control_name="the usual care group",
        experiment_name="HoPS+",
        effect_grounds="A smaller gain\nwould not change policy",
        gamma_grounds="It comes from routine data.",
    )
    phrases = ["outcome is adherence {0} <b>, a continuous", "10 clinics per arm"]
    phrases += ["the usual care group and the HoPS+ arm", "gain would not change policy.\n"]
    phrases += ["of 0.07. It comes from routine data.\n"]
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert design("hops").protocol(outcome_name=" ") == design("hops").protocol()


@pytest.mark.parametrize(
    ("name", "plural"),
    [
        ("schools", "schools"),
        ("community", "communities"),
        ("class", "classes"),
        ("place of work", "places of work"),
    ],
)
def test_clusters_are_named_in_the_plural(name, plural):
    assert f"10 {plural} per arm" in design("hops").protocol(cluster_name=name)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"outcome_name": 3}, TypeError, "outcome_name must be text"),
        ({"effect_grounds": "x" * 2001}, ValueError, "at most 2,000"),
        ({"gamma_grounds": "A pilot."}, ValueError, "randomizes participants"),
        ({"cluster_name": "ward"}, ValueError, "cluster_name describes clusters"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        design("plain").protocol(**options)


@pytest.mark.parametrize(("A", "text"), [(2 / 3, "3:2 in favour of the exp"), (1.37, "1.37:1 in")])
def test_allocation(A, text):
    assert text in rankss.sample_size(**HOPS, k=5, A=A).protocol()


def test_new_people_in_each_period_are_counted_by_the_period():
    design = rankss.power(odds_ratio=2, n=200, periods=rankss.Periods.crossover(cac=1))
    assert "50 participants per sequence in each period: 200 participants" in design.protocol()
    assert "crossover" not in design.protocol()


def test_a_reviewer_is_told_how_medians_became_an_odds_ratio():
    stay = rankss.effects.medians(control=12, experiment=9, quartiles=(7, 20))
    assert "on a scale that starts at 0" in rankss.sample_size(effect=stay).protocol()


def test_the_rank_iccs_setback_is_the_end_that_loses_power():
    trial = {"odds_ratio": 1.5, "k": 4, "periods": rankss.Periods.crossover(cac=0.9)}
    design = rankss.sample_size(**trial, gamma=0.2)
    power = rankss.power(**trial, m=design.m, gamma=0.1).power
    assert power < design.power
    assert f"{power:.1%} if the rank ICC were 0.1" in design.protocol()
