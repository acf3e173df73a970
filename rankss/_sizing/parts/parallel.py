"""Parallel arms, measured once."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..._base.types import Floats, Ints
from ..._input.layouts import Sequences as Rows
from ..._model import bell_mccaffrey
from ..._outcomes import Outcome
from ...formulas import _D
from .. import cluster_sizes, influence
from .layout import Counts, Layout
from .part import Input
from .sampling import Equivalent, Sampling
from .units import Pair, Units


@dataclass(frozen=True, kw_only=True)
class TwoArms(Sampling):
    """The estimate's variance is a sum over the arms."""

    A: float
    """The ratio of the arms' participants."""
    scale: tuple[float, float]
    """Each arm's design effect over the number analysed."""
    gain: tuple[float, float] = (0.0, 0.0)
    """What covariates have taken off each design effect."""
    N: float = math.inf
    """The number analysed."""

    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        """Each arm's share, times its scale and any part of the gain that is not realized."""
        scale = np.array(self.scale)
        if any(self.gain):
            scale += (
                (1 - influence.realized(outcome, delta, self.A, held, self.N)) * self.gain / self.N
            )
        return float(influence.shares(outcome, delta, self.A, held) @ scale)

    def balanced(self) -> Self:
        """The same with equal arms and equal design effects."""
        mean = sum(self.scale) / 2
        return replace(self, A=1.0, scale=(mean, mean))


class Arm(NamedTuple):
    """What one arm's clusters bring to the test."""

    assumed: Floats
    """Bell and McCaffrey's moments without correlation, from which the test takes its df."""
    true: Floats
    """Those at the arm's own rank ICC."""
    uncorrected: Floats
    """The plain sandwich's expectation, and the true variance."""


@dataclass(frozen=True, kw_only=True)
class Parallel(Layout):
    """Clusters or participants, allocated `A` to 1 between control and each other arm."""

    group = "arm"
    over_periods = False

    @property
    def count(self) -> int:
        """The experimental arms."""
        return self.arms.count if self.arms else 1

    @property
    def conditions(self) -> Rows:
        """One period."""
        return (0,), *[(1,)] * self.count

    @property
    def weights(self) -> tuple[float, ...]:
        """Control to experiment."""
        return self.A, *[1.0] * self.count

    @property
    def visits(self) -> Counts:
        """One each."""
        return (1,) * (1 + self.count)

    @property
    def rounds(self) -> Counts:
        """One each."""
        return self.visits

    def split(self, m: int) -> Counts:
        """The control arm's share is rounded to the nearest. Spares go to the last arms."""
        m0 = math.floor(self.allocate(m)[0] + 0.5)
        return m0, *((m - m0 + j) // self.count for j in range(self.count))

    def compared(self, m: Sequence[float]) -> Sequence[float]:
        """Control, and the first other arm."""
        return m[:2]

    def fewest(self, units: Units) -> int:
        """Two clusters, and more if it takes more to have the stated cv."""
        return max(2, cluster_sizes.fewest(units.cv, units.sizes))

    def equivalent(self, units: Units, m: Sequence[float]) -> Equivalent:
        """The design effect is the arms' own, each weighted by its part of the variance."""
        m0, m1 = m
        A, N = m0 / m1, (m0 + m1) * units.k * units.kept
        D0, D1 = _design_effects(units)
        return Equivalent(N, A, (D0 + A * D1) / (A + 1))

    def sampling(self, units: Units, m: Sequence[float], *, t_test: bool) -> TwoArms:
        """That of the small-sample t test, or of a z test."""
        N, A, _ = self.equivalent(units, m)
        D0, D1 = _design_effects(units)
        scale = (D0 + units.misfit[0]) / N, (D1 + units.misfit[1]) / N
        if not t_test:
            return TwoArms(test_df=math.inf, df=math.inf, bias=1.0, A=A, scale=scale)
        control, experiment = (
            _arm(units.k, units.cv, units.sizes, gamma * units.kept, count)
            for gamma, count in zip(units.gamma, m, strict=True)
        )
        assumed, true = control.assumed + experiment.assumed, control.true + experiment.true
        return TwoArms(
            test_df=float(bell_mccaffrey.degrees_of_freedom(assumed)),
            df=float(bell_mccaffrey.degrees_of_freedom(true)),
            bias=float(bell_mccaffrey.bias(true)),
            uncorrected_bias=float(np.divide(*(control.uncorrected + experiment.uncorrected))),
            A=A,
            scale=scale,
            gain=units.gain,
            N=N,
        )

    def independent(self, units: Units, m: Sequence[float]) -> Pair:
        """Those analysed, over the arm's own design effect."""
        (m0, m1), (D0, D1) = m, _design_effects(units)
        return m0 * units.k * units.kept / D0, m1 * units.k * units.kept / D1

    def whole_sizes(self, units: Units, m: Counts) -> tuple[Ints, ...]:
        """Each arm has the planned mean and cv."""
        return tuple(cluster_sizes.whole_sizes(units.k, units.cv, units.sizes, n) for n in m)

    def r_inputs(self) -> Iterator[Input]:
        """A single period changes nothing."""
        yield Input("A", self.A, "allocation, control to experiment")
        yield Input("experimental_arms", self.count)

    def r_files(self, method: str) -> tuple[str, ...]:
        """Rosner and Glynn's method has its own variance."""
        return ("parallel",) if method == "rosner_glynn" else ("parallel", f"parallel_{method}")


def _design_effects(units: Units) -> Pair:
    """Each arm's. Losses take a share of each participant's fellows, as if gamma were smaller."""
    control, experiment = (
        variance * float(_D(gamma * units.kept, units.felt_size))
        for variance, gamma in zip(units.variance, units.gamma, strict=True)
    )
    return control, experiment


@functools.lru_cache(maxsize=256)
def _arm(k: float, cv: float, sizes: cluster_sizes.Listed, gamma: float, m: float) -> Arm:
    """An arm of m clusters, on a straight line between whole numbers."""
    whole, part = divmod(m, 1)
    if part:
        below, above = (_arm(k, cv, sizes, gamma, count) for count in (whole, whole + 1))
        return Arm._make(a + part * (b - a) for a, b in zip(below, above, strict=True))
    distinct = min(int(m), cluster_sizes.QUANTILES) if cv else 1
    s, copies = k * cluster_sizes.relative_sizes(cv, sizes, distinct), m / distinct
    variance, _, _ = true = bell_mccaffrey.moments(s, gamma, copies)
    return Arm(
        assumed=bell_mccaffrey.moments(s, 0, copies),
        true=true,
        uncorrected=np.array([bell_mccaffrey.uncorrected(s, gamma, copies), variance]),
    )
