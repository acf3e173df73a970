"""Each test, on a batch of drawn trials."""

from typing import NamedTuple

import numpy as np

from ..._analysis import conditional, po, wilcoxon
from ..._analysis.batch import DROPPED, Batch
from ..._base.types import Bools, Floats, Ints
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
    if test == "marginal":
        fits = rows.marginal(y, x)
        return Statistics(fits.statistic(null), fits.df)
    arm, cluster = rows.labels["arm"], rows.randomized
    if test == "conditional":
        models = conditional.estimate(y, arm, cluster, x.swapaxes(1, 2), tolerance=TOLERANCE)
        return Statistics(models.statistic(0), models.df)
    ranking, observed = ranking or Ranking.of(y, rows.periods), y < DROPPED
    if not (both := has_both_arms(observed, arm)).all():
        ranking, observed = ranking.select(both), observed[both]
    if not both.any():
        return NO_TRIALS
    merge = test in ("po", "po_small_sample", "po_probit")
    return of_ranks(test, null, ranking.batch(0, observed, arm, cluster, merge=merge))


def has_both_arms(observed: Bools, arm: Ints) -> Bools:
    """Whether each trial (row) has an outcome in each arm."""
    return np.asarray((observed & (arm == 0)).any(axis=1) & (observed & (arm == 1)).any(axis=1))


def of_ranks(test: str, null: float, batch: Batch) -> Statistics:
    """Analyse ranked trials, by a test that uses the outcomes alone."""
    if test == "wilcoxon":
        replicated = batch.clusters.replicated if batch.clusters else True
        return Statistics(np.where(replicated, wilcoxon.test(batch).z, np.nan), None)
    link = "probit" if test == "po_probit" else "logit"
    fits = po.estimate(batch, link, small_sample=test == "po_small_sample", tolerance=TOLERANCE)
    return Statistics(fits.statistic(null), fits.df)
