"""Notes on an odds ratio that rests on a few quantiles."""

import contextlib
import math
from dataclasses import replace

from ..._display.result import percent, stated
from ..._messages import Advice
from ..._outcomes.ordinal import Interpolated
from ..._sizing import solve
from ..._sizing.plan import Plan
from ..._sizing.trial import Trial
from ..._version import __version__
from ...effects._quartiles import Curve
from ..rounding import given, listed, ratio
from ..tiers import last_tier
from .note import AGAIN, OUT_OF_DATE, Note, size


def heap(plan: Plan) -> Note | None:
    """A quartile at an end of the scale."""
    if (curve := _curve(plan)) is None or not curve.heaps:
        return None
    where = listed(map(given, curve.heaps))
    end = "an end of the scale" if curve.limits else "which may be the end of the scale"
    other = Advice("If the scale does not end there, give `limits`.")
    return Note(
        f"The control arm has a quartile at {where}, {end}, so the power may be much lower.",
        Advice(
            "State the share at each value, with `Ordinal`.",
            "`Ordinal.from_quantiles` makes that from the quartiles and the heap.",
            "{other}",
            other="" if curve.limits else other,
        ),
        brief="a quartile lies in a heap at the end of the scale",
        detail=(
            "A quarter or more of the outcomes are then heaped at one value, and the quartiles say "
            "little about the spread."
        ),
    )


def no_limits(plan: Plan) -> Note | None:
    """Quartiles that suggest a ceiling, on a scale whose ends were not given."""
    if (curve := _curve(plan)) is None or not curve.needs_limits:
        return None
    return Note(
        "The odds ratio was worked out for a scale with no ceiling, and if it has one, as the "
        "quartiles suggest, the power may be lower by ten points or more.",
        Advice("Give `limits`, leaving an end open if the scale has none."),
        brief="the scale's ends were not given, and may matter",
    )


def interpolated(plan: Plan) -> Note | None:
    """An effect in the outcome's units, on a distribution that was drawn through quantiles."""
    last = last_tier(plan)
    kinds = {effect.kind for effect in (last.effect, last.margin_effect) if effect}
    if not (isinstance(last.outcome, Interpolated) and kinds & {"medians", "mean_difference"}):
        return None
    error = "ten points or more" if "medians" in kinds else "several points"
    return Note(
        "The outcome's distribution was interpolated from a summary, so the power for an effect in "
        f"its own units may be off by {error}.",
        Advice("If you can get the counts behind the summary, state them with `Ordinal`."),
        brief="the effect rests on an interpolated distribution",
        detail="Interpolating the distribution affects what the effect comes to as an odds ratio, "
        "but hardly the power for that odds ratio.",
    )


def corrected(plan: Plan) -> Note | None:
    """Medians that release 0.2.0 turned into another odds ratio."""
    if _curve(plan) is None or any(plan.nonadherence):  # 0.2.0 had no dilution
        return None
    lead = (
        f"The medians were converted by rankss 0.2.0, and release {__version__} would not give them"
    )
    try:
        trial = _today(plan)
        if math.isclose(trial.distance, plan._trial.distance, rel_tol=1e-6, abs_tol=1e-9):
            return None
        power = plan._criterion(trial, plan._counts)
    except ValueError:
        return Note(f"{lead} any odds ratio.", AGAIN, OUT_OF_DATE, disowns=True, resizes=True)
    moved = trial.delta if plan.effect and plan.effect._curve else trial.null
    finding = (
        f"{lead} this odds ratio, but {ratio(math.exp(moved))}, at which the power is "
        f"{percent(power)}."
    )
    detail = ""
    if plan.target_power and not plan.assurance and trial.distance:
        with contextlib.suppress(ValueError):
            needed = size(plan, solve.clusters(plan._method, trial, plan.target_power))
            detail = f"For {stated(plan.target_power)} power it would take {needed}."
    return Note(finding, AGAIN, OUT_OF_DATE, detail, disowns=True, resizes=True)


RULES = (corrected, heap, no_limits, interpolated)


def _curve(plan: Plan) -> Curve | None:
    effects = last_tier(plan).effect, plan.margin_effect
    return next((effect._curve for effect in effects if effect and effect._curve), None)


def _today(plan: Plan) -> Trial:
    trial, effect, margin = plan._trial, plan.effect, plan.margin_effect
    if effect and effect._curve:
        trial = replace(trial, delta=effect._delta(plan.outcome, "effect"))
    if margin and margin._curve:
        trial = replace(trial, margin=math.exp(margin._delta(plan._margin_outcome, "margin")))
    return trial
