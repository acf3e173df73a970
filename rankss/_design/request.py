"""A checked question, and the design that records its answer."""

import math
from dataclasses import dataclass
from typing import Any

from .._input import checks as check
from .._input import limits
from .._sizing import plan
from .._sizing.methods import METHODS
from .._sizing.methods.method import Method
from .._sizing.solve import Solution
from .._sizing.trial import Trial
from .._version import __version__
from . import stated_effect
from .result import Design
from .stated_effect import Contrast, StatedEffect
from .stated_structure import Layout


@dataclass(frozen=True)
class Request:
    """What the user asked. What is to be solved for holds a placeholder in `trial`."""

    method: Method
    trial: Trial
    layout: Layout
    contrast: Contrast

    def target(self, power: Any) -> float:
        """Check the target power."""
        target = check.PROBABILITY.number("power", power)
        check.target_power(target, self.trial.alpha / self.trial.sides)
        return target

    def answer(self, solved_for: str, solution: Solution, target: float | None) -> Design:
        """The design. What the user gave stays exactly as it was given."""
        trial, contrast = solution.trial, self.contrast
        trial.structure.check(trial.outcome, trial.delta)
        return Design(
            **plan.size_fields(solution, self.layout.periods),
            power=self.method.power(trial, solution.m),
            target_power=target,
            delta=trial.delta,
            odds_ratio=contrast.odds_ratio or math.exp(trial.delta),
            theta=contrast.theta or trial.outcome._theta(trial.delta),
            outcome=trial.outcome,
            gamma=self.layout.gamma,
            cv=trial.structure.cv,
            sizes=trial.structure.sizes,
            attrition=trial.structure.attrition,
            margin=trial.margin,
            A=self.layout.A,
            alpha=trial.alpha,
            sides=trial.sides,
            method=self.method.name,
            solved_for=solved_for,
            effect_given_as=contrast.given_as,
            calibration=None,
            covariates=self.layout.covariates,
            conditional_odds_ratio=contrast.conditional_odds_ratio
            or trial.conditional_odds_ratio(trial.delta),
            conditional_margin=contrast.conditional_margin
            or (trial.conditional_odds_ratio(trial.null) if trial.margin else None),
            periods=self.layout.periods,
            effect=contrast.effect,
            margin_effect=contrast.margin_effect,
            gamma_source=self.layout.gamma_source,
            _version=__version__,
        )


def read(effect: StatedEffect, layout: Layout, *, alpha: Any, sides: Any, method: Any) -> Request:
    """Check the keywords that every question takes."""
    chosen = METHODS[check.choice("method", method, METHODS)]
    check.number_of_sides(sides)
    contrast = stated_effect.read(effect, layout)
    trial = Trial(
        outcome=contrast.outcome,
        delta=contrast.delta,
        margin=contrast.margin,
        alpha=limits.ALPHA.number("alpha", alpha),
        sides=limits.COUNT.whole("sides", sides),
        structure=layout.structure,
    )
    chosen.check(trial)
    return Request(chosen, trial, layout, contrast)
