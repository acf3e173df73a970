"""Numbers as a person would write them, with enough digits to redo a calculation."""

import math
from collections.abc import Iterable

import numpy as np

_SMALL = "no one two three four five six seven eight nine".split()


def figure(x: float, digits: int = 3) -> str:
    """To so many significant digits, keeping every whole one, and never with an exponent."""
    if abs(x) >= 10 ** (digits - 1):
        return f"{x:,.0f}"
    return np.format_float_positional(round(x, 12) + 0.0, digits, fractional=False, trim="-")


def given(x: float) -> str:
    """With all its digits if a person could have typed it, and otherwise with three."""
    return figure(x, 6 if math.isclose(x, float(f"{x:.5g}"), rel_tol=1e-12) else 3)


def ratio(x: float) -> str:
    """Like `given`, but near 1 with the digits that fix its logarithm to half a percent."""
    text = given(x)
    for digits in range(4, 12):
        if abs(value(text) - x) <= 0.005 * x * abs(math.log(x)):
            break
        text = figure(x, digits)
    return text


def share(p: float) -> str:
    """A percentage to a tenth of a point, or finer where that would hide how near 0 or 1 it is."""
    nearest = 100 * min(abs(p), abs(1 - p))
    decimals = min(1 - math.floor(math.log10(nearest)), 4) if 1e-9 < nearest < 1 else 1
    return f"{100 * p:.{decimals}f}".rstrip("0").rstrip(".") + "%"


def percentage(p: float) -> str:
    """For a table's column: to a tenth of a point, or finer for a rare category."""
    return f"{p:.1%}" if p == 0 or 0.01 <= p <= 0.99 else share(p)


def about(p: float) -> str:
    """A share that we worked out: a whole percentage, unless it is near 0 or 1."""
    return f"{p:.0%}" if 0.095 <= p <= 0.905 else share(p)


def change(before: float, after: float) -> str:
    """Two shares, with the digits that show their difference."""
    write = about if abs(after - before) >= 0.04 else share
    return f"from {write(before)} to {write(after)}"


def power(p: float) -> str:
    """A whole percentage, but never one of the usual targets if that is not reached."""
    whole = round(100 * p)
    if whole % 5 == 0 and whole > 100 * p + 1e-6:
        return "over 99%" if whole == 100 else f"{math.floor(1000 * p) / 10:g}%"
    return "over 99%" if whole == 100 else f"{whole}%"


def short_ratio(x: float) -> str:
    """An odds ratio for a statement: as it was typed, or else to two decimals if those will do."""
    text = ratio(x)
    typed = math.isclose(value(text), x, rel_tol=1e-12)
    return text if typed or x < 0.1 or abs(math.log(x)) < 0.15 else figure(round(x, 2))


def spelled(count: int) -> str:
    """A count, in words if it is under ten."""
    return _SMALL[count] if count < len(_SMALL) else f"{count:,}"


def money(x: float) -> str:
    """A cost, in whatever currency it was given."""
    return f"{x:,.2f}".removesuffix(".00") if x >= 1 else given(x)


def value(text: str) -> float:
    """The number that a reader takes from a figure."""
    return float(text.replace(",", ""))


def listed(items: Iterable[str], joint: str = "and") -> str:
    """One, two and three."""
    *most, last = items
    return f"{', '.join(most)} {joint} {last}" if most else last
