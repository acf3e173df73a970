"""A measurement with labels on a few values, as SPSS and Stata files give it, gets its own cure."""

import io

import numpy as np
import pandas as pd
import pytest

from rankss._input.columns import read

Y = np.random.default_rng(0).normal(size=132)
ROW = np.arange(132)
DATA = pd.DataFrame({"pain": ROW % 11, "age": 18.0 + ROW % 66, "bmi": 20 + ROW / 10})
LABELS = {"pain": {0: "None at all", 10: "Worst"}, "age": {83: "Oldest"}, "bmi": {20: "Lowest"}}


def stata(labels=LABELS, **options):
    file = io.BytesIO()
    DATA.to_stata(file, value_labels=labels, write_index=False)
    return pd.read_stata(io.BytesIO(file.getvalue()), **options)


@pytest.mark.parametrize("heading", LABELS)
@pytest.mark.parametrize(
    "form",
    [lambda x: x, lambda x: x.cat.as_unordered(), lambda x: x.astype(object)],
    ids=["Stata", "SPSS", "objects"],
)
def test_the_cure_gives_one_term(heading, form):
    with pytest.raises(ValueError, match="mixes numbers.*convert_categoricals=False.*no answer"):
        read(Y, covariates=form(stata()[heading]))
    cured = stata(convert_categoricals=False)[heading]
    assert read(Y, covariates=cured).covariates.names == (heading,)


def test_categories_can_be_confirmed():
    data = read(Y, covariates=stata().pain.astype("category").cat.rename_categories(str))
    assert (len(data.covariates.names), data.notes) == (10, ())


@pytest.mark.parametrize("heading", ["age", "bmi"])
def test_a_label_that_no_row_has(heading):
    column = stata({heading: {999: "Unknown"}})[heading]
    with pytest.raises(ValueError, match=r"at most 50 terms.*astype\(float\)"):
        read(Y, covariates=column)
    assert read(Y, covariates=column.astype(float)).covariates.names == (heading,)


def test_a_value_that_one_row_has():
    with pytest.raises(ValueError, match=r"only one row.*astype\(float\)"):
        read(Y, covariates=pd.Categorical([*ROW[1:] % 5, 6]))


@pytest.mark.parametrize("labels", [[1, 2, 3, "Severe"], [0, 1, 2, 3, 4, "5+"]])
def test_what_may_be_categories_stays_so_with_a_note(labels):
    data = read(Y, covariates=pd.Categorical.from_codes(ROW % len(labels), labels))
    assert len(data.covariates.names) == len(labels) - 1
    assert "convert_categoricals=False" in data.notes[0]


def test_an_outcome_gets_the_cure_too():
    for y in stata().age.cat.as_unordered(), stata().age.astype(object):
        with pytest.raises(ValueError, match="convert_categoricals=False"):
            read(y)
