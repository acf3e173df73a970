"""Read the words that follow a flag. Each reader takes the flag's name, for its refusals."""

import re
from collections.abc import Sequence
from decimal import Decimal

from .._input.checks import show
from .._input.labels import Label
from .._input.limits import ALLOCATION_CURE
from .errors import UsageError

Words = Sequence[str]

_NUMERAL = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?"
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


def text(flag: str, words: Words) -> str:
    """Text, as it was typed."""
    (word,) = words
    return word


def number(flag: str, words: Words) -> float:
    """One number."""
    return _number(flag, text(flag, words), percent=False)


def share(flag: str, words: Words) -> float:
    """One number, which may be written as a percentage."""
    return _number(flag, text(flag, words), percent=True)


def whole(flag: str, words: Words) -> int:
    """A whole number, with every digit kept."""
    word = text(flag, words)
    if not re.fullmatch(r"\d{1,100}", word):
        raise UsageError(f"{flag} must be a whole number, 0 or more; got {show(word)}.")
    return int(word)


def numbers(flag: str, words: Words, *, percent: bool = False, lone: bool = True) -> list[float]:
    """Numbers between spaces or commas. `lone` says whether one number could be the whole list."""
    items = _items(flag, words, lone)
    found = [_number(flag, item, percent=percent) for item in items]
    if len({item.endswith("%") for item, x in zip(items, found, strict=True) if x}) > 1:
        raise UsageError(f"{flag} has % on only some of its numbers. Put it on all or on none.")
    return found


def probabilities(flag: str, words: Words) -> list[float]:
    """Two or more shares."""
    return numbers(flag, words, percent=True, lone=False)


def per_group(flag: str, words: Words) -> float | list[float]:
    """One number, or one for each arm or sequence."""
    found = numbers(flag, words)
    return found[0] if len(found) == 1 else found


def price(flag: str, words: Words) -> float | list[float]:
    """The same for money, where two words may be the halves of one number."""
    if re.search(r"\d\s0\d\d", " ".join(words)):
        raise UsageError(f"{flag} has a space within a number. Write thousands with no mark.")
    return per_group(flag, words)


def share_per_group(flag: str, words: Words) -> float | list[float]:
    """The same, for shares."""
    found = numbers(flag, words, percent=True)
    return found[0] if len(found) == 1 else found


def pair(flag: str, words: Words) -> list[float]:
    """Two numbers, whose count the library checks."""
    return numbers(flag, words, lone=False)


def label(flag: str, words: Words) -> Label:
    """A category's label: a number if it is written as one."""
    word = text(flag, words).strip()
    return float(word) if re.fullmatch(_NUMERAL, word) else word


def labels(flag: str, words: Words) -> list[Label]:
    """Labels between spaces or commas. Among several words, one may hold a comma of its own."""
    if all(re.fullmatch(_NUMERAL, item) for item in re.split(r"[\s,;]+", " ".join(words))):
        return list(pair(flag, words))
    items = words[0].split(",") if len(words) == 1 else [word.removesuffix(",") for word in words]
    if not all(item.strip() for item in items):
        raise UsageError(f"{flag} has an empty label. Name every category.")
    return [label(flag, [item]) for item in items]


def layout(flag: str, words: Words) -> list[list[int | None]]:
    """A word for each sequence, and a character for each period."""
    cells = {"0": 0, "1": 1, ".": None}
    rows = " ".join(words).split()
    for row in rows:
        if not set(row) <= cells.keys():
            raise UsageError(
                f"{flag} takes a word for each sequence, of 0 (control), 1 (experiment) and . (not "
                f"measured), such as 0.11 00.1; got {show(row)}."
            )
    return [[cells[cell] for cell in row] for row in rows]


def _items(flag: str, words: Words, lone: bool) -> list[str]:
    """Split a list, unless a comma in it could be part of a number."""
    runs = re.split(r"\s*;\s*|\s*,\s+|\s+", " ".join(words).strip().removesuffix(","))
    for run in runs:
        could_be_one = (lone or len(runs) > 1) and _ONE_NUMBER.fullmatch(run)
        among_others = len(runs) > 1 and "." not in run and re.search(r"\d,\d", run)
        if could_be_one or among_others or _NEVER_A_LIST.fullmatch(run):
            raise UsageError(
                f"{flag} has {show(run)}, where a comma could be part of a number or lie between "
                "two. Write decimals with a point, thousands with no mark, and a list with spaces."
            )
    items = [item for run in runs for item in run.split(",")]
    if not all(items):
        raise UsageError(f"{flag} has an empty place in its list. Write 0 if that is meant.")
    return items


def _number(flag: str, word: str, *, percent: bool) -> float:
    plain = word.strip().replace("\N{MINUS SIGN}", "-")
    if plain.endswith("%") and re.fullmatch(_NUMERAL, plain[:-1].strip()):
        if percent:
            return float(Decimal(plain[:-1]) / 100)  # so that 7% is exactly what 0.07 is
        cure = "Write it as a plain number."
        if flag == "--margin":
            cure = "It is an odds ratio; for percentage points, use --margin-risk-difference."
        raise UsageError(f"{flag} is not a percentage; got {show(word)}. {cure}")
    try:
        return float(plain)
    except ValueError:
        cure = " Write decimals with a point, and thousands with no mark." if "," in word else ""
        if flag == "--A" and ":" in word:
            cure = f" {ALLOCATION_CURE}"
        raise UsageError(f"{flag} must be a number; got {show(word)}.{cure}") from None
