"""What every outcome can be asked."""

import abc
import copy
import math
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .. import formulas
from .._base.numerics import root
from .._base.types import Floats
from .._input import checks as check
from .._input import limits
from .._input.labels import Label
from .._model import odds

GRID = 200
"""The untied part of an outcome is cut into this many cells where categories are needed."""


class Outcome(abc.ABC):
    """What the rest of the package may ask of an outcome. `delta` is always the log odds ratio."""

    _turned = False
    """Whether it has been reversed, with no labels to show that."""

    @abc.abstractmethod
    def reversed(self) -> Self:
        """The same outcome with its scale turned round."""

    def _with_turned(self, turned: bool) -> Self:
        outcome = copy.copy(self)
        object.__setattr__(outcome, "_turned", turned)
        return outcome

    @abc.abstractmethod
    def _control(self, delta: float) -> "Outcome":
        """The outcome that states only this one's control arm."""

    @abc.abstractmethod
    def _cut(self, at_least: Label | None) -> int:
        """The first category that counts towards a risk."""

    @abc.abstractmethod
    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        """The control and experiment arms' probabilities, from the lowest category up."""

    @abc.abstractmethod
    def _inputs(self) -> dict[str, Any]:
        """The numbers that state the outcome, by keyword."""

    @abc.abstractmethod
    def _names(self) -> tuple[str, ...]:
        """What to call each category of `_arms`."""

    def _remarks(self) -> tuple[str, ...]:
        """Notes on how the input was read."""
        return ()

    def _doubtful(self) -> bool:
        """Whether its labels suggest a code for no answer, or a scale out of order."""
        return False

    def _values(self) -> Floats | None:
        """The categories' values, if they are numbers that rise or fall throughout."""
        return None

    def _falls(self) -> bool:
        """Whether it is known to run against the order in which it is recorded."""
        values = self._values()
        return self._turned or (values is not None and bool(values[0] > values[-1]))

    def _gap(self) -> int | None:
        """The place in `_arms` of the one category, if any, whose members do not tie."""
        return None

    def _tied(self, pi: Floats) -> Floats:
        """The probabilities of the other categories."""
        return pi if (gap := self._gap()) is None else np.delete(pi, gap)

    def _inner(self, delta: float) -> float:
        """Within the untied category the arms are again proportional odds, with this effect."""
        pi0, gap, odds_ratio = self._arms(delta)[0], self._gap() or 0, math.exp(delta)
        below, above = pi0[:gap].sum(), pi0[gap + 1 :].sum()
        return math.log((below + (1 - below) * odds_ratio) / (1 - above + above * odds_ratio))

    def _tie_chance(self, delta: float) -> float:
        """P(X = Y)."""
        pi0, pi1 = map(self._tied, self._arms(delta))
        return float(pi0 @ pi1)

    def _ties(self, delta: float) -> tuple[float, float]:
        """c = 1 - sum(pi_bar^3) over the tied values, and r, the share that is not tied."""
        pi_bar, gap = np.mean(self._arms(delta), axis=0), self._gap()
        return float(formulas._c(self._tied(pi_bar))), 0.0 if gap is None else float(pi_bar[gap])

    def _cells(self, delta: float) -> tuple[Floats, Floats]:
        """The arms as categories, with any untied part cut finely."""
        if (gap := self._gap()) is None:
            return self._arms(delta)
        pi_bar = np.mean(self._arms(delta), axis=0)
        fine = np.full(GRID, pi_bar[gap] / GRID)
        return odds.split(np.concatenate([pi_bar[:gap], fine, pi_bar[gap + 1 :]]), delta)

    def _observer(self, g: int) -> "Outcome":
        """The outcome whose `_observe` draws a stated arm: 0 for control, 1 for experiment."""
        return self

    def _observe(self, x: Floats, eta: Floats) -> Floats:
        """The outcome at latent value x, where `eta` are the latent cuts between its categories."""
        return np.searchsorted(eta, x).astype(float)

    def _recorded(self, y: Floats) -> NDArray[Any]:
        """What `_observe` gave, as a trial would record it."""
        return y.astype(int)

    def _untied(self) -> bool:
        """Whether there are no ties at all."""
        return False

    def _both_arms(self) -> bool:
        """Whether the outcome states both arms, and so the effect."""
        return bool(self._inputs().keys() & {"pi1", "p1"})

    def _stated_delta(self, A: float) -> float:
        """The effect that both arms imply: that of the closest proportional odds model."""
        return float(odds.best_fit(odds.expected_tables(*self._cells(0), A)).delta[0])

    def _theta(self, delta: float) -> float:
        """P(X < Y) + P(X = Y) / 2."""
        pi0, pi1 = self._arms(delta)
        if (gap := self._gap()) is None:
            return odds.theta(pi0, pi1)
        gain = pi0[gap] * pi1[gap] * (formulas.theta_from_delta(self._inner(delta)) - 0.5)
        return odds.theta(pi0, pi1) + float(gain)

    def _delta(self, theta: float) -> float:
        """The effect whose two arms have this theta, so that ties are counted once."""
        low, high = self._theta(-limits.DELTA.high), self._theta(limits.DELTA.high)
        if not low < theta < high:
            rule = (
                f"above {low:.9g} and below {high:.9g} for this outcome, where a tie counts as one "
                "half"
            )
            raise ValueError(check.must_be("theta", rule, theta))
        if theta == 0.5:
            return 0.0
        return root(lambda delta: self._theta(delta) - theta, -limits.DELTA.high, limits.DELTA.high)
