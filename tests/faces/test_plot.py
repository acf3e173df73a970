import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import rankss
from rankss import grid, plot
from rankss._messages import Message, joined

from ..wording.designs import design

HOPS = {"gamma": 0.074, "power": 0.85}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def table():
    return grid(rankss.cluster_size, vary={"odds_ratio": [1.5, 2, 3], "m": [12, 50]}, **HOPS)


def caption(ax):
    return " ".join(" ".join(text.get_text() for text in ax.texts).split())


def test_curves(table):
    _, given = plt.subplots()
    ax = plot.curves(table.drop(columns="doubt"), x="odds_ratio", y="k", by="m", ax=given)
    assert (ax, ax.get_xlabel(), ax.get_ylabel()) == (given, "Odds ratio", "Cluster size")
    few, many = ax.lines
    assert few.get_linestyle() != many.get_linestyle()
    assert list(many.get_ydata()) == table.query("m == 50").k.tolist()
    assert [text.get_text() for text in ax.get_legend().texts] == ["12", "50"]
    with pytest.raises(ValueError, match="by="):
        plot.curves(table, x="odds_ratio", y="k")
    with pytest.raises(ValueError, match="y must be one of"):
        plot.curves(table, x="odds_ratio", y="size", by="m")


def test_infeasible_designs_lie_outside_the_axes(table):
    ax = plot.curves(table, x="odds_ratio", y="k", by="m")
    ax.figure.canvas.draw()
    (strip,) = ax.child_axes
    assert list(strip.lines[0].get_xdata()) == [1.5, 2]
    assert strip.get_window_extent().y0 > ax.get_window_extent().y1
    assert strip.get_xlim() == ax.get_xlim()


def level(rate):
    return Message("level", "level {rate:.1%}", rate=rate)


def test_doubtful_points_are_ringed_and_explained(table):
    doubts = [level(0.095), None, joined([level(0.102), "rare"], "; ")]
    rows = table.query("m == 50").assign(doubt=lambda t: pd.Series(doubts, t.index, object))
    ax = plot.curves(rows, x="odds_ratio", y="k")
    assert list(ax.lines[1].get_xdata()) == [1.5, 3]
    assert caption(ax) == "In doubt: level 9.5% to 10.2%; rare."


@pytest.mark.parametrize(
    "design",
    [
        rankss.sample_size(odds_ratio=2, A=2),
        rankss.sample_size(odds_ratio=2, k=45, cv=0.5, method="refined", **HOPS),
        rankss.cluster_size(odds_ratio=2, m=24, method="rosner_glynn", **HOPS),
        *map(design, ["adjusted clusters", "wedge", "cohort", "crossover"]),
    ],
)
def test_the_power_curve_passes_through_the_design(design):
    lines = plot.power_curve(design).lines
    (size,), (power,) = lines[-1].get_data()
    assert power == design.power
    assert np.interp(size, *lines[0].get_data()) == approx(power, abs=1e-3)


def test_an_assured_design_shows_its_expected_power():
    assured = design("assured")
    (line,) = (x for x in plot.power_curve(assured).lines if x.get_label() == "expected power")
    assert np.interp(assured.m, *line.get_data()) == approx(assured.assurance.expected_power)


@pytest.mark.parametrize("draw", [plot.power_curve, plot.outcome, plot.layout])
def test_warnings_travel_into_figures(draw):
    ax = draw(design("hops"))
    assert caption(ax) == (
        "In doubt: the z test's type I error is about 7.9%; the refined method gives 82.1% power."
    )
    ax.figure.canvas.draw()
    assert ax.texts[0].get_window_extent().y0 >= 0
    assert caption(draw(design("plain"))) == ""


def test_outcome():
    outcome = rankss.Ordinal(pi0=[0.5, 0.5], levels=["$0 to $\\x", "more"])
    ax = plot.outcome(rankss.sample_size(odds_ratio=3, outcome=outcome, margin=0.25))
    assert [bar.get_height() for bar in ax.patches] == approx([0.5, 0.5, 0.25, 0.75, 0.8, 0.2])
    ax.figure.canvas.draw()  # the label is not read as mathematics
    ax = plot.outcome(rankss.sample_size(odds_ratio=3, outcome=rankss.Continuous(floor=0.5)))
    assert ax.lines[1].get_xydata()[1] == approx([50, 0.25])


def test_a_measurement_is_drawn_in_its_own_units():
    control, experiment = plot.outcome(design("stay")).lines
    assert np.interp([7, 12, 20], *control.get_data()) == approx([0.25, 0.5, 0.75], abs=1e-3)
    assert np.interp(9, *experiment.get_data()) == approx(0.5, abs=1e-3)
    control, _ = plot.outcome(design("pilot")).lines
    assert control.get_xydata()[1] == approx([0, 0.2])
    assert control.get_label() == "Control: 60.5 (10.5 to 110.5), 20% at 0"


def test_layout():
    ax = plot.layout(design("wedge"))
    cells = ax.collections[0].get_array().reshape(4, 6)
    assert cells[1].tolist() == [0, 0, None, 1, 1, 1]
    assert ax.yaxis_inverted()
    assert ax.get_legend().texts[-1].get_text() == "Not measured"


def test_without_matplotlib(monkeypatch, table):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        plot.curves(table, x="odds_ratio", y="k", by="m")


def test_axes_say_what_is_reversed_and_what_is_counted_by_the_period():
    for outcome in (rankss.Binary(p0=0.3), rankss.Continuous()):
        design = rankss.sample_size(outcome=outcome.reversed(), odds_ratio=1.6)
        assert "reversed" in plot.outcome(design).get_xlabel()
    design = rankss.sample_size(odds_ratio=2, periods=rankss.Periods.crossover(4, cac=1))
    assert plot.power_curve(design).get_xlabel() == "Participants in each period"
