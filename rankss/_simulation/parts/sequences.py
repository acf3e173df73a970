"""Sequences of conditions, measured in several periods.

A measurement's normal score is its cluster's effect in that period, plus its participant's.
"""

import dataclasses
import functools
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._analysis import marginal_batch
from ..._analysis.marginal_batch import MarginalEstimates, Schedule
from ..._analysis.pseudo_outcomes import RowOutcomes
from ..._base.numerics import round_up
from ..._base.types import Floats, Ints
from ..._input import limits
from ..._messages import Message, Name, Stated
from ..._model.latent import normal_share
from ..._model.period_covariance import Working
from ..._outcomes import Outcome
from ..._sizing import cluster_sizes
from ..._sizing.parts.sequences import Sequences
from .. import latent
from .layout import TOLERANCE, Rows, check_limit

LEEWAY = 0.005
"""How far the scores' correlations may be moved, to make them possible together."""
_GOLDEN = (5**0.5 - 1) / 2
"""Its multiples' fractional parts spread evenly, so no place is always the first to be left."""


class Level(NamedTuple):
    """The clusters' or the people's part of the normal score."""

    signal: float
    """The factor on the first covariate."""
    root: Floats
    """A root of the covariance between periods of the rest."""


class SequenceRows(Rows):
    """No trend is drawn, since the analysis is the same under any."""

    @property
    def layout(self) -> Sequences:
        """The part that is drawn."""
        assert isinstance(self.structure.layout, Sequences)
        return self.structure.layout

    @cached_property
    def count(self) -> int:
        """The measurements. Whole clusters need not give each sequence just its planned number."""
        return int(np.dot([sizes.sum() for sizes in self.sizes], self.layout.visits))

    @property
    def cost(self) -> int:
        """The measurements or, with many periods of small cells, their covariances."""
        return max(self._planned, self._pairs // 4)

    @property
    def cv(self) -> float:
        """That of the whole trial, since a sequence may have only one cluster."""
        return cluster_sizes.mean_and_cv(np.concatenate(self.sizes))[1]

    @cached_property
    def working(self) -> Working:
        """The design's own correlations, as a protocol would fix them."""
        return self.layout.periods._working(
            self.structure.gamma[0], self.structure.adjustment.shares
        )

    @cached_property
    def schedule(self) -> Schedule:
        """The measurements, by cluster, then period, then participant."""
        sizes = np.concatenate(self.sizes)
        conditions = np.repeat(self.layout.table, self.m, axis=0)
        cluster, period = np.nonzero(~np.isnan(conditions))
        cell = np.repeat(np.arange(cluster.size), sizes[cluster])
        participant = np.arange(cell.size)
        if self.layout.cohort:
            participant = _followed(self.sizes, self.layout.intakes)
        arm = conditions[cluster, period].astype(np.intp)
        return Schedule(arm[cell], cluster[cell], period[cell], participant)

    @cached_property
    def labels(self) -> dict[str, NDArray[Any]]:
        """The schedule's."""
        return dataclasses.asdict(self.schedule)

    def check_size(self) -> None:
        """A cohort's scores are drawn for every period, measured or not."""
        check_limit(self._planned, "measurements", limits.DRAWN_OUTCOMES)
        check_limit(self._pairs, "pairs of periods within clusters", limits.PERIOD_PAIRS)
        if self.layout.cohort:
            scores = sum(self.structure.participants(self.m)) * self._periods
            check_limit(scores, "participants times periods", limits.DRAWN_VALUES)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Each person and each cluster keeps its covariates in every period."""
        schedule, (of_cluster, of_person) = self.schedule, self.levels
        assert schedule.participant is not None
        z = _effects(rng, count, of_cluster.root, schedule.cluster, schedule.period)
        if self.layout.cohort:
            z += _effects(rng, count, of_person.root, schedule.participant, schedule.period)
        else:
            z += np.linalg.norm(of_person.root[0]) * rng.standard_normal(z.shape)
        own, shared = self.structure.adjustment.counts
        x = np.empty((count, own + shared, self.count))
        for terms, level, unit in (
            (x[:, :own], of_person, schedule.participant),
            (x[:, own:], of_cluster, schedule.cluster),
        ):
            if terms.size:
                terms[:] = rng.standard_normal((*terms.shape[:2], unit.max() + 1)).take(
                    unit, axis=2
                )
                z += level.signal * terms[:, 0]
        for g, arm in enumerate(self.arms):
            rows = np.flatnonzero(schedule.arm == g)
            z[:, rows] = arm.observe(z.take(rows, axis=1))
        return z, x

    def marginal(
        self, y: Floats, x: Floats, pseudo: RowOutcomes | None = None
    ) -> MarginalEstimates:
        """On the condition, the periods and any covariates."""
        return marginal_batch.over_periods(
            y, self.schedule, self.working, x, tolerance=TOLERANCE, pseudo=pseudo
        )

    @property
    def _periods(self) -> int:
        return len(self.layout.conditions[0])

    @property
    def _planned(self) -> int:
        return sum(self.structure.measurements(self.m))

    @property
    def _pairs(self) -> int:
        return sum(self.m) * self._periods**2

    @cached_property
    def levels(self) -> tuple[Level, Level]:
        """The clusters' part of the normal score, and the people's."""
        pi_bar = np.mean([arm.pi for arm in self.arms], axis=0)
        return _score_levels(
            self.arms[0].outcome,
            tuple(pi_bar),
            self.layout.periods._correlations(self.structure.gamma[0]),
            self.structure.adjustment.shares,
            self._periods,
            cohort=self.layout.cohort,
        )


def _followed(sizes: tuple[Ints, ...], intakes: tuple[Floats, ...]) -> Ints:
    """Each measurement's participant, from each sequence's clusters and shares of newcomers."""
    found, enrolled = [], 0
    for clusters, intake in zip(sizes, intakes, strict=True):
        people = enrolled + _occupants(int(clusters.sum()), intake)
        cluster = np.repeat(np.arange(clusters.size), clusters)
        found.append(people.ravel()[np.argsort(np.tile(cluster, intake.size), kind="stable")])
        enrolled = people.max() + 1
    return np.concatenate(found)


def _occupants(places: int, intake: Floats) -> Ints:
    """Who is in each place, by (visit, place).

    The leavers are evenly spaced in order of enrolment, so that every cluster and every earlier
    intake loses about its share, and the trial has just the participants that were planned.
    """
    people, enrolled = np.tile(np.arange(places), (intake.size, 1)), places
    for visit, rounds in enumerate(np.cumsum(intake)[1:], 1):
        new = min(round_up(places * rounds) - enrolled, places)
        spaced = ((np.arange(new) + visit * _GOLDEN % 1) * places / max(new, 1)).astype(np.intp)
        people[visit] = people[visit - 1]
        people[visit, np.sort(np.argsort(people[visit])[spaced])] = enrolled + np.arange(new)
        enrolled += new
    return people


def _effects(
    rng: np.random.Generator, count: int, root: Floats, unit: Ints, period: Ints
) -> Floats:
    """Each measurement's part from its cluster or person, given a root of their covariance."""
    T = len(root)
    effects = rng.standard_normal((count * (unit.max() + 1), T)) @ root.T
    return effects.reshape(count, -1).take(unit * T + period, axis=1)


@functools.lru_cache(maxsize=32)
def _score_levels(
    outcome: Outcome,
    pi: tuple[float, ...],
    stated: Working,
    shares: tuple[float, float],
    T: int,
    *,
    cohort: bool,
) -> tuple[Level, Level]:
    """A cluster's part and a person's, which give the stated correlations and shares."""

    def on_normal_scale(ranks: Floats) -> Floats:
        values, where = np.unique(ranks, return_inverse=True)
        scores = [latent.correlation(value, np.array(pi), outcome._untied()) for value in values]
        return np.array(scores)[where].reshape(T, T)

    def level(scores: Floats, correlation: str, name: str, share: float, ranks: float) -> Level:
        if (root := _root(scores)) is None:
            raise _cannot_draw(Name(correlation), Name(correlation))
        signal = share * ranks / normal_share(np.array(pi)) if share and max(pi) < 1 - 1e-12 else 0
        if signal and (root := _root(scores - signal)) is None:
            raise _cannot_draw(Stated(name, share), Name(name))
        return Level(signal**0.5, root)

    fellows, own = stated.components(T)
    cluster = on_normal_scale(fellows)
    person = on_normal_scale(np.where(np.eye(T), 1, fellows + own)) - cluster
    return (
        level(cluster, "cac", "cluster_r2", shares[1], stated.gamma),
        level(person if cohort else person[:1, :1], "iac", "r2", shares[0], 1 - stated.gamma),
    )


def _root(covariance: Floats) -> Floats | None:
    """A square root, if there is one after mending a matrix that is only just impossible."""
    if (variance := covariance[0, 0]) < 0:
        return None
    values, vectors = np.linalg.eigh(covariance)
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    if variance:
        root *= np.sqrt(variance) / np.linalg.norm(root, axis=1, keepdims=True)
    return None if np.abs(root @ root.T - covariance).max() > LEEWAY else np.asarray(root)


def _cannot_draw(what: Name | Stated, name: Name) -> ValueError:
    return ValueError(
        Message(
            "cannot_draw_periods",
            "{what} cannot be simulated: with this outcome's ties, no normal scores have it "
            "together with the design's other correlations. Lower {name}.",
            what=what,
            name=name,
        )
    )
