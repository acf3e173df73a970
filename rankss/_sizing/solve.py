"""Invert a method's power for the number of clusters, their size, or the effect."""

import math
from typing import NamedTuple

from .._base.numerics import first_crossing, least_whole, round_up
from .._display.result import percent, stated
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message, Offer, Stated
from .methods.method import Method
from .parts.layout import Counts
from .trial import Trial

DUST = 1e-9
"""A shortfall in power that is only rounding error."""
PRACTICAL_K = 50
"""A cluster size to suggest, where the fewest clusters would have to be far larger."""
_FOR_LOOKS = ", so that the first look has enough to analyse and each later one has more"


class Solution(NamedTuple):
    """A trial with its clusters in each group, and its participants before rounding."""

    trial: Trial
    m: Counts
    n_exact: float


def given(method: Method, trial: Trial, m: Counts) -> Solution:
    """A trial of a stated size."""
    _check_enough(method, trial, m)
    return Solution(trial, m, sum(trial.structure.people(m)))


def clusters(method: Method, trial: Trial, target: float) -> Solution:
    """The fewest clusters that reach the target, each group rounded up by itself."""
    _check_effect(trial)
    _check_filling(trial)
    if (
        solution := _clusters(method, trial, target, limits.COUNT.most / trial.structure.k)
    ) is None:
        raise _too_large(target)
    return solution


def cluster_size(method: Method, trial: Trial, m: Counts, target: float) -> Solution:
    """The smallest whole cluster size that reaches the target."""
    _check_effect(trial)
    smallest, largest = trial.smallest_k, largest_k(sum(m))

    def surplus(k: float) -> float:
        return method.power(trial.with_k(k), m) - target

    k = None
    if min(m) >= method.fewest(trial) and smallest <= largest:
        if method.cluster_size and trial.one_test and not trial.structure.layout.over_periods:
            k = method.cluster_size(trial, m, target)
        else:
            k = first_crossing(surplus, smallest, largest)
    if k is None or k > largest:
        raise _too_few_clusters(method, trial, m, target)
    k = max(k, smallest)
    whole = round_up(k)
    while surplus(whole) < -DUST:  # a k just above 1 is tested by t, and k = 1 by z
        whole += 1
    return Solution(trial.with_k(whole), m, sum(trial.with_k(k).structure.people(m)))


def effect(method: Method, trial: Trial, m: Counts, target: float, sign: int) -> Solution:
    """The effect nearest the null, on the side of `sign`, that reaches the target."""
    _check_enough(method, trial, m)

    def shifted(distance: float) -> Trial:
        return trial.with_effect(trial.null + sign * distance)

    def surplus(distance: float) -> float:
        return method.power(shifted(distance), m) - target

    # Power can fall again at extreme effects, so scan outwards in small steps, from about the
    # least that the standard error can be.
    nearest, furthest = (sum(m) * trial.structure.k) ** -0.5, limits.DELTA.high - sign * trial.null
    while nearest > 1e-13 and surplus(nearest) >= 0:
        nearest /= 16
    distance = first_crossing(surplus, nearest, furthest, factor=1.25)
    if distance is None or distance > furthest:
        raise InfeasibleDesignError(
            Message(
                "no_effect_is_enough",
                "No effect in this direction gives {target} power to a trial so small. Make it "
                "larger.",
                at="m",
                target=stated(target),
            )
        )
    return given(method, shifted(distance), m)


def largest_k(m: int) -> int:
    """The largest size that the limits allow to `m` clusters."""
    return min(limits.CLUSTER_SIZE.most, limits.COUNT.most // m)


def _clusters(method: Method, trial: Trial, target: float, most: float) -> Solution | None:
    structure, fewest = trial.structure, method.fewest(trial)

    def surplus(total: float) -> float:
        m = [max(count, fewest) for count in structure.layout.allocate(total)]
        return method.power(trial, m) - target

    if method.clusters and trial.one_test:
        total: float | None = method.clusters(trial, target)
    else:
        total = first_crossing(surplus, fewest / max(structure.layout.allocate(1)), most)
    if total is None or total > most:
        return None
    exact = structure.layout.allocate(total)
    m = tuple(max(round_up(count), fewest) for count in exact)
    while method.power(trial, m) < target - DUST:  # one more outsize cluster can cost power
        m = structure.layout.step(max(m) + 1, fewest)
    return Solution(trial, m, sum(structure.people(exact)))


def _check_effect(trial: Trial) -> None:
    if trial.distance == 0:
        null = "equals the margin" if trial.null else "is an odds ratio of 1"
        raise InfeasibleDesignError(
            Message(
                "null_effect",
                "The assumed effect {null}, so no trial can tell it from the null hypothesis. Give "
                "the smallest effect that matters or, for non-inferiority, a margin that differs "
                "from the effect.",
                at="effect",
                null=null,
            )
        )


def _check_filling(trial: Trial) -> None:
    if trial.fills and trial.structure.k < trial.smallest_k:
        raise InfeasibleDesignError(
            Message(
                "too_small_to_fill",
                "Clusters that fill up need two members at the first look, and one more at each "
                "other, so {k} is too small for `looks`. Use {enough}, or fewer looks.",
                k=Stated("k", trial.structure.k),
                enough=Offer(
                    f"clusters of {trial.smallest_k} or more",
                    {"k": trial.smallest_k, "sizes": None},
                ),
            )
        )


def _check_enough(method: Method, trial: Trial, m: Counts) -> None:
    structure = trial.structure
    _check_filling(trial)
    if min(m) < (fewest := method.fewest(trial)):
        units = "clusters" if structure.clustered else "participants"
        min_m = math.ceil(fewest / min(structure.layout.allocate(1)) - DUST)
        raise InfeasibleDesignError(
            Message(
                "too_few_to_analyse",
                "With these assumptions, {method} needs at least {fewest} {units} in each {group}"
                "{why}; got {m}. Use {enough} or more in all.",
                at="m",
                method=method.title,
                fewest=fewest,
                units=units,
                group=structure.layout.group,
                why=_FOR_LOOKS if trial.decision.looks and not trial.fills else "",
                m=f"{', '.join(map(str, m[:-1]))} and {m[-1]}",
                enough=Offer(f"{min_m} {units}", {"n": None, "m": min_m}),
            ),
            min_m,
        )


def _total(trial: Trial, m: int) -> Offer:
    """A number of clusters, with any allocation that the size which it replaces had set."""
    A = trial.structure.layout.A
    return Offer(f"{m:,}", {"m": m} if A == 1 else {"m": m, "A": A})


def _too_large(target: float) -> InfeasibleDesignError:
    return InfeasibleDesignError(
        Message(
            "too_large",
            "{target} power needs a trial near or past the limit of {most:,} participants. Assume "
            "an effect further from the null.",
            at="effect",
            target=stated(target),
            most=limits.COUNT.most,
        )
    )


def _at_least(method: Method, trial: Trial, min_m: int, target: float) -> str:
    """The cluster size at `min_m`, which may be vast, and then a total with a practical one."""
    m = trial.structure.layout.split(min_m)

    def enough(k: int) -> bool:
        return method.power(trial.with_k(k), m) >= target - DUST

    smallest = trial.smallest_k
    k = least_whole(enough, smallest, smallest, largest_k(min_m)) or largest_k(min_m)
    size = max(PRACTICAL_K, smallest)
    practical = _clusters(method, trial.with_k(size), target, limits.COUNT.most / size)
    if k <= size or practical is None:
        return f"clusters of {k:,}"
    m_practical = _total(trial, sum(practical.m))
    return Message(
        "practical",
        "clusters of {k:,}; or use {m} clusters of {size}",
        k=k,
        m=m_practical,
        size=size,
    )


def _too_few_clusters(
    method: Method, trial: Trial, m: Counts, target: float
) -> InfeasibleDesignError:
    """Find the smallest total that works with clusters as large as can be."""

    def at_most(m: Counts) -> float:
        if min(m) < method.fewest(trial):
            return 0.0
        return method.power(trial.with_k(largest_k(sum(m))), m)

    solution = _clusters(method, trial.with_k(limits.CLUSTER_SIZE.most), target, limits.COUNT.most)
    if solution:  # allow for the limit on participants too, which binds at over 1,000 clusters
        k = largest_k(2 * sum(solution.m))
        solution = (
            _clusters(method, trial.with_k(k), target, limits.COUNT.most / k) if k > 1 else None
        )
    if solution is None:
        return _too_large(target)
    min_m = sum(solution.m)
    while at_most(trial.structure.layout.split(min_m)) < target:
        min_m += 1
    ceiling = f", whose power stays below {percent(at_most(m) + 5e-4)}" if at_most(m) else ""
    return InfeasibleDesignError(
        Message(
            "too_few_clusters",
            "{m} is too few clusters for {target} power. Bigger clusters cannot help this "
            "trial{ceiling}. Use at least {min_m} clusters in all{ratio}, which takes {sizes}, or "
            "assume a larger effect.",
            m=Stated("m", sum(m)),
            target=stated(target),
            ceiling=ceiling,
            ratio=" and in the same ratio" * (trial.structure.layout.A != 1),
            min_m=_total(trial, min_m),
            sizes=_at_least(method, trial, min_m, target),
        ),
        min_m,
    )
