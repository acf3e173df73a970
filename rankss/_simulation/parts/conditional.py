"""An individual trial drawn from the model that holds the covariates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.types import Floats
from ..._sizing.conditional import Model
from .parallel import ParallelRows

KNOTS = 2001
REACH = 40
"""No logistic error is larger than this, in double precision."""


@dataclass(frozen=True)
class ConditionalRows(ParallelRows):
    """The latent value is beta x, plus the conditional effect, plus a logistic error."""

    model: Model

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """A rising map then makes the control arm's values logistic, as its cuts expect."""
        terms, _ = self.structure.adjustment.counts
        x = rng.standard_normal((count, terms, self.count))
        values = self.model.beta * x[:, 0] + rng.logistic(size=(count, self.count))
        outcomes = []
        for arm, part in zip(self.arms, np.split(values, [self.m[0]], axis=1), strict=True):
            logit = np.interp(part + self.model.stretch * arm.shift, *self._map)
            outcomes.append(arm.outcome._observe(logit, arm.cuts))
        return np.hstack(outcomes), x

    @cached_property
    def _map(self) -> tuple[Floats, Floats]:
        """Its knots are closest in the middle, where it bends."""
        end = np.arcsinh(REACH + 7 * self.model.beta + abs(self.model.delta))
        knots = np.sinh(np.linspace(-end, end, KNOTS))
        return knots, self.model.marginal_logit(knots)
