"""What a trial costs, and the cheapest one that has its power."""

import bisect
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from .._base import patience
from .parts.layout import Counts
from .structure import Structure

Point: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What :func:`rankss.cheapest` was given.

    Attributes
    ----------
    per_cluster, per_participant : float or (float, float)
        The costs, for both arms or as a (control, experiment) pair.
    max_k : int or None
        The largest mean cluster size allowed.
    """

    per_cluster: float | tuple[float, float]
    per_participant: float | tuple[float, float]
    max_k: int | None

    @property
    def _by_arm(self) -> bool:
        """Whether the allocation is to be chosen too."""
        return isinstance(self.per_cluster, tuple) or isinstance(self.per_participant, tuple)

    def _total(self, structure: Structure, m: Counts) -> float:
        """The cost of the clusters and of those enrolled."""

        def paid(price: float | tuple[float, float], counts: tuple[float, ...]) -> float:
            prices = price if isinstance(price, tuple) else (price,) * len(counts)
            return math.fsum(each * count for each, count in zip(prices, counts, strict=True))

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

    def moved(point: Point, axis: int, value: int) -> Point:
        return (*point[:axis], value, *point[axis + 1 :])

    def affordable(low: Point, axis: int, high: int, budget: float) -> int:
        values = range(low[axis], high + 1)
        return values[bisect.bisect(values, budget, key=lambda x: cost(moved(low, axis, x))) - 1]

    best, boxes = start, [(lowest, highest)]
    while boxes:
        patience.check()
        low, high = boxes.pop()
        budget = cost(best) * (1 + 1e-12)
        if cost(low) > budget:
            continue
        high = tuple(affordable(low, axis, top, budget) for axis, top in enumerate(high))
        if power(high) < target:
            continue
        if cost(high) < cost(best) * (1 - 1e-12) or (
            cost(high) <= budget and power(high) > power(best)
        ):
            best = high
        if low != high:
            axis = max(range(len(low)), key=lambda i: high[i] / low[i])
            middle = math.isqrt(low[axis] * high[axis])
            boxes += [(moved(low, axis, middle + 1), high), (low, moved(high, axis, middle))]
    return best
