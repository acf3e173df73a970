"""Know a measurement from SPSS or Stata whose value labels have replaced some of its numbers.

pandas makes a categorical of any column that has a label, and the labelled numbers are then lost.
"""

import re
from collections.abc import Collection

from .checks import is_number, show
from .labels import Label

_SCALE = 5
"""So many numbers beside a label are a measurement. Fewer may be the codes of categories."""
_REREAD = (
    "read the SPSS or Stata file again with convert_categoricals=False, or replace each label by "
    "its number. Then make any code for no answer a missing value."
)
_CONFIRM = "If these are categories, say so with .astype('category').cat.rename_categories(str)."


def cure(labels: Collection[Label]) -> str:
    """What to add to a refusal of these categories, if most of them are numbers."""
    words = _words(labels)
    if sum(map(is_number, labels)) <= len(labels) / 2:
        return ""
    if words:
        return f" If it is a measurement with value labels, {_REREAD}"
    return " If it is a measurement, as from SPSS or Stata, convert it with .astype(float)."


def check(name: str, labels: Collection[Label]) -> None:
    """Refuse a scale of numbers with a few words on it. A group such as "5+" is a category."""
    words = [word for word in _words(labels) if not re.search(r"\d", word)]
    if words and cure(labels) and sum(map(is_number, labels)) >= _SCALE:
        raise ValueError(f"{_mixture(name, words)}.{cure(labels)} {_CONFIRM}")


def doubt(name: str, labels: Collection[Label]) -> list[str]:
    """A note on categories that are mostly numbers, but not all."""
    if not (words := _words(labels)) or not cure(labels):
        return []
    return [f"{_mixture(name, words)}, and was used as {len(labels)} categories.{cure(labels)}"]


def _words(labels: Collection[Label]) -> list[str]:
    return [label for label in labels if isinstance(label, str)]


def _mixture(name: str, words: list[str]) -> str:
    return f"{name} mixes numbers with the labels {show(words)}"
