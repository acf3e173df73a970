"""Where a trial's tiers are not those that its design planned."""

import contextlib
import re
from collections.abc import Iterator

import numpy as np

from .._analysis.wins.analysis import against, wins
from .._input import tiers
from .._input.labels import key, listing
from .._input.tiers import Tier
from .._messages import Given, Message
from .._sizing.hierarchy import Hierarchy
from .._sizing.plan import Plan
from .tiered import Tiered
from .trial_data import TrialData

TOO_MANY = 0.25
"""If most have an event, and this share more than were expected, its tier may be upside down."""


def check(design: Plan, tiered: Tiered) -> Iterator[str]:
    """Refuse tiers that run against the design. They say themselves which way is better."""
    if design._trial.side < 0:
        raise ValueError(
            Message(
                "tiers_against_the_design",
                "The tiers of `y` rank better outcomes higher, and the design aims to show lower "
                "ones. State the design's outcome and effect so that higher is better.",
            )
        )
    if design.test != "wins":
        tiered.check_one_order()
    outcome, (*earlier, last) = design.outcome, tiered.y
    scale = outcome.rest if isinstance(outcome, Hierarchy) else None if earlier else outcome
    if scale and scale._falls() and last not in (*tiered.lower_is_better, *tiered.levels):
        raise ValueError(
            Message(
                "tier_not_reversed",
                "In the design, lower values of {name} are better. Name it in `lower_is_better`.",
                name=Given(last),
            )
        )
    if design.test != "wins":
        yield f"The outcome that was analysed is each row's rank, where {tiered.directions()}."
    if not tiered.one_order:
        yield (
            "The design's power was for outcomes in one order, without thresholds, censoring or "
            "gaps."
        )
    if isinstance(outcome, Hierarchy):
        yield from _on_events(outcome, tiers.alone(**tiered.keywords())[0])


def hidden_harm(design: Plan, data: TrialData) -> Iterator[str]:
    """A tier that goes against the result, where the planned test has not seen the tiers."""
    if data._tiered and len(data._tiered.y) > 1:
        if design.test != "wins":
            with contextlib.suppress(ValueError):  # with no variance, there is no result to doubt
                found = wins(**data._tier_keywords(("arm",)))
                yield from against(found.by_tier, found.statistic)
    elif isinstance(design.outcome, Hierarchy):
        y, arm = data._columns.y, data._columns.arm
        control, experiment = (np.mean(y[arm == g] == y.min()) for g in (0, 1))
        if experiment > control and np.sum(y == y.min()) > 1:
            yield Message(
                "worst_event_commoner",
                "The lowest outcome, which the design has as {event}, is commoner in the "
                "experiment arm: {experiment:.1%} against {control:.1%}.",
                event=Given(design.outcome.events[0][0]),
                experiment=float(experiment),
                control=float(control),
            )


def _on_events(outcome: Hierarchy, seen: list[Tier]) -> Iterator[str]:
    planned = [_gist(name) for name, _ in outcome.events]
    named = [_gist(tier.name) for tier in seen]
    if any(name in planned and name not in planned[j : j + 1] for j, name in enumerate(named)):
        yield Message(
            "tiers_out_of_order",
            "By their names, the tiers of `y` are not in the design's order, which starts with "
            "{events}.",
            events=listing([name for name, _ in outcome.events], ", then "),
        )
    if len(seen) != len(outcome.events) + 1:
        yield f"The design has {len(outcome.events) + 1} tiers, and the data have {len(seen)}."
        return
    for tier, (event, risks) in zip(seen, outcome.events, strict=False):
        known = ~np.isnan(tier.values)
        values = tier.values[known]
        had_it = values != (values.min() if tier.lower_is_better else values.max())
        if tier.censored is not None:
            had_it = ~tier.censored[known]
        if had_it.mean() > max(0.5, max(risks) + TOO_MANY):
            yield Message(
                "tier_upside_down",
                "As {name} was read, {share:.0%} of participants had {event}, and the design "
                "expects at most {risk:.0%}. Check `lower_is_better`, and any `censored`.",
                name=Given(tier.name),
                share=float(had_it.mean()),
                event=Given(event),
                risk=max(risks),
            )


def _gist(name: str) -> object:
    """A tier's name, with the usual words for death as one."""
    return "death" if re.search(r"death|died|dead|mortal", name.casefold()) else key(name)
