"""Maximum likelihood for the two-arm cumulative probability model, in O(N) per Newton step.

The information matrix is tridiagonal in the cuts, with one border for delta. One system with two
right-hand sides gives the step, the variance of delta and each observation's influence on it, for
a whole batch of tables.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._base.types import Bools, Floats, Ints
from . import tridiagonal
from .links import LINKS, Link, gaps
from .tables import Tables

MAX_ITERATIONS = 200


@dataclass(frozen=True)
class Fit:
    """The fitted model for each table. Where `converged` is false, the rest means nothing."""

    delta: Floats
    variance: Floats
    """The model's variance of delta: the inverse of the table's own observed information."""
    converged: Bools
    eta: Floats
    tables: Tables
    link: Link
    drift: Floats
    """How fast each best-fitting cut moves as delta does."""
    origin: Floats
    """delta before the last step, where `variance` and `influence` were worked out."""

    def influence(self) -> Floats:
        """The change in delta from one more observation in each arm and category."""
        upper, lower = self.link.category_scores()
        motion = np.array([self.drift, self.drift - 1])
        score = upper * motion
        score[:, 1:] += lower[:, 1:] * motion[:, :-1]
        score *= self.tables.spread(self.variance)
        return score


def fit(
    tables: Tables,
    link: str = "logit",
    *,
    delta: Floats | None = None,
    group: Ints | None = None,
    tolerance: float = 1e-8,
) -> Fit:
    """Fit the model to tables whose arms overlap, holding `delta` fixed if it is given.

    Tables with the same number in `group` are strata: they share delta, and need overlap only
    between them. A table has converged when its step is under `tolerance` standard errors long,
    in every direction. That step is still applied to the estimates.
    """
    model, free, strata = LINKS[link](tables), delta is None, _Strata(group)
    # L categories are about 1 / L wide, so rounding in the cuts leaves this much of any step.
    noise = strata.total(2e-15 * tables.lengths**1.5)
    with np.errstate(all="ignore"):  # a table that goes wrong is reported in `converged`
        if delta is None:
            theta = strata.mean(tables.theta, weight=tables.n.min(axis=0))
            delta = 6**0.5 * special.ndtri(theta)  # about the inverse of theta = h(delta)
        eta, delta = model.start(_starting_cuts(tables, delta)), delta * model.scale
        for _ in range(MAX_ITERATIONS):
            gap = gaps(tables, eta)
            model.evaluate(eta, gap, delta)
            step, drift = _solve(tables, model)

            # Eliminate the cuts. Moving delta is the same as moving all of the experiment arm's
            # cuts the other way, so its own information is the sum of the pulls.
            own = tables.total(model.pull * (1 - drift))
            information = strata.total(own)
            score = strata.total(model.score_delta + tables.total(model.score * drift))
            step_delta = score / information * free
            length = strata.total(tables.total(model.score * step)) + score * step_delta
            step += drift * tables.spread(step_delta)
            step[tables.last] = drift[tables.last] = 0  # so that no NaN reaches the next table

            origin, share = delta, strata.least(_safe_share(tables, gap, step, step_delta))
            converged = (np.abs(length) < (tolerance + noise) ** 2) & (information > 0)
            if not (finished := (converged | np.isnan(length)).all()):
                share[converged] = 0  # they wait, so that no result depends on the other tables
            eta, delta = eta + step * tables.spread(share), delta + step_delta * share
            if finished:
                break
        return Fit(delta, 1 / own, converged, eta, tables, model, drift, origin)


@dataclass(frozen=True)
class _Strata:
    """Gives each table a summary of its group. Without groups, a table keeps its own value."""

    group: Ints | None

    def total(self, x: Floats) -> Floats:
        if self.group is None:
            return x
        return np.asarray(np.bincount(self.group, weights=x)[self.group], dtype=float)

    def mean(self, x: Floats, weight: Floats) -> Floats:
        return x if self.group is None else self.total(weight * x) / self.total(weight)

    def least(self, x: Floats) -> Floats:
        if self.group is None:
            return x
        least = np.full(self.group.max() + 1, np.inf)
        np.minimum.at(least, self.group, x)
        return least[self.group]


def mixture_cuts(logits: Floats, delta: Floats | float, share: Floats | float) -> Floats:
    """The control arm's cumulative log odds, from those of a mixture of the two arms.

    The experiment arm makes up `share` of the mixture. The control arm's odds x then solve
    x^2 + b x - odds e^delta = 0.
    """
    return _mixture_cuts(np.exp(logits), np.exp(delta), share, np.asarray)


def _mixture_cuts(
    odds: Floats, ratio: Floats, share: Floats | float, spread: Callable[[Floats], Floats]
) -> Floats:
    """`spread` takes a value for each mixture to each of its cuts."""
    b = spread(share + (1 - share) * ratio) - odds * spread(1 - share + share * ratio)
    c = odds * spread(ratio)
    larger = (np.abs(b) + np.sqrt(b * b + 4 * c)) / 2
    return np.asarray(np.log(np.where(b > 0, c / larger, larger)))


def _starting_cuts(tables: Tables, delta: Floats) -> Floats:
    """Cuts that reproduce the pooled distribution at this delta."""
    n = tables.n.sum(axis=0)
    odds = tables.running / (tables.spread(n) - tables.running)
    odds[tables.last] = 1
    return _mixture_cuts(odds, np.exp(delta), tables.n[1] / n, tables.spread)


def _solve(tables: Tables, model: Link) -> tuple[Floats, Floats]:
    """Divide the score and the pull by the information about the cuts."""
    right = np.stack([model.score, model.pull])

    def solve(start: int, stop: int) -> Floats:
        diagonal, off = model.diagonal[start:stop], model.off_diagonal[start + 1 : stop]
        return tridiagonal.solve(diagonal, off, right[:, start:stop])

    x = solve(0, model.score.size)
    if not np.isfinite(x[:, tables.first]).all():  # one bad table spoils the stack: part them
        x = np.hstack([solve(a, b + 1) for a, b in zip(tables.first, tables.last, strict=True)])
    return x[0], x[1]


def _safe_share(tables: Tables, gap: Floats, step: Floats, step_delta: Floats) -> Floats:
    """How much of the Newton step to take: no parameter moves by over 1, and no gap halves.

    The cuts so stay in order, and the curvature changes too little for the step to overshoot far.
    """
    strain = np.abs(step)
    np.maximum(strain[1:], 2 * (step[:-1] - step[1:]) / gap[1:], out=strain[1:])
    return np.asarray(1 / np.maximum(np.maximum(tables.largest(strain), np.abs(step_delta)), 1))
