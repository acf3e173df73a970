"""How far a trial has come, and whether each look's data carry on from the last."""

from collections import Counter
from typing import Any

import numpy as np

from .._input.labels import key
from .._messages import Given, Message
from .._sizing.plan import Plan
from .trial_data import TrialData

_STILL_FOLLOWED = (
    " If people's follow-up has grown between looks, these bounds do not apply: they are for looks "
    "at those whose follow-up is complete."
)


def outcomes_share(design: Plan, data: TrialData) -> float:
    """The outcomes so far, over those that the design expects after its losses.

    With several arms, every share is the control arm's, since only that is sure to go on.
    """
    observed = design._trial.structure.losses.observed
    if design._trial.decision.arms:
        return int(np.sum(data._arm == 0)) / (design.n0 * observed)
    return data.n / (design.n_measurements * observed)


def share(design: Plan, data: TrialData) -> float:
    """That of the clusters where whole ones are added, and otherwise that of the outcomes."""
    trial = design._trial
    if not (trial.structure.clustered and not trial.fills and data.m):
        return outcomes_share(design, data)
    seen, planned = (
        (units(design, data)[0], design.m0) if trial.decision.arms else (data.m, design.m)
    )
    return seen / (planned * trial.structure.losses.clusters_kept)


def units(design: Plan, data: TrialData) -> list[int]:
    """What was randomized to each parallel arm and gave outcomes: clusters, or participants."""
    arm, cluster = data._arm, data._columns.cluster
    if design._trial.structure.clustered and cluster is not None:
        arm = arm[np.unique(cluster, return_index=True)[1]]
    return list(np.bincount(arm).tolist())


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
    labels = [
        each._allocation and list(map(key, each._allocation.labels)) for each in (earlier, later)
    ]
    if labels[0] != labels[1]:
        raise ValueError(
            Message(
                "arms_changed",
                "Look {look} has other labels in `arm` than the look before it. Keep every arm's "
                "rows, under the same label, even after it has stopped.",
                look=look,
            )
        )
    if (earlier._tiered and earlier._tiered.rules()) != (later._tiered and later._tiered.rules()):
        raise ValueError(
            Message(
                "tiers_changed",
                "Look {look} has other tiers in `y`, or other rules for them, than the look before "
                "it. Read every look alike.",
                look=look,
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
        before, now = ((each.m if whole else each.n) for each in (earlier, later))
        where = ""
        if design._trial.decision.arms:
            where = " in the control arm"
            before, now = (
                units(design, each)[0] if whole else int(np.sum(each._arm == 0))
                for each in (earlier, later)
            )
        raise ValueError(
            Message(
                "data_do_not_grow",
                "Look {look} has {now:,} {units}, and the look before it had {before:,}. Give the "
                "looks in order, each with all the data so far.",
                look=look,
                now=now,
                before=before,
                units=("clusters" if whole else "outcomes") + where,
            )
        )
    if lost := (_rows(earlier) - _rows(later)).total():
        raise ValueError(
            Message(
                "data_changed",
                "Look {look} lacks {lost:,} of the rows of the look before it, or has changed "
                "them. Give each look all the data so far, coded alike. If a row was corrected, "
                "correct it at the earlier looks too.{follow_up}",
                look=look,
                lost=lost,
                follow_up=_STILL_FOLLOWED * bool(later._tiered and later._tiered.censored),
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
    if data._tiered:  # a row's place in their order moves as others arrive
        tiered = data._tiered.of_rows(data._columns.rows)
        tiers = *tiered.y.values(), *tiered.censored.values()
        columns[:1] = [x.astype(object).where(x.notna(), "") for x in tiers]
    columns += [found["covariates"][name] for name in sorted(found.get("covariates", ()), key=str)]
    labels = (map(key, column.tolist()) for column in columns)
    return Counter(zip(data._arm.tolist(), *labels, strict=True))
