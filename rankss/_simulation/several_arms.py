"""Trials with several experimental arms, as two-arm trials that have one control arm's rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._sizing import comparisons
from .._sizing.parts.layout import Counts
from .._sizing.trial import Trial
from .generator import Generator
from .parts import looks


@dataclass(frozen=True)
class SeveralArms:
    """Each comparison draws both its arms, and all but the first then take the first's controls."""

    trial: Trial
    m: Counts
    generators: tuple[Generator, ...]

    @property
    def cost(self) -> int:
        """About how many values one trial holds, which sets how many are drawn at a time."""
        return max(generator.rows.cost for generator in self.generators)

    def check(self) -> None:
        """Refuse a comparison too large to draw person by person."""
        for generator in self.generators:
            generator.check_size()

    def columns(self, rng: np.random.Generator) -> dict[str, NDArray[Any]]:
        """One trial's data, with the arms numbered from 0."""
        drawn = [generator.columns(rng) for generator in self.generators]
        parts = drawn[:1]
        for j, columns in enumerate(drawn[1:], 2):
            own = {name: column[columns["arm"] == 1] for name, column in columns.items()}
            parts.append(
                own | {"arm": j * own["arm"], "cluster": own["cluster"] + sum(self.m[1:j])}
            )
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def stops(self, rng: np.random.Generator, count: int, *, futility: bool) -> looks.Stops:
        """Draw `count` trials, and follow each arm to its stop. Arrays are by (arm, trial)."""
        bounds = comparisons.bounds(self.trial, self.m)
        each = [
            looks.follow(self.trial, bounds, scores, count, futility=futility)
            for scores in self._scores(rng, count)
        ]
        return looks.Stops(*map(np.array, zip(*each, strict=True)))

    def _scores(self, rng: np.random.Generator, count: int) -> Iterator[looks.Scores]:
        controls, first = np.flatnonzero(self.generators[0].rows.labels["arm"] == 0), None
        for generator in self.generators:
            y, x = generator.draw_order(rng, count)
            arrival = np.zeros(y.shape, dtype=np.intp)
            if self.trial.decision.looks:
                arrival += looks.arrivals(generator.trial, generator.rows, rng, count)
            first = first or (y, x, arrival)
            for own, shared in zip((y, x, arrival), first, strict=True):
                own[..., controls] = shared[..., controls]
            yield generator.scores(self.trial.analysis.test, y, x, arrival)
