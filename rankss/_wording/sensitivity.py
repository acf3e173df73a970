"""The power that a design would have if its assumptions were off."""

import math
from dataclasses import replace

from .._display.result import percent
from .._sizing.plan import Plan
from .._sizing.structure import Structure
from .description import Description
from .rounding import figure, given, listed, ratio, value

Pair = tuple[float, float]


def power(plan: Plan, odds_ratio: float, structure: Structure) -> float | None:
    """By the design's formula, at its size; None where the formula cannot say."""
    trial = replace(plan._trial, structure=structure, intended=plan._trial.side)
    if odds_ratio != plan.odds_ratio:
        outcome = (
            trial.outcome._control(plan.delta) if trial.outcome._both_arms() else trial.outcome
        )
        trial = replace(trial, outcome=outcome, delta=math.log(odds_ratio))
    try:
        return plan._method.power(trial, plan._counts)
    except ValueError:
        return None


def scaled_effect(plan: Plan, factor: float) -> float:
    """The odds ratio at this multiple of its distance from the null, rounded as it is printed."""
    trial = plan._trial
    if factor == 1 or not trial.distance:
        return plan.odds_ratio
    exact = trial.null + factor * trial.distance
    short = value(figure(math.exp(exact)))
    near = short > 0 and abs(math.log(short) - exact) < 0.03 * abs(trial.distance)
    return short if near else value(figure(math.exp(exact), 5))


def gammas(plan: Plan) -> list[Pair]:
    """Rising rank ICCs, with the design's own and the ends of any interval."""
    own = plan._trial.structure.gamma
    known = (plan.assurance and plan.assurance.gamma) or plan.gamma_source
    others = [(factor * own[0], factor * own[1]) for factor in (0.5, 1.5, 2)]
    if known and known.ci[1] > max(own):
        low, high = known.ci
        others = [(x, x) for x in (low, (max(own) + high) / 2, high)]
    elif not any(own):
        others = [(x, x) for x in (0.01, 0.02, 0.05)]
    return sorted({own, *((_rounded(a), _rounded(b)) for a, b in others)})


def name(gamma: Pair) -> str:
    """One rank ICC, or the two arms'."""
    return listed(dict.fromkeys(map(given, gamma)))


def sentence(described: Description) -> str:
    """The power after each setback, one at a time."""
    plan, structure = described.plan, described.structure
    cases = []
    if (weaker := scaled_effect(plan, 0.8)) != plan.odds_ratio:
        cases.append((f"the {described.estimand} were {ratio(weaker)}", weaker, structure))
    if described.layout.correlated and (worst := _worst_gamma(plan)) != structure.gamma:
        clause = f"the rank ICC were {name(worst)}"
        cases.append((clause, plan.odds_ratio, structure.with_gamma(worst)))
    for clause, changed in filter(None, (part.setback() for part in described.parts)):
        cases.append((clause, plan.odds_ratio, changed))
    parts = [
        f"{percent(found)} if {clause}"
        for clause, odds_ratio, changed in cases
        if (found := power(plan, odds_ratio, changed)) is not None
    ]
    if not parts:
        return ""
    return f"{_basis(plan)}, the power would be {listed(parts)}."


def _worst_gamma(plan: Plan) -> Pair:
    """The highest or, where comparisons within clusters gain from correlation, the lowest."""
    structure, candidates = plan._trial.structure, gammas(plan)
    return min(
        (candidates[-1], candidates[0]),
        key=lambda gamma: power(plan, plan.odds_ratio, structure.with_gamma(gamma)) or 0,
    )


def _basis(plan: Plan) -> str:
    """A simulated or stored power is not the formula's, which must then be given for comparison."""
    own = power(plan, plan.odds_ratio, plan._trial.structure)
    if own is None or (percent(own) == percent(plan.power) and not plan.calibration):
        return "With all else as assumed"
    which = plan._method.title if plan.calibration else "the method as it now stands"
    return f"By {which}, which gives {percent(own)} under these assumptions"


def _rounded(gamma: float) -> float:
    return min(value(figure(gamma, 2)), 0.99)
