"""Read the words that follow a flag. Each reader takes the flag's key, for its refusals."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from .._input.checks import choice, must_be
from .._input.labels import Label
from .._typed import rules, values
from ..bounds import Bound

Words = Sequence[str]
Value = TypeVar("Value")


def text(key: str, words: Words) -> str:
    """Text, as it was typed."""
    (word,) = words
    return word


def number(key: str, words: Words) -> float:
    """One number."""
    return values.number(key, text(key, words))


def share(key: str, words: Words) -> float:
    """One number, which may be written as a percentage."""
    return values.number(key, text(key, words), percent=True)


def whole(key: str, words: Words) -> int:
    """A whole number, with every digit kept."""
    word = text(key, words)
    if not re.fullmatch(r"\d{1,100}", word):
        raise ValueError(must_be(key, "a whole number, 0 or more", word))
    return int(word)


def numbers(key: str, words: Words, *, percent: bool = False, lone: bool = True) -> list[float]:
    """Numbers between spaces or commas, where a line break or a tab is a space."""
    return values.numbers(key, " ".join(" ".join(words).split()), percent=percent, lone=lone)


def probabilities(key: str, words: Words) -> list[float]:
    """Two or more shares."""
    return numbers(key, words, percent=True, lone=False)


def pair(key: str, words: Words) -> list[float]:
    """Two numbers, whose count the library checks."""
    return numbers(key, words, lone=False)


def per_group(key: str, words: Words, *, percent: bool = False) -> float | list[float]:
    """One number, or one for each arm or sequence."""
    found = numbers(key, words, percent=percent)
    return found[0] if len(found) == 1 else found


def share_per_group(key: str, words: Words) -> float | list[float]:
    """The same, for shares."""
    return per_group(key, words, percent=True)


def ends(key: str, words: Words) -> list[float | None]:
    """Two numbers, either of which may be left open."""
    typed = " ".join(words).split()
    if len(typed) == 1:
        return list(pair(key, words))
    return [values.end(key, word.removesuffix(",")) for word in typed]


def label(key: str, words: Words) -> Label:
    """A category's label."""
    return values.label(key, text(key, words))


labels = values.labels


def headings(key: str, words: Words) -> list[str]:
    """A column's heading in each word."""
    return list(words)


def codes(key: str, words: Words) -> list[Label] | dict[str, list[Label]]:
    """A code in each word, or else a column's heading, an equals sign and a code in each."""
    pairs = [word.rpartition("=") for word in words]
    if not any(heading.strip("<>") for heading, _, _ in pairs):
        return [values.label(key, word) for word in words]
    by_column: dict[str, list[Label]] = {}
    for word, (heading, _, code) in zip(words, pairs, strict=True):
        if not heading:
            raise ValueError(must_be(key, "all codes, or all such as pain=9", word))
        by_column.setdefault(heading, []).append(values.label(key, code))
    return by_column


def events(key: str, words: Words) -> dict[str, tuple[float, float]]:
    """A name and two risks, for one event after another."""
    return values.events(key, [words[i : i + 3] for i in range(0, len(words), 3)])


def quantiles(key: str, words: Words) -> dict[float, float]:
    """A share and its quantile in each word."""
    entries = values.pairs(key, words, "0.5=18, for a median of 18")
    read = [(share(key, [p]), values.number(key, x.removesuffix(","))) for p, x in entries]
    return values.once_each(key, read)


def heaps(key: str, words: Words) -> dict[float, float]:
    """A value and the share who have it in each word."""
    return values.heaps(key, [word.removesuffix(",") for word in words])


def by_tier(read: Callable[[str, Words], Value]) -> Callable[[str, Words], dict[str, Value]]:
    """A reader of words that each hold a tier's heading, an equals sign and what `read` takes."""

    def each(key: str, words: Words) -> dict[str, Value]:
        entries = values.pairs(key, words, "TIER=VALUE")
        return values.once_each(key, [(tier, read(key, [word])) for tier, word in entries])

    return each


def one_or_more_headings(key: str, words: Words) -> str | list[str]:
    """That of an outcome, or those of its tiers."""
    return words[0] if len(words) == 1 else list(words)


def layout(key: str, words: Words) -> list[list[int | None]]:
    """A word for each sequence; or, if all are single periods, a quoted row or a line for each."""
    lines = [line for word in words for line in word.splitlines() if line.strip()]
    singles = " ".join(lines).split()
    periods = all(
        values.CELL.fullmatch(word) or re.fullmatch(r"[01](\.|,0+)|[01.](\.0+)?,", word)
        for word in singles
    )
    return values.layout(key, lines if periods and 1 < len(lines) < len(singles) else singles)


def yes_or_no(key: str, words: Words) -> bool:
    """An answer that has no default."""
    return choice(key, text(key, words), ("yes", "no")) == "yes"


def dropped(key: str, words: Words) -> dict[Label, float | None]:
    """In each word, an arm's label and the last look that it took part in, or no."""
    entries = [
        (values.label(key, arm), None if look.lower() == "no" else values.number(key, look))
        for arm, look in values.pairs(key, words, "low=1, or low=no")
    ]
    return values.once_each(key, entries)


def rule(key: str, words: Words) -> Bound | None:
    """A stopping rule's name, and then its numbers."""
    return rules.rule(key, " ".join(words))
