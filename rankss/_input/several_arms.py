"""Data with more than two arms, which the front door takes as control and the rest."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Ints
from .._messages import Given, Message
from . import columns, groups, limits
from .checks import show
from .coding import Coded
from .columns import Columns
from .labels import Label, clean, key

FEWEST_ROWS = 3
LEAST_SHARE = 0.05
"""A label with fewer rows, or a smaller share of the commonest's, is a slip and not an arm."""


class Allocation(NamedTuple):
    """Each complete row's arm, and the arms' labels. Control is first."""

    codes: Ints
    labels: tuple[Label, ...]


def read(given: dict[str, Any]) -> tuple[Columns, Allocation | None]:
    """The columns, in which every arm but control is 1, and the arms if there are more."""
    import pandas as pd

    if "arm" not in given or "period" in given:
        return columns.read(**given), None
    control = given["control"]
    coded = Coded.of("arm", given["arm"], meant=[] if control is None else [clean(control)])
    spelling = {key(label): clean(label) for label in coded.labels[::-1]}
    if not 2 < len(spelling) <= limits.ARMS.most + 1:
        return columns.read(**given), None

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
    return replace(complete, control=found.labels[0]), found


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
