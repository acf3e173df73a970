"""An effect in the user's terms, and the log odds ratio that has it."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from scipy import special

from .._base.numerics import root
from .._input.labels import Label
from .._input.limits import DELTA
from .._input.records import added_in
from .._messages import Given, Message, Name
from .._outcomes import Outcome
from ..formulas import delta_from_theta
from . import _measures, _medians
from ._quartiles import Curve, Limits

Kind: TypeAlias = Literal[
    "shares",
    "risk_ratio",
    "risk_difference",
    "medians",
    "mean_difference",
    "cohen_d",
    "win_odds",
    "win_ratio",
    "net_benefit",
]


@dataclass(frozen=True, repr=False)
class Effect:
    """What the functions of :mod:`rankss.effects` return. Make one with those.

    Attributes
    ----------
    kind : str
        The function's name.
    value : float
        Its first argument or, for shares and medians, the experiment arm's.
    control, quartiles, at_least, limits
        As given, or None.
    """

    kind: Kind
    value: float
    control: float | None = None
    quartiles: tuple[float, float] | None = None
    at_least: Label | None = None
    limits: Limits | None = added_in(3)

    def __repr__(self) -> str:
        first = f"{self.value!r}"
        if self.kind in ("shares", "medians"):
            first = f"experiment={first}"
        options = {
            name: getattr(self, name) for name in ("control", "quartiles", "at_least", "limits")
        }
        rest = [f"{name}={value!r}" for name, value in options.items() if value is not None]
        return f"effects.{self.kind}({', '.join([first, *rest])})"

    @property
    def _curve(self) -> Curve | None:
        """The control arm's distribution, if its quartiles were given."""
        if self.quartiles is None or self.control is None:
            return None
        return Curve((self.quartiles[0], self.control, self.quartiles[1]), self.limits)

    def _delta(self, outcome: Outcome, name: str) -> float:
        """The log odds ratio, for an outcome that states one arm. `name` is the keyword."""
        if self.kind == "shares" and self.control:
            delta = float(special.logit(self.value) - special.logit(self.control))
        elif self.kind == "cohen_d":
            delta = float(delta_from_theta(special.ndtr(self.value / math.sqrt(2))))
        elif self._curve:
            delta = _medians.by_quartiles(name, outcome, self.value, self._curve)
        elif self.kind == "medians":
            delta = _medians.by_values(name, outcome, self.value, self.control)
        else:
            delta = self._solve(outcome, name)
        return DELTA.number(
            Message("log_odds", "The log odds ratio of {name}", name=Name(name)), delta
        )

    def _solve(self, outcome: Outcome, name: str) -> float:
        def measure(delta: float) -> float:
            return _measures.MEASURES[self.kind](outcome, delta, self.at_least)

        low, high = sorted([measure(-DELTA.high), measure(DELTA.high)])
        if not low < self.value < high:
            above, below = (f"{round(bound, 4) + 0:.4g}" for bound in (low, high))
            span = f"above {above}" + (f" and below {below}" if high < 1e6 else "")
            raise ValueError(
                Message(
                    "impossible_effect",
                    "{name} is a {kind} of {value}, which this outcome cannot have. It must be "
                    "{span}.",
                    name=Name(name),
                    kind=self.kind.replace("_", " "),
                    value=Given(self.value),
                    span=span,
                )
            )
        if math.isclose(measure(0), self.value, rel_tol=1e-14, abs_tol=1e-14 * min(high - low, 1)):
            return 0.0
        return root(lambda delta: measure(delta) - self.value, -DELTA.high, DELTA.high)
