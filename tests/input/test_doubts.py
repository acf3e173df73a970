"""Categories that files commonly get wrong are pointed out, and sound ones are not."""

import io

import pandas as pd
import pytest

from rankss._input.columns import read

FILE = "y,arm\nNone,None\nMild,None\nSevere,Drug\nMild,Drug\n"
LEVELS = ["None", "Mild", "Severe"]


def ordered(*levels):
    return pd.Categorical(levels, levels, ordered=True)


@pytest.mark.parametrize(
    ("y", "note"),
    [
        (ordered("Fair", "Good", "Poor"), "alphabetical order: 'Fair' < 'Good' < 'Poor'"),
        (ordered("grade 1", "grade 10", "grade 2"), "alphabetical"),
        (ordered("Poor", "Good", "Don't know"), 'ranks "Don\'t know"'),
        (ordered("Refused", "Poor", "Good", "Not applicable"), "'Refused' and 'Not applicable'"),
        ([1, 2, 5, 99], "holds 99"),
        ([-99, 0, 2.5], "holds -99"),
    ],
)
def test_a_note(y, note):
    assert note in read(y).notes[0]


@pytest.mark.parametrize(
    ("y", "levels"),
    [
        (ordered("Poor", "Fair", "Good"), None),
        (ordered("no", "yes"), None),
        (ordered("grade 1", "grade 2"), None),
        (ordered("mild", "moderate", "severe"), ["mild", "moderate", "severe"]),
        (ordered("Poor", "Good", "Refused")[:2], None),
        ([12, 60, 99], None),
    ],
)
def test_no_note(y, levels):
    assert read(y, levels=levels).notes == ()


def test_levels_from_unique():
    y = pd.Series(["Mild", "None", "Severe", "Mild"])
    assert "first appear" in read(y, levels=y.unique()).notes[0]


def test_an_unordered_categorical_is_only_told_of_levels():
    with pytest.raises(ValueError, match="levels=") as error:
        read(pd.Categorical(LEVELS))
    assert "make it ordered" not in str(error.value)


def test_a_category_that_pandas_read_as_missing():
    data = pd.read_csv(io.StringIO(FILE))
    with pytest.raises(ValueError, match="y has no 'None'.*keep_default_na=False"):
        read(data.y, levels=LEVELS)
    with pytest.raises(ValueError, match="arm has no 'None'.*keep_default_na=False"):
        read(range(4), arm=data.arm, control="None")
    with pytest.raises(ValueError, match="keep_default_na=False"):
        read(range(4), covariates=data[["y"]])
    assert "keep_default_na" in read(data.y, levels=LEVELS, nan_policy="omit").notes[1]

    data = pd.read_csv(io.StringIO(FILE), keep_default_na=False, na_values=[""])
    assert read(data.y, arm=data.arm, levels=LEVELS, control="None").y.tolist() == [0, 1, 2, 1]


def test_a_stated_level_is_never_missing():
    assert read(["NA", "PR", "CR"], levels=["NA", "PR", "CR"]).y.tolist() == [0, 1, 2]


@pytest.mark.parametrize("argument", ["y", "covariates", "period"])
@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([1, 2, 3, 4, 9], "9"),
        ([0, 1, 2, 3, 4, 5, 6, 9], "9"),
        ([1, 2, 3, 4, 5, 8, 9], "8 and 9"),
        ([1, 2, 3, 4, 9, 99], "9 and 99"),
        ([-9, 0, 1], "-9"),
        ([1, 2, 3, 99], "99"),
        (range(10), None),
        ([0, 3, 6, 9], None),
        ([1, 2, 4, 8], None),
        ([-9, -1, 0, 1], None),
        ([0.5, 1.5, 9], None),
        ([8, 9, 10, 11], None),
    ],
)
def test_codes_for_no_answer_in_any_column(argument, values, codes):
    column = list(values) * 4
    notes = read(**{"y": range(len(column)), argument: column}).notes
    found = [note.split(" holds ")[1].split(", far")[0].replace(".0", "") for note in notes]
    assert found == ([codes] if codes else [])


def test_a_9_among_categories():
    assert "holds 9" in read([1, 2, 3, 4, 9], levels=[1, 2, 3, 4, 9]).notes[0]
    for period in ordered(1, 2, 99), ["1", "2", "99"]:
        assert "period holds 99" in read(range(3), period=period).notes[-1]
