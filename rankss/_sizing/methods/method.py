"""The shape of a method that gives a trial's power."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..parts.layout import Counts
from ..trial import Trial


@dataclass(frozen=True)
class Method:
    """One way to work out power.

    To add one, write `name`.py and `name`.R here, list it, and cite it in `_wording.method`.
    """

    name: str
    power: Callable[[Trial, Sequence[float]], float]
    """The power with these clusters in each group, which need not be whole."""
    fewest: Callable[[Trial], int]
    """The fewest clusters that a group may have."""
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
