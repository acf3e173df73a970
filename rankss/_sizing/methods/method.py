"""The shape of a method that gives a trial's power."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .. import survivors
from ..comparisons import Comparisons
from ..interim import FixedPower, Interim
from ..looks import Stage
from ..parts.layout import Counts
from ..trial import Trial


@dataclass(frozen=True)
class Method:
    """One way to work out power.

    To add one, write `name`.py and `name`.R here, list it, and cite it in `_wording.method`.
    """

    name: str
    fixed_power: FixedPower
    """The power of one test, with these clusters in each group, which need not be whole."""
    fixed_fewest: Callable[[Trial], int]
    """The fewest clusters that a group may have for it."""
    test: str
    """The unadjusted analysis that it assumes by default, by its name in `simulate`."""
    title: str
    covers: Callable[[Trial], tuple[str, ...]]
    """The tests whose power it gives for such a trial, if they suit the trial."""
    check: Callable[[Trial], None] = lambda _: None
    """Refuses a trial that the method does not cover."""
    clusters: Callable[[Trial, float], float] | None = None
    """A closed form for the total m at a target power."""
    cluster_size: Callable[[Trial, Counts, float], float | None] | None = None
    """A closed form for k where the design effect is linear in it; None if no k is enough."""

    def power(self, trial: Trial, m: Sequence[float]) -> float:
        """The power of the trial, over any arms and looks."""
        if trial.decision.arms:
            return self.comparisons(trial, m).power
        if trial.decision.looks:
            return self.interim(trial, m).power
        return self.after_losses(trial, m)

    def after_losses(self, trial: Trial, m: Sequence[float]) -> float:
        """That of one test of the first comparison, on average over the clusters that are left."""
        structure, m = trial.structure, trial.structure.layout.compared(m)
        if not structure.losses.cluster_attrition:
            return self.fixed_power(trial, m)
        cases = survivors.cases(structure, m, self.fixed_fewest(trial))
        power = math.fsum(chance * self.fixed_power(trial, left) for chance, left in cases)
        return min(max(power, 0.0), 1.0)

    def fewest(self, trial: Trial) -> int:
        """The fewest clusters that a group may have."""
        return trial.fewest(self.fixed_fewest(trial))

    def interim(self, trial: Trial, m: Sequence[float]) -> Interim:
        """The looks of a trial that has them."""
        return Interim(self.after_losses, trial, m)

    def comparisons(self, trial: Trial, m: Sequence[float]) -> Comparisons:
        """Those of a trial with several arms."""
        return Comparisons(self.after_losses, trial, m)

    def stages(self, trial: Trial, m: Counts) -> tuple[Stage, ...]:
        """A record of each look, if there are any."""
        if not trial.decision.looks:
            return ()
        return (self.comparisons if trial.decision.arms else self.interim)(trial, m).stages()

    def settled(self, trial: Trial, m: Sequence[float]) -> Trial:
        """The trial with any bounds fixed, so that they stay when an assumption is varied."""
        return self.interim(trial, m).settled() if trial.decision.looks else trial
