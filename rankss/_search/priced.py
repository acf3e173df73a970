"""The designs that a search on cost chooses between."""

import math
from dataclasses import replace
from typing import Generic

import numpy as np

from .._input import limits
from .._messages import Message, Offer, Stated
from .._sizing import solve
from .._sizing.cost import Point, Prices
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan, PlanT, check_not_reviewed, resized
from .._sizing.trial import Trial


class Choices(Generic[PlanT]):
    """A point is the largest group's clusters, or control's and each other arm's, and then k."""

    def __init__(self, design: PlanT, prices: Prices) -> None:
        self.design, self.prices, self._power = design, prices, design._criterion
        self.allocates = prices._by_arm or bool(design._trial.decision.arms)
        """Whether the allocation is chosen too."""
        individual = design.k == 1 and design.solved_for != "k"
        least_k, most_k = (1, 1) if individual else (2, prices.max_k or limits.SEARCHED.most)
        if design._trial.fills:
            least_k = _least_to_fill(design._trial, most_k)
        self.fewest = design._method.fewest(design._trial.with_k(least_k))
        self.lowest = self.even(self.fewest, least_k)
        self.highest = self.even(limits.SEARCHED.most, most_k)
        self.likely_k = min(max(_textbook_k(design._trial, prices), least_k), most_k)

    def even(self, m: int, k: int) -> Point:
        """The point with this many clusters on every axis."""
        return (m, m, k) if self.allocates else (m, k)

    def power(self, point: Point) -> float:
        """Or the expected power, once assured."""
        return self._power(self._trial(point), self._counts(point))

    def cost(self, point: Point) -> float:
        """At the prices."""
        structure = self.design._trial.structure.with_k(point[-1])
        return self.prices._total(structure, self._counts(point))

    def chosen(self, point: Point, question: str) -> PlanT:
        """The design at a point."""
        found = replace(self.design, prices=self.prices, solved_for=question)
        if self.allocates:
            found = replace(found, A=point[0] / point[1])
        return resized(found, solve.given(found._method, self._trial(point), self._counts(point)))

    def _counts(self, point: Point) -> Counts:
        layout = self.design._trial.structure.layout
        if self.allocates:
            return point[0], *[point[1]] * (len(layout.weights) - 1)
        return layout.step(point[0], self.fewest)

    def _trial(self, point: Point) -> Trial:
        sized = self.design._trial.unsettled().with_k(point[-1])
        return sized.with_allocation(point[0] / point[1]) if self.allocates else sized


def _least_to_fill(trial: Trial, most_k: int) -> int:
    if trial.smallest_k > most_k:
        raise ValueError(
            Message(
                "too_small_to_fill",
                "{max_k} leaves clusters too small to fill up over these looks. Use {enough}.",
                max_k=Stated("max_k", most_k),
                enough=Offer(f"{trial.smallest_k} or more", {"max_k": trial.smallest_k}),
            )
        )
    return trial.smallest_k


def check_free(design: Plan) -> None:
    """Refuse a design whose cluster size cannot be chosen, or that has no effect of its own."""
    check_not_reviewed(design)
    if design.calibration:
        raise ValueError(
            Message(
                "already_calibrated",
                "`design` was calibrated by simulation at one cluster size. Search on cost by "
                "the refined method first, and then simulate or calibrate the result.",
            )
        )
    if design.sizes:
        k, cv = float(f"{design.k:.4g}"), float(f"{design.cv:.3g}")
        both = Offer(
            f"a mean of {k:g} and a coefficient of variation of {cv:g}",
            {"sizes": None, "k": k, "cv": cv},
        )
        raise ValueError(
            Message(
                "listed_sizes",
                "`design` lists its cluster sizes, so their mean cannot be chosen. State them as "
                "{both}, and the search will keep the latter.",
                both=both,
            )
        )
    if design.solved_for == "effect":
        raise ValueError(
            Message(
                "no_target",
                "`design` solved for its effect. Give that effect to `rankss.sample_size`, and use "
                "the result.",
            )
        )


def read_prices(
    design: Plan, per_cluster: object, per_participant: object, max_k: object
) -> Prices:
    """Check the costs, and the limit on cluster size."""
    prices = Prices(
        per_cluster=limits.PRICE.per_arm("per_cluster", per_cluster),
        per_participant=limits.PRICE.per_arm("per_participant", per_participant),
        max_k=None if max_k is None else limits.SEARCHED.whole("max_k", max_k),
    )
    if not np.all(np.add(prices.per_cluster, prices.per_participant)):
        raise ValueError(
            Message(
                "free_arm",
                "`per_cluster` and `per_participant` leave an arm free. Give it some cost.",
            )
        )
    if not np.any(prices.per_participant) and prices.max_k is None and design.k > 1:
        raise ValueError(
            Message(
                "free_participants",
                "With {price}, no cluster is too large. Give `max_k` too.",
                price=Stated("per_participant", 0),
            )
        )
    if prices._by_arm and design.periods:
        raise ValueError(
            "With periods, clusters change condition, so each cost must be one number and not a "
            "pair. Give its mean."
        )
    return prices


def _textbook_k(trial: Trial, prices: Prices) -> int:
    """The large-sample optimum, as a place to start."""
    gamma = max(float(np.mean(trial.structure.gamma)), 0.001)
    ratio = np.mean(prices.per_cluster) / max(float(np.mean(prices.per_participant)), 1e-15)
    return round(math.sqrt(ratio * (1 - gamma) / gamma))
