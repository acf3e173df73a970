"""Two arms, measured once, whose people and clusters are drawn from a pilot."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._analysis.icc import rank_icc
from ..._base.types import Floats, Ints
from ..._input import limits
from ..pilot import Pilot
from .layout import check_limit
from .parallel import ParallelRows

_MEASURED = 10**5
"""The outcomes from which the rank ICC of what is drawn is found."""


@dataclass(frozen=True)
class ResampledRows(ParallelRows):
    """Clusters are drawn with replacement, and people within them without.

    Drawing a person twice would add about 1/k to the rank ICC.
    """

    pilot: Pilot

    @property
    def cost(self) -> int:
        """Every member of a drawn cluster is shuffled, and covariates go with their rows."""
        return max(sum(self.m) * int(self.pilot.sizes.max()), self.count * len(self.pilot.x))

    def check_size(self) -> None:
        """Those values have a limit too."""
        super().check_size()
        check_limit(self.cost, "values to resample", limits.DRAWN_VALUES)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Each arm's outcome shifts and cuts the scores, as it does normal ones."""
        sizes = np.concatenate(self.sizes)
        clusters = rng.integers(self.pilot.sizes.size, size=(count, sizes.size))
        members = self.pilot.members(rng, clusters, int(sizes.max()))
        rows = members[:, np.arange(sizes.max()) < sizes[:, None]]
        scores = np.split(self._normal(rng, rows), [self.sizes[0].sum()], axis=1)
        y = np.hstack([arm.observe(z) for arm, z in zip(self.arms, scores, strict=True)])
        return y, np.ascontiguousarray(self.pilot.x[:, rows].swapaxes(0, 1))

    def gamma(self, rng: np.random.Generator) -> float | None:
        """The rank ICC of the control outcomes that are drawn, from every cluster equally often."""
        k, m = max(int(sizes.max()) for sizes in self.sizes), self.pilot.sizes.size
        if k == 1:
            return None
        repeats = max(1, min(_MEASURED // (m * k), 50 * _MEASURED // (m * self.pilot.sizes.max())))
        rows = self.pilot.members(rng, np.tile(np.arange(m), repeats), k)
        y = self.arms[0].observe(self._normal(rng, rows.ravel()))
        return rank_icc(y, np.repeat(np.arange(len(rows)), k)).gamma if np.ptp(y) else None

    def _normal(self, rng: np.random.Generator, rows: Ints) -> Floats:
        return np.asarray(special.ndtri(self.pilot.scores(rng, rows)))
