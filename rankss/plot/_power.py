"""Power against size."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._sizing.methods import refined
from .._sizing.plan import Plan
from .._sizing.trial import Trial
from .._wording import words
from .._wording.description import Description
from .._wording.method import title
from .._wording.terms import Terms, capital
from . import _canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS = 50
EXPECTED_POINTS = 14
"""Fewer, as each is an average of many powers."""
_EXPECTED = 2
"""The style of that curve."""


class Curve(NamedTuple):
    """Power at some sizes."""

    label: str
    style: int
    sizes: list[float]
    powers: list[float]


def compute(plan: Plan) -> list[Curve]:
    """Each method's curve, and any expected power. This is the slow part, and draws nothing."""
    methods = [plan._method, refined.METHOD] if plan.method == "whitehead" else [plan._method]
    curves = []
    for i, method in enumerate(methods):
        label = title(method, plan.test).removeprefix("the ").partition(",")[0]
        curves.append(Curve(label, i, *_curve(plan, method.power, method.fewest, POINTS)))
    if plan.assurance:
        points = _curve(plan, plan._criterion, plan._method.fewest, EXPECTED_POINTS)
        curves.append(Curve("expected power", _EXPECTED, *points))
    return curves


def draw(ax: "Axes", plan: Plan, terms: Terms, curves: Sequence[Curve]) -> None:
    """The curves, the target, and last the design's own point."""
    for label, style, sizes, powers in curves:
        ax.plot(sizes, powers, label=label, **_canvas.style(style, marked=False))
    if plan.assurance:
        colour = _canvas.COLOURS[_EXPECTED]
        ax.plot(_planned(plan), plan.assurance.expected_power, "o", color=colour)
    if plan.target_power:
        ax.axhline(plan.target_power, color="0.4", linestyle=":", label="target")
    label = "this design, simulated" if plan.calibration else "this design"
    ax.plot(_planned(plan), plan.power, "ko", label=label)
    ax.set(xlabel=_canvas.text(_axis(plan, terms)), ylabel="Power", ylim=(0, 1.02))
    ax.locator_params(axis="x", integer=True)
    ax.legend(loc="lower right")


def _planned(plan: Plan) -> float:
    return plan.k if plan.solved_for == "k" else plan.m


def _axis(plan: Plan, terms: Terms) -> str:
    if plan.solved_for == "k":
        each = f"{terms.participant.many} per {terms.cluster.one}"
        return capital(f"{each}{Description(plan, terms).layout.in_a_period}")
    units = terms.cluster if plan.k > 1 else terms.participant
    when = words.each_period(plan._trial, plan._counts) or " in all"
    return capital(f"{units.many}{when}")


def _curve(
    plan: Plan,
    power: Callable[[Trial, Sequence[float]], float],
    fewest: Callable[[Trial], int],
    points: int,
) -> tuple[list[float], list[float]]:
    """Sizes up to twice the design's, with a gap wherever the method has no answer."""
    trial, m, planned, by_size = plan._trial, plan._counts, _planned(plan), plan.solved_for == "k"
    least = fewest(trial.with_k(2) if by_size else trial)
    lowest = 2 if by_size else least * plan.m / min(m)

    def at(size: float) -> float:
        try:
            if by_size:
                return power(trial.with_k(size), m) if min(m) >= least else math.nan
            return power(trial, [max(count * size / plan.m, least) for count in m])
        except ValueError:
            return math.nan

    spaced = np.linspace(max(lowest, planned / 8), 2 * max(planned, lowest), points).tolist()
    sizes = sorted({*spaced, max(planned, lowest)})
    return sizes, [at(size) for size in sizes]
