"""What it costs to estimate the slopes of normal covariates, by least squares.

The terms at the randomized level add a random part to each unit's weight in the estimate. That
raises its variance, and rests the sandwich on fewer units. Both results are exact to first order in
the terms for each unit. The manual's page on covariates has the formulas.
"""

import functools
from typing import NamedTuple

import numpy as np

from .. import cluster_sizes
from .units import Units


class Slopes(NamedTuple):
    """`q` terms, estimated from `m` randomized units. These are the units after adjustment."""

    q: int
    m: float
    units: Units

    @property
    def imbalance(self) -> float:
        """What the variance is multiplied by.

        Unequal clusters are more out of balance. But adjusting also takes weight from the largest,
        which helps if their members are alike. We never credit that with a net gain.
        """
        square, cube = _moments(self.units.cv, self.units.sizes)
        gamma = sum(self.units.gamma) / 2 * self.units.kept
        shared = gamma * self.units.k
        size = ((1 - gamma) * square + shared * cube) / (1 - gamma + shared * square)
        return self._inflation(max(3 * square - 2 * size, 1))

    def freedom(self, df: float) -> float:
        """What the test's degrees of freedom are multiplied by, if they were `df` without terms."""
        q, m = self.q, self.m
        square, cube = _moments(self.units.cv, self.units.sizes)
        random = 1 - 1 / self._inflation(square)
        fixed = 1 / self._inflation(2 * cube / square - square)
        fitted = 1 / df + 1 / (m - 2 - q) - 1 / (m - 2)
        return 1 / (df * (fixed**2 * fitted + random * (6 - 3 * random) * square / m))

    def _inflation(self, factor: float) -> float:
        return 1 + factor * self.q / (self.m - 3 - self.q)


@functools.lru_cache(maxsize=64)
def _moments(cv: float, sizes: cluster_sizes.Listed) -> tuple[float, float]:
    """The mean square and cube of a cluster's size over the mean size."""
    if sizes:
        relative = np.array(sizes) / np.mean(sizes)
    else:
        relative = cluster_sizes.relative_sizes(cv, None, cluster_sizes.QUANTILES)
    return float(np.mean(relative**2)), float(np.mean(relative**3))
