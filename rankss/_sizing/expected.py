"""Power averaged over an uncertain rank ICC and effect, and the size at which that is enough.

Power is worked out at a few quantiles. Its normal quantile is nearly straight between them, even
where the power itself is steep, so that is interpolated to many equally likely values: against
the effect itself, and against the rank ICC's normal score unless its distribution is rough.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._base import patience
from .._base.numerics import least_whole
from .._base.types import Floats
from .._display.result import percent, stated
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message, Offer, Stated
from . import solve
from .methods import whitehead
from .methods.method import Method
from .parts.layout import Counts
from .solve import Solution
from .structure import Structure
from .trial import Trial
from .uncertainty import SCORES, Assurance, Uncertainty, smooth

SATURATED = 5.0
SLIGHT = 0.001
"""Below this rank ICC, power is about straight in it."""
MOST_GAMMA = 0.999
"""At 1, the periods of a cluster could be indistinguishable."""


@dataclass(frozen=True)
class Expectation:
    """A method's power under independent distributions. One that is None is the trial's value."""

    method: Method
    gamma: Uncertainty | None
    delta: Uncertainty | None

    def power(self, trial: Trial, m: Sequence[float]) -> float:
        """The expected power."""
        return float(self._powers(trial, m).mean())

    def record(self, trial: Trial, m: Counts, target: float | None) -> Assurance:
        """The expected power, and the chance of reaching the target."""
        powers = self._powers(trial, m)
        return Assurance(
            expected_power=float(powers.mean()),
            chance=None if target is None else float(np.mean(powers >= target - solve.DUST)),
            gamma=self.gamma,
            delta=self.delta,
        )

    def clusters(self, trial: Trial, start: Counts, target: float) -> Solution:
        """The fewest clusters whose expected power reaches the target."""
        structure, fewest = trial.structure, self.method.fewest(trial)
        most = int(limits.COUNT.most / sum(structure.people(structure.layout.step(1000, 1))) * 1000)

        def power(largest: int) -> float:
            return self.power(trial, structure.layout.step(largest, fewest))

        # Only an uncertain effect sets a ceiling, by its chance of lying on the wrong side.
        found = None
        if not self.delta or power(most) >= target:
            found = least_whole(lambda size: power(size) >= target, fewest, max(start), most)
        if found is None:
            raise InfeasibleDesignError(
                f"No trial has {stated(target)} expected power. Its ceiling is "
                f"{percent(power(most))}, the chance that the effect lies on the "
                "intended side of the null. Aim lower, or gather more evidence on the effect."
            )
        return solve.given(self.method, trial, structure.layout.step(found, fewest))

    def cluster_size(self, trial: Trial, m: Counts, target: float) -> Solution:
        """The smallest clusters whose expected power reaches the target."""
        structure, most = trial.structure, solve.largest_k(sum(m))

        def power(k: int) -> float:
            return self.power(trial.with_k(k), m)

        if (ceiling := power(most)) < target:
            same_k = sum(self.clusters(trial, m, target).m)
            min_m = sum(self.clusters(trial.with_k(solve.largest_k(2 * same_k)), m, target).m)
            raise InfeasibleDesignError(
                Message(
                    "low_ceiling",
                    "With {m} clusters of any size, the expected power has a ceiling of {ceiling}, "
                    "short of {target}. It takes {same_k} clusters of {k:g}, and at least {min_m} "
                    "of any size.",
                    m=Stated("m", sum(m)),
                    ceiling=percent(ceiling),
                    target=stated(target),
                    same_k=Offer(str(same_k), {"m": same_k}),
                    k=structure.k,
                    min_m=Offer(str(min_m), {"m": min_m}),
                ),
                min_m,
            )
        k = least_whole(lambda k: power(k) >= target, trial.smallest_k, int(structure.k), most)
        return solve.given(self.method, trial.with_k(k or most), m)

    def _powers(self, trial: Trial, m: Sequence[float]) -> Floats:
        """Equally likely powers, by (gamma, delta). Only rejections as intended count."""
        trial = self.method.settled(trial, m)
        patience.check()
        both = bool(self.gamma and self.delta)
        stride, points = (2, 250) if both else (1, 1000)
        structures, deltas = [trial.structure], [trial.delta]
        if self.gamma:
            gammas = np.minimum(_gammas(self.gamma, stride), MOST_GAMMA).tolist()
            structures = [trial.structure.with_gamma(gamma) for gamma in gammas]
        if self.delta:
            deltas = list(self.delta.quantiles[::stride])

        @functools.cache  # a pilot's lowest quantiles are often all 0
        def row(structure: Structure) -> list[float]:
            varied = replace(trial, structure=structure, intended=trial.side)
            trials = map(varied.with_effect, deltas) if self.delta else [varied]
            return [self._z_beta(each, m) for each in trials]

        z = np.array([row(structure) for structure in structures])
        if self.gamma:
            knots = _gammas(self.gamma, stride) if self.gamma.points else tuple(SCORES[::stride])
            z = _interpolator(self.gamma.points or _smooth(tuple(SCORES), points), knots) @ z
        if self.delta:
            places = self.delta.points or _smooth(self.delta.quantiles, points)
            z = z @ _interpolator(places, tuple(deltas)).T
        return np.asarray(special.ndtr(z))

    def _z_beta(self, trial: Trial, m: Sequence[float]) -> float:
        """The power's normal quantile. Near 0 or 1 it loses its digits, and the paper's stands in.

        Without that, a vast trial's step in power would be misplaced between two effects.
        """
        z = float(special.ndtri(self.method.power(trial, m)))
        if abs(z) < SATURATED:
            return z
        far = abs(whitehead.z_beta(trial, m)) if self.delta else 0
        return math.copysign(max(far, SATURATED), z)


def _gammas(known: Uncertainty, stride: int) -> tuple[float, ...]:
    """Where power is worked out. A rough distribution's quantiles would leave wide gaps."""
    quantiles = known.quantiles[::stride]
    if known.points is None:
        return quantiles
    spaced = np.geomspace(quantiles[0] + SLIGHT, quantiles[-1] + SLIGHT, len(quantiles))
    return tuple(np.maximum(spaced - SLIGHT, 0).tolist())


@functools.lru_cache(maxsize=16)
def _smooth(quantiles: tuple[float, ...], count: int) -> tuple[float, ...]:
    return tuple(smooth(quantiles, count).tolist())


@functools.lru_cache(maxsize=16)
def _interpolator(places: tuple[float, ...], knots: tuple[float, ...]) -> Floats:
    """The matrix that takes values at the knots to equally likely places."""
    return np.transpose([np.interp(places, knots, unit) for unit in np.eye(len(knots))])
