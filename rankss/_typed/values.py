"""Numbers, lists, labels and layouts from text. What could be read in two ways is refused.

Each reader takes the name of the flag or field, for its refusals.
"""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from .._input.labels import Label
from .._input.limits import ALLOCATION_CURE, PAGE_LIST
from .._messages import Advice, Given, Message, Name

Key = TypeVar("Key")
Value = TypeVar("Value")

_DIGITS = r"\d+(?:_\d+)*"
_NUMERAL = re.compile(rf"[+-]?(?:{_DIGITS}(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{{1,3}})?")
_ONE_NUMBER = re.compile(
    r"""[+-]?(
        \d*,\d+([eE][+-]?\d+)?          # 0,05 or 1,200
      | [1-9]\d{0,2},\d{3}\.\d+         # 1,200.50
      | [1-9]\d{0,2}(\.\d{3})+,\d+      # 1.200,50
    )%?""",
    re.VERBOSE,
)
_NEVER_A_LIST = re.compile(
    r"""[+-]?,\d.*                      # ,5
      | .*\d,0\d.*                      # 1,000,000
      | 0,[1-9]\d*(,0,[1-9]\d*)+        # 0,3,0,7
    """,
    re.VERBOSE,
)
_RUN = re.compile(r"(-?\d{1,15}) ?\.\. ?(-?\d{1,15})")
_DECIMAL = re.compile(r"[01]\.0+")
CELL = re.compile(rf"[01.]|{_DECIMAL.pattern}")
"""One period of a layout, as a spreadsheet may write it."""
_COMMA_CURE = "Write decimals with a point, and thousands without a comma."
_NO_PERCENTAGE = Advice("It is an odds ratio; for percentage points, use `margin_risk_difference`.")


def number(name: str, text: str, *, percent: bool = False) -> float:
    """One number, as an `int` if it is whole. With `percent`, it may have a % sign."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    digits = text.removesuffix("%").rstrip()
    if not _NUMERAL.fullmatch(digits):
        cure = ALLOCATION_CURE if name == "A" and ":" in text else _COMMA_CURE * ("," in text)
        raise _refusal(name, "is not a number", text, cure)
    if digits != text and not percent:
        an_odds_ratio = name in ("margin", "margin_odds_ratio")
        cure = _NO_PERCENTAGE if an_odds_ratio else "Write it as a plain number."
        raise _refusal(name, "is not a percentage", text, cure)
    value = float(digits if digits == text else Decimal(digits) / 100)  # so 7% is exactly 0.07
    if not math.isfinite(value):
        raise _refusal(name, "is too large", text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def numbers(name: str, text: str, *, percent: bool = False, lone: bool = True) -> list[float]:
    """A row or a column of them. `lone` says whether one number could be the whole list."""
    items = _items(name, text, lone)
    if any(re.fullmatch(r"0\d\d(\.\d*)?", item) for item in items[1:]):
        cure = "Write thousands without a space."
        raise _refusal(name, "has a space within a number", text, cure)
    found = [number(name, item, percent=percent) for item in items]
    if len({item.endswith("%") for item, x in zip(items, found, strict=True) if x}) > 1:
        cure = "Put it on every entry or on none."
        raise _refusal(name, "has % on only some of its numbers", text, cure)
    return found


def as_typed(share: float) -> float:
    """A pilot's estimate, to the three digits that someone would copy. It stays below 1."""
    return float(share) if share >= 1 else min(float(f"{share:.3g}"), 0.999)


def end(name: str, text: str) -> float | None:
    """The end of a scale, or None for an open one."""
    return None if text.strip().lower() in (".", "none", "inf", "-inf") else number(name, text)


def label(name: str, text: str) -> Label:
    """A category's label: a number if it is written as one."""
    return number(name, text) if _is_numeral(text) else text.strip()


def labels(name: str, words: Sequence[str]) -> list[Label]:
    """A label in each word, or several in one word between commas, or a run such as 0..28."""
    text = " ".join(words)
    if run := _RUN.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")):
        return list(whole_numbers(name, int(run[1]), int(run[2])))
    if all(map(_is_numeral, re.split(r"[\s,;]+", text))):
        return [number(name, item) for item in _items(name, text, lone=False)]
    items = words[0].split(",") if len(words) == 1 else [word.removesuffix(",") for word in words]
    if not all(item.strip() for item in items):
        raise _refusal(name, "has an empty label", text, "Name every category.")
    return [label(name, item) for item in items]


def whole_numbers(name: str, first: int, last: int) -> range:
    """Those from one to the other, up or down."""
    if abs(last - first) >= PAGE_LIST.most:
        fault = f"runs over more than {PAGE_LIST.most:,} values"
        raise _refusal(name, fault, f"{first}..{last}", "Treat the outcome as continuous.")
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def pairs(name: str, items: Sequence[str], example: str) -> list[tuple[str, str]]:
    """The two sides of the last equals sign in each item."""
    parts = [item.rpartition("=") for item in items]
    for item, (left, _, right) in zip(items, parts, strict=True):
        if not (left.strip() and right.strip()):
            raise _refusal(name, f"takes entries such as {example}", item)
    return [(left.strip(), right.strip()) for left, _, right in parts]


def once_each(name: str, entries: Sequence[tuple[Key, Value]]) -> dict[Key, Value]:
    """A dictionary, in which no entry may hide another."""
    found: dict[Key, Value] = {}
    for key, value in entries:
        if key in found:
            raise _refusal(name, "has an entry twice", str(key), "Give it once.")
        found[key] = value
    return found


def heaps(name: str, items: Sequence[str]) -> dict[float, float]:
    """Values, each with the share of people who have it."""
    entries = pairs(name, items, "0=0.05, for 5% at the value 0")
    return once_each(name, [(number(name, x), number(name, p, percent=True)) for x, p in entries])


def events(name: str, rows: Sequence[Sequence[str]]) -> dict[str, tuple[float, float]]:
    """In each row, the words of an event's name and then its risks in the two arms."""
    entries = []
    for row in rows:
        risks = [word.rstrip(",;") for word in row[-2:]]
        if len(row) < 3 or not all(_is_numeral(risk.removesuffix("%")) for risk in risks):
            fault = "needs each event's name, and then its control and experiment risks"
            raise _refusal(name, fault, " ".join(row), "One would be: death 0.2 0.15.")
        control, experiment = numbers(name, " ".join(risks), percent=True)
        entries.append((" ".join(row[:-2]).rstrip(":,;"), (control, experiment)))
    return once_each(name, entries)


def layout(name: str, rows: Sequence[str]) -> list[list[int | None]]:
    """A row of cells for each sequence: separate numbers, or a character for each period."""
    words = [row.strip(" ,;") for row in rows]
    if all(map(CELL.fullmatch, words)) and any(map(_DECIMAL.fullmatch, words)):
        fault = "could be numbers, or sequences in which the point is an unmeasured period"
        cure = "Write each sequence with commas: 0,1,1 for numbers, or 1,.,0 for a gap."
        raise _refusal(name, fault, " ".join(words), cure)
    return [_sequence(name, row) for row in rows]


def _sequence(name: str, row: str) -> list[int | None]:
    cells = {"0": 0, "1": 1, ".": None}
    spaced = re.split(r"[;\s]+", row.strip(" ,;"))
    if len(spaced) > 1 and all(re.fullmatch(r"[01],0+|\.", word) for word in spaced) and "," in row:
        fault = "has a comma that could be part of a number, or lie between two"
        raise _refusal(name, fault, row, "Write each period as 0, 1 or a dot.")
    entries = [entry.split() for entry in re.split(r"[,;\t]", row.strip(" ,;"))]
    if not all(entries):
        raise _refusal(name, "has an empty period", row, "Write a dot where nothing is measured.")
    words = [word for entry in entries for word in entry]
    if len(words) > 1:
        words = [word[0] if _DECIMAL.fullmatch(word) else word for word in words]
    if not set("".join(words)) <= cells.keys():
        cure = "Write only 0 (control), 1 (experiment) and a dot (not measured)."
        raise _refusal(name, "has a row that cannot be read", row, cure)
    if len(words) > 1 and any("." in word and _is_numeral(word) for word in words):
        fault = "has a point that could be part of a number, or an unmeasured period"
        raise _refusal(name, fault, row, "Write each period as 0, 1 or a dot, with commas between.")
    return [cells[cell] for cell in "".join(words)]


def _is_numeral(text: str) -> bool:
    plain = text.strip().replace("\N{MINUS SIGN}", "-")
    return "_" not in plain and bool(_NUMERAL.fullmatch(plain))


def _items(name: str, text: str, lone: bool) -> list[str]:
    """Split a list, unless a comma in it could be part of a number."""
    lines = [line.replace(" %", "%") for line in text.strip().rstrip(",;").splitlines()] or [""]
    if len(lines) > 1:
        lines = [line.strip().removesuffix(",") for line in lines]
    places = [place.strip() for line in lines for place in re.split(r"[;\t]|, ", line)]
    runs = [run for place in places for run in place.split() or [""]]
    for run in runs:
        could_be_one = (lone or len(runs) > 1) and _ONE_NUMBER.fullmatch(run)
        among_others = len(runs) > 1 and "." not in run and re.search(r"\d,\d", run)
        if could_be_one or among_others or _NEVER_A_LIST.fullmatch(run):
            fault = "has a comma that could be part of a number, or lie between two"
            raise _refusal(name, fault, run, f"{_COMMA_CURE} Put spaces in a list.")
    items = [item for run in runs for item in run.split(",")]
    if 1 < len(lines) < len(items):
        raise _refusal(name, "has both rows and columns", text, "Give one row, or one column.")
    if not all(items):
        raise _refusal(name, "has an empty place in its list", text, "Write 0 if that is meant.")
    return items


def _refusal(name: str, fault: str, text: str, cure: str = "") -> ValueError:
    return ValueError(
        Message(
            "unreadable",
            "{name} {fault}; got {text}.",
            "{cure}",
            name=Name(name),
            fault=fault,
            text=Given(text),
            cure=cure,
        )
    )
