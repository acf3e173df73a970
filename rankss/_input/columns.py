"""The one front door for users' data: columns in, clean arrays and notes out."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._messages import Message
from . import containers, doubts, dust, estimable, groups, outcome, periods
from . import covariates as adjusters
from .checks import choice
from .coding import Coded
from .containers import Column
from .covariates import Terms
from .labels import Label, absent, clean
from .missing import Gaps

__all__ = ["Columns", "Terms", "read"]


@dataclass(frozen=True)
class Columns:
    """Complete rows of a data set."""

    y: Floats
    """Numbers in the outcomes' order. With `levels`, positions in it."""
    levels: tuple[Label, ...] | None
    arm: Ints
    """0 for control, which is everyone if no arm was given."""
    cluster: Ints | None
    """0, 1, ... with none skipped. Participants followed without clusters are their own."""
    rows: Bools
    """Which of the rows given these are."""
    n_omitted: int
    notes: tuple[str, ...]
    control: Label | None = None
    """The control arm's label, if an arm was given."""
    period: Ints | None = None
    """0, 1, ... in time order, with none skipped."""
    period_names: tuple[Label, ...] | None = None
    participant: Ints | None = None
    """0, 1, ... with none skipped."""
    covariates: Terms | None = None


def read(
    y: Any,
    *,
    arm: Any = None,
    cluster: Any = None,
    period: Any = None,
    participant: Any = None,
    covariates: Any = None,
    control: Any = None,
    levels: Any = None,
    nan_policy: str = "raise",
    y_name: str = "y",
    needs: Collection[str] = (),
) -> Columns:
    """Check and align the columns. One that is None is left out, unless `needs` names it."""
    choice("nan_policy", nan_policy, ("raise", "omit"))
    optional = {"arm": arm, "cluster": cluster, "period": period, "participant": participant}
    grouping = {name: x for name, x in optional.items() if x is not None or name in needs}
    if control is not None and "arm" not in grouping:
        raise ValueError(
            Message(
                "control_without_arm",
                ("`control` names the control arm's label, so it needs `arm` too."),
            )
        )
    if participant is not None and period is None:
        raise ValueError(
            Message(
                "participant_without_period",
                (
                    "`participant` links a person's rows across periods, so it needs `period` too. "
                    "For repeated outcomes under one condition, pass the person's id as `cluster`."
                ),
            )
        )
    table = {} if covariates is None and "covariates" not in needs else adjusters.split(covariates)
    named = {adjusters.argument(heading): column for heading, column in table.items()}
    notes: list[str] = []
    columns = align({y_name: y} | grouping | named, notes)

    values, levels, unseen = outcome.read(y_name, columns[y_name], levels, notes)
    meant = {"arm": [] if control is None else [clean(control)]}
    coded = {name: Coded.of(name, columns[name], meant=meant.get(name, ())) for name in grouping}
    adjusting = {
        name: adjusters.read(heading, columns[name])
        for heading, name in zip(table, named, strict=True)
    }
    gaps = Gaps()
    gaps.add(y_name, np.isnan(values), unseen=unseen)
    for name, column in coded.items():
        gaps.add(name, column.codes < 0, unseen=absent(meant.get(name, ()), column.labels))
    for name, covariate in adjusting.items():
        gaps.add(name, covariate.missing(), text=isinstance(covariate, adjusters.Factor))
    keep = gaps.complete_rows(nan_policy, notes)
    coded = {name: column.rows(keep) for name, column in coded.items()}
    if "period" in coded:
        coded["period"] = coded["period"].tied("period", notes)
    values = dust.tie(y_name, values[keep], notes)
    if levels is None:
        notes += doubts.missing_codes(y_name, values)

    treated = np.zeros(values.size, dtype=np.intp)
    if "arm" in coded:
        treated, control = groups.arms(coded["arm"], control, notes)
    time = periods.read(coded["period"], columns["period"], notes) if "period" in coded else None
    clusters, people = _units(coded, treated, time, notes)

    terms = None
    if adjusting:
        notes += [
            f"{name} holds the {unit} ids, and was used as a measurement. Leave it out."
            for name in adjusting
            for unit in ("cluster", "participant")
            if unit in columns and columns[name].equals(columns[unit])
        ]
        terms = adjusters.terms(list(adjusting.values()), keep, clusters, notes)
        estimable.check_room(terms, treated, clusters, len(time.names) if time else 1)
        estimable.check_rank(terms, values, treated, time.codes if time else None, notes)
    return Columns(
        y=values,
        levels=levels,
        arm=treated,
        cluster=clusters,
        rows=keep,
        n_omitted=int((~keep).sum()),
        notes=tuple(notes),
        control=control,
        period=time.codes if time else None,
        period_names=time.names if time else None,
        participant=people,
        covariates=terms,
    )


def align(given: dict[str, Any], notes: list[str]) -> dict[str, Column]:
    """Make Series of one length, whose rows belong together."""
    import pandas as pd

    columns = {name: containers.series(name, value) for name, value in given.items()}
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(column)}" for name, column in columns.items())
        raise ValueError(f"The columns must have the same length; {lengths}.")

    indexed = [name for name, value in given.items() if isinstance(value, pd.Series)]
    moved = []
    for name in indexed[1:]:
        index, other = columns[indexed[0]].index, columns[name].index
        if other.equals(index):
            continue
        same_rows = index.is_unique and other.is_unique and other.isin(index).all()
        if not same_rows or len(indexed) < len(given):
            raise ValueError(
                f"{indexed[0]} and {name} have different pandas indexes, so their rows cannot be "
                "matched. Take all columns from one DataFrame, or pass .to_numpy() of each to "
                "match them by position."
            )
        columns[name] = columns[name].reindex(index)
        moved.append(name)
    if moved:
        notes.append(
            f"The rows of {', '.join(moved)} were matched to those of {indexed[0]} by their index."
        )
    return columns


def _units(
    coded: dict[str, Coded], arm: Ints, time: periods.Timeline | None, notes: list[str]
) -> tuple[Ints | None, Ints | None]:
    """Each row's cluster and participant, as far as they were given."""
    cluster = None
    if "cluster" in coded:
        cluster = groups.ids("cluster", coded["cluster"], notes)
        groups.check_clusters(cluster, arm, time, notes)
    if time is None or "participant" not in coded:
        return (cluster.codes if cluster else None), None
    participant = groups.ids("participant", coded["participant"], notes)
    groups.check_participants(participant, cluster, time)
    return (cluster or participant).codes, participant.codes
