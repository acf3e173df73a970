"""A warning about a number travels with it."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import rankss
from rankss import Binary, Continuous, Covariates, Ordinal, Periods, grid, sample_size
from rankss._wording import notes

from ..conftest import load


def level_in(design):
    found = re.search(r"type I error of about ([\d.]+)%", " ".join(design.notes))
    return found and float(found[1]) / 100


def test_the_level_of_the_papers_test():
    """With 20 equal clusters it is P(|T| > 1.96 sqrt(1 - 2/20)) on 18 degrees of freedom."""
    assert level_in(rankss.power(odds_ratio=3, gamma=0.07, k=45, m=20)) == approx(0.079)
    assert level_in(rankss.power(odds_ratio=3, gamma=0.07, k=45, m=200)) is None
    assert level_in(rankss.power(odds_ratio=3, gamma=0.07, k=45, m=20, method="refined")) is None


def test_that_level_agrees_with_a_separate_simulator():
    for case in load("simulated_trials.json"):
        inputs = {name: case[name] for name in ("delta", "gamma", "sizes", "m")}
        design = rankss.power(**inputs, outcome=Ordinal(pi0=case["pi0"]) if case["pi0"] else None)
        if design.k > 1:
            simulated = case["type_i_error"]["po"]
            assert (level_in(design) or 0.0525) == approx(simulated, rel=0.2)


@pytest.mark.parametrize(
    ("inputs", "phrase"),
    [
        ({"odds_ratio": 0.2, "outcome": Binary(p0=0.02), "method": "refined"}, "may not overlap"),
        ({"odds_ratio": 0.3, "outcome": Binary(p0=0.02), "method": "refined"}, "several points"),
        ({"odds_ratio": 2, "k": 45, "gamma": 0.01}, "type I error of about"),
        ({"odds_ratio": 2, "k": 45, "cv": 5.16, "gamma": 0.01}, "very unequal"),
        ({"margin": 0.1, "outcome": Binary(p0=0.8, p1=0.8)}, "margin is wide"),
        ({"delta": 0.5, "k": 9, "gamma": 0.1, "periods": Periods.baseline(cac=1)}, "most hopeful"),
        ({"delta": 1, "k": 4, "gamma": 0.1, "covariates": Covariates(count=20)}, "fully allow"),
        ({"delta": 0.5, "k": 9, "gamma": rankss.reported_icc(0.1, m=8, k=9)}, "its uncertainty"),
    ],
)
def test_a_warning_reaches_the_summary_the_protocol_the_script_and_the_table(inputs, phrase):
    design = sample_size(**inputs)
    for text in (str(design), design.protocol(), design.to_r().replace("#", "")):
        assert phrase in " ".join(text.split())
    assert grid(sample_size, vary={"A": [1]}, **inputs).doubt.notna().all()


def test_a_table_gives_the_valid_tests_power_and_leaves_sound_rows_alone():
    table = grid(sample_size, vary={"odds_ratio": [2, 1.1]}, gamma=0.01, k=45)
    assert table.m[0] == 8
    assert float(re.search(r"about (\d+)% power", table.doubt[0])[1]) == approx(75, abs=1.5)
    assert table.doubt.isna().tolist() == [False, True]


@settings(max_examples=150)
@given(
    st.one_of(
        st.builds(Continuous, floor=st.floats(0, 0.8)),
        st.builds(Binary, p0=st.floats(0.02, 0.98)),
        st.builds(Ordinal, pi0=st.lists(st.sampled_from([2, 5, 40]), min_size=3, max_size=4)),
    ),
    st.floats(0.15, 1.3) | st.floats(-1.3, -0.15),
    st.sampled_from([{}, {}, {"k": 5, "gamma": 0.05}, {"k": 30, "cv": 0.7, "gamma": 0.2}]),
    st.sampled_from([1, 2, 0.5, 4]),
    st.sampled_from([None, None, 0.9]),
)
def test_the_tables_quick_screen_misses_no_warning(outcome, delta, clusters, A, margin):
    design = sample_size(outcome=outcome, delta=delta, **clusters, A=A, margin=margin)
    assert notes.doubt(design) or not notes.limitations(design)


def test_too_few_clusters_comes_with_sizes_that_can_be_had():
    inputs = {"odds_ratio": 1.5, "gamma": 0.074, "power": 0.85}
    with pytest.raises(rankss.InfeasibleDesignError) as caught:
        rankss.cluster_size(**inputs, m=12)
    k, m = rankss.cluster_size(**inputs, m=50).k, sample_size(**inputs, k=50).m
    assert f"clusters of {k:,}; or use {m} clusters of 50" in str(caught.value)


def test_a_table_marks_where_non_inferiority_turns_into_superiority():
    table = grid(rankss.power, vary={"odds_ratio": [1, 1.2, 1.4, 1.8]}, margin=1.3, n=2000)
    assert table.doubt.fillna("").str.contains("superiority").tolist() == [False, False, True, True]
    assert "beyond the margin" in " ".join(sample_size(odds_ratio=1.8, margin=1.3).notes)
    assert "direction='lower'" in " ".join(rankss.detectable_effect(margin=1.3, n=600).notes)


def test_a_rank_icc_estimated_across_periods_is_noted():
    trial = {"delta": 1, "k": 6, "periods": Periods.stepped_wedge(3, cac=0.5)}
    pilot = rankss.draw_trial(rankss.power(**trial, m=12, gamma=0.1), rng=1)
    for period in (None, pilot.period):
        icc = rankss.rank_icc(pilot.y, pilot.cluster, period=period)
        text = sample_size(**trial, gamma=icc).protocol()
        assert ("estimated without periods" in text) == (period is None)


@pytest.mark.parametrize("margin", [0.7, 1 / 0.7])
def test_a_non_inferiority_trial_that_counts_on_a_benefit_says_what_it_risks(margin):
    design = sample_size(odds_ratio=1 / margin, margin=margin)
    power = rankss.power(margin=margin, n=design.n).power
    assert f"with no true difference, the power would be {power:.1%}" in design.protocol()
    for odds_ratio in (1, margin**0.2):
        assert "truly better" not in sample_size(odds_ratio=odds_ratio, margin=margin).protocol()
