import pytest
from pytest import approx

import rankss

from . import binary_table, r
from .checks import CHECKS


@pytest.mark.parametrize("name", CHECKS)
def test_check(name, report):
    report.measurements[name] = measurement = CHECKS[name].measure()
    assert measurement.difference <= CHECKS[name].tolerance


def test_a_design_far_from_the_pooled_formula_says_so(report):
    report.binary_table = rows = binary_table.rows()
    assert (rows[0]["p0"], rows[0]["odds_ratio"]) == (0.02, 0.2)
    assert rows[0]["whitehead"] / rows[0]["pooled"] == approx(0.7, abs=0.01)
    for row in rows:
        assert row["noted"] == (abs(row["whitehead"] / row["pooled"] - 1) >= 0.05)


def test_labels_stay_text_in_r():
    labels = ['"); stop("run', "a\nstop()", "back\\", "`#'${x}", "sévère 重 🙂", "h(1) fit(2)"]
    outcome = rankss.Ordinal(pi0=[1] * len(labels), levels=labels)
    script = rankss.sample_size(odds_ratio=2, outcome=outcome).to_r()
    assert script.isascii()
    code_points = r.run_script(script, "unlist(lapply(categories, utf8ToInt))")
    assert code_points == [ord(character) for character in "".join(labels)]


def test_a_calibrated_design_gets_the_analytic_cross_check():
    inputs = {"odds_ratio": 3, "outcome": rankss.Binary(p0=0.3), "k": 5, "gamma": 0.05}
    design = rankss.calibrate(rankss.sample_size(**inputs), n_sim=1000, rng=1)
    analytic = rankss.power(**inputs, m=design.m, method="refined").power
    assert r.run_script(design.to_r(), "c(n0, n1, power)") == approx(
        [design.n0, design.n1, analytic]
    )
