"""The design effect, in sentences from which a reader can work it out."""

from .description import Description
from .rounding import figure, given


def sentence(described: Description) -> str:
    """Empty for a plain individual trial."""
    structure, terms = described.structure, described.terms
    total, kept = described.plan.design_effect, structure.units.kept
    if structure.layout.over_periods:
        return _over_periods(described)
    if described.plan._trial.conditional_model:
        return f"Against an unadjusted trial, the design effect is {figure(total)}."
    if not structure.clustered:
        r2, _ = structure.adjustment.shares
        return "" if structure.plain else f"The design effect is 1 - {given(r2)} = {given(total)}."
    control, experiment = (_sum(described, gamma) for gamma in structure.gamma)
    text = f"The design effect is {control} = {figure(total)}"
    if control != experiment:
        text = (
            f"The design effect is {control} in the {terms.control} and {experiment} in the "
            f"{terms.experiment}, or {figure(total)} when each is weighted by the other arm's "
            "share of participants"
        )
    if kept < 1:
        text += f"; the factor {given(kept)} is for attrition shrinking clusters"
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
        cells = f", once attrition has cut a participant's cluster to {k} per period"
    return (
        "Against as many independent measurements randomized 1:1, generalized least squares "
        f"gives a design effect of {figure(described.plan.design_effect)}{cells}."
    )
