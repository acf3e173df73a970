"""An outcome in tiers, each with its own rule for which of two participants did better."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.types import Bools, Floats
from .._messages import Given, Message, Name
from . import checks as check
from . import columns, containers, doubts, dust, limits, outcome
from .columns import Columns
from .containers import Column
from .labels import Label, listing

HEAP = 0.1
"""So large a share of the rows at a time's largest value looks like the end of follow-up."""
_EVENT = re.compile(r"died|death|dead|mortal|admission|admitted|hospitali[sz]|event")
_TIME = re.compile(r"time|day|week|month|year|free|surviv|alive|until|(?<![a-z])(to|no)(?![a-z])")
_SPARED = re.compile(r"cens|free|alive|(?<![a-z])not?(?![a-z])")
"""Words in a heading that suggest a bad event, the time until one, or its absence."""


@dataclass(frozen=True)
class Tier:
    """One column of the outcome."""

    name: str
    values: Floats
    """NaN where there is none. With `levels`, positions in it."""
    levels: tuple[Label, ...] | None
    threshold: float
    """The least difference that counts, or 0 if any does."""
    censored: Bools | None
    """Where the value is only a lower limit."""
    lower_is_better: bool


def read(
    y: Any,
    *,
    arm: Any,
    cluster: Any = None,
    control: Any = None,
    nan_policy: str = "raise",
    **rules: Any,
) -> tuple[list[Tier], Columns]:
    """The tiers, and who belongs where. Only a row with no value in any tier lacks its outcome."""
    notes: list[str] = []
    groups = {"arm": arm} | ({} if cluster is None else {"cluster": cluster})
    tiers, groups = _as_given(y, groups, notes, **rules)
    present = np.where(_blank(tiers), np.nan, 0)
    data = columns.read(present, **groups, control=control, nan_policy=nan_policy)
    return _cleaned(tiers, data.rows, notes), replace(data, notes=(*notes, *data.notes))


def alone(y: Any, **rules: Any) -> tuple[list[Tier], Bools, list[str]]:
    """The tiers of the rows that have a value in any, which rows those are, and the notes."""
    notes: list[str] = []
    tiers, _ = _as_given(y, {}, notes, **rules)
    rows = ~_blank(tiers)
    return _cleaned(tiers, rows, notes), rows, notes


def _as_given(
    y: Any,
    groups: dict[str, Any],
    notes: list[str],
    *,
    thresholds: Any = None,
    censored: Any = None,
    lower_is_better: Any = (),
    levels: Any = None,
) -> tuple[list[Tier], dict[str, Any]]:
    """Every row of each tier, and the other columns in the same order."""
    table = _table(y)
    names = list(table)
    least = {
        name: check.Range(0, np.inf, "[)").number("thresholds", value)
        for name, value in by_tier("thresholds", thresholds, names).items()
    }
    flags, orders = by_tier("censored", censored, names), by_tier("levels", levels, names)
    lower = named_tiers(lower_is_better, names)

    given = {_heading(name, len(names)): column for name, column in table.items()}
    given |= {f"censored[{name!r}]": column for name, column in flags.items()}
    aligned, tiers = columns.align(given | groups, notes), []
    for name in names:
        heading = _heading(name, len(names))
        values, order, _ = outcome.read(heading, aligned[heading], orders.get(name), notes)
        flag = aligned.get(f"censored[{name!r}]")
        cut = None if flag is None else _censoring(name, flag, values)
        tiers.append(Tier(name, values, order, least.get(name, 0.0), cut, name in lower))
        notes += _on_the_coding(tiers[-1], flag)
    return tiers, {role: aligned[role].set_axis(range(values.size)) for role in groups}


def _heading(name: str, count: int) -> str:
    return f"y[{name!r}]" if count > 1 else "y"


def _blank(tiers: list[Tier]) -> Bools:
    return np.asarray(np.logical_and.reduce([np.isnan(tier.values) for tier in tiers]))


def by_tier(argument: str, given: Any, names: list[str]) -> dict[str, Any]:
    """A setting for some of the tiers. A lone tier's may be given bare."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {_known(argument, name, names): value for name, value in given.items()}
    if len(names) > 1:
        raise TypeError(check.must_be(argument, "a dict whose keys are the tiers' names", given))
    return {names[0]: given}


def named_tiers(lower_is_better: Any, names: list[str]) -> list[str]:
    """The tiers in which a lower value wins."""
    if isinstance(lower_is_better, bool | np.bool_ | None):
        return names if lower_is_better else []
    if isinstance(lower_is_better, str):
        lower_is_better = [lower_is_better]
    if isinstance(lower_is_better, Mapping) or not np.iterable(lower_is_better):
        rule = "a list of the tiers' names, or True for all"
        raise TypeError(check.must_be("lower_is_better", rule, lower_is_better))
    return [_known("lower_is_better", name, names) for name in lower_is_better]


def _known(argument: str, name: Any, names: list[str]) -> str:
    if str(name) not in names:
        raise ValueError(
            Message(
                "unknown_tier",
                "{argument} names {name}, which is no tier of `y`. Its tiers are {names}.",
                argument=Name(argument),
                name=Given(name),
                names=listing(names, ", "),
            )
        )
    return str(name)


def _table(y: Any) -> dict[str, Any]:
    """The tiers by name. A lone column without one is called y."""
    found = containers.table("y", y) if np.iterable(y) and not isinstance(y, str) else [("y", y)]
    if found and found[0][1] is y and getattr(y, "name", None) in (None, ""):
        return {"y": y}
    if not 1 <= len(found) <= limits.TIERS.most:
        rule = f"a column, or a table of at most {limits.TIERS.most} tiers with a row a participant"
        raise ValueError(check.must_be("y", rule, y))
    if len(dict(found)) < len(found):
        raise ValueError(
            Message(
                "tier_twice",
                "`y` has two tiers of one name. To use a column twice, as with two thresholds, "
                "give each use its own name.",
            )
        )
    return dict(found)


def _censoring(name: str, column: Column, values: Floats) -> Bools:
    """Where a value is only a lower limit. That need not be said of a missing one."""
    present = ~np.isnan(values)
    clear = column.isin([0, 1, False, True]).to_numpy(dtype=bool)
    if (unclear := present & ~clear).any():
        raise ValueError(
            Message(
                "not_a_flag",
                "`censored` for {name} must be true (or 1) where the value is only a lower limit, "
                "and false (or 0) where it was observed; got {value}.",
                name=Given(name),
                value=Given(column.iloc[int(unclear.argmax())]),
            )
        )
    return present & column.isin([1, True]).to_numpy(dtype=bool)


def _on_the_coding(tier: Tier, flag: "Column | None") -> Iterator[str]:
    """The usual ways to state a tier upside down."""
    name, gaps = Given(tier.name), np.isnan(tier.values)
    if flag is None:
        counted = _EVENT.search(tier.name.casefold()) and not _TIME.search(tier.name.casefold())
        if counted and not (tier.lower_is_better or tier.levels):
            yield Message(
                "event_wins",
                "A higher value of {name} was taken to be better. If it marks or counts a bad "
                "event, name it in `lower_is_better`.",
                name=name,
            )
        return
    if _EVENT.search(heading := str(flag.name).casefold()) and not _SPARED.search(heading):
        yield Message(
            "event_as_censoring",
            "The column {flag} was taken to mark those who had no event in {name}. If it marks "
            "those who had one, give `censored` its opposite.",
            flag=Given(flag.name),
            name=name,
        )
    if tier.lower_is_better:
        yield Message(
            "shorter_time_wins",
            "A shorter {name} was taken to be better. That suits the time to a good event, such as "
            "discharge. For the time to a bad one, leave it out of `lower_is_better`.",
            name=name,
        )
    if blank := int(np.sum(gaps & flag.isin([1, True]).to_numpy(dtype=bool))):
        yield Message(
            "censored_without_a_time",
            "{blank:,} rows are censored in {name} but have no value there, so they do not beat "
            "those who had the event. Give each the time for which they were followed.",
            blank=blank,
            name=name,
        )


def _cleaned(tiers: list[Tier], rows: Bools, notes: list[str]) -> list[Tier]:
    """The rows that are analysed, with their ties restored and any doubts noted."""
    return [_clean(_heading(tier.name, len(tiers)), tier, rows, notes) for tier in tiers]


def _clean(heading: str, tier: Tier, rows: Bools, notes: list[str]) -> Tier:
    if not rows.all():
        cut = None if tier.censored is None else tier.censored[rows]
        tier = replace(tier, values=tier.values[rows], censored=cut)
    gaps = np.isnan(tier.values)
    if gaps.all():
        raise ValueError(
            Message(
                "empty_tier",
                "`y` has no value at all in the tier {name}. Check that column.",
                name=Given(tier.name),
            )
        )
    present = ~gaps if gaps.any() else slice(None)
    values = tier.values[present]
    if (tied := dust.tie(heading, values, notes)) is not values:
        tier.values[present] = values = tied
    if tier.levels is None:
        notes += doubts.missing_codes(heading, values)
    if tier.censored is not None and tier.censored.any():
        last = tier.values == values.max()
        if last.sum() > max(1, HEAP * last.size) and tier.censored[last].mean() < 0.5:
            notes.append(
                Message(
                    "censoring_reversed",
                    "Many values of {name} are at its largest, and few of those are censored. "
                    "Check that `censored` is true for those who had no event.",
                    name=Given(tier.name),
                )
            )
    return tier
