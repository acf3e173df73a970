"""The rank ICC from a pilot's data."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._base.types import Bools, Ints
from ..._input import checks as check
from ..._input import columns, groups
from .. import inference
from . import notes, periods, published
from .anova import Anova
from .cells import Cells
from .cohort import Cohort
from .distribution import Distribution
from .pivot import Pivot, squared_skewness
from .result import RankICCResult

ARMS = ("control", "experiment")


def rank_icc(
    y: Any,
    cluster: Any,
    *,
    arm: Any = None,
    period: Any = None,
    participant: Any = None,
    decay: bool = False,
    weights: Literal["obs", "clusters", "ess", "combination"] = "obs",
    confidence_level: float = 0.95,
    fisher: bool = False,
    control: Any = None,
    levels: Any = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> RankICCResult:
    r"""Estimate the rank intraclass correlation.

    .. math:: \gamma_I = \operatorname{corr}\{F^*(X_{ij}), F^*(X_{ij'})\}

    It is the correlation between the mid-ranks of two members of one cluster. The result has the
    published estimate, which is too low when clusters are few, and one corrected for that. To plan
    a trial, pass the result itself as ``gamma=`` and then call :func:`assure`.

    Parameters
    ----------
    y : array_like
        The outcomes: numbers, an ordered categorical, or text with `levels`.
    cluster : array_like
        The clusters' ids. Clusters of one are left out, and the result counts them.
    arm : array_like, optional
        The arms, if the data come from a trial: pooling arms that differ inflates the estimate.
        Each arm is then ranked and estimated alone, and `gamma` is their mean, weighted as
        their observations are. With `period`, it is each row's condition at that time.
    period : array_like, optional
        The periods, as numbers, dates or an ordered categorical. Outcomes are then ranked within
        each period and condition, the rank ICC is that within a period, and `cac` is estimated.
    participant : array_like, optional
        With `period`, the ids of people who are measured more than once, for `iac`, `iac_decay`
        and `retention`. Without them, such people inflate `cac`.
    decay : bool, default False
        Estimate `cac` between adjacent periods, for a design in which it decays with time.
    weights : {"obs", "clusters", "ess", "combination"}
        For the published estimate, weigh observations equally; clusters equally; by
        :math:`1 / \{1 + (k - 1) \gamma\}`; or by a mixture of the first two in the proportion
        :math:`1 - \gamma` to :math:`\gamma`.
    confidence_level : float, default 0.95
        The coverage of the intervals.
    fisher : bool, default False
        Make the published interval on Fisher's z scale.
    control, levels, nan_policy
        As in :func:`fit_po`.

    Returns
    -------
    RankICCResult

    Examples
    --------
    >>> y = [1, 2, 4, 3, 5, 7, 6, 8, 9]
    >>> icc = rank_icc(y, cluster=list("aaabbbccc"))
    >>> round(icc.gamma, 3), round(icc.gamma_corrected, 3)
    (0.567, 0.68)
    """
    check.choice("weights", weights, published.WEIGHTS)
    level, fisher = inference.check_level(confidence_level), check.flag("fisher", fisher)
    if (decay := check.flag("decay", decay)) and period is None:
        raise ValueError("decay describes the correlation between periods, so it needs period=.")
    with groups.offering_period():
        data = columns.read(
            y,
            arm=arm,
            cluster=cluster,
            period=period,
            participant=participant,
            control=control,
            levels=levels,
            nan_policy=nan_policy,
            needs=["cluster"],
        )
    assert data.cluster is not None
    if data.period is None or not data.period.any():
        fit = _one_period(data, data.cluster, weights)
    else:
        fit = _several_periods(data, data.cluster, data.period, weights, decay)

    anova, m = fit.pivot.anova, int(np.count_nonzero(np.bincount(data.cluster[fit.rows])))
    distribution = Distribution.tabulate(fit.pivot.cdf, level)
    ci_corrected = distribution.interval(level)
    cautions = notes.cautions(ci_corrected, fit.pivot.skew)

    # The published standard error takes groups as independent, which a cluster's periods are not.
    stretch = math.sqrt(fit.pivot.redundancy(max(anova.gamma, 0)))
    gamma, se = published.pool([part for parts in fit.by_arm for part in parts])
    by_arm = by_arm_se = None
    if len(fit.by_arm) == len(ARMS):
        (gamma0, se0), (gamma1, se1) = map(published.pool, fit.by_arm)
        by_arm, by_arm_se = (gamma0, gamma1), (se0 * stretch, se1 * stretch)

    remarks = [*data.notes, *fit.notes, *cautions, *notes.on_estimates(fit.pivot, m)]
    n_periods = 1 if data.period is None else np.unique(data.period[fit.rows]).size
    cohort = fit.cohort
    if period is not None:
        remarks += notes.on_periods(fit.cac, cohort.iac, m, followed=participant is not None)
    if fit.cac is not None and fit.cac > 0 and not decay:
        remarks += notes.on_pooled_lags(n_periods)
    if cohort.iac is not None:
        cohort = cohort._replace(iac=periods.within_range(cohort.iac))
        remarks += notes.on_cohort(cohort, n_periods)
    return RankICCResult(
        gamma=gamma,
        se=se * stretch,
        ci=published.interval(gamma, se * stretch, level, fisher),
        by_arm=by_arm,
        by_arm_se=by_arm_se,
        n=int(fit.rows.sum()),
        m=m,
        n_omitted=data.n_omitted,
        n_singletons=fit.singletons,
        weights=weights,
        confidence_level=level,
        fisher=fisher,
        notes=tuple(remarks),
        gamma_corrected=anova.gamma,
        ci_corrected=ci_corrected,
        cac=None if fit.cac is None else periods.within_range(fit.cac),
        iac=cohort.iac,
        iac_decay=cohort.iac_decay,
        retention=cohort.retention,
        decay=decay,
        arms=len(fit.by_arm),
        n_periods=n_periods,
        levels=data.levels,
        control=data.control,
        _distribution=distribution,
        _cautions=cautions,
    )


class _Fit(NamedTuple):
    rows: Bools
    """Those that were used."""
    singletons: int
    by_arm: list[list[published.Estimates]]
    """The published estimates in each period, for each arm that has any."""
    pivot: Pivot
    notes: list[str]
    cac: float | None = None
    cohort: Cohort = Cohort()


def _one_period(data: columns.Columns, cluster: Ints, weights: str) -> _Fit:
    places = [f" in the {name} arm" for name in ARMS] if data.arm.any() else [""]
    members: list[Ints | slice] = [slice(None)]
    if data.arm.any():
        members = [np.flatnonzero(data.arm == g) for g in (0, 1)]
    arms = [
        published.rank_or_refuse(data.y[rows], cluster[rows], place)
        for rows, place in zip(members, places, strict=True)
    ]
    by_arm = [
        [published.estimate_or_refuse(ranked, weights, place)]
        for ranked, place in zip(arms, places, strict=True)
    ]
    r = np.concatenate([ranked.centred_ranks for ranked in arms])
    arm = np.repeat(np.arange(len(arms)), [ranked.clusters.unit.size for ranked in arms])
    cell = np.concatenate([ranked.clusters.unit for ranked in arms])
    cell *= len(arms)
    cell += arm
    pivot = Pivot(Anova.of(Cells.of(r, arm, cell)), squared_skewness(r, arm))
    rows = (np.bincount(cluster) > 1)[cluster]
    singletons = int((~rows).sum())
    return _Fit(rows, singletons, by_arm, pivot, notes.left_out(singletons, "cluster"))


def _several_periods(
    data: columns.Columns, cluster: Ints, period: Ints, weights: str, decay: bool
) -> _Fit:
    cell = periods.cell_of(cluster, period)
    paired = np.bincount(cell)[cell] > 1
    if not paired.any():
        raise ValueError(
            "cluster has one row in each period, so there is no rank ICC within a period. If each "
            "cluster is one person, a design needs only iac: Spearman's correlation between a "
            "person's outcomes in two periods, within a sequence."
        )
    rows = paired.copy()
    rows[paired] = periods.comparable(
        data.y[paired], data.arm[paired], cluster[paired], period[paired]
    )
    if not rows.any():
        raise ValueError(
            "No period has two clusters of two or more in one condition, with a y that varies; the "
            "rank ICC needs one. Check cluster and period, or join short periods."
        )
    y, arm, cluster, period = data.y[rows], data.arm[rows], cluster[rows], period[rows]

    def in_each_period(g: int) -> list[published.Estimates]:
        each = ((arm == g) & (period == t) for t in np.unique(period[arm == g]))
        ranked = (published.rank(y[group], cluster[group]) for group in each)
        return [published.estimate_or_refuse(x, weights, " in a period") for x in ranked if x]

    people = None if data.participant is None else data.participant[rows]
    panel = periods.Panel.rank(y, arm, cluster, period, people)
    cac, cohort = panel.correlations(decay).cac, Cohort() if people is None else panel.cohort()
    singletons = int((~paired).sum())
    left_out = notes.left_out(singletons, "cluster-period", int((paired & ~rows).sum()))
    by_arm = [in_each_period(g) for g in np.unique(arm)]
    return _Fit(rows, singletons, by_arm, panel.pivot(), left_out, cac, cohort)
