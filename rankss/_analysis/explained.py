"""How much of the ranks' variance a pilot's covariates explain, corrected for overfitting."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._display.result import plural
from .._input.columns import Columns
from .._input.covariates import Terms, argument, shared
from .icc.periods import cell_of

LARGEST_R2 = 0.99
SUSPECT_R2 = 0.9
"""Baseline covariates seldom explain more, but a copy of the outcome does."""
ENOUGH_DF = 100
"""With fewer residual degrees of freedom and an r2 of 0.25, the sample size's SE is over 10%."""
ENOUGH_SES = 4
"""A share of the variance between clusters is trusted if that variance is this many SEs above 0."""


class Explained(NamedTuple):
    """The shares explained within and between clusters, and the terms that explain each."""

    r2: float
    count: int  # type: ignore[assignment]  # hides tuple.count, which nothing needs
    cluster_r2: float
    cluster_count: int
    notes: tuple[str, ...]


class Variance(NamedTuple):
    """An unbiased estimate of a residual variance."""

    value: float
    df: int


class Between(NamedTuple):
    """An unbiased estimate of the variance of the clusters' true means, about a regression."""

    value: float
    df: int
    noise: float
    """What the variance within clusters adds to that of their observed means."""

    def se(self, true: float) -> float:
        """The estimate's approximate standard error at a true value."""
        return float((true + self.noise) * np.sqrt(2 / self.df))


class Sample(NamedTuple):
    """The rows of one period. A group is a cluster or, without clusters, an arm."""

    ranks: Floats
    x: Floats
    arm: Ints
    group: Ints


def explained(data: Columns) -> Explained:
    """Compare the ranks' variance components with and without the covariates.

    Each period gives its own unbiased estimates, whoever recurs in it, and these are pooled.
    """
    terms, clustered = data.covariates, _clustered(data)
    if terms is None:
        raise ValueError("covariates must hold at least one column; got None.")
    cluster_level = np.asarray(terms.cluster_level, dtype=bool) & clustered
    count, cluster_count = int(np.sum(~cluster_level)), int(np.sum(cluster_level))
    samples = list(_samples(data, terms, clustered))

    total = _pooled([_within(each, np.zeros_like(cluster_level)) for each in samples])
    if total.df < 1:
        raise _too_few_rows(data, 0)
    if total.value < 1e-20:
        unit = "cluster" if clustered else "arm"
        raise ValueError(
            f"y does not vary within any {unit}, so covariates have nothing to explain there. "
            "Check the columns."
        )
    r2, cluster_r2, notes = 0.0, 0.0, []
    if count:
        left = _pooled([_within(each, ~cluster_level) for each in samples])
        if left.df < 1:
            raise _too_few_rows(data, count)
        r2 = min(max(1 - left.value / total.value, 0.0), LARGEST_R2)
        people = data.y.size if data.participant is None else int(data.participant.max()) + 1
        notes += _participant_notes(r2, left.df * people / data.y.size, people, count)
    if cluster_count:
        assert data.cluster is not None
        m = int(data.cluster.max()) + 1
        before, after = (
            _pooled_between([_between(each, which, total.value) for each in samples], m)
            for which in (np.zeros_like(cluster_level), cluster_level)
        )
        # A pilot cannot show a variance smaller than its own standard error. Without this floor,
        # small pilots would often find that the terms remove all of the clustering.
        unexplained = max(after.value, after.se(0))
        cluster_r2 = 1 - unexplained / before.value if before.value > unexplained else 0.0
        cluster_r2 = min(cluster_r2, LARGEST_R2)
        if before.value < ENOUGH_SES * after.se(before.value):
            notes.append(
                f"The pilot's {plural(m, 'cluster')} say little about the "
                "variance between clusters, so the share of it that cluster-level covariates "
                f"explain, estimated as {cluster_r2:.0%}, is very uncertain. If the true share is "
                "smaller, the trial will have less power than stated."
            )
    return Explained(r2, count, cluster_r2, cluster_count, (*data.notes, *notes))


def _clustered(data: Columns) -> bool:
    """People who are followed without clusters are read as clusters of one."""
    if data.cluster is None or data.period is None:
        return data.cluster is not None
    return bool(np.bincount(cell_of(data.cluster, data.period)).max() > 1)


def _samples(data: Columns, terms: Terms, clustered: bool) -> Iterator[Sample]:
    """Each period's, after refusing a term that a design cannot state."""
    group = data.cluster if clustered and data.cluster is not None else data.arm
    if data.period is None:
        yield Sample(_ranks_within_arms(data.y, data.arm), terms.values, data.arm, group)
        return
    cell = cell_of(group, data.period)
    for column, x, lasts in zip(terms.columns, terms.values.T, terms.cluster_level, strict=True):
        if clustered and not lasts and shared(x, cell):
            raise ValueError(
                f"{argument(column)} describes a whole cluster, and changes from period to period. "
                "A design allows only for a cluster's baseline covariates, so give its first value "
                "in every period, or leave it out."
            )
    for period in np.unique(data.period):
        rows = data.period == period
        arm, codes = data.arm[rows], np.unique(group[rows], return_inverse=True)[1]
        yield Sample(_ranks_within_arms(data.y[rows], arm), terms.values[rows], arm, codes)


def _pooled(parts: list[Variance]) -> Variance:
    df = sum(part.df for part in parts)
    return Variance(sum(part.value * (part.df / df) for part in parts if part.df), df)


def _pooled_between(periods: list[Between | None], m: int) -> Between:
    """The same clusters recur, so no more degrees of freedom are claimed than one period's."""
    parts = [part for part in periods if part]
    if not parts:
        raise ValueError(
            f"The pilot is too small: {plural(m, 'cluster')} leave no degrees of freedom "
            "after the cluster-level covariates. Use fewer, or state cluster_r2 from a larger "
            "study."
        )
    value, _, noise = np.average(parts, axis=0, weights=[part.df for part in parts])
    return Between(float(value), max(part.df for part in parts), float(noise))


def _too_few_rows(data: Columns, count: int) -> ValueError:
    rows = plural(data.y.size, "participant" if data.period is None else "outcome")
    return ValueError(
        f"The pilot is too small: {rows} leave no degrees of freedom within arms and clusters "
        f"after {plural(count, 'covariate term')}. Use fewer covariates, or state r2 from a larger "
        "study."
    )


def _ranks_within_arms(y: Floats, arm: Ints) -> Floats:
    """Mid-ranks on a scale from 0 to 1, which no treatment effect can shift."""
    ranks = np.empty(y.size)
    for g in np.unique(arm):
        _, category, counts = np.unique(y[arm == g], return_inverse=True, return_counts=True)
        ranks[arm == g] = ((np.cumsum(counts) - counts / 2) / counts.sum())[category]
    return ranks


def _means(x: Floats, group: Ints) -> Floats:
    """The mean of each column in each group."""
    return np.column_stack([np.bincount(group, column) for column in x.T]) / _sizes(group)


def _sizes(group: Ints) -> Floats:
    return np.bincount(group).astype(float)[:, None]


def _within(sample: Sample, terms: Bools) -> Variance:
    """The mean square of the ranks about their groups' means and a regression on these terms."""
    both = np.column_stack([sample.ranks, sample.x[:, terms]])
    both -= _means(both, sample.group)[sample.group]
    residuals, basis = _regress(both[:, 0], both[:, 1:])
    df = max(sample.ranks.size - len(_sizes(sample.group)) - basis.shape[1], 0)
    return Variance(float(residuals @ residuals / max(df, 1)), df)


def _between(sample: Sample, terms: Bools, within: float) -> Between | None:
    """The method of moments, on the clusters' mean ranks weighted by their sizes s.

    The residual sum of squares has expectation df * within + sum(s (1 - h)) * between, where h is
    each cluster's leverage.
    """
    s, arms = _sizes(sample.group), np.equal.outer(sample.arm, np.unique(sample.arm))
    columns = np.column_stack([sample.ranks, arms, sample.x[:, terms]])
    weighted = np.sqrt(s) * _means(columns, sample.group)
    residuals, basis = _regress(weighted[:, 0], weighted[:, 1:])
    if (df := len(s) - basis.shape[1]) < 1:
        return None
    k = float(s.sum() - np.sum(s * basis**2)) / df
    return Between(float(residuals @ residuals / df - within) / k, df, within / k)


def _regress(y: Floats, x: Floats) -> tuple[Floats, Floats]:
    """The least squares residuals, and an orthonormal basis of the columns of `x`."""
    vectors, values, _ = np.linalg.svd(x, full_matrices=False)
    basis = vectors[:, values > 1e-9 * values.max(initial=0)]
    return y - basis @ (basis.T @ y), basis


def _participant_notes(r2: float, df: float, n: int, count: int) -> list[str]:
    notes = []
    if df < ENOUGH_DF:
        notes.append(
            f"The share of the ranks' variance that covariates explain, {r2:.0%}, is uncertain: it "
            f"was estimated from only {plural(n, 'participant')}, for {plural(count, 'term')}. If "
            "the true share is smaller, the trial will have less power than stated."
        )
    if r2 > SUSPECT_R2:
        notes.append(
            f"The covariates explained over {SUSPECT_R2:.0%} of the ranks' variance in the pilot, "
            "which is rare. The gain holds only if all of them are measured before randomization."
        )
    return notes
