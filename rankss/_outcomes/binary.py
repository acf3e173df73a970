"""An event."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._base.types import Floats
from .._input import checks as check
from .._input import probabilities
from .._input.labels import Label
from .._messages import Given, Message, Without
from .._model import odds
from .outcome import Outcome


@dataclass(frozen=True, kw_only=True)
class Binary(Outcome):
    """An event, which is the higher of two categories.

    Parameters
    ----------
    p0 : float
        Its probability in the control arm.
    p1 : float, optional
        Its probability in the experiment arm. The two then imply the effect.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(outcome=rankss.Binary(p0=0.31, p1=0.48))
    >>> round(design.odds_ratio, 2), design.n
    (2.05, 254)
    """

    p0: float
    p1: float | None = None

    def __post_init__(self) -> None:
        smallest = probabilities.SMALLEST
        for name in ("p0",) if self.p1 is None else ("p0", "p1"):
            p = check.PROBABILITY.number(name, getattr(self, name))
            if min(p, 1 - p) < smallest:
                raise ValueError(check.must_be(name, f"{smallest:g} or more from 0 and 1", p))
            object.__setattr__(self, name, p)

    def reversed(self) -> Self:
        """The outcome whose event is the absence of this one's, such as survival for death."""
        absence = type(self)(p0=1 - self.p0, p1=None if self.p1 is None else 1 - self.p1)
        return absence._with_turned(not self._turned)

    def _control(self, delta: float) -> Self:
        return type(self)(p0=self.p0)

    def _cut(self, at_least: Label | None) -> int:
        if at_least not in (None, 1, "event"):
            raise ValueError(
                Message(
                    "level_of_an_event",
                    "`at_least` names a level of an ordinal outcome; got {level}. A binary "
                    "outcome's risk is its event's, so {cure}.",
                    level=Given(at_least),
                    cure=Without("at_least"),
                )
            )
        return 1

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        pi0 = np.array([1 - self.p0, self.p0])
        return pi0, odds.shift(pi0, delta) if self.p1 is None else np.array([1 - self.p1, self.p1])

    def _inputs(self) -> dict[str, Any]:
        return {"p0": self.p0} if self.p1 is None else {"p0": self.p0, "p1": self.p1}

    def _names(self) -> tuple[str, ...]:
        return "no event", "event"
