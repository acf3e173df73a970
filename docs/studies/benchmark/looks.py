"""A refined design with five looks, against the same without them."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import rankss
from rankss import Looks, bounds

from .timing import Row, best

TRIALS: dict[str, dict[str, Any]] = {
    "an individual trial": {"odds_ratio": 1.5},
    "HoPS+": {"odds_ratio": 2.05, "k": 45, "gamma": 0.07, "power": 0.85},
}


def rows() -> Iterator[Row]:
    """The outcome and the shares differ slightly each time, so no call finds another's work."""
    nudges = (1e-4 * turn for turn in itertools.count(1))

    def design(inputs: dict[str, Any], sequential: bool) -> rankss.Design:
        nudge = next(nudges)
        looks = Looks((0.2 + nudge, 0.4, 0.6, 0.8, 1), futility=bounds.obrien_fleming())
        outcome = rankss.Continuous(floor=nudge)
        return rankss.sample_size(
            **inputs, outcome=outcome, method="refined", looks=looks if sequential else None
        )

    for name, inputs in TRIALS.items():
        fixed, five = best(*(functools.partial(design, inputs, x) for x in (False, True)))
        measure = f"Refined sample_size of {name} with five looks and futility, over that with none"
        yield Row(measure, five / fixed, at_most=15, seconds=five)
