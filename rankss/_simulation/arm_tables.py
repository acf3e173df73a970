"""An individual trial with categories, drawn as each arm's counts. Its cost ignores its size."""

from dataclasses import dataclass

import numpy as np

from .._analysis import inference
from .._analysis.batch import Batch
from .._base.types import Floats, Ints
from .._model.tables import Tables
from .._sizing.trial import Trial
from .parts import analysis, looks, losses
from .parts.analysis import Statistics
from .parts.layout import Rows

FEW_CATEGORIES = 100
"""A table this small is quick to draw, however few the participants are."""


@dataclass(frozen=True)
class ArmTables:
    """Counts are indexed by (trial, arm, category)."""

    trial: Trial
    rows: Rows

    @property
    def cost(self) -> int:
        """The counts of one trial."""
        return 2 * self._categories

    @property
    def quicker(self) -> bool:
        """Whether this beats drawing person by person."""
        return self._categories <= max(self.rows.count, FEW_CATEGORIES)

    def statistics(self, rng: np.random.Generator, count: int, test: str) -> Statistics:
        """Draw and analyse `count` trials. One with an empty arm is left out."""
        n = losses.remaining(self.trial.structure.losses, rng, self.rows.m, count)
        if not len(counts := self._draw(rng, n[n.all(axis=1)])):
            return analysis.NO_TRIALS
        return self._analyse(test, counts)

    def by_look(self, rng: np.random.Generator, count: int, test: str) -> looks.Scores:
        """Draw `count` trials with looks, to be analysed as far as each goes."""
        added = np.diff(looks.people(self.trial, self.rows.m), axis=0, prepend=0)
        left = [losses.remaining(self.trial.structure.losses, rng, n, count) for n in added]
        counts = np.cumsum([self._draw(rng, n) for n in left], axis=0)

        def scores(look: int, which: Ints) -> Floats:
            seen, z = counts[look, which], np.full(which.size, np.nan)
            if (both := seen.any(axis=2).all(axis=1)).any():
                z[both] = inference.z_score(*self._analyse(test, seen[both]))
            return z

        return scores

    @property
    def _categories(self) -> int:
        return self.rows.arms[0].cuts.size + 1

    def _draw(self, rng: np.random.Generator, n: Ints) -> Ints:
        """The counts, for these numbers in each trial's arms."""
        return rng.multinomial(n, [arm.pi / arm.pi.sum() for arm in self.rows.arms])

    def _analyse(self, test: str, counts: Ints) -> Statistics:
        tables = Tables.from_counts(counts.astype(float))
        return analysis.of_ranks(test, self.trial.null, Batch(tables))
