"""Refined designs with looks and arms, against the same without them."""

import functools
import itertools
from collections.abc import Callable, Iterator
from typing import Any

import rankss
from rankss import Arms, Looks, bounds

from .timing import Row, best

TRIALS: dict[str, dict[str, Any]] = {
    "an individual trial": {"odds_ratio": 1.5},
    "HoPS+": {"odds_ratio": 2.05, "k": 45, "gamma": 0.07, "power": 0.85},
}
NUDGES = (1e-4 * turn for turn in itertools.count(1))
"""The outcome and the shares differ slightly each time, so no call finds another's work."""


def five_looks(nudge: float) -> dict[str, Any]:
    """With futility."""
    return {"looks": Looks((0.2 + nudge, 0.4, 0.6, 0.8, 1), futility=bounds.obrien_fleming())}


def four_arms(nudge: float) -> dict[str, Any]:
    """With three looks."""
    return {"arms": Arms(4, goal="all"), "looks": Looks((1 / 3 + nudge, 2 / 3, 1))}


def design(inputs: dict[str, Any], decision: Callable[[float], dict[str, Any]]) -> rankss.Design:
    """One that no earlier call has made."""
    nudge = next(NUDGES)
    outcome = rankss.Continuous(floor=nudge)
    return rankss.sample_size(**inputs, **decision(nudge), outcome=outcome, method="refined")


def rows() -> Iterator[Row]:
    """Every measure."""
    for what, decision, most in [
        ("five looks and futility", five_looks, 15),
        ("four arms and three looks", four_arms, 100),
    ]:
        for name, inputs in TRIALS.items():
            calls = (functools.partial(design, inputs, each) for each in (lambda _: {}, decision))
            plain, ours = best(*calls)
            measure = f"Refined sample_size of {name} with {what}, over a plain one"
            yield Row(measure, ours / plain, at_most=most, seconds=ours)
