"""The chance that a z statistic first leaves its bounds at each look.

This is the recursion of Armitage, McPherson and Rowe (1969). The statistics are standard normal,
and two looks correlate by the root of the ratio of their information. To allow for an effect,
subtract each statistic's mean from its bounds.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from .._base.types import Floats

REACH = 8.5
"""A standard normal lies beyond this with a chance of 1e-17."""
LEAST_STEP = 0.02
"""The least standard deviation of one look's statistic, given the last. Only vast clusters that
fill up come below it."""
PANEL = 4
"""The width that one quadrature rule covers, in standard deviations of a step."""
MOST_PANELS = 60

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class Walk(NamedTuple):
    """The trials that have not stopped, as weights on the values of their last statistic."""

    z: Floats = np.zeros(1)
    mass: Floats = np.ones(1)
    information: float = 0.0

    def above(self, information: float, bound: float) -> float:
        """The chance of reaching the next look, and being above a bound there."""
        rho, sd = _step(self.information, information)
        return float(self.mass @ special.ndtr((rho * self.z - bound) / sd))

    def below(self, information: float, bound: float) -> float:
        """The chance of reaching the next look, and being below a bound there."""
        rho, sd = _step(self.information, information)
        return float(self.mass @ special.ndtr((bound - rho * self.z) / sd))

    def between(self, information: float, low: float, high: float, following: float) -> "Walk":
        """Those that go on from the next look, to one with the `following` information."""
        rho, sd = _step(self.information, information)
        z, weights = panels(low, high, PANEL * min(sd, _step(information, following)[1]))
        density = np.exp(-0.5 * np.square((z[:, None] - rho * self.z) / sd)) @ self.mass
        return Walk(z, density * weights / (sd * math.tau**0.5), information)


def panels(low: float, high: float, widest: float) -> tuple[Floats, Floats]:
    """The nodes and weights that integrate between two bounds, by Gauss and Legendre's rule."""
    low = min(max(low, -REACH), REACH)
    width = max(min(high, REACH) - low, 0)
    count = min(max(math.ceil(width / widest), 1), MOST_PANELS)
    half = width / count / 2
    z = low + half * (np.arange(1, 2 * count, 2)[:, None] + _NODES).ravel()
    return z, half * np.tile(_WEIGHTS, count)


def exits(
    information: Sequence[float], lower: Sequence[float], upper: Sequence[float]
) -> tuple[list[float], list[float]]:
    """The chances of stopping at each look below the lower bound, and above the upper."""
    walk, below, above = Walk(), [], []
    for j, (now, low, high) in enumerate(zip(information, lower, upper, strict=True)):
        below.append(walk.below(now, min(low, high)))
        above.append(walk.above(now, high))
        if j + 1 < len(information):
            walk = walk.between(now, low, high, information[j + 1])
    return below, above


def _step(before: float, after: float) -> tuple[float, float]:
    """The correlation of two looks, and the standard deviation of the second given the first."""
    variance = max(1 - before / after, LEAST_STEP**2)
    return math.sqrt(1 - variance), math.sqrt(variance)
