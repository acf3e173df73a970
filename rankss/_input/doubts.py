"""Notes on categories that can be read, but may not be what the user meant."""

import re
from collections.abc import Collection, Iterable

import numpy as np

from .._base.types import Floats
from . import no_answer
from .checks import show
from .labels import Label, is_alphabetical, key, listing, natural

_NON_ANSWER = re.compile(
    r"\b(do(es)? ?n.?t know|do not know|not known|unknown|unsure|not sure|can.?(no)?t (say|tell)"
    r"|refus(ed|al)|prefer not|rather not|no answer|non.?response|missing|lost to follow"
    r"|withdr[ae]wn?|inapplicable|not (applicable|answered|asked|assess|available|done|evalua"
    r"|measured|recorded|reported|stated))|^(dk|n/?a|nan|null|declined)$"
)
_PANDAS_MISSING = {"none", "na", "n/a", "#n/a", "<na>", "null", "nan"}
"""Labels that `read_csv` and `read_excel` turn into missing values, in some spelling."""


def alphabetical(name: str, levels: tuple[Label, ...]) -> list[str]:
    """A note on a categorical's own order, if sorting may have made it."""
    if not is_alphabetical(levels) or list(map(key, levels)) in (["no", "yes"], [0, 1]):
        return []
    numbered = len({tuple(natural(level)[:1]) for level in levels}) == 1
    if numbered and list(levels) == sorted(levels, key=natural):  # "grade 1", "grade 2"
        return []
    return [
        f"The categories of {name} are in alphabetical order: {listing(levels)}. Confirm or "
        "correct that with levels=, from lowest to highest."
    ]


def scrambled(levels: tuple[Label, ...]) -> list[str]:
    """A note on numbers that neither rise nor fall, as from unique() or value_counts()."""
    if any(isinstance(level, str) for level in levels):
        return []
    if list(levels) in (sorted(levels), sorted(levels, reverse=True)):
        return []
    return [
        f"The levels put numbers out of their own order: {listing(levels)}. Unless they are codes "
        "that really run so, sort them."
    ]


def by_frequency(levels: tuple[Label, ...], weights: Floats) -> list[str]:
    """A note on text levels that were taken from a table, if they run from the commonest down."""
    if not any(isinstance(level, str) for level in levels) or (np.diff(weights) > 0).any():
        return []
    return [
        f"levels runs from the commonest category to the rarest, as value_counts() gives: "
        f"{listing(levels)}. Check that it runs from lowest to highest."
    ]


def on_categories(name: str, in_use: tuple[Label, ...]) -> list[str]:
    """Every doubt that the labels of the categories in use raise by themselves."""
    numbers = np.array([label for label in in_use if not isinstance(label, str)], dtype=float)
    codes = missing_codes(name, numbers) if numbers.size else []
    return [*scrambled(in_use), *non_answers(name, in_use), *codes]


def non_answers(name: str, in_use: Iterable[Label]) -> list[str]:
    """A note on categories, such as "Don't know", that have no place on a scale."""
    found = [label for label in in_use if _NON_ANSWER.search(str(label).casefold())]
    if not found:
        return []
    return [
        f"{name} ranks {listing(found, ' and ')} among its outcomes. If that means no answer, "
        "treat it as missing instead."
    ]


def missing_codes(name: str, y: Floats) -> list[str]:
    """A note on a value such as 99 or -99, or 9 on a short scale, far beyond all the others."""
    found = no_answer.suspected(y)
    if not found:
        return []
    codes = listing(found, " and ")
    return [
        f"{name} holds {codes}, far beyond its other values. If that is a code for no answer, "
        "treat it as missing instead."
    ]


def wild_value(name: str, x: Floats) -> list[str]:
    """A note on a covariate's value that alone decides its slope, or else on a missing code."""
    if codes := missing_codes(name, x):
        return codes
    squares = x / np.abs(x).max()
    squares = (squares - squares.mean()) ** 2
    if x.size < 20 or squares.max() <= squares.sum() / 2:
        return []
    return [
        f"{name} has a value, {x[squares.argmax()]:.6g}, so far from the rest that it holds most "
        "of the column's variance. Check it or, if it is real, transform the column."
    ]


def lost_in_reading(name: str, unseen: Collection[Label]) -> list[str]:
    """A note on a label that was expected but has no rows, if pandas may have blanked it."""
    lost = [label for label in unseen if str(label).casefold() in _PANDAS_MISSING]
    if not lost:
        return []
    return [
        f"{name} has no {show(lost[0])}, a label that pandas reads from a file as missing. If it "
        "is a real category, read the file again with keep_default_na=False, na_values=['']."
    ]
