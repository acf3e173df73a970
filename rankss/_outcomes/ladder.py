"""One arm of an outcome that has ties and an untied part in any order."""

import math
from dataclasses import dataclass
from typing import Any, NoReturn, Self

import numpy as np
from scipy import special

from .._base.types import Floats
from .._input.labels import Label
from .._messages import Message
from .._model import odds
from .outcome import Outcome


class Composite(Outcome):
    """An outcome that is built of others, and so has no direction to turn or risk to name."""

    def reversed(self) -> NoReturn:
        """Refuse, since each part has its own direction."""
        raise ValueError(
            Message(
                "reversed_hierarchy",
                "A hierarchy cannot be reversed, since its events are always the worst outcomes. "
                "If less of `rest` is better, reverse that.",
                at="outcome",
            )
        )

    def _cut(self, at_least: Label | None) -> NoReturn:
        raise ValueError(
            Message(
                "no_one_risk",
                "A hierarchy has no one risk for a ratio or a difference to describe. Give the "
                "margin as an odds ratio.",
                at="margin",
            )
        )


@dataclass(frozen=True)
class Ladder(Composite):
    """Categories numbered from 0. The untied one, j, has its values between j and j + 1."""

    pi0: tuple[float, ...]
    names: tuple[str, ...]
    gap: int
    tilt: float = 0.0
    """The log odds ratio, within the untied category, of the arm that is observed."""

    def _control(self, delta: float) -> Self:
        return self

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        return np.array(self.pi0), odds.shift(np.array(self.pi0), delta)

    def _inputs(self) -> dict[str, Any]:
        return {"pi0": self.pi0}

    def _names(self) -> tuple[str, ...]:
        return self.names

    def _gap(self) -> int:
        return self.gap

    def _observe(self, x: Floats, eta: Floats) -> Floats:
        y = super()._observe(x, eta)
        inside = y == self.gap
        start, end = special.expit(np.r_[-np.inf, eta, np.inf][self.gap : self.gap + 2])
        u = special.expit(x[inside])
        below = (u - start) * math.exp(self.tilt)
        y[inside] += below / (below + end - u)
        return y
