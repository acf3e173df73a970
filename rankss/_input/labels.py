"""Labels of categories, arms and clusters, as files and people write them."""

import re
import unicodedata
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from .._messages import Given, Message
from .checks import built_in, is_missing, is_number, show

Label = str | int | float

_XPORT_ZERO = 16.0**-65
"""What pandas reads for 0 in a SAS transport file."""


def clean(label: Any) -> Label:
    """A built-in number, or unpadded text with its accents in one form. SAS files give bytes."""
    if isinstance(label, str):
        return unicodedata.normalize("NFC", str(label).strip("\0").strip())
    if hasattr(label, "as_py"):
        label = label.as_py()
    if isinstance(label, bytes):
        try:
            label = label.decode()
        except UnicodeDecodeError:
            raise ValueError(
                f"The label {show(label)} is not UTF-8 text. Give pandas the file's encoding=."
            ) from None
    if isinstance(label, int | np.bool_ | np.integer) and not isinstance(label, np.timedelta64):
        return int(label)
    if is_number(label):
        number = 0.0 if label == _XPORT_ZERO else float(label)
        return int(number) if number.is_integer() else number
    return clean(str(label))


def key(label: Any) -> Hashable:
    """What remains of a label when case, spacing and the quotes around a whole number are gone."""
    cleaned = clean(label)
    if not isinstance(cleaned, str):
        return cleaned
    text = " ".join(cleaned.casefold().split())
    if text in ("true", "false"):
        return int(text == "true")
    digits = text.removesuffix(".0")
    return int(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 19 else text


def absent(expected: Collection[Label], labels: Any) -> list[Label]:
    """The expected labels that are not among these, in any spelling."""
    seen = set(map(key, labels)) if expected else set()
    return [label for label in expected if key(label) not in seen]


def natural(label: Label) -> list[str | int]:
    """A key that sorts "site 2" before "site 10"."""
    parts = re.split(r"(\d{1,18})", str(label).casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]


def is_alphabetical(labels: Collection[Label]) -> bool:
    """Whether these are two or more text labels, in the order that sorting would give."""
    text = [label for label in labels if isinstance(label, str)]
    return 1 < len(text) == len(labels) and text in (sorted(text), sorted(text, key=str.casefold))


def listing(labels: Collection[Label], between: str = " < ") -> str:
    """Labels in their order, without the middle of a long list."""
    names = list(map(show, labels))
    return between.join(names if len(names) <= 12 else [*names[:8], "...", *names[-3:]])


def check_levels(levels: Any, *, skip_missing: bool = False) -> tuple[Label, ...]:
    """Check `levels`: distinct labels from the lowest category to the highest."""
    unordered = isinstance(levels, str | bytes | set | frozenset | dict)
    if unordered or not np.iterable(levels) or hasattr(levels, "columns"):
        raise TypeError(
            f"levels must list the categories from lowest to highest; got {show(levels)}."
        )
    labels = tuple(clean(x) for x in built_in(levels) if not (skip_missing and is_missing(x)))
    if len(set(labels)) < len(labels):
        raise ValueError(
            Message(
                "level_twice",
                "`levels` must name each category once; got {labels}.",
                labels=Given(labels),
            )
        )
    if any(isinstance(label, float) and not np.isfinite(label) for label in labels):
        raise ValueError(f"levels must have no missing label; got {show(labels)}.")
    return labels


def positions(name: str, labels: Any, levels: tuple[Label, ...], *, also: str = "") -> list[int]:
    """Where each label stands in `levels`. Case and spacing matter only if they do in `levels`."""
    form = key if len(set(map(key, levels))) == len(levels) else clean
    place = {form(level): i for i, level in enumerate(levels)}
    strays = [clean(label) for label in labels if form(label) not in place]
    nearest = _but_for_rounding([x for x in strays if isinstance(x, float)], levels)
    if unknown := [label for label in strays if label not in nearest]:
        raise ValueError(
            Message(
                "not_in_levels",
                (
                    "{name} has categories that are not in `levels`: {unknown}. List them all, "
                    "from lowest to highest."
                ),
                "{also}",
                name=name,
                unknown=Given(unknown),
                also=also,
            )
        )
    place |= {stray: place[level] for stray, level in nearest.items()}
    return [place[form(label)] for label in labels]


def _but_for_rounding(strays: list[float], levels: tuple[Label, ...]) -> dict[float, Label]:
    """The level that each number would be without rounding error, as 0.3 is for its float32."""
    grid = np.array(sorted(level for level in levels if not isinstance(level, str)), dtype=float)
    if not strays or grid.size < 2:
        return {}
    nearest = grid[np.searchsorted(grid[:-1] / 2 + grid[1:] / 2, strays)]
    reach = np.diff(grid).min() / 100
    return {
        stray: clean(level)
        for stray, level in zip(strays, nearest.tolist(), strict=True)
        if abs(stray - level) <= reach and float(f"{stray:.5g}") != stray
    }


def check_order(
    name: str,
    categories: Any,
    *,
    cure: str = "Convert it with pandas.to_numeric, or confirm the order with levels=.",
) -> tuple[Label, ...]:
    """Check an ordered categorical's categories, which may be numbers sorted as text."""
    levels = check_levels(categories)
    try:
        steps = np.diff([float(level) for level in levels])
    except ValueError:
        return levels
    if (steps > 0).any() and (steps < 0).any():
        raise ValueError(
            f"{name} is an ordered categorical of numbers that are out of order: {show(levels)}. "
            f"{cure}"
        )
    return levels
