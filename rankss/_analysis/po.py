"""The proportional odds model, with and without clusters and covariates."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from .._base.types import Floats, Ints
from .._display.result import Noted, Summary
from .._input import checks as check
from .._input import columns, limits
from .._input.labels import Label
from .._messages import Message
from .._model import bell_mccaffrey, cpm
from .._model.links import LINKS
from . import adjusted, inference
from .batch import Batch, replicated
from .estimates import Estimates as Estimates
from .estimates import exceeds_rounding


@dataclass(frozen=True)
class POResult(Noted):
    """The result of :func:`fit_po`.

    Attributes
    ----------
    delta : float
        The effect: the log odds ratio, or the probit shift. Positive means higher outcomes in the
        experiment arm. With covariates, it is conditional on them.
    odds_ratio : float or None
        ``exp(delta)``, for the logit link only.
    se : float
        The standard error of `delta` that the test uses.
    se_model : float
        The model's standard error, which ignores any clusters.
    statistic, pvalue : float
        The Wald statistic against the null value, and its p-value.
    df : float or None
        The degrees of freedom of the small-sample test; None for a z test.
    ci, odds_ratio_ci : (float, float)
        The two-sided interval for `delta`, whatever the alternative, and for the odds ratio (None
        for the probit link).
    n, m, n_omitted : int
        The observations and clusters analysed (`m` is None without clusters), and the rows omitted.
    link, margin, alternative, confidence_level
        As given.
    notes : tuple of str
        What was done to the data, and what limits the result.
    coefficients : dict or None
        Each covariate term's name, and its ``(estimate, se)`` on the scale of `delta`: per unit of
        a number, per day of a time, or against a column's first category. The SE is of the same
        kind as `se`, or None if the estimate rests on one cluster. None without covariates.
    levels : tuple or None
        The outcome's named categories, from lowest to highest.
    control : str, number or None
        The control arm's label.
    """

    delta: float
    odds_ratio: float | None
    se: float
    se_model: float
    statistic: float
    df: float | None
    pvalue: float
    ci: tuple[float, float]
    odds_ratio_ci: tuple[float, float] | None
    n: int
    m: int | None
    n_omitted: int
    link: str
    margin: float | None
    alternative: str
    confidence_level: float
    notes: tuple[str, ...]
    coefficients: dict[str, tuple[float, float | None]] | None = field(default=None, compare=False)
    levels: tuple[Label, ...] | None = field(default=None, compare=False)
    control: Label | None = field(default=None, compare=False)

    def _summary(self) -> Summary:
        def estimate(value: float, ci: tuple[float, float]) -> str:
            return inference.describe_estimate(value, ci, self.confidence_level)

        facts = [inference.describe_data(self.n, self.m)]
        facts += inference.describe_coding(self.levels, self.control)
        if self.odds_ratio and self.odds_ratio_ci:
            odds = estimate(self.odds_ratio, self.odds_ratio_ci)
            facts.append(("Odds ratio", f"{odds} for a higher outcome in the experiment arm"))
        tables = []
        if self.coefficients:
            effect = "odds ratio" if self.odds_ratio else "shift"
            meaning = (
                f"The {effect} is conditional: it compares participants with the same covariates, "
                f"and tends to show a larger effect than the marginal {effect}"
            )
            facts.append(("Adjustment", meaning))
            tables.append(_coefficient_table(self.coefficients))
        test = "z test with the cluster sandwich variance" if self.m else "z test"
        if self.df is not None:
            test = f"small-sample t test on {self.df:.1f} degrees of freedom"
        null = f"odds ratio = {self.margin:.4g}" if self.margin else "no difference"
        facts += [
            ("delta", f"{estimate(self.delta, self.ci)}, SE {self.se:.4g}"),
            ("Test", f"{test}; null: {null}; alternative: {self.alternative}"),
            ("Result", f"statistic {self.statistic:.3f}, p = {self.pvalue:.3g}"),
        ]
        return Summary(
            f"Cumulative probability model, {self.link} link", facts, tables, self._notes
        )


def _coefficient_table(coefficients: adjusted.Coefficients) -> list[tuple[str, str, str]]:
    rows = [
        (name, f"{estimate:.4g}", "none" if se is None else f"{se:.4g}")
        for name, (estimate, se) in coefficients.items()
    ]
    return [("Term", "Coefficient", "SE"), *rows]


def fit_po(
    y: Any,
    arm: Any,
    *,
    covariates: Any = None,
    cluster: Any = None,
    link: Literal["logit", "probit"] = "logit",
    small_sample: bool = True,
    margin: float | None = None,
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    confidence_level: float = 0.95,
    control: Any = None,
    levels: Any = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> POResult:
    r"""Compare two arms by the proportional odds model, with or without covariates.

    .. math:: \operatorname{logit} P(Y \le y \mid G, x) = \eta(y) - \delta G - x'\beta

    Every distinct outcome is a category, :math:`G` is 1 in the experiment arm, and :math:`x` holds
    any covariates. With them the odds ratio is *conditional*, as in R's ``orm(y ~ arm + ...)``: it
    compares participants who have the same covariates. It tends to be further from 1 than the
    *marginal* odds ratio, which compares the whole arms and which ``fit_marginal`` estimates. See
    :doc:`/methods/conditional`.

    Parameters
    ----------
    y : array_like
        The outcomes: numbers, an ordered categorical, or text with `levels`.
    arm : array_like
        0 or False for control, 1 or True for experiment; or two other labels, with `control`.
    covariates : DataFrame, dict of columns or array, optional
        What was known before randomization. Numbers and dates enter as straight lines. A text or
        categorical column gives an indicator for each category but its first.
    cluster : array_like, optional
        The randomized clusters' ids, unique across arms.
    link : {"logit", "probit"}
        The link function.
    small_sample : bool, default True
        With clusters, use Bell and McCaffrey's corrected variance and t test. False gives the
        paper's sandwich z test, which rejects too often with few clusters.
    margin : float, optional
        The odds ratio under the null, for the logit link. With covariates, it is conditional too.
    alternative : {"two-sided", "greater", "less"}
        "greater" means that the odds ratio is above its null value.
    confidence_level : float, default 0.95
        The coverage of the two-sided interval.
    control : optional
        The control arm's label.
    levels : sequence, optional
        The outcome's categories, from lowest to highest.
    nan_policy : {"raise", "omit"}
        Whether to refuse rows with missing values, or omit and count them.

    Returns
    -------
    POResult

    Raises
    ------
    ValueError
        For separation or non-convergence, by name, as for any bad input. Separation by a covariate
        names its column.

    Examples
    --------
    With two categories it is logistic regression, so the odds ratio is (3/1) / (1/3):

    >>> fit = fit_po([0, 0, 0, 1, 0, 1, 1, 1], [0, 0, 0, 0, 1, 1, 1, 1])
    >>> round(fit.odds_ratio, 6), round(fit.pvalue, 3)
    (9.0, 0.178)

    Among the mildly ill, treatment raises recovery from 50% to 90%; among the severely ill, from
    10% to 50%. Both are odds ratios of 9. The arms are balanced, yet their own odds ratio is less:

    >>> counts = [5, 5, 1, 9, 9, 1, 5, 5]
    >>> recovered = np.repeat([0, 1, 0, 1, 0, 1, 0, 1], counts)
    >>> treated = np.repeat([0, 0, 1, 1, 0, 0, 1, 1], counts)
    >>> illness = np.repeat(["mild", "severe"], 20)
    >>> fit = fit_po(recovered, treated, covariates={"illness": illness})
    >>> round(fit.odds_ratio, 2), round(fit_po(recovered, treated).odds_ratio, 2)
    (9.0, 5.44)
    >>> estimate, se = fit.coefficients["illness[severe]"]
    >>> round(estimate, 2), round(se, 2)
    (-2.2, 0.87)
    """
    check.choice("link", link, LINKS)
    check.choice("alternative", alternative, inference.ALTERNATIVES)
    small_sample = check.flag("small_sample", small_sample)
    level = inference.check_level(confidence_level)
    if margin is not None:
        margin = limits.ODDS_RATIO.number("margin", margin)
        if link != "logit":
            raise ValueError(f"margin is an odds ratio, so it needs link='logit'; got {link!r}.")
    data = columns.read(
        y,
        arm=arm,
        cluster=cluster,
        covariates=covariates,
        control=control,
        levels=levels,
        nan_policy=nan_policy,
        needs=["arm"],
    )

    batch = Batch.of_trial(data)
    _refuse_separation(batch)
    coefficients, notes = None, data.notes
    if data.covariates is None:
        estimates = estimate(batch, link, small_sample=small_sample)
    else:
        estimates, coefficients, doubts = adjusted.fit(data, data.covariates, link, small_sample)
        notes += doubts
    _refuse_failure(estimates)
    statistic = estimates.statistic(math.log(margin or 1))
    delta, se = float(estimates.delta[0]), float(estimates.se[0])
    df = None if estimates.df is None else float(estimates.df[0])
    ci = inference.interval(delta, se, level, df)
    m = batch.clusters.arm.size if batch.clusters else None

    if m and m < 50 and not small_sample:
        notes += (f"With {m} clusters this test rejects too often: prefer small_sample=True.",)
    if df is not None and df < 3:
        notes += (f"With only {df:.1f} degrees of freedom, even this test's level is uncertain.",)
    return POResult(
        delta=delta,
        odds_ratio=inference.odds_ratio(delta) if link == "logit" else None,
        se=se,
        se_model=float(estimates.se_model[0]),
        statistic=float(statistic[0]),
        df=df,
        pvalue=float(inference.p_value(statistic, estimates.df, alternative)[0]),
        ci=ci,
        odds_ratio_ci=(inference.odds_ratio(ci[0]), inference.odds_ratio(ci[1]))
        if link == "logit"
        else None,
        n=data.y.size,
        m=m,
        n_omitted=data.n_omitted,
        link=link,
        margin=margin,
        alternative=alternative,
        confidence_level=level,
        notes=notes,
        coefficients=coefficients,
        levels=data.levels,
        control=data.control,
    )


def estimate(batch: Batch, link: str, *, small_sample: bool, tolerance: float = 1e-8) -> Estimates:
    """Fit every data set in a batch."""
    tables, usable = batch.tables, batch.tables.overlap
    delta, variance = np.full((2, usable.size), np.nan)
    if not usable.any():
        return Estimates(delta, variance, variance, None)
    fit = cpm.fit(tables.select(usable), link, tolerance=tolerance)
    delta[usable], variance[usable] = np.where(fit.converged, [fit.delta, fit.variance], np.nan)
    if batch.clusters is None:
        return Estimates(delta, np.sqrt(variance), np.sqrt(variance), None)

    with np.errstate(all="ignore"):  # failed fits end as NaN
        if usable.all():
            influence = fit.influence()
        else:
            influence = np.zeros_like(tables.counts)
            influence[:, np.repeat(usable, tables.lengths)] = fit.influence()
        T = batch.clusters.total(influence.take(batch.clusters.cell))
    sizes, arm = batch.clusters.sizes, batch.clusters.arm
    return clustered(delta, variance, T, sizes, arm, small_sample=small_sample, tolerance=tolerance)


def clustered(
    delta: Floats,
    variance: Floats,
    T: Floats,
    sizes: Floats,
    arm: Ints,
    *,
    small_sample: bool,
    tolerance: float,
) -> Estimates:
    """Add the sandwich to a fit, from each cluster's influence T, its size and its arm."""
    with np.errstate(all="ignore"):  # lone clusters end as NaN
        sandwich, df = sandwich_variance(T, sizes, arm, small_sample)
    valid = replicated(sizes, arm) & exceeds_rounding(sandwich, variance, tolerance)
    return Estimates(delta, np.sqrt(variance), np.sqrt(np.where(valid, sandwich, np.nan)), df)


def sandwich_variance(
    T: Floats, sizes: Floats, arm: Ints, small_sample: bool
) -> tuple[Floats, Floats | None]:
    """An estimate's variance from each cluster's influence T, and its degrees of freedom."""
    if not small_sample:
        return np.sum(T**2, axis=1), None
    if (sizes == sizes[0]).all():  # as in trials that lose no one
        sizes = sizes[:1]
    variance, moments = np.zeros(len(T)), np.zeros((3, len(sizes)))
    for g in (0, 1):
        s = sizes[:, arm == g]
        h = s / s.sum(axis=1, keepdims=True)
        variance += np.sum(T[:, arm == g] ** 2 / (1 - h), axis=1)
        moments += bell_mccaffrey.moments(s)
    return variance, np.resize(bell_mccaffrey.degrees_of_freedom(moments), len(T))


def _refuse_separation(batch: Batch) -> None:
    if not batch.tables.overlap[0]:
        raise ValueError(
            Message(
                "arms_apart",
                "Separation: the arms do not overlap (no outcome in one arm is above any in the "
                "other), so the estimate is infinite.",
                "`rankss.wilcoxon` can still test the difference.",
            )
        )


def _refuse_failure(estimates: Estimates) -> None:
    if np.isnan(estimates.delta[0]):
        raise ValueError(
            f"Non-convergence: the fit did not settle in {cpm.MAX_ITERATIONS} Newton steps. The "
            "arms may barely overlap; try the other link, or rankss.wilcoxon."
        )
    if np.isnan(estimates.se[0]):
        raise ValueError(
            "The clusters within each arm are alike, so the cluster variance is zero and no test "
            "is possible. Check that cluster holds the right ids."
        )
