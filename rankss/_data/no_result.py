"""A look whose arms do not overlap. It passes no bound, and the trial goes on, as in simulation."""

import math
from typing import NamedTuple

from .._messages import Message, message_of
from .._sizing.plan import Plan
from .planned import AnalysisResult, planned_test
from .trial_data import TrialData

APART = ("arms_apart", "every_pair_won")
"""The kinds of refusal that more data may end."""


class NoResult(NamedTuple):
    """What such a look has of a result."""

    n: int
    m: int | None
    why: Message
    """The test's own refusal."""
    statistic: float = math.nan

    def refusal(self, cure: Message) -> ValueError:
        """The error for a caller that cannot do without this look's result."""
        return ValueError(
            Message(
                "look_without_result",
                "{message}",
                "This look passes no bound.",
                "{cure}",
                message=self.why,
                cure=cure,
            )
        )


def at_a_look(design: Plan, data: TrialData) -> AnalysisResult | NoResult:
    """The planned test, if the arms overlap."""
    try:
        return planned_test(design, data)
    except ValueError as error:
        if (why := message_of(error)).kind not in APART:
            raise
        return NoResult(data.n, data.m, why)
