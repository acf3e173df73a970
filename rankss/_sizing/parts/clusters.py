"""The clusters: their sizes, and how alike their members are."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from ..._analysis.icc import RankICCResult
from ..._input import checks as check
from ..._input import limits
from ..._messages import Message, Offer, Setting, Stated, Without
from .. import cluster_sizes
from ..uncertainty import Uncertainty
from .part import Input, Keywords, Part
from .units import Pair, Units


@dataclass(frozen=True, kw_only=True)
class Clusters(Part):
    """In an individual trial, they are of one."""

    k: float
    cv: float
    sizes: tuple[float, ...] | None
    gamma: float | Pair
    gamma_source: Uncertainty | None

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """A cluster size and a rank ICC each need the other."""
        k, cv, sizes = _sizes(keywords)
        gamma, source = keywords["gamma"], None
        if isinstance(gamma, RankICCResult):
            source = Uncertainty._of_estimate(gamma)
            gamma = max(source.estimate, 0.0)
        if gamma is None and k > 1:
            raise ValueError(
                Message(
                    "no_gamma",
                    "A cluster trial needs `gamma`: the correlation between "
                    "the ranks of two members of a cluster. Take it from a similar trial or, for "
                    "no correlation, give {zero}.",
                    "`rankss.rank_icc` estimates it from a pilot.",
                    zero=Setting("gamma", 0),
                )
            )
        gamma = 0.0 if gamma is None else check.ICC.per_arm("gamma", gamma)
        if (source or gamma not in (0, (0, 0))) and keywords["k"] is None and sizes is None:
            raise ValueError(
                Message(
                    "no_cluster_size",
                    "`gamma` describes a cluster trial, so give the cluster size too, as `k` or "
                    "`sizes`. For an individual trial, {cure}.",
                    cure=Without("gamma"),
                )
            )
        return cls(k=k, cv=cv, sizes=sizes, gamma=gamma, gamma_source=source)

    @property
    def units(self) -> Units:
        """Before any loss or adjustment."""
        gamma = self.gamma if isinstance(self.gamma, tuple) else (self.gamma, self.gamma)
        return Units(self.k, self.cv, tuple(sorted(self.sizes)) if self.sizes else None, gamma)

    @property
    def smallest_k(self) -> int:
        """Clusters of one cannot differ in size."""
        return 2 if self.cv else 1

    def listed(self, sizes: tuple[float, ...]) -> Self:
        """The same with a list of sizes."""
        k, cv = cluster_sizes.mean_and_cv(sorted(sizes))
        return replace(self, k=k, cv=cv, sizes=sizes)

    def r_inputs(self) -> Iterator[Input]:
        """R works out the mean and cv of a list."""
        yield Input("sizes", self.units.sizes, "a sample of cluster sizes")
        if not self.sizes:
            yield Input("k", self.k, "mean cluster size")
            yield Input("cv", self.cv, "coefficient of variation of the cluster sizes")
        yield Input("gamma", self.units.gamma, "rank ICC in the control and experiment arms")

    def r_files(self, method: str) -> tuple[str, ...]:
        """Only a list needs any."""
        return ("listed_sizes",) if self.sizes else ()


def _sizes(keywords: Keywords) -> tuple[float, float, tuple[float, ...] | None]:
    k, cv, listed = keywords["k"], keywords["cv"], keywords["sizes"]
    if listed is not None:
        if k is not None or cv is not None:
            raise ValueError(
                Message(
                    "sizes_twice",
                    "`sizes` sets both `k` and `cv`, so give {either}, or `k` and `cv`.",
                    either=Offer(Message("alone", "either `sizes`"), {"k": None, "cv": None}),
                )
            )
        sizes = tuple(sorted(cluster_sizes.read(listed)))
        return *cluster_sizes.mean_and_cv(sizes), sizes
    cv = 0.0 if cv is None else limits.CV.number("cv", cv)
    k = 1 if k is None else limits.CLUSTER_SIZE.number("k", k)
    if cv and k == 1:
        raise ValueError(
            Message(
                "cv_without_clusters",
                "{cv} describes cluster sizes, so give their mean too: `k` above 1.",
                cv=Stated("cv", cv),
            )
        )
    return k, cv, None
