"""Sequences of conditions, measured in several periods.

A measurement's normal score is its cluster's effect in that period, plus its participant's.
"""

import dataclasses
import functools
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._analysis import marginal_batch
from ..._analysis.marginal_batch import MarginalEstimates, Schedule, Working
from ..._base.types import Floats, Ints
from ..._input import limits
from ..._messages import Message, Name
from ..._model.period_covariance import persistence
from ..._outcomes import Outcome
from ..._sizing import cluster_sizes
from ..._sizing.parts.sequences import Sequences
from .. import latent
from .layout import TOLERANCE, Rows, check_limit

LEEWAY = 0.005
"""How far the scores' correlations may be moved, to make them possible together."""


class SequenceRows(Rows):
    """No trend is drawn, since the analysis is the same under any."""

    @property
    def layout(self) -> Sequences:
        """The part that is drawn."""
        assert isinstance(self.structure.layout, Sequences)
        return self.structure.layout

    @property
    def cost(self) -> int:
        """The measurements or, with many periods of small cells, their covariances."""
        return max(self.count, self._pairs // 4)

    @property
    def cv(self) -> float:
        """That of the whole trial, since a sequence may have only one cluster."""
        return cluster_sizes.mean_and_cv(np.concatenate(self.sizes))[1]

    @cached_property
    def working(self) -> Working:
        """The design's own correlations, as a protocol would fix them."""
        periods = self.layout.periods
        return Working(self.structure.gamma[0], periods._cac, periods.iac, periods.decay)

    @cached_property
    def schedule(self) -> Schedule:
        """The measurements, by cluster, then period, then participant."""
        sizes = np.concatenate(self.sizes)
        conditions = np.repeat(self.layout.table, self.m, axis=0)
        cluster, period = np.nonzero(~np.isnan(conditions))
        cell = np.repeat(np.arange(cluster.size), sizes[cluster])
        participant = np.arange(cell.size)
        if self.layout.cohort:
            participant += (_starts(sizes)[cluster] - _starts(sizes[cluster]))[cell]
        arm = conditions[cluster, period].astype(np.intp)
        return Schedule(arm[cell], cluster[cell], period[cell], participant)

    @cached_property
    def labels(self) -> dict[str, NDArray[Any]]:
        """The schedule's."""
        return dataclasses.asdict(self.schedule)

    def check_size(self) -> None:
        """A cohort's scores are drawn for every period, measured or not."""
        check_limit(self.count, "measurements", limits.DRAWN_OUTCOMES)
        check_limit(self._pairs, "pairs of periods within clusters", limits.PERIOD_PAIRS)
        if self.layout.cohort:
            scores = sum(self.structure.participants(self.m)) * self._periods
            check_limit(scores, "participants times periods", limits.DRAWN_VALUES)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """There are no covariates."""
        schedule, (of_cluster, of_person) = self.schedule, self._roots
        assert schedule.participant is not None
        z = _effects(rng, count, of_cluster, schedule.cluster, schedule.period)
        if self.layout.cohort:
            z += _effects(rng, count, of_person, schedule.participant, schedule.period)
        else:
            z += np.linalg.norm(of_person[0]) * rng.standard_normal(z.shape)
        for g, arm in enumerate(self.arms):
            rows = np.flatnonzero(schedule.arm == g)
            z[:, rows] = arm.observe(z.take(rows, axis=1))
        return z, np.empty((count, 0, self.count))

    def marginal(self, y: Floats, x: Floats) -> MarginalEstimates:
        """On the condition and the periods."""
        return marginal_batch.over_periods(y, self.schedule, self.working, tolerance=TOLERANCE)

    @property
    def _periods(self) -> int:
        return len(self.layout.conditions[0])

    @property
    def _pairs(self) -> int:
        return sum(self.m) * self._periods**2

    @cached_property
    def _roots(self) -> tuple[Floats, Floats]:
        pi_bar = np.mean([arm.pi for arm in self.arms], axis=0)
        return _score_roots(self.arms[0].outcome, tuple(pi_bar), self.working, self._periods)


def _starts(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def _effects(
    rng: np.random.Generator, count: int, root: Floats, unit: Ints, period: Ints
) -> Floats:
    """Each measurement's part from its cluster or person, given a root of their covariance."""
    T = len(root)
    effects = rng.standard_normal((count * (unit.max() + 1), T)) @ root.T
    return effects.reshape(count, -1).take(unit * T + period, axis=1)


@functools.lru_cache(maxsize=32)
def _score_roots(
    outcome: Outcome, pi: tuple[float, ...], working: Working, T: int
) -> tuple[Floats, Floats]:
    """Roots of the covariance between periods of a cluster's effects, and of a person's."""
    gamma, cac, iac, decay = working

    def on_normal_scale(ranks: Floats) -> Floats:
        values, where = np.unique(ranks, return_inverse=True)
        scores = [latent.correlation(value, np.array(pi), outcome._untied()) for value in values]
        return np.array(scores)[where].reshape(T, T)

    fellows = gamma * persistence(T, cac, decay)
    cluster = on_normal_scale(fellows)
    person = on_normal_scale(np.where(np.eye(T), 1, fellows + (1 - gamma) * iac)) - cluster
    return _root(cluster, "cac"), _root(person, "iac")


def _root(covariance: Floats, name: str) -> Floats:
    """A square root, after mending a matrix that is only just impossible."""
    values, vectors = np.linalg.eigh(covariance)
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    if variance := covariance[0, 0]:
        root *= np.sqrt(variance) / np.linalg.norm(root, axis=1, keepdims=True)
    if np.abs(root @ root.T - covariance).max() > LEEWAY:
        raise ValueError(
            Message(
                "cannot_draw_periods",
                "{name} cannot be simulated: with this outcome's ties, no normal scores have it "
                "together with the design's other correlations. Lower {name}.",
                name=Name(name),
            )
        )
    return np.asarray(root)
