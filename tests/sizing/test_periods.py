"""Designs with periods, against other programs' variances and a separate simulator."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import special

import rankss
from rankss import Ordinal, Periods, sample_size

from ..conftest import load

WEDGE = Periods.stepped_wedge(4, cac=0.8)
HALVES = Ordinal(pi_bar=[1, 1])
TRIAL = {"odds_ratio": 2, "k": 15, "gamma": 0.07}


@pytest.mark.parametrize(
    "case",
    [case for case in load("period_variances.json") if np.ndim(case["cell_size"]) == 0],
    ids=lambda case: case["name"],
)
def test_the_papers_method_has_the_least_squares_variance(case):
    decay = case["structure"] == "decay"
    design = rankss.power(
        delta=0.5,
        outcome=HALVES,
        k=case["cell_size"],
        gamma=case["icc"],
        m=case["clusters_per_sequence"],
        periods=Periods(case["sequences"], cac=case["cac"], iac=case["iac"], decay=decay),
    )
    z = 0.5 / np.sqrt(3 / 0.75 * case["variance"])
    assert design.power == approx(special.ndtr(z - 1.959963984540054), rel=1e-10)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_one_period_is_a_parallel_trial(method):
    inputs = TRIAL | {"cv": 0.5, "attrition": 0.1, "method": method}
    one, parallel = sample_size(**inputs, periods=Periods([[0], [1]], cac=1)), sample_size(**inputs)
    assert (one.n_exact, one.power) == (parallel.n_exact, parallel.power)
    assert one.per_sequence == (parallel.m0, parallel.m1)


def test_a_baseline_that_tells_nothing_gives_the_released_formula():
    inputs = TRIAL | {"outcome": HALVES, "attrition": 0.2, "m": 20}
    design = rankss.power(**inputs, periods=Periods.baseline(cac=0))
    assert design.power == approx(rankss.power(**inputs).power, rel=1e-12)


@pytest.mark.parametrize(
    ("layout", "factor"), [(Periods.baseline, 1 - 0.6**2), (Periods.crossover, (1 - 0.6) / 2)]
)
def test_individual_designs_have_the_textbook_factors(layout, factor):
    inputs = {"delta": 0.5, "outcome": HALVES, "attrition": 0.1}
    design = sample_size(**inputs, periods=layout(cac=1, iac=0.6))
    assert design.n_exact == approx(factor * sample_size(**inputs).n_exact, rel=1e-12)
    assert (design.n, design.n_measurements) == (design.m, 2 * design.m)


def test_the_refined_power_agrees_with_a_separate_simulator():
    errors = []
    for case in load("period_trials.json"):
        correlations = {name: case[name] for name in ("cac", "iac", "decay")}
        design = rankss.power(
            **{name: case[name] for name in ("delta", "gamma", "k")},
            outcome=Ordinal(pi0=case["pi0"]) if case["pi0"] else None,
            m=case["per_sequence"] * len(case["sequences"]),
            periods=Periods(case["sequences"], **correlations),
            method="refined",
        )
        errors.append(abs(design.power - case["power"]))
        assert errors[-1] < 0.025 or "rankss.calibrate" in " ".join(design.notes)
    assert np.mean(errors) < 0.01


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_the_four_questions_invert_each_other(method):
    periods = Periods.stepped_wedge(3, transition=1, cac=0.8, iac=0.3, decay=True)
    trial = {"gamma": 0.05, "cv": 0.4, "attrition": 0.1, "periods": periods, "method": method}
    power = rankss.power(**trial, delta=0.8, k=10, m=18).power
    assert sample_size(**trial, delta=0.8, k=10, power=power).per_sequence == (6, 6, 6)
    assert rankss.cluster_size(**trial, delta=0.8, m=18, power=power).k == 10
    assert rankss.detectable_effect(**trial, k=10, m=18, power=power).delta == approx(0.8)


def test_a_small_individual_crossover_is_pointed_to_calibration():
    inputs = {"periods": Periods.crossover(cac=1, iac=0.7), "method": "refined"}
    assert "few outcomes are ranked" in sample_size(delta=0.6, **inputs).notes[0]
    assert sample_size(delta=0.2, **inputs).notes == ()


def test_people_and_measurements_are_counted():
    fresh = rankss.power(**TRIAL, m=8, periods=Periods.stepped_wedge(4, 1, cac=0.8))
    assert (fresh.n, fresh.n_measurements, fresh.m0, fresh.m1) == (600, 600, 0, 8)
    assert rankss.power(**TRIAL, n=600, periods=fresh.periods) == fresh
    cohort = rankss.power(**TRIAL, m=8, periods=Periods.baseline(cac=0.8, iac=0.5))
    assert (cohort.n0, cohort.n1, cohort.n_measurements) == (60, 60, 240)


def test_a_total_that_does_not_divide_is_spread_and_noted():
    design = rankss.power(**TRIAL, m=10, periods=WEDGE)
    assert design.per_sequence == (3, 2, 2, 3)
    assert "3, 2, 2 and 3 clusters in the 4 sequences" in " ".join(design.notes)


def test_layouts_are_read_from_any_table():
    rows = [[0, None, 1], [0, 0, 0]]
    frame = pd.DataFrame(rows)
    for table in (np.array(rows, dtype=float), frame, frame.astype("Int64")):
        assert Periods(table, cac=0.5).sequences == ((0, None, 1), (0, 0, 0))
    assert Periods.crossover(3, cac=1).sequences == ((0, 1, 0), (1, 0, 1))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Periods([[0, 1], [0, 1]], cac=0.8), "cannot be told from period"),
        (lambda: Periods([[0, 1], [1]], cac=0.8), "rows of 1 and of 2"),
        (lambda: Periods([[0, 0.5], [1, 0]], cac=0.8), "both conditions"),
        (lambda: Periods([[0, 1], [1, 0], [None, None]], cac=0.8), "nothing is measured"),
        (lambda: Periods([range(10**9)], cac=0.8), "at most 100 periods"),
        (lambda: Periods.stepped_wedge(10**6, cac=0.8), "at most 99"),
        (lambda: Periods.baseline(cac=80), "write 0.8"),
        (lambda: Periods.baseline(cac=0.8, iac=1), "iac must be"),
        (lambda: sample_size(**TRIAL, periods=WEDGE, A=2), "repeat its row"),
        (lambda: sample_size(**TRIAL, periods=WEDGE, method="rosner_glynn"), "cover"),
        (lambda: sample_size(delta=1, k=5, gamma=(0.1, 0.2), periods=WEDGE), "one number"),
        (lambda: sample_size(delta=1, k=5, gamma=1, periods=Periods.baseline(cac=1)), "never"),
        (lambda: rankss.power(**TRIAL, m=3, periods=WEDGE), "a sequence empty"),
        (lambda: rankss.power(**TRIAL, m=(4, 4), periods=WEDGE), "list of 4"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_cluster_trial_never_shrinks_to_an_individual_one():
    trial = {"odds_ratio": 1.8, "m": 50, "gamma": 0.3, "periods": Periods.crossover(4, cac=0.9)}
    assert rankss.cluster_size(**trial).k == 2
    with pytest.raises(ValueError, match="new people share no cluster"):
        rankss.power(**trial, k=1)


def test_one_period_has_the_parallel_trials_words_and_notes():
    for trial in ({"m": (10, 30), "k": 20, "gamma": 0.05}, {"n": 400}):
        trial |= {"outcome": rankss.Binary(p0=0.1, p1=0.2)}
        design = rankss.power(**trial, periods=Periods([[0], [1]], cac=0.8))
        assert design.protocol() == rankss.power(**trial).protocol()
        assert rankss.Design.from_dict(design.to_dict()) == design
