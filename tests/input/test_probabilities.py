"""Probabilities from counts and from tables' columns, whose indexes mean different things."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pytest import approx

from rankss import Ordinal, grid, hmisc, sample_size
from rankss._input.probabilities import look_like_scores

from ..conftest import DATA

PILOT = pd.read_csv(DATA / "ordinal.csv")
P = (0.3, 0.5, 0.2)
LEVELS = ["none", "mild", "bad"]
Y = pd.Series([2] * 5 + [3] * 2 + [1] * 3, name="y")
TABLE = pd.DataFrame({"score": [3, 1, 2], "p": [0.2, 0.3, 0.5]}).sort_values("score")


def order_notes(outcome):
    return [note for note in outcome._remarks() if "from the lowest category" in note]


@pytest.mark.parametrize("heading", ["n", "count", None])
@pytest.mark.parametrize("by", [["y", "arm"], ["arm", "y"]])
@pytest.mark.parametrize("levels", [None, [1, 2, 3, 4, 5], list("abcde")])
def test_two_arms_from_one_long_table(heading, by, levels):
    table = PILOT.groupby(by).size().reset_index(name="n")
    pi0, pi1 = (table[table.arm == arm].n.rename(heading) for arm in (0, 1))
    outcome = Ordinal(pi0=pi0, pi1=pi1, levels=levels)
    assert outcome == Ordinal(pi0=pi0.tolist(), pi1=pi1.tolist(), levels=levels)
    assert sample_size(outcome=outcome).n == 78


def test_a_long_table_without_one_of_its_cells():
    table = PILOT.groupby(["y", "arm"]).size().reset_index(name="n")[1:]
    with pytest.raises(ValueError, match="row numbers.*4 and 5.*set_index"):
        Ordinal(pi0=table[table.arm == 0].n, pi1=table[table.arm == 1].n)


@pytest.mark.parametrize("levels", [None, LEVELS, [1, 2, 3], [0, 1, 2]])
@pytest.mark.parametrize(
    "column",
    [
        TABLE.p,
        TABLE.p.rename("proportion"),
        Y.value_counts().reset_index().sort_values("y")["count"],
    ],
)
def test_a_sorted_column_is_read_in_its_order(column, levels):
    outcome = Ordinal(pi0=column, levels=levels)
    assert (outcome.pi0, outcome.levels) == (approx(P), levels and tuple(levels))
    assert "as it stands" in order_notes(outcome)[0]


@pytest.mark.parametrize(
    "pi0",
    [
        pd.Series(P),
        pd.Series(P, index=[4, 5, 6], name="p"),
        pd.Index(P),
        pl.Series(P),
        pa.array(P),
        pa.chunked_array([P[:1], P[1:]]),
        np.ma.array(P),
        dict(zip(LEVELS, P, strict=True)).values(),
    ],
)
@pytest.mark.parametrize("levels", [None, LEVELS, pa.array(LEVELS), pl.Series(LEVELS)])
def test_plain_containers(pi0, levels):
    outcome = Ordinal(pi0=pi0, levels=levels)
    assert outcome == Ordinal(pi0=P, levels=None if levels is None else LEVELS)
    assert outcome._remarks() == ()


@pytest.mark.parametrize(
    "counts",
    [
        Y.value_counts(),
        Y.value_counts(sort=False),
        Y.value_counts().rename("n"),
        Y.to_frame().value_counts(),
        Y.to_frame().value_counts().to_dict(),
        Y.to_frame().assign(arm=0).groupby(["arm", "y"]).size(),
        Y.astype("int64[pyarrow]").value_counts(),
        Y.astype("Int64").value_counts(normalize=True),
        pd.to_timedelta(Y, unit="D").value_counts(),
        TABLE.set_index("score").p[::-1],
    ],
)
def test_an_index_of_categories(counts):
    outcome = Ordinal(pi0=counts)
    assert (outcome.pi0, outcome.levels, order_notes(outcome)) == (approx(P), (1, 2, 3), [])


@pytest.mark.parametrize(
    "counts",
    [
        Y.rename(None).value_counts(),
        Y.rename(None).value_counts(sort=False),
        Y.rename(None).value_counts().rename("n"),
        pd.Series({2: 5, 3: 2, 1: 3}),
    ],
)
def test_an_unnamed_index_of_categories_shows_the_order_used(counts):
    outcome = Ordinal(pi0=counts)
    assert outcome.pi0 == P
    assert "3, 5, 2" in order_notes(outcome)[0]


def test_arms_that_lack_different_categories():
    pi0, pi1 = pd.Series({1: 6, 3: 4}, name="usual"), pd.Series({2: 5, 3: 5}, name="drug")
    assert Ordinal(pi0=pi0, pi1=pi1) == Ordinal(pi0=[6, 0, 4], pi1=[0, 5, 5], levels=[1, 2, 3])


@pytest.mark.parametrize(
    "counts",
    [Y.value_counts().reset_index()["count"], pl.Series(Y).value_counts(sort=True)["count"]],
)
def test_counts_that_have_lost_their_labels_show_the_order_used(counts):
    assert "5, 3, 2" in order_notes(Ordinal(pi0=counts))[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"pi0": Y.value_counts(), "levels": LEVELS}, "not in levels.*index"),
        ({"pi0": Y.rename(None).value_counts(), "levels": LEVELS}, "not in levels.*index"),
        ({"pi0": PILOT[["arm", "y"]].value_counts()}, "Select one arm"),
        ({"pi0": pl.Series(Y).value_counts()}, "not a table"),
        ({"pi0": pa.array([0.5, None, 0.5]).dictionary_encode()}, "nothing missing"),
        ({"pi0": pl.Series([5, None, 5])}, "nothing missing"),
        ({"pi0": P, "levels": ["a", np.nan, "c"]}, "no missing label"),
        ({"pi0": {"a": 1, "A": 1, "b": 2}, "levels": ["a", "b"]}, "twice"),
    ],
)
def test_the_cause_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        Ordinal(**arguments)


def test_doubtful_categories_get_a_note():
    y = pd.read_csv(io.StringIO("y\nNone\nMild\nMild\nBad\nRefused")).y
    remarks = Ordinal(pi0=y.value_counts(), levels=["None", "Mild", "Bad", "Refused"])._remarks()
    assert "keep_default_na=False" in remarks[0]
    assert "ranks 'Refused'" in remarks[-1]
    sorted_as_text = y.astype("category").cat.as_ordered().value_counts()
    assert "alphabetical" in Ordinal(pi0=sorted_as_text)._remarks()[0]


def test_pomodm_undoes_only_the_sort_of_value_counts():
    for p in Y.value_counts(normalize=True), TABLE.p, pd.Series(P, index=LEVELS):
        assert hmisc.pomodm(p=p) == approx(P)
    with pytest.warns(UserWarning, match="sorted by frequency"):
        hmisc.pomodm(p=Y.astype(str).value_counts(normalize=True))


def test_unsorted_counts_of_an_unnamed_series_go_by_their_index():
    counts = pd.Series([1] * 4 + [3] * 2 + [0] * 3 + [2] * 1).value_counts(sort=False)
    assert Ordinal(pi0=counts).pi0 == (0.3, 0.4, 0.1, 0.2)


@pytest.mark.parametrize("normalize", [False, True])
def test_two_columns_of_a_table_stay_paired(normalize):
    scores = pd.Series(np.repeat([0, 1, 2, 3], [15, 5, 70, 10]), name="score")
    table = scores.value_counts(normalize=normalize).reset_index()
    for rows in (table, table.sort_values("score")):
        outcome = Ordinal(pi0=rows.iloc[:, 1], levels=rows.score)
        shares = dict(zip(outcome.levels, outcome.pi0, strict=True))
        assert shares == approx({0: 0.15, 1: 0.05, 2: 0.7, 3: 0.1})
        assert ("out of their own order" in " ".join(outcome._remarks())) == (rows is table)


def test_text_levels_in_the_order_of_value_counts_are_noted():
    counts = pd.Series(np.repeat(LEVELS, [3, 5, 2])).value_counts()
    assert "commonest" in " ".join(Ordinal(pi0=counts, levels=counts.index)._remarks())
    assert "commonest" not in " ".join(Ordinal(pi0=counts, levels=LEVELS)._remarks())


@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        (Ordinal(pi0=pd.Series([0, 1, 1, 2, 99]).value_counts()), "holds 99"),
        (Ordinal.from_data(control=[2, 0, 1, 1], levels=np.array([2, 0, 1])), "2 < 0 < 1"),
        (Ordinal(pi0=P, levels=["no", "yes", "don't know"]), "means no answer"),
    ],
)
def test_a_doubt_about_the_categories_reaches_documents_and_tables(outcome, words):
    design = sample_size(odds_ratio=1.2, outcome=outcome)
    assert words in " ".join(design.notes)
    assert "ranked as given" in design.protocol()
    assert "categories" in grid(sample_size, vary={"odds_ratio": [1.2]}, outcome=outcome).doubt[0]


def test_levels_from_elsewhere_order_counts_by_their_index():
    counts = pd.Series([0] * 3 + [1] * 5 + [2] * 2).value_counts().sort_index()
    assert Ordinal(pi0=counts, levels=pd.Series([2, 1, 0])).pi0 == approx((0.2, 0.5, 0.3))


@pytest.mark.parametrize("levels", [None, [0, 1, 2, 3], list("abcd")])
def test_renamed_counts_of_100_people_might_be_percentages(levels):
    counts = pd.Series(np.repeat([0, 1, 2, 3], [10, 20, 55, 15])).value_counts().rename("n")
    with pytest.raises(ValueError, match=r"index \[2, 1, 3, 0\].*rename_axis.*tolist"):
        Ordinal(pi0=counts, levels=levels)
    assert Ordinal(pi0=counts.rename_axis("category")).pi0 == approx((0.1, 0.2, 0.55, 0.15))


def test_a_sorted_table_of_percentages():
    table = pd.DataFrame({"y": [3, 1, 2], "usual": [20, 50, 30], "drug": [30, 30, 40]})
    table = table.sort_values("y")
    both = Ordinal(pi0=table.usual, pi1=table.drug)
    assert (both.pi0, both.pi1) == (approx((0.5, 0.3, 0.2)), approx((0.3, 0.4, 0.3)))
    with pytest.raises(ValueError, match="row numbers of a sorted table"):
        Ordinal(pi0=table.usual)
    assert Ordinal(pi0=table.usual.tolist()).pi0 == both.pi0


def test_two_columns_of_a_table_are_never_read_in_different_orders():
    table = pd.DataFrame({"y": [3, 1, 2], "usual": [2, 5, 3], "drug": [3, 3, 4]}).sort_values("y")
    with pytest.raises(ValueError, match="row numbers of a sorted table"):
        Ordinal(pi0=table.usual, pi1=table.drug)


def test_no_refusal_where_both_readings_agree():
    assert Ordinal(pi0=pd.Series([40, 30, 30], [0, 2, 1], name="n")).pi0 == (0.4, 0.3, 0.3)


@pytest.mark.parametrize(
    ("values", "index", "name", "levels", "expected"),
    [
        ([3, 5], [1, 0], "n", [0, 1, 2], [5, 3, 0]),
        ([3, 5, 2], [2, 3, 1], "n", [1, 2, 3], [2, 3, 5]),
        ([3, 5, 2], [4, 5, 6], None, [3, 2, 1], [3, 5, 2]),
        ([3, 5, 2], [1, 2, 0], None, None, [2, 3, 5]),
        ([3, 5, 2], [2, 0, 1], "count", None, [5, 2, 3]),
        ([3, 5, 2], [2, 1, 0], "count", None, [3, 5, 2]),
        ([3, 5, 2], [1, 0, 2], "count", None, [3, 5, 2]),
        ([5, 3, 2], [1, 2, 0], "n", None, [2, 5, 3]),
        ([0.5, 0.3, 0.2], [2, 3, 1], "p", None, [2, 5, 3]),
        ([0.5, 0.3, 0.2], [1, 2, 0], "p", None, [5, 3, 2]),
        ([3, 5, 2], [1, 2, 0], "n", None, [3, 5, 2]),
    ],
)
def test_the_manuals_table_of_unnamed_indexes(values, index, name, levels, expected):
    outcome = Ordinal(pi0=pd.Series(values, index, name=name), levels=levels)
    assert outcome.pi0 == approx(np.divide(expected, sum(expected)))


SCORES = [3, 3, 3, 2, 3, 1, 2, 3, 4, 3, 2, 3, 3, 1, 3, 4, 2, 3, 3, 2]


@pytest.mark.parametrize("hold", [list, pl.Series, lambda x: pd.Series(x, range(5, 25), name="y")])
@pytest.mark.parametrize("names", [["pi0"], ["pi_bar"], ["pi0", "pi1"]])
def test_scores_in_place_of_counts_get_a_note(names, hold):
    notes = Ordinal(**dict.fromkeys(names, hold(SCORES)))._remarks()
    assert [note.split()[0] for note in notes if "scores of 20 people" in note] == names


@pytest.mark.parametrize(
    "arguments",
    [
        {"pi0": SCORES, "levels": range(20)},
        {"pi0": dict(enumerate(SCORES))},
        {"pi0": pd.Series(np.repeat(range(20), SCORES)).value_counts()},
    ],
)
def test_counts_with_their_categories_are_not_scores(arguments):
    assert "scores" not in " ".join(Ordinal(**arguments)._remarks())


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (SCORES, True),
        ([0, 1] * 5, True),
        ([5] * 16 + [4, 6] * 2, True),  # whose sum is 100
        ([0, 28, 21, 0, 25, 24] * 5, True),
        ([2, 3, 3, 2, 1, 1, 2], False),
        ([1] * 12, False),
        ([0.05, 0.15] * 5, False),
        ([30, 1, 1, 2, 2, 1, 3, 2, 1, 1, 12], False),
        ([1, 2, 4, 7, 9, 10, 8, 5, 3, 1], False),
    ],
)
def test_what_looks_like_scores(weights, expected):
    assert look_like_scores(np.array(weights, dtype=float)) is expected
