"""Outcomes put on the log odds scale, so that least squares can estimate the marginal odds ratio.

The proportional odds model is fitted with one delta, and each period's own cuts. An observation's
pseudo-outcome is w = delta G + e. In a period with both conditions, e is scaled so that the
conditions' mean e differ by that period's own Newton step. In a period with one, it is the centred
mid-rank on the same scale.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._model import cpm
from .._model.tables import Tables
from .batch import Batch


class PseudoOutcomes(NamedTuple):
    """The pseudo-outcomes of a batch of trials."""

    by_period: list[Floats]
    """w for each period's flattened (condition, category) counts. A failed trial has zeros."""
    informative: Bools
    """Whether the outcome varies, by period (rows) and trial (columns)."""
    finite: Bools
    """Whether each trial's outcomes overlap between the conditions, so that delta is finite."""
    converged: Bools
    """Whether the fit then settled."""


class RowOutcomes(NamedTuple):
    """The same, with a value for each measurement."""

    w: Floats
    """By (trial, row). It is 0 where the outcome is missing or the fit failed."""
    informative: Bools
    finite: Bools
    converged: Bools


def by_row(y: Floats, arm: Ints, periods: Sequence[Ints], tolerance: float) -> RowOutcomes:
    """The pseudo-outcomes of trials, the rows of `y`, given the measurements of each period."""
    batches = [  # as clusters of one, so that rows keep their order
        Batch.rank(y.take(rows, axis=1), arm[rows], np.arange(rows.size)) for rows in periods
    ]
    pseudo, w = pseudo_outcomes(batches, tolerance), np.empty(y.shape)
    for rows, batch, values in zip(periods, batches, pseudo.by_period, strict=True):
        assert batch.clusters is not None
        w[:, rows] = batch.clusters.total(values[batch.clusters.cell])
    return RowOutcomes(w, pseudo.informative, pseudo.finite, pseudo.converged)


def pseudo_outcomes(periods: Sequence[Batch], tolerance: float) -> PseudoOutcomes:
    """The pseudo-outcomes of trials that were ranked period by period."""
    lengths = np.stack([period.tables.lengths for period in periods])
    count = lengths.shape[1]
    counts = np.hstack([period.tables.counts for period in periods])
    w, finite, converged = np.zeros_like(counts), np.zeros(count, bool), np.zeros(count, bool)
    if counts.size:
        tables, trial = Tables(counts, lengths[lengths > 0]), np.nonzero(lengths)[1]
        varied, both = tables.lengths > 1, tables.n.min(axis=0) > 0
        finite = _finite(tables.select(both), trial[both], count)
        compared, alone = varied & both & finite[trial], varied & ~both
        if compared.any():
            fit = cpm.fit(tables.select(compared), group=trial[compared], tolerance=tolerance)
            delta = np.zeros(count)
            delta[trial[compared]], converged[trial[compared]] = fit.origin, fit.converged
            with np.errstate(all="ignore"):  # a failed fit is cleared below
                signed_n = fit.tables.spread(fit.tables.n * [[-1], [1]])
                w = _placed(fit.influence() * signed_n, tables, compared)
            if alone.any():
                w += _placed(_rank_scores(tables.select(alone)), tables, alone)
            w[1] += tables.spread(delta[trial])
            if not converged.all():
                w[:, np.repeat(~converged[trial], tables.lengths)] = 0
    parts = np.split(w, np.cumsum(lengths.sum(axis=1))[:-1], axis=1)
    return PseudoOutcomes([part.ravel() for part in parts], lengths > 1, finite, converged)


def _finite(tables: Tables, trial: Ints, count: int) -> Bools:
    """Whether each condition has an outcome above one of the other's, in some period of a trial."""
    if not trial.size:
        return np.zeros(count, dtype=bool)
    lower, higher = (np.bincount(trial[exceeds], minlength=count) for exceeds in tables.exceeds)
    return np.asarray((lower > 0) & (higher > 0))


def _rank_scores(tables: Tables) -> Floats:
    """3 (2 F* - 1) / (1 - sum pi^3), for either condition."""
    n = tables.spread(tables.n.sum(axis=0))
    F, ties = (tables.midranks - 0.5) / n, tables.total((tables.pooled / n) ** 3)
    return np.tile(3 * (2 * F - 1) / tables.spread(1 - ties), (2, 1))


def _placed(values: Floats, tables: Tables, selected: Bools) -> Floats:
    """Values for the cells of the selected tables, with zeros for those of the rest."""
    if selected.all():
        return values
    placed = np.zeros_like(tables.counts)
    placed[:, np.repeat(selected, tables.lengths)] = values
    return placed
