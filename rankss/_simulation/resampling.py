"""What a simulation from a pilot says about the pilot."""

from dataclasses import dataclass

import numpy as np

from .._data.trial_data import TrialData
from .._display.result import plural
from .generate import Scenario
from .parts.resampled import ResampledRows

_FEW_FOR_A_TERM = 50
"""With fewer rows than this for each term, chance alone explains over 2% of a pilot's variance."""
_MANY_TIES = 0.03
"""The sum of the cubes of the categories' shares: more than that of six equal ones."""


@dataclass(frozen=True)
class Resampling:
    """The pilot from which :func:`simulate` drew its trials.

    Attributes
    ----------
    n, m : int
        The participants and clusters that could be drawn. `m` is None for an individual trial.
    gamma, planned_gamma : float or None
        The rank ICC of what was drawn under control, and the design's.
    """

    n: int
    m: int | None
    gamma: float | None
    planned_gamma: float | None

    def _facts(self) -> list[tuple[str, str]]:
        clusters = f" in {plural(self.m, 'cluster')}" if self.m else ""
        facts = [("Pilot", f"{plural(self.n, 'participant')}{clusters}")]
        if self.gamma is not None:
            drawn = f"{self.gamma:.3f} as drawn, and {self.planned_gamma:.3f} in the design"
            facts.append(("Rank ICC", drawn))
        return facts


def record(scenario: Scenario, seed: int) -> Resampling:
    """The part of the pilot that was used."""
    rows, structure = scenario.generator.rows, scenario.trial.structure
    assert isinstance(rows, ResampledRows)
    n, m = rows.pilot.low.size, rows.pilot.sizes.size
    if not structure.clustered:
        return Resampling(n, None, None, None)
    return Resampling(n, m, rows.gamma(np.random.default_rng(seed)), structure.gamma[0])


def notes(scenario: Scenario, data: TrialData, used: Resampling) -> tuple[str, ...]:
    """Where the pilot is not what the design assumes, or flatters it."""
    assert scenario.pilot is not None
    found = []
    if used.m and data.m and used.m < data.m:
        found.append(
            f"Of the pilot's {data.m:,} clusters, only the {used.m:,} that are as large as the "
            "design's largest were drawn."
        )
    if data.m and not used.m:
        found.append("The design randomizes individuals, so the pilot's clusters were ignored.")
    terms, planned = len(scenario.pilot.x), sum(scenario.trial.structure.adjustment.counts)
    if terms != planned:
        found.append(
            f"The pilot's covariates make {plural(terms, 'term')}; the design has {planned}."
        )
    if (used.m or terms) and np.mean(scenario.pilot.width**2) > _MANY_TIES:
        effects = ["the clustering, which overstates the power"] if used.m else []
        effects += ["the covariates, which understates the power"] if terms else []
        found.append(
            "The pilot's outcomes have many ties. Breaking them at random weakens "
            f"{', and '.join(effects)}."
        )
    if used.n < _FEW_FOR_A_TERM * terms:
        found.append(
            f"In a pilot of {used.n:,}, chance alone lets {plural(terms, 'term')} explain about "
            f"{terms / used.n:.0%} of the variance, so the simulated power is on the hopeful side."
        )
    return *data._notes, *found
