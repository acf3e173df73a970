"""The control arm's distribution, from its quartiles and the ends of its scale."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from scipy import special

Limits: TypeAlias = tuple[float | None, float | None]

Z_QUARTILE = float(special.ndtri(0.75))
Z_STRAIGHT = 2.0
"""Beyond this normal score the curve goes on in a straight line, since it may come to an end."""
CLEARLY_SKEWED = 1.25
"""Below this ratio of the upper gap between quartiles to the lower, a ceiling is likely."""
PRESSED = 0.65
"""The same on the log scale. An exponential outcome has 0.79, and a flat one 0.58."""


@dataclass(frozen=True)
class Curve:
    """One of Johnson's kind: on the opened scale, a normal or a shifted lognormal."""

    points: tuple[float, float, float]
    limits: Limits | None
    """As the user gave them."""

    @cached_property
    def ends(self) -> tuple[float, float]:
        """Those of the scale. By default it starts at 0 if the quartiles are positive."""
        low, high = self.limits or (0 if self.points[0] > 0 else None, None)
        return -math.inf if low is None else low, math.inf if high is None else high

    @property
    def heaps(self) -> list[float]:
        """The quartiles that lie at an end. Unless told otherwise, 0 is taken for one."""
        lower, _, upper = self.points
        low, high = self.ends if self.limits else (0, math.inf)
        return [point for point, end in ((lower, low), (upper, high)) if point == end]

    @property
    def needs_limits(self) -> bool:
        """Whether ends that were not given could change the odds ratio much."""
        lower, median, upper = self.points
        skewed = upper - median >= CLEARLY_SKEWED * (median - lower)
        return self.limits is None and not (skewed and self._shape[2] >= math.log(PRESSED))

    @property
    def known(self) -> tuple[float, float]:
        """The range that is known to lie on the scale."""
        low, high = self.ends
        if self.limits:
            return low, high
        return low if math.isfinite(low) else self.points[0], self.points[2]

    def logit(self, y: float) -> float:
        """logit F0(y), for a value between the ends."""
        x, z = self._open(y), Z_STRAIGHT
        if x < self._x(-z) or x > self._x(z):
            edge = math.copysign(z, x - self._x(0))
            z = edge + (x - self._x(edge)) / self._slope(edge)
        else:
            middle, gap, log_r = self._shape
            steps = (x - middle) / gap
            z = Z_QUARTILE * (math.log1p(math.expm1(log_r) * steps) / log_r if log_r else steps)
        return float(special.log_ndtr(z) - special.log_ndtr(-z))

    def quantile(self, logit: float) -> float:
        """Its inverse."""
        z = -math.copysign(1, logit) * float(special.ndtri(special.expit(-abs(logit))))
        edge = max(-Z_STRAIGHT, min(z, Z_STRAIGHT))
        y = self._close(self._x(edge) + (z - edge) * self._slope(edge))
        return max(self.ends[0], min(y, self.ends[1]))

    @cached_property
    def opened(self) -> tuple[float, float]:
        """The ends that the scale is opened at. One that a quartile lies on cannot be."""
        (low, high), (lower, _, upper) = self.ends, self.points
        return -math.inf if low == lower else low, math.inf if high == upper else high

    @cached_property
    def _shape(self) -> tuple[float, float, float]:
        """The opened median, the gap above it, and log r."""
        x1, x2, x3 = map(self._open, self.points)
        return x2, x3 - x2, math.log((x3 - x2) / (x2 - x1))

    def _x(self, z: float) -> float:
        middle, gap, log_r = self._shape
        steps = z / Z_QUARTILE
        return middle + gap * (math.expm1(log_r * steps) / math.expm1(log_r) if log_r else steps)

    def _slope(self, z: float) -> float:
        _, gap, log_r = self._shape
        return gap / Z_QUARTILE * math.exp(log_r * z / Z_QUARTILE) / float(special.exprel(log_r))

    def _open(self, y: float) -> float:
        low, high = self.opened
        if math.isinf(low):
            return y if math.isinf(high) else -math.log(high - y)
        return math.log(y - low) - (0 if math.isinf(high) else math.log(high - y))

    def _close(self, x: float) -> float:
        low, high = self.opened
        if math.isinf(low):
            return x if math.isinf(high) else high - math.exp(min(-x, 700))
        if math.isinf(high):
            return low + math.exp(min(x, 700))
        return low + (high - low) * float(special.expit(x))

    def logit_of_release_0_2(self, y: float) -> float:
        """What 0.2.0 gave, by which its stored designs are told from damaged ones."""
        logged = self.points[0] > 0 and y > 0
        x, x1, x2, x3 = (math.log(value) if logged else value for value in (y, *self.points))
        return math.log(3) * (x - x2) / (x2 - x1 if x < x2 else x3 - x2)
