"""The variance that one participant adds to the estimate, from the influence function."""

import functools

import numpy as np

from .._base.types import Floats
from .._model import latent, odds
from .._outcomes import Outcome
from ..formulas import _c


@functools.lru_cache(maxsize=1024)
def shares(outcome: Outcome, delta: float, A: float, held: float | None) -> Floats:
    """Each arm's part of var(delta) in a trial of one participant, allocated `A` to 1."""
    counts, influence = _centred(outcome, delta, A, held)
    return np.asarray(np.sum(counts * influence**2, axis=1))


def realized(outcome: Outcome, delta: float, A: float, held: float | None, N: float) -> Floats:
    """By arm, what a covariate explains of the pseudo-outcomes, over what it does of the ranks.

    Under an effect, they are a more bent function of the normal score than an arm's own ranks are.
    And ranks among N outcomes have noise of their own, which nothing explains.
    """
    linear, noise = _explicable(outcome, delta, A, held)
    return np.asarray(linear / (1 + noise / N))


@functools.lru_cache(maxsize=1024)
def _explicable(
    outcome: Outcome, delta: float, A: float, held: float | None
) -> tuple[Floats, float]:
    counts, influence = _centred(outcome, delta, A, held)
    linear = np.ones(2)
    for g, pi in enumerate(counts / counts.sum(axis=1, keepdims=True)):
        if pi.max() < 1 - 1e-12:
            linear[g] = min(latent.normal_share(pi, influence[g]) / latent.normal_share(pi), 1)
    pooled = counts.sum(axis=0) / counts.sum()
    return linear, 3 * float(pooled @ (1 - pooled)) / float(_c(pooled)) - 2


@functools.lru_cache(maxsize=8)
def _centred(outcome: Outcome, delta: float, A: float, held: float | None) -> tuple[Floats, Floats]:
    """The expected table, and each cell's influence less its arm's mean."""
    tables = odds.expected_tables(*arms(outcome, delta, A, held), A)
    influence = odds.best_fit(tables).influence()
    return tables.counts, influence - tables.total(tables.counts * influence) / tables.n


def arms(outcome: Outcome, delta: float, A: float, held: float | None) -> tuple[Floats, Floats]:
    """The arms under the alternative, or under the closest model whose delta is `held`."""
    cells = outcome._cells(delta)
    if held is None:
        return cells
    eta = odds.best_fit(odds.expected_tables(*cells, A), held).eta[:-1]
    return odds.probabilities(eta), odds.probabilities(eta - held)
