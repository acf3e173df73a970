"""The outcome's distribution in each arm, and at any margin."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from .._base.types import Floats
from .._sizing.plan import Plan
from .._wording import scales
from .._wording.rounding import about
from .._wording.scales import Arm, Scale
from .._wording.terms import Terms
from . import _canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HATCHES = ("", "//", "..")


def draw(ax: "Axes", plan: Plan, terms: Terms) -> None:
    """Bars for categories, and otherwise cumulative curves."""
    scale = scales.scale_of(plan, terms)
    names = [*_canvas.arm_names(terms), "At the margin"]
    arms = list(zip(names, (arm for _, arm in scale.arms), strict=False))
    outcome = terms.outcome_name or "outcome"
    outcome = _canvas.text(f"{outcome[0].upper()}{outcome[1:]}", 50)
    if isinstance(scale, scales.Tiers):
        _tiers(ax, scale, arms, outcome)
    elif isinstance(scale, scales.Categories):
        _bars(ax, scale, arms, outcome)
    else:
        _curves(ax, scale, arms, outcome)


def _bars(ax: "Axes", scale: Scale, arms: list[tuple[str, Arm]], outcome: str) -> None:
    width = 0.8 / len(arms)
    for g, (name, arm) in enumerate(arms):
        places = np.arange(arm.pi.size) + width * (g + 0.5) - 0.4
        colour, hatch = _canvas.COLOURS[g], _HATCHES[g]
        ax.bar(places, arm.pi, width, label=name, color=colour, hatch=hatch, edgecolor="w")
    names = [_canvas.text(name, 30) for name in scale.plan.outcome._names()]
    tilt: dict[str, Any] = {"rotation": 30, "ha": "right"} if len("".join(names)) > 50 else {}
    ax.set_xticks(range(len(names)), names, **tilt)
    order = "in reverse order" if scale.falling else "from lowest to highest"
    if scale.plan.outcome._turned and not scale.falling:
        order = "reversed: the event is its absence"
    ax.set(xlabel=f"{outcome}, {order}", ylabel="Probability")
    ax.margins(y=0.2)
    ax.legend(loc="upper center", ncols=len(arms), columnspacing=1, fontsize="small")


def _tiers(ax: "Axes", scale: scales.Tiers, arms: list[tuple[str, Arm]], outcome: str) -> None:
    """A bar is the share of everyone, and its label the risk among those with no worse event."""
    width, events = 0.8 / len(arms), len(scale.events)
    for g, (name, arm) in enumerate(arms):
        places = np.arange(events + 1) + width * (g + 0.5) - 0.4
        shares = [*arm.pi[:events], arm.pi[events:].sum()]
        colour, hatch = _canvas.COLOURS[g], _HATCHES[g]
        bars = ax.bar(places, shares, width, label=name, color=colour, hatch=hatch, edgecolor="w")
        at_risk = [*(f"\n({about(risk)})" for risk in scale.at_risk(arm)), ""]
        labels = [about(p) + risk for p, risk in zip(shares, at_risk, strict=True)]
        ax.bar_label(bars, labels, fontsize="small")
    ticks = [
        f"{_canvas.text(tier, 24)}\n{about(wins)} of wins\n{about(losses)} of losses"
        for tier, wins, losses in scale.decided()
    ]
    ax.set_xticks(range(events + 1), ticks, fontsize="small", rotation=90 * (events > 4))
    ax.set(xlabel=f"{outcome}, from the worst tier", ylabel="Share of everyone")
    ax.margins(y=0.3)
    key = "In brackets, the risk among those with no worse event"
    ax.legend(
        loc="upper left", ncols=len(arms), fontsize="small", title=key, title_fontsize="small"
    )


def _curves(ax: "Axes", scale: Scale, arms: list[tuple[str, Arm]], outcome: str) -> None:
    in_units = isinstance(scale, scales.StatedQuartiles) or scale.plan.outcome._values() is not None
    for g, (name, arm) in enumerate(arms):
        x, cdf = _in_units(scale, arm) if in_units else _in_percentiles(scale, arm)
        style, steps = _canvas.style(g, marked=False), not isinstance(scale, scales.StatedQuartiles)
        if isinstance(scale, scales.Measurement):
            lower, median, upper = (_canvas.text(q, 12) for q in scale.quartiles(arm))
            ties = [f"{p:.0%} at {_canvas.text(at, 16)}" for at, p in scale.ties(arm).items()]
            name = ", ".join([f"{name}: {median} ({lower} to {upper})", *ties[:2]])
        ax.plot(x, cdf, label=name, drawstyle="steps-post" if steps else "default", **style)
    ax.set_yticks([0, *scales.QUARTILES.values(), 1])
    ax.grid(axis="y", color="0.88")
    turned = ", reversed" if scale.plan.outcome._turned else ""
    xlabel = outcome if in_units else f"{outcome}{turned}, as a percentile of the control arm"
    ax.set(xlabel=xlabel, ylabel="Cumulative probability", ylim=(0, 1.02))
    title = "Median (quartiles)" if isinstance(scale, scales.Measurement) else None
    ax.legend(loc="lower right" if in_units else "best", title=title, fontsize="small")


def _in_units(scale: Scale, arm: Arm) -> tuple[Floats, Floats]:
    """The distribution function, short of a long tail that would squeeze the rest."""
    if isinstance(scale, scales.StatedQuartiles):
        floor, _, ceiling = scale.control.pi
        logits = special.logit(np.linspace(max(floor, 0.04), 1 - max(ceiling, 0.08), 200))
        x = np.array([scale.curve.quantile(logit) for logit in logits])
        low, high = scale.curve.known if scale.curve.needs_limits else scale.curve.ends
        shown = (low <= x) & (x <= high)
        return x[shown], special.expit(logits[shown] - arm.delta)
    values = scale.plan.outcome._values()
    assert values is not None
    order = np.argsort(values)
    values, cdf = values[order], np.cumsum(arm.pi[order])
    slowest = np.min([np.cumsum(each.pi[order]) for _, each in scale.arms], axis=0)
    end = max(int(np.searchsorted(slowest, 0.99)) + 1, 2)
    return np.append(values[0], values[:end]), np.append(0, cdf[:end])


def _in_percentiles(scale: Scale, arm: Arm) -> tuple[Floats, Floats]:
    """The same against the control arm's own, where a tie is a step."""
    if isinstance(scale, scales.ManyValues):
        return np.append(0, 100 * np.cumsum(scale.control.pi)), np.append(0, np.cumsum(arm.pi))
    floor, _, ceiling = scale.control.pi
    control = np.linspace(floor, 1 - ceiling, 1000)
    cdf = special.expit(special.logit(control) - arm.delta)
    return 100 * np.concatenate([[0], control, [1]]), np.concatenate([[0], cdf, [1]])
