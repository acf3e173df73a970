"""Several experimental arms, and how their comparisons with control are judged."""

from dataclasses import dataclass
from typing import Literal

from .._input import checks as check
from .._input import limits
from .._messages import Message, Without

Correction = Literal["dunnett", "bonferroni", "none"]
Goal = Literal["each", "any", "all"]


@dataclass(frozen=True, init=False)
class Arms:
    """Several experimental arms, each compared with one control arm.

    Each comparison is the design's own test, on its two arms alone. With :class:`Looks`, each arm
    stops by its own result, and the control arm goes on while any other does.

    Parameters
    ----------
    count : int
        The experimental arms, **not** counting control.
    correction : {"dunnett", "bonferroni", "none"}
        The first two keep the chance of any false claim within `alpha`. Dunnett's allows for the
        shared control arm, and so needs fewer participants. With "none", each comparison is at
        `alpha`.
    goal : {"each", "any", "all"}
        Whether the power is that of the first arm's comparison, of showing that at least one arm
        works, or of showing that all do.
    others : float, optional
        The odds ratio of every arm but the first. By default it is the design's.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(odds_ratio=1.5, arms=Arms(2)).per_arm
    (341, 341, 341)
    """

    count: int
    correction: Correction
    goal: Goal
    others: float | None

    def __init__(
        self,
        count: int,
        *,
        correction: Correction = "dunnett",
        goal: Goal = "each",
        others: float | None = None,
    ) -> None:
        count = limits.ARMS.whole("count", count)
        check.choice("correction", correction, ("dunnett", "bonferroni", "none"))
        check.choice("goal", goal, ("each", "any", "all"))
        if others is not None:
            others = limits.ODDS_RATIO.number("others", others)
            if count == 1:
                raise ValueError(
                    Message(
                        "no_other_arms",
                        "`others` is the odds ratio of the further experimental arms, and there is "
                        "only one. {cure}.",
                        cure=Without("others"),
                    )
                )
        object.__setattr__(self, "count", count)
        object.__setattr__(self, "correction", str(correction))
        object.__setattr__(self, "goal", str(goal))
        object.__setattr__(self, "others", others)


def read(arms: object) -> Arms | None:
    """Check the keyword."""
    if arms is not None and not isinstance(arms, Arms):
        rule = "an Arms, such as Arms(2) for two experimental arms and a control"
        raise TypeError(check.must_be("arms", rule, arms))
    return arms


def several(arms: object) -> Arms | None:
    """One experimental arm is a trial of two, as any other."""
    return arms if isinstance(arms, Arms) and arms.count > 1 else None
