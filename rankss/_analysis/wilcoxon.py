"""The Wilcoxon rank-sum test, and its clustered form by Rosner, Glynn and Lee (2003)."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._display.result import Noted, Summary
from .._input import checks as check
from .._input import columns
from .._input.labels import Label
from .._model.tables import Tables
from ..classical import rosner_glynn_variance
from . import inference
from .batch import Batch, Clusters
from .icc import published


@dataclass(frozen=True)
class WilcoxonResult(Noted):
    """The result of :func:`wilcoxon`.

    Attributes
    ----------
    theta : float
        The share of (control, experiment) pairs in which the experiment outcome is higher, a tie
        counting as one half.
    theta_stratified : float or None
        With clusters, the paper's estimator: `theta` among clusters of each size, averaged with
        inverse-variance weights. The variances are Web Appendix B's under the null, at the rank
        ICC estimated within arms.
    statistic, pvalue : float
        z, which is positive for higher outcomes in the experiment arm, and its p-value.
    n, m, n_omitted : int
        The observations and clusters given (`m` is None without clusters), and the rows omitted.
    m_lost : int
        The clusters that the test cannot use, because none in the other arm has their size.
    alternative : str
        As given.
    notes : tuple of str
        What was done to the data, and what limits the result.
    levels, control
        The outcome's categories from lowest to highest (or None), and the control arm's label.
    """

    theta: float
    theta_stratified: float | None
    statistic: float
    pvalue: float
    n: int
    m: int | None
    m_lost: int
    n_omitted: int
    alternative: str
    notes: tuple[str, ...]
    levels: tuple[Label, ...] | None = field(default=None, compare=False)
    control: Label | None = field(default=None, compare=False)

    def _summary(self) -> Summary:
        theta = f"{self.theta:.4f}, the chance that the experiment outcome of a pair is higher"
        facts = [
            inference.describe_data(self.n, self.m),
            *inference.describe_coding(self.levels, self.control),
            ("theta", theta),
        ]
        if self.theta_stratified is not None:
            facts.append(("Stratified", f"{self.theta_stratified:.4f}, within cluster sizes"))
        result = f"z = {self.statistic:.3f}, p = {self.pvalue:.3g}; alternative: {self.alternative}"
        title = "Clustered Wilcoxon rank-sum test" if self.m else "Wilcoxon rank-sum test"
        return Summary(title, [*facts, ("Result", result)], notes=self._notes)


def wilcoxon(
    y: Any,
    arm: Any,
    *,
    cluster: Any = None,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    control: Any = None,
    levels: Any = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> WilcoxonResult:
    r"""Compare two arms by the Wilcoxon rank-sum test.

    .. math:: \theta = P(X < Y) + P(X = Y) / 2, \qquad H_0: \theta = 1/2

    Without clusters it is the tie-corrected z test, with no continuity correction. With them it
    is the test of Rosner, Glynn and Lee, which compares only clusters of the same size: prefer
    :func:`fit_po` when sizes vary.

    Parameters
    ----------
    y, arm, cluster, control, levels, nan_policy
        As in :func:`fit_po`.
    alternative : {"two-sided", "greater", "less"}
        "greater" means higher outcomes in the experiment arm.

    Returns
    -------
    WilcoxonResult

    Examples
    --------
    >>> test = wilcoxon([1, 2, 3, 5, 4, 6, 7, 8], [0, 0, 0, 0, 1, 1, 1, 1])
    >>> test.theta, round(test.pvalue, 3)
    (0.9375, 0.043)
    """
    check.choice("alternative", alternative, inference.ALTERNATIVES)
    data = columns.read(
        y,
        arm=arm,
        cluster=cluster,
        control=control,
        levels=levels,
        nan_policy=nan_policy,
        needs=["arm"],
    )
    batch = Batch.of_trial(data)
    z, lost = test(batch)
    m, m_lost = batch.clusters.arm.size if batch.clusters else None, int(lost[0])
    if np.isnan(z[0]):
        cause = (
            "no cluster size occurs in both arms"
            if m_lost == m
            else "those of each size have the same rank sum"
        )
        raise ValueError(
            f"The clustered Wilcoxon test compares clusters of equal size, and {cause}. "
            "Use rankss.fit_po."
        )

    notes = data.notes
    if m_lost:
        notes += (
            f"{m_lost} of {m} clusters were lost to the test, as no cluster in the other arm has "
            "their size. rankss.fit_po uses them all.",
        )
    if not batch.tables.overlap[0]:
        notes += ("The arms do not overlap, so the normal approximation to the p-value is rough.",)
    return WilcoxonResult(
        theta=float(batch.tables.theta[0]),
        theta_stratified=_stratified_theta(data, batch) if batch.clusters else None,
        statistic=float(z[0]),
        pvalue=float(inference.p_value(z, None, alternative)[0]),
        n=data.y.size,
        m=m,
        m_lost=m_lost,
        n_omitted=data.n_omitted,
        alternative=alternative,
        notes=notes,
        levels=data.levels,
        control=data.control,
    )


class Statistics(NamedTuple):
    """A value per data set: z, which is NaN where there is no test, and the clusters lost."""

    z: Floats
    lost: Floats


def test(batch: Batch) -> Statistics:
    """Test every data set in a batch."""
    tables = batch.tables
    ranks = tables.midranks - tables.spread((tables.n.sum(axis=0) + 1) / 2)
    if batch.clusters is None:  # one stratum, of clusters of one
        excess = tables.total(tables.counts[1] * ranks)
        variance = _permutation_variance(tables.n, tables.total(tables.pooled * ranks**2))
        lost = np.zeros_like(excess)
    else:
        excess, variance, lost = _stratified(np.tile(ranks, 2), batch.clusters)
    # Rank sums are multiples of 1/2, so a variance that is not zero is far above rounding error.
    return Statistics(excess / np.sqrt(np.where(variance > 1e-9, variance, np.nan)), lost)


def _stratified(ranks: Floats, clusters: Clusters) -> Floats:
    """The experiment arm's excess rank sum, its variance, and the clusters in one-arm strata."""
    R = clusters.total(ranks[clusters.cell]).ravel()
    arm = np.tile(clusters.arm, clusters.count)
    span = int(clusters.sizes.max()) + 1
    labels = clusters.sizes.astype(np.intp) + span * np.arange(clusters.count)[:, None]
    strata, stratum = np.unique(labels.ravel(), return_inverse=True)

    M = np.array([np.bincount(stratum, weights=arm == g) for g in (0, 1)], dtype=float)
    R -= (np.bincount(stratum, weights=R) / M.sum(axis=0))[stratum]
    both_arms, empty = M.all(axis=0), strata % span == 0
    by_stratum = (
        np.where(both_arms, np.bincount(stratum, weights=R * arm), 0),
        _permutation_variance(M, np.asarray(np.bincount(stratum, weights=R**2), dtype=float)),
        np.where(both_arms | empty, 0, M.sum(axis=0)),
    )
    return np.array([np.bincount(strata // span, weights=x) for x in by_stratum], dtype=float)


def _permutation_variance(M: Floats, squares: Floats) -> Floats:
    """The variance of the sum of M[1] values drawn from M[0] + M[1] with this sum of squares."""
    total = M.sum(axis=0)
    return np.asarray(M[0] * M[1] * squares / (total * np.maximum(total - 1, 1)))


def _stratified_theta(data: columns.Columns, batch: Batch) -> float:
    """The paper's estimator. Each cluster size is one table of a batch."""
    clusters, span = batch.clusters, batch.tables.lengths[0]
    assert clusters is not None
    assert data.cluster is not None
    gamma = _planning_gamma(data.y, data.arm, data.cluster)
    sizes, stratum = np.unique(clusters.sizes[0], return_inverse=True)
    arm, category = np.divmod(clusters.cell, span)
    keys, column = np.unique(stratum[clusters.unit] * span + category, return_inverse=True)
    counts = np.array([np.bincount(column, weights=arm == g) for g in (0, 1)], dtype=float)
    tables = Tables(counts, np.bincount(keys // span))

    shared = tables.n.min(axis=0) > 0
    tables, k = tables.select(shared), sizes[shared]
    m0, m1 = tables.n / k
    variance = np.asarray(rosner_glynn_variance(0.5, m0, m1, gamma=gamma, k=k))
    return float(np.average(tables.theta, weights=1 / variance))


def _planning_gamma(y: Floats, arm: Ints, cluster: Ints) -> float:
    """The rank ICC within those arms that have one, or 0 if it is negative or neither has."""
    arms = [published.rank(y[arm == g], cluster[arm == g]) for g in (0, 1)]
    parts = [published.estimate(part.tables, part.clusters, "obs") for part in arms if part]
    if not parts:
        return 0.0
    gamma, _ = published.pool(parts)
    return max(gamma, 0.0)
