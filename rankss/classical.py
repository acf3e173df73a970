r"""The calculations that the paper compares itself with.

As in :mod:`rankss.formulas`, every function broadcasts, and sizes are unrounded totals over both
arms. Each size is multiplied by the design effect :math:`D = 1 + \rho_I (k - 1)`, where ``rho`` is
the ordinary intraclass correlation. ``A`` is the allocation ratio, control to experiment.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._base.numerics import first_crossing, normal_covariance, t_critical, t_power
from ._base.types import Floats, Real
from ._errors import InfeasibleDesignError
from ._input import checks as check
from ._input import limits
from .formulas import _D, _effect, _quantiles, rho_from_gamma

__all__ = [
    "n_binary_pooled",
    "n_binary_unpooled",
    "n_normal",
    "n_t_test",
    "rosner_glynn_design_effect",
    "rosner_glynn_variance",
]


def n_t_test(
    d: ArrayLike,
    *,
    rho: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for a t test of a difference of `d` standard deviations.

    The individual total :math:`n`, which is at least 3, solves

    .. math::

        P\{T > t_{n-2,\,1-\alpha/2}\} = 1 - \beta, \qquad
        T \sim t_{n-2}\left(\frac{|d| \sqrt{n A}}{A + 1}\right)

    Multiplying it by :math:`D` makes no allowance for the few degrees of freedom of a trial with
    few clusters.

    Examples
    --------
    >>> round(n_t_test(0.5), 2)
    127.53
    """

    def solve(d: float, A: float, z_alpha: float, z_beta: float) -> float:
        tail, target = float(special.ndtr(-z_alpha)), float(special.ndtr(z_beta))

        def surplus(n: float) -> float:
            shift = abs(d) * (n * A) ** 0.5 / (A + 1)
            return t_power(t_critical(tail, n - 2), n - 2, shift) - target

        n = first_crossing(surplus, 3, limits.COUNT.most, factor=4)
        if n is None:
            raise InfeasibleDesignError(
                f"d = {d:g} needs over {limits.COUNT.most:,} participants. Give a larger effect."
            )
        return n

    arguments = _effect("d", d), limits.ALLOCATION.array("A", A), *_quantiles(alpha, power, sides)
    n = [solve(*map(float, case)) for case in np.broadcast(*arguments)]
    return _inflate(np.reshape(n, np.broadcast(*arguments).shape), rho, k)


def n_normal(
    d: ArrayLike,
    *,
    sd0: ArrayLike = 1,
    sd1: ArrayLike | None = None,
    rho: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for a difference in means of `d`, by Web Appendix C's normal formula.

    .. math::

        n = \frac{(Z_{1-\alpha/2} + Z_{1-\beta})^2 (A \sigma_1^2 + \sigma_0^2) (A + 1)}{A d^2} D

    `sd0` and `sd1` are the arms' standard deviations; `sd1` defaults to `sd0`.

    Examples
    --------
    >>> round(n_normal(0.5), 2)
    125.58
    """
    var0 = check.POSITIVE.array("sd0", sd0) ** 2
    var1 = var0 if sd1 is None else check.POSITIVE.array("sd1", sd1) ** 2
    n = _n_difference(_effect("d", d), var0, var1, None, A, *_quantiles(alpha, power, sides))
    return _inflate(n, rho, k)


def n_binary_unpooled(
    p0: ArrayLike,
    p1: ArrayLike,
    *,
    rho: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for two proportions, by Web Figure 5's unpooled formula.

    .. math::

        n = \frac{(Z_{1-\alpha/2} + Z_{1-\beta})^2 \{p_0 (1 - p_0) + A p_1 (1 - p_1)\} (A + 1)}
                 {A (p_1 - p_0)^2} D

    Examples
    --------
    >>> round(n_binary_unpooled(0.4, 0.2, power=0.9), 2)
    210.15
    """
    p0, p1, d = _risks(p0, p1)
    n = _n_difference(d, p0 * (1 - p0), p1 * (1 - p1), None, A, *_quantiles(alpha, power, sides))
    return _inflate(n, rho, k)


def n_binary_pooled(
    p0: ArrayLike,
    p1: ArrayLike,
    *,
    rho: ArrayLike = 0,
    k: ArrayLike = 1,
    A: ArrayLike = 1,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
    sides: ArrayLike = 2,
) -> Real:
    r"""Participants for two proportions, by Web Figure 5's pooled formula.

    .. math::

        n = \frac{\left[Z_{1-\alpha/2} \sqrt{(A + 1) \bar p (1 - \bar p)}
                  + Z_{1-\beta} \sqrt{p_0 (1 - p_0) + A p_1 (1 - p_1)}\right]^2 (A + 1)}
                 {A (p_1 - p_0)^2} D,
        \qquad \bar p = \frac{A p_0 + p_1}{A + 1}

    Examples
    --------
    >>> round(n_binary_pooled(0.4, 0.2, power=0.9), 2)
    216.47
    """
    p0, p1, d = _risks(p0, p1)
    p = p0 + d / (limits.ALLOCATION.array("A", A) + 1)
    z = _quantiles(alpha, power, sides)
    return _inflate(_n_difference(d, p0 * (1 - p0), p1 * (1 - p1), p * (1 - p), A, *z), rho, k)


def rosner_glynn_variance(
    theta: ArrayLike, m0: ArrayLike, m1: ArrayLike, *, gamma: ArrayLike = 0, k: ArrayLike = 1
) -> Real:
    r"""The variance of :math:`\hat\theta` with `m0` and `m1` clusters of `k`: Web Appendix B.

    .. math::

        m_0 m_1 k^2 \operatorname{var}(\hat\theta) = {}
            & \theta (1 - \theta) + 2 (k - 1) Q(\theta, \tfrac{1 + \rho}{2})
              + (k - 1)^2 Q(\theta, \rho) \\
            & + k (m_0 + m_1 - 2) \{Q(\theta, \tfrac12) + (k - 1) Q(\theta, \tfrac\rho2)\}

    Here :math:`Q(\theta, \rho) = \Phi_2\{\Phi^{-1}(\theta), \Phi^{-1}(\theta), \rho\} - \theta^2`
    and :math:`\rho = 2 \sin(\pi \gamma_I / 6)`. The outcome has no ties. The paper prints the last
    plus as a minus; see :ref:`differences`.

    Examples
    --------
    Without clusters and under the null it is Wilcoxon's :math:`(n_0 + n_1 + 1) / (12 n_0 n_1)`:

    >>> round(rosner_glynn_variance(0.5, 10, 10), 6)
    0.0175
    """
    return check.plain(_variance(*_rosner_glynn_input(theta, m0, m1, gamma, k)))


def rosner_glynn_design_effect(
    theta: ArrayLike, m0: ArrayLike, m1: ArrayLike, *, gamma: ArrayLike, k: ArrayLike
) -> Real:
    r"""The design effect of :math:`\hat\theta`, which :math:`1 + \gamma_I (k - 1)` approximates.

    .. math::

        D_\text{eff}(\hat\theta) =
            \operatorname{var}(\hat\theta) / \operatorname{var}(\hat\theta_\text{IR})

    The denominator is :func:`rosner_glynn_variance` for as many participants, randomized one by
    one.

    Examples
    --------
    >>> round(rosner_glynn_design_effect(0.5, 25, 25, gamma=0.1, k=5), 3)
    1.399
    """
    t, m0, m1, rho, k = _rosner_glynn_input(theta, m0, m1, gamma, k)
    return check.plain(_variance(t, m0, m1, rho, k) / _variance(t, m0 * k, m1 * k, 0, 1))


def _variance(theta: Real, m0: Real, m1: Real, rho: Real, k: Real) -> Real:
    z = special.ndtri(np.minimum(theta, 1 - theta))

    def Q(rho: Real) -> Floats:
        return normal_covariance(z, z, rho)

    same_pair = theta * (1 - theta) + 2 * (k - 1) * Q((1 + rho) / 2) + (k - 1) ** 2 * Q(rho)
    one_shared = k * (m0 + m1 - 2) * (Q(0.5) + (k - 1) * Q(rho / 2))
    return (same_pair + one_shared) / (m0 * m1 * k**2)


def _rosner_glynn_input(
    theta: ArrayLike, m0: ArrayLike, m1: ArrayLike, gamma: ArrayLike, k: ArrayLike
) -> tuple[Floats, Floats, Floats, Real, Floats]:
    return (
        check.PROBABILITY.array("theta", theta),
        limits.COUNT.array("m0", m0),
        limits.COUNT.array("m1", m1),
        rho_from_gamma(check.ICC.array("gamma", gamma)),
        limits.CLUSTER_SIZE.array("k", k),
    )


def _risks(p0: ArrayLike, p1: ArrayLike) -> tuple[Floats, Floats, Floats]:
    p0, p1 = check.PROBABILITY.array("p0", p0), check.PROBABILITY.array("p1", p1)
    return p0, p1, _effect("p1 - p0", p1 - p0)


def _n_difference(
    d: Floats,
    var0: Floats,
    var1: Floats,
    pooled: Floats | None,
    A: ArrayLike,
    z_alpha: Floats,
    z_beta: Floats,
) -> Floats:
    """The total for a z test of a difference, with the `pooled` variance under the null."""
    ratio = limits.ALLOCATION.array("A", A)
    alternative = var0 + ratio * var1
    null = alternative if pooled is None else (ratio + 1) * pooled
    spread = z_alpha * np.sqrt(null) + z_beta * np.sqrt(alternative)
    if (spread <= 0).any():
        raise ValueError("power is so low that this formula gives it to any size: raise it.")
    return np.asarray(spread**2 * (ratio + 1) / (ratio * d**2))


def _inflate(n: Floats, rho: ArrayLike, k: ArrayLike) -> Real:
    return check.plain(n * _D(check.ICC.array("rho", rho), limits.CLUSTER_SIZE.array("k", k)))
