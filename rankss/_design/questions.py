"""The four questions."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from .._analysis.icc import RankICCResult
from .._input import checks as check
from .._outcomes import Outcome
from .._sizing import solve
from .._sizing.arms import Arms
from .._sizing.covariates import Covariates
from .._sizing.looks import Looks
from .._sizing.parts.analysis import TestName
from .._sizing.periods import Periods
from ..effects import Effect
from . import request
from .result import Design

PerArm: TypeAlias = float | Sequence[float]
MethodName: TypeAlias = Literal["whitehead", "refined", "rosner_glynn"]

UNKNOWN_K = 2
"""Stands in for a cluster size that is to be solved for, and makes the trial a cluster trial."""


def sample_size(
    *,
    delta: float | None = None,
    odds_ratio: float | None = None,
    theta: float | None = None,
    effect: Effect | None = None,
    outcome: Outcome | None = None,
    k: float | None = None,
    cv: float | None = None,
    sizes: ArrayLike | None = None,
    gamma: PerArm | RankICCResult | None = None,
    A: float = 1,
    alpha: float = 0.05,
    sides: int = 2,
    power: float = 0.8,
    margin: float | Effect | None = None,
    attrition: float = 0,
    method: MethodName = "whitehead",
    covariates: Covariates | None = None,
    periods: Periods | None = None,
    test: TestName | None = None,
    looks: Looks | None = None,
    arms: Arms | None = None,
    cluster_attrition: float = 0,
    nonadherence: Sequence[float] = (0, 0),
) -> Design:
    r"""How many participants, or clusters, does the trial need?

    By default the number analysed, :math:`N`, solves one equation that holds all of the paper's:

    .. math:: c N^2 - 2 S D N - r = 0

    with :math:`S` from :func:`rankss.formulas.S`, :math:`D` the design effect,
    :math:`c = 1 - \sum \bar\pi_l^3` over the tied values and :math:`r` the share not tied. Each arm
    is then rounded up by itself.

    Parameters
    ----------
    delta, odds_ratio, theta : float
        The effect, as one of: the log odds ratio; the odds ratio; or the probabilistic index
        :math:`P(X < Y) + P(X = Y) / 2`. An odds ratio above 1 means **higher outcomes in the
        experiment arm**. Give none if the outcome states both arms. With a `margin`, none means
        no true difference.
    effect : Effect
        Or the effect in a clinician's terms, such as medians or a risk ratio: see
        :mod:`rankss.effects`.
    outcome : Continuous, Ordinal, Binary or Hierarchy, default ``Continuous()``
        The outcome's ties.
    k : float, default 1
        The mean number enrolled in a cluster.
    cv : float, default 0
        The coefficient of variation of the cluster sizes.
    sizes : array_like, optional
        A sample of cluster sizes in any order, such as a pilot's, instead of `k` and `cv`.
    gamma : float, (float, float) or RankICCResult
        The rank ICC, or a (control, experiment) pair. A cluster trial must give it. From the result
        of :func:`rank_icc` or :func:`reported_icc`, the design takes the corrected estimate, or 0
        if that is negative, and keeps its uncertainty for :func:`assure`.
    A : float, default 1
        The allocation ratio, control to experiment: 2 is two controls to one.
    alpha : float, default 0.05
        The significance level.
    sides : {2, 1}
        The critical value is at ``1 - alpha / sides``, with or without a margin.
    power : float, default 0.8
        The target chance of rejecting in the direction of the effect.
    margin : float or Effect, optional
        The odds ratio under the null, or the same in the terms of :mod:`rankss.effects`, for
        non-inferiority or superiority by a margin. The alternative is
        the side on which the assumed effect lies.
    attrition : float, default 0
        The share of participants who give no outcome, at random. `n` and `k` count those enrolled.
    method : {"whitehead", "refined", "rosner_glynn"}
        The paper's formula; the power of the small-sample test; or that of the Wilcoxon test, for
        outcomes without ties and equal clusters. See :doc:`/methods`.
    covariates : Covariates, optional
        What baseline covariates explain, if the analysis will adjust for them.
    periods : Periods, optional
        The layout of a baseline, crossover or stepped-wedge trial. Every sequence gets the same
        number of clusters.
    test : {"po", "po_small_sample", "wilcoxon", "marginal", "conditional", "wins"}, optional
        The planned analysis, as :func:`simulate` names it. By default it is "marginal" with
        covariates or periods, and otherwise the method's own. "conditional" is ordinal logistic
        regression on the arm and the covariates. :ref:`planned-test` says which method takes which.
    looks : Looks, optional
        Interim analyses, at which the trial may stop. The size is then the largest it can reach.
    arms : Arms, optional
        Several experimental arms against one control. `A` then compares control with one of them.
    cluster_attrition : float, default 0
        The chance that a whole cluster gives no outcomes. `attrition` applies to those that stay.
        It needs clusters of two or more.
    nonadherence : (float, float), default (0, 0)
        The shares of the control and the experiment arm who get the other's treatment, and are
        analysed as randomized. State the effect of the treatment itself, which the design dilutes.

    Returns
    -------
    Design

    Raises
    ------
    InfeasibleDesignError
        If no trial reaches the target.

    Examples
    --------
    The paper's HoPS+ trial needs 10 clinics of 45 women in each arm:

    >>> design = sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    >>> design.m0, design.m1, design.n
    (10, 10, 900)

    With a test that keeps its level in so few clinics, it needs 11:

    >>> sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85, method="refined").m0
    11
    """
    asked = request.read(locals())
    target = asked.target(power)
    return asked.answer("n", solve.clusters(asked.method, asked.trial, target), target)


def cluster_size(
    *,
    m: PerArm,
    gamma: PerArm | RankICCResult | None = None,
    delta: float | None = None,
    odds_ratio: float | None = None,
    theta: float | None = None,
    effect: Effect | None = None,
    outcome: Outcome | None = None,
    cv: float | None = None,
    A: float | None = None,
    alpha: float = 0.05,
    sides: int = 2,
    power: float = 0.8,
    margin: float | Effect | None = None,
    attrition: float = 0,
    method: MethodName = "whitehead",
    covariates: Covariates | None = None,
    periods: Periods | None = None,
    test: TestName | None = None,
    looks: Looks | None = None,
    arms: Arms | None = None,
    cluster_attrition: float = 0,
    nonadherence: Sequence[float] = (0, 0),
) -> Design:
    r"""How large must the clusters be, when their number is fixed?

    It solves the equation of :func:`sample_size` for :math:`k`, and rounds up. A finite size
    exists when

    .. math:: c\,m > 2 S \gamma_I (1 + \mathrm{cv}^2)

    Parameters
    ----------
    m : int or (int, int)
        The **total** number of clusters, split by `A`; or a number for each arm, control first.
        With `periods`, a total is spread over the sequences, or there is a number for each.
    gamma, delta, odds_ratio, theta, outcome, cv, A, alpha, sides, power, margin, attrition, method
        As in :func:`sample_size`.
    effect, covariates, periods, test, looks, arms, cluster_attrition, nonadherence
        As in :func:`sample_size`.

    Returns
    -------
    Design

    Raises
    ------
    InfeasibleDesignError
        If there are too few clusters. Its `min_m` is a total that works.

    Examples
    --------
    With 12 clinics in each arm, HoPS+ needs 21 women in each:

    >>> cluster_size(odds_ratio=2.05, gamma=0.07, m=24, power=0.85).k
    21
    """
    asked = request.read(locals() | {"k": UNKNOWN_K, "sizes": None})
    target = asked.target(power)
    return asked.answer("k", solve.cluster_size(asked.method, asked.trial, asked.m, target), target)


def power(
    *,
    n: PerArm | None = None,
    m: PerArm | None = None,
    delta: float | None = None,
    odds_ratio: float | None = None,
    theta: float | None = None,
    effect: Effect | None = None,
    outcome: Outcome | None = None,
    k: float | None = None,
    cv: float | None = None,
    sizes: ArrayLike | None = None,
    gamma: PerArm | RankICCResult | None = None,
    A: float | None = None,
    alpha: float = 0.05,
    sides: int = 2,
    margin: float | Effect | None = None,
    attrition: float = 0,
    method: MethodName = "whitehead",
    covariates: Covariates | None = None,
    periods: Periods | None = None,
    test: TestName | None = None,
    looks: Looks | None = None,
    arms: Arms | None = None,
    cluster_attrition: float = 0,
    nonadherence: Sequence[float] = (0, 0),
) -> Design:
    r"""What power has a trial of this size?

    Power is the chance of rejecting in the direction of the effect, so this is the exact inverse
    of :func:`sample_size`. By default,

    .. math::

        1 - \beta = \Phi\left(\frac{|\delta - \delta_0|}{A + 1} \sqrt{\frac{A (c N - r / N)}{3 D}}
                    - Z_{1-\alpha/2}\right)

    Parameters
    ----------
    n, m : int or (int, int)
        One of the two: the **total** number of participants or of clusters, split by `A` as nearly
        as whole numbers allow; or a number for each arm, control first. With `periods`, a total is
        spread over the sequences, or there is a number for each.
    delta, odds_ratio, theta, outcome, k, cv, sizes, gamma, A, alpha, sides, margin, attrition
        As in :func:`sample_size`.
    effect, method, covariates, periods, test, looks, arms, cluster_attrition, nonadherence
        As in :func:`sample_size`.

    Returns
    -------
    Design

    Examples
    --------
    >>> round(power(odds_ratio=2.05, gamma=0.07, k=45, m=20).power, 3)
    0.868
    """
    asked = request.read(locals())
    return asked.answer("power", solve.given(asked.method, asked.trial, asked.m), None)


def detectable_effect(
    *,
    n: PerArm | None = None,
    m: PerArm | None = None,
    direction: Literal["higher", "lower"] = "higher",
    outcome: Outcome | None = None,
    k: float | None = None,
    cv: float | None = None,
    sizes: ArrayLike | None = None,
    gamma: PerArm | RankICCResult | None = None,
    A: float | None = None,
    alpha: float = 0.05,
    sides: int = 2,
    power: float = 0.8,
    margin: float | Effect | None = None,
    attrition: float = 0,
    method: MethodName = "whitehead",
    covariates: Covariates | None = None,
    periods: Periods | None = None,
    test: TestName | None = None,
    looks: Looks | None = None,
    arms: Arms | None = None,
    cluster_attrition: float = 0,
    nonadherence: Sequence[float] = (0, 0),
) -> Design:
    r"""What is the smallest effect that a trial of this size can detect?

    It solves the equation of :func:`sample_size` for :math:`\delta`. By default,

    .. math::

        |\delta - \delta_0| = (A + 1) (Z_{1-\alpha/2} + Z_{1-\beta})
                              \sqrt{\frac{3 D}{A (c N - r / N)}}

    where :math:`c` and :math:`r` may themselves depend on the effect.

    Parameters
    ----------
    n, m : int or (int, int)
        As in :func:`power`.
    direction : {"higher", "lower"}
        Whether the odds ratio lies above or below its null value, which is 1 or the `margin`.
    outcome, k, cv, sizes, gamma, A, alpha, sides, power, margin, attrition, method
        As in :func:`sample_size`.
    covariates, periods, test, looks, arms, cluster_attrition, nonadherence
        As in :func:`sample_size`.

    Returns
    -------
    Design

    Raises
    ------
    InfeasibleDesignError
        If no effect reaches the target.

    Examples
    --------
    >>> round(detectable_effect(gamma=0.07, k=45, m=20, power=0.85).odds_ratio, 2)
    2.01
    """
    asked = request.read(locals())
    target = asked.target(power)
    sign = 1 if check.choice("direction", direction, ("higher", "lower")) == "higher" else -1
    solution = solve.effect(asked.method, asked.trial, asked.m, target, sign)
    return asked.answer("effect", solution, target)
