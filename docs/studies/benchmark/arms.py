"""A refined design with four arms and three looks, against a fixed one with two arms."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import rankss
from rankss import Arms, Looks

from .looks import TRIALS
from .timing import Row, best


def rows() -> Iterator[Row]:
    """The outcome and the shares differ slightly each time, so no call finds another's work."""
    nudges = (1e-4 * turn for turn in itertools.count(1))

    def design(inputs: dict[str, Any], several: bool) -> rankss.Design:
        nudge = next(nudges)
        more = {"arms": Arms(4, goal="all"), "looks": Looks((1 / 3 + nudge, 2 / 3, 1))}
        outcome = rankss.Continuous(floor=nudge)
        return rankss.sample_size(
            **inputs, outcome=outcome, method="refined", **(more if several else {})
        )

    for name, inputs in TRIALS.items():
        fixed, four = best(*(functools.partial(design, inputs, x) for x in (False, True)))
        measure = f"Refined sample_size of {name} with four arms and three looks, over a plain one"
        yield Row(measure, four / fixed, at_most=100, seconds=four)
