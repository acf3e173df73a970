"""What the simulator may ask of a layout."""

import abc
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._analysis.marginal_batch import MarginalEstimates
from ..._analysis.pseudo_outcomes import RowOutcomes
from ..._base.types import Floats, Ints
from ..._input.limits import Limit
from ..._messages import Message
from ..._sizing.parts.layout import Counts
from ..._sizing.structure import Structure
from ..latent import Arm

TOLERANCE = 1e-2
"""Newton's last step, in standard errors. It leaves a statistic good to about 1e-3."""


@dataclass(frozen=True)
class Rows(abc.ABC):
    """A trial's measurements: whose they are, and how their normal scores are correlated."""

    structure: Structure
    m: Counts
    arms: tuple[Arm, Arm]

    @cached_property
    def sizes(self) -> tuple[Ints, ...]:
        """The sizes of each group's clusters."""
        return self.structure.whole_sizes(self.m)

    @cached_property
    def count(self) -> int:
        """The measurements."""
        return sum(self.structure.measurements(self.m))

    @property
    def cost(self) -> int:
        """About how many values one trial holds, which sets how many are drawn at a time."""
        return self.count

    @property
    @abc.abstractmethod
    def cv(self) -> float:
        """The coefficient of variation that whole sizes reach."""

    @property
    @abc.abstractmethod
    def labels(self) -> dict[str, NDArray[Any]]:
        """Each measurement's `arm` and `cluster`, and any `period` and `participant`."""

    @property
    def randomized(self) -> Ints | None:
        """The clusters that an analysis is given."""
        return self.labels["cluster"] if self.structure.clustered else None

    @cached_property
    def periods(self) -> list[Ints]:
        """The measurements of each period that has any."""
        period = self.labels.get("period", np.zeros(self.count, dtype=np.intp))
        return [np.flatnonzero(period == t) for t in np.flatnonzero(np.bincount(period))]

    @abc.abstractmethod
    def check_size(self) -> None:
        """Refuse a trial too large to draw participant by participant."""

    @abc.abstractmethod
    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Outcomes by (trial, measurement), and covariates by (trial, term, measurement)."""

    @abc.abstractmethod
    def marginal(self, y: Floats, x: Floats, pseudo: RowOutcomes) -> MarginalEstimates:
        """The marginal analysis, whose least squares step follows the layout."""


def check_limit(count: int, what: str, limit: Limit) -> None:
    """Refuse a trial with too many of something."""
    if count > limit.most:
        raise ValueError(
            Message(
                "too_large_to_draw",
                "`design` has {count:,} {what}, over the limit of {most:,} for a simulated trial. "
                "Rely on the refined method's power instead.",
                count=count,
                what=what,
                most=limit.most,
            )
        )
