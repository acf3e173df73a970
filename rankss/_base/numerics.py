"""Roots and distributions, from SciPy, with the settings that the whole package shares."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from .types import Floats, Real


def root(f: Callable[[float], float], low: float, high: float) -> float:
    """The root of `f` in a bracket, to machine precision."""
    return float(optimize.brentq(f, low, high, xtol=1e-300, rtol=1e-15, maxiter=2000))


def first_crossing(
    f: Callable[[float], float], low: float, high: float, factor: float = 2
) -> float | None:
    """The least x in [low, high] with f(x) >= 0, scanning up by `factor`; None if there is none."""
    if f(low) >= 0:
        return low
    while low < high:
        above = min(factor * low, high)
        if f(above) >= 0:
            return root(f, low, above)
        low = above
    return None


def least_whole(
    reaches: Callable[[int], bool], lowest: int, start: int, highest: int
) -> int | None:
    """The least whole number that `reaches`, by doubling strides and then bisection."""
    stride = max(1, start // 50)
    if reaches(start):
        short, enough = start - stride, start
        while short >= lowest and reaches(short):
            stride *= 2
            short, enough = short - stride, short
        short = max(short, lowest - 1)
    else:
        short = start
        while not reaches(enough := min(short + stride, highest)):
            if enough == highest:
                return None
            short, stride = enough, 2 * stride
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if reaches(middle) else (middle, enough)
    return enough


def round_up(x: float) -> int:
    """The ceiling, except that floating-point dust above a whole number adds nothing."""
    return max(1, math.ceil(x - min(1e-11 * x, 1e-4)))


def t_power(critical: float, df: float, noncentrality: float) -> float:
    """P(T > critical) for a noncentral t, or a normal if `df` is infinite."""
    # With so many degrees of freedom a normal approximation is good to 1e-9, and so far above the
    # critical value the power is 1 to machine precision. Far below, it is 0. SciPy's series can
    # fail in all three places.
    if df > 1e9 or noncentrality < -6 or noncentrality > 10 * (abs(critical) + 1):
        return float(special.ndtr((noncentrality - critical) / (1 + critical**2 / (2 * df)) ** 0.5))
    if noncentrality > 1e4:  # there too, but only the denominator of T still varies
        return float(special.chdtr(df, df * (noncentrality / critical) ** 2))
    from scipy.stats import nct  # slow to import

    with np.errstate(divide="ignore"):  # SciPy 1.11 warns, harmlessly, at 1 degree of freedom
        return float(nct.sf(critical, df, noncentrality))


def t_critical(tail: float, df: float) -> float:
    """The t (or, if `df` is infinite, normal) value with this probability above it."""
    return -float(special.ndtri(tail) if math.isinf(df) else special.stdtrit(df, tail))


def normal_quantiles(logits: Floats) -> Floats:
    """The normal quantiles of probabilities given as log odds, precise in both tails."""
    return np.asarray(-np.sign(logits) * special.ndtri(special.expit(-np.abs(logits))))


def normal_covariance(h: Real, k: Real, rho: Real) -> Floats:
    """P(Z1 <= h, Z2 <= k) - P(Z1 <= h) P(Z2 <= k) for standard normals, by Owen's T function."""
    h, k = (np.where(x == 0, 1e-100, x) for x in (h, k))  # Owen's formula divides by each
    spread = np.maximum(np.sqrt((1 - rho) * (1 + rho)), 1e-100)
    p, q = special.ndtr(h), special.ndtr(k)
    joint = (
        (p + q - (h * k < 0)) / 2
        - special.owens_t(h, (k - rho * h) / (h * spread))
        - special.owens_t(k, (h - rho * k) / (k * spread))
    )
    return np.asarray(joint - p * q)
