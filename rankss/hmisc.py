"""Three functions of R's Hmisc package, with its arguments and conventions, for porting scripts.

Dots in names become underscores. ``p`` is the *mean* of the two arms in :func:`posamsize` and
:func:`popower`, but the control arm in :func:`pomodm`. Tests are two-sided, and sizes are not
rounded. As in Hmisc, :func:`posamsize` and :func:`popower` drop a missing probability if the rest
sum to 1, and their other arguments may be vectors. A field that depends on a vector is a tuple.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from . import formulas
from ._base.types import Floats, Real
from ._input import checks as check
from ._input import limits, tallies
from ._model import odds

__all__ = ["Location", "Power", "SampleSize", "pomodm", "popower", "posamsize"]

Field: TypeAlias = float | tuple[float, ...]


@dataclass(frozen=True)
class SampleSize:
    """The total `n`, and `eff`, the efficiency against a continuous outcome."""

    n: Field
    eff: Field


@dataclass(frozen=True)
class Power:
    """The `power`, the efficiency `eff`, and `approx_se`, that of the log odds ratio."""

    power: Field
    eff: Field
    approx_se: Field


class Location(NamedTuple):
    """A `mean`, and an interpolated `median` that is None where Hmisc's is NA."""

    mean: float
    median: float | None


def posamsize(
    p: ArrayLike,
    odds_ratio: ArrayLike,
    fraction: ArrayLike = 0.5,
    alpha: ArrayLike = 0.05,
    power: ArrayLike = 0.8,
) -> SampleSize:
    r"""The total size, where `fraction` is the first group's share, :math:`A / (A + 1)`.

    .. math:: n = 2 S / (1 - \textstyle\sum p^3)

    Examples
    --------
    >>> round(posamsize([0.1, 0.2, 0.4, 0.3], odds_ratio=1.2).n, 2)
    3148.26
    """
    c = formulas._c(_probabilities(_without_missing(p)))
    ratio, share, alpha, power = _vectors(
        odds_ratio=limits.ODDS_RATIO.array("odds_ratio", odds_ratio),
        fraction=check.PROBABILITY.array("fraction", fraction),
        alpha=limits.ALPHA.array("alpha", alpha),
        power=check.PROBABILITY.array("power", power),
    )
    S = formulas.S(np.log(ratio), A=share / (1 - share), alpha=alpha, power=power)
    n = formulas._n(S, 1, c, 0)
    return SampleSize(_field(n), _efficiency(c, n))


def popower(
    p: ArrayLike,
    odds_ratio: ArrayLike,
    n: ArrayLike | None = None,
    n1: ArrayLike | None = None,
    n2: ArrayLike | None = None,
    alpha: ArrayLike = 0.05,
) -> Power:
    r"""The power with `n` participants in equal groups, or with `n1` and `n2`.

    .. math::

        1 - \beta = \Phi(|\delta| \sqrt V - Z_{1-\alpha/2}), \qquad
        V = \frac{n_1 n_2 n}{3 (n + 1)^2} (1 - \textstyle\sum p^3)

    Because of the :math:`(n + 1)^2`, it is not quite the inverse of :func:`posamsize`.

    Examples
    --------
    >>> round(popower([0.1, 0.2, 0.4, 0.3], odds_ratio=1.2, n=3149).power, 5)
    0.79984
    """
    if n is not None and n1 is None and n2 is None:
        sizes = {"n": check.Range(2, limits.COUNT.most).array("n", n)}
        first = second = sizes["n"] / 2
    elif n is None and n1 is not None and n2 is not None:
        sizes = {"n1": limits.COUNT.array("n1", n1), "n2": limits.COUNT.array("n2", n2)}
        first, second = sizes.values()
    else:
        raise ValueError("Give either the total n, or both n1 and n2.")
    ratio, level, *_ = _vectors(
        odds_ratio=limits.ODDS_RATIO.array("odds_ratio", odds_ratio),
        alpha=limits.ALPHA.array("alpha", alpha),
        **sizes,
    )
    c, total = formulas._c(_probabilities(_without_missing(p))), first + second
    V = first * second * total / (3 * (total + 1) ** 2) * c
    power = special.ndtr(np.abs(np.log(ratio)) * np.sqrt(V) + special.ndtri(level / 2))
    return Power(_field(power), _efficiency(c, total), _field(1 / np.sqrt(V)))


def pomodm(
    x: ArrayLike | None = None, p: ArrayLike | None = None, odds_ratio: float = 1
) -> list[float] | Location:
    r"""The probabilities `p` after an odds ratio or, given the values `x`, their mean and median.

    .. math:: \operatorname{logit} F_1 = \operatorname{logit} F_0 - \log \mathrm{OR}

    Examples
    --------
    >>> [round(share, 3) for share in pomodm(p=[0.5, 0.5], odds_ratio=3)]
    [0.25, 0.75]
    """
    if p is None:
        raise TypeError("pomodm needs the probabilities as p=; its first argument is x.")
    delta = math.log(limits.ODDS_RATIO.number("odds_ratio", odds_ratio))
    shifted = odds.shift(_probabilities(tallies.lowest_first("p", p)), delta)
    if x is None:
        return [float(share) for share in shifted]
    values = check.floats("x", x)
    if values.shape != shifted.shape or (np.diff(values) <= 0).any():
        raise ValueError(f"x must be one increasing value for each of p; got {check.show(x)}.")

    def halfway(cdf: Floats) -> float:
        levels, level = np.unique(cdf, return_inverse=True)
        means = np.bincount(level, weights=values) / np.bincount(level)
        return float(np.interp(0.5, levels, means, left=np.nan, right=np.nan))

    # Hmisc's median averages the points where P(X <= x) and P(X < x) pass one half.
    cdf = np.cumsum(shifted)
    cdf[np.abs(cdf - 0.5) < 1e-14] = 0.5  # at either end, rounding would decide if there is one
    median = (halfway(cdf) + halfway(np.append(0, cdf[:-1]))) / 2
    return Location(float(values @ shifted), None if math.isnan(median) else median)


def _probabilities(p: ArrayLike) -> Floats:
    pi = formulas._pi_bar(p, "p", slack=1e-5)
    if pi.ndim != 1:
        raise ValueError(f"p must be one list of probabilities; got {check.show(p)}.")
    return pi


def _without_missing(p: Any) -> Any:
    entries = check.built_in(p)
    if not isinstance(entries, list | tuple) and np.ndim(entries) != 1:
        return p
    return [entry for entry in entries if not check.is_missing(entry)]


def _vectors(**arguments: Floats) -> list[Floats]:
    """Check that the arguments are numbers, or vectors of one length."""
    shapes = {name: x.shape for name, x in arguments.items() if x.shape not in ((), (1,))}
    if len(set(shapes.values())) > 1 or any(len(shape) > 1 for shape in shapes.values()):
        got = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items())
        raise ValueError(f"Give single numbers, or lists of one length; {got}.")
    return list(arguments.values())


def _field(x: Real) -> Field:
    return float(x) if np.ndim(x) == 0 else tuple(np.asarray(x).tolist())


def _efficiency(c: Real, n: Real) -> Field:
    return _field(c / (1 - 1 / n**2))
