"""Check the keywords that state the outcome, the effect and the margin."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .._input import checks as check
from .._input import limits
from .._outcomes import Continuous, Outcome
from .._sizing import conditional
from .._sizing.structures.adjusted import Adjusted
from ..effects import Effect
from .stated_structure import Layout


def _margin_cure(_: str, margin: float) -> str:
    if -1 < margin < 0:
        return (
            "It is an odds ratio. For a difference in risk, write "
            f"margin=effects.risk_difference({margin:g}); for a log odds ratio, exponentiate it."
        )
    return "It is an odds ratio; rankss.effects states a margin in other terms."


_MARGIN = replace(limits.ODDS_RATIO, cure=_margin_cure)


@dataclass(frozen=True, kw_only=True)
class StatedEffect:
    """The keywords as the user gave them."""

    outcome: Any
    margin: Any
    delta: Any = None
    odds_ratio: Any = None
    theta: Any = None
    effect: Any = None
    unknown: bool = False
    """Whether the effect is to be solved for."""


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """The checked outcome, effect and margin."""

    outcome: Outcome
    margin: float | None
    delta: float
    given_as: str | None = None
    """The keyword that stated the effect."""
    odds_ratio: float | None = None
    theta: float | None = None
    """Each of these two exactly as it was given, if it was."""
    effect: Effect | None = None
    margin_effect: Effect | None = None
    conditional_odds_ratio: float | None = None
    conditional_margin: float | None = None
    """These likewise, if the covariates say that the odds ratios given are conditional."""


def read(stated: StatedEffect, layout: Layout) -> Contrast:
    """Check the keywords, and turn the effect into a log odds ratio."""
    outcome = _outcome(stated.outcome)
    name = check.at_most_one(
        delta=stated.delta, odds_ratio=stated.odds_ratio, theta=stated.theta, effect=stated.effect
    )
    _check_stated_once(stated, outcome, name)
    _check_one_control_arm(stated, outcome)

    delta, odds_ratio, theta = 0.0, None, None
    if outcome._both_arms():
        delta = outcome._stated_delta(layout.A)
        limits.DELTA.number("The log odds ratio of the outcome's arms", delta)
    elif name == "delta":
        delta = limits.DELTA.number(name, stated.delta)
    elif name == "odds_ratio":
        odds_ratio = limits.ODDS_RATIO.number(name, stated.odds_ratio)
        delta = math.log(odds_ratio)
    elif name == "theta":
        theta = check.PROBABILITY.number(name, stated.theta)
        delta = outcome._delta(theta)
    elif name == "effect":
        delta = _effect(stated.effect)._delta(outcome, name)
    contrast = Contrast(
        outcome=outcome,
        margin=_margin(stated.margin, outcome._control(delta)),
        delta=delta,
        given_as=name,
        odds_ratio=odds_ratio,
        theta=theta,
        effect=stated.effect,
        margin_effect=stated.margin if isinstance(stated.margin, Effect) else None,
    )
    if isinstance(layout.structure, Adjusted) and layout.structure.covariates.conditional:
        return _to_marginal(contrast, layout.structure)
    return contrast


def _to_marginal(stated: Contrast, structure: Adjusted) -> Contrast:
    """Convert a conditional effect and margin, which already hold the covariates' gain."""
    outcome = stated.outcome
    if outcome._both_arms() or stated.margin_effect or stated.given_as in ("theta", "effect"):
        raise ValueError(
            "Covariates(conditional=True) is for an effect and margin given as the adjusted "
            "model's odds ratios. An effect stated through the arms is marginal: leave conditional "
            "out."
        )

    def marginal(delta: float, of: float) -> float:
        return conditional.to_marginal(outcome._cells(delta)[0], structure.explained(0), of)

    structure.check(outcome, 0)
    delta = stated.delta
    for _ in range(20):  # the control arm moves with the effect, if the arms' mean was stated
        previous, delta = delta, marginal(delta, stated.delta)
        if abs(delta - previous) < 1e-12:
            break
    return replace(
        stated,
        delta=delta,
        odds_ratio=None,
        margin=stated.margin and math.exp(marginal(delta, math.log(stated.margin))),
        conditional_odds_ratio=stated.odds_ratio
        or (math.exp(stated.delta) if stated.delta else None),
        conditional_margin=stated.margin,
    )


def _outcome(outcome: object) -> Outcome:
    if outcome is None:
        return Continuous()
    if not isinstance(outcome, Outcome):
        raise TypeError(
            "outcome must be Continuous(), Ordinal(pi0=[...]) or Binary(p0=...); got "
            f"{check.show(outcome)}."
        )
    return outcome


def _effect(effect: object) -> Effect:
    if not isinstance(effect, Effect):
        raise TypeError(
            "effect must come from rankss.effects, such as effects.risk_ratio(0.8); got "
            f"{check.show(effect)}. For an odds ratio, use odds_ratio=."
        )
    return effect


def _margin(margin: Any, control: Outcome) -> float | None:
    """The odds ratio under the null."""
    if isinstance(margin, Effect):
        return math.exp(margin._delta(control, "margin"))
    return None if margin is None else _MARGIN.number("margin", margin)


def _check_one_control_arm(stated: StatedEffect, outcome: Outcome) -> None:
    """A margin in the user's terms must be measured from the control arm of the effect."""
    effect, margin = stated.effect, stated.margin
    if not isinstance(margin, Effect):
        return
    if stated.unknown and "pi_bar" in outcome._inputs():
        raise ValueError(
            "margin is measured from the control arm, which with pi_bar moves with the effect "
            "that is to be found. State the control arm as pi0, or the margin as an odds ratio."
        )
    spreads = {(e.control, e.quartiles) for e in (effect, margin) if getattr(e, "quartiles", None)}
    if len(spreads) > 1:
        raise ValueError(
            "margin and effect give the control arm different medians or quartiles. Use the same."
        )


def _check_stated_once(stated: StatedEffect, outcome: Outcome, name: str | None) -> None:
    fixed = "The outcome states both arms, which fixes the effect, so"
    if outcome._both_arms() and name:
        raise ValueError(
            f"{fixed} {name} conflicts with it. State the control arm alone, or leave {name} out."
        )
    if outcome._both_arms() and stated.unknown:
        raise ValueError(f"{fixed} there is none to solve for. State the control arm alone.")
    if not (name or outcome._both_arms() or stated.unknown) and stated.margin is None:
        raise ValueError(
            "Give the effect as odds_ratio, delta, theta or effect; or an outcome that states "
            "both arms; or, for non-inferiority with no true difference, a margin."
        )
