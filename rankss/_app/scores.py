"""A list of categories that may really be one score for each patient."""

import re
from collections import Counter
from typing import Any

import numpy as np

from .._input import limits
from .._input.probabilities import look_like_scores
from .._messages import message_of
from .._outcomes import Ordinal
from .._typed import values


def may_be_scores(text: str) -> bool:
    """Whether the page must ask. Text that cannot be read is refused elsewhere."""
    if len(text) > limits.PAGE_LIST_TEXT.most or "%" in text:
        return False
    if len(re.split(r"[\s,;]+", text.strip(" ,;"))) > limits.PAGE_LIST.most:
        return False
    try:
        return look_like_scores(np.array(values.numbers("", text, lone=False), dtype=float))
    except ValueError:
        return False


def settled(**keywords: Any) -> Ordinal:
    """An outcome without the note that asks what the user has already answered."""
    outcome = Ordinal(**keywords)
    notes = tuple(note for note in outcome._notes if message_of(note).kind != "may_be_scores")
    object.__setattr__(outcome, "_notes", notes)
    return outcome


def tally(arms: list[list[float]]) -> tuple[list[float], list[list[int]]]:
    """The scores that anyone has, lowest first, and each arm's number of people with each."""
    levels = sorted({score for arm in arms for score in arm})
    return levels, [[counts[level] for level in levels] for counts in map(Counter, arms)]
