"""Draw and analyse trials, by putting their parts together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._analysis import inference
from .._analysis.batch import DROPPED
from .._base.types import Floats, Ints
from .._input import limits
from .._outcomes.diluted import NONE, Shares
from .._sizing.parts.layout import Counts
from .._sizing.trial import Trial
from . import compiled, latent, quick_arms
from .arm_tables import ArmTables
from .cluster_tables import ClusterTables
from .parts import adherence, adjustment, analysis, looks, losses
from .parts.analysis import Statistics
from .parts.conditional import ConditionalRows
from .parts.layout import Rows, check_limit
from .parts.parallel import ParallelRows
from .parts.resampled import ResampledRows
from .parts.sequences import SequenceRows
from .period_tables import PeriodTables
from .pilot import Pilot
from .ranking import Ranking

TOGETHER = 3
"""The batches that are analysed as one. It changes no result."""


@dataclass(frozen=True)
class Generator:
    """Trials of one size, under one hypothesis. Every test sees the same ones for the same seed."""

    trial: Trial
    m: Counts
    latent: str
    null: bool
    pilot: Pilot | None = None

    @cached_property
    def rows(self) -> Rows:
        """The layout's measurements."""
        trial, structure = self.trial.adherent, self.trial.structure
        effect = trial.null if self.null else None
        gamma = structure.gamma if structure.clustered else (0.0, 0.0)
        arms = latent.arms(trial.outcome, trial.delta, effect, gamma, self.latent)
        if self.pilot:
            return ResampledRows(structure, self.m, arms, self.pilot)
        if self.latent == "logistic" and (model := trial.conditional_model):
            return ConditionalRows(structure, self.m, arms, model)
        kind = SequenceRows if structure.layout.over_periods else ParallelRows
        return kind(structure, self.m, arms)

    @cached_property
    def tabular(self) -> bool:
        """Whether to draw counts, which cost the same however many are counted."""
        structure = self.trial.structure
        if self.pilot or any(self._nonadherence):
            return False
        if structure.adjustment.covariates or self.trial.outcome._ties(0)[1]:
            return False
        return self._tables.quicker

    @property
    def cost(self) -> int:
        """About how many values one trial holds, which sets how many are drawn at a time."""
        return self._tables.cost if self.tabular else self.rows.cost

    def check(self) -> None:
        """Refuse a trial too large to simulate. An individual trial's table may be of any size."""
        if self.trial.structure.clustered or not self.tabular:
            self.check_size()

    def check_size(self) -> None:
        """Refuse a trial too large to draw person by person."""
        self.rows.check_size()
        values = self.rows.count * sum(self.trial.structure.adjustment.counts)
        check_limit(values, "covariate values", limits.DRAWN_VALUES)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """What the layout draws, with `DROPPED` for each outcome that is lost."""
        return self._draw(self.rows, rng, count)

    def draw_order(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """The same more quickly, with outcomes that are only in the right order."""
        return self._draw(self._quick_rows, rng, count)

    def columns(self, rng: np.random.Generator) -> dict[str, NDArray[Any]]:
        """One trial's data."""
        self.check_size()
        (y,), (x,) = self.draw(rng, 1)
        names = adjustment.names(self.trial.structure.adjustment)
        columns = {"y": y, **self.rows.labels, **dict(zip(names, x, strict=True))}
        if self.trial.decision.looks:
            columns["look"] = looks.arrivals(self.trial, self.rows, rng, 1)[0] + 1
        return columns

    def statistics(self, rng: np.random.Generator, count: int, test: str) -> Statistics:
        """Draw and analyse `count` trials. One that cannot be analysed may be left out."""
        if self.tabular:
            return self._tables.statistics(rng, count, test)
        return analysis.of_rows(test, self.trial.null, self.rows, *self.draw_order(rng, count))

    def in_batches(
        self, rng: np.random.Generator, counts: Sequence[int], test: str
    ) -> Iterator[Statistics]:
        """The same for batches drawn in turn. NumPy is quicker on several at once."""
        if self.tabular or compiled.ready():
            yield from (self.statistics(rng, count, test) for count in counts)
            return
        for start in range(0, len(counts), TOGETHER):
            drawn = (self.draw_order(rng, count) for count in counts[start : start + TOGETHER])
            y, x = map(np.concatenate, zip(*drawn, strict=True))
            yield analysis.of_rows(test, self.trial.null, self.rows, y, x)

    def by_look(self, rng: np.random.Generator, count: int, test: str) -> looks.Scores:
        """Draw `count` trials with looks, to be analysed as far as each goes."""
        if self.tabular:
            return self._tables.by_look(rng, count, test)
        y, x = self.draw_order(rng, count)
        return self.scores(test, y, x, looks.arrivals(self.trial, self.rows, rng, count))

    def scores(self, test: str, y: Floats, x: Floats, arrival: Ints) -> looks.Scores:
        """Those of drawn trials. An outcome that has yet to arrive is analysed as one lost."""
        ranking, arm = Ranking.of(y, self.rows.periods), self.rows.labels["arm"]

        def scores(look: int, which: Ints) -> Floats:
            seen = np.where(arrival[which] <= look, y[which], DROPPED)
            z, both = np.full(which.size, np.nan), analysis.has_both_arms(seen < DROPPED, arm)
            if both.any():
                drawn = seen[both], x[which[both]], ranking.select(which[both])
                found = analysis.of_rows(test, self.trial.null, self.rows, *drawn)
                z[both] = inference.z_score(*found)
            return z

        return scores

    @property
    def _nonadherence(self) -> Shares:
        """Under the null hypothesis, the treatment received makes no difference."""
        return NONE if self.null else self.trial.nonadherence

    @cached_property
    def _tables(self) -> ArmTables | ClusterTables:
        if self.trial.structure.layout.over_periods:
            return PeriodTables(self.trial, self.rows)
        kind = ClusterTables if self.trial.structure.clustered else ArmTables
        return kind(self.trial, self.rows)

    @cached_property
    def _quick_rows(self) -> Rows:
        return replace(self.rows, arms=quick_arms.quick(self.rows.arms))

    def _draw(self, rows: Rows, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        y, x = adherence.draw(rows, self._nonadherence, rng, count)
        people, clusters = self.rows.labels.get("participant"), self.rows.labels["cluster"]
        losses.thin(self.trial.structure.losses, rng, y, people, clusters)
        return y, x
