"""The rank ICC of a trial whose arms are hidden."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._base.types import Floats, Ints, Real
from . import notes
from .anova import Anova
from .cells import Cells, centred_ranks
from .distribution import Distribution
from .pivot import Pivot, squared_skewness
from .result import RankICCResult

LEAST_LEFT = 1e-6
"""The share of the variation between clusters that is kept, if the effect could explain it all."""


@dataclass(frozen=True)
class _BlindPivot(Pivot):
    """Chance differences between the hidden arms make the mean square vary more."""

    added: float = 0.0
    """What the effect adds to the mean square between clusters."""

    def redundancy(self, gamma: Real) -> Real:
        """The variance of a noncentral chi-square, over that of a central one."""
        expected = self.anova.msw * (1 + self.anova.k0 * gamma / (1 - gamma))
        return 1 + 2 * self.added / expected


def less_the_effect(
    pooled: RankICCResult, y: Floats, cluster: Ints, treated: float, theta: float
) -> RankICCResult:
    """A pooled estimate, less what the planned difference between the arms would add to it.

    With a share p of M clusters of k treated, that difference adds k p (1 - p) (theta - 1/2)^2
    M / (M - 1) to the mean square between clusters. Shrinking the clusters' means takes it off.
    """
    paired = np.bincount(cluster)[cluster] > 1
    group = np.zeros(paired.sum(), dtype=np.intp)
    r = centred_ranks(y[paired], group)
    cells = Cells.of(r, group, cluster[paired])
    anova, M = Anova.of(cells), cells.size.size
    added = anova.k0 * treated * (1 - treated) * (theta - 0.5) ** 2 * M / (M - 1)
    msb = float(anova.msb(np.zeros(1))[0])
    left = 1 - added / msb if msb > added else 0.0
    anova = Anova.of(replace(cells, mean=cells.mean * math.sqrt(max(left, LEAST_LEFT))))
    pivot = _BlindPivot(anova, squared_skewness(r, group), added=added)
    distribution = Distribution.tabulate(pivot.cdf, pooled.confidence_level)
    ci = distribution.interval(pooled.confidence_level)
    return replace(
        pooled,
        gamma_corrected=anova.gamma,
        ci_corrected=ci,
        _distribution=distribution,
        _cautions=notes.cautions(ci, pivot.skew),
    )
