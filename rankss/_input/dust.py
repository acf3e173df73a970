"""Tie the values that only floating-point arithmetic has parted, such as 0.1 + 0.2 and 0.3.

Subtraction leaves an error that follows the size of the readings, not of their difference, so no
one tolerance can find it. It shows instead as knots: values that lie far closer to each other
than any knot does to the next. A knot is tied only on evidence that rounding made it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats

# What makes a knot.
_APART = 30
"""How many times wider than any gap within a knot the gaps between knots must be. Neighbouring
sizes of gap in a continuous sample seldom differ so much, except for the very narrowest."""
_MANY_KNOTS = 3
"""So many knots make a pattern. One or two close pairs arise by chance."""
_SAMPLE = 200
"""The most narrow gaps whose digits are looked at, since each is printed to find them."""
_LEAST_VALUE, _GREATEST_VALUE = 1e-150, 1e30
"""The sizes among which knots are sought, so that powers of ten and float32 do not overflow."""

# Digits that a person or an instrument may have written, and that rounding error would exceed.
_TYPED_AS_SINGLE = 5
"""A float32 that is the nearest to a number of so few digits is a reading, not a difference."""
_TYPED_BELOW_SINGLE = 6
"""Single precision keeps 6 digits, so its error shows only in later ones."""
_TYPED_ABOVE_SINGLE = 9
"""Any float32 prints in 9 digits. Its exact value, or a double's error, usually needs more."""
_TYPED_BELOW_DOUBLE = 13
"""Double precision keeps 15 digits, and ordinary arithmetic spoils the last two."""
_PARSING_ULPS = 2
"""How many units in the last place a file's reader may be from the number that was written."""

# The decimal places to which knots were recorded.
_STEP_SLACK = 1.2
"""Error shrinks the gap between knots, so a step of 0.1 must be found from a gap of 0.09999."""
_FINER_PLACES = 4
"""How many decimal places are tried, since a step such as 0.0625 has digits after its first."""
_DOUBLE_NOISE = 1e-13
"""The relative error of a few hundred roundings in double precision. No step is finer."""

# The marks of a subtraction, which cancels the leading bits and leaves the last ones zero.
_LAST_BITS = 16
"""The widest gap in a knot, in its values' last bits: readings of unlike size round unlike."""
_FINER_THAN_SINGLE = 1e-7
"""A knot this narrow, beside the gaps between knots, is beyond single precision's 7 digits."""
_SINGLE_SPAN = 2**28
"""A difference of float32s has their 24 bits, and a few more if the two differ in size."""
_CANCELLED_SPAN = 2**18
"""A float32 with only 18 of its 24 bits has lost the rest by subtraction, bar 1 chance in 64."""

# The marks of rounding in double precision, where a change of units has erased a subtraction's.
_GAPS_PER_KNOT, _GAPS_IN_A_PAIR = 10, 2
"""Rounding gives a value only a few variants, where true noise gives each row its own. Two knots
alone are weaker evidence, so they may have fewer."""
_DOUBLE_TIGHT = 1e-4
"""The widest gap in a knot, over the narrowest between knots."""
_EVEN_SPACING = 1e6
"""The widest gap between knots, over the usual one. Values that span more orders of magnitude
crowd together near 0 by nature."""
_DOUBLE_LEAST, _DOUBLE_MOST = 1e-20, 1e-11
"""The relative gaps that an error of 1e-16 leaves, from readings up to 10,000 times smaller than
the result, or 100,000 times larger. A finer gap is a truly tiny value."""
_SUSPECT_TIGHT = 1e-3
"""As `_DOUBLE_TIGHT`, but for a note alone, so it is loose enough for single precision."""

# Runs of values that agree to within `_DOUBLE_NOISE`, whatever the other values are like.
_RUN_TIGHT = 1e-6
"""A run's width, over the distance to its neighbours. Close readings on a huge offset have
neighbours as close."""
_RUN_GAPS = 20
"""The most gaps in a run. More are a fine scale on a huge offset."""
_LONE_RUN = 1e-15
"""The relative width of a run with no neighbour to compare it with: a few roundings."""


def tie(name: str, y: Floats, notes: list[str]) -> Floats:
    """The outcomes with their ties restored."""
    if (y == np.rint(y)).all():
        return y
    distinct = np.unique(y)
    views = _knots(distinct)
    if (tied := _tie(distinct, views)) is not None:
        notes.append(
            f"Values of {name} that differ only by floating-point rounding, such as "
            f"{_first_pair(distinct, tied[1:] == tied[:-1])}, were treated as tied."
        )
        return tied[np.unique(y, return_inverse=True)[1]]  # far quicker than a search for each
    if knots := next((knots for knots in views if knots.are_suspect()), None):
        notes.append(
            f"Many values of {name} are almost equal, such as {_first_pair(distinct, knots.close)}"
            f", and were kept apart. If only rounding error parts them, round {name} first."
        )
    return y


def _first_pair(values: Floats, close: Bools) -> str:
    first = close.argmax()
    return f"{float(values[first])!r} and {float(values[first + 1])!r}"


class _Knots(NamedTuple):
    """Sorted distinct values, whose gaps fall into narrow ones and much wider ones."""

    values: Floats
    gaps: Floats
    close: Bools
    """Which gaps lie within a knot."""

    def sides(self) -> tuple[Floats, Floats]:
        """The values below and above each narrow gap."""
        return self.values[:-1][self.close], self.values[1:][self.close]

    def are_many(self) -> bool:
        """Whether enough knots have several values to make a pattern."""
        starts = self.close & np.append(True, ~self.close[:-1])
        return bool(np.count_nonzero(starts) >= _MANY_KNOTS)

    def mostly(self, test: Callable[[float], bool]) -> bool:
        """Whether both sides of most narrow gaps pass a test."""
        low, high = (side[:_SAMPLE].tolist() for side in self.sides())
        return sum(test(a) and test(b) for a, b in zip(low, high, strict=True)) >= len(low) / 2

    def were_typed(self, digits: int) -> bool:
        """Whether most narrow gaps lie between numbers of so many digits."""
        return self.mostly(lambda x: _is_short(x, digits))

    def decimals(self) -> int | None:
        """The decimal places to which the knots seem to have been recorded, if any."""
        narrow, wide = float(self.gaps[self.close].max()), float(self.gaps[~self.close].min())
        coarsest = -math.floor(math.log10(_STEP_SLACK * wide))
        for decimals in range(coarsest, coarsest + _FINER_PLACES):
            step = 10.0**-decimals
            if step < max(_APART * narrow, _DOUBLE_NOISE * np.abs(self.values).max()):
                break
            if np.abs(self.values - np.round(self.values, decimals)).max() < step / _APART:
                return decimals
        return None

    def show_subtraction(self) -> bool:
        """Whether the values have no bits much finer than their gaps, as after a subtraction."""
        if (_last_bit(self.values) >= np.abs(self.values)).all():  # titres: powers of two
            return False
        low, high = self.sides()
        printed = self.are_many() and self.mostly(_is_printed_float32)
        if printed and not self.were_typed(_TYPED_BELOW_SINGLE):
            low, high = (side.astype(np.float32).astype(float) for side in (low, high))
        elif self.were_typed(_TYPED_ABOVE_SINGLE) or not self._fit_a_precision():
            return False
        last_bit = np.minimum(_last_bit(low), _last_bit(high))
        return bool(np.mean(high - low <= _LAST_BITS * last_bit) >= 0.5)

    def _fit_a_precision(self) -> bool:
        """Whether the gaps are as fine as double precision leaves, or the values as single does."""
        fine = self.gaps[self.close].max() <= _FINER_THAN_SINGLE * self.gaps[~self.close].min()
        return bool(fine or (np.abs(self.values) <= _SINGLE_SPAN * _last_bit(self.values)).all())

    def are_double_rounding(self) -> bool:
        """Whether the narrow gaps are a few, and of the size that double precision leaves."""
        narrow, wide = self.gaps[self.close], self.gaps[~self.close]
        usual = float(np.median(wide))
        size = np.maximum(np.abs(self.sides()[0]), usual if 0 in self.values else 0)
        return bool(
            narrow.size <= (_GAPS_PER_KNOT * wide.size if wide.size > 1 else _GAPS_IN_A_PAIR)
            and narrow.max() <= _DOUBLE_TIGHT * wide.min()
            and wide.max() <= _EVEN_SPACING * usual
            and ((_DOUBLE_LEAST * usual <= narrow) & (narrow <= _DOUBLE_MOST * size)).all()
            and not self.were_typed(_TYPED_BELOW_DOUBLE)
        )

    def are_suspect(self) -> bool:
        """Whether rounding may have made the knots, though nothing proves it."""
        tight = self.gaps[self.close].max() <= _SUSPECT_TIGHT * self.gaps[~self.close].min()
        return bool(tight and self.are_many() and not self.were_typed(_TYPED_BELOW_SINGLE))


def _knots(distinct: Floats) -> list[_Knots]:
    """Each way to see knots in the values, from the tightest."""
    if distinct.size < 3 or max(-distinct[0], distinct[-1]) > _GREATEST_VALUE:
        return []
    if ((distinct > -_LEAST_VALUE) & (distinct < _LEAST_VALUE) & (distinct != 0)).any():
        return []
    gaps = np.diff(distinct)
    widths = np.sort(gaps)
    before_a_jump = widths[:-1][widths[1:] >= _APART * widths[:-1]]
    return [_Knots(distinct, gaps, gaps <= widest) for widest in before_a_jump]


def _tie(distinct: Floats, views: list[_Knots]) -> Floats | None:
    """What each value becomes, or None if there is no dust. Finer dust is removed first."""
    tied = _tie_finest(distinct, views)
    if tied is None:
        return None
    fewer, place = np.unique(tied, return_inverse=True)
    again = _tie(fewer, _knots(fewer))
    return tied if again is None else again[place]


def _tie_finest(distinct: Floats, views: list[_Knots]) -> Floats | None:
    for knots in views:
        double = knots.are_double_rounding()
        if (double or knots.show_subtraction()) and (decimals := knots.decimals()) is not None:
            rounded: Floats = np.round(distinct, decimals) + 0.0  # which turns -0.0 into 0.0
            if (rounded[1:] == rounded[:-1]).any():
                return rounded
        if double:
            return _join(distinct, knots.close)
    close = _equal_to_13_digits(distinct)
    return _join(distinct, close) if close.any() else None


def _join(distinct: Floats, close: Bools) -> Floats:
    """Give each run of close values its first."""
    starts = np.append(True, ~close)
    return np.asarray(distinct[starts][np.cumsum(starts) - 1])


def _equal_to_13_digits(distinct: Floats) -> Bools:
    """The gaps within short runs of values that agree to 13 digits and lie far from any other."""
    halves = distinct / 2  # whose differences cannot overflow
    gaps, whole = np.diff(halves), distinct == np.rint(distinct)
    close: Bools = (gaps <= _DOUBLE_NOISE * np.abs(halves[1:])) & ~(whole[:-1] & whole[1:])
    if close.all():
        return np.full(close.size, gaps.sum() <= _LONE_RUN * abs(halves[0]))
    if not close.any():
        return close
    first, last = np.flatnonzero(np.diff(close, prepend=False, append=False)).reshape(-1, 2).T
    beside = np.concatenate([[np.inf], gaps, [np.inf]])
    room = np.minimum(beside[first], beside[last + 1])
    alone = (halves[last] - halves[first] <= _RUN_TIGHT * room) & (last - first <= _RUN_GAPS)
    close[close] = np.repeat(alone, last - first)
    return close


def _is_short(x: float, digits: int) -> bool:
    """Whether x could have been typed: it is whole, has few digits, or is a reading's float32."""
    if x.is_integer() or abs(float(f"{x:.{digits}g}") - x) <= _PARSING_ULPS * math.ulp(x):
        return True
    return float(np.float32(f"{x:.{_TYPED_AS_SINGLE}g}")) == x


def _is_printed_float32(x: float) -> bool:
    """Whether x is a difference of float32 readings that has been through a text file."""
    single = np.float32(x)
    coarse = _last_bit(np.array(single, dtype=float)) >= abs(x) / _CANCELLED_SPAN
    return bool(coarse) and abs(float(str(single)) - x) <= _PARSING_ULPS * math.ulp(x)


def _last_bit(x: Floats) -> Floats:
    """The largest power of two that divides each value, which for 0 is infinite."""
    fraction, exponent = np.frexp(x)
    digits = np.ldexp(fraction, 53).astype(np.int64)
    return np.where(x == 0, np.inf, np.ldexp((digits & -digits).astype(float), exponent - 53))
