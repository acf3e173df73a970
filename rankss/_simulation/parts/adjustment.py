"""Baseline covariates: independent standard normals, of which the first at each level predicts."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.types import Floats, Ints
from ..._messages import Message, Name, Stated
from ..._model.latent import normal_share
from ..._sizing.parts.adjustment import Adjustment
from ..._sizing.structure import Structure
from ..latent import Arm


class Level(NamedTuple):
    """The participants' or the clusters' part of the normal score."""

    terms: int
    signal: Floats
    noise: Floats
    """By arm, the factors on the first covariate and on noise."""

    def draw(self, rng: np.random.Generator, count: int, arm: Ints) -> tuple[Floats, Floats]:
        """That part, for units in these arms, and their covariates."""
        x = np.empty((count, self.terms, arm.size))
        if self.terms:
            x[:, 0] = rng.standard_normal((count, arm.size))
        if (idle := x[:, 1:]).size:
            idle[:] = quick_normals(rng, idle.size).reshape(idle.shape)
        z = rng.standard_normal((count, arm.size))
        z *= self.noise[arm]
        if self.terms:
            z += self.signal[arm] * x[:, 0]
        return z, x


def quick_normals(rng: np.random.Generator, size: int) -> NDArray[np.float32]:
    """Standard normals by Box and Muller's method, in a third of the time that NumPy's take.

    They have seven digits and end at 5.8, which is plenty for covariates that predict nothing.
    """
    u, v = rng.random((2, (size + 1) // 2), dtype=np.float32)
    radius, angle = np.sqrt(-2 * np.log(1 - u)), 2 * math.pi * v
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])[:size]


def names(adjustment: Adjustment) -> list[str]:
    """Those of the participants' covariates, and then of the clusters'."""
    own, shared = adjustment.counts
    return [f"x{j + 1}" for j in range(own)] + [f"cluster_x{j + 1}" for j in range(shared)]


def levels(structure: Structure, arms: tuple[Arm, Arm]) -> tuple[Level, Level]:
    """Within clusters, and between them. The arms keep their distributions and rank ICCs."""
    (r2, cluster_r2), (own, shared) = structure.adjustment.shares, structure.adjustment.counts
    gamma = np.array(structure.gamma) * structure.clustered
    rho = np.array([arm.rho for arm in arms])
    return (
        _level("r2", r2, own, 1 - gamma, 1 - rho, arms),
        _level("cluster_r2", cluster_r2, shared, gamma, rho, arms),
    )


def _level(
    name: str, r2: float, terms: int, ranks: Floats, scores: Floats, arms: tuple[Arm, Arm]
) -> Level:
    """One that holds, in each arm, these shares of the ranks' and of the scores' variance."""
    linear = [normal_share(arm.pi) if r2 and arm.pi.max() < 1 - 1e-12 else 1.0 for arm in arms]
    signal = r2 * ranks / linear
    if (beyond := signal > scores).any():
        most = r2 * np.min(scores[beyond] / signal[beyond])
        raise ValueError(
            Message(
                "cannot_draw_covariate",
                "{r2} cannot be simulated: with this outcome's ties and rank ICC, a normal "
                "covariate can explain at most {most:g} at that level. Lower {name}.",
                r2=Stated(name, r2),
                most=np.floor(100 * most) / 100,
                name=Name(name),
            )
        )
    return Level(terms, np.sqrt(signal), np.sqrt(scores - signal))
