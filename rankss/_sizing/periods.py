"""Which condition each sequence has in each period, and how periods are correlated."""

import math
from dataclasses import dataclass
from typing import Any, Self

from .._input import checks as check
from .._input import limits
from .._input.layouts import Sequences, read_sequences
from .._input.records import added_in
from .._messages import Message, Name, Setting, Stated, Without
from .._model.period_covariance import Working, lasting_share

_UP_TO_ONE = check.Range(0, 1, cure=check.SHARE.cure)


@dataclass(frozen=True, init=False)
class Periods:
    """A trial that measures its clusters in several periods, for :func:`fit_marginal` to analyse.

    The design's `k` is then the number measured in one cluster in one period, and its `gamma` the
    rank ICC within a period. With ``k=1``, participants are randomized. The effect is taken to be
    immediate and constant, with no carry-over.

    Parameters
    ----------
    sequences : array_like
        A row for each sequence and a column for each period, up to 100 of each: 0 for control, 1
        for experiment, and None where nothing is measured. Sequences get equal numbers of
        clusters, so repeat a row to give it more.
    cac : float, optional
        The cluster autocorrelation, which a cluster trial must give: 1 if a cluster's level never
        changes, and 0 if its periods are unrelated. It is the rank correlation of two members in
        different periods, over that within a period.
    iac : float, default 0
        The individual autocorrelation: how much of a person's difference from their cluster
        persists between periods. Above 0, the same people are measured again. At 0, each period has
        new ones, unless `retention` is below 1. None, as from a pilot that followed no one, is 0.
    decay : bool, default False
        Whether `cac` holds between neighbouring periods, and is squared two periods apart, and so
        on. Otherwise it holds between any two.
    retention : float, default 1
        In an open cohort, the share of a cluster's people who stay from one period to the next.
        Newcomers replace the rest, and the design's `n` counts them too. None is 1.
    iac_decay : bool, default False
        Whether `iac` decays as `decay` makes `cac` do. None, as from a pilot that cannot say, is
        False.

    Examples
    --------
    >>> import rankss
    >>> wedge = Periods.stepped_wedge(3, cac=0.8)
    >>> wedge.sequences
    ((0, 1, 1, 1), (0, 0, 1, 1), (0, 0, 0, 1))
    >>> rankss.sample_size(odds_ratio=2, k=15, gamma=0.07, periods=wedge).per_sequence
    (4, 4, 4)
    """

    sequences: Sequences
    cac: float | None
    iac: float
    decay: bool
    retention: float = added_in(3, 1.0)
    iac_decay: bool = added_in(3, False)

    def __init__(
        self,
        sequences: Any,
        *,
        cac: float | None = None,
        iac: float | None = 0,
        decay: bool = False,
        retention: float | None = 1,
        iac_decay: bool | None = False,
    ) -> None:
        object.__setattr__(self, "sequences", read_sequences(sequences))
        object.__setattr__(self, "cac", None if cac is None else _UP_TO_ONE.number("cac", cac))
        object.__setattr__(self, "iac", 0.0 if iac is None else check.SHARE.number("iac", iac))
        object.__setattr__(self, "decay", check.flag("decay", decay))
        stay = 1.0 if retention is None else _UP_TO_ONE.number("retention", retention)
        object.__setattr__(self, "retention", stay)
        fades = iac_decay is not None and check.flag("iac_decay", iac_decay)
        object.__setattr__(self, "iac_decay", fades)
        if self.iac and not self.retention:
            raise ValueError(
                Message(
                    "iac_without_retention",
                    "With {retention}, no one is measured twice for `iac` to describe. Give the "
                    "share who stay to the next period, or {cure}.",
                    retention=Stated("retention", 0),
                    cure=Without("iac"),
                )
            )

    @property
    def _stay(self) -> float:
        """The share who stay to the next period. Without `iac` or `retention`, no one does."""
        return self.retention if self.iac or self.retention < 1 else 0.0

    def _correlations(self, gamma: float) -> Working:
        """Those of the outcomes, before any adjustment."""
        return Working(gamma, self._cac, self.iac, self.decay, self.iac_decay)

    def _working(self, gamma: float, shares: tuple[float, float]) -> Working:
        """Those that the analysis weights by: what is left once covariates take their `shares`."""
        return self._correlations(gamma).left_by(*shares)

    def _check_shares(self, r2: float, cluster_r2: float) -> None:
        """A baseline covariate never changes, so it can explain only what lasts."""
        levels = [("cluster_r2", cluster_r2, "cac", self._cac, self.decay, "cluster")]
        if self._stay:
            levels.append(("r2", r2, "iac", self.iac, self.iac_decay, "participant"))
        for name, share, by, correlation, decay, whose in levels:
            if share > (most := lasting_share(len(self.sequences[0]), correlation, decay)):
                raise ValueError(
                    Message(
                        "explains_more_than_lasts",
                        "{share} is more than {correlation} allows{fading}. A {whose}'s baseline "
                        "covariates are the same in every period, so they can explain only the "
                        "part of the outcome that lasts. Use {most} or less, or check {by}.",
                        share=Stated(name, share),
                        correlation=Stated(by, correlation),
                        fading=" when it decays over these periods" * decay,
                        whose=whose,
                        most=Setting(name, math.floor(round(1000 * most, 9)) / 1000),
                        by=Name(by),
                    )
                )

    @property
    def _cac(self) -> float:
        """It is left out only where there is no rank ICC for it to scale, so any value serves."""
        return 1.0 if self.cac is None else self.cac

    @property
    def _several(self) -> bool:
        """Whether there are two or more periods. One is a parallel trial."""
        return len(self.sequences[0]) > 1

    @classmethod
    def baseline(
        cls,
        *,
        cac: float | None = None,
        iac: float | None = 0,
        decay: bool = False,
        retention: float | None = 1,
        iac_decay: bool | None = False,
    ) -> Self:
        """Two parallel arms, both measured once before the experiment arm is treated."""
        rows = [[0, 0], [0, 1]]
        return cls(rows, cac=cac, iac=iac, decay=decay, retention=retention, iac_decay=iac_decay)

    @classmethod
    def crossover(
        cls,
        periods: int = 2,
        *,
        cac: float | None = None,
        iac: float | None = 0,
        decay: bool = False,
        retention: float | None = 1,
        iac_decay: bool | None = False,
    ) -> Self:
        """Two sequences that alternate between the conditions for this many periods."""
        count = check.Range(2, limits.PERIODS.most).whole("periods", periods)
        rows = [[(first + t) % 2 for t in range(count)] for first in (0, 1)]
        return cls(rows, cac=cac, iac=iac, decay=decay, retention=retention, iac_decay=iac_decay)

    @classmethod
    def stepped_wedge(
        cls,
        sequences: int,
        transition: int = 0,
        *,
        cac: float | None = None,
        iac: float | None = 0,
        decay: bool = False,
        retention: float | None = 1,
        iac_decay: bool | None = False,
    ) -> Self:
        """Sequences that all start under control, and switch one period after another.

        Each has `transition` unmeasured periods at its switch.
        """
        count = check.Range(2, limits.SEQUENCES.most - 1).whole("sequences", sequences)
        gap = check.Range(0, limits.PERIODS.most - count - 1).whole("transition", transition)
        rows = [[0] * (j + 1) + [None] * gap + [1] * (count - j) for j in range(count)]
        return cls(rows, cac=cac, iac=iac, decay=decay, retention=retention, iac_decay=iac_decay)
