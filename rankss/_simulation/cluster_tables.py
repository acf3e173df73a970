"""A cluster trial with few categories, drawn as each cluster's counts. Its cost ignores their size.

Given its cluster's effect, a participant's category is independent of the others', so the counts
are multinomial.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._analysis import inference
from .._analysis.batch import Batch, Clusters
from .._base.types import Floats, Ints
from .._model.latent import normal_cuts
from .._model.tables import Tables
from .._sizing.trial import Trial
from .parts import analysis, looks, losses
from .parts.analysis import Statistics
from .parts.layout import Rows

PEOPLE = 3
"""A count costs about as much as this many participants who are drawn one by one."""


@dataclass(frozen=True)
class ClusterTables:
    """Counts are indexed by (trial, cluster, category)."""

    trial: Trial
    rows: Rows

    @property
    def cost(self) -> int:
        """The participants that would take as long."""
        return PEOPLE * sum(self.rows.m) * self.rows.arms[0].pi.size

    @property
    def quicker(self) -> bool:
        """Whether this beats drawing person by person."""
        return self.cost <= self.rows.count

    def statistics(self, rng: np.random.Generator, count: int, test: str) -> Statistics:
        """Draw and analyse `count` trials. One with an empty arm has NaN."""
        (counts,) = self._draw(rng, np.tile(self._sizes, (1, count, 1)))
        return self._analyse(test, counts)

    def by_look(self, rng: np.random.Generator, count: int, test: str) -> looks.Scores:
        """Draw `count` trials with looks, to be analysed as far as each goes."""
        counts = self._draw(rng, self._added(rng, count)).cumsum(axis=0)
        return lambda look, which: inference.z_score(*self._analyse(test, counts[look, which]))

    @cached_property
    def _sizes(self) -> Ints:
        return np.concatenate(self.rows.sizes)

    @cached_property
    def _arm(self) -> Ints:
        return np.repeat([0, 1], self.rows.m)

    def _added(self, rng: np.random.Generator, count: int) -> Ints:
        """The participants that each look adds, by (look, trial, cluster)."""
        turns = np.arange(len(looks.people(self.trial, self.rows.m)))[:, None, None]
        if not self.trial.fills:
            arrives = looks.cluster_arrivals(self.trial, self.rows.m, rng, count) == turns
            return np.asarray(self._sizes * arrives)
        arrives = looks.arrivals(self.trial, self.rows, rng, 1) == turns
        starts = np.cumsum(self._sizes) - self._sizes
        return np.repeat(np.add.reduceat(arrives, starts, axis=2, dtype=np.intp), count, axis=1)

    def _draw(self, rng: np.random.Generator, added: Ints) -> Ints:
        """The counts that each look adds."""
        lost = self.trial.structure.losses
        pi = self._probabilities(rng.standard_normal(added.shape[1:]))
        if lost.attrition:
            added = rng.binomial(added, 1 - lost.attrition)
        return rng.multinomial(added * ~losses.lost_clusters(lost, rng, pi.shape[:2]), pi)

    def _probabilities(self, effects: Floats) -> Floats:
        """Each cluster's, given its standard normal effect."""
        cuts = np.array([normal_cuts(arm.pi) for arm in self.rows.arms])[self._arm]
        rho = np.array([arm.rho for arm in self.rows.arms])[self._arm, None]
        spread = np.maximum(np.sqrt(1 - rho), 1e-100)
        below = special.ndtr((cuts - np.sqrt(rho) * effects[..., None]) / spread)
        return np.asarray(np.maximum(np.diff(below, prepend=0, append=1), 0))

    def _analyse(self, test: str, counts: Ints) -> Statistics:
        by_arm = np.add.reduceat(counts, [0, self.rows.m[0]], axis=1).astype(float)
        value, df = np.full((2, len(counts)), np.nan)
        if not (both := by_arm.sum(axis=2).min(axis=1) > 0).any():
            return Statistics(value, None)
        found = analysis.of_ranks(test, self.trial.null, self._batch(counts[both], by_arm[both]))
        value[both], df[both] = found.value, found.df
        return Statistics(value, None if found.df is None else df)

    def _batch(self, counts: Ints, by_arm: Floats) -> Batch:
        """A count stands for that many copies of one observation."""
        tables, occupied = Tables.from_counts(by_arm), by_arm.any(axis=1)
        column = (np.cumsum(occupied) - 1).reshape(occupied.shape)
        cell = column[:, None] + tables.pooled.size * self._arm[:, None]
        held = np.flatnonzero(counts)
        unit, copies = held // counts.shape[2], counts.take(held).astype(float)
        return Batch(tables, Clusters(self._arm, len(counts), unit, cell.take(held), copies))
