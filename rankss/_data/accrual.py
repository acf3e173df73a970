"""How far a trial has come, and whether each look's data carry on from the last."""

from collections import Counter
from typing import Any

from .._input.labels import key
from .._messages import Given, Message
from .._sizing.plan import Plan
from .trial_data import TrialData


def outcomes_share(design: Plan, data: TrialData) -> float:
    """The outcomes so far, over those that the design expects after its losses."""
    return data.n / (design.n_measurements * design._trial.structure.units.kept)


def share(design: Plan, data: TrialData) -> float:
    """That of the clusters where whole ones are added, and otherwise that of the outcomes."""
    trial = design._trial
    if trial.structure.clustered and not trial.fills and data.m:
        return data.m / design.m
    return outcomes_share(design, data)


def check_growth(design: Plan, earlier: TrialData, later: TrialData, look: int) -> None:
    """Refuse a look that has nothing new, or that has lost or changed a row."""
    if key(earlier._columns.control) != key(later._columns.control):
        raise ValueError(
            Message(
                "control_changed",
                "Look {look} has {now} as its `control`, and the look before it had {before}. Read "
                "every look with the same one.",
                look=look,
                now=Given(later._columns.control),
                before=Given(earlier._columns.control),
            )
        )
    if set(headings(earlier, "covariates")) != set(headings(later, "covariates")):
        raise ValueError(
            Message(
                "covariates_changed",
                "Look {look} has other `covariates` than the look before it. Read every look with "
                "the same ones, under the same headings.",
                look=look,
            )
        )
    if share(design, later) <= share(design, earlier):
        whole = design._trial.structure.clustered and not design._trial.fills
        raise ValueError(
            Message(
                "data_do_not_grow",
                "Look {look} has {now:,} {units}, and the look before it had {before:,}. Give the "
                "looks in order, each with all the data so far.",
                look=look,
                now=later.m if whole else later.n,
                before=earlier.m if whole else earlier.n,
                units="clusters" if whole else "outcomes",
            )
        )
    if lost := (_rows(earlier) - _rows(later)).total():
        raise ValueError(
            Message(
                "data_changed",
                "Look {look} lacks {lost:,} of the rows of the look before it, or has changed "
                "them. Give each look all the data so far, coded alike. If a row was corrected, "
                "correct it at the earlier looks too.",
                look=look,
                lost=lost,
            )
        )


def headings(data: TrialData, role: str) -> tuple[str, ...]:
    """Those of the columns that were read in this role."""
    return tuple(str(heading) for each, heading in data._headings if each == role)


def _rows(data: TrialData) -> Counter[tuple[Any, ...]]:
    """All that was read of each row. Without an id, a new row can hide a loss."""
    roles = ("cluster", "period", "participant")
    found = data._complete(*roles, "covariates")
    columns = [found[role] for role in ("y", *roles) if role in found]
    columns += [found["covariates"][name] for name in sorted(found.get("covariates", ()), key=str)]
    labels = (map(key, column.tolist()) for column in columns)
    return Counter(zip(data._columns.arm.tolist(), *labels, strict=True))
