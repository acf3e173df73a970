"""Stopping rules as bounds on the z scale.

Spending goes by the looks' shares of the outcomes, even where clusters fill up and the information
runs ahead. Bounds set by a planned rank ICC would not hold the level if the true one were lower.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from scipy import optimize, special

from .._messages import Message
from .._model import several_walks, walk
from ..bounds import Bound
from .looks import Looks

Series: TypeAlias = tuple[float, ...]
"""A number for each look."""

LEAST_SPENT = 1e-30
HIGHEST = -float(special.ndtri(LEAST_SPENT))
LOWEST = -6.0
"""Bounds are kept between these, since a p-value beyond them loses its digits."""
SURE = 5.0
"""Futility is spent as if the last statistic's mean were at most this far above its bound."""


class Boundaries(NamedTuple):
    """The bounds at each look. One that is infinite stops no trial."""

    efficacy: Series
    futility: Series

    def lower(self, sides: int) -> Series:
        """Where an interim look stops without success: for futility or, if two-sided, for harm."""
        harm = [-z if sides == 2 else -math.inf for z in self.efficacy]
        return *map(max, self.futility[:-1], harm[:-1]), -math.inf


class Course(NamedTuple):
    """What the rules may need to know of a trial. Effects are signed so that higher is better."""

    shares: Series
    information: Series
    variance: Callable[[], float]
    """That of the last estimate, as planned."""
    drift: Callable[[], float]
    """The mean of the last z statistic, under the design's effect."""
    null: float
    side: int
    shared: Series = ()
    """Where several comparisons spend the level together, the control arm's share in each."""


def planned(looks: Looks, level: float, target: float | None, course: Course) -> Boundaries:
    """A design's bounds, at a one-sided level."""
    rule = looks.efficacy
    if rule and rule.kind == "posterior":
        efficacy = _posterior(rule, course, threshold(rule, level, course))
    else:
        efficacy = _efficacy(rule, course.shares, level, course.shared)
    rule, spending = looks.futility, None
    if rule and rule._spends:
        spending = _spending(rule, course, efficacy, target)
    return Boundaries(efficacy, _futility(rule, course, efficacy, spending))


def revised(
    looks: Looks, level: float, target: float | None, plan: Course, seen: Course
) -> Boundaries:
    """The bounds at other shares than planned. No later share changes a bound for efficacy."""
    rule = looks.efficacy
    if rule and rule.kind == "posterior":
        efficacy = _posterior(rule, seen, threshold(rule, level, plan))
        if rule.probability is None:
            efficacy = _with_last(efficacy[:-1], seen.shares, level, seen.shared)
    else:
        efficacy = _efficacy(rule, seen.shares, level, seen.shared)
    rule, spending = looks.futility, None
    first = planned(looks, level, target, plan).efficacy
    if rule and rule._spends:
        spending = _spending(rule, plan, first, target)
    # Conditional power aims at the planned last bound, so that no later look moves an earlier one.
    return Boundaries(efficacy, _futility(rule, seen, (*efficacy[:-1], first[-1]), spending))


def threshold(rule: Bound, level: float, course: Course) -> float:
    """The normal quantile of a posterior rule's probability, or of the one that holds the level."""
    if rule.probability is not None:
        return float(special.ndtri(rule.probability))
    variance = course.variance()
    held = course._replace(variance=lambda: variance)

    def excess(x: float) -> float:
        return several_walks.rises(course.shares, _posterior(rule, held, x), course.shared) - level

    return _falling_root(excess, -1e3, 1e3)


@functools.lru_cache(maxsize=256)
def only(level: float, shared: Series) -> float:
    """The bound for one analysis. For several comparisons, it is Dunnett's (1955)."""
    return _passed_with(several_walks.start(shared, 1), 1, level, level, shared)


def conditional_power(z: float, information: float, last: float, drift: float) -> float:
    """The chance of passing the last bound, whatever happens at the looks between."""
    left = max(1 - information, walk.LEAST_STEP**2)
    return float(special.ndtr((z * math.sqrt(information) + drift * left - last) / math.sqrt(left)))


@functools.lru_cache(maxsize=256)
def _efficacy(rule: Bound | None, shares: Series, level: float, shared: Series) -> Series:
    if rule is None:
        return *[math.inf] * (len(shares) - 1), only(level, shared)
    if not rule._spends:
        return _with_last(rule._stated(len(shares) - 1), shares, level, shared)
    going, found, spent = several_walks.start(shared, len(shares)), [], 0.0
    for j, share in enumerate(shares):
        last = j == len(shares) - 1
        due = level if last else rule._spent(level, share)
        found.append(_passed_with(going, share, due - spent, due, shared))
        if not last:
            going, spent = going.between(share, -math.inf, found[-1], shares[j + 1]), due
    return tuple(found)


def _with_last(interim: Series, shares: Series, level: float, shared: Series) -> Series:
    """The interim bounds, and then the one that spends what they leave."""
    going, spent = several_walks.start(shared, len(shares)), 0.0
    for share, following, bound in zip(shares, shares[1:], interim, strict=False):
        spent += going.above(share, bound)
        going = going.between(share, -math.inf, bound, following)
    if spent >= level:
        raise ValueError(
            Message(
                "level_all_spent",
                "The interim bounds for efficacy in `looks` spend a one-sided level of "
                "{spent:.2%}, which leaves none of the {level:.2%} for the last analysis. Raise "
                "them.",
                spent=spent,
                level=level,
            )
        )
    return *interim, _passed_with(going, shares[-1], level - spent, level, shared)


def _passed_with(
    going: walk.Walk | several_walks.Walks,
    share: float,
    chance: float,
    in_all: float,
    shared: Series,
) -> float:
    """The bound that is first passed with this chance, which brings the total to `in_all`."""
    each = chance / max(len(shared), 1)
    low, high = (-float(special.ndtri(max(p, LEAST_SPENT))) for p in (in_all, each))
    return _falling_root(lambda z: going.above(share, z) - chance, low, high)


def _posterior(rule: Bound, course: Course, quantile: float, lowest: float = 0) -> Series:
    """Where the posterior mean lies `quantile` standard deviations beyond the rule's odds ratio."""
    mean, sd = rule.prior or (0.0, math.inf)
    beyond, last = course.side * math.log(rule.odds_ratio or 1), course.variance()
    found = []
    for information in course.information:
        V = last / information
        precision = 1 / V + sd**-2
        estimate = V * (beyond * precision + quantile * precision**0.5 - course.side * mean / sd**2)
        found.append(min(max((estimate - course.null) / math.sqrt(V), lowest), HIGHEST))
    return tuple(found)


class _Spending(NamedTuple):
    """The type II error that futility spends, and the drift under which it does."""

    beta: float
    drift: float


def _futility(
    rule: Bound | None, course: Course, efficacy: Series, spending: _Spending | None
) -> Series:
    count = len(efficacy) - 1
    found: Sequence[float]
    if rule is None:
        return (-math.inf,) * (count + 1)
    if spending:
        found = _spent_futility(rule, course.shares, efficacy, spending)[0]
    elif rule.probability is None:
        found = rule._stated(count)
    elif rule.kind == "posterior":
        found = _posterior(rule, course, float(special.ndtri(rule.probability)), LOWEST)
    else:
        quantile, drift = float(special.ndtri(rule.probability)), course.drift()
        found = [
            (efficacy[-1] + quantile * math.sqrt(max(1 - t, 0)) - drift * (1 - t)) / math.sqrt(t)
            for t in course.information
        ]
    return *(min(max(z, LOWEST), HIGHEST) for z in found[:count]), -math.inf


def _spending(rule: Bound, course: Course, efficacy: Series, target: float | None) -> _Spending:
    """The pair at which the two bounds meet at the last look. A target fixes its beta."""
    if target is not None:
        return _for_beta(rule, course.shares, efficacy, 1 - target)
    drift = min(max(course.drift(), 0), efficacy[-1] + SURE)

    def excess(quantile: float) -> float:
        spending = _Spending(float(special.ndtr(quantile)), drift)
        return _spent_futility(rule, course.shares, efficacy, spending)[1] - spending.beta

    return _Spending(float(special.ndtr(_falling_root(excess, -SURE - 1, efficacy[-1]))), drift)


@functools.lru_cache(maxsize=256)
def _for_beta(rule: Bound, shares: Series, efficacy: Series, beta: float) -> _Spending:
    def excess(drift: float) -> float:
        return _spent_futility(rule, shares, efficacy, _Spending(beta, drift))[1] - beta

    fixed = max(min(efficacy) - float(special.ndtri(beta)), 0)
    return _Spending(beta, _falling_root(excess, fixed / 2, 2 * fixed + efficacy[-1]))


@functools.lru_cache(maxsize=256)
def _spent_futility(
    rule: Bound, shares: Series, efficacy: Series, spending: _Spending
) -> tuple[Series, float]:
    """The interim bounds that spend beta, and the whole chance of failure that they lead to."""
    going, found, spent = walk.Walk(), [], 0.0
    for share, following, upper in zip(shares, shares[1:], efficacy, strict=False):
        mean, due = spending.drift * math.sqrt(share), rule._spent(spending.beta, share) - spent
        low = min(_fallen_with(going, share, due), upper - mean)
        found.append(low + mean)
        spent += going.below(share, low)
        going = going.between(share, low, upper - mean, following)
    mean = spending.drift * math.sqrt(shares[-1])
    return tuple(found), spent + going.below(shares[-1], efficacy[-1] - mean)


def _fallen_with(going: walk.Walk, share: float, chance: float) -> float:
    """The bound below which a trial first falls with this chance."""
    least = max(chance, LEAST_SPENT)
    most = min(least + max(1 - float(going.mass.sum()), 0), 1 - 1e-15)
    low, high = float(special.ndtri(least)), float(special.ndtri(most))
    return _falling_root(lambda z: chance - going.below(share, z), low, high)


def _falling_root(f: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function is 0, or the end of the range that comes nearest."""
    f = functools.cache(f)
    if high <= low or f(low) <= 0:
        return low
    return high if f(high) >= 0 else float(optimize.brentq(f, low, high, xtol=1e-11))
