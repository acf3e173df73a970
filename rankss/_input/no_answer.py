"""Find the numbers that files use for "no answer", such as 99, among a column's values."""

import numpy as np

from .._base.types import Floats

_LONG = [sign * code for sign in (1, -1) for code in (88, 98, 99, 888, 998, 999, 9999)]
_SHORT = [-9, -8, 8, 9]
"""These are ordinary values too, so they are suspected only beside a short scale."""
_UNUSED = 2
"""The fewest whole numbers between a scale and a short code, as between 6 and 9."""


def suspected(y: Floats) -> list[float]:
    """The values that may be such codes, in order."""
    long = _long_codes(y)
    return sorted([*long, *_short_codes(y[~np.isin(y, long)] if long else y)])


def _long_codes(y: Floats) -> list[float]:
    if y.min() not in _LONG and y.max() not in _LONG:
        return []
    coded = np.isin(y, _LONG)
    if coded.all():
        return []
    if y[~coded].min() >= 0 > y.min():  # the only negative values, however far the others reach
        coded = y < 0
    else:  # 99 may be a real score, beside a 999 that is not
        coded &= np.abs(y) >= 3 * np.abs(y[~coded]).max()
    return list(np.unique(y[coded]).tolist())


def _short_codes(y: Floats) -> list[float]:
    """Codes of one digit, where the other values are consecutive whole numbers, none negative."""
    if y.min() not in _SHORT and y.max() not in _SHORT:
        return []
    values = np.unique(y)
    coded = np.isin(values, _SHORT)
    scale = values[~coded]
    if scale.size < 2 or scale[0] < 0 or scale[0] % 1 or (np.diff(scale) != 1).any():
        return []
    codes = [code for code in values[coded].tolist() if code < 0]
    high = [code for code in values[coded].tolist() if code > 0]
    return codes + high if high and high[0] - scale[-1] > _UNUSED else codes
