"""Correlations within and between periods, by the method of moments.

Outcomes are ranked within each period and condition, so neither a trend nor an effect enters. Each
sum of products is divided by its exact expectation after that centring.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from ..._base.types import Bools, Floats, Ints
from .anova import Anova
from .cells import Cells, centred_ranks, standardized
from .cohort import Cohort, Repeats
from .pivot import Pivot, squared_skewness

CONDITIONS = 2


class Correlations(NamedTuple):
    """Estimates that may lie outside [0, 1], and are None where the data cannot give one."""

    gamma: float | None
    cac: float | None
    iac: float | None
    """Pooled over all lags."""


def correlations(
    y: Floats,
    arm: Ints,
    cluster: Ints,
    period: Ints,
    participant: Ints | None,
    *,
    decay: bool = False,
) -> Correlations:
    """Estimate the correlations from coded columns. With `decay`, cac is for adjacent periods."""
    rows = comparable(y, arm, cluster, period)
    if not rows.any():
        return Correlations(None, None, None)
    people = None if participant is None else participant[rows]
    return Panel.rank(y[rows], arm[rows], cluster[rows], period[rows], people).correlations(decay)


def within_range(correlation: float) -> float:
    """The nearest value that a design can have."""
    return min(max(correlation, 0.0), 1.0)


def group_of(arm: Ints, period: Ints) -> Ints:
    """A code for each period and condition."""
    return np.asarray(CONDITIONS * period + arm)


def cell_of(cluster: Ints, period: Ints) -> Ints:
    """0, 1, ... for each cluster in each period, with a cluster's periods in order."""
    return np.unique(cluster * (period.max() + 1) + period, return_inverse=True)[1]


def comparable(y: Floats, arm: Ints, cluster: Ints, period: Ints) -> Bools:
    """The rows whose period and condition has two clusters or more, and an outcome that varies."""
    _, first, group = np.unique(group_of(arm, period), return_index=True, return_inverse=True)

    def varies(x: Floats | Ints) -> Bools:
        return np.asarray(np.bincount(group, weights=x != x[first][group]) > 0)

    return np.asarray((varies(y) & varies(cluster))[group])


@dataclass(frozen=True)
class Panel:
    """Cells, and every pair of cells of one cluster."""

    cells: Cells
    skew: float
    """The squared skewness of the mid-ranks."""
    earlier: Ints
    later: Ints
    """The two cells of each pair."""
    repeats: Repeats
    """The people who are in both."""

    @classmethod
    def rank(
        cls, y: Floats, arm: Ints, cluster: Ints, period: Ints, participant: Ints | None
    ) -> Self:
        """From rows that are all `comparable`."""
        group, cell = group_of(arm, period), cell_of(cluster, period)
        r = standardized(centred_ranks(y, group), group)
        cells = Cells.of(r, group, cell)

        def cross_products(x: Floats, unit: Ints) -> "sparse.csr_matrix[np.float64]":
            table = sparse.csr_matrix((x, (unit, cell)))
            return sparse.csr_matrix(table.T @ table)

        pairs = sparse.triu(cross_products(np.ones_like(r), cluster), k=1, format="coo")
        earlier, later = pairs.row.astype(np.intp), pairs.col.astype(np.intp)

        def over_people(x: Floats) -> Floats:
            if participant is None or not earlier.size:
                return np.zeros(earlier.size)
            return np.asarray(cross_products(x, participant)[earlier, later]).ravel()

        cluster_of_cell, period_of_cell = np.empty_like(cells.group), cells.group // CONDITIONS
        cluster_of_cell[cell] = cluster
        repeats = Repeats(
            cluster=cluster_of_cell[earlier],
            lag=period_of_cell[later] - period_of_cell[earlier],
            earlier=cells.size[earlier],
            later=cells.size[later],
            shared=over_people(np.ones_like(r)),
            products=over_people(r - cells.mean[cell]),
        )
        return cls(cells, squared_skewness(r, group), earlier, later, repeats)

    def correlations(self, decay: bool) -> Correlations:
        """Solve the moment equations."""
        if self.cells.size.max() == 1:  # a cluster is one person, and the ranks' variance is 1
            return Correlations(None, None, self._covariance(decay=False))
        gamma, personal = self.anova.gamma, self.repeats.pooled
        between, within = self._ranked.between, self._ranked.msw
        covariance = self._covariance(decay)
        iac = None if personal is None or within == 0 else personal / within
        if covariance is None or between <= 0:
            return Correlations(gamma, None, iac)
        cac = covariance / between
        if decay and cac > 0:
            cac **= 1 / int(self.repeats.lag.min())
        return Correlations(gamma, cac, iac)

    def cohort(self) -> Cohort:
        """The estimates for people who were followed."""
        return self.repeats.cohort(self._ranked.msw)

    @cached_property
    def anova(self) -> Anova:
        """The analysis of variance within periods, corrected for ranking among few clusters.

        Ranking fixes each group's total variance. To first order, that lowers the ratio of the mean
        squares by a factor of 1 + 2 gamma / m_g in a group of m_g clusters, and more periods do not
        average it away.
        """
        ranked, m_g = self._ranked, np.unique(self.cells.group, return_counts=True)[1]
        shrinkage = 1 + max(ranked.gamma, 0) * float(np.average(2 / m_g, weights=m_g - 1))
        return replace(ranked, msw=ranked.msw / shrinkage)

    def pivot(self) -> Pivot:
        """The pivot for gamma, which takes the most cautious cac if there is no estimate."""
        _, cac, iac = self.correlations(decay=False)
        k = self.cells.size
        overlap = self.repeats.shared / np.sqrt(k[self.earlier] * k[self.later])
        return Pivot(
            self.anova,
            self.skew,
            repeats=2 * float(self._expectation(np.ones_like(k)).sum()) / self.anova.df_between,
            cac=1.0 if cac is None else within_range(cac),
            iac=0.0 if iac is None else within_range(iac) * float(overlap.mean()),
        )

    def _covariance(self, decay: bool) -> float | None:
        """Between a cluster's effects in two periods: with `decay`, the closest two."""
        if not self.earlier.size:
            return None
        repeats = self.repeats
        used = repeats.lag == repeats.lag.min() if decay else slice(None)
        k, s, t = self.cells.size, self.earlier, self.later
        residual = np.sqrt(k) * self.cells.mean  # each group's mid-ranks sum to 0
        expected = self._expectation(k)
        of_people = expected * repeats.at_each_lag() * repeats.shared / (k[s] * k[t])
        return float((residual[s] * residual[t] - of_people)[used].sum() / expected[used].sum())

    def _expectation(self, weight: Floats) -> Floats:
        """What a unit covariance in each pair adds to the sum of products of weighted residuals.

        A cell's residual is its distance from its group's weighted mean, times its weight's root.
        """
        s, t, group = self.earlier, self.later, self.cells.group
        h = weight / np.bincount(group, weights=weight)[group]
        w = np.sqrt(weight[s] * weight[t])
        alike = np.bincount(self._path, weights=w)[self._path]
        return np.asarray(w * (1 - h[s] - h[t]) + h[s] * h[t] * alike)

    @cached_property
    def _ranked(self) -> Anova:
        return Anova.of(self.cells)

    @cached_property
    def _path(self) -> Ints:
        """A code that pairs share if they join the same two groups."""
        group = self.cells.group
        key = group[self.earlier] * (group.max() + 1) + group[self.later]
        return np.unique(key, return_inverse=True)[1]
