"""Each test, on a batch of drawn trials."""

from typing import NamedTuple

import numpy as np

from ..._analysis import conditional, po, wilcoxon
from ..._analysis.batch import DROPPED, Batch
from ..._base.types import Floats
from .layout import TOLERANCE, Rows


class Statistics(NamedTuple):
    """Each trial's statistic, which is NaN if its analysis fails, and any degrees of freedom."""

    value: Floats
    df: Floats | None


NO_TRIALS = Statistics(np.empty(0), None)


def of_rows(test: str, null: float, rows: Rows, y: Floats, x: Floats) -> Statistics:
    """Analyse trials that were drawn person by person. One with an empty arm may be left out."""
    if test == "marginal":
        fits = rows.marginal(y, x)
        return Statistics(fits.statistic(null), fits.df)
    arm, cluster = rows.labels["arm"], rows.randomized
    if test == "conditional":
        models = conditional.estimate(y, arm, cluster, x.swapaxes(1, 2), tolerance=TOLERANCE)
        return Statistics(models.statistic(0), models.df)
    if rows.structure.units.kept < 1:
        y = y[np.all([(y[:, arm == g] < DROPPED).any(axis=1) for g in (0, 1)], axis=0)]
    return of_ranks(test, null, Batch.rank(y, arm, cluster)) if len(y) else NO_TRIALS


def of_ranks(test: str, null: float, batch: Batch) -> Statistics:
    """Analyse ranked trials, by a test that uses the outcomes alone."""
    if test == "wilcoxon":
        replicated = batch.clusters.replicated if batch.clusters else True
        return Statistics(np.where(replicated, wilcoxon.test(batch).z, np.nan), None)
    link = "probit" if test == "po_probit" else "logit"
    fits = po.estimate(batch, link, small_sample=test == "po_small_sample", tolerance=TOLERANCE)
    return Statistics(fits.statistic(null), fits.df)
