"""How far skewed placements push the test's level, when the arms are of unequal size.

The test takes each arm's own variance. If the smaller arm happens to have few of a rare event, its
variance is too small in just the trials where it looks best.
"""

import math

import numpy as np
from scipy import special

from ..._base.types import Floats

TOLERATED = 1.3
"""The most that one tail's type I error may be, over its nominal value, without a note."""


def tail_error(skewness: float, sizes: Floats, level: float) -> float:
    """The type I error of the worse tail, by the first term of its Edgeworth expansion."""
    of_estimate = abs(skewness * (sizes[1] ** -2 - sizes[0] ** -2)) / np.sum(1 / sizes) ** 1.5
    z = float(special.ndtri(level))
    density = math.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    return level + density * float(of_estimate) * (2 * z**2 + 1) / 6
