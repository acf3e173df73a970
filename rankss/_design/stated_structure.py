"""Check the keywords that say who is randomized, and how many."""

import bisect
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._analysis.icc import RankICCResult
from .._input import checks as check
from .._input import limits
from .._sizing import cluster_sizes
from .._sizing.cluster_sizes import mean_and_cv
from .._sizing.covariates import Covariates
from .._sizing.periods import Periods
from .._sizing.structures.choose import structure_of
from .._sizing.structures.structure import Counts, Structure
from .._sizing.uncertainty import Uncertainty

UNKNOWN_K = 2
"""Stands in for a cluster size that is to be solved for, and makes the trial a cluster trial."""


@dataclass(frozen=True, kw_only=True)
class StatedStructure:
    """The keywords as the user gave them."""

    k: Any
    cv: Any
    sizes: Any
    gamma: Any
    attrition: Any
    A: Any
    covariates: Any
    periods: Any


@dataclass(frozen=True)
class Layout:
    """A checked structure, with what the design records as it was given."""

    structure: Structure
    gamma: float | tuple[float, float]
    A: float
    covariates: Covariates | None
    periods: Periods | None
    gamma_source: Uncertainty | None


def read(stated: StatedStructure) -> Layout:
    """Check the keywords of a trial whose number of clusters is to be found."""
    k, cv, sizes = _cluster_sizes(stated)
    source = None
    if isinstance(stated.gamma, RankICCResult):
        source = Uncertainty._of_estimate(stated.gamma)
    gamma = _gamma(stated, k, source)
    if isinstance(stated.A, str):
        raise TypeError(
            f"A must be a number, the controls for each experimental participant; got "
            f"{check.show(stated.A)}. {limits.ALLOCATION_CURE}"
        )
    A = 1.0 if stated.A is None else limits.ALLOCATION.number("A", stated.A)
    attrition = limits.ATTRITION.number("attrition", stated.attrition)
    covariates, periods = _covariates(stated, k), _periods(stated, gamma, A, k)
    structure = structure_of(
        k=k,
        cv=cv,
        sizes=sizes,
        gamma=gamma,
        attrition=attrition,
        A=A,
        covariates=covariates,
        periods=periods,
    )
    return Layout(structure, gamma, A, covariates, periods, source)


def read_sized(stated: StatedStructure, **size: Any) -> tuple[Layout, Counts]:
    """Check those of a trial whose size is given, as one of the keywords in `size`."""
    layout = read(stated)
    name = check.at_most_one(**size)
    if name is None:
        sizes = "n (participants) or m (clusters)" if "n" in size else "m (clusters)"
        raise ValueError(f"Give the trial's size as {sizes}, in total over both arms.")
    given = f"{name} = {check.show(size[name])}"
    m = _counts(layout.structure, name, size[name])
    if sum(layout.structure.people(m)) > limits.COUNT.most:
        raise ValueError(
            f"{name} must give at most {limits.COUNT.most:,} participants; got {given}."
        )
    if min(m) < 1:
        empty = "a sequence empty" if layout.periods else f"an arm empty at A = {layout.A:g}"
        raise ValueError(f"{given} leaves {empty}. It is the whole trial's total: raise it.")
    if layout.structure.group != "arm" or not np.ndim(size[name]):
        return layout, m

    m0, m1 = m
    if stated.A is None:
        A = limits.ALLOCATION.number(f"The ratio of {name}'s arms", m0 / m1)
        return read(replace(stated, A=A)), m
    if not (m0 - 1 < layout.A * m1 and layout.A * (m1 - 1) < m0):  # beyond what rounding explains
        raise ValueError(
            f"{given} conflicts with A = {layout.A:g}. A pair sets the allocation, so leave A out."
        )
    return layout, m


def _counts(structure: Structure, name: str, value: Any) -> Counts:
    """The clusters in each group, from a total or from a number for each."""
    numbers, groups = limits.COUNT.array(name, value), len(structure.weights)
    if numbers.shape not in ((), (groups,)) or hasattr(value, "keys"):
        each = "a plain (control, experiment) pair"
        if structure.group != "arm":
            each = f"a plain list of {groups}, one for each {structure.group}"
        raise ValueError(f"{name} must be one number or {each}; got {check.show(value)}.")
    counts = tuple(limits.COUNT.whole(name, x) for x in numbers.flat)
    if not numbers.ndim:
        total = counts[0] if name == "m" else _whole_clusters(structure, counts[0], structure.split)
        return structure.split(total)
    if name == "m":
        return counts

    def alone(j: int) -> Callable[[int], Counts]:
        return lambda m: tuple(m if i == j else 0 for i in range(groups))

    return tuple(_whole_clusters(structure, n, alone(j)) for j, n in enumerate(counts))


def _whole_clusters(structure: Structure, n: int, spread: Callable[[int], Counts]) -> int:
    """The clusters that hold `n` participants, when they are spread so over the groups."""

    def enrolled(m: int) -> int:
        return sum(structure.participants(spread(m)))

    m = 1 + bisect.bisect_left(range(1, n + 1), n, key=enrolled)
    if enrolled(m) != n:
        raise ValueError(
            f"n = {n} is not a whole number of clusters of {structure.k:g}. Use "
            f"{enrolled(m)}, say, or give the number of clusters as m."
        )
    return m


def _covariates(stated: StatedStructure, k: float) -> Covariates | None:
    covariates = stated.covariates
    if covariates is None:
        return None
    if not isinstance(covariates, Covariates):
        raise TypeError(
            "covariates must be Covariates(r2=...), or Covariates.from_data(y, columns) for a "
            f"pilot; got {check.show(covariates)}."
        )
    if covariates.cluster_count and k == 1:
        raise ValueError(
            "covariates has cluster-level terms, but the trial has no clusters. Give k and gamma, "
            "or state all the terms with r2 and count."
        )
    return covariates


def _periods(
    stated: StatedStructure, gamma: float | tuple[float, float], A: float, k: float
) -> Periods | None:
    periods = stated.periods
    if periods is None:
        return None
    if not isinstance(periods, Periods):
        raise TypeError(
            "periods must be a Periods, such as Periods.stepped_wedge(4, cac=0.8); got "
            f"{check.show(periods)}."
        )
    if stated.covariates is not None:
        raise ValueError(
            "covariates cannot be combined with periods. Leave covariates out, which errs on the "
            "safe side."
        )
    if A != 1 and periods._several:
        raise ValueError(
            f"A = {A:g} does not apply to periods, whose sequences are equal. To give a sequence "
            "more clusters, repeat its row."
        )
    if isinstance(gamma, tuple):
        raise ValueError("With periods, gamma must be one number, since clusters change condition.")
    if gamma and k == 1 and not periods.iac and periods._several:
        raise ValueError(
            "With periods, k = 1 randomizes people, and new people share no cluster for gamma to "
            "describe. Give the correlation of one person's outcomes as iac, or leave gamma out."
        )
    if gamma == 1:
        raise ValueError(
            "With periods, gamma must be below 1: a cluster's members never differing is a "
            "correlation that no trial can have. Lower it."
        )
    return periods


def _cluster_sizes(stated: StatedStructure) -> tuple[float, float, tuple[int, ...] | None]:
    if stated.sizes is not None:
        if stated.k is not None or stated.cv is not None:
            raise ValueError("sizes sets both k and cv, so give either sizes, or k and cv.")
        sizes = tuple(sorted(cluster_sizes.read(stated.sizes)))
        return *mean_and_cv(sizes), sizes
    cv = 0.0 if stated.cv is None else limits.CV.number("cv", stated.cv)
    k = 1 if stated.k is None else limits.CLUSTER_SIZE.number("k", stated.k)
    if cv and k == 1:
        raise ValueError(f"cv = {cv:g} describes cluster sizes, so give their mean too: k above 1.")
    return k, cv, None


def _gamma(
    stated: StatedStructure, k: float, source: Uncertainty | None
) -> float | tuple[float, float]:
    if stated.gamma is None:
        if k > 1:
            raise ValueError(
                "A cluster trial needs gamma, the rank ICC. Estimate it with rankss.rank_icc or "
                "take it from a similar trial; for no correlation, write gamma=0."
            )
        return 0.0
    gamma = max(source.estimate, 0.0) if source else check.ICC.per_arm("gamma", stated.gamma)
    if (source or gamma not in (0, (0, 0))) and stated.k is None and stated.sizes is None:
        raise ValueError(
            "gamma describes a cluster trial, so give the cluster size too, as k or sizes. For an "
            "individual trial, leave gamma out."
        )
    return gamma
