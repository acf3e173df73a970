"""Place the looks that were held in the plan: which is the last, and whether any is missing."""

import itertools
from collections.abc import Sequence

from .._display.result import plural
from .._input import limits
from .._messages import Message, Setting
from .._sizing.boundaries import Series
from .._sizing.looks import Looks
from .._sizing.plan import Plan
from . import accrual
from .trial_data import TrialData

COMPLETE = 1 - limits.LOOK_GAP.low
"""A look with this share of the plan is the final analysis, however many came before."""
OVERDUE = 0.75
PART_FILLED = 0.75
"""Clusters that hold less than this share of their planned outcomes are not whole."""


def check_none_left_out(looks: Looks, shares: Series) -> None:
    """A planned look is overdue once the trial has come most of the way to the next."""
    overdue = sum(shares[-1] >= a + OVERDUE * (b - a) for a, b in itertools.pairwise(looks.at))
    if len(shares) - 1 < overdue:
        raise ValueError(
            Message(
                "looks_left_out",
                "The latest data are {share:.0%} of the plan. By then `design` planned {overdue}, "
                "and the data of {given} were given. Give the data of every look that was held, in "
                "turn: without them the bounds and the p-value are too lenient. If the others were "
                "never held, give {skipped}.",
                share=shares[-1],
                overdue=plural(overdue, "earlier look"),
                given=len(shares) - 1 or "none",
                skipped=Setting("skipped", True),
            )
        )


def is_final(design: Plan, looks: Looks, data: Sequence[TrialData], final: bool | None) -> bool:
    """Whether the latest look is the final analysis, after refusing one that follows it."""
    count, nearly = len(looks.at), (1 + looks.at[-2]) / 2
    for look, each in enumerate(data, 1):
        share, outcomes = accrual.share(design, each), accrual.outcomes_share(design, each)
        latest = look == len(data)
        if latest and final:
            ends = True
        elif share >= COMPLETE and outcomes < PART_FILLED:
            raise _not_whole(look, outcomes)
        else:
            ends = share >= COMPLETE or (final is None and look >= count and share >= nearly)
        if ends and not latest:
            raise after_a_stop(look, "had its final analysis")
        if latest and final is None and look == count and not ends:
            raise _last_or_extra(look, share)
        if latest and ends and final is False:
            raise ValueError(
                Message(
                    "complete",
                    "Look {look} has {share:.0%} of the plan, so it is the final analysis. Leave "
                    "`final` out.",
                    look=look,
                    share=share,
                )
            )
    stated = [rule.z for rule in (looks.efficacy, looks.futility) if rule]
    if len(data) - ends >= count and any(isinstance(z, tuple) for z in stated):
        raise ValueError(
            Message(
                "no_bound_for_this_look",
                "`design` states a bound for each of its {count} interim looks, and has none for "
                "another. The next analysis must be the final one.",
                count=count - 1,
            )
        )
    return ends


def after_a_stop(look: int, what: str) -> ValueError:
    """The refusal of a look that follows the end."""
    return ValueError(
        Message(
            "look_after_a_stop",
            "The trial {what} at look {look}, so it can have no later look. Give the data up to "
            "that one. To count outcomes that came in afterwards, add them to that look's data.",
            what=what,
            look=look,
        )
    )


def _not_whole(look: int, outcomes: float) -> ValueError:
    return ValueError(
        Message(
            "clusters_are_filling",
            "Look {look} has all the clusters but only {outcomes:.0%} of the outcomes, and "
            "`design` adds whole clusters between looks. Give only the clusters that have finished "
            "or, if the trial is over, {final}.",
            look=look,
            outcomes=outcomes,
            final=Setting("final", True),
        )
    )


def _last_or_extra(look: int, share: float) -> ValueError:
    return ValueError(
        Message(
            "last_or_extra",
            "Look {look} was planned as the final analysis, but has only {share:.0%} of the plan. "
            "If the trial ends here, give {ends}. If this is an extra interim look, give "
            "{goes_on}.",
            look=look,
            share=share,
            ends=Setting("final", True),
            goes_on=Setting("final", False),
        )
    )
