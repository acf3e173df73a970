"""The stopping bounds, as odds ratios against the participants so far."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._sizing.plan import Plan
from .._wording.rounding import figure
from .._wording.terms import Terms
from . import _canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

REACH = 6
"""The axis ends this many times as far from the null as the last bound. Others may be vast."""


def draw(ax: "Axes", plan: Plan, terms: Terms) -> None:
    """A line for each reason to stop, with the null and the assumed effect for comparison."""
    stages, null = plan.stages, plan.margin or 1
    n = [stage.n for stage in stages]
    efficacy = np.array([stage.efficacy_odds_ratio for stage in stages], dtype=float)
    futility = np.array([stage.futility_odds_ratio for stage in stages], dtype=float)
    lines = {"stop for efficacy": efficacy}
    if np.isfinite(futility).any():
        lines["stop for futility"] = np.append(futility[:-1], efficacy[-1])
    elif plan.sides == 2:
        lines["stop for harm"] = null**2 / efficacy
    for i, (label, odds_ratios) in enumerate(lines.items()):
        ax.plot(n, odds_ratios, label=label, **_canvas.style(i))
    ax.axhline(plan.odds_ratio, color="0.4", linestyle=":", label="assumed effect")
    ax.axhline(null, color="0.7", linewidth=1, label="margin" if plan._trial.null else None)

    shown = np.log([*np.concatenate(list(lines.values())), plan.odds_ratio, null])
    reach = max(REACH * abs(math.log(efficacy[-1] / null)), abs(plan._trial.distance))
    low, high = np.clip(
        [np.nanmin(shown), np.nanmax(shown)], *np.add(math.log(null), [-reach, reach])
    )
    pad = (high - low) / 12
    ax.set(yscale="log", ylim=np.exp([low - pad, high + pad]), xlim=(0, 1.05 * plan.n))
    ticks = {null, *(float(f"{x:.2g}") for x in np.exp(np.linspace(low, high, 7)))}
    ticks = {x for x in ticks if x == null or abs(math.log(x / null)) > pad}
    ax.set_yticks(sorted(ticks), [figure(x) for x in sorted(ticks)])
    ax.minorticks_off()
    ax.set_xticks(n[:: -math.ceil(len(n) / 8)])
    who = terms.participant.many
    ax.set_xlabel(_canvas.text(f"{who[0].upper()}{who[1:]} whose outcome is due"))
    ax.set_ylabel(f"Estimated {'marginal ' * bool(plan.covariates)}odds ratio")
    ax.legend()
