"""The marginal odds ratio, made more precise by covariates or by comparisons between periods."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from .._display.result import Noted, Summary
from .._input import checks as check
from .._input import columns, groups, limits
from .._input.labels import Label, listing
from .._input.records import added_in
from . import inference, marginal_trial, working


@dataclass(frozen=True)
class MarginalResult(Noted):
    """The result of :func:`fit_marginal`.

    Attributes
    ----------
    delta, odds_ratio : float
        The marginal log odds ratio and odds ratio, for a higher outcome in the experiment arm.
    se, df : float
        The small-sample standard error of `delta`, and its degrees of freedom.
    statistic, pvalue : float
        The t statistic against the null value, and its p-value.
    ci, odds_ratio_ci : (float, float)
        The two-sided intervals for `delta` and the odds ratio, whatever the alternative.
    n, m, n_omitted : int
        The observations and clusters analysed (`m` is None without clusters), and the rows omitted.
    covariates : tuple of str
        The terms adjusted for.
    periods : tuple
        The periods, in the order used; empty without `period`.
    gamma, cac, iac : float or None
        The working correlations, which are None unless there are two or more periods.
    decay, iac_decay : bool
        Whether a cluster's working correlation between periods decays, and whether a person's does.
    estimated : tuple of str
        The names of the working correlations that came from the data.
    levels : tuple or None
        The outcome's categories from lowest to highest, if it has labels.
    control
        The control arm's label.
    margin, alternative, confidence_level
        As given.
    notes : tuple of str
        What was done to the data, and what limits the result.
    """

    delta: float
    odds_ratio: float
    se: float
    statistic: float
    df: float
    pvalue: float
    ci: tuple[float, float]
    odds_ratio_ci: tuple[float, float]
    n: int
    m: int | None
    n_omitted: int
    covariates: tuple[str, ...]
    periods: tuple[Label, ...]
    gamma: float | None
    cac: float | None
    iac: float | None
    decay: bool
    estimated: tuple[str, ...]
    levels: tuple[Label, ...] | None
    control: Label | None
    margin: float | None
    alternative: str
    confidence_level: float
    notes: tuple[str, ...]
    iac_decay: bool = added_in(3, False)

    def _summary(self) -> Summary:
        level = self.confidence_level
        odds = inference.describe_estimate(self.odds_ratio, self.odds_ratio_ci, level)
        facts = [inference.describe_data(self.n, self.m)]
        facts += inference.describe_coding(self.levels, self.control)
        if self.covariates:
            facts.append(("Covariates", listing(self.covariates, ", ")))
        if self.gamma is not None:
            facts += [("Periods", listing(self.periods, ", ")), ("Weights", self._weights())]
            facts.append(("Assumes", "an immediate, constant effect, with no carry-over"))
        null = f"odds ratio = {self.margin:.4g}" if self.margin else "no difference"
        test = f"small-sample t test on {self.df:.1f} degrees of freedom"
        delta = inference.describe_estimate(self.delta, self.ci, level)
        facts += [
            ("Odds ratio", f"{odds} for a higher outcome in the experiment arm"),
            ("delta", f"{delta}, SE {self.se:.4g}"),
            ("Test", f"{test}; null: {null}; alternative: {self.alternative}"),
            ("Result", f"statistic {self.statistic:.3f}, p = {self.pvalue:.3g}"),
        ]
        return Summary("Marginal proportional odds analysis", facts, notes=self._notes)

    def _weights(self) -> str:
        text = f"from the working correlations gamma = {self.gamma:.3g}, cac = {self.cac:.3g}"
        if self.decay:
            text += " (decaying)"
        return f"{text} and iac = {self.iac:.3g}" + " (decaying)" * self.iac_decay


def fit_marginal(
    y: Any,
    arm: Any,
    *,
    covariates: Any = None,
    cluster: Any = None,
    period: Any = None,
    participant: Any = None,
    gamma: float | None = None,
    cac: float | None = None,
    iac: float | None = None,
    decay: bool = False,
    iac_decay: bool = False,
    margin: float | None = None,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    confidence_level: float = 0.95,
    control: Any = None,
    levels: Any = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> MarginalResult:
    r"""Estimate the marginal odds ratio, with the precision that covariates or periods add.

    .. math:: \operatorname{logit} P(Y \le y \mid G, \text{period } t) = \eta_t(y) - \delta G

    This is the odds ratio that a design states: it compares whole arms, and :math:`G` is 1 under
    the experimental condition. Each outcome is put on the log odds scale, and analysed by least
    squares with a small-sample robust variance. The test stays valid if the covariates' model is
    wrong. Wrong working correlations cost only precision if the effect is constant; otherwise they
    also change what is estimated. See :doc:`/methods/marginal`.

    Parameters
    ----------
    y : array_like
        The outcomes: numbers, an ordered categorical, or text with `levels`.
    arm : array_like
        0 or False for control, 1 or True for experiment; or two other labels, with `control`. With
        periods, it is the condition at that measurement.
    covariates : DataFrame, dict of columns or array, optional
        What was known before randomization, as in :func:`fit_po`. With periods, they may also
        describe people who join later, if the treatment cannot affect them.
    cluster : array_like, optional
        The randomized clusters' ids, unique across arms and sequences.
    period : array_like, optional
        When each outcome was measured: numbers, dates, an ordered categorical, or text such as
        "month 3". Cells may be unequal or missing. It needs `cluster` or `participant`.
    participant : array_like, optional
        Ids of people who were measured in several periods. Without `cluster`, the people
        themselves were randomized.
    gamma, cac, iac : float, optional
        The working rank ICC within a period, cluster autocorrelation and individual
        autocorrelation, as the protocol fixed them. Any that is needed and not given is estimated,
        and a note then gives the odds ratio's range over other plausible values. With covariates,
        the best values are those of what the covariates leave, which a design's annex gives.
    decay : bool, default False
        Whether the correlation of periods that are :math:`d` apart is ``cac**d`` instead of `cac`.
        Only periods that appear in the data are counted.
    iac_decay : bool, default False
        The same for `iac`. An open cohort needs no argument: `participant` shows who stayed.
    margin : float, optional
        The odds ratio under the null.
    alternative, confidence_level, control, levels, nan_policy
        As in :func:`fit_po`.

    Returns
    -------
    MarginalResult

    Raises
    ------
    ValueError
        If the effect cannot be told from that of the periods or of one cluster, or is infinite.

    Examples
    --------
    A baseline score that predicts the outcome narrows the interval for the same odds ratio:

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> treated, baseline = np.repeat([0, 1], 100), rng.normal(size=200)
    >>> score = np.exp(treated + 2 * baseline + rng.logistic(size=200))
    >>> round(fit_marginal(score, treated).se, 2)
    0.25
    >>> round(fit_marginal(score, treated, covariates={"baseline": baseline}).se, 2)
    0.18
    """
    check.choice("alternative", alternative, inference.ALTERNATIVES)
    level = inference.check_level(confidence_level)
    if margin is not None:
        margin = limits.ODDS_RATIO.number("margin", margin)
    given = working.Given.check(gamma, cac, iac, decay, iac_decay)
    if given.names and period is None:
        raise ValueError(
            f"{given.names[0]} weights the comparisons between periods, so it needs period= too. "
            "A parallel trial is analysed without working correlations."
        )
    if given.values.get("iac") and participant is None:
        raise ValueError("iac is the correlation within a person, so it needs participant= too.")
    if given.iac_decay and participant is None:
        raise ValueError("iac_decay describes a person's outcomes, so it needs participant= too.")
    with groups.offering_period():
        data = columns.read(
            y,
            arm=arm,
            cluster=cluster,
            period=period,
            participant=participant,
            covariates=covariates,
            control=control,
            levels=levels,
            nan_policy=nan_policy,
            needs=["arm"],
        )

    fit, choice, notes = marginal_trial.analyse(data, given)
    statistic = fit.statistic(math.log(margin or 1))
    delta, se, df = float(fit.delta[0]), float(fit.se[0]), float(fit.df[0])
    ci = inference.interval(delta, se, level, df)
    if df < 3:
        notes += (f"With only {df:.1f} degrees of freedom, even this test's level is uncertain.",)
    return MarginalResult(
        delta=delta,
        odds_ratio=inference.odds_ratio(delta),
        se=se,
        statistic=float(statistic[0]),
        df=df,
        pvalue=float(inference.p_value(statistic, fit.df, alternative)[0]),
        ci=ci,
        odds_ratio_ci=(inference.odds_ratio(ci[0]), inference.odds_ratio(ci[1])),
        n=data.y.size,
        m=None if cluster is None or data.cluster is None else int(data.cluster.max()) + 1,
        n_omitted=data.n_omitted,
        covariates=data.covariates.names if data.covariates else (),
        periods=data.period_names or (),
        gamma=choice.working.gamma if choice else None,
        cac=choice.working.cac if choice else None,
        iac=choice.working.iac if choice else None,
        decay=choice.working.decay if choice else False,
        iac_decay=choice.working.iac_decay if choice else False,
        estimated=choice.estimated if choice else (),
        levels=data.levels,
        control=data.control,
        margin=margin,
        alternative=alternative,
        confidence_level=level,
        notes=data.notes + notes,
    )
