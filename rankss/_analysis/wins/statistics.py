"""The test of the log win odds, from each participant's share of wins and losses."""

import numpy as np

from ..._base.types import Floats
from ..._model import bell_mccaffrey
from .. import po
from ..batch import Batch, Clusters
from ..estimates import Estimates

ROUNDING = 1e-24
"""A variance of a share that is smaller than this is only rounding error."""


def estimate(batch: Batch) -> Estimates:
    """The log win odds of every data set in a batch. Its `se` is NaN where there is no test."""
    tables, clusters = batch.tables, batch.clusters
    with np.errstate(all="ignore"):  # lone clusters and separate arms end as NaN
        n = tables.spread(tables.n)
        below = np.array([tables.cumulative(counts) - counts / 2 for counts in tables.counts]) / n
        net = np.array([1 - 2 * below[1], 2 * below[0] - 1])
        net_benefit = tables.total(tables.counts[1] * net[1]) / tables.n[1]
        influence = (net - tables.spread(net_benefit)) / n
        if clusters is None:
            variance, df = individually(tables.total(tables.counts * influence**2), tables.n)
        else:
            variance, df = by_cluster(clusters.total(influence.ravel()[clusters.cell]), clusters)
        return log_win_odds(net_benefit, variance, df)


def individually(squares: Floats, n: Floats) -> tuple[Floats, Floats]:
    """A variance and its df, from each arm's (rows) sum of squared influences and its size."""
    moments = sum(bell_mccaffrey.moments(np.ones(1), 0, size[:, None]) for size in n)
    variance = np.where(n.min(axis=0) > 1, np.sum(squares / (1 - 1 / n), axis=0), np.nan)
    return variance, bell_mccaffrey.degrees_of_freedom(np.asarray(moments))


def by_cluster(influence: Floats, clusters: Clusters) -> tuple[Floats, Floats]:
    """The same from each cluster's influence."""
    variance, df = po.sandwich_variance(influence, clusters.sizes, clusters.arm, True)
    assert df is not None
    return np.where(clusters.replicated, variance, np.nan), df


def log_win_odds(net_benefit: Floats, variance: Floats, df: Floats) -> Estimates:
    """From the net benefit and its variance."""
    se = 2 * np.sqrt(np.where(variance > ROUNDING, variance, np.nan)) / (1 - net_benefit**2)
    return Estimates(2 * np.arctanh(net_benefit), se, se, df)
