"""Arms that put outcomes in the right order, without working out their values.

A rank test sees only the order. So the control arm's normal scores can stay as they are, and the
cuts and the treated scores move to their scale instead.
"""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._base.numerics import normal_quantiles
from .._base.types import Floats
from .._outcomes import Continuous, Outcome
from .latent import Arm

FEW_CUTS = 100
"""So many are quicker to compare with one by one."""
REACH = 16
"""No normal score is larger than this."""
KNOTS = 1024
"""For each unit of the score. Between them, a straight line is good to about 1e-7."""


@dataclass(frozen=True)
class _Categories(Arm):
    def observe(self, z: Floats) -> Floats:
        """The categories that `Arm` gives. A search among the cuts is slow in a random order."""
        if self._cuts.size <= FEW_CUTS:
            passed = np.zeros(z.shape, dtype=np.uint8)
            for cut in self._cuts:
                passed += z > cut
            return passed.astype(float)
        order, y = np.argsort(z, axis=None), np.empty(z.shape)
        y.ravel()[order] = np.searchsorted(self._cuts, z.take(order))
        return y

    @functools.cached_property
    def _cuts(self) -> Floats:
        return normal_quantiles(self.cuts - self.shift)


@dataclass(frozen=True)
class _Scores(Arm):
    def observe(self, z: Floats) -> Floats:
        """The normal scores at which the control arm would have these outcomes."""
        if self.shift:
            moved, slope = _moved(self.shift)
            position = z * KNOTS
            position += REACH * KNOTS
            knot = position.astype(np.intp)
            position -= knot
            position *= slope.take(knot)
            z = moved.take(knot) + position
        if np.isinf(self.cuts).all():
            return z
        return self.outcome._observe(z, normal_quantiles(self.cuts))


def quick(arms: tuple[Arm, Arm]) -> tuple[Arm, Arm]:
    """Such arms, or the same ones unless their outcome only cuts or censors a logistic value."""
    kinds = {Outcome._observe: _Categories, Continuous._observe: _Scores}
    kind, other = (kinds.get(type(arm.outcome)._observe) for arm in arms)
    if kind is None or kind is not other or not all(arm.logistic for arm in arms):
        return arms
    return kind(**vars(arms[0])), kind(**vars(arms[1]))


@functools.lru_cache(maxsize=8)
def _moved(shift: float) -> tuple[Floats, Floats]:
    """Where a shift of the log odds takes each knot, and the rise to the next."""
    z = np.linspace(-REACH, REACH, 2 * REACH * KNOTS + 1)
    moved = normal_quantiles(special.log_ndtr(z) - special.log_ndtr(-z) + shift)
    return moved, np.diff(moved)
