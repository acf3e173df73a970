"""Put participants in one order by their tiers, where the tiers make one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats, Ints
from ..._input.tiers import Tier

COUNTED = 2**20
"""The most combinations of whole numbers that are counted in a table, and not sorted."""


class Order(NamedTuple):
    """Each row's place, from 0 for the worst, with none skipped. Rows that tie share one."""

    place: Ints
    places: int
    rows: Ints | slice
    """Whose places those are. A sort leaves them sorted, since putting them back is slow."""


def by_tier(tiers: Sequence[Tier]) -> list[Order] | None:
    """The order after each tier, or None if the tiers do not make one.

    They do unless a pair can tie with a third row and not with each other. A threshold does that.
    So does censoring before the largest value, and a gap in only some of the rows that tie so far.
    """
    orders = list(_while_ordered(tiers))
    return orders if len(orders) == len(tiers) else None


def _while_ordered(tiers: Sequence[Tier]) -> Iterator[Order]:
    order = Order(np.zeros(tiers[0].values.size, dtype=np.intp), 1, slice(None))
    for tier in tiers:
        if (values := _comparable(tier, order)) is None:
            return
        yield (order := _refined(order, values))


def _comparable(tier: Tier, so_far: Order) -> Floats | None:
    """Numbers whose own order is the tier's, if there are any."""
    values = tier.values
    if tier.threshold:
        return None
    if tier.censored is not None and tier.censored.any():
        largest = float(np.nanmax(values))
        if (values[tier.censored] < largest).any():
            return None
        values = np.where(tier.censored, largest + max(1, abs(largest)), values)
    values = values[so_far.rows]
    if (gaps := np.isnan(values)).any():
        with_a_gap = np.zeros(so_far.places, dtype=bool)
        with_a_gap[so_far.place[gaps]] = True
        if with_a_gap[so_far.place[~gaps]].any():
            return None
        values = np.where(gaps, np.nanmin(values), values)
    return -values if tier.lower_is_better else values


def _refined(order: Order, values: Floats) -> Order:
    """Break an order's ties by more values."""
    low, high = float(values.min()), float(values.max())
    countable = order.places * (high - low + 1) <= COUNTED and low % 1 == 0 and abs(low) < 2**53
    if countable and ((key := values.astype(np.intp)) == values).all():
        key -= int(low)
        if order.places > 1:
            key += order.place * int(high - low + 1)
        taken = np.bincount(key) > 0
        place = key if taken.all() else (np.cumsum(taken) - 1)[key]
        return Order(place, int(taken.sum()), order.rows)

    rows = np.argsort(values)
    new = np.zeros(rows.size, dtype=bool)
    if order.places > 1:
        earlier = order.place.astype(np.min_scalar_type(order.places))[rows]
        within = np.argsort(earlier, kind="stable")  # a radix sort, for so small a type
        rows, earlier = rows[within], earlier[within]
        new[1:] = earlier[1:] != earlier[:-1]
    ordered = values[rows]
    new[1:] |= ordered[1:] != ordered[:-1]
    place = np.cumsum(new)
    rows = rows if isinstance(order.rows, slice) else order.rows[rows]
    return Order(place, int(place[-1]) + 1, rows)
