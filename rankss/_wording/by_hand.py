"""A check by hand: the design effect, the variance and the power, in sums that can be redone."""

import math
from dataclasses import replace
from typing import NamedTuple

from .._base.numerics import t_power
from .._display.result import percent
from . import words
from .description import Description
from .rounding import figure, given, listed, value

AGREES = 0.02
"""A check that is further than this from the stated power would only mislead."""


class Sum(NamedTuple):
    """A variance that is `top` over `bottom`, and what its figures are."""

    top: list[str]
    bottom: list[str]
    keys: list[str]


def sentences(described: Description) -> list[str]:
    """The design effect and, if it agrees with the stated power, the rest."""
    plan, trial = described.plan, described.plan._trial
    model = trial.conditional_model
    lead = [] if model else [_design_effect(described)]
    if plan.looks:  # their power has no short formula
        return lead
    if min(plan._counts) < described.structure.fewest and plan.method != "whitehead":
        return lead
    top, bottom, keys = _variance(described)
    variance = math.prod(map(value, top)) / math.prod(map(value, bottom))
    distance = abs(model.delta if model else trial.distance)
    estimate, null = (
        f"{'adjusted ' * bool(model)}log odds ratio",
        "the margin" if trial.null else "0",
    )
    if plan.test == "wins":
        estimate, null = "share of pairs won, with a tie as half,", "one half"
        distance = abs(plan.theta - 0.5)
    df = (
        math.inf
        if plan.method in ("whitehead", "rosner_glynn")
        else trial.sampling(plan._left).test_df
    )
    if not (described.structure.clustered or described.structure.layout.over_periods):
        df *= described.structure.units.kept  # each participant who is lost takes one away
    df = value(figure(df, 2)) if math.isfinite(df) else df
    power = t_power(trial.decision.critical(df), df, distance / math.sqrt(variance))
    if abs(power - plan.power) > AGREES:
        return lead
    divisor = bottom[0] if len(bottom) == 1 else f"({' x '.join(bottom)})"
    test = (
        f"A noncentral t distribution on {figure(df)} degrees of freedom"
        if df < math.inf
        else "The normal distribution"
    )
    simple = round(sum(plan._left)) - 2
    fewer = ""
    if df < min(simple, 100) and described.structure.clustered:
        fewer = (
            "Those are the degrees of freedom of Bell and McCaffrey that the analysis is expected "
            f"to have. They are fewer than the {simple} of a comparison of equal "
            f"{described.terms.cluster.many} in one period, without covariates."
        )
    return [
        *lead,
        f"The {estimate} has a variance of about {' x '.join(top)} / {divisor} = "
        f"{figure(variance)}, from {listed(keys)}.",
        f"It lies {figure(distance)} from {null}, which is "
        f"{figure(distance / math.sqrt(variance))} standard errors.",
        f"{test} then gives {percent(power)} power at the {words.level(plan)}.",
        fewer,
    ]


def _variance(described: Description) -> Sum:
    """Whitehead's or Noether's, with each figure as it is printed."""
    plan, structure, model = (
        described.plan,
        described.structure,
        described.plan._trial.conditional_model,
    )
    N, A, D = structure.equivalent(plan._left)
    ties = model.ties if model else plan._trial.outcome._ties(plan.delta)[0]
    top, bottom, keys = ["12" if A == 1 else "3"], [figure(N)], [f"{figure(N)} outcomes analysed"]
    if wins := plan.test == "wins":
        top, bottom = [], ["3" if A == 1 else "12", figure(N)]
    if A != 1:
        shares = [figure(A / (A + 1)), figure(1 / (A + 1))]
        bottom += shares
        keys.append(f"the arms' shares of {' and '.join(shares)}")
    if figure(D) != "1" and not model:
        top.append(figure(D))
        keys.append("the design effect")
    if plan.method != "whitehead" and not model and plan.covariates:
        imbalance = figure(structure.sampling(plan._left).imbalance)
        top += [imbalance] * (imbalance != "1")
        keys += [f"a factor of {imbalance} for chance imbalance in the covariates"] * (
            imbalance != "1"
        )
    if figure(ties) != "1":
        (top if wins else bottom).append(figure(ties))
        averaged = ""
        if model:
            overall = figure(plan._trial.outcome._ties(plan.delta)[0])
            averaged = (
                f"; that is {overall} from the table, but ties are commoner among those with the "
                "same covariates"
            )
        keys.append(
            f"a factor of {figure(ties)} for ties (one minus the sum of the cubes of the two arms' "
            f"mean shares at each tied value{averaged})"
        )
    return Sum(top or ["1"], bottom, keys)


def _design_effect(described: Description) -> str:
    """Empty for a plain individual trial."""
    structure, terms = described.structure, described.terms
    total, kept = described.plan.design_effect, structure.units.kept
    if structure.layout.over_periods:
        return _over_periods(described)
    if not structure.clustered:
        r2, _ = structure.adjustment.shares
        return "" if structure.plain else f"The design effect is 1 - {given(r2)} = {given(total)}."
    control, experiment = (_sum(described, gamma) for gamma in structure.gamma)
    text = f"The design effect is {control} = {figure(total)}"
    if control != experiment:
        text = (
            f"The design effect is {control} in the {terms.arm(0)} and {experiment} in the "
            f"{terms.arm(1)}, or {figure(total)} when each is weighted by the other arm's "
            "share of participants"
        )
    if kept < 1:
        text += f"; the factor {given(kept)} allows for missing outcomes"
    return f"{text}."


def _sum(described: Description, correlation: float) -> str:
    """That of one arm."""
    structure, gamma = described.structure, given(correlation)
    units, (r2, cluster_r2) = structure.units, structure.adjustment.shares
    fellows = (
        f"({given(units.k)} x (1 + {given(units.cv)}^2) - 1)"
        if units.cv
        else f"({given(units.k)} - 1)"
    )
    if units.kept < 1:
        fellows = f"{given(units.kept)} x {fellows}"
    if structure.plain:
        return f"1 + {gamma} x {fellows}"
    within = f"(1 - {gamma}) x {given(1 - r2)}" if r2 else f"(1 - {gamma})"
    between = f"{gamma} x {given(1 - cluster_r2)}" if cluster_r2 else gamma
    return f"{within} + {between} x (1 + {fellows})"


def _over_periods(described: Description) -> str:
    """It has no short formula."""
    units, cells = described.structure.units, ""
    if units.kept < 1 and units.clustered:
        left = figure(1 + units.kept * (units.k - 1))
        k = f"1 + {given(units.kept)} x ({given(units.k)} - 1) = {left}"
        cells = f", once missing outcomes have cut a participant's cluster to {k} per period"
    plan, structure = described.plan, described.structure
    lead = (
        "Against as many independent measurements randomized 1:1, generalized least squares gives "
        "a design effect of"
    )
    if not (units.clustered and units.cv):
        return f"{lead} {figure(plan.design_effect)}{cells}."
    equal = replace(structure, clusters=replace(structure.clusters, cv=0.0, sizes=None))
    sizes = (
        "the listed sizes"
        if plan.sizes
        else f"gamma-distributed sizes with a coefficient of variation of {given(units.cv)}"
    )
    return (
        f"{lead} {figure(equal.equivalent(plan._counts).D)} for equal sizes{cells}. Over {sizes}, "
        f"it becomes {figure(plan.design_effect)}."
    )
