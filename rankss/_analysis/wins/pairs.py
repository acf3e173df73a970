"""Compare every experimental participant with every control, and count who wins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base import patience
from ..._base.types import Floats, Ints
from ..._input import limits
from ..._input.tiers import Tier
from ..._messages import Message
from . import order

BLOCK = 2**19
"""The pairs compared at a time, which fit in a processor's cache."""
DOUBLE_DUST, SINGLE_DUST = 1e-11, 1e-6
"""The error that arithmetic may leave in a difference, as a share of the largest value."""


class Tally(NamedTuple):
    """Counts of pairs. A win is always one for the experiment arm."""

    wins: Floats
    """Among each row's own pairs."""
    losses: Floats
    rows: Ints | slice
    """The rows that those are for, in turn."""
    by_tier: Floats
    """The wins and the losses (columns) that each tier decides."""
    one_order: bool


def tally(tiers: Sequence[Tier], arm: Ints) -> Tally:
    """By a sort where the tiers make one order, and otherwise pair by pair."""
    orders = order.by_tier(tiers)
    return in_blocks(tiers, arm) if orders is None else _from_orders(orders, arm)


def _from_orders(orders: list[order.Order], arm: Ints) -> Tally:
    treated, so_far = arm.astype(bool), np.zeros((1 + len(orders), 2))
    n1 = np.count_nonzero(treated)
    n0 = arm.size - n1
    for j, (place, places, rows) in enumerate(orders, 1):
        cell = treated[rows] * places
        cell += place
        counts = np.bincount(cell, minlength=2 * places).reshape(2, places)
        up_to = np.cumsum(counts, axis=1)
        not_lost = counts[1] @ up_to[0]
        so_far[j] = not_lost - counts[1] @ counts[0], n0 * n1 - not_lost
    # By (arm, place), in the smallest type that will do: at a million rows, memory costs most.
    wins, losses = np.empty((2, 2, places), dtype=np.min_scalar_type(-arm.size))
    np.subtract(n1, up_to[1], out=wins[0])
    np.subtract(up_to[0], counts[0], out=wins[1])
    np.subtract(up_to[1], counts[1], out=losses[0])
    np.subtract(n0, up_to[0], out=losses[1])
    return Tally(wins.take(cell), losses.take(cell), rows, np.diff(so_far, axis=0), one_order=True)


def in_blocks(tiers: Sequence[Tier], arm: Ints) -> Tally:
    """Some of the experiment arm's rows at a time, against all of the control arm's."""
    controls, treated = np.flatnonzero(arm == 0), np.flatnonzero(arm == 1)
    check_size(controls.size * treated.size)
    scales = [_Scale.of(tier) for tier in tiers]
    against = [scale.rows(controls) for scale in scales]
    counts, by_tier = np.zeros((2, arm.size)), np.zeros((len(tiers), 2))
    of_controls = np.zeros((2, controls.size))
    for rows in np.array_split(
        treated, min(treated.size, 1 + controls.size * treated.size // BLOCK)
    ):
        patience.check()
        decided = np.zeros((2, rows.size, controls.size), dtype=bool)
        for j, (scale, control) in enumerate(zip(scales, against, strict=True)):
            own, tied = scale.rows(rows[:, None]), ~(decided[0] | decided[1])
            results = own.reach > control.level, control.reach > own.level
            for side, result in enumerate(results[::-1] if tiers[j].lower_is_better else results):
                result &= tied
                by_tier[j, side] += np.count_nonzero(result)
                decided[side] |= result
        counts[:, rows] = decided.sum(axis=2, dtype=np.int32)
        of_controls += decided.sum(axis=1, dtype=np.int32)
    counts[:, controls] = of_controls
    return Tally(counts[0], counts[1], slice(None), by_tier, one_order=False)


class _Scale(NamedTuple):
    """A tier as whole numbers: a row is known to be higher than those whose level it passes."""

    level: Ints
    """The value's place among the distinct ones. Nothing passes a censored or missing one's."""
    reach: Ints
    """How many of the distinct values this row's is far enough above."""

    @classmethod
    def of(cls, tier: Tier) -> "_Scale":
        values, gaps = tier.values, np.isnan(tier.values)
        distinct = np.unique(values[~gaps])
        censored = np.zeros_like(gaps) if tier.censored is None else tier.censored
        level = np.searchsorted(distinct, values)
        if tier.threshold:
            least = tier.threshold - _dust(distinct, tier.threshold)
            reach = np.minimum(np.searchsorted(distinct, values - least, side="right"), level)
        else:
            reach = level + censored
        small = np.min_scalar_type(distinct.size)
        level[gaps | censored], reach[gaps] = distinct.size, 0
        return cls(level.astype(small), reach.astype(small))

    def rows(self, rows: Ints) -> "_Scale":
        return _Scale(self.level[rows], self.reach[rows])


def _dust(values: Floats, threshold: float) -> float:
    """How far a difference may fall short of a threshold by rounding alone, as 0.3 - 0.1 does."""
    with np.errstate(over="ignore"):
        single = (values == values.astype(np.float32)).all() and (values % 1).any()
    error = (SINGLE_DUST if single else DOUBLE_DUST) * float(np.abs(values).max())
    return min(error, threshold / 1000)


def check_size(pairs: int) -> None:
    """Refuse more than can be compared in about a minute."""
    if pairs > limits.PAIRS.most:
        raise ValueError(
            Message(
                "too_many_pairs",
                "Thresholds, censoring or gaps keep the tiers of `y` from making one order, so "
                "all {pairs:,} pairs would be compared one by one, and the limit is {most:,}. "
                "Tiers without them have no limit.",
                pairs=pairs,
                most=limits.PAIRS.most,
            )
        )
