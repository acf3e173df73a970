"""What the simulator may ask of a kind of trial."""

import abc
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._base.types import Floats, Ints
from ..._input import limits
from ..._sizing import cluster_sizes
from ..._sizing.structures.structure import Counts, Structure
from ..._sizing.trial import Trial
from .. import latent
from ..latent import Arm

TOLERANCE = 1e-2
"""Newton's last step, in standard errors. It leaves a statistic good to about 1e-3."""

StructureT = TypeVar("StructureT", bound=Structure)


class Statistics(NamedTuple):
    """Each trial's statistic, which is NaN if its analysis fails, and any degrees of freedom."""

    value: Floats
    df: Floats | None


@dataclass(frozen=True)
class Generator(abc.ABC, Generic[StructureT]):
    """Draws and analyses trials of one structure and size, under one hypothesis."""

    trial: Trial
    structure: StructureT
    m: Counts
    latent: str
    null: bool

    tests: ClassVar[tuple[str, ...]]
    """The analyses that are valid for these trials."""
    kind: ClassVar[str]
    """What such a design is, for a refusal."""

    @property
    @abc.abstractmethod
    def cost(self) -> int:
        """About how many values one trial holds, which sets how many are drawn at a time."""

    @abc.abstractmethod
    def statistics(self, rng: np.random.Generator, count: int, test: str) -> Statistics:
        """Draw and analyse `count` trials. One that cannot be analysed may be left out."""

    @abc.abstractmethod
    def columns(self, rng: np.random.Generator) -> dict[str, NDArray[Any]]:
        """One trial's data, with `DROPPED` in `y` where attrition took the outcome."""

    @abc.abstractmethod
    def check_size(self) -> None:
        """Refuse a trial too large to draw participant by participant."""

    def check(self) -> None:
        """Refuse a trial that cannot be simulated."""
        self.check_size()

    @cached_property
    def arms(self) -> tuple[Arm, Arm]:
        """How normal scores become each condition's outcomes."""
        trial, effect = self.trial, self.trial.null if self.null else None
        gamma = self.structure.gamma if self.structure.clustered else (0.0, 0.0)
        return latent.arms(trial.outcome, trial.delta, effect, gamma, self.latent)

    @cached_property
    def sizes(self) -> tuple[Ints, ...]:
        """The sizes of each group's clusters."""
        return self.structure.whole_sizes(self.m)

    @property
    def cv(self) -> float:
        """The coefficient of variation that whole sizes reach, in the group where it is least."""
        return min(cluster_sizes.mean_and_cv(sizes)[1] for sizes in self.sizes)


def check_limit(count: int, what: str, limit: int = limits.DRAWN_OUTCOMES.most) -> None:
    """Refuse a trial with too many of something."""
    if count > limit:
        raise ValueError(
            f"design has {count:,} {what}, over the limit of {limit:,} for a simulated trial. Use "
            "method='refined' instead."
        )
