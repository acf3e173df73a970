"""A measurement, with ties at its limits at most."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .._input import checks as check
from .._input import probabilities
from .._input.labels import Label
from .._messages import Message
from .._model import odds
from .outcome import Outcome


@dataclass(frozen=True, kw_only=True)
class Continuous(Outcome):
    """An outcome of any shape whose values are distinct, except perhaps at its limits.

    Parameters
    ----------
    floor, ceiling : float, default 0
        The shares of the *control* arm tied at a lower or an upper limit, such as a detection
        limit or an excess of zeros.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(odds_ratio=2, outcome=rankss.Continuous(floor=0.3)).n
    200
    """

    floor: float = 0.0
    ceiling: float = 0.0

    def __post_init__(self) -> None:
        for name in ("floor", "ceiling"):
            object.__setattr__(self, name, check.SHARE.number(name, getattr(self, name)))
        if self.floor + self.ceiling > 1 - probabilities.SMALLEST:
            raise ValueError(
                Message(
                    "all_tied",
                    "`floor` and `ceiling` are shares of the control arm and must sum to less than "
                    "1; got {floor:g} and {ceiling:g}. With two values only, use `Binary`.",
                    floor=self.floor,
                    ceiling=self.ceiling,
                )
            )

    def reversed(self) -> Self:
        """The outcome with its scale turned round, so that the floor and ceiling change places."""
        return type(self)(floor=self.ceiling, ceiling=self.floor)._with_turned(not self._turned)

    def _control(self, delta: float) -> Self:
        return self

    def _cut(self, at_least: Label | None) -> int:
        raise ValueError(
            Message(
                "no_risk",
                "A risk ratio or difference needs an outcome with that risk: `Binary`, or "
                "`Ordinal` with `at_least`. For a continuous outcome, use `effects.shares`.",
                at="outcome",
            )
        )

    def _gap(self) -> int:
        return 1

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        pi0 = np.array([self.floor, 1 - self.floor - self.ceiling, self.ceiling])
        return pi0, odds.shift(pi0, delta)

    def _inputs(self) -> dict[str, Any]:
        return {"floor": self.floor, "ceiling": self.ceiling}

    def _names(self) -> tuple[str, ...]:
        return "at the floor", "not tied", "at the ceiling"

    def _observe(self, x: Floats, eta: Floats) -> Floats:
        return np.clip(x, *eta)

    def _recorded(self, y: Floats) -> NDArray[Any]:
        return np.exp(y)

    def _untied(self) -> bool:
        return not (self.floor or self.ceiling)
