"""The power that a design would have if its assumptions were off."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from .._display.document import Table
from .._display.result import percent
from .._sizing import conditional, doubts, separation
from .._sizing.parts.units import Pair
from .._sizing.plan import Plan
from .._sizing.structure import Structure
from ..effects import Effect, _measures, _medians
from . import wins
from .description import Description
from .notes.accuracy import trusted
from .rounding import figure, given, listed, share, short_ratio, value
from .terms import capital

_NAMES = {
    "shares": "share",
    "medians": "median",
    "cohen_d": "standardized difference",
}
_NO_EFFECT = {"risk_ratio": 1, "win_odds": 1, "win_ratio": 1}
"""The value of a measure without an effect, where that is not 0 or the control arm's."""


class Row(NamedTuple):
    """An effect in the user's terms."""

    label: str
    delta: float


def tables(described: Description) -> list[Table]:
    """By the effect and any rank ICC together, and then by each other assumption alone."""
    plan, structure, method = described.plan, described.structure, trusted(described.plan)
    heading, effects = _effects(described.adherent)
    gammas = _gammas(plan) if described.layout.correlated else [structure.gamma]
    columns = [f"Rank ICC {listed(dict.fromkeys(map(given, pair)))}" for pair in gammas]
    body = [
        (
            label,
            *(_cell(doubts.power_if(plan, delta, structure.with_gamma(g), method)) for g in gammas),
        )
        for label, delta in effects
    ]
    by = f", by {method.title}" if method.name != plan.method else ""
    failing = " The true powers may be far lower, as these count no failed analysis." * (
        separation.chance(plan) >= separation.POSSIBLE
    )
    found = [
        Table(
            [(heading, *(columns if described.layout.correlated else ["Power"])), *body],
            f"Power at the planned size{by}. The first row has the assumed effect."
            + " The others spread theirs over every tier." * wins.has_tiers(described)
            + " Each effect is given before its dilution." * any(plan.nonadherence)
            + failing,
        )
    ]
    others = [
        (f"If {clause}", percent(power))
        for part in described.parts
        for clause, changed in part.setbacks()
        if (power := doubts.power_if(plan, _as_stated(plan, changed), changed, method)) is not None
    ]
    caption = f"Power at the assumed effect{by}, with one other assumption changed at a time."
    if structure.adjustment.conditional:
        caption += (
            " The adjusted odds ratio is held, so weaker covariates imply a larger unadjusted one."
        )
    return [*found, Table([("Change", "Power"), *others], caption + failing)] if others else found


def _cell(power: float | None) -> str:
    return "not available" if power is None else percent(power)


def _effects(described: Description) -> tuple[str, list[Row]]:
    """A heading, and the assumed effect followed by round values that are less favourable."""
    plan, trial = described.plan, described.plan._trial
    if plan.effect and not trial.null:
        kind = plan.effect.kind
        name = _NAMES.get(kind, kind.replace("_", " "))
        where = f" {described.terms.under(1)}" if kind in ("shares", "medians") else ""
        return f"{capital(name)}{where}", list(_in_terms(plan, plan.effect))

    if plan.test == "wins" and wins.has_tiers(described):
        ratio = value(short_ratio(_measures.MEASURES["win_ratio"](plan.outcome, plan.delta, None)))
        shifted = replace(plan, outcome=plan.outcome._control(plan.delta))
        return "Win ratio", list(_in_terms(shifted, Effect("win_ratio", ratio)))

    adjusted = described.structure.adjustment.conditional
    stated = (plan.conditional_odds_ratio if adjusted else plan.odds_ratio) or 1
    null = (plan.conditional_margin if adjusted else plan.margin) or 1
    rows = [Row(short_ratio(stated), plan.delta)]
    for odds_ratio in _towards(stated, null):
        delta = (
            _marginal(plan, described.structure, odds_ratio) if adjusted else math.log(odds_ratio)
        )
        rows.append(Row(given(odds_ratio), delta))
    return "Adjusted odds ratio" if adjusted else "Odds ratio", rows


def _as_stated(plan: Plan, structure: Structure) -> float:
    """An effect that was stated as an adjusted odds ratio keeps that, whatever else changes."""
    plan = plan._adherent
    same = structure.adjustment == plan._trial.structure.adjustment
    if same or not (structure.adjustment.conditional and plan.conditional_odds_ratio):
        return plan.delta
    return _marginal(plan, structure, plan.conditional_odds_ratio)


def _marginal(plan: Plan, structure: Structure, adjusted: float) -> float:
    pi0, _ = plan.outcome._cells(plan.delta)
    return conditional.to_marginal(pi0, structure.explained, math.log(adjusted))


def _in_terms(plan: Plan, effect: Effect) -> Iterator[Row]:
    write = share if effect.kind in ("shares", "risk_difference") else given
    yield Row(write(effect.value), plan.delta)
    null = _NO_EFFECT.get(effect.kind, 0) if effect.control is None else effect.control
    if effect.kind == "medians" and (values := _medians.from_values(plan.outcome, plan.delta)):
        null = values.median()
    for weaker in _towards(effect.value, null):
        try:
            yield Row(write(weaker), replace(effect, value=weaker)._delta(plan.outcome, "effect"))
        except ValueError:  # a median at a tie, say
            continue


def _towards(stated: float, null: float) -> list[float]:
    """Two round values on the way from one number to another."""
    if math.isclose(stated, null):
        return []
    rough, way = abs(stated - null) / 6, math.copysign(1, null - stated)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = min((unit * nice for nice in (1, 2, 5, 10)), key=lambda x: abs(math.log(x / rough)))
    first = way * math.ceil(way * stated / step + 0.5)
    return [round((first + way * i) * step, 12) for i in range(2)]


def _gammas(plan: Plan) -> list[Pair]:
    """Rising rank ICCs, with the design's own and the ends of any interval."""
    own = plan._trial.structure.gamma
    known = plan._behind_gamma
    others = [(factor * own[0], factor * own[1]) for factor in (0.5, 1.5, 2)]
    if known and known.ci[1] > max(own):
        low, high = known.ci
        others = [(x, x) for x in (low, (max(own) + high) / 2, high)]
    elif not any(own):
        others = [(x, x) for x in (0.01, 0.02, 0.05)]
    return sorted({own, *((_rounded(a), _rounded(b)) for a, b in others)})


def _rounded(gamma: float) -> float:
    return min(value(figure(gamma, 2)), 0.99)
