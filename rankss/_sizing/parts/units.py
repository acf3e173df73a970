"""What is randomized, as the layout sees it once the other parts have had their say."""

from typing import NamedTuple, TypeAlias

Pair: TypeAlias = tuple[float, float]
"""A number for the control arm, and one for the experiment arm."""


class Units(NamedTuple):
    """Clusters, which are of one in an individual trial."""

    k: float
    cv: float
    sizes: tuple[float, ...] | None
    gamma: Pair
    """The correlation, within a cluster, of what the analysis leaves unexplained."""
    variance: Pair = (1.0, 1.0)
    """The share of the ranks' variance that it leaves."""
    misfit: Pair = (0.0, 0.0)
    """What its model's flaws add to the design effect."""
    gain: Pair = (0.0, 0.0)
    """What it takes off the design effect, if it explains as much as it does of the ranks."""
    kept: float = 1.0
    """The share of participants who give an outcome."""
    shares: Pair = (0.0, 0.0)
    """What the analysis explains of the variance within clusters, and of that between them."""

    @property
    def unadjusted_gamma(self) -> float:
        """The control arm's rank ICC, before those shares were taken."""
        return self.gamma[0] * self.variance[0] / (1 - self.shares[1])

    @property
    def clustered(self) -> bool:
        """Whether clusters are randomized."""
        return self.k > 1

    @property
    def felt_size(self) -> float:
        """The size of a participant's cluster, on average over the participants."""
        return self.k * (1 + self.cv**2)

    @property
    def fellows(self) -> float:
        """Those in it who give an outcome, the participant included."""
        return 1 + (self.felt_size - 1) * self.kept
