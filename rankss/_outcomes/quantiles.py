"""A distribution over a scale's levels that has given quantiles and heaps.

The heaps are set aside, and the other levels are laid side by side, each one unit wide. A quantile
then fixes, or bounds, the share of everyone who is outside the heaps and below some position.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from .._base.types import Floats
from .._input import checks as check
from .._input import limits
from .._messages import Given, Message, Name

DUST = 1e-9
INSIDE = 0.1
"""How far into a heap, as a share of the room there is, a quantile is put if it must be moved."""
PILE = 0.05
"""An end of the scale with this share, and twice the next level's, is a heap."""
EVEN = 0.6
"""The slope of a normal score on the log odds of position, for shares that are nearly even."""


class Bound(NamedTuple):
    """The range of the share that lies outside the heaps and below a position."""

    position: float
    low: float
    high: float


@dataclass(frozen=True)
class Summary:
    """The checked figures."""

    levels: Floats
    heaps: Floats
    """Each level's stated share, or NaN."""
    quantiles: dict[float, float]

    def shares(self) -> Floats:
        """Each level's. Every figure is checked against the result."""
        pi, free = np.nan_to_num(self.heaps), np.isnan(self.heaps)
        left = 1 - pi.sum()
        if left > DUST:
            pi[free] = np.diff(_cumulative(self._bounds(), int(free.sum()), left))
        for p, value in self.quantiles.items():
            below, through = pi[self.levels < value].sum(), pi[self.levels <= value].sum()
            on_a_level = value in self.levels
            if not below + (DUST if on_a_level else -DUST) <= p <= through + DUST:
                raise ValueError(
                    Message(
                        "contradictory_summary",
                        "`quantiles` and `heaps` contradict each other: no distribution has those "
                        "heaps, and also its {p:g} quantile at {value:g} and the others as given. "
                        "Check that each is of the whole control arm, deaths included, that deaths "
                        "have the score that the report gave them, and that a heap's share is not "
                        "rounded across a quantile.",
                        p=p,
                        value=value,
                    )
                )
        return pi

    def guessed_heaps(self) -> list[float]:
        """The heaps that the quantiles or the curve imply, but whose shares were not given."""
        values, pi = list(self.quantiles.values()), self.shares()
        piled = [self.levels[i] for i, j in ((0, 1), (-1, -2)) if pi[i] > max(PILE, 2 * pi[j])]
        return [
            level
            for level in dict.fromkeys([*values, *piled])
            if np.isnan(self.heaps[self.levels == level]).any()
            and (values.count(level) > 1 or level in self.levels[[0, -1]])
        ]

    def _bounds(self) -> list[Bound]:
        bounds: list[Bound] = []
        for value, group in itertools.groupby(self.quantiles, self.quantiles.__getitem__):
            before, at = self.heaps[self.levels < value], self.heaps[self.levels == value]
            start, shares = int(np.isnan(before).sum()), np.array(list(group)) - np.nansum(before)
            if np.isnan(at).any():  # spaced evenly within the level, so one alone is at its middle
                places = start + (np.arange(shares.size) + 0.5) / shares.size
                bounds += map(Bound, places, shares, shares)
            else:  # a heap, or the boundary between two levels
                bounds.append(Bound(start, shares[-1] - at.sum(), shares[0]))
        return bounds


def _cumulative(bounds: list[Bound], count: int, total: float) -> Floats:
    """The share below each position from 0 to `count`, within every bound."""
    ranges = {0.0: (0.0, 0.0), float(count): (total, total)}
    for bound in bounds:
        least, most = ranges.get(bound.position, (0, total))
        ranges[bound.position] = max(bound.low, least), min(bound.high, most)
    positions = np.array(sorted(ranges))
    low, high = np.array([ranges[position] for position in positions]).T
    while True:
        low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
        fixed = high - low < DUST
        knots = positions[fixed][1:-1] / count, high[fixed][1:-1] / total
        found = total * _curve(*knots, positions / count)
        broken = ~fixed & ((found < low + DUST) | (found > high - 2 * DUST))
        if not broken.any():
            return total * _curve(*knots, np.arange(count + 1) / count)
        i = int(np.argmax(broken))
        room = INSIDE * (high[i] - low[i])
        low[i] = high[i] = np.clip(found[i], low[i] + room, high[i] - room)


def _curve(places: Floats, shares: Floats, at: Floats) -> Floats:
    """A rising curve from (0, 0) to (1, 1) through these points.

    It is Johnson's for a bounded scale, a normal score that is linear in the log odds of the place,
    but it bends between the points so as to meet them all.
    """
    from scipy.interpolate import PchipInterpolator

    if not places.size:
        return at
    x, z = special.logit(places), special.ndtri(np.clip(shares, 1e-14, 1 - 1e-14))
    if x.size == 1:
        x, z = np.append(x, x + 1), np.append(z, z + EVEN)
    wanted, slopes = special.logit(at[1:-1]), np.diff(z) / np.diff(x)
    within = np.clip(wanted, x[0], x[-1])
    beyond = (wanted - within) * np.where(wanted < x[0], slopes[0], slopes[-1])
    return np.concatenate([[0], special.ndtr(PchipInterpolator(x, z)(within) + beyond), [1]])


def read(quantiles: Any, levels: Any, heaps: Any) -> Summary:
    """Check the arguments of `Ordinal.from_quantiles`."""
    count = len(levels) if isinstance(levels, Sequence) else 2  # before a vast range is listed
    limits.SUMMARY_LEVELS.whole(_NUMBER_OF_LEVELS, count)
    scale = check.floats("levels", levels)
    if scale.ndim != 1 or not (np.diff(scale) > 0).all():
        rule = "every value of the scale, as rising numbers, such as range(-1, 29)"
        raise ValueError(check.must_be("levels", rule, levels))
    limits.SUMMARY_LEVELS.whole(_NUMBER_OF_LEVELS, scale.size)
    return Summary(
        scale, _heaps({} if heaps is None else heaps, scale), _quantiles(quantiles, scale)
    )


_NUMBER_OF_LEVELS = Message("levels", "The number of `levels`")


def _pairs(name: str, given: Any, example: str) -> list[tuple[float, float]]:
    """A dictionary's items, by key. R gives the keys as text."""
    if not isinstance(given, Mapping):
        raise TypeError(check.must_be(name, f"a dictionary of {example}", given))
    try:
        keys = [float(key) if isinstance(key, str) else key for key in given]
    except ValueError:
        raise ValueError(check.must_be(name, f"a dictionary of {example}", given)) from None
    numbers = check.floats(name, keys), check.floats(name, list(given.values()))
    if any(each.ndim != 1 for each in numbers) or len(set(keys)) < len(keys):
        raise ValueError(check.must_be(name, f"a dictionary of {example}", given))
    return sorted(zip(numbers[0].tolist(), numbers[1].tolist(), strict=True))


def _quantiles(given: Any, levels: Floats) -> dict[float, float]:
    example = "shares and their values, such as {0.5: 18, 0.75: 23}"
    pairs = _pairs("quantiles", given, example)
    if not pairs or not all(0 < p < 1 for p, _ in pairs):
        cure = check.percentage("quantiles", pairs[-1][0]) if pairs else ""
        raise ValueError(check.must_be("quantiles", f"a dictionary of {example}", given, cure))
    values = [value for _, value in pairs]
    if values != sorted(values) or not levels[0] <= values[0] <= values[-1] <= levels[-1]:
        raise ValueError(
            Message(
                "contradictory_quantiles",
                "`quantiles` contradict each other or the scale: their values must rise with their "
                "shares, and lie from {low:g} to {high:g}; got {given}.",
                low=levels[0],
                high=levels[-1],
                given=Given(given),
            )
        )
    return dict(pairs)


def _heaps(given: Any, levels: Floats) -> Floats:
    heaps = np.full(levels.size, np.nan)
    for level, share in _pairs("heaps", given, "levels and their shares, such as {0: 0.3}"):
        if level not in levels or not 0 <= share < 1:
            rule = "keyed by values in the scale's levels, with shares from 0 to 1"
            raise ValueError(check.must_be("heaps", rule, given))
        heaps[levels == level] = share
    total, all_given = float(np.nansum(heaps)), not np.isnan(heaps).any()
    if total > 1 + DUST or (all_given and total < 1 - DUST):
        raise ValueError(
            Message(
                "contradictory_heaps",
                "{heaps} contradict each other: they are shares of the control arm, and sum to "
                "{total:g}.",
                heaps=Name("heaps"),
                total=total,
            )
        )
    return heaps
