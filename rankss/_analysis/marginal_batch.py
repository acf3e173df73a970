"""The marginal analysis of a batch of trials: least squares on their pseudo-outcomes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from .._base.types import Bools, Floats, Ints
from .._model import least_squares
from .._model.period_covariance import Working
from . import marginal_slopes
from .batch import DROPPED
from .estimates import exceeds_rounding
from .pseudo_outcomes import RowOutcomes, by_row


class MarginalEstimates(NamedTuple):
    """A value per trial. `se` is NaN where the analysis failed, and the flags say at which step."""

    delta: Floats
    se: Floats
    df: Floats
    finite: Bools
    """Whether the conditions' outcomes overlap."""
    converged: Bools
    informative: Bools
    """Whether the outcome varies, by period (rows) and trial (columns)."""
    replicated: Bools
    """Whether the estimate would still exist without any one cluster."""

    def statistic(self, null: float) -> Floats:
        """The Wald statistic."""
        return (self.delta - null) / self.se


def with_covariates(
    y: Floats,
    arm: Ints,
    cluster: Ints | None,
    covariates: Floats,
    *,
    tolerance: float = 1e-8,
    pseudo: RowOutcomes | None = None,
) -> MarginalEstimates:
    """Analyse parallel trials, the rows of `y`. `covariates` is indexed by (trial, term, row)."""
    count, n = y.shape
    pseudo = pseudo or by_row(y, arm, [np.arange(n)], tolerance)
    X = np.empty((count, covariates.shape[1] + 2, n))
    X[:, 0], X[:, 1:-1], X[:, -1] = 1, covariates, arm
    if not (observed := y < DROPPED).all():
        X *= observed[:, None]
    clusters = [np.arange(n)[:, None]] if cluster is None else least_squares.rows_by_size(cluster)
    return estimates(least_squares.last_coefficient(X, pseudo.w, clusters), pseudo, n, tolerance)


@dataclass(frozen=True)
class Schedule:
    """Each measurement's condition, cluster, period and participant, all numbered from 0."""

    arm: Ints
    cluster: Ints
    period: Ints
    participant: Ints | None

    @cached_property
    def shape(self) -> tuple[int, int]:
        """The numbers of clusters and periods."""
        return int(self.cluster.max()) + 1, int(self.period.max()) + 1

    @cached_property
    def treated(self) -> Floats:
        """1 for a cluster (rows) in the experimental condition in a period (columns), else 0."""
        treated = np.zeros(self.shape)
        treated[self.cluster, self.period] = self.arm
        return treated

    @cached_property
    def sizes(self) -> Ints:
        """The measurements of each cluster (rows) in each period (columns)."""
        m, T = self.shape
        return np.bincount(self.cell, minlength=m * T).reshape(m, T)

    @cached_property
    def cell(self) -> Ints:
        """Each measurement's place in a flattened array of clusters by periods."""
        return self.cluster * self.shape[1] + self.period

    def totals(self, x: Floats) -> Floats:
        """Sum the last axis, of measurements, into two of clusters and periods."""
        order, starts, cells = self._runs
        totals = np.zeros((*x.shape[:-1], self.sizes.size))
        in_order = x if order is None else x.take(order, axis=-1)
        totals[..., cells] = np.add.reduceat(in_order, starts, axis=-1)
        return totals.reshape(*x.shape[:-1], *self.shape)

    @cached_property
    def _runs(self) -> tuple[Ints | None, Ints, Ints]:
        """The order that sorts by cell (if needed), where each cell starts, and which it is."""
        sizes = self.sizes.ravel()
        cells = np.flatnonzero(sizes)
        order = None if (np.diff(self.cell) >= 0).all() else np.argsort(self.cell, kind="stable")
        return order, (np.cumsum(sizes) - sizes)[cells], cells

    @property
    def cohort(self) -> bool:
        """Whether anyone is measured more than once."""
        return self.participant is not None and self.participant.max() + 1 < self.participant.size

    @property
    def individual(self) -> bool:
        """Whether each cluster is one person, followed over the periods."""
        return self.participant is not None and self.participant.max() == self.cluster.max()

    @cached_property
    def rows(self) -> dict[int, Ints]:
        """The measurements of each period that has any."""
        order, sizes = np.argsort(self.period, kind="stable"), np.bincount(self.period)
        return {t: rows for t, rows in enumerate(np.split(order, sizes.cumsum()[:-1])) if rows.size}

    def shared(self, observed: Bools) -> Floats:
        """The people measured in both of two periods, by (trial, cluster, period, period)."""
        count, (m, T) = len(observed), self.shape
        if self.participant is None:
            return np.zeros((1, 1, T, T))
        trial, row = np.nonzero(observed)
        people, ones = int(self.participant.max()) + 1, np.ones(row.size)
        person, period = trial * people + self.participant[row], self.period[row]
        cell = (trial * m + self.cluster[row]) * T + period
        members = sparse.csr_array((ones, (cell, person)), shape=(count * m * T, count * people))
        visits = sparse.csr_array((ones, (person, period)), shape=(count * people, T))
        return np.asarray((members @ visits).toarray()).reshape(count, m, T, T)


def over_periods(
    y: Floats,
    schedule: Schedule,
    working: Working,
    covariates: Floats | None = None,
    *,
    tolerance: float = 1e-8,
    pseudo: RowOutcomes | None = None,
) -> MarginalEstimates:
    """Analyse trials, the rows of `y`, by generalised least squares on cluster-period means."""
    return period_means(y, schedule, covariates, tolerance=tolerance, pseudo=pseudo).fit(working)


@dataclass(frozen=True)
class PeriodMeans:
    """The cells' mean pseudo-outcomes, which do not depend on the working correlations."""

    schedule: Schedule
    pseudo: RowOutcomes
    means: Floats
    sizes: Floats
    """By (trial, cluster, period). Here and in `observed`, one trial may stand for all."""
    terms: Floats
    """The covariates that join the least squares step, by (trial, cluster, period, term)."""
    observed: Bools
    tolerance: float

    def fit(self, working: Working) -> MarginalEstimates:
        """The estimates with their standard errors."""
        m, T = self.schedule.shape
        fit = self._regress(working, [np.arange(m * T).reshape(m, T)])
        return estimates(fit, self.pseudo, self.observed.shape[1], self.tolerance)

    def delta(self, working: Working) -> Floats:
        """The estimates alone, which are much quicker."""
        return self._regress(working, []).estimate

    def _regress(self, working: Working, clusters: list[Ints]) -> least_squares.Coefficient:
        count, m, T = self.means.shape
        whiten = _whitening(working, self.sizes, self._shared if working.iac else 0.0)
        parts = [whiten, whiten @ self.terms, whiten @ self.schedule.treated[:, :, None]]
        trials = max(map(len, parts))
        X = np.concatenate([np.broadcast_to(x, (trials, *x.shape[1:])) for x in parts], axis=3)
        w = np.einsum("...st,...t->...s", whiten, self.means)
        return least_squares.last_coefficient(
            X.reshape(trials, m * T, -1).transpose(0, 2, 1), w.reshape(count, m * T), clusters
        )

    @cached_property
    def _shared(self) -> Floats:
        return self.schedule.shared(self.observed)


def period_means(
    y: Floats,
    schedule: Schedule,
    covariates: Floats | None = None,
    *,
    tolerance: float = 1e-8,
    pseudo: RowOutcomes | None = None,
) -> PeriodMeans:
    """Those of trials, the rows of `y`. Any `covariates` are indexed by (trial, term, row)."""
    pseudo = pseudo or by_row(y, schedule.arm, list(schedule.rows.values()), tolerance)
    observed = used = y < DROPPED
    if not pseudo.informative.all():  # a period whose outcomes are all alike counts as unmeasured
        used = observed & pseudo.informative[np.searchsorted([*schedule.rows], schedule.period)].T
    if used.all():  # then one set of weights serves every trial
        observed = used = used[:1]
    sizes, terms = schedule.totals(used.astype(float)), np.empty((1, *schedule.shape, 0))
    if covariates is None or not covariates.size:
        means = schedule.totals(pseudo.w) / np.maximum(sizes, 1)
    else:
        columns = np.concatenate([covariates, pseudo.w[:, None]], axis=1)
        columns *= used[:, None]
        means, terms = marginal_slopes.adjust(columns, schedule.totals(columns), sizes)
    return PeriodMeans(schedule, pseudo, means, sizes, terms, observed, tolerance)


def _whitening(working: Working, sizes: Floats, shared: Floats | float) -> Floats:
    """A root of the inverse of each cluster's covariance S, with zeros for its unmeasured cells."""
    S = working.components(sizes.shape[-1]).of_means(sizes, shared)
    root = least_squares.inverse_cholesky(S.reshape(-1, *S.shape[2:])).reshape(S.shape)
    return np.asarray(root * (sizes > 0)[..., None])


def estimates(
    fit: least_squares.Coefficient, pseudo: RowOutcomes, n: int, tolerance: float
) -> MarginalEstimates:
    """A least squares fit to `n` pseudo-outcomes, with NaN where either step failed."""
    valid = pseudo.converged & exceeds_rounding(fit.variance, np.asarray(1 / n), tolerance)
    return MarginalEstimates(
        delta=np.where(pseudo.converged, fit.estimate, np.nan),
        se=np.sqrt(np.where(valid, fit.variance, np.nan)),
        df=fit.df,
        finite=pseudo.finite,
        converged=pseudo.converged,
        informative=pseudo.informative,
        replicated=~np.isnan(fit.variance),
    )
