"""Drawn trials, sorted once for all their looks."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._analysis.batch import Batch, Clusters
from .._base.types import Bools, Floats, Ints
from .._model.tables import Tables

LARGEST = np.finfo(float).max


@dataclass(frozen=True)
class Ranking:
    """Each trial's measurements, by period and then by outcome.

    Sorting is three times as quick as finding the order that sorts. So a key is an outcome whose
    last `bits` give way to the measurement's number. That leaves over nine digits, which hold any
    category exactly.
    """

    keys: Ints
    """By (trial, position)."""
    bits: int
    edges: Ints
    """The position at which each period starts, and then the number of measurements."""

    @classmethod
    def of(cls, y: Floats, periods: Sequence[Ints]) -> Self:
        """Sort the rows of `y`, given each period's measurements."""
        bits, edges = y.shape[1].bit_length(), np.cumsum([0, *map(len, periods)])
        rows = np.concatenate(periods)
        values = np.clip(y if len(periods) == 1 else y.take(rows, axis=1), -LARGEST, LARGEST)
        values += 0.0  # so that -0.0 ties with 0.0
        keys = values.view(np.int64)
        keys &= -(1 << bits)
        keys |= rows
        for start, stop in itertools.pairwise(edges):
            values[:, start:stop].sort()
        return cls(keys, bits, edges)

    def select(self, trials: Ints | Bools) -> Self:
        """Only some of the trials."""
        return replace(self, keys=self.keys[trials])

    def batch(
        self, period: int, observed: Bools, arm: Ints, cluster: Ints | None, *, merge: bool
    ) -> Batch:
        """One period's tables, from the measurements that are `observed` in each trial.

        With `merge`, a run of untied outcomes from one arm is one category, if the table has both
        arms. The cuts inside a run bear on one arm alone, so delta and every influence stay as they
        were, and the table halves.
        """
        keys = self.keys[:, self.edges[period] : self.edges[period + 1]]
        count, mask = len(keys), (1 << self.bits) - 1
        sizes = np.full(count, keys.shape[1])
        if not observed.all():
            kept = observed.take((keys & mask) + observed.shape[1] * np.arange(count)[:, None])
            keys, sizes = keys.take(np.flatnonzero(kept)), np.count_nonzero(kept, axis=1)
        keys = keys.ravel()
        row, value, starts = keys & mask, keys >> self.bits, np.append(0, np.cumsum(sizes))
        treated = arm.astype(bool).take(row)

        new = np.ones(keys.size + 1, dtype=bool)
        np.not_equal(value[1:], value[:-1], out=new[1:-1])
        new[starts] = True
        if merge and keys.size:
            _merge_runs(new, treated, starts)
        cell = new.astype(np.intp)
        cell[0] = 0
        first = cell.cumsum(out=cell)[starts]
        cell = cell[:-1]
        cell += first[-1] * treated
        counts = np.bincount(cell, minlength=2 * first[-1]).reshape(2, -1)
        tables = Tables(counts.astype(float), np.diff(first))
        if cluster is None:
            return Batch(tables)
        cluster_arm = Clusters.arms(arm, cluster)
        unit = cluster.take(row)
        unit += np.repeat(cluster_arm.size * np.arange(count), sizes)
        whole = keys.size == observed.size
        planned = np.bincount(cluster).astype(float) if whole else None
        return Batch(tables, Clusters(cluster_arm, count, unit, cell, planned=planned))


def _merge_runs(new: Bools, treated: Bools, starts: Ints) -> None:
    """Unmark the `new` categories that go on a run. Each table's outcomes begin at `starts`."""
    untied, turns = new[:-1] & new[1:], np.zeros_like(new)
    np.not_equal(treated[1:], treated[:-1], out=turns[1:-1])
    turns[starts] = False
    if not (both := np.logical_or.reduceat(turns, starts[:-1])).all():
        untied &= np.repeat(both, np.diff(starts))
    new[1:-1] &= ~(untied[1:] & untied[:-1] & ~turns[1:-1])
    new[starts] = True
