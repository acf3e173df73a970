"""Trade the number of clusters against their size."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.numerics import least_whole
from .._display.result import stated
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message, Offer, Stated
from .._sizing import cost, solve
from .._sizing.cost import Point, Prices
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan, PlanT, check_design, resized
from .._sizing.trial import Trial


def cheapest(
    design: PlanT,
    *,
    per_cluster: float | Sequence[float],
    per_participant: float | Sequence[float],
    max_k: int | None = None,
) -> PlanT:
    r"""Find the design of least cost that reaches the target power.

    .. math:: \text{cost} = m \times \text{per\_cluster} + n \times \text{per\_participant}

    The search is over whole numbers of clusters and whole cluster sizes, by the design's own
    method, so the refined method feels what few clusters cost in degrees of freedom. For a design
    from :func:`assure`, it is the expected power that must reach the target.

    Parameters
    ----------
    design : Design
        It gives the assumptions and the target. An individual trial stays one.
    per_cluster, per_participant : float or (float, float)
        The costs, in any currency. If either is a (control, experiment) pair, the allocation is
        chosen too. With periods they are for the whole trial, over all of a person's measurements.
    max_k : int, optional
        The largest cluster that can be recruited, on average.

    Returns
    -------
    Design
        With its `cost`.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=1.7, gamma=0.05, k=10)
    >>> best = cheapest(design, per_cluster=1000, per_participant=50)
    >>> best.m0, best.k, best.cost
    (16, 21, 65600.0)
    """
    target = _target(check_design(design))
    prices = _prices(design, per_cluster, per_participant, max_k)
    planned, power_of = design._trial, design._criterion
    structure, by_arm = planned.structure, prices._by_arm
    individual = design.k == 1 and design.solved_for != "k"
    least_k, most_k = (1, 1) if individual else (2, prices.max_k or limits.SEARCHED.most)
    fewest = design._method.fewest(planned.with_k(least_k))

    # A point is the largest group's clusters, or each arm's, and then the cluster size.
    def counts(point: Point) -> Counts:
        return point[:-1] if by_arm else structure.layout.step(point[0], fewest)

    def trial(point: Point) -> Trial:
        sized = planned.with_k(point[-1])
        return sized.with_allocation(point[0] / point[1]) if by_arm else sized

    def power(point: Point) -> float:
        return power_of(trial(point), counts(point))

    def price(point: Point) -> float:
        return prices._total(structure.with_k(point[-1]), counts(point))

    axes = 2 if by_arm else 1
    k = min(max(_textbook_k(planned, prices), least_k), most_k)
    m = least_whole(
        lambda m: power((*[m] * axes, k)) >= target, fewest, fewest, limits.SEARCHED.most
    )
    if m is None:
        raise InfeasibleDesignError(
            Message(
                "beyond_the_search",
                "{target} power takes over {most:,} clusters in a group, which is the limit of "
                "this search. Raise `max_k`, or assume a larger effect.",
                target=stated(target),
                most=limits.SEARCHED.most,
            )
        )
    lowest, highest = (*[fewest] * axes, least_k), (*[limits.SEARCHED.most] * axes, most_k)
    best = cost.least(price, power, target - solve.DUST, lowest, highest, (*[m] * axes, k))

    found = replace(design, prices=prices, solved_for="cost")
    if by_arm:
        found = replace(found, A=best[0] / best[1])
    return resized(found, solve.given(design._method, trial(best), counts(best)))


def _target(design: Plan) -> float:
    if design.target_power is None:
        raise ValueError(
            Message(
                "no_target",
                "`design` has no target power. Make it with `rankss.sample_size` or "
                "`rankss.cluster_size`.",
            )
        )
    if design.calibration:
        raise ValueError(
            Message(
                "already_calibrated",
                "`design` was calibrated by simulation at one cluster size. Find the cheapest "
                "design by the refined method first, and calibrate that.",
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
    return design.target_power


def _prices(design: Plan, per_cluster: object, per_participant: object, max_k: object) -> Prices:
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
