"""A cluster trial with few categories, drawn as counts. Its cost ignores the clusters' size.

Given its cluster's effect, a participant's category is independent of the others', so the counts
are multinomial.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from .._analysis import inference
from .._analysis.batch import Batch
from .._analysis.marginal_batch import Schedule
from .._base.types import Floats, Ints
from .._model.latent import normal_cuts
from .._sizing.trial import Trial
from .parts import analysis, looks, losses
from .parts.analysis import Statistics
from .parts.layout import Rows

PEOPLE = 4
"""A count costs about as much as this many participants who are drawn one by one."""


@dataclass(frozen=True)
class ClusterTables:
    """Counts are indexed by (trial, cell, category), where a cell is a cluster in one period."""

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
        """Draw and analyse `count` trials."""
        (counts,) = self._draw(rng, np.tile(self._sizes, (1, count, 1)))
        return self._analyse(test, counts)

    def by_look(self, rng: np.random.Generator, count: int, test: str) -> looks.Scores:
        """Draw `count` trials with looks, to be analysed as far as each goes."""
        counts = self._draw(rng, self._added(rng, count)).cumsum(axis=0)
        return lambda look, which: inference.z_score(*self._analyse(test, counts[look, which]))

    @cached_property
    def _cells(self) -> Schedule:
        arm = np.repeat([0, 1], self.rows.m)
        return Schedule(arm, np.arange(arm.size), np.zeros_like(arm), None)

    @cached_property
    def _sizes(self) -> Ints:
        return np.concatenate(self.rows.sizes)[self._cells.cluster]

    def _added(self, rng: np.random.Generator, count: int) -> Ints:
        """The participants that each look adds, by (look, trial, cell)."""
        turns = np.arange(len(looks.people(self.trial, self.rows.m)))[:, None, None]
        if not self.trial.fills:
            arrival = looks.cluster_arrivals(self.trial, self.rows.m, rng, count)
            return np.asarray(self._sizes * (arrival[:, self._cells.cluster] == turns))
        arrives = looks.arrivals(self.trial, self.rows, rng, 1) == turns
        starts = np.cumsum(self._sizes) - self._sizes
        return np.repeat(np.add.reduceat(arrives, starts, axis=2, dtype=np.intp), count, axis=1)

    def _draw(self, rng: np.random.Generator, added: Ints) -> Ints:
        """The counts that each look adds."""
        count, lost = added.shape[1], self.trial.structure.losses
        centre, spread = self._scores(rng, count)
        cuts = np.array([normal_cuts(arm.pi) for arm in self.rows.arms])[self._cells.arm]
        below = special.ndtr((cuts - centre[..., None]) / np.maximum(spread[:, None], 1e-100))
        if lost.attrition:
            added = rng.binomial(added, 1 - lost.attrition)
        stays = ~losses.lost_clusters(lost, rng, (count, sum(self.rows.m)))[:, self._cells.cluster]
        return rng.multinomial(added * stays, np.maximum(np.diff(below, prepend=0, append=1), 0))

    def _scores(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """The mean normal score by (trial, cell), and each cell's standard deviation about it."""
        rho = np.array([arm.rho for arm in self.rows.arms])[self._cells.arm]
        return np.sqrt(rho) * rng.standard_normal((count, rho.size)), np.sqrt(1 - rho)

    def _analyse(self, test: str, counts: Ints) -> Statistics:
        arm, (value, df) = self._cells.arm, np.full((2, len(counts)), np.nan)
        if not (both := analysis.has_both_arms(counts.sum(axis=2) > 0, arm)).any():
            return Statistics(value, None)
        found = analysis.of_ranks(test, self.trial.null, Batch.of_counts(counts[both], arm))
        value[both], df[both] = found.value, found.df
        return Statistics(value, None if found.df is None else df)
