"""Check `n` or `m`, for a trial whose size is given."""

import bisect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._input import checks as check
from .._input import limits
from .._messages import Message, Name, Offer, Stated, Without
from .._sizing.parts.layout import Counts
from .._sizing.parts.part import Keywords
from .._sizing.structure import Structure


def read(structure: Structure, keywords: Keywords) -> tuple[Structure, Counts]:
    """The clusters in each group, and the structure with any allocation that they set."""
    name = check.at_most_one(n=keywords.get("n"), m=keywords["m"])
    if name is None:
        sizes = Message("m", "`m` (clusters)")
        if "n" in keywords:
            sizes = Message("n_or_m", "`n` (participants) or {m}", m=sizes)
        raise ValueError(
            Message(
                "no_size", "Give the trial's size as {sizes}, in total over the arms.", sizes=sizes
            )
        )
    layout, value = structure.layout, keywords[name]
    m = _counts(structure, name, value)
    if sum(structure.people(m)) > limits.COUNT.most:
        rule = f"a size of at most {limits.COUNT.most:,} participants"
        raise ValueError(check.must_be(name, rule, value))
    if min(m) < 1:
        empty = (
            "a sequence empty"
            if layout.periods
            else Message("arm", "an arm empty at {A}", A=Stated("A", layout.A))
        )
        raise ValueError(
            Message(
                "empty_group",
                "{size} leaves {empty}. It is the whole trial's total: raise it.",
                size=Stated(name, value),
                empty=empty,
            )
        )
    if layout.over_periods or not np.ndim(value):
        return structure, m

    m0, m1, *_ = m
    if keywords["A"] is None:
        ratio = Message("ratio", "The ratio of the arms in {name}", name=Name(name))
        A = limits.ALLOCATION.number(ratio, m0 / m1)
        return replace(structure, layout=replace(layout, A=A)), m
    if not (m0 - 1 < layout.A * m1 and layout.A * (m1 - 1) < m0):  # beyond what rounding explains
        raise ValueError(
            Message(
                "allocation_twice",
                "{size} conflicts with {A}. A number for each arm sets the allocation, so {cure}.",
                size=Stated(name, value),
                A=Stated("A", layout.A),
                cure=Without("A"),
            )
        )
    return structure, m


def _counts(structure: Structure, name: str, value: Any) -> Counts:
    """The clusters in each group, from a total or from a number for each."""
    layout = structure.layout
    numbers, groups = limits.COUNT.array(name, value), len(layout.weights)
    if numbers.shape not in ((), (groups,)) or hasattr(value, "keys"):
        rule = check.ONE_OR_A_PAIR
        if layout.over_periods or groups > 2:
            rule = f"one number or a plain list of {groups}, one for each {layout.group}"
        raise ValueError(check.must_be(name, rule, value))
    counts = tuple(limits.COUNT.whole(name, x) for x in numbers.flat)
    if name == "m":
        return counts if numbers.ndim else layout.split(counts[0])

    def alone(j: int) -> Callable[[int], Counts]:
        return lambda m: tuple(m if i == j else 0 for i in range(groups))

    spreads = [alone(j) for j in range(groups)] if numbers.ndim else [layout.split]
    found = [_holding(structure, n, spread) for n, spread in zip(counts, spreads, strict=True)]
    whole = tuple(sum(structure.participants(m)) for m in found)
    if whole != counts:
        cure = whole if numbers.ndim else whole[0]
        raise ValueError(
            Message(
                "part_of_a_cluster",
                "{n} is not a whole number of clusters of {k:g}. Use {cure}, say, or give the "
                "number of clusters as `m`.",
                n=Stated("n", counts if numbers.ndim else counts[0]),
                k=structure.k,
                cure=Offer(" and ".join(map(str, whole)), {"n": cure}),
            )
        )
    return tuple(map(sum, zip(*found, strict=True)))


def _holding(structure: Structure, n: int, spread: Callable[[int], Counts]) -> Counts:
    """The fewest clusters that hold `n` participants, when they are spread so over the groups."""

    def enrolled(m: int) -> int:
        return sum(structure.participants(spread(m)))

    return spread(1 + bisect.bisect_left(range(1, n + 1), n, key=enrolled))
