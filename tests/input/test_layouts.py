"""A layout is the same in any table, and headings that show a misreading are refused."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

from rankss import Periods

READERS = {"pandas": pd.read_csv, "polars": pl.read_csv, "Arrow": pyarrow.csv.read_csv}


@pytest.fixture(params=READERS)
def layout(request):
    def from_file(*lines):
        file = io.BytesIO("\n".join([*lines, ""]).encode())
        return Periods(READERS[request.param](file), cac=0.8).sequences

    return from_file


@pytest.mark.parametrize(
    "headings",
    [
        "P1,P2,P10",
        "0,1,2",
        "0,0.5,1",
        "11,12,1",
        "Q3,Q4,Q1",
        "baseline,treatment,follow-up",
        "step 1,step 2,step 3",
        "Year 1,,Year 2",
    ],
)
def test_headings_of_periods(layout, headings):
    assert layout(headings, "0,1,1", "0,0,") == ((0, 1, 1), (0, 0, None))


def test_two_periods_numbered_from_0(layout):
    assert layout("0,1", "0,1", "1,0") == ((0, 1), (1, 0))


@pytest.mark.parametrize("heading", ["", "Unnamed: 0", "arm", "Sequence", "cluster_id", "index"])
def test_a_column_that_is_no_period(layout, heading):
    with pytest.raises(ValueError, match="does not look like a period"):
        layout(f"{heading},P1,P2", "0,0,1", "1,1,0")


def test_a_comma_at_the_end_of_each_line(layout):
    with pytest.raises(ValueError, match="does not look like a period"):
        layout("P1,P2,", "0,1,", "1,0,")


@pytest.mark.parametrize("first", ["0,1,1", "0,0,0", "0.0,1.0,1.0", "0,,1", "NA,0,1"])
def test_a_file_with_no_headings(layout, first):
    with pytest.raises(ValueError, match="look like its first sequence"):
        layout(first, "0,0,1", "0,1,0")


@pytest.mark.parametrize("headings", ["P1,P10,P11,P2", "1,10,11,2", "baseline,P1,P10,P2"])
def test_columns_sorted_as_text(layout, headings):
    with pytest.raises(ValueError, match="sorted as text"):
        layout(headings, "0,1,1,1", "0,0,1,0")


def test_a_pivot_sorts_its_columns_as_text():
    cells = [(arm, f"P{t}", int(t > 1 + arm)) for arm in (0, 1) for t in (1, 2, 10)]
    wide = pd.DataFrame(cells, columns=["arm", "period", "x"]).pivot(index="arm", columns="period")
    with pytest.raises(ValueError, match="sorted as text"):
        Periods(wide, cac=0.8)
    assert Periods(wide.x[["P1", "P2", "P10"]], cac=0.8).sequences == ((0, 1, 1), (0, 0, 1))


@pytest.mark.parametrize(
    "table",
    [
        pd.read_csv(io.StringIO("0,1\n1,0"), header=None),
        pd.read_csv(io.StringIO(",P1,P2\n0,0,1\n1,1,0"), index_col=0),
        pa.RecordBatch.from_pydict({"P1": [False, True], "P2": [1.0, 0.0]}),
        pa.array([[0, 1], [1, 0]]),
        pd.DataFrame({"P1": [0, 1], "P2": [1, 0]}).to_records(index=False),
    ],
)
def test_other_tables(table):
    assert Periods(table, cac=0.8).sequences == ((0, 1), (1, 0))


def test_a_record_array_has_headings_too():
    table = np.genfromtxt(["arm,P1,P2", "0,0,1", "1,1,0"], delimiter=",", names=True)
    with pytest.raises(ValueError, match="headed 'arm'"):
        Periods(table, cac=0.8)
