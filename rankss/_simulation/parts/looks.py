"""When each outcome of a drawn trial arrives, and where the trial stops."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._base.types import Floats, Ints
from ..._sizing.boundaries import Boundaries
from ..._sizing.interim import so_far
from ..._sizing.parts.layout import Counts
from ..._sizing.trial import Trial
from .layout import Rows

Scores: TypeAlias = Callable[[int, Ints], Floats]
"""The z scores of some trials at one look, with NaN where the analysis fails."""


class Stops(NamedTuple):
    """Each trial's last look, with its z score and the bound for efficacy there."""

    look: Ints
    z: Floats
    bound: Floats


def people(trial: Trial, m: Counts) -> Ints:
    """The participants so far, by (look, group)."""
    return _sizes(trial, m)[:, 1]


def arrivals(trial: Trial, rows: Rows, rng: np.random.Generator, count: int) -> Ints:
    """The first look, from 0, that has each measurement, by (trial, measurement)."""
    if trial.fills:
        arms = list(map(_filling, rows.sizes, people(trial, rows.m).T))
        return np.broadcast_to(np.concatenate(arms), (count, rows.count))
    return cluster_arrivals(trial, rows.m, rng, count).take(rows.labels["cluster"], axis=1)


def cluster_arrivals(trial: Trial, m: Counts, rng: np.random.Generator, count: int) -> Ints:
    """The same by (trial, cluster), where whole clusters are added."""
    groups = [np.tile(_in_turn(due), (count, 1)) for due in _sizes(trial, m)[:, 0].T]
    if trial.structure.clustered:  # clusters are listed by size, which must not decide their turn
        groups = [rng.permuted(group, axis=1) for group in groups]
    return np.hstack(groups)


def follow(trial: Trial, found: Boundaries, scores: Scores, count: int, *, futility: bool) -> Stops:
    """Analyse each trial until it stops. One whose interim analysis fails goes on."""
    if not futility:
        found = found._replace(futility=(-np.inf,) * len(found.futility))
    going, stop, z = np.arange(count), np.zeros(count, dtype=np.intp), np.full(count, np.nan)
    for look, (low, high) in enumerate(
        zip(found.lower(trial.decision.sides), found.efficacy, strict=True)
    ):
        if going.size and (np.isfinite(low) or np.isfinite(high)):
            stop[going], z[going] = look, trial.side * scores(look, going)
            going = going[~((z[going] >= high) | (z[going] <= low))]
    return Stops(stop, z, np.take(found.efficacy, stop))


def _sizes(trial: Trial, m: Counts) -> Ints:
    """By (look, clusters or participants, group)."""
    shares = trial.decision.looks.at if trial.decision.looks else (1,)
    return np.array([so_far(trial, m, share) for share in shares])


def _in_turn(due: Ints) -> Ints:
    """The look of each in a queue, of whom so many are due by each look."""
    return np.repeat(np.arange(due.size), np.diff(due, prepend=0))


def _filling(sizes: Ints, due: Ints) -> Ints:
    """The look of each participant in an arm, whose clusters fill at a pace set by their size."""
    time = np.concatenate([(np.arange(size) + 0.5) / size for size in sizes])
    look = np.empty(time.size, dtype=np.intp)
    look[np.argsort(time, kind="stable")] = _in_turn(due)
    return look
