"""Notes on how the effect and any margin were stated."""

import math
from dataclasses import replace

import numpy as np

from ..._display.result import percent, stated
from ..._messages import Advice, Message, Stated, joined
from ..._outcomes import Ordinal
from ..._sizing.hierarchy import Hierarchy
from ..._sizing.plan import Plan
from ...effects import Effect, _medians
from ..rounding import ratio
from ..tiers import last_tier
from .note import Note

TIE = 0.1
"""A median on a value this common always gets a note."""
LOOSE = 0.15
"""So does one whose tie could take this share of the distance between the effect and the null."""


def stated_effect(plan: Plan) -> Note | None:
    """How firmly the user's terms fix the effect and the margin."""
    notes = [note for name, effect in _stated(plan) if (note := _on_effect(plan, name, effect))]
    if not notes:
        return None
    return Note(
        " ".join(note.finding for note in notes),
        joined(dict.fromkeys(note.advice for note in notes if note.advice), " "),
        detail=" ".join(note.detail for note in notes if note.detail),
        brief="the stated terms fix the odds ratio only loosely",
    )


def reversed_twice(plan: Plan) -> Note | None:
    """A scale is reversed so that higher is better, yet the trial is to show lower."""
    if not plan.outcome._falls() or plan._trial.side > 0:
        return None
    return Note(
        "The outcome is reversed, as is usual when less of it is better, but this trial is to "
        "show more of it.",
        "Check the signs: only medians and mean differences keep the original direction.",
        brief="the trial is to show more of an outcome that was reversed",
        limits=False,
    )


def unnamed_level(plan: Plan) -> Note | None:
    """A level that was given by its number, on a scale that may not start at 1."""
    plan = last_tier(plan)
    outcome = plan.outcome
    levels = [effect.at_least for _, effect in _stated(plan) if effect.at_least is not None]
    if not levels or not isinstance(outcome, Ordinal) or outcome.levels:
        return None
    return Note(
        Message(
            "unnamed_level",
            "The categories have no labels, so {level} is counted from 1.",
            level=Stated("at_least", levels[0]),
        ),
        Advice("If your scale starts elsewhere, such as at 0, give it `levels`."),
        limits=False,
    )


def untied_win_ratio(plan: Plan) -> Note | None:
    """A win ratio, which leaves ties out, on an outcome that is taken to have none."""
    if not plan.outcome._untied() or all(e.kind != "win_ratio" for _, e in _stated(plan)):
        return None
    return Note(
        "No pair is assumed to tie, and with ties the same win ratio would have less power.",
        Advice(
            "If pairs can tie, state the outcome: `Ordinal`, or `floor` or `ceiling`.",
            "`Ordinal.with_ties` needs only the share of pairs that tie, and `Hierarchy` the "
            "risks of its events.",
        ),
        brief="the win ratio assumes that no pair ties",
        detail=(
            "A win ratio leaves tied pairs out, so with ties the same ratio is a smaller effect."
        ),
    )


def no_effect(plan: Plan) -> Note | None:
    """Power at the null."""
    if plan._trial.distance:
        return None
    if_obeyed = (
        ", if the bound for futility is followed" if plan.looks and plan.looks.futility else ""
    )
    return Note(
        "The assumed effect is the null value, so this power is the type I error in one "
        f"tail{if_obeyed}.",
        brief="the effect is the null value",
    )


RULES = (
    stated_effect,
    reversed_twice,
    unnamed_level,
    untied_win_ratio,
    no_effect,
)


def _stated(plan: Plan) -> list[tuple[str, Effect]]:
    pairs = ("effect", last_tier(plan).effect), ("margin", plan.margin_effect)
    return [(name, effect) for name, effect in pairs if effect]


def _on_effect(plan: Plan, name: str, effect: Effect) -> Note | None:
    if effect.quartiles and not effect.quartiles[0] <= effect.value <= effect.quartiles[1]:
        return Note(
            f"The {name}'s median of {effect.value:g} lies outside the control arm's quartiles, "
            "so its odds ratio rests on extrapolation."
        )
    own = last_tier(plan._adherent) if name == "effect" else plan
    if effect.kind == "medians" and (scale := _medians.from_values(own.outcome, own.delta)):
        return _tied_median(plan, name, effect.value, scale)
    if effect.kind == "shares" and effect.control and not own.outcome._untied():
        above = 1 - np.cumsum(own.outcome._cells(own.delta)[0])[:-1]
        nearest = float(above[np.argmin(np.abs(above - effect.control))])
        if abs(nearest - effect.control) > 0.011:
            return Note(
                f"The {name} takes {stated(effect.control)} of the control arm to lie past a cut, "
                f"but the outcome's nearest cut has {percent(nearest)}, so only the odds ratio of "
                "the two shares is used."
            )
    return None


def _tied_median(plan: Plan, name: str, median: float, scale: _medians.FromValues) -> Note | None:
    trial, tie, (low, high) = plan._trial.adherent, scale.tie(median), scale.logit_range(median)
    if tie < TIE and high - low <= 2 * LOOSE * abs(trial.distance):
        return None
    trial, weakest = replace(trial, intended=trial.side), low if trial.side > 0 else high
    try:
        if isinstance(outcome := plan.outcome, Hierarchy):
            rest = outcome.rest._control(outcome._rest_delta)
            weaker = Hierarchy(outcome.events, rest=rest, odds_ratio=math.exp(weakest))
            trial = replace(trial, outcome=weaker, delta=weaker._stated_delta(plan.A))
        elif name == "effect":
            trial = replace(trial, outcome=outcome._control(trial.delta), delta=weakest)
        else:
            margin = math.exp(high if trial.side > 0 else low)
            trial = replace(trial, outcome=outcome._control(trial.delta), margin=margin)
        power = plan._method.power(trial.diluted(plan.nonadherence), plan._counts)
        worst = f", and at the least favourable the power is {percent(power)}"
    except ValueError:
        worst = ""
    return Note(
        f"The {name}'s median of {median:g} lies at a tie of {tie:.0%} of the control arm, so any "
        f"odds ratio from {ratio(math.exp(low))} to {ratio(math.exp(high))} would give it: the "
        f"middle one is used{worst}.",
        Advice("`effects.mean_difference` or `effects.shares` fixes the odds ratio exactly."),
    )
