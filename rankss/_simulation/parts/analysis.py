"""Each test, on a batch of drawn trials."""

from typing import NamedTuple

import numpy as np

from ..._analysis import conditional, po, wilcoxon
from ..._analysis.batch import DROPPED, Batch
from ..._analysis.estimates import Estimates
from ..._analysis.pseudo_outcomes import RowOutcomes, pseudo_outcomes
from ..._analysis.wins import statistics as wins
from ..._base.types import Bools, Floats, Ints
from .. import compiled
from ..ranking import Ranking
from .layout import TOLERANCE, Rows


class Statistics(NamedTuple):
    """Each trial's statistic, which is NaN if its analysis fails, and any degrees of freedom."""

    value: Floats
    df: Floats | None


NO_TRIALS = Statistics(np.empty(0), None)


def of_rows(
    test: str, null: float, rows: Rows, y: Floats, x: Floats, ranking: Ranking | None = None
) -> Statistics:
    """Analyse trials that were drawn person by person. One with an empty arm may be left out.

    A `ranking` of them saves sorting again. It may hold outcomes that are `DROPPED` in `y`.
    """
    arm, cluster = rows.labels["arm"], rows.randomized
    if test == "conditional":
        models = conditional.estimate(y, arm, cluster, x.swapaxes(1, 2), tolerance=TOLERANCE)
        return Statistics(models.statistic(0), models.df)
    ranking, observed = ranking or Ranking.of(y, rows.periods), y < DROPPED
    if test == "marginal":
        fits = rows.marginal(y, x, _pseudo_outcomes(rows, ranking, observed))
        return Statistics(fits.statistic(null), fits.df)
    if test in compiled.TESTS and compiled.ready():
        found = _compiled_po(rows, ranking, observed, small_sample=test == "po_small_sample")
        return Statistics(found.statistic(null), found.df)
    if not (both := has_both_arms(observed, arm)).all():
        ranking, observed = ranking.select(both), observed[both]
    if not both.any():
        return NO_TRIALS
    merge = test in ("po", "po_small_sample", "po_probit", "wins")
    return of_ranks(test, null, ranking.batch(0, observed, arm, cluster, merge=merge))


def has_both_arms(observed: Bools, arm: Ints) -> Bools:
    """Whether each trial (row) has an outcome in each arm."""
    return np.asarray((observed & (arm == 0)).any(axis=1) & (observed & (arm == 1)).any(axis=1))


def of_ranks(test: str, null: float, batch: Batch) -> Statistics:
    """Analyse ranked trials, by a test that uses the outcomes alone."""
    if test == "wilcoxon":
        replicated = batch.clusters.replicated if batch.clusters else True
        return Statistics(np.where(replicated, wilcoxon.test(batch).z, np.nan), None)
    if test == "wins":
        odds = wins.estimate(batch)
        return Statistics(odds.statistic(0), odds.df)
    link = {"po": "logit", "po_small_sample": "logit", "po_probit": "probit"}[test]
    fits = po.estimate(batch, link, small_sample=test == "po_small_sample", tolerance=TOLERANCE)
    return Statistics(fits.statistic(null), fits.df)


def _pseudo_outcomes(rows: Rows, ranking: Ranking, observed: Bools) -> RowOutcomes:
    arm, row = rows.labels["arm"], np.arange(observed.shape[1])
    if compiled.ready():
        return compiled.fit(ranking, observed, arm, TOLERANCE).pseudo
    periods = range(len(rows.periods))
    batches = [ranking.batch(t, observed, arm, row, merge=True) for t in periods]
    pseudo, w = pseudo_outcomes(batches, TOLERANCE), np.zeros(observed.shape)
    for batch, values in zip(batches, pseudo.by_period, strict=True):
        assert batch.clusters is not None  # they are of one row each
        w.ravel()[batch.clusters.unit] = values.take(batch.clusters.cell)
    return RowOutcomes(w, pseudo.informative, pseudo.finite, pseudo.converged)


def _compiled_po(rows: Rows, ranking: Ranking, observed: Bools, *, small_sample: bool) -> Estimates:
    """An outcome's influence is its pseudo-outcome's residual, over the size of its arm."""
    fit = compiled.fit(ranking, observed, rows.labels["arm"], TOLERANCE)
    if rows.randomized is None:
        return Estimates(fit.delta, np.sqrt(fit.variance), np.sqrt(fit.variance), None)
    planned, arm = np.concatenate(rows.sizes), np.repeat([0, 1], rows.m)
    starts, sizes = np.cumsum(planned) - planned, np.tile(planned, (len(observed), 1)).astype(float)
    if not observed.all():
        sizes[:] = np.add.reduceat(observed, starts, axis=1, dtype=np.intp)
    n = np.add.reduceat(sizes, [0, rows.m[0]], axis=1)[:, arm]
    residuals = np.add.reduceat(fit.pseudo.w, starts, axis=1) - fit.origin[:, None] * arm * sizes
    T = residuals / np.maximum(n, 1)
    return po.clustered(
        fit.delta, fit.variance, T, sizes, arm, small_sample=small_sample, tolerance=TOLERANCE
    )
