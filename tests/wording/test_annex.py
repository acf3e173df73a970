"""The annex, from which a reviewer redoes the power and a programmer writes the analysis."""

import math
import re

import pytest
from pytest import approx
from scipy import stats

import rankss

from .designs import MAKERS, design


def annex(name):
    return design(name).protocol(annex=True)


def arithmetic(text):
    """Work out a sum as the annex prints it."""
    assert re.fullmatch(r"[-+x/^() .,\d]+", text)
    return eval(text.replace(",", "").replace("x", "*").replace("^", "**"))


def row(text, label):
    return re.search(rf"^{re.escape(label)}  +(.*)$", text, re.MULTILINE)[1].split()


@pytest.mark.parametrize("name", MAKERS)
def test_it_follows_the_statement(name):
    assert annex(name).startswith(design(name).protocol() + "\n\nTechnical annex\n")


@pytest.mark.parametrize("name", sorted(MAKERS.keys() - {"rank sum"}))
def test_a_reviewer_can_redo_the_power(name):
    found, text = design(name), annex(name)
    variance = arithmetic(re.search(r"has a variance of about (.+?) = ", text)[1])
    z = abs(found.delta - math.log(found.margin or 1)) / math.sqrt(variance)
    sides, level = re.search(r"(one|two)-sided ([\d.]+)% level", text).groups()
    tail = float(level) / (200 if sides == "two" else 100)
    power = stats.norm.cdf(z - stats.norm.isf(tail))
    if t := re.search(r"t distribution on ([\d.]+) degrees", text):
        df = float(t[1])
        power = stats.nct.sf(stats.t.isf(tail, df), df, z)
    assert 100 * power == approx(float(re.search(r"then gives ([\d.]+)%", text)[1]), abs=0.06)
    assert power == approx(found.power, abs=0.02)


def test_a_check_by_hand_that_would_disagree_is_left_out():
    rare = rankss.sample_size(odds_ratio=0.2, outcome=rankss.Binary(p0=0.02), method="refined")
    assert "then gives" not in rare.protocol(annex=True)


@pytest.mark.parametrize("name", ["hops", "pilot", "conditional", "adjusted clusters"])
def test_a_reviewer_can_redo_the_design_effect(name):
    formula, total = re.search(r"design effect is ([^=]+) = (\d+\.\d+)", annex(name)).groups()
    assert arithmetic(formula) == approx(design(name).design_effect, rel=1e-3)
    assert float(total) == approx(design(name).design_effect, abs=0.005)


def test_sensitivity_gives_the_power_of_what_it_names():
    def power(**changes):
        trial = {"odds_ratio": 2.05, "gamma": 0.07, "m": 20, "k": 45} | changes
        return f"{rankss.power(**trial, method='refined').power:.1%}"  # the formula is disowned

    text = annex("hops")
    gammas = map(float, row(text, "Odds ratio")[2::3])
    assert row(text, "1.8") == [power(odds_ratio=1.8, gamma=gamma) for gamma in gammas]
    assert row(text, "If 10% of outcomes were missing") == [power(attrition=0.1)]


def test_sensitivity_is_in_the_users_terms():
    weaker = rankss.effects.medians(control=12, experiment=10, quartiles=(7, 20))
    same = {"m": 24, "k": design("stay").k, "gamma": 0.03, "method": "refined"}
    assert f"{rankss.power(effect=weaker, **same).power:.1%}" in row(annex("stay"), "10")


@pytest.mark.parametrize(
    ("name", "cited"),
    [
        ("five points", {"Whitehead J"}),
        ("hops", {"Whitehead J", "Tu S"}),
        ("stay", {"Whitehead J", "White IR", "Tu S", "Bell RM"}),
        ("rank sum", {"Rosner B"}),
        ("wedge", {"Whitehead J", "Tu S", "Hussey MA", "Bell RM"}),
    ],
)
def test_it_cites_what_applies_and_no_other(name, cited):
    sources = ("Whitehead J", "White IR", "Tu S", "Rosner B", "Hussey MA", "Bell RM")
    assert {source for source in sources if f"- {source}" in annex(name)} == cited


def test_a_reviewer_is_told_how_medians_became_an_odds_ratio():
    assert "on a scale that starts at 0" in annex("stay")


@pytest.mark.parametrize(
    "name", ["hops", "stay", "unequal", "conditional", "wedge", "cohort", "rank sum"]
)
def test_the_function_that_it_names_is_the_designs_analysis(name):
    trial = rankss.draw_trial(design(name), rng=1)
    trial = trial.dropna()
    columns = {**trial, "covariates": trial.filter(regex="^x")}
    call = re.search(r"these steps are (rankss\..*?\)), where", annex(name))[1]
    found = eval(call, {"rankss": rankss, **columns})
    roles = {role: role for role in trial if not role.startswith("x")}
    data = rankss.read_data(trial, **roles, covariates=list(columns["covariates"]) or None)
    assert found.pvalue == approx(rankss.analyse(design(name), data).pvalue, rel=1e-5)


def test_an_adjusted_odds_ratio_stays_fixed_as_the_covariates_change():
    weaker = rankss.Covariates(r2=0.125, count=3, conditional=True)
    power = rankss.power(odds_ratio=1.8, n=design("conditional").n, covariates=weaker).power
    assert row(annex("conditional"), "If the covariates explained half as much") == [f"{power:.1%}"]
