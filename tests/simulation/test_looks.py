"""Simulated trials with interim looks."""

import numpy as np
import pytest
from scipy import stats

import rankss
from rankss import Covariates, Looks, Ordinal, Periods, bounds, power, simulate
from rankss._simulation.generate import scenario_of

from ..conftest import load

ROWS = [row for row in load("planned_trials.json") if row["kind"] == "looks"]
REFERENCE_TRIALS, N_SIM = 12_000, 1500


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_a_separate_simulator_agrees(row):
    design = eval(
        row["call"], {"power": power, "Ordinal": Ordinal, "Looks": Looks, "bounds": bounds}
    )
    result, unit = simulate(design, n_sim=N_SIM, rng=1), (1 / N_SIM + 1 / REFERENCE_TRIALS) ** 0.5
    for name in ("power", "type_i_error"):
        assert (
            abs(getattr(result, name) - row[name]) < 4 * unit * (row[name] * (1 - row[name])) ** 0.5
        )
    widest_sd = (design.n - design.stages[0].n) / 2
    assert abs(result.expected_n - row["expected_n"]) < 4 * unit * widest_sd
    assert design.power == pytest.approx(row["power"], abs=0.017)


CLINICS = {"k": 9, "cv": 0.5, "gamma": 0.05, "m": 18}
ADJUSTED = Covariates(r2=0.3, count=1, cluster_r2=0.3, cluster_count=1)
WEDGE = Periods.stepped_wedge(3, cac=0.8, iac=0.3)


def public_fit(test, rows):
    columns = {"y": rows["y"], "arm": rows["arm"], "cluster": rows["cluster"]}
    if "period" in rows:
        working = {"gamma": 0.05, "cac": 0.8, "iac": 0.3}
        return rankss.fit_marginal(
            **columns, period=rows["period"], participant=rows["participant"], **working
        )
    if "x1" in rows:
        columns["covariates"] = rows[["x1", "cluster_x1"]]
    return (rankss.fit_marginal if test == "marginal" else rankss.fit_po)(**columns)


@pytest.mark.parametrize(
    ("test", "accrual", "more"),
    [
        ("po_small_sample", "clusters", {"attrition": 0.1}),
        ("po_small_sample", "participants", {}),
        ("marginal", "clusters", {"covariates": ADJUSTED}),
        ("conditional", "clusters", {"covariates": ADJUSTED}),
        ("marginal", "clusters", {"periods": WEDGE}),
    ],
)
def test_each_look_is_the_real_analysis_of_the_rows_that_have_arrived(test, accrual, more):
    design = power(delta=0.6, **CLINICS, **more, looks=Looks(3, accrual=accrual))
    trial = rankss.draw_trial(design, rng=5)
    generator = scenario_of(design, "logistic", None).generator
    scores = generator.by_look(np.random.default_rng(5), 1, test)
    for look in range(3):
        fit = public_fit(test, trial[trial["look"] <= look + 1])
        z = stats.norm.ppf(stats.t.cdf(fit.statistic, fit.df))
        assert scores(look, np.array([0])) == pytest.approx(z, abs=3e-3)


@pytest.mark.parametrize("accrual", ["clusters", "participants"])
def test_a_drawn_trial_has_each_stages_size(accrual):
    design = power(delta=0.6, k=11, gamma=0.05, m=(14, 7), looks=Looks(3, accrual=accrual))
    trial = rankss.draw_trial(design, rng=1)
    for look, stage in enumerate(design.stages, 1):
        seen = trial[trial["look"] <= look]
        assert (len(seen), seen["cluster"].nunique()) == (stage.n, stage.m)


def test_unequal_clusters_join_in_random_order():
    design = power(delta=0.6, **CLINICS, looks=Looks(3))
    first = [np.sum(rankss.draw_trial(design, rng=seed)["look"] == 1) for seed in range(60)]
    assert abs(np.mean(first) - design.n / 3) < 4 * stats.sem(first)


def test_calibration_keeps_the_looks():
    looks = Looks(2, futility=bounds.conditional_power(0.3))
    design = rankss.sample_size(delta=-1, outcome=Ordinal(pi0=[0.3, 0.4, 0.3]), looks=looks)
    found = rankss.calibrate(design, n_sim=2000, rng=1)
    assert found.stages[-1].n == found.n == pytest.approx(design.n, rel=0.12)
    assert simulate(found, n_sim=2000, rng=1).power == found.power >= 0.8


def test_a_calibrated_designs_chances_of_stopping_are_simulated():
    """An arm without events cannot be analysed, so the trial goes on where the formula stops it."""
    design = rankss.sample_size(outcome=rankss.Binary(p0=0.05), odds_ratio=0.1, looks=Looks(3))
    found = rankss.calibrate(design, n_sim=2000, rng=1)
    assert sum(stage.efficacy_chance for stage in found.stages) == pytest.approx(found.power)
    p1 = 0.005 / 0.955
    assert found.stages[0].efficacy_chance < 1 - (1 - p1) ** (found.stages[0].n / 2)
    assert found.expected_n == pytest.approx(simulate(found, n_sim=2000, rng=1).expected_n)
    assert rankss.Design.from_dict(found.to_dict()) == found


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"arms": rankss.Arms(2, goal="any"), "A": 1.5},
        {"k": 12, "gamma": 0.1, "periods": Periods.crossover(cac=0.5), "delta": 0.35},
    ],
)
def test_and_in_a_large_trial_they_are_the_formulas(more):
    looks = Looks(3, futility=bounds.obrien_fleming())
    asked = {"delta": 0.4, "outcome": Ordinal(pi0=[0.3, 0.4, 0.3]), "looks": looks} | more
    found = rankss.calibrate(rankss.sample_size(**asked), n_sim=2000, rng=1)
    trial, m = found._trial, found._counts
    for simulated, calculated in zip(found.stages, found._method.stages(trial, m), strict=True):
        for name in ("efficacy_chance", "futility_chance", "needed"):
            for each in (name, f"{name}_null"):
                p = getattr(calculated, each)
                error = 4 * (p * (1 - p) / 2000) ** 0.5 + 1 / 2000
                assert getattr(simulated, each) == pytest.approx(p, abs=error), each
