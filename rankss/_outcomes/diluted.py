"""The arms as they are allocated, when some in each get the other's treatment."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._base.types import Floats
from .ladder import Composite
from .outcome import Outcome

Shares: TypeAlias = tuple[float, float]

NONE: Shares = (0.0, 0.0)


@dataclass(frozen=True)
class Diluted(Composite):
    """Two stated arms, each a mixture of the two treatments' outcomes."""

    adherent: Outcome
    delta: float
    """The log odds ratio between the treatments."""
    shares: Shares
    """Those of the control and the experiment arm who get the other treatment."""

    def _mixed(self, treatments: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        (pi0, pi1), (a, b) = treatments, self.shares
        return pi0 + a * (pi1 - pi0), pi1 + b * (pi0 - pi1)

    @cached_property
    def _fine(self) -> tuple[Floats, Floats]:
        return self._mixed(self.adherent._cells(self.delta))

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        return self._mixed(self.adherent._arms(self.delta))

    def _cells(self, delta: float) -> tuple[Floats, Floats]:
        return self._fine

    def _theta(self, delta: float) -> float:
        return 0.5 + (1 - sum(self.shares)) * (self.adherent._theta(self.delta) - 0.5)

    def _stated_delta(self, A: float) -> float:
        return 0.0 if np.array_equal(*self._fine) else super()._stated_delta(A)

    def _control(self, delta: float) -> Outcome:
        return self.adherent._control(self.delta)

    def _gap(self) -> int | None:
        return self.adherent._gap()

    def _untied(self) -> bool:
        return self.adherent._untied()

    def _both_arms(self) -> bool:
        return True

    def _inputs(self) -> dict[str, Any]:
        return self.adherent._inputs()

    def _names(self) -> tuple[str, ...]:
        return self.adherent._names()
