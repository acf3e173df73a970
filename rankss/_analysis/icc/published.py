"""The estimator of Tu, Li, Zeng and Shepherd (2023), and its large-sample interval."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats, Ints
from ..._model.tables import Tables
from ...formulas import _D
from .. import inference
from ..batch import Batch, Clusters

WEIGHTS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "obs": lambda k, gamma: np.ones_like(k),
    "clusters": lambda k, gamma: 1 / k,
    "ess": lambda k, gamma: 1 / np.asarray(_D(gamma, k)),
    "combination": lambda k, gamma: 1 - gamma + gamma * k.mean(axis=1, keepdims=True) / k,
}
"""The weight of an observation in a cluster of k, before scaling."""


class Estimates(NamedTuple):
    """A value per data set, NaN where the weights do not settle on positive values."""

    gamma: Floats
    se: Floats
    weight: Floats
    """The sum of the unscaled weights."""


def estimate(tables: Tables, clusters: Clusters, weights: str) -> Estimates:
    """Estimate gamma in each data set of a batch with one arm and no cluster under two."""
    k, unit, category = clusters.sizes, clusters.unit, clusters.cell
    others, untied = (k - 1).take(unit), category.size == tables.lengths.sum()
    own = slice(None) if untied else category  # the observations are in order of outcome

    def mid_sums(x: Floats) -> tuple[Floats, Floats]:
        """The sum of x over lower outcomes plus half its sum over tied ones; and over all."""
        by_category = x if untied else np.bincount(category, weights=x).astype(float, copy=False)
        return tables.cumulative(by_category) - by_category / 2, tables.total(by_category)

    def by_observation(x: Floats) -> Floats:
        return np.broadcast_to(x, k.shape).take(unit)

    gamma = np.zeros((len(k), 1))
    raw = WEIGHTS[weights](k, gamma)
    with np.errstate(all="ignore"):
        for _ in range(500):
            weight = np.sum(k * raw, axis=1, keepdims=True)
            w = by_observation(raw / weight)
            e = mid_sums(w)[0][own] - 0.5
            o = (by_observation(clusters.total(e)) - e) / others
            weighted = w * e
            V = clusters.total(weighted * e).sum(axis=1, keepdims=True)
            gamma = clusters.total(weighted * o).sum(axis=1, keepdims=True) / V
            previous, raw = raw, WEIGHTS[weights](k, gamma)
            moving = (np.abs(raw / previous - 1) > 1e-11).any(axis=1)
            if not moving.any():
                break

        residual = o - by_observation(gamma) * e
        lower, everything = mid_sums(2 * w * residual)
        u = (tables.spread(everything) - lower)[own]
        psi = clusters.total(w * (e * residual + u)) / V
        se = np.sqrt(k.shape[1]) * psi.std(axis=1, ddof=1)
    settled = ~moving & (raw > 0).all(axis=1)
    return Estimates(np.where(settled, np.clip(gamma[:, 0], -1, 1), np.nan), se, weight[:, 0])


class Ranked(NamedTuple):
    """The clusters of two or more in one group, as a batch of one."""

    tables: Tables
    clusters: Clusters

    @property
    def centred_ranks(self) -> Floats:
        """(rank - 1/2) / n - 1/2 for each observation, in the order of `clusters.unit`."""
        cell = self.clusters.cell
        tied = cell.size > self.tables.lengths[0]
        ranks = self.tables.midranks[cell] if tied else np.arange(1.0, cell.size + 1)
        return np.asarray((ranks - 0.5) / cell.size - 0.5)


def rank(y: Floats, cluster: Ints) -> Ranked | None:
    """Rank one group, or give None if it lacks two clusters of two with varied outcomes."""
    paired = np.bincount(cluster) > 1
    if not paired.all():
        rows = paired[cluster]
        y, cluster = y[rows], (np.cumsum(paired) - 1)[cluster[rows]]
    if paired.sum() < 2 or y.min() == y.max():
        return None
    batch = Batch.rank(y[None], np.zeros_like(cluster), cluster)
    assert batch.clusters is not None
    return Ranked(batch.tables, batch.clusters)


def rank_or_refuse(y: Floats, cluster: Ints, place: str) -> Ranked:
    """Rank one group, which `place` names in a refusal."""
    if ranked := rank(y, cluster):
        return ranked
    if (np.bincount(cluster) > 1).sum() >= 2:
        raise ValueError(
            f"y is constant{place}, so it has no rank ICC. Check the column. If the event is too "
            "rare for this pilot, take a similar study's value with rankss.reported_icc."
        )
    raise ValueError(
        f"cluster has at most one cluster with two or more observations{place}; the rank ICC "
        "needs two such clusters or more."
    )


def estimate_or_refuse(ranked: Ranked, weights: str, place: str) -> Estimates:
    """Estimate gamma in one group, which `place` names in a refusal."""
    estimates = estimate(ranked.tables, ranked.clusters, weights)
    if np.isnan(estimates.gamma[0]):
        raise ValueError(
            f"weights={weights!r} did not settle on positive weights{place}, as happens when the "
            "estimate is negative. Use weights='obs' or 'clusters'."
        )
    return estimates


def pool(parts: Sequence[Estimates]) -> tuple[float, float]:
    """The weighted mean of independent estimates, and its standard error."""
    gammas, ses, weights = np.hstack(parts)
    shares = weights / weights.sum()
    return float(shares @ gammas), math.hypot(*(shares * ses))


def interval(gamma: float, se: float, level: float, fisher: bool) -> tuple[float, float]:
    """The Wald interval, on gamma's own scale or Fisher's, within [-1, 1]."""
    if fisher and abs(gamma) < 1:
        low, high = inference.interval(math.atanh(gamma), se / (1 - gamma**2), level, None)
        return math.tanh(low), math.tanh(high)
    low, high = inference.interval(gamma, se, level, None)
    return max(low, -1.0), min(high, 1.0)
