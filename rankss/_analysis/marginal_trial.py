"""The marginal analysis of one trial's data: which kind it needs, and what stands in its way."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._display.result import plural
from .._input import limits
from .._input.columns import Columns
from .._input.covariates import shared
from .._input.labels import listing
from .._messages import Message
from .._model import least_squares
from . import marginal_batch, working
from .marginal_batch import MarginalEstimates, Schedule


class Analysis(NamedTuple):
    """A batch of one fit, with its working correlations if it has periods."""

    fit: MarginalEstimates
    choice: working.Choice | None
    notes: tuple[str, ...]


def analyse(data: Columns, given: working.Given) -> Analysis:
    """Fit the trial, or say why that cannot be done."""
    over_periods = len(data.period_names or ()) > 1
    analysis = _over_periods(data, given) if over_periods else _parallel(data, given)
    _refuse_failure(analysis.fit, over_periods=over_periods)
    return analysis


def _terms(data: Columns) -> Floats:
    return data.covariates.values if data.covariates else np.empty((data.y.size, 0))


def _parallel(data: Columns, given: working.Given) -> Analysis:
    x = _terms(data)
    # A basis that is about orthonormal gives the same fit, and loses no digits to collinearity.
    x = x @ least_squares.inverse_cholesky((x.T @ x)[None])[0].T
    y, arm, cluster = data.y, data.arm, data.cluster
    if cluster is not None:  # moving whole rows now is far quicker than each column later
        rows = np.argsort(np.bincount(cluster)[cluster] * cluster.size + cluster)
        y, arm, cluster, x = y[rows], arm[rows], cluster[rows], x.take(rows, axis=0)
    fit = marginal_batch.with_covariates(y[None], arm, cluster, x.T[None])
    if not given.names:
        return Analysis(fit, None, ())
    note = "There is one period, so participants are weighted equally, with no working correlation."
    return Analysis(fit, None, (note,))


def _over_periods(data: Columns, given: working.Given) -> Analysis:
    schedule = _schedule(data, given)
    choice = given.complete(data.y, schedule)
    means = marginal_batch.period_means(data.y[None], schedule, _terms(data).T[None])
    fit = means.fit(choice.working)
    notes = choice.notes + _changing(data, schedule)
    if choice.estimated and np.isfinite(fit.se[0]):
        notes += (working.sensitivity(choice, means, float(fit.delta[0])),)
    if not _any_has_both(schedule.cluster, schedule.arm):
        notes += (
            "No one changes condition between periods. arm must be the condition at each "
            "measurement, not the randomized group: in a baseline period, everyone is control.",
        )
    if alike := list(itertools.compress(data.period_names or (), ~fit.informative[:, 0])):
        notes += (
            f"{plural(len(alike), 'period')} in which everyone has the same outcome could add "
            f"nothing to the estimate: {listing(alike, ', ')}.",
        )
    return Analysis(fit, choice, notes)


def _schedule(data: Columns, given: working.Given) -> Schedule:
    """Refuse a layout that cannot be analysed over periods."""
    if data.cluster is None or data.period is None:
        raise ValueError(
            "period needs cluster= or participant=, to say what was randomized and followed. If "
            "each person was randomized alone and measured once, pass the period as a covariate."
        )
    schedule = Schedule(data.arm, data.cluster, data.period, data.participant)
    m, T = schedule.shape
    if m * T**2 > limits.PERIOD_PAIRS.most:
        raise ValueError(
            f"With {T} periods, at most {limits.PERIOD_PAIRS.most // T**2:,} clusters (or "
            f"participants, if they were randomized) can be analysed; got {m:,}. Merge "
            "neighbouring periods."
        )
    if not _any_has_both(data.period, data.arm):
        raise ValueError(
            "No period has both conditions, so the treatment's effect cannot be told from a change "
            "over time, as in a before-and-after study. Check arm and period."
        )
    if schedule.participant is None and "gamma" not in given.values and schedule.sizes.max() == 1:
        return replace(schedule, participant=schedule.cluster)  # people's ids, given as clusters
    return schedule


def _changing(data: Columns, schedule: Schedule) -> tuple[str, ...]:
    """A note on covariates that were plainly measured again as the trial went on."""
    if data.covariates is None:
        return ()
    changing = []
    for column, x in zip(data.covariates.columns, data.covariates.values.T, strict=True):
        of_cells = schedule.sizes.max() > 1 and shared(x, schedule.cell)
        whose = schedule.cluster if of_cells else schedule.participant
        if whose is not None and not shared(x, whose):
            changing.append(column)
    if not changing:
        return ()
    return (
        "Some covariates change from period to period for one participant or cluster: "
        f"{listing(dict.fromkeys(changing), ', ')}. The estimate is biased if the treatment can "
        "affect them.",
    )


def _any_has_both(group: Ints, arm: Ints) -> bool:
    """Whether some group has rows under each condition."""
    treated = np.bincount(group, weights=arm)
    return bool(((treated > 0) & (treated < np.bincount(group))).any())


def _refuse_failure(fit: MarginalEstimates, *, over_periods: bool) -> None:
    if not fit.informative.any():
        where = " in every period" if over_periods else ""
        raise ValueError(f"y is constant{where}, so the arms cannot be compared. Check the column.")
    if not fit.finite[0]:
        where = " within any period" if over_periods else ""
        raise ValueError(
            Message(
                "arms_apart",
                "Separation: the arms do not overlap (no outcome in one arm is above any in the "
                "other{where}), so the estimate is infinite.",
                where=where,
            )
        )
    if not fit.converged[0]:
        raise ValueError("Non-convergence: the fit did not settle. The arms may barely overlap.")
    if not fit.replicated[0]:
        cure = "covariates must not single out a cluster within its arm"
        if over_periods:
            cure = "no one cluster may be all that separates the conditions"
            cure += ", once any covariates are allowed for"
        raise ValueError(
            "The estimate rests on one cluster (or participant), so its variance cannot be "
            f"estimated. Each condition needs two or more, and {cure}."
        )
    if np.isnan(fit.se[0]):
        raise ValueError(
            "The model fits every cluster (or participant) exactly, so the variance is zero and no "
            "test is possible. Check that the ids are right, and that no covariate copies y."
        )
