"""Where a trial's data are not what its design planned."""

from collections.abc import Iterator

import numpy as np

from .._display.result import plural, stated
from .._input.labels import listing
from .._messages import Message
from .._sizing.plan import Plan
from .trial_data import TrialData

LEEWAY = 0.1
"""A count within this share of the plan, or a share within this of it, is as planned."""


def notes(design: Plan, data: TrialData) -> Iterator[str]:
    """Each departure. None of them changes the analysis."""
    structure = design._trial.structure
    if design.looks:
        yield Message(
            "looks_ignored",
            "The design has interim looks, for which this p-value and interval make no allowance.",
            "`rankss.monitor` gives those that do.",
        )
    if structure.clustered and data.m and data.m != design.m:
        lost = structure.losses.cluster_attrition
        allowed = f", of which it allows for {stated(lost)} to be lost" if lost else ""
        clusters = plural(data.m, "cluster")
        yield f"The data have {clusters}, and the design has {design.m:,}{allowed}."
    expected = design.n_measurements * structure.losses.observed
    if abs(data.n - expected) > LEEWAY * expected:
        yield (
            f"The data have {plural(data.n, 'outcome')}, and the design expects {expected:,.0f}."
        )
    yield from besides_size(design, data)


def besides_size(design: Plan, data: TrialData) -> Iterator[str]:
    """Those that would be departures at an interim look too."""
    trial, columns = design._trial, data._columns
    structure = trial.structure
    if structure.layout.over_periods:
        yield from _on_periods(design, data)
    elif data._allocation:
        yield from _on_arms(design, data)
    elif not trial.decision.arms and abs(columns.arm.mean() - design.n1 / design.n) > LEEWAY:
        yield (
            f"The experiment arm has {columns.arm.mean():.0%} of the outcomes, and "
            f"{design.n1 / design.n:.0%} in the design. Check which arm is control."
        )
    planned = sum(structure.adjustment.counts) if trial.analysis.covariates else 0
    terms = len(columns.covariates.names) if columns.covariates else 0
    if terms and not planned:
        yield "The planned analysis is unadjusted, so the covariates were not used."
    elif terms != planned:
        yield f"The covariates make {plural(terms, 'term')}, and the design has {planned}."


def _on_arms(design: Plan, data: TrialData) -> Iterator[str]:
    """With looks, arms that stop leave the others larger."""
    counts, m = np.bincount(data._arm), np.array(design._counts)
    seen, planned = ([x[0], *np.sort(x[1:])] / x.sum() for x in (counts, m))
    if np.abs(seen / planned - 1).max() > 2 * LEEWAY and not design.looks:
        assert data._allocation
        yield Message(
            "arms_out_of_proportion",
            "The arms {labels} have {counts} outcomes, which is not the design's allocation. Check "
            "their labels, which one is control, and what is missing from each.",
            labels=listing(data._allocation.labels, ", "),
            counts=", ".join(map(str, counts)),
        )


def _on_periods(design: Plan, data: TrialData) -> Iterator[str]:
    columns = data._columns
    planned = np.array(design._trial.structure.layout.conditions, dtype=float)
    planned = planned[:, ~np.isnan(planned).all(axis=0)]
    if data._periods != planned.shape[1]:
        yield f"The data have {plural(data._periods, 'period')}, and the design {planned.shape[1]}."
        return
    assert columns.cluster is not None
    seen = np.full((columns.cluster.max() + 1, data._periods), np.nan)
    seen[columns.cluster, columns.period] = columns.arm
    follows = np.zeros(len(seen), dtype=bool)
    for sequence in planned:
        follows |= ((seen == sequence) | np.isnan(seen)).all(axis=1)
    if strays := int(np.sum(~follows)):
        unit = "cluster" if design._trial.structure.clustered else "participant"
        yield (
            f"{plural(strays, unit)} followed none of the design's sequences. Check that the arm "
            "is the condition in each period, and which arm is control."
        )
