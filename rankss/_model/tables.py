"""A batch of two-arm frequency tables, each with its own categories."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from .._base.types import Bools, Floats, Ints


@dataclass(frozen=True)
class Tables:
    """Tables laid end to end, so that one array operation serves them all.

    `counts` has a row per arm and a column per category. Table b owns the next `lengths[b]`
    columns, from its lowest category to its highest. No column is empty, and whatever compares
    the arms needs both. The counts may be fractions, as the expected counts of a planned trial are.
    """

    counts: Floats
    lengths: Ints

    @classmethod
    def from_counts(cls, counts: Floats) -> Self:
        """Build from an array indexed by (table, arm, category), leaving out empty categories."""
        occupied = counts.sum(axis=1) > 0
        return cls(np.stack([counts[:, 0][occupied], counts[:, 1][occupied]]), occupied.sum(axis=1))

    @cached_property
    def last(self) -> Ints:
        """The column of each table's highest category."""
        return np.cumsum(self.lengths) - 1

    @cached_property
    def first(self) -> Ints:
        """The column of each table's lowest category."""
        return self.last - self.lengths + 1

    @cached_property
    def pooled(self) -> Floats:
        """The counts of both arms together."""
        return np.asarray(self.counts[0] + self.counts[1])

    @cached_property
    def n(self) -> Floats:
        """The size of each arm (rows) in each table (columns)."""
        return self.total(self.counts)

    @cached_property
    def running(self) -> Floats:
        """The pooled count up to and including each category."""
        return self.cumulative(self.pooled)

    @cached_property
    def midranks(self) -> Floats:
        """The mean rank of each category's observations."""
        return self.running - (self.pooled - 1) / 2

    @cached_property
    def theta(self) -> Floats:
        """P(X < Y) + P(X = Y) / 2 in each table, for X in the control arm and Y in the other."""
        n0, n1 = self.n
        return np.asarray((self.total(self.counts[1] * self.midranks) / n1 - (n1 + 1) / 2) / n0)

    @cached_property
    def exceeds(self) -> Bools:
        """Whether each arm (rows) has an outcome above one of the other's, in each table."""
        present = [(arm > 0).nonzero()[0] for arm in self.counts]
        lowest = [columns[columns.searchsorted(self.first)] for columns in present]
        highest = [columns[columns.searchsorted(self.last + 1) - 1] for columns in present]
        return np.array([highest[0] > lowest[1], highest[1] > lowest[0]])

    @cached_property
    def overlap(self) -> Bools:
        """Whether both arms do, so that delta is finite."""
        return np.asarray(self.exceeds.all(axis=0))

    def total(self, x: Floats) -> Floats:
        """Sum a value per column within each table."""
        return np.add.reduceat(x, self.first, axis=-1)

    def largest(self, x: Floats) -> Floats:
        """The maximum of a value per column within each table."""
        return np.maximum.reduceat(x, self.first)

    def spread(self, x: Floats) -> Floats:
        """Repeat a value per table over its columns."""
        return x.repeat(self.lengths, axis=-1)

    def cumulative(self, x: Floats) -> Floats:
        """The running sum of a value per column, starting again in each table."""
        running = np.cumsum(x)
        if self.lengths.size == 1:
            return running
        return running - self.spread(running[self.first] - x[self.first])

    def select(self, keep: Bools) -> "Tables":
        """Only some of the tables."""
        if keep.all():
            return self
        return Tables(self.counts[:, np.repeat(keep, self.lengths)], self.lengths[keep])
