"""Data sets reduced to what rank methods need: tables, and each observation's place in them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._input.columns import Columns
from .._model.tables import Tables

DROPPED = np.inf
"""Stands in for the outcome of a participant who gives none."""


@dataclass(frozen=True)
class Clusters:
    """Who belongs where, in a batch of data sets with the same m clusters."""

    arm: Ints
    """Each cluster's arm."""
    count: int
    """The number of data sets."""
    unit: Ints
    """Each observation's data set times m, plus its cluster."""
    cell: Ints
    """Each observation's index in the flattened (arm, category) counts of the tables."""
    copies: Floats | None = None
    """How many alike each observation stands for, if not one."""
    planned: Floats | None = None
    """Each cluster's size, if it is known to be the same in every data set."""

    @staticmethod
    def arms(arm: Ints, cluster: Ints) -> Ints:
        """Each cluster's arm, from each observation's."""
        arms = np.zeros(cluster.max() + 1, dtype=np.intp)
        arms[cluster] = arm
        return arms

    def total(self, x: Floats | None) -> Floats:
        """Sum a value per observation, by data set (rows) and cluster (columns)."""
        if self.copies is not None:
            x = self.copies if x is None else x * self.copies
        sums = np.bincount(self.unit, weights=x, minlength=self.count * self.arm.size)
        return np.asarray(sums, dtype=float).reshape(self.count, -1)

    @cached_property
    def sizes(self) -> Floats:
        """The clusters' sizes, which may be 0 after attrition."""
        return self.total(None) if self.planned is None else np.tile(self.planned, (self.count, 1))

    @cached_property
    def replicated(self) -> Bools:
        """Whether a data set has two or more clusters in each arm."""
        return replicated(self.sizes, self.arm)


def replicated(sizes: Floats, arm: Ints) -> Bools:
    """Whether each arm has two or more clusters, from their sizes by (data set, cluster)."""
    counts = [(sizes[:, arm == g] > 0).sum(axis=1) for g in (0, 1)]
    return np.asarray(np.minimum(*counts) >= 2)


@dataclass(frozen=True)
class Batch:
    """One or more data sets, ranked."""

    tables: Tables
    clusters: Clusters | None = None

    @classmethod
    def rank(cls, y: Floats, arm: Ints, cluster: Ints | None) -> Self:
        """Rank each row of `y`. The rows share their `arm` and `cluster`, and none is empty."""
        count, size = y.shape
        order = np.argsort(y, axis=1)
        ordered = y.take(order if count == 1 else order + size * np.arange(count)[:, None])
        new = np.ones(y.shape, dtype=bool)
        np.not_equal(ordered[:, 1:], ordered[:, :-1], out=new[:, 1:])
        observed: Bools | slice = slice(None)
        if (ordered[:, -1] == DROPPED).any():
            new &= ordered < DROPPED
            observed = ordered.ravel() < DROPPED

        lengths = np.count_nonzero(new, axis=1)
        width = int(lengths.sum())
        category = np.arange(width) if width == y.size else np.cumsum(new) - 1
        if arm.any():
            category += width * arm.astype(bool).take(order.ravel())
        cell = category[observed]
        counts = np.bincount(cell, minlength=2 * width).reshape(2, width)
        tables = Tables(counts.astype(float), lengths)
        if cluster is None:
            return cls(tables)

        cluster_arm = Clusters.arms(arm, cluster)
        unit = cluster.take(order)
        unit[1:] += cluster_arm.size * np.arange(1, count)[:, None]
        return cls(tables, Clusters(cluster_arm, count, unit.ravel()[observed], cell))

    @classmethod
    def of_counts(cls, counts: Ints, arm: Ints) -> Self:
        """From counts by (data set, cluster, category), and each cluster's arm."""
        by_arm = np.array([arm == 0, arm == 1], dtype=float) @ counts
        tables, occupied = Tables.from_counts(by_arm), by_arm.sum(axis=1) > 0
        column = (np.cumsum(occupied) - 1).reshape(occupied.shape)
        cell = column[:, None] + tables.pooled.size * arm[:, None]
        held = np.flatnonzero(counts)
        unit, copies = held // counts.shape[2], counts.take(held).astype(float)
        return cls(tables, Clusters(arm, len(counts), unit, cell.take(held), copies))

    @classmethod
    def of_trial(cls, data: Columns) -> Self:
        """A batch of one, after refusing data in which no test can compare the arms."""
        batch = cls.rank(data.y[None], data.arm, data.cluster)
        if batch.tables.lengths[0] == 1:
            raise ValueError("y is constant, so the arms cannot be compared. Check the column.")
        if batch.clusters and not batch.clusters.replicated[0]:
            raise ValueError(
                "An arm has only one cluster, so its effect cannot be told from that cluster's. "
                "The analysis needs two or more clusters in each arm."
            )
        return batch
