"""Who belongs where: arms, clusters and participants."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._base.types import Ints
from .._messages import Given, Message, Name, message_of
from .checks import show
from .coding import Coded
from .labels import Label, clean, key
from .periods import Timeline


def arms(arm: Coded, control: Any, notes: list[str]) -> tuple[Ints, Label]:
    """0 for control and 1 for experiment, and the control arm's label."""
    keys = [key(label) for label in arm.labels]
    spelling = dict(zip(keys, map(clean, arm.labels), strict=True))
    names = show(sorted(spelling.values(), key=str))
    if len(spelling) != 2:
        raise ValueError(
            Message(
                "not_two_arms",
                ("`arm` must have exactly two labels; got {count}: {names}."),
                count=len(spelling),
                names=names,
            )
        )
    reference = control_key(spelling, control)
    if control is None:
        control = arm.labels[keys.index(0)]
    if len(keys) > 2:
        notes.append(f"Labels of arm that differ only in case or spacing were read as {names}.")
    treated = np.array([other != reference for other in keys], dtype=np.intp)[arm.codes]
    return treated, bool(control) if isinstance(control, bool | np.bool_) else clean(control)


def control_key(spelling: dict[Any, Label], control: Any) -> Any:
    """The control arm's key among those of the labels. Unnamed, it is 0 of 0, 1 and so on."""
    names = show(sorted(spelling.values(), key=str))
    if control is None and set(spelling) != set(range(len(spelling))):
        raise ValueError(
            Message(
                "no_control",
                "`arm` has the labels {names}, not {numbers}. Name the control arm with `control`.",
                at="control",
                names=names,
                numbers="0 and 1" if len(spelling) == 2 else f"0 to {len(spelling) - 1}",
            )
        )
    if control is not None and key(control) not in spelling:
        raise ValueError(
            Message(
                "unknown_control",
                "`control` must be one of arm's labels, {names}; got {control}.",
                names=names,
                control=Given(control),
            )
        )
    return 0 if control is None else key(control)


def ids(name: str, column: Coded, notes: list[str]) -> Coded:
    """Join the ids that differ only in padding, and refuse those that may or may not be one."""
    if column.labels.dtype.kind in "iuf":
        _refuse_rounded(name, column.labels)
        return column
    place: dict[Label, int] = {}
    places = np.array([place.setdefault(clean(label), len(place)) for label in column.labels])
    if len(place) < len(column.labels):
        notes.append(f"{name.title()} ids that differ only in surrounding spaces were read as one.")
    seen: dict[object, Label] = {}
    for label in place:
        if (twin := seen.setdefault(key(label), label)) != label:
            raise ValueError(
                Message(
                    "two_spellings",
                    (
                        "{column} has the ids {twin} and {label}, which may be one {unit} or two. "
                        "Spell each {unit} one way, and different ones differently."
                    ),
                    column=Name(name),
                    unit=name,
                    twin=Given(twin),
                    label=Given(label),
                )
            )
    return Coded(places[column.codes], list(place))


def _refuse_rounded(name: str, labels: Any) -> None:
    """Refuse ids held as floats that are so close that rounding has probably merged others."""
    if labels.dtype.kind == "f" and np.isfinite(labels).all():
        ordered = np.sort(np.abs(labels))
        step = np.spacing(ordered[:-1])
        if ((step > 1) & (np.diff(ordered) == step)).any():
            raise ValueError(
                f"{name} has ids too long for a float, such as {ordered[-1]:.0f}, so different "
                "ones may have become equal. Read that column from its file as text."
            )


def check_clusters(cluster: Coded, arm: Ints, time: Timeline | None, notes: list[str]) -> None:
    """Refuse a cluster that is in both conditions at once, and point out stray ids."""
    sizes = np.bincount(cluster.codes)
    if (lone := np.flatnonzero(sizes == 1)).size and np.median(sizes) >= 4:
        notes.append(
            f"Most clusters are larger, but {show([clean(cluster.labels[i]) for i in lone[:7]])} "
            "have one row each. Check that those ids are not mistyped."
        )
    if time is None:
        if (both := _in_several(cluster.codes, arm)).size:
            fault = Message(
                "in_both_arms",
                "{count} cluster ids, such as {example}, appear in both arms.",
                count=both.size,
                example=Given(cluster.labels[both[0]]),
            )
            cure = Message("no_periods", "use `fit_marginal` with `period`=")
            raise ValueError(_in_both_arms(fault, cure))
        return
    cells, cell = np.unique(cluster.codes * len(time.names) + time.codes, return_inverse=True)
    if (both := _in_several(cell, arm)).size:
        which, when = divmod(cells[both[0]], len(time.names))
        raise ValueError(
            f"arm has both conditions in {both.size} cluster-periods, such as cluster "
            f"{show(cluster.labels[which])} in period {show(time.names[when])}. A cluster has one "
            "condition in each period: split the period at the switch, or leave out the rows of "
            "the transition. If cluster ids restart in each sequence, make them unique."
        )


@contextlib.contextmanager
def offering_period() -> Iterator[None]:
    """For a function that takes `period`: clusters in both arms need that, not another function."""
    try:
        yield
    except ValueError as error:
        if (message := message_of(error)).kind != "in_both_arms":
            raise
        cure = Message("no_periods", "say when each row was measured, with `period`")
        raise ValueError(_in_both_arms(message.passages[0][0], cure)) from None


def _in_both_arms(fault: object, over_time: Message) -> Message:
    return Message(
        "in_both_arms",
        "{fault}",
        "If clusters changed condition over time, as in a stepped wedge, {over_time}.",
        "If ids restart in each arm, make them unique by joining the arm and the id.",
        "If participants were randomized within clusters, this is not a cluster randomized trial, "
        "and these methods do not apply.",
        at="cluster",
        fault=fault,
        over_time=over_time,
    )


def check_participants(participant: Coded, cluster: Coded | None, time: Timeline) -> None:
    """Refuse a participant who is in two clusters, or twice in a period."""
    if cluster is not None and (moved := _in_several(participant.codes, cluster.codes)).size:
        rows = participant.codes == moved[0]
        homes = [clean(cluster.labels[i]) for i in np.unique(cluster.codes[rows])]
        raise ValueError(
            f"{moved.size} participant ids appear in more than one cluster, such as "
            f"{show(participant.labels[moved[0]])} in {show(homes)}. "
            "If ids restart in each cluster, make them unique by joining the cluster and the id. "
            "Keep someone who moved in the cluster where they were randomized."
        )
    visits = np.sort(participant.codes * len(time.names) + time.codes)
    if (repeats := visits[1:][visits[1:] == visits[:-1]]).size:
        who, when = divmod(repeats[0], len(time.names))
        raise ValueError(
            f"participant {show(participant.labels[who])} appears more than once in period "
            f"{show(time.names[when])}. Give one row for each participant in each period. If ids "
            "restart in each arm or sequence, make them unique."
        )


def _in_several(member: Ints, group: Ints) -> Ints:
    """The members whose rows are not all in one group."""
    one_of_them = np.empty(member.max() + 1, dtype=np.intp)
    one_of_them[member] = group
    return np.unique(member[one_of_them[member] != group])
