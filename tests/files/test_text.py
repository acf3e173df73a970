"""Delimited text, as people save it."""

import io
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rankss import read_data
from rankss._files import Book
from rankss._messages import PLAIN, message_of

CLEAN = "site,cost,age\nZürich,12.5,30\nZürich,1200,41\nGenève,0.25,52\nGenève,7,63\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "semicolons": EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "told": "sep=;\n" + EUROPEAN,
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "marked": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "title": "Pilot, 2024\nCost\n\n" + EUROPEAN,
    "details": "Exported,2024-01-31\nRows,4\n\n" + CLEAN,
    "groups": "Where,What,What\n" + CLEAN,
    "empty rows": CLEAN.replace("41\n", "41\n\n,,\n  \n") + ",,\n\n",
    "headings": CLEAN.replace("site,cost", ' SITE ,"Cost "'),
    "trailing": CLEAN.replace("\n", ",\n"),
    "index": "," + CLEAN.replace("\n", "\n1,").removesuffix("1,"),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\N{NO-BREAK SPACE}200,0"),
    "quoted commas": CLEAN.replace("12.5", '"12,5"').replace("0.25", '"0,25"'),
}


def read(text, **keywords):
    return read_data(text.encode() if isinstance(text, str) else text, **keywords)


def values(data):
    return data._columns.y.tolist()


@pytest.mark.parametrize("name", SAVED)
def test_it_gives_the_result_of_the_clean_file(name):
    data = read(SAVED[name], y="cost", cluster="site", covariates=["age"])
    assert (values(data), data.sizes, data.notes) == ([12.5, 1200, 0.25, 7], (2, 2), ())
    content = SAVED[name] if isinstance(SAVED[name], bytes) else SAVED[name].encode()
    assert [x.lower() for x in Book(content).columns()] == ["site", "cost", "age"]


@pytest.mark.parametrize(
    ("encoding", "levels"),
    [("cp1251", ["слабая", "сильная"]), ("cp932", ["軽度", "重度"]), ("cp1250", ["mały", "duży"])],
)
def test_the_named_levels_settle_an_old_encoding(encoding, levels):
    text = "id,pain\n1,{0}\n2,{1}\n3,{1}\n".format(*levels)
    assert values(read(text.encode(encoding), y="pain", levels=levels)) == [0, 1, 1]


def test_an_old_encoding_is_detected():
    rows = ["больница;возраст пациента", *["Городская больница;30", "Сельская клиника;41"] * 5]
    text = "\n".join(rows)
    assert Book(text.encode("cp1251")).columns() == ("больница", "возраст пациента")


def test_any_source(tmp_path):
    path = tmp_path / "no suffix"
    path.write_bytes(SAVED["windows"])
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in (path, str(path), binary, text, io.StringIO(CLEAN)):
            assert values(read_data(source, y="cost")) == [12.5, 1200, 0.25, 7]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y\n1,5\n2,25\n", [1.5, 2.25]),
        ("id,y\n1,1.200\n2,3.125\n", [1.2, 3.125]),
        ("x;y\n0,5;1,200\n1,5;3,125\n", [1.2, 3.125]),
        ("id,y\n1,\N{MINUS SIGN}2\n2,1E+02\n", [-2, 100]),
        ("name,y\nAnn,1\nMax,2\n", [1, 2]),
        ("id,y\n1,TRUE\n2,false\n", [1, 0]),
        ("id,y\n1,5 kg\n2,7.5kg\n", [5, 7.5]),
        ("op,y,side\nTotal,1,\nPartial,2,left\nPartial,4,left\nTotal,3,\n", [1, 2, 4, 3]),
    ],
)
def test_numbers(text, expected):
    assert values(read(text, y="y")) == expected


def test_a_level_may_be_called_none_or_na():
    data = read("id,y\n1,None\n2,NA\n3,n/a\n", y="y", levels=["None", "NA", "n/a"])
    assert values(data) == [0, 1, 2]


@pytest.mark.parametrize("groups", [["1_Good", "2_Fair", "3_Poor"], ["<40", "40-60", ">60"]])
def test_categories_may_hold_digits(groups):
    text = "y,x\n" + "".join(f"{i % 4},{group}\n" for i, group in enumerate(groups * 4))
    assert read(text, y="y", covariates="x").covariates.count == 2
    with pytest.raises(ValueError, match="in row 1[45], and '[aA]' elsewhere"):
        read(text + "1,a\n2,A\n", y="y", covariates="x")


def test_ids_are_not_numbers():
    assert read("c,y\n1.1,1\n1.1,2\n1.10,3\n1.10,4\n", y="y", cluster="c").m == 2


def test_a_code_spares_ids_unless_their_column_is_named():
    text = "c,y\n8,1\n8,9\n8,3\n9,2\n9,not done\n9,1\n"
    keywords = {"y": "y", "cluster": "c", "nan_policy": "omit"}
    data = read(text, **keywords, missing=[9, "Not done"])
    assert (values(data), data.m) == ([1, 3, 2, 1], 2)
    assert "kept as a real label" in " ".join(data.notes)
    assert values(read(text, **keywords, missing={"c": 9, "y": [9, "not done"]})) == [1, 3]


def test_dates_put_periods_in_order_only_if_they_can_be_read_in_one_way():
    text = "t,y\n13/01/2024,1\n01/02/2024,2\n"
    assert read(text, y="y", period="t")._columns.period_names == ("2024-01-13", "2024-02-01")
    with pytest.raises(ValueError, match="row 2, which may have the day or the month first"):
        read(text.replace("13", "12"), y="y", period="t")


LONG = "id,y\n" + "1,950\n" * 400


@pytest.mark.parametrize(
    ("text", "at", "said"),
    [
        ('id,y\n1,950\n2,"1,200"\n', "y", "'y' has '1,200' in row 3, whose mark"),
        ("id;y\n1;2.500\n2;1.200\n", "y", "'y' has '2.500' in row 2, whose mark"),
        ("x,y\n0.5,950\n1.5,1.200\n", "y", "'1.200' in row 3"),
        (LONG + "2,1.200\n", "y", "'1.200' in row 402"),
        ("id;y\n1;1,5\n2;2,5\n3;2.5\n", "y", "'2.5' in row 4, whose decimal mark is not"),
        ("id,y\n1,950\n2,1,200\n", "source", "Row 3 has more cells"),
        (LONG + "2,1,200\n", "source", "Row 402 has more cells"),
        ("Title\n\nid,y\n1,2\n\n2,<0.5\n", "y", "'<0.5' in row 6, which is a limit"),
        ("id,y\n1,2\n2,3\n3,None\n", "y", "'None' in row 4, which is not a number"),
        ("id,y\n1,5 kg\n3,6 kg\n2,700 g\n", "y", "'5 kg' in row 2"),
        (LONG + "2,inf\n", "y", "row 402"),
        ("id,y\n1,2\n2,\n", "nan_policy", "See row 3 of the column 'y'"),
        ("y,id,y\n1,2,3\n", "y", "both column 1 and column 3"),
        ("id,y\n1,2\n2,3\nTotal,5\n", "source", "Row 4 looks like a row of totals"),
        ("c,y,x\na,1,1\na,2,1\na Total,3,\nb,1,1\nb,2,1\n", "source", "Row 4 looks like"),
        ("y\n1\n2\n3\n4\n5\n15\n", "y", "Row 7 looks like a row of totals"),
        ("id,y\na,2\nb,3\n\nMean,2.5\nMax,3\nQ1,2\n", "source", "Row 5 looks like"),
        ("id,y\n1,2\n2,3\nN,2\n", "source", "Row 4 looks like"),
        ("x,y\n1,2\nNA,NA\n2,3\n", "nan_policy", "See row 3"),
        ("id,y\n1,low\n2,high\n", "levels", "holds words"),
        ("id,yy\n1,2\n", "y", "Did you mean 'yy'?"),
        ("id,y\n", "source", "no rows"),
        ("", "source", "is empty"),
        ('id,y\n1,"2\n2,3\n', "source", "never closed"),
        ("y,c\n1,Zürich\n".encode() + "2,Zürich\n".encode("cp1252"), "source", "mixes UTF-8"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "source", "is not a text"),
    ],
    ids=lambda x: str(x)[-25:],
)
def test_what_is_ambiguous_is_refused_with_its_place(text, at, said):
    with pytest.raises(ValueError) as refusal:  # noqa: PT011
        read(text, y="y")
    message = message_of(refusal.value)
    assert (message.at, said in message) == (at, True), message
    assert not set("_=`") & set(message.say(PLAIN))


def test_a_row_that_has_lost_a_cell_is_noted():
    assert "Row 3 has fewer cells" in read("id,y,x\n1,2,3\n2,4\n", y="y").notes[0]
    assert "may be missing outcomes" in read("y\n1\n\n2\n", y="y").notes[0]


def test_a_missing_library_gives_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[data\]"'):
        read(b"PK\x03\x04", y="y")


CELLS = [
    "y",
    "c",
    "1",
    "2.5",
    "1,200",
    "",
    " ",
    '"',
    "NA",
    "True",
    "é",
    "1e999",
    "-",
    "1/2/2024",
    "5%",
]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=3), max_size=5), st.sampled_from(",;\t "))
def test_any_text_is_read_or_refused_in_our_own_words(rows, separator):
    text = "\n".join(map(separator.join, [["y", "c"], *rows]))
    for keywords in ({}, {"cluster": "c"}, {"covariates": "c"}, {"period": "c"}):
        try:
            str(read(text, y="y", nan_policy="omit", **keywords))
        except ValueError as error:
            assert str(error).endswith((".", "?"))  # noqa: PT017
