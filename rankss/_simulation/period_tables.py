"""A trial with few categories and new participants in each period, drawn as counts."""

from functools import cached_property

import numpy as np

from .._analysis.batch import Batch
from .._analysis.marginal_batch import PeriodMeans, Schedule
from .._analysis.pseudo_outcomes import RowOutcomes, pseudo_outcomes
from .._base.types import Floats, Ints
from .cluster_tables import PEOPLE, ClusterTables
from .parts.analysis import Statistics
from .parts.layout import TOLERANCE
from .parts.sequences import SequenceRows


class PeriodTables(ClusterTables):
    """The marginal analysis needs only each cell's size and mean pseudo-outcome."""

    rows: SequenceRows

    @property
    def cost(self) -> int:
        """The participants that would take as long or, with many periods, the covariances."""
        m, T = sum(self.rows.m), len(self.rows.layout.conditions[0])
        return m * T * max(PEOPLE * self.rows.arms[0].pi.size, T // 4)

    @property
    def quicker(self) -> bool:
        """A cohort's outcomes are not independent given the clusters' effects."""
        return not self.rows.layout.cohort and super().quicker

    @cached_property
    def _cells(self) -> Schedule:
        conditions = np.repeat(self.rows.layout.table, self.rows.m, axis=0)
        cluster, period = np.nonzero(~np.isnan(conditions))
        return Schedule(conditions[cluster, period].astype(np.intp), cluster, period, None)

    def _scores(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        cells, (of_cluster, of_person) = self._cells, self.rows.levels
        effects = rng.standard_normal((count, sum(self.rows.m), len(of_cluster.root)))
        spread = np.full(cells.arm.size, np.linalg.norm(of_person.root[0]))
        return (effects @ of_cluster.root.T)[:, cells.cluster, cells.period], spread

    def _analyse(self, test: str, counts: Ints) -> Statistics:
        cells, periods = self._cells, self._cells.rows.values()
        batches = [Batch.of_counts(counts[:, own], cells.arm[own]) for own in periods]
        pseudo = pseudo_outcomes(batches, TOLERANCE)
        w, used = np.zeros((2, *counts.shape[:2]))
        for i, (own, batch) in enumerate(zip(periods, batches, strict=True)):
            assert batch.clusters is not None
            w[:, own] = batch.clusters.total(pseudo.by_period[i][batch.clusters.cell])
            used[:, own] = batch.clusters.sizes * pseudo.informative[i, :, None]
        sizes = cells.totals(used[:1] if (used == used[0]).all() else used)
        fits = PeriodMeans(
            schedule=cells,
            pseudo=RowOutcomes(w, pseudo.informative, pseudo.finite, pseudo.converged),
            means=cells.totals(w) / np.maximum(sizes, 1),
            sizes=sizes,
            terms=np.empty((1, *cells.shape, 0)),
            observed=np.broadcast_to(True, (1, self.rows.count)),
            tolerance=TOLERANCE,
        ).fit(self.rows.working)
        return Statistics(fits.statistic(self.trial.null), fits.df)
