"""The statement, read as a reviewer would."""

import dataclasses
import re

import pytest

import rankss
from rankss._wording import notes

from .designs import HOPS, ICC, MAKERS, design

every_design = pytest.mark.parametrize("name", MAKERS)


@every_design
def test_it_is_short_and_plain_and_gives_the_size_and_every_limitation(name):
    found, text = design(name), design(name).protocol()
    assert f"{found.n:,}" in text.partition("\n")[0]
    limiting = [note.finding for note in notes.for_documents(found) if note.limits]
    assert [text.count(f.replace("rank ICC", "intracluster correlation")) for f in limiting] == [
        1
    ] * len(limiting)
    assert len(text.split()) - len(" ".join(limiting).split()) <= 220
    assert not re.search(r"\d\.\d{5}|\de[-+]\d|rankss\.|\w=|None|  |\.\.", text)
    assert text.isascii()


PHRASES = {
    "plain": ["the control median from 50% to 60%"],  # odds of 1.5
    "hops": ["20 clusters, 10 to each arm, and enrol 45 participants in each: 900 in all"],
    "stroke": ["odds ratio of 1.6 for a lower score", "who score 2 or less from 40% to 52%"],
    "stay": ["a fall from 12 to 9 in the median", "quartiles of 7 and 20", "Bell and McCaffrey"],
    "five points": ["one-sided 2.5% level", "two-sided 95% confidence", "is above 0.667"],
    "cure": ["a fall from 80% to 70%", "do not truly differ", "logistic regression"],
    "pilot": ["median of 60.5 (quartiles 10.5 and 110.5), with 20% at 0", "study of 10 clusters"],
    "unequal": ["19 to the experimental arm and 38 to the control", "superiority by that margin"],
    "conditional": ["an adjusted common odds ratio of 1.8 (1.6", "three baseline covariates"],
    "adjusted clusters": ["a rise from 65% to 78%", "within clusters and 40% of that between"],
    "wedge": [
        "stepped-wedge",
        "each of four steps",
        "no carry-over",
        "new participants",
        "decaying",
    ],
    "cohort": ["baseline period", "340 participants in all"],
    "crossover": ["In this crossover trial", "0.4 standard deviations"],
    "assured": ["or 86% when averaged over the uncertainty"],
    "uncertain effect": ["uncertain (95% interval 1.69 to 2.5)"],  # exp(0.72 -+ 0.196)
    "cheapest": ["the cheapest", "500 per cluster in the control arm (2,000 in the"],
    "calibrated": ["by simulating 400 trials"],
    "detectable": ["lower the risk from 30% to 20%"],
    "both arms": ["30%, 10% and 60%", "far from proportional odds"],
    "pooled": ["Over both arms together we expect 20%, 50% and 30%", "index of 0.6 "],
    "rank sum": ["win odds of 1.5", "Wilcoxon"],
    "stored": ["rankss 0.1.0"],
}


@every_design
def test_it_fits_the_design(name):
    text = design(name).protocol()
    assert [phrase for phrase in PHRASES[name] if phrase not in text] == []


def test_a_power_that_cannot_be_had_is_denied_first():
    assert design("hops").protocol().startswith("This trial will not have the 86.8% power")
    stale = dataclasses.replace(design("stay"), power=0.9, _version="0.1.0")
    assert stale.protocol().startswith("These numbers were stored by rankss 0.1.0")
    assert f"finds {design('stay').power:.1%} power" in stale.protocol()


def test_the_headline_leads_with_the_size_to_act_on():
    trial = {"odds_ratio": 1.6, "m": 6, "gamma": 0.05, "periods": rankss.Periods.crossover(cac=0.9)}
    formula, better = rankss.cluster_size(**trial), rankss.cluster_size(**trial, method="refined")
    title = formula._summary().title
    assert re.search(rf"of {better.k} .* refined method.* gives {formula.k} .*not enough", title)
    assert "not enough" not in better._summary().title


def test_two_faults_have_one_size_and_one_next_step():
    trial = {"odds_ratio": 2.05, "gamma": ICC, "m": 24}
    text = " ".join(rankss.cluster_size(**trial).notes)
    safe = rankss.assure(rankss.cluster_size(**trial, method="refined"))
    assert re.findall(r"clusters of (\d+)", text) == [str(safe.k)]
    assert (text.count("method='refined'"), text.count("rankss.assure")) == (1, 1)


def test_a_check_by_simulation_waits_until_the_size_stands():
    rare = {"odds_ratio": 0.3, "outcome": rankss.Binary(p0=0.02)}
    assert "simulate" not in " ".join(rankss.sample_size(**rare).notes)
    assert "simulate" in " ".join(rankss.sample_size(**rare, method="refined").notes)


def test_the_users_words_are_used_as_given():
    text = design("adjusted clusters").protocol(
        annex=True,
        outcome_name="adherence {0} <b>",
        participant_name="mother",
        cluster_name="clinic",
        control_name="the usual care group",
        experiment_name="HoPS+",
        covariate_names=["age", "parity", "district"],
        stratified_by="district",
        effect_grounds="A smaller gain\nwould not change policy",
        outcome_grounds="So says a register.",
        gamma_grounds="It comes from routine data.",
        covariate_grounds="They did in a pilot",
    )
    phrases = ["outcome, adherence {0} <b>.", "eight to HoPS+ and eight to the usual care group"]
    phrases += ["30 mothers in each", "on age, parity and district", "stratified by district."]
    phrases += [
        "<b>. A smaller gain would not change policy. ",
        '"very good". So says a register. ',
    ]
    phrases += ["of 0.05. It comes from routine data.", "them. They did in a pilot. "]
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert not re.search(r"participants|\d clusters|experimental", text)
    assert design("hops").protocol(outcome_name=" ") == design("hops").protocol()


@pytest.mark.parametrize(
    ("name", "plural"),
    [
        ("schools", "schools"),
        ("community", "communities"),
        ("class", "classes"),
        ("place of work", "places of work"),
        (("kibbutz", "kibbutzim"), "kibbutzim"),
    ],
)
def test_clusters_are_named_in_the_plural(name, plural):
    assert f"randomize 20 {plural}, " in design("hops").protocol(cluster_name=name)


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("plain", {"outcome_name": 3}, TypeError, "outcome_name must be text"),
        ("plain", {"effect_grounds": "x" * 2001}, ValueError, "at most 2,000"),
        ("plain", {"gamma_grounds": "A pilot."}, ValueError, "randomizes participants"),
        ("plain", {"cluster_name": "ward"}, ValueError, "cluster_name describes clusters"),
        ("plain", {"covariate_names": "age"}, ValueError, "this design has none"),
        ("plain", {"participant_name": ("a", "b", "c")}, ValueError, "pair"),
        ("plain", {"annex": "yes"}, TypeError, "annex"),
        ("conditional", {"covariate_names": list("abcd")}, ValueError, "sized with 3 terms"),
    ],
)
def test_bad_options(name, options, error, message):
    with pytest.raises(error, match=message):
        design(name).protocol(**options)


@pytest.mark.parametrize(("A", "text"), [(2 / 3, "3:2 in favour of the exp"), (1.37, "1.37:1 in")])
def test_allocation(A, text):
    assert text in rankss.sample_size(**HOPS, k=5, A=A).protocol(annex=True)


def test_new_people_in_each_period_are_counted_by_the_period():
    design = rankss.power(odds_ratio=2, n=200, periods=rankss.Periods.crossover(cac=1))
    assert "200" in design.protocol()
    assert "crossover" not in design.protocol()


def test_the_cheapest_design_needs_no_currency():
    start = rankss.sample_size(odds_ratio=1.7, gamma=0.05, k=10)
    best = rankss.cheapest(start, per_cluster=2000, per_participant=40)
    assert "If each cluster costs as much as 50 participants" in best.protocol()
    assert f"costs {best.cost:,.0f}." in best.protocol(annex=True)
