"""Inference that allows for the looks, by the stage-wise ordering (Tsiatis and others 1984).

A result is more extreme than another if it stops for efficacy sooner or, at the same look, has a
higher z score. Futility does not bind, so its bounds play no part.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._analysis import inference
from .._base.numerics import first_crossing, t_critical
from .._model import walk
from .boundaries import Series


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A trial that has stopped. Each series has a value for every look that it reached."""

    shares: Series
    passed: Series
    """The bounds for efficacy, and last the z score that was seen."""
    df: Series
    information: Series
    sides: int

    @property
    def pvalue(self) -> float:
        """With as many sides as the design's level."""
        less, more = self._tails(0)
        return min(2 * min(less, more) if self.sides == 2 else more, 1.0)

    def effect(self, chance: float) -> float:
        """The effect, in the last look's standard errors, with this chance of a greater result.

        At one half it is the median unbiased estimate.
        """
        sign = 1 if self._tails(0)[1] < chance else -1
        found = first_crossing(lambda x: sign * (self._tails(sign * x)[1] - chance), 1e-12, 1e12, 8)
        return sign * (found or 1e12)

    def _tails(self, effect: float) -> tuple[float, float]:
        """The chances of a less and of a more extreme result."""
        means = effect * np.sqrt(np.divide(self.information, self.information[-1]))
        harm = [-z if self.sides == 2 else -math.inf for z in self.passed[:-1]]
        lower, upper = (
            list(map(_shifted, bounds, self.df, means))
            for bounds in ([*harm, self.passed[-1]], self.passed)
        )
        below, above = walk.exits(self.shares, lower, upper)
        return math.fsum(below), math.fsum(above)


def statistic_at(z: float, df: float) -> float:
    """The t statistic that has the p-value of a z score."""
    return math.copysign(t_critical(float(special.ndtr(-abs(z))), df), z) if df < math.inf else z


def _shifted(z: float, df: float, mean: float) -> float:
    """A bound less the statistic's mean, which is taken off on the test's own t scale."""
    if math.isinf(z) or math.isinf(df):
        return z - mean
    return float(inference.z_score(np.array(statistic_at(z, df) - mean), np.array(df)))
