"""A typed or pasted layout, on the page and in the command."""

import pytest

from rankss._app.reading import Reader
from rankss._command.values import layout

WEDGE = [[0, 1, 1], [0, 0, 1]]


def on_the_page(text):
    return Reader({"layout": "custom", "sequences": text}).rows("sequences")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("0.0 1.0 1.0\n0.0 0.0 1.0", WEDGE),
        ("0.00\t1.00\t1.00\r\n0\t0.0\t1", WEDGE),
        ("0.0,1.0,1.0\n0.0; 0.0; 1.0", WEDGE),
        ("0.0 . 1.0\n0.0", [[0, None, 1], [0, None, 0]]),
        ("0.11\n00 01", [[0, None, 1, 1], [0, 0, 0, 1]]),
    ],
)
def test_on_the_page_numbers_are_numbers(text, rows):
    assert on_the_page(text) == rows


@pytest.mark.parametrize(
    "text", ["0.0\n1.0", "0. 1. 1.\n0. 0. 1.", "0 0.1 1\n0 0 1", "0,0;1,0;1,0\n0,0;0,0;1,0"]
)
def test_the_page_refuses_what_reads_both_ways(text):
    with pytest.raises(ValueError, match=r"could be .* Write each"):
        on_the_page(text)


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        (["0.11", "00.1"], [[0, None, 1, 1], [0, 0, None, 1]]),
        (["01 00"], [[0, 1], [0, 0]]),
        (["01 00", "10"], [[0, 1], [0, 0], [1, 0]]),
        (["0.1", "0.0"], [[0, None, 1], [0, None, 0]]),
        (["0", "1"], [[0], [1]]),
        (["0.0 1.0 1.0", "0.0 0.0 1.0"], WEDGE),
        (["0.0, 1.0, 1.0", "0.0, 0.0, 1.0"], WEDGE),
        (["0 1 1\n0 0 1"], WEDGE),
        (["0.0,1.0,1.0", "0,0,1"], WEDGE),
        (["0,.,0", "1,.,0"], [[0, None, 0], [1, None, 0]]),
    ],
)
def test_the_command_takes_words_or_rows(words, rows):
    assert layout("sequences", words) == rows


@pytest.mark.parametrize(
    "words", [["0.0", "1.0", "1.0"], ["0.0 1.0 1.0"], ["0. 1.", "0. 0."], ["0,0 1,0", "0,0 0,0"]]
)
def test_the_command_refuses_what_reads_both_ways(words):
    with pytest.raises(ValueError, match=r"could be .* Write each"):
        layout("sequences", words)
