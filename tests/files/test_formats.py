"""Workbooks, the files of SPSS, Stata and SAS, and data frames."""

import datetime
import io

import openpyxl
import pandas as pd
import pyreadstat
import pytest

from rankss import read_data
from rankss._files import Book

ROWS = [["Site", "Pain "], ["a", 1], ["a", 2.5], ["b", "3"], ["b", 0]]


def workbook(hidden=(), **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def values(data):
    return data._columns.y.tolist()


def test_the_one_sheet_that_has_the_outcome_is_found():
    codebook = [["Variable", "Meaning"], ["Site", "where"], ["Pain", "how bad"]]
    placed = [["A pilot"], [], *([None, *row] for row in ROWS)]
    content = workbook(["old"], codes=codebook, data=placed, old=ROWS, empty=[])
    data = read_data(content, y="pain", cluster="site")
    assert (values(data), data.sizes) == ([1, 2.5, 3, 0], (2, 2))
    assert "the sheet 'data' of a workbook, with the headings in row 3" in str(data)
    book = Book(content)
    assert (book.sheets, book.columns("data")) == (("codes", "data", "empty"), ("Site", "Pain"))


def test_two_sheets_that_have_it_need_a_name():
    content = workbook(first=ROWS, second=ROWS[:3])
    with pytest.raises(ValueError, match="any of the sheets 'first', 'second'"):
        read_data(content, y="pain")
    assert read_data(content, y="pain", sheet="Second").n == 2
    with pytest.raises(ValueError, match="must be the name of a sheet"):
        read_data(content, y="pain", sheet="third")


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (["b", datetime.date(2024, 5, 1)], "row 6, which is a date"),
        (["Total", 6.5], "Row 6 looks like a row of totals"),
        (["b", "#DIV/0!"], "See row 6"),
        (["-", 1], "'-' in row 6, which names nothing"),
    ],
)
def test_a_bad_cell_is_named_by_its_row_on_the_sheet(row, said):
    with pytest.raises(ValueError, match=said):
        read_data(workbook(data=[*ROWS, row]), y="pain", cluster="site")


def test_a_damaged_workbook_is_refused():
    for content in (workbook(data=ROWS)[:-50], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(ValueError, match="cannot be opened as a workbook"):
            read_data(content, y="pain")


FRAME = pd.DataFrame({"pain": [2.0, 0, 1, 9, 0, 2], "arm": [1.0, 1, 1, 2, 2, 2]})
LABELS = {"pain": {0: "None", 1: "Mild", 2: "Bad", 9: "Refused"}, "arm": {1: "New", 2: "Usual"}}


@pytest.fixture(params=["sav", "dta"])
def labelled(request, tmp_path):
    path = str(tmp_path / "pilot")
    getattr(pyreadstat, f"write_{request.param}")(FRAME, path, variable_value_labels=LABELS)
    return path


@pytest.mark.parametrize("control", ["usual", 2])
@pytest.mark.parametrize("code", [9, "refused"])
def test_value_labels_are_in_the_order_of_their_codes(labelled, control, code):
    data = read_data(
        labelled, y="pain", arm="arm", control=control, missing=code, nan_policy="omit"
    )
    assert (data.outcome.levels, data.outcome.pi0) == (("None", "Mild", "Bad"), (0.5, 0, 0.5))


def test_a_code_that_was_not_declared_is_noted(labelled):
    assert "ranks 'Refused' among its outcomes" in " ".join(read_data(labelled, y="pain").notes)


def test_declared_codes_are_missing_and_a_measurement_keeps_its_numbers(tmp_path):
    path = str(tmp_path / "pilot.sav")
    labels = {"pain": {0: "No pain"}}
    pyreadstat.write_sav(FRAME, path, variable_value_labels=labels, missing_ranges={"pain": [9]})
    with pytest.raises(ValueError, match="See row 4"):
        read_data(path, y="pain")
    assert values(read_data(path, y="pain", nan_policy="omit")) == [2, 0, 1, 0, 2]


def test_a_sas_transport_file_keeps_its_zeros(tmp_path):
    pyreadstat.write_xport(FRAME, str(tmp_path / "pilot.xpt"))
    assert values(read_data(tmp_path / "pilot.xpt", y="PAIN")) == [2, 0, 1, 9, 0, 2]


def test_a_file_cut_short_is_refused(labelled):
    with open(labelled, "rb") as file, pytest.raises(ValueError, match="cannot be read"):  # noqa: PTH123
        read_data(file.read(200), y="pain")


def test_a_data_frame_keeps_its_types_and_is_not_changed():
    pain = pd.Categorical(["low", "high", "?", "low"], ["low", "high", "?"], ordered=True)
    frame = pd.DataFrame({"pain": pain, "n": pd.array([1, None, -99, 4])}, index=[7, 7, 3, 1])
    before = frame.copy()
    assert read_data(frame, y="pain", missing="?", nan_policy="omit").outcome.levels == (
        "low",
        "high",
    )
    assert values(read_data(frame, y="n", missing=[-99], nan_policy="omit")) == [1, 4]
    pd.testing.assert_frame_equal(frame, before)
