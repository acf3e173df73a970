"""Periods are put in time order, and clusters and participants are followed across them."""

import numpy as np
import pandas as pd
import pytest

from rankss._input.columns import read

# Two clusters of two people, crossing over, with the rows out of time order.
PERIOD = np.tile([2, 0, 1], 4)
PERSON = np.repeat([0, 1, 2, 3], 3)
CLUSTER = PERSON // 2
ARM = (CLUSTER + PERIOD) % 2
DATES = pd.to_datetime(["2023-11-01", "2023-12-01", "2024-01-01"])


def given(**changes):
    columns = {"arm": ARM, "cluster": CLUSTER, "period": PERIOD, "participant": PERSON}
    return read(np.arange(12), **columns | changes)


def named(labels):
    return given(period=pd.Series(labels).iloc[PERIOD].reset_index(drop=True))


def ordered(*labels):
    return pd.Categorical(labels, labels, ordered=True)


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([-1, 0.5, 12], (-1, 0.5, 12)),
        (DATES, ("2023-11-01", "2023-12-01", "2024-01-01")),
        (DATES.date, ("2023-11-01", "2023-12-01", "2024-01-01")),
        (DATES.to_period("M"), ("2023-11", "2023-12", "2024-01")),
        (ordered("pre", "during", "post"), ("pre", "during", "post")),
        (ordered("P1", "P2", "P3"), ("P1", "P2", "P3")),
    ],
)
def test_values_with_an_order_of_their_own(labels, names):
    data = named(labels)
    assert (data.period.tolist(), data.period_names, data.notes) == (PERIOD.tolist(), names, ())


@pytest.mark.parametrize(
    "labels",
    [
        ["P1", "P2", "P10"],
        ["-1", "2", "10"],
        ["week 4", "Week 8", "week 12"],
        ["2023-11-30", "2023-12-01", "2024-01-01"],
        ["2023/11/30", "2023/12/01", "2024/01/01"],
        ["2023Q3", "2023Q4", "2024Q1"],
        pd.Categorical(["P1", "P2", "P10"]),
    ],
)
def test_text_with_one_possible_order(labels):
    data = named(labels)
    assert (data.period.tolist(), data.period_names) == (PERIOD.tolist(), tuple(labels))
    assert ", ".join(map(repr, labels)) in data.notes[0]


@pytest.mark.parametrize(
    "labels",
    [
        ["pre", "during", "post"],
        ["01/02/2024", "02/01/2024", "03/01/2024"],
        ["Q3 2023", "Q4 2023", "Q1 2024"],
        ["T-3", "T-2", "T-1"],
        ["1.25", "1.5", "1.75"],
        ["P1", "P01", "P2"],
        ["baseline", "P1", "P2"],
    ],
)
def test_other_text_is_refused(labels):
    with pytest.raises(ValueError, match="not certain.*ordered=True"):
        named(labels)


def test_a_categorical_that_was_only_sorted():
    with pytest.raises(ValueError, match="sorted as text"):
        named(ordered("P1", "P10", "P2"))
    assert "alphabetical" in named(ordered("during", "post", "pre")).notes[0]


def test_the_limit_on_periods():
    assert len(read(range(100), period=range(100)).period_names) == 100
    with pytest.raises(ValueError, match="at most 100"):
        read(range(101), period=range(101))


def test_participants_without_clusters_are_their_own():
    data = given(cluster=None, participant=[f"p{i}" for i in PERSON])
    assert data.cluster.tolist() == data.participant.tolist() == PERSON.tolist()


def test_missing_rows_leave_no_number_skipped():
    data = given(
        participant=np.where((PERSON == 1) | (PERIOD == 1), None, PERSON), nan_policy="omit"
    )
    assert data.participant.tolist() == [0, 0, 1, 1, 2, 2]
    assert (data.period.tolist(), data.period_names) == ([1, 0] * 3, (0, 2))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arm": np.r_[1 - ARM[0], ARM[1:]]}, "both conditions.*cluster 0 in period 2"),
        ({"participant": PERSON % 2}, r"more than one cluster.*\[0, 1\].*restart"),
        ({"participant": CLUSTER}, "participant 0 appears more than once in period 0"),
        ({"period": None}, "needs period"),
        ({"period": None, "participant": None}, "both arms.*period="),
    ],
)
def test_the_cause_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        given(**changes)


def test_the_control_label():
    assert (given().control, given(arm=None).control) == (0, None)
    assert given(arm=ARM == 1).control is False
    assert given(arm=np.where(ARM, "drug", "USUAL"), control="Usual").control == "Usual"
