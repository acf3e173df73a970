"""Arms in which some get the other's treatment."""

import json
import math
import pickle
import re

import numpy as np
import pytest
from scipy import special, stats

import rankss
from rankss import (
    Binary,
    Continuous,
    Covariates,
    Design,
    Looks,
    Ordinal,
    Periods,
    effects,
    power,
    sample_size,
)

from ..conftest import load
from ..simulation.monte_carlo import close
from .test_hierarchy import HEART, theta

ROWS = [row for row in load("planned_trials.json") if row["kind"] == "nonadherence"]
SHARES = (0.05, 0.2)
SCALE = Ordinal(pi0=[0.2, 0.5, 0.2, 0.1])
CASES = {
    "continuous": {"theta": 0.62},
    "medians": {"effect": effects.medians(control=12, experiment=8, quartiles=(7, 20))},
    "floor": {"odds_ratio": 2, "outcome": Continuous(floor=0.3), "A": 2},
    "pooled": {"odds_ratio": 2, "outcome": Ordinal(pi_bar=[0.2, 0.3, 0.5]), "looks": Looks(2)},
    "risks": {"outcome": Binary(p0=0.3, p1=0.5), "k": 10, "gamma": 0.05},
    "hierarchy": {"outcome": HEART},
    "conditional": {
        "odds_ratio": 2.5,
        "outcome": SCALE,
        "covariates": Covariates(r2=0.3, conditional=True),
        "test": "conditional",
    },
    "periods": {"odds_ratio": 2, "outcome": SCALE, "periods": Periods.baseline(iac=0.4)},
}


def mixed(pi0, pi1, shares):
    pi0, pi1, (a, b) = np.array(pi0), np.array(pi1), shares
    return Ordinal(pi0=(1 - a) * pi0 + a * pi1, pi1=b * pi0 + (1 - b) * pi1)


def shifted(pi0, delta):
    return np.diff(special.expit(special.logit(np.cumsum(pi0)[:-1]) - delta), prepend=0, append=1)


def test_the_answer_by_hand():
    design = sample_size(
        delta=-0.887, outcome=SCALE, nonadherence=(0.05, 0.07), attrition=0.1, power=0.9
    )
    assert (design.n0, design.n1, design.notes) == (136, 136, ())
    assert (design.outcome, design.nonadherence) == (SCALE, (0.05, 0.07))
    assert design.adherent_odds_ratio == math.exp(-0.887) < design.odds_ratio < 1


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_a_separate_simulator_agrees(row):
    design = eval(row["call"], {"power": power, "Ordinal": Ordinal})
    result = rankss.simulate(design, n_sim=2000, rng=1)
    assert result.power == close(row["power"], 2000, 12_000)
    assert result.type_i_error == close(row["type_i_error"], 2000, 12_000)
    assert design.power == pytest.approx(row["power"], abs=0.017)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize("more", [{"n": (200, 100)}, {"m": 20, "k": 12, "gamma": 0.05}])
def test_the_design_is_that_of_the_two_mixtures(method, more):
    found = power(delta=0.8, outcome=SCALE, nonadherence=SHARES, method=method, **more)
    arms = mixed(SCALE.pi0, shifted(SCALE.pi0, 0.8), SHARES)
    expected = power(outcome=arms, method=method, **more)
    for name in ("power", "odds_ratio", "theta"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name))


def test_a_measurement_is_the_limit_of_many_categories():
    pi0 = np.full(500, 1 / 500)
    expected = power(outcome=mixed(pi0, shifted(pi0, 0.8), SHARES), n=200, method="refined")
    found = power(delta=0.8, nonadherence=SHARES, n=200, method="refined")
    assert (found.power, found.theta) == pytest.approx((expected.power, expected.theta), abs=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_full_adherence_changes_nothing(case):
    design = sample_size(**CASES[case], nonadherence=(0, 0))
    assert design == sample_size(**CASES[case])
    assert design.adherent_odds_ratio is None


@pytest.mark.parametrize("case", CASES)
def test_the_stated_effect_is_kept_worded_and_stored(case):
    plain, design = (sample_size(**CASES[case], nonadherence=x) for x in ((0, 0), SHARES))
    assert design.adherent_odds_ratio == pytest.approx(plain.odds_ratio)
    assert design.n > plain.n
    aim = plain.protocol().split("to detect")[1].split(". ")[0]
    assert aim in design.protocol()
    assert "5% of participants allocated to the control" in design.protocol()
    record = json.loads(json.dumps(design.to_dict()))
    assert Design.from_dict(record) == design == pickle.loads(pickle.dumps(design))
    with pytest.raises(ValueError, match="damaged"):
        Design.from_dict(record | {"nonadherence": [0.05, 0.1]})


def test_the_detectable_effect_is_the_treatments_own():
    asked = {"n": 300, "outcome": SCALE, "nonadherence": SHARES}
    found = rankss.detectable_effect(**asked, direction="lower")
    again = power(**asked, odds_ratio=found.adherent_odds_ratio)
    assert (again.power, again.odds_ratio) == pytest.approx((0.8, found.odds_ratio))


def test_expected_power_dilutes_each_effect():
    asked, known = {"n": 300, "outcome": SCALE, "nonadherence": SHARES}, stats.norm(0.8, 0.15)
    found = rankss.assure(power(**asked, delta=0.8), delta=known).assurance.expected_power
    nodes, weights = special.roots_hermitenorm(9)
    powers = [power(**asked, delta=0.8 + 0.15 * z).power for z in nodes]
    assert found == pytest.approx(np.average(powers, weights=weights), abs=5e-4)


def test_the_sensitivity_table_dilutes_each_effect():
    asked = {"n": 300, "outcome": SCALE, "nonadherence": SHARES}
    rows = [row.split() for row in power(**asked, odds_ratio=2.2).protocol(annex=True).splitlines()]
    assert ["2", f"{power(**asked, odds_ratio=2).power:.1%}"] in rows
    worse = power(**asked | {"nonadherence": (0.1, 0.4)}, odds_ratio=2.2)
    assert ["10%", "40%", f"{worse.odds_ratio:.2f}", f"{worse.power:.1%}"] in rows


def test_participants_cross_over_one_by_one():
    asked = {"delta": 20, "outcome": Binary(p0=1e-4), "k": 50, "gamma": 0.5, "m": 400}
    trial = rankss.draw_trial(power(**asked, nonadherence=(0.1, 0.3)), rng=1)
    treated = trial.groupby(["arm", "cluster"]).y.mean().groupby("arm")
    assert list(treated.mean()) == pytest.approx([0.1, 0.7], abs=0.015)
    assert list(treated.var()) == pytest.approx([0.09 / 50, 0.21 / 50], rel=0.35)


def test_a_drawn_hierarchy_has_the_diluted_effect():
    design = power(outcome=HEART, n=60_000, nonadherence=SHARES)
    trial = rankss.draw_trial(design, rng=1)
    arms = [trial.y[trial.arm == g] for g in (0, 1)]
    assert theta(*arms) == pytest.approx(design.theta, abs=0.008)


def test_a_review_finds_the_control_treatments_outcomes():
    asked = {"odds_ratio": 3, "outcome": Binary(p0=0.3), "nonadherence": (0, 0.4)}
    trial = rankss.draw_trial(power(**asked, n=20_000), rng=1)
    design = sample_size(**asked | {"outcome": Binary(p0=0.5)}, alpha=1e-12, power=0.99)
    reviewed = rankss.review(design, rankss.read_data(trial.sample(1500, random_state=1), y="y"))
    assert (reviewed.adherent_odds_ratio, reviewed.nonadherence) == (3, (0, 0.4))
    assert reviewed.outcome.p0 == pytest.approx(0.3, abs=0.035)


def test_each_of_several_arms_is_diluted():
    asked = {"outcome": SCALE, "n": (8000, 8000, 8000), "arms": rankss.Arms(2, others=4)}
    trial = rankss.draw_trial(power(**asked, odds_ratio=2, nonadherence=(0, 0.3)), rng=1)
    for j, ratio in ((1, 2), (2, 4)):
        expected = mixed(SCALE.pi0, shifted(SCALE.pi0, math.log(ratio)), (0, 0.3)).pi1
        assert np.bincount(trial.y[trial.arm == j]) / 8000 == pytest.approx(expected, abs=0.02)
    with pytest.raises(ValueError, match="whose treatment"):
        power(**asked, odds_ratio=2, nonadherence=SHARES)


def test_a_close_cohort_is_warned_of_the_added_variation():
    asked = {"odds_ratio": 2.2, "nonadherence": (0.1, 0.2)}
    assert "adds variation" in sample_size(**asked, periods=Periods.crossover(iac=0.8)).protocol()
    assert "adds variation" not in sample_size(**asked).protocol()


def test_a_large_loss_to_that_variation_opens_the_statement():
    asked = {"odds_ratio": 5, "k": 10, "gamma": 0.05, "nonadherence": (0.2, 0.3)}
    design = sample_size(**asked, periods=Periods.baseline(cac=0.9, iac=0.9), method="refined")
    assert design.power - rankss.simulate(design, n_sim=500, rng=1).power > 0.1
    assert design.protocol().startswith("Non-adherence adds variation")


def test_the_added_variation_lowers_the_power_that_the_first_note_gave():
    asked = {"odds_ratio": 3, "k": 20, "gamma": 0.1, "nonadherence": (0.15, 0.2)}
    design = sample_size(**asked, periods=Periods.baseline(cac=0.8, iac=0.7))
    said = " ".join(design.notes)
    first = re.search(r"analysis has about ([\d.]+)%", said)[1]
    second = re.search(r"may be about ([\d.]+)%, by the refined method", said)[1]
    assert float(second) < float(first)


@pytest.mark.parametrize(("shares", "warned"), [((0, 0.3), True), ((0.3, 0), False)])
def test_the_smaller_arms_non_adherence_costs_more(shares, warned):
    asked = {"odds_ratio": 3, "covariates": rankss.Covariates(r2=0.4, count=3), "A": 3}
    design = sample_size(**asked, nonadherence=shares, method="refined")
    assert (design.power - rankss.simulate(design, n_sim=4000, rng=1).power > 0.025) == warned
    assert ("or several points less" in design.protocol()) == warned
    assert bool(design.notes) == warned


def test_weaker_clustering_is_noted_but_not_promised():
    design = sample_size(odds_ratio=5, k=10, gamma=0.3, nonadherence=(0.2, 0.2), method="refined")
    real = rankss.simulate(design, n_sim=4000, rng=1)
    said = float(re.search(r"power may be about ([\d.]+)%", " ".join(design.notes))[1]) / 100
    assert design.power + 0.02 < said == pytest.approx(real.power, abs=3 * real.power_se)
    assert "scattered" not in design.protocol()


@pytest.mark.parametrize(
    ("shares", "more", "words"),
    [
        (0.1, {}, "pair"),
        ((5, 10), {}, "For 5%, write 0.05"),
        ((-0.1, 0), {}, "nonadherence must be"),
        ((0.9, 0.85), {}, "sum to less than 1"),
        ((0, 0.1), {"margin": 0.8}, "false claim of non-inferiority"),
    ],
)
def test_bad_input_is_refused(shares, more, words):
    with pytest.raises(ValueError, match=words):
        sample_size(odds_ratio=2, nonadherence=shares, **more)
