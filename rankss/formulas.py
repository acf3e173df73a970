r"""The paper's equations, one function each, in its notation.

Every function broadcasts over arrays, returns a built-in float for scalars, and rounds nothing.
Sizes are totals over both arms. The shared arguments are:

========== ================== =====================================================================
``delta``  :math:`\delta`     Log odds ratio; positive means higher outcomes in the experiment arm
``pi_bar`` :math:`\bar\pi_l`  Mean of the two arms' category probabilities, along the last axis
``gamma``  :math:`\gamma_I`   Rank intraclass correlation
``k``      :math:`k`          Cluster size
``m``      :math:`m`          Total number of clusters
``A``      :math:`A`          Allocation ratio, control to experiment
``alpha``  :math:`\alpha`     Significance level; the critical value is at ``1 - alpha / sides``
``power``  :math:`1 - \beta`  Target power
========== ================== =====================================================================
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._base.types import Floats, Real
from ._errors import InfeasibleDesignError
from ._input import checks as check
from ._input import limits

__all__ = [
    "S",
    "delta_from_sd",
    "delta_from_theta",
    "design_effect",
    "gamma_from_rho",
    "k_continuous",
    "k_ordinal",
    "n_continuous",
    "n_ordinal",
    "rho_from_gamma",
    "theta_from_delta",
]


def S(
    delta: ArrayLike,
    *,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""The constant behind every size: half the total for an individual trial without ties.

    .. math:: S = \frac{3 (A + 1)^2 (Z_{1-\alpha/2} + Z_{1-\beta})^2}{2 A \delta^2}

    Examples
    --------
    >>> round(S(math.log(2)), 2)
    98.02
    """
    z_alpha, z_beta = _quantiles(alpha, power, sides)
    allocation = limits.ALLOCATION.array("A", A)
    return check.plain(_S(_effect("delta", delta), allocation, z_alpha + z_beta))


def design_effect(gamma: ArrayLike, k: ArrayLike) -> Real:
    r"""The factor by which clustering inflates a trial: equations (3) and (4).

    .. math:: D = 1 + \gamma_I (k - 1)

    Examples
    --------
    >>> round(design_effect(0.07, 45), 2)
    4.08
    """
    return check.plain(_D(check.ICC.array("gamma", gamma), limits.CLUSTER_SIZE.array("k", k)))


def n_ordinal(
    delta: ArrayLike,
    pi_bar: ArrayLike,
    *,
    gamma: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for an ordinal outcome: equations (1) and (5).

    .. math:: n = \frac{2 S \{1 + \gamma_I (k - 1)\}}{1 - \sum_l \bar\pi_l^3}

    Examples
    --------
    >>> round(n_ordinal(math.log(2.5), [0.7, 0.2, 0.1]), 2)
    173.12
    """
    s = S(delta, A=A, alpha=alpha, power=power, sides=sides)
    return check.plain(_n(s, design_effect(gamma, k), c=_c(_pi_bar(pi_bar)), r=0))


def n_continuous(
    delta: ArrayLike,
    *,
    gamma: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for a continuous outcome: equations (2) and (6).

    .. math:: n = \sqrt{1 + S^2 \{1 + \gamma_I (k - 1)\}^2} + S \{1 + \gamma_I (k - 1)\}

    Examples
    --------
    >>> round(n_continuous(math.log(2.05), gamma=0.07, k=45, power=0.85), 2)
    853.07
    >>> n_continuous(np.log([3, 2, 1.5])).round(1).tolist()
    [78.0, 196.0, 572.9]
    """
    s = S(delta, A=A, alpha=alpha, power=power, sides=sides)
    return check.plain(_n(s, design_effect(gamma, k), c=1, r=1))


def k_ordinal(
    delta: ArrayLike,
    pi_bar: ArrayLike,
    m: ArrayLike,
    *,
    gamma: ArrayLike,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Cluster size for an ordinal outcome and `m` clusters: equation (7).

    .. math:: k = \frac{2 S (1 - \gamma_I)}{m (1 - \sum_l \bar\pi_l^3) - 2 \gamma_I S}

    Raises
    ------
    rankss.InfeasibleDesignError
        If a denominator is not positive, so that no cluster size is enough.

    Examples
    --------
    >>> round(k_ordinal(math.log(2), [0.3, 0.4, 0.3], m=30, gamma=0.05), 2)
    11.18
    """
    s = S(delta, A=A, alpha=alpha, power=power, sides=sides)
    return _checked_k(s, m, gamma, A, c=_c(_pi_bar(pi_bar)), r=0)


def k_continuous(
    delta: ArrayLike,
    m: ArrayLike,
    *,
    gamma: ArrayLike,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Cluster size for a continuous outcome and `m` clusters: equation (8).

    .. math::

        k = \sqrt{\frac{1}{m (m - 2 \gamma_I S)}
                  + \frac{S^2 (1 - \gamma_I)^2}{(m - 2 \gamma_I S)^2}}
            + \frac{S (1 - \gamma_I)}{m - 2 \gamma_I S}

    Raises
    ------
    rankss.InfeasibleDesignError
        If :math:`m \le 2 \gamma_I S`, so that no cluster size is enough.

    Examples
    --------
    >>> round(k_continuous(math.log(2.05), m=24, gamma=0.07, power=0.85), 2)
    20.77
    """
    s = S(delta, A=A, alpha=alpha, power=power, sides=sides)
    return _checked_k(s, m, gamma, A, c=1, r=1)


def theta_from_delta(delta: ArrayLike) -> Real:
    r"""The probabilistic index :math:`P(X < Y)` of an outcome without ties.

    .. math:: \theta = h(\delta) = \frac{e^\delta (e^\delta - \delta - 1)}{(e^\delta - 1)^2}

    With ties this overstates :math:`|\theta - 1/2|`; read ``Design.theta`` instead.

    Examples
    --------
    >>> round(theta_from_delta(math.log(2)), 4)
    0.6137
    """
    d = check.floats("delta", delta)
    excess, tail = _h(np.abs(d))
    return check.plain(np.where(d < 0, tail, 0.5 + excess))


def delta_from_theta(theta: ArrayLike) -> Real:
    r"""The log odds ratio of an outcome without ties.

    .. math:: \delta = h^{-1}(\theta)

    With ties this understates :math:`|\delta|`; give ``theta=`` and the outcome to
    :func:`rankss.sample_size` instead.

    Examples
    --------
    >>> round(delta_from_theta(0.65), 4)
    0.9257
    """
    t = check.PROBABILITY.array("theta", theta)
    smaller, distance = np.minimum(t, 1 - t), np.abs(t - 0.5)
    # A non-negative double's bits, read as an integer, rise with its value. So 63 halvings of
    # those integers reach the last bit of every root at once, however near 0 or large it is.
    low = np.zeros(t.shape, dtype=np.int64)
    high = np.full(t.shape, 800.0).view(np.int64)
    for _ in range(63):
        middle = np.asarray(low + (high - low) // 2)
        excess, tail = _h(middle.view(np.float64))
        short = np.where(distance < 0.25, excess < distance, tail > smaller)
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return check.plain(np.sign(t - 0.5) * high.view(np.float64))


def delta_from_sd(sd: ArrayLike) -> Real:
    r"""The log odds ratio for a shift of `sd` standard deviations on the latent logistic scale.

    .. math:: \delta = \mathrm{SD} \times \pi / \sqrt{3}

    .. warning::

        This is for a *logistic* variable. On normal data, a trial so sized for 80% power has
        about 74%: use :func:`rankss.effects.cohen_d`.

    Examples
    --------
    >>> round(math.exp(delta_from_sd(0.5)), 2)
    2.48
    """
    return check.plain(check.floats("sd", sd) * (np.pi / np.sqrt(3)))


def gamma_from_rho(rho: ArrayLike) -> Real:
    r"""The rank ICC of a normal outcome whose ICC is `rho`.

    .. math:: \gamma_I = \frac{6}{\pi} \arcsin \frac{\rho_I}{2}

    Examples
    --------
    >>> round(gamma_from_rho(0.5), 4)
    0.4826
    """
    gamma = 6 / np.pi * np.arcsin(check.CORRELATION.array("rho", rho) / 2)
    return check.plain(np.clip(gamma, -1, 1))


def rho_from_gamma(gamma: ArrayLike) -> Real:
    r"""The ICC of a normal outcome whose rank ICC is `gamma`.

    .. math:: \rho_I = 2 \sin \frac{\pi \gamma_I}{6}

    Examples
    --------
    >>> round(rho_from_gamma(0.07), 4)
    0.0733
    """
    return check.plain(2 * np.sin(np.pi / 6 * check.CORRELATION.array("gamma", gamma)))


# The equations themselves, on checked input. With c = 1 - sum(pi_bar^3) over the tied values and
# r the share not tied, all of them are  c N^2 - 2 S D N - r = 0.


def _S(delta: Real, A: Real, z: Real) -> Real:
    """S, where z is the sum of the two normal quantiles."""
    return 3 * (A + 1) ** 2 * z**2 / (2 * A * delta**2)


def _D(gamma: Real, k: Real) -> Real:
    return 1 + gamma * (k - 1)


def _c(pi_bar: Floats) -> Floats:
    return np.asarray(1 - np.sum(pi_bar**3, axis=-1))


def _n(s: Real, D: Real, c: Real, r: Real) -> Real:
    """The equation's positive root in N."""
    return check.plain((s * D + np.hypot(s * D, np.sqrt(c * r))) / c)


def _k(s: Real, m: Real, intercept: Real, slope: Real, c: Real, r: Real) -> Real:
    """Its root in k, where N = m k and D = intercept + slope k: the same kind of quadratic."""
    return _n(s, intercept, c * m - 2 * s * slope, r / m)


def _h(x: Floats) -> tuple[Floats, Floats]:
    """h(x) - 1/2 and h(-x) for x >= 0, each to full relative precision."""
    # h(x) - 1/2 = (sinh x - x) / (4 sinh^2(x/2)), whose numerator needs its series below 1.
    near = np.minimum(x, 1)
    half = np.maximum(near, 1e-8) / 2
    series = np.polyval([1 / math.factorial(j) for j in range(21, 1, -2)], near**2)
    excess = near * series * (half / np.sinh(half)) ** 2
    far = np.maximum(x, 1)
    tail = np.exp(-far) * (far + np.expm1(-far)) / np.expm1(-far) ** 2
    return np.where(x < 1, excess, 0.5 - tail), np.where(x < 1, 0.5 - excess, tail)


def _quantiles(alpha: ArrayLike, power: ArrayLike, sides: ArrayLike) -> tuple[Floats, Floats]:
    """Z(1 - alpha / sides) and Z(1 - beta), checked."""
    level, tails = limits.ALPHA.array("alpha", alpha), check.number_of_sides(sides)
    return -special.ndtri(level / tails), special.ndtri(check.target_power(power, level / tails))


def _effect(name: str, value: ArrayLike) -> Floats:
    """Check an effect that a size is divided by."""
    effect = check.Range(-1e50, 1e50).array(name, value)
    if (np.abs(effect) < 1e-50).any():
        raise InfeasibleDesignError(
            f"No trial can detect {name} = 0. Give the smallest effect that matters."
        )
    return effect


def _pi_bar(value: ArrayLike, name: str = "pi_bar", slack: float = 1e-6) -> Floats:
    pi = np.atleast_1d(check.floats(name, value))
    if (pi < 0).any() or (np.abs(pi.sum(axis=-1) - 1) > slack).any() or (_c(pi) < 3 * slack).any():
        raise ValueError(
            f"{name} must be probabilities that sum to 1, with two or more above 0; got "
            f"{check.show(value)}. rankss.Ordinal also takes counts and rounded figures."
        )
    return pi


def _checked_k(s: Real, m: ArrayLike, gamma: ArrayLike, A: ArrayLike, c: Real, r: Real) -> Real:
    clusters, icc = limits.COUNT.array("m", m), check.ICC.array("gamma", gamma)
    bound = 2 * icc * s / c
    if (short := clusters <= bound).any():
        experiment = bound / (np.asarray(A, dtype=float) + 1)
        totals = np.floor(experiment) + np.floor(bound - experiment) + 2
        min_m = int(np.max(np.where(short, totals, 0)))
        raise InfeasibleDesignError(
            f"m = {check.show(m)} has too few clusters, and bigger clusters cannot help: "
            f"use at least {min_m}.",
            min_m,
        )
    return check.plain(_k(s, clusters, 1 - icc, icc, c, r))
