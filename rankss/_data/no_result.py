"""A look whose arms do not overlap. It passes no bound, and the trial goes on, as in simulation."""

import math
from typing import NamedTuple

from .._messages import Advice, Message, message_of
from .._sizing.plan import Plan
from .planned import AnalysisResult, planned_test
from .trial_data import TrialData

APART = ("arms_apart", "every_pair_won")
"""The kinds of refusal that more data may end."""


class NoResult(NamedTuple):
    """What such a look has of a result."""

    n: int
    m: int | None
    statistic: float = math.nan


def at_a_look(
    design: Plan, data: TrialData, *, latest: bool, final: bool
) -> AnalysisResult | NoResult:
    """The planned test. The latest look is refused, unless other arms go on or have results."""
    try:
        return planned_test(design, data)
    except ValueError as error:
        message = message_of(error)
        if message.kind not in APART or (latest and final and not design.arms):
            raise
        if not latest or (design.arms and not final):
            return NoResult(data.n, data.m)
        if final:
            cure = Advice("For the other arms' results, give it as this arm's last in `dropped`.")
        else:
            cure = Advice("If the trial goes on, give these data again with the next look's.")
        raise ValueError(
            Message(
                "look_without_result",
                "{message}",
                "This look passes no bound.",
                "{cure}",
                message=message,
                cure=cure,
            )
        ) from None
