"""A checked question, and the design that records its answer."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .._input import checks as check
from .._sizing import plan
from .._sizing.methods import METHODS
from .._sizing.methods.method import Method
from .._sizing.parts.analysis import ANALYSES, Planned
from .._sizing.parts.decision import Decision
from .._sizing.parts.layout import Counts
from .._sizing.parts.part import Keywords
from .._sizing.solve import Solution
from .._sizing.structure import Structure
from .._sizing.trial import Trial, usual_analysis
from .._version import __version__
from . import combinations, stated_adherence, stated_effect, stated_size, stated_test
from .result import Design
from .stated_effect import Contrast


@dataclass(frozen=True)
class Request:
    """What the user asked. What is to be solved for holds a placeholder in `trial`."""

    method: Method
    trial: Trial
    m: Counts
    """The clusters in each group, if they were given."""
    contrast: Contrast

    def target(self, power: Any) -> float:
        """Check the target power."""
        target = check.PROBABILITY.number("power", power)
        check.target_power(target, self.trial.decision.level)
        return target

    def answer(self, solved_for: str, solution: Solution, target: float | None) -> Design:
        """The design. What the user gave stays exactly as it was given."""
        trial, contrast = solution.trial, self.contrast
        stated_test.check(trial, self.method)  # again, now that the effect is known
        combinations.check_arms(trial, solving=False)
        fields = {name: value for part in trial.parts for name, value in part.fields().items()}
        fields.update(plan.size_fields(solution))
        if any(trial.nonadherence):  # what was given is then the adherent effect
            adherent = contrast.odds_ratio or math.exp(trial.adherent.delta)
            fields.update(nonadherence=trial.nonadherence, adherent_odds_ratio=adherent)
            contrast = replace(contrast, odds_ratio=None, theta=None, conditional_odds_ratio=None)
        return Design(
            **fields,
            power=self.method.power(trial, solution.m),
            target_power=target,
            stages=self.method.stages(trial, solution.m),
            delta=trial.delta,
            odds_ratio=contrast.odds_ratio or math.exp(trial.delta),
            theta=contrast.theta or trial.outcome._theta(trial.delta),
            outcome=trial.adherent.outcome,
            margin=trial.margin,
            method=self.method.name,
            solved_for=solved_for,
            effect_given_as=contrast.given_as,
            calibration=None,
            conditional_odds_ratio=contrast.conditional_odds_ratio
            or trial.conditional_odds_ratio(trial.delta),
            conditional_margin=contrast.conditional_margin
            or (trial.conditional_odds_ratio(trial.null) if trial.margin else None),
            effect=contrast.effect,
            margin_effect=contrast.margin_effect,
            _version=__version__,
        )


def read(keywords: Keywords) -> Request:
    """Check a question's keywords. Each part takes its own, so none is named on the way."""
    structure = Structure.read(keywords)
    m: Counts = ()
    if "m" in keywords:
        structure, m = stated_size.read(structure, keywords)
    method = METHODS[check.choice("method", keywords["method"], METHODS)]
    contrast = stated_effect.read(keywords, structure)
    combinations.check(structure)
    planned = Planned.read(keywords).within(structure)
    named = planned.planned_test
    trial = Trial(
        outcome=contrast.outcome,
        delta=contrast.delta,
        margin=contrast.margin,
        structure=structure,
        analysis=ANALYSES[named] if named else usual_analysis(structure, method.test),
        planned=planned,
        decision=Decision.read(keywords),
    ).diluted(stated_adherence.read(keywords["nonadherence"], contrast.margin))
    method.check(trial)
    stated_test.check(trial, method)
    combinations.check_looks(trial)
    combinations.check_arms(trial, solving="direction" in keywords)
    asked = Request(method, trial, m, contrast)
    if trial.decision.looks and "power" in keywords:
        decision = replace(trial.decision, target=asked.target(keywords["power"]))
        return replace(asked, trial=replace(trial, decision=decision))
    return asked
