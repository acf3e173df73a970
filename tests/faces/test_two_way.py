import io
import json

import openpyxl
import pandas as pd
import pytest

import rankss
from rankss import Periods, effects, two_way
from rankss._messages import Message, joined


@pytest.fixture(scope="module")
def table():
    vary = {"odds_ratio": [2.05, 1.5], "m": [12, 24]}
    return rankss.grid(rankss.cluster_size, vary=vary, gamma=0.07, power=0.85)


def test_whole_numbers_and_infeasible_designs(table):
    """The paper's HoPS+ example has clusters of 21 in 24 clinics."""
    found = two_way(table.drop(columns="doubt"), rows="odds_ratio", columns="m", values="k")
    assert (found.rows, found.columns) == (("2.05", "1.5"), ("12", "24"))
    assert found.cells == (("not feasible", "21"), ("not feasible", "not feasible"))
    assert json.loads(json.dumps(found.to_dict()))["cells"][0][1] == "21"


def test_a_doubt_travels_with_every_form(table):
    found = two_way(table, rows="odds_ratio", columns="m", values="n")
    assert found.cells[0][1].startswith("504 (a")
    for form in (str(found), repr(found), found._repr_html_(), found.to_frame().to_csv()):
        assert "type I error" in form


def level(rate):
    return Message("level", "level {rate:.1%}", rate=rate)


def test_a_table_that_has_been_through_a_file_keeps_every_doubt(table):
    again = pd.read_csv(io.StringIO(table.to_csv()))
    notes = " ".join(two_way(again, rows="odds_ratio", columns="m", values="k").notes).lower()
    assert table.doubt.notna().any()
    assert all(doubt.lower() in notes for doubt in table.doubt.dropna())


def test_doubts_of_one_kind_share_a_mark_and_labels_stay_text():
    doubts = pd.Series([level(0.105), None, joined(["rare", level(0.07)], "; ")], dtype=object)
    columns = {"x": ["<b>", "<b>", "c"], "y": [1, 2, 1], "power": [0.8, 0.9, 0.7], "doubt": doubts}
    found = two_way(pd.DataFrame(columns), rows="x", columns="y", values="power")
    assert found.cells == (("80.0% (a)", "90.0%"), ("70.0% (a, b)", ""))
    assert found.notes == ("(a) Level 7.0% to 10.5%.", "(b) Rare.")
    assert "<b>" not in found._repr_html_()


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({"rows": "gamma", "columns": "m", "values": "k"}, "several rows"),
        ({"rows": "m", "columns": "m", "values": "k"}, "two different"),
        ({"rows": "m", "columns": "power", "values": "k"}, "target_power"),
        ({"rows": "odds_ratio", "columns": "m", "values": "size"}, "values must be one of"),
    ],
)
def test_bad_input(table, names, message):
    with pytest.raises(ValueError, match=message):
        two_way(table, **names)


@pytest.mark.parametrize(
    ("name", "values", "labels"),
    [
        (
            "effect",
            [effects.medians(control=12, experiment=x, quartiles=(7, 20)) for x in (9, 10)],
            ("median 9", "median 10"),
        ),
        ("periods", [Periods.baseline(cac=x) for x in (0.5, 0.8)], ("cac 0.5", "cac 0.8")),
        (
            "periods",
            [Periods.baseline(cac=0.5), Periods.crossover(cac=0.5)],
            ("sequences CC CE", "sequences CE EC"),
        ),
        ("covariates", [rankss.Covariates(r2=x) for x in (0.1, 0.2)], ("r2 0.1", "r2 0.2")),
        ("margin", [None, 0.8], ("none", "0.8")),
        ("outcome", [rankss.Binary(p0=x) for x in (0.2, 0.3)], ("p0 0.2", "p0 0.3")),
    ],
)
def test_objects_are_labelled_by_what_varies(name, values, labels):
    effect = {} if name == "effect" else {"odds_ratio": 2}
    table = rankss.grid(rankss.sample_size, vary={name: values, "k": [5]}, gamma=0.05, **effect)
    assert two_way(table, rows=name, columns="k", values="m").rows == labels


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-1+1", "@SUM(A1)", " =1+1", "-1 +A1"])
def test_no_text_becomes_a_formula(text, tmp_path):
    names = {"rows": f"{text} r", "columns": f"{text} c", "values": f"{text} v"}
    frame = two_way(pd.DataFrame({name: [text] for name in names.values()}), **names).to_frame()
    frame.to_excel(tmp_path / "table.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").active
    cells = [cell for row in sheet for cell in row]
    assert [(cell.data_type, cell.value[0]) for cell in cells] == [("s", "'")] * 4
    assert (frame.index[0], frame.columns.name[0]) == (f"'{text}", "'")


def test_ordinary_labels_are_exported_as_they_are():
    labels = ["-0.5", "-1e-05", "+10%", "-2 to 2", "-", "a = b"]
    table = pd.DataFrame({"x": labels, "y": 1, "delta": -0.25, "doubt": "rare"})
    frame = two_way(table, rows="x", columns="y", values="delta").to_frame()
    assert (list(frame.index[:-1]), frame.iloc[0, 0]) == (labels, "-0.25 (a)")
