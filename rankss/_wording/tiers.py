"""A hierarchy's last tier, which is worded as an outcome of its own."""

import math
from dataclasses import replace

from .._outcomes.diluted import NONE
from .._sizing.hierarchy import Hierarchy
from .._sizing.plan import Plan


def last_tier(plan: Plan) -> Plan:
    """The design as if `rest` were its whole outcome. Only its outcome and effect mean anything."""
    if not isinstance(outcome := plan.outcome, Hierarchy):
        return plan
    delta = outcome._rest_delta
    return replace(
        plan,
        outcome=outcome.rest,
        delta=delta,
        odds_ratio=outcome.odds_ratio or math.exp(delta),
        theta=outcome.rest._theta(delta),
        effect=outcome.effect,
        effect_given_as="effect"
        if outcome.effect
        else "odds_ratio"
        if outcome.odds_ratio
        else None,
        nonadherence=NONE,
        adherent_odds_ratio=None,
        margin=None,
        margin_effect=None,
        conditional_odds_ratio=None,
    )
