"""What a trial costs, the cheapest one that has its power, and the best for a budget."""

import bisect
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from .._base import patience
from .._input.records import added_in
from .parts.layout import Counts
from .structure import Structure

Point: TypeAlias = tuple[int, ...]
ROUNDING = 1e-12
"""Costs within this share of each other are equal."""


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What :func:`rankss.cheapest` or :func:`rankss.afford` was given.

    Attributes
    ----------
    per_cluster, per_participant : float or (float, float)
        The costs, for both arms or as a (control, experiment) pair.
    max_k : int or None
        The largest mean cluster size allowed.
    budget : float or None
        The most that the trial could cost, for `afford`.
    """

    per_cluster: float | tuple[float, float]
    per_participant: float | tuple[float, float]
    max_k: int | None
    budget: float | None = added_in(3)

    @property
    def _by_arm(self) -> bool:
        """Whether the allocation is to be chosen too."""
        return isinstance(self.per_cluster, tuple) or isinstance(self.per_participant, tuple)

    def _total(self, structure: Structure, m: Counts) -> float:
        """The cost of the clusters and of those enrolled."""

        def paid(price: float | tuple[float, float], counts: tuple[float, ...]) -> float:
            control, other = price if isinstance(price, tuple) else (price, price)
            return math.fsum([control * counts[0], *(other * count for count in counts[1:])])

        return paid(self.per_cluster, m) + paid(self.per_participant, structure.people(m))


def least(
    cost: Callable[[Point], float],
    power: Callable[[Point], float],
    target: float,
    lowest: Point,
    highest: Point,
    start: Point,
) -> Point:
    """The cheapest point of a box that has the power, and of equally cheap ones the most powerful.

    Cost and power both rise along every axis, and `start` has the power. So a box can be dropped
    if even its highest affordable corner falls short; any other is halved.
    """
    cost, power = functools.cache(cost), functools.cache(power)

    best, boxes = start, [(lowest, highest)]
    while boxes:
        patience.check()
        low, high = boxes.pop()
        budget = cost(best) * (1 + ROUNDING)
        if cost(low) > budget:
            continue
        high = _affordable(cost, budget, low, high)
        if power(high) < target:
            continue
        if cost(high) < cost(best) * (1 - ROUNDING) or (
            cost(high) <= budget and power(high) > power(best)
        ):
            best = high
        boxes += _halves(low, high)
    return best


def strongest(
    cost: Callable[[Point], float],
    power: Callable[[Point], float],
    budget: float,
    lowest: Point,
    highest: Point,
    start: Point,
) -> Point:
    """The most powerful point of a box that is within the budget, as `start` is.

    A box is dropped if even its highest affordable corner is no better than the best so far.
    """
    cost, power, budget = functools.cache(cost), functools.cache(power), budget * (1 + ROUNDING)
    best, boxes = start, [(lowest, highest)]
    while boxes:
        patience.check()
        low, high = boxes.pop()
        if cost(low) > budget:
            continue
        high = _affordable(cost, budget, low, high)
        if power(high) <= power(best):
            continue
        if cost(high) <= budget:
            best = high
        else:
            boxes += _halves(low, high)
    return best


def _moved(point: Point, axis: int, value: int) -> Point:
    return (*point[:axis], value, *point[axis + 1 :])


def _affordable(cost: Callable[[Point], float], budget: float, low: Point, high: Point) -> Point:
    """How far the budget reaches along each axis of a box, from its lowest corner."""

    def reach(axis: int) -> int:
        values = range(low[axis], high[axis] + 1)
        return values[bisect.bisect(values, budget, key=lambda x: cost(_moved(low, axis, x))) - 1]

    return tuple(map(reach, range(len(low))))


def _halves(low: Point, high: Point) -> list[tuple[Point, Point]]:
    """A box cut across its relatively longest axis. A single point has none."""
    if low == high:
        return []
    axis = max(range(len(low)), key=lambda i: high[i] / low[i])
    middle = math.isqrt(low[axis] * high[axis])
    return [(_moved(low, axis, middle + 1), high), (low, _moved(high, axis, middle))]
