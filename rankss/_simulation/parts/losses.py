"""The outcomes that a drawn trial loses."""

import numpy as np

from ..._analysis.batch import DROPPED
from ..._base.types import Bools, Floats, Ints
from ..._sizing.parts.layout import Counts
from ..._sizing.parts.losses import Losses


def thin(
    losses: Losses,
    rng: np.random.Generator,
    y: Floats,
    participant: Ints | None,
    cluster: Ints,
) -> None:
    """Mark what is lost in each trial (row). A participant who is lost loses every outcome."""
    if losses.cluster_attrition:
        y[lost_clusters(losses, rng, (len(y), cluster.max() + 1)).take(cluster, axis=1)] = DROPPED
    if not losses.attrition:
        return
    people = y.shape[1] if participant is None else participant.max() + 1
    lost = rng.random((len(y), people)) < losses.attrition
    y[lost if participant is None else lost.take(participant, axis=1)] = DROPPED


def lost_clusters(losses: Losses, rng: np.random.Generator, shape: tuple[int, ...]) -> Bools:
    """Whether each is lost."""
    return rng.random(shape) < losses.cluster_attrition


def remaining(losses: Losses, rng: np.random.Generator, n: Counts, count: int) -> Ints:
    """The participants left in each arm, in each of `count` individual trials."""
    return rng.binomial(n, 1 - losses.attrition, size=(count, len(n)))
