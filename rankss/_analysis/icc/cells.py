"""Mid-ranks within groups, summed up by cell.

A group is an arm in one period, and a cell is a cluster in one period.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._base.types import Floats, Ints


def renumbered(codes: Ints) -> Ints:
    """0, 1, ... in the order of the codes, with none skipped."""
    used = np.bincount(codes) > 0
    return codes if used.all() else np.asarray((np.cumsum(used) - 1)[codes])


def centred_ranks(y: Floats, group: Ints) -> Floats:
    """(rank - 1/2) / n - 1/2 within each group, with the mean rank for ties."""
    r = np.empty(y.size)
    for g in np.flatnonzero(np.bincount(group)):
        rows = np.flatnonzero(group == g)
        _, category, counts = np.unique(y[rows], return_inverse=True, return_counts=True)
        r[rows] = ((np.cumsum(counts) - counts / 2) / rows.size - 0.5)[category]
    return r


def standardized(r: Floats, group: Ints) -> Floats:
    """Centred mid-ranks scaled to variance 1 in each group, whatever its ties. None is constant."""
    n, squares = np.bincount(group)[group], np.bincount(group, weights=r * r)[group]
    return np.asarray(r * np.sqrt((n - 1) / squares))


@dataclass(frozen=True)
class Cells:
    """A value per cell."""

    group: Ints
    size: Floats
    mean: Floats
    """Of the cell's mid-ranks."""
    squares: Floats
    """The sum of their squared distances from `mean`."""

    @classmethod
    def of(cls, r: Floats, group: Ints, cell: Ints) -> Self:
        """From a value per observation. Cells keep their order, and are renumbered from 0."""
        cell = renumbered(cell)
        size = np.bincount(cell)
        group_of_cell = np.empty_like(size)
        group_of_cell[cell] = group
        mean = np.bincount(cell, weights=r) / size
        squares = np.bincount(cell, weights=(r - mean[cell]) ** 2).astype(float)
        return cls(group_of_cell, size.astype(float), mean, squares)
