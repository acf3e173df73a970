"""The clusters that are left when whole ones are lost, as a few cases to average the power over."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from . import cluster_sizes
from .structure import Structure

FEW = 20
"""With fewer clusters than this, the power bends more between one number of them and the next."""
POINTS = 200
"""A binomial distribution that is wider than this is read at evenly spaced values."""


class Case(NamedTuple):
    """The clusters left in each group, which need not be whole."""

    chance: float
    m: tuple[float, ...]


def cases(structure: Structure, m: Sequence[float], fewest: int) -> list[Case]:
    """Those that can be analysed. A method may need `fewest` clusters in a group."""
    stay, least = structure.losses.clusters_kept, fewest_left(structure, fewest)
    if structure.layout.over_periods:
        least = max(least, math.ceil(1 + for_cv(structure, fewest) * (sum(m) - 1) / min(m) - 1e-9))
        return _of_sequences(structure, m, stay, least)
    arms = (zip(*_rule(count, stay, least), strict=True) for count in m)
    return [Case(p0 * p1, (m0, m1)) for (m0, p0), (m1, p1) in itertools.product(*arms)]


def analysable(structure: Structure, m: Sequence[float], fewest: int) -> float:
    """The chance that enough are left."""
    return math.fsum(case.chance for case in cases(structure, m, fewest))


def fewest_left(structure: Structure, fewest: int) -> int:
    """The fewest that can be analysed: in each arm or, with periods, in all."""
    if not structure.layout.over_periods:
        return max(fewest, 2)
    return structure.adjustment.terms(structure.units) + 3 + bool(structure.adjustment.covariates)


def for_cv(structure: Structure, fewest: int) -> int:
    """The clusters that each sequence needs to have the sizes' variation, or 0 if one will do."""
    units = structure.units
    need = math.ceil(cluster_sizes.fewest(units.cv, units.sizes) / len(structure.layout.weights))
    return need if min(need, fewest) > 1 else 0


def every_sequence_needed(structure: Structure) -> bool:
    """If so, each must keep two clusters."""
    return structure.layout.fewest(structure.units._replace(cv=0.0, sizes=None)) > 1


def _of_sequences(structure: Structure, m: Sequence[float], stay: float, least: int) -> list[Case]:
    """Any L of M clusters hold (L - 1) / (M - 1) of the information, on average.

    That is less than L / M, because the losses unbalance the sequences.
    """
    M, enough = math.fsum(m), 1.0
    if every_sequence_needed(structure):
        enough = math.prod(sum(_rule(count, stay, 2)[1]) for count in m)
    return [
        Case(enough * chance, tuple(count * (L - 1) / (M - 1) for count in m))
        for L, chance in zip(*_rule(M, stay, least), strict=True)
    ]


@functools.lru_cache(maxsize=4096)
def _rule(m: float, stay: float, least: int) -> tuple[list[float], list[float]]:
    """Values from `least` up, and weights, that stand for the number left of m.

    They are the whole numbers nearest to Gauss's nodes, weighted to give the right moments.
    """
    x, p = _binomial(m, stay)
    x, p = x[x >= least], p[x >= least]
    count = 6 if m < FEW else 4
    if x.size <= count:
        return x.tolist(), p.tolist()
    mean = np.average(x, weights=p)
    basis, _ = np.linalg.qr(np.sqrt(p)[:, None] * np.vander(x - mean, count, increasing=True))
    nodes = np.unique(np.round(np.linalg.eigvalsh(basis.T @ (x[:, None] * basis)) + 1e-3))
    powers = [np.vander(values - mean, nodes.size).T for values in (nodes, x)]
    return nodes.tolist(), np.linalg.solve(powers[0], powers[1] @ p).tolist()


def _binomial(m: float, stay: float) -> tuple[Floats, Floats]:
    """The values that are at all likely, and their chances. Between whole m, a mixture."""
    from scipy.stats import binom  # slow to import

    whole, part = divmod(m, 1)
    reach = 8 * math.sqrt(m * stay * (1 - stay)) + 8
    low, high = max(math.floor(m * stay - reach), 0), min(m * stay + reach, whole + 1)
    x = np.arange(low, high + 0.5, math.ceil((high - low) / POINTS), dtype=float)
    p = (1 - part) * binom.pmf(x, whole, stay) + part * binom.pmf(x, whole + 1, stay)
    return x[p > 1e-14], p[p > 1e-14] / p.sum()
