"""Derivatives of the cumulative probability model's log-likelihood, for each link.

The model is P(Y <= category j | arm g) = F(eta_j - g delta). Column j of a table holds category j
and the cut eta_j above it. The highest category has no cut: its column holds a placeholder with no
score, unit information and no tie to its neighbours, so that stacked tables stay independent.
"""

from typing import Protocol

import numpy as np
from scipy import special

from .._base.numerics import normal_quantiles
from .._base.types import Floats
from .tables import Tables


class Link(Protocol):
    """The score and observed information of some tables, set by `evaluate`."""

    score: Floats
    """d loglik / d eta, per column."""
    score_delta: Floats
    """d loglik / d delta, per table."""
    diagonal: Floats
    off_diagonal: Floats
    """The tridiagonal information about eta; `off_diagonal[j]` joins cuts j - 1 and j."""
    pull: Floats
    """Minus the information shared by each cut and delta, which borders that matrix."""
    scale: float
    """About the size of a coefficient under this link, for a log odds ratio of 1."""

    def __init__(self, tables: Tables) -> None: ...

    def start(self, logits: Floats) -> Floats:
        """Cuts on this link's scale, from cumulative log odds."""

    def evaluate(self, eta: Floats, gap: Floats, delta: Floats) -> None:
        """Move to new parameters. `gap` is each category's width, from `gaps`."""

    def category_scores(self) -> tuple[Floats, Floats]:
        """d log P(category | arm) by the cut above it, and by the cut below it."""


def gaps(tables: Tables, eta: Floats) -> Floats:
    """eta_j - eta_(j-1), which is infinite for the end categories."""
    gap = np.empty(eta.size)
    np.subtract(eta[1:], eta[:-1], out=gap[1:])
    gap[tables.first] = gap[tables.last] = np.inf
    return gap


def below(x: Floats) -> Floats:
    """The value in the column to the left. The first column gets the last placeholder's."""
    return np.concatenate([x[..., -1:], x[..., :-1]], axis=-1)


def above(x: Floats) -> Floats:
    """The value in the column to the right."""
    return np.concatenate([x[..., 1:], x[..., :1]], axis=-1)


class Logit:
    """The proportional odds model.

    Here F(b) - F(a) = F(b) (1 - F(a)) (1 - exp(a - b)). So the log-likelihood is a logistic
    regression at each cut on the two categories beside it, plus a term in the gaps alone. Nothing
    cancels, however narrow the categories are.
    """

    scale = 1.0

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.beside = tables.counts + above(tables.counts)
        self.beside[:, tables.last] = 0
        self.under = tables.pooled.copy()
        self.under[tables.last] = 0
        self.under_delta = tables.n[1] - tables.counts[1, tables.last]

    def start(self, logits: Floats) -> Floats:
        """The log odds as they are."""
        return logits

    def evaluate(self, eta: Floats, gap: Floats, delta: Floats) -> None:
        """Move to new parameters."""
        tables = self.tables
        odds = np.empty((2, eta.size))
        np.exp(-eta, out=odds[0])
        np.multiply(odds[0], tables.spread(np.exp(delta)), out=odds[1])
        self.F, self.q = odds + 1, np.expm1(gap)
        for x in (self.F, self.q):
            np.divide(1, x, out=x)

        expected = self.beside * self.F
        push = tables.pooled * self.q
        self.score = self.under - expected[0] - expected[1] + push
        self.score[:-1] -= push[1:]
        self.score_delta = tables.total(expected[1]) - self.under_delta

        weight = expected  # which is not needed again
        weight *= self.F
        weight *= odds
        self.off_diagonal = push * (-1 - self.q)
        self.diagonal = weight[0] + weight[1] - self.off_diagonal
        self.diagonal[:-1] -= self.off_diagonal[1:]
        self.diagonal[tables.last] = 1
        self.pull = weight[1]

    def category_scores(self) -> tuple[Floats, Floats]:
        """The scores of one observation."""
        upper, lower = 1 - self.F + self.q, -below(self.F) - self.q
        upper[:, self.tables.last] = lower[:, self.tables.first] = 0
        return upper, lower


class Probit:
    """The cumulative probit model."""

    scale = 3**0.5 / np.pi

    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    def start(self, logits: Floats) -> Floats:
        """Normal quantiles of the same probabilities."""
        return normal_quantiles(logits)

    def evaluate(self, eta: Floats, gap: Floats, delta: Floats) -> None:
        """Move to new parameters."""
        tables, counts = self.tables, self.tables.counts
        z = np.stack([eta, eta - tables.spread(delta)])
        density = np.exp(-0.5 * z**2) / np.sqrt(2 * np.pi)
        # F is `high` plus or minus its smaller tail. Differencing the two parts separately keeps
        # the upper tail's precision.
        high, tail = (z > 0).astype(float), np.copysign(special.ndtr(-np.abs(z)), -z)
        density[:, tables.last] = tail[:, tables.last] = 0
        high[:, tables.last] = 0
        p = high - below(high)
        p[:, tables.last] += 1
        p += tail - below(tail)
        p[counts == 0] = 1  # any value will do, and the true one may have underflowed

        self.upper, self.lower = density / p, -below(density) / p
        by_upper, by_lower = counts * self.upper, counts * self.lower
        score = by_upper + above(by_lower)
        self.score = score[0] + score[1]
        self.score_delta = -tables.total(score[1])

        across = by_upper * self.lower
        own = by_upper * self.upper + above(by_lower * self.lower) + z * score
        self.off_diagonal = across[0] + across[1]
        self.diagonal = own[0] + own[1]
        self.diagonal[tables.last] = 1
        self.pull = own[1] + across[1] + above(across[1])

    def category_scores(self) -> tuple[Floats, Floats]:
        """The scores of one observation."""
        return self.upper, self.lower


LINKS: dict[str, type[Link]] = {"logit": Logit, "probit": Probit}
