"""An outcome's arms in the terms that suit it: shares, quartiles or the control's percentiles."""

from ..._outcomes import Binary, Continuous
from ..._outcomes.ordinal import Tied
from ..._sizing.hierarchy import Hierarchy
from ..._sizing.plan import Plan
from ..terms import Terms
from ..tiers import last_tier
from .categories import Categories, Event, Ties
from .measurements import QUARTILES, ManyValues, Measurement, Percentiles, StatedQuartiles
from .scale import Arm, Scale
from .tiers import Tiers

__all__ = [
    "QUARTILES",
    "Arm",
    "Categories",
    "Event",
    "ManyValues",
    "Measurement",
    "Percentiles",
    "Scale",
    "StatedQuartiles",
    "Tiers",
    "scale_of",
]

MANY = 20
"""An outcome with more categories is described as a measurement."""


def scale_of(plan: Plan, terms: Terms) -> Scale:
    """The one place that asks what kind of outcome is to be described.

    It describes the treatments as they are received, and so before any dilution.
    """
    plan = plan._adherent
    if isinstance(plan.outcome, Hierarchy):
        return Tiers(plan, terms, plan.outcome, scale_of(last_tier(plan), terms))
    if isinstance(plan.outcome, Tied):
        return Ties(plan, terms)
    if isinstance(plan.outcome, Binary):
        return Event(plan, terms)
    if not isinstance(plan.outcome, Continuous):
        many = len(plan.outcome._names()) > MANY
        return ManyValues(plan, terms) if many else Categories(plan, terms)
    for effect in (plan.effect, plan.margin_effect):
        if effect and effect._curve:
            return StatedQuartiles(plan, terms, effect._curve)
    return Percentiles(plan, terms)
