"""Data with more than two arms, which the front door takes as control and the rest."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._messages import Given, Message
from . import columns, groups, limits
from .checks import show
from .coding import Coded
from .columns import Columns
from .containers import Column
from .labels import Label, clean, key

FEWEST_ROWS = 3
LEAST_SHARE = 0.05
"""A label with fewer rows, or a smaller share of the commonest's, is a slip and not an arm."""
_CONTROL = re.compile(r"placebo|control|sham|(usual|standard) care")


class Allocation(NamedTuple):
    """Each complete row's arm, and the arms' labels. Control is first."""

    codes: Ints
    labels: tuple[Label, ...]


def read(given: dict[str, Any]) -> tuple[Columns, Allocation | None]:
    """The columns, in which every arm but control is 1, and the arms if there are more."""
    import pandas as pd

    if "arm" not in given or "period" in given or _has_two_categories(given["arm"]):
        return columns.read(**given), None
    control = given["control"]
    coded = Coded.of("arm", given["arm"], meant=[] if control is None else [clean(control)])
    spelling = {key(label): clean(label) for label in coded.labels[::-1]}
    if not 2 < len(spelling) <= limits.ARMS.most + 1:
        return columns.read(**given), None

    _check_spellings(list(spelling.values()))
    keys = sorted(spelling, key=lambda x: (isinstance(x, str), x))
    keys.insert(0, keys.pop(keys.index(groups.control_key(spelling, control))))
    arm = coded.spread([keys.index(key(label)) for label in coded.labels])
    pooled = pd.Series(np.minimum(arm, 1), index=given["arm"].index)
    two_arms: dict[str, Any] = {**given, "arm": pooled, "control": None}
    complete = columns.read(**two_arms)
    found = Allocation(arm[complete.rows].astype(np.intp), tuple(spelling[x] for x in keys))
    _check_sizes(found)
    if "cluster" in given:
        cluster = Coded.of("cluster", given["cluster"]).rows(complete.rows)
        groups.check_clusters(groups.ids("cluster", cluster, []), found.codes, None, [])
    notes = *complete.notes, *_doubts(found.labels, arm[~complete.rows])
    return replace(complete, control=found.labels[0], notes=notes), found


def _has_two_categories(arm: Column) -> bool:
    """A quick way past, for a large file."""
    return bool(arm.dtype == "category" and len(arm.cat.categories) == 2)


def _check_spellings(labels: list[Label]) -> None:
    seen: dict[str, Label] = {}
    for label in labels:
        if (twin := seen.setdefault(re.sub(r"[\s_]", "", str(key(label))), label)) != label:
            raise ValueError(
                Message(
                    "two_spellings",
                    "`arm` has the labels {twin} and {label}, which may be one arm or two. Spell "
                    "each arm one way, and different ones differently.",
                    twin=Given(twin),
                    label=Given(label),
                )
            )


def _doubts(labels: tuple[Label, ...], omitted: Floats) -> Iterator[str]:
    """`omitted` has the arm of each incomplete row, where that is known."""
    likely = [label for label in labels if _CONTROL.search(str(key(label)))]
    if likely and labels[0] not in likely:
        yield Message(
            "another_control",
            "The arm {control} was taken as `control`, and {likely} as an experimental one.",
            control=Given(labels[0]),
            likely=Given(likely[0]),
        )
    if (known := omitted[~np.isnan(omitted)]).size:
        counts = np.bincount(known.astype(np.intp), minlength=len(labels))
        each = (f"{count:,} in {show(label)}" for label, count in zip(labels, counts, strict=True))
        yield f"By arm, the rows left out are {', '.join(each)}."


def _check_sizes(found: Allocation) -> None:
    rows = np.bincount(found.codes, minlength=len(found.labels))
    if rows.min() < max(FEWEST_ROWS, LEAST_SHARE * rows.max()):
        raise ValueError(
            Message(
                "stray_arm",
                "`arm` has the labels {names}, but only {rows} of the complete rows have {label}. "
                "That is too few for an arm: correct the label, or remove those rows.",
                names=show(list(found.labels)),
                rows=int(rows.min()),
                label=Given(found.labels[rows.argmin()]),
            )
        )
