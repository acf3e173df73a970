"""How one person's outcomes are correlated at each lag, and how many people stay."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._base.types import Floats, Ints

NEGLIGIBLE = 1e-9
"""An expected sum of products that is only rounding error."""
LEVEL = 0.025
"""That of each one-sided test: against a correlation that lasts, and against one that fades."""
SLIGHT = 0.25
"""A correlation counts as lasting if it falls by less than this share of what iac**lag would."""


class Cohort(NamedTuple):
    """What a design needs to know of people who are followed. `iac` may lie outside [0, 1]."""

    iac: float | None = None
    iac_decay: bool | None = None
    retention: float | None = None


@dataclass(frozen=True)
class Repeats:
    """A value for every pair of cells of one cluster."""

    cluster: Ints
    lag: Ints
    earlier: Floats
    later: Floats
    """The two cells' sizes."""
    shared: Floats
    """The people measured in both."""
    products: Floats
    """The sum, over those people, of the product of their distances from the two cells' means."""

    @cached_property
    def pooled(self) -> float | None:
        """The covariance of one person's mid-ranks, beyond the cluster's part, over all lags."""
        expected = float(self._expected.sum())
        return float(self.products.sum()) / expected if expected > NEGLIGIBLE else None

    def at_each_lag(self) -> Floats:
        """That covariance at each pair's own lag, or the pooled one where the lag gives none."""
        products, expected = (
            np.bincount(self.lag, weights=x)[self.lag] for x in (self.products, self._expected)
        )
        pooled = np.full(self.lag.size, self.pooled or 0.0)
        return np.asarray(np.divide(products, expected, out=pooled, where=expected > NEGLIGIBLE))

    def cohort(self, variance: float) -> Cohort:
        """From the `variance` within cells. An iac that fades is the one for adjacent periods."""
        if not self.lag.size:
            return Cohort()
        closest = self.lag == self.lag.min()
        stay = float(self.shared[closest].sum() / self.earlier[closest].sum())
        retention = stay ** (1 / int(self.lag.min()))
        if self.pooled is None or variance == 0:
            return Cohort(retention=retention)
        lags, products, expected = self._by_cluster_and_lag()
        if fades := _fades(lags, products / variance, expected):
            nearest = float(products[:, 0].sum() / expected[:, 0].sum()) / variance
            return Cohort(nearest ** (1 / int(lags[0])), fades, retention)
        return Cohort(self.pooled / variance, fades, retention)

    @cached_property
    def _expected(self) -> Floats:
        """What a unit covariance adds to `products`."""
        k_s, k_t, n = self.earlier, self.later, self.shared
        return n * (1 - 1 / k_s - 1 / k_t + n / (k_s * k_t))

    def _by_cluster_and_lag(self) -> tuple[Ints, Floats, Floats]:
        """The lags at which people recur, and the sums of `products` and of their expectations."""
        used = self._expected > NEGLIGIBLE
        clusters, row = np.unique(self.cluster[used], return_inverse=True)
        lags, column = np.unique(self.lag[used], return_inverse=True)
        products, expected = np.zeros((2, clusters.size, lags.size))
        np.add.at(products, (row, column), self.products[used])
        np.add.at(expected, (row, column), self._expected[used])
        return lags, products, expected


def _fades(lags: Ints, products: Floats, expected: Floats) -> bool | None:
    """Compare the correlation at the longer lags with what the shortest lag predicts for it.

    The sums are indexed by (cluster, lag). The standard errors are the jackknife's, over clusters.
    """
    m = len(products)
    if min(np.count_nonzero(expected[:, 0]), np.count_nonzero(expected[:, 1:].sum(axis=1))) < 2:
        return None
    # The first row has every cluster, and each other row lacks one.
    P, E = (x.sum(axis=0) - np.vstack([np.zeros(lags.size), x]) for x in (products, expected))
    near, far = P[:, 0] / E[:, 0], P[:, 1:].sum(axis=1) / E[:, 1:].sum(axis=1)
    if near[0] <= 0:
        return None
    powers = np.clip(near, 0, 1)[:, None] ** (lags[1:] / lags[0])
    faded = np.average(powers, weights=E[:, 1:], axis=1)

    def above_zero(x: Floats) -> bool:
        se = np.sqrt((m - 1) * np.var(x[1:]))
        return bool(x[0] > max(special.stdtrit(m - 1, 1 - LEVEL) * se, NEGLIGIBLE))

    if above_zero(near - far) and near[0] - far[0] > SLIGHT * (near[0] - faded[0]):
        return True
    return False if above_zero(far - faded) else None
