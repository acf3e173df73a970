"""Between an outcome's own units and the control arm's cumulative log odds."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._base.numerics import root
from .._base.types import Floats
from .._input.limits import DELTA
from .._messages import Message, Name, Offer
from .._model import odds
from .._outcomes import Continuous, Outcome
from ._quartiles import Curve

REACH = 12
"""The largest log odds ratio that a median from pilot values may state."""
LARGE_TIE = 0.2
"""A median on a value this common stays there over a factor of 2.25 or more in the odds ratio."""


@dataclass(frozen=True)
class FromValues:
    """F0 is the mid-distribution function, and runs straight between the values that occur.

    They fall, in an outcome that has been reversed.
    """

    values: Floats
    pi0: Floats

    def logit(self, y: float) -> float:
        """logit F0(y)."""
        order = np.argsort(self.values)
        F = odds.mid_distribution(self.pi0)
        return float(special.logit(np.interp(y, self.values[order], F[order])))

    def quantile(self, logit: float) -> float:
        """Its inverse."""
        return float(np.interp(special.expit(logit), odds.mid_distribution(self.pi0), self.values))

    def tie(self, y: float) -> float:
        """The control arm's share at y or, between two values, at the commoner."""
        order = np.argsort(self.values)
        values, pi0 = self.values[order], self.pi0[order]
        first = max(int(np.searchsorted(values, y, side="right")) - 1, 0)
        return float(pi0[first : np.searchsorted(values, y) + 1].max())

    def logit_range(self, y: float) -> tuple[float, float]:
        """The least and greatest logit F0 within the tie at y."""
        F = special.expit(self.logit(y)) + np.array([-0.5, 0.5]) * self.tie(y)
        low, high = np.clip(special.logit(np.clip(F, 0, 1)), -REACH, REACH)
        return float(low), float(high)

    def median(self) -> float:
        """The control arm's, as a report would give it."""
        cdf = np.cumsum(self.pi0)
        return float(self.values[np.searchsorted(cdf, [0.5 - 1e-12, 0.5 + 1e-12])].mean())


def from_values(outcome: Outcome, delta: float) -> FromValues | None:
    """The control arm's scale, if the outcome has numeric levels."""
    if (values := outcome._values()) is None:
        return None
    pi0, _ = outcome._arms(delta)
    return FromValues(values[pi0 > 0], pi0[pi0 > 0])


def by_values(name: str, outcome: Outcome, experiment: float, control: float | None) -> float:
    """The log odds ratio that puts the experiment arm's median at this value, for a keyword."""
    if from_values(outcome, 0) is None:
        raise ValueError(
            Message(
                "no_spread",
                "`effects.medians` needs the outcome's spread: give both medians and `quartiles`, "
                "or give `Ordinal` with numeric `levels`.",
                "`Ordinal.from_data` makes that from a pilot.",
                "`Ordinal.from_quantiles` makes it from a published summary.",
                at=name,
            )
        )

    def scale(delta: float) -> FromValues:  # it moves with the effect, if the arms' mean was stated
        found = from_values(outcome, delta)
        assert found
        return found

    _check_place(name, scale(0), experiment)
    low, high = sorted(scale(delta).quantile(delta) for delta in (-REACH, REACH))
    if not low < experiment < high:
        raise ValueError(
            Message(
                "unreachable_median",
                "{name} has a median of {median:g}, which no effect gives to this outcome. It must "
                "be above {low:.4g} and below {high:.4g}.",
                name=Name(name),
                median=experiment,
                low=low,
                high=high,
            )
        )
    found = root(lambda delta: scale(delta).logit(experiment) - delta, -REACH, REACH)
    median = scale(found).median()
    if control is not None and not math.isclose(control, median, rel_tol=0.005):
        raise ValueError(
            Message(
                "two_control_medians",
                "{name} gives the control arm a median of {control:g}, but the outcome's control "
                "arm has the median {median:g}. Give {alone}, or leave the outcome out and give "
                "`quartiles`.",
                name=Name(name),
                control=control,
                median=median,
                alone=Offer("the experiment arm's median alone", {"control": None}),
            )
        )
    return 0.0 if experiment == median else found


def by_quartiles(name: str, outcome: Outcome, experiment: float, scale: Curve) -> float:
    """The same for a continuous outcome."""
    if not isinstance(outcome, Continuous):
        raise ValueError(
            Message(
                "quartiles_with_categories",
                "Quartiles are for a continuous outcome, and this one states its own distribution. "
                "With numeric levels, give the experiment arm's median alone; otherwise use "
                "`effects.shares`.",
                at=name,
            )
        )
    if outcome._turned:
        raise ValueError(
            Message(
                "reversed_quartiles",
                "Quartiles are in the outcome's own units and order, so do not reverse it.",
                at="outcome",
            )
        )
    (floor, _, ceiling), _ = outcome._arms(0)
    if max(floor, ceiling) >= 0.25:
        raise ValueError(
            Message(
                "quartile_in_a_tie",
                "With {share:.0%} of the control arm tied at a limit, a quartile lies inside the "
                "tie and says nothing of the spread. Use `effects.shares`, or pilot values.",
                "`Ordinal.from_quantiles` takes quartiles together with such a heap.",
                at="floor" if floor > ceiling else "ceiling",
                share=max(floor, ceiling),
            )
        )
    if abs(found := scale.logit(experiment)) > DELTA.high:
        raise ValueError(
            Message(
                "median_out_of_reach",
                "{name} has a median of {median:g}, too far from the control arm's quartiles for "
                "them to say how many lie beyond it. Check the quartiles, or use `effects.shares`.",
                name=Name(name),
                median=experiment,
            )
        )
    lowest, highest = special.logit([floor, 1 - ceiling])
    if not lowest < found < highest:
        low, high = (scale.quantile(x) if math.isfinite(x) else x for x in (lowest, highest))
        raise ValueError(
            Message(
                "median_in_a_tie",
                "{name} has a median of {median:g}, inside the tie at the outcome's limit. It must "
                "be above {low:.4g} and below {high:.4g}.",
                name=Name(name),
                median=experiment,
                low=low,
                high=high,
            )
        )
    return found


def _check_place(name: str, scale: FromValues, median: float) -> None:
    usable = scale.values[scale.pi0 < LARGE_TIE]
    if scale.values.min() <= median <= scale.values.max():
        if (tie := scale.tie(median)) < LARGE_TIE:
            return
        cause = f"lies at a tie of {tie:.0%} of the outcomes, so many effects would give it"
    else:
        cause = "lies outside the outcome's values"
    cure = "No median can state an effect on this outcome"
    if usable.size:
        cure = (
            f"A median can lie from {usable.min():g} to {usable.max():g}, away from values that "
            f"hold {LARGE_TIE:.0%} or more"
        )
    raise ValueError(
        Message(
            "misplaced_median",
            "{name} has a median of {median:g}, which {cause}. {cure}; `effects.risk_difference` "
            "with `at_least`, and `effects.shares`, suit heavy ties.",
            name=Name(name),
            median=median,
            cause=cause,
            cure=cure,
        )
    )
