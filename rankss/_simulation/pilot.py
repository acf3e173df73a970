"""A pilot as a population to resample: its rows as ranges of uniform scores, by cluster."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._base.types import Floats, Ints
from .._data.trial_data import TrialData
from .._display.result import plural
from .._messages import Message, Setting, Without
from .._sizing.parts.layout import Counts
from .._sizing.trial import Trial

FEWEST = 20
"""Fewer clusters, or people, than this are no population."""


@dataclass(frozen=True, eq=False, repr=False)
class Pilot:
    """Rows are in order of cluster. For an individual trial, each is a cluster of its own."""

    low: Floats
    width: Floats
    """A row's score is uniform on this range, which it shares with those that tie with it."""
    x: Floats
    """The covariates, by (term, row)."""
    sizes: Ints

    @classmethod
    def of(cls, data: TrialData, trial: Trial, m: Counts) -> Self:
        """The part of a pilot from which this trial can be drawn."""
        _check_fit(data, trial)
        data._check_one_order()
        structure, columns = trial.structure, data._columns
        cluster, largest = np.arange(data.n), 1
        if structure.clustered and columns.cluster is not None:
            cluster = columns.cluster
            largest = max(int(sizes.max()) for sizes in structure.whole_sizes(m))
        sizes = np.bincount(cluster)
        _check_enough(sizes, largest, clustered=structure.clustered)
        rows = np.flatnonzero(sizes[cluster] >= largest)
        rows = rows[np.argsort(cluster[rows], kind="stable")]
        low, width = _ranges(columns.y[rows], data._arm[rows], 1 / sizes[cluster[rows]])
        terms = columns.covariates if structure.adjustment.covariates else None
        x = terms.values[rows].T if terms else np.empty((0, rows.size))
        return cls(low, width, x, sizes[sizes >= largest])

    def members(self, rng: np.random.Generator, clusters: Ints, count: int) -> Ints:
        """The rows of `count` different people from each cluster, along a new last axis."""
        starts = (np.cumsum(self.sizes) - self.sizes)[clusters, None]
        if (most := int(self.sizes.max())) == 1:
            return starts
        keys = rng.random((*clusters.shape, most))
        keys[np.arange(most) >= self.sizes[clusters, None]] = np.inf
        return starts + np.argsort(keys, axis=-1)[..., :count]

    def scores(self, rng: np.random.Generator, rows: Ints) -> Floats:
        """Uniform scores, with ties broken at random."""
        u = self.low[rows] + self.width[rows] * rng.random(rows.shape)
        return np.asarray(np.clip(u, 1e-15, 1 - 1e-15))


def _ranges(y: Floats, arm: Ints, weight: Floats) -> tuple[Floats, Floats]:
    """Each outcome's range of its arm's distribution, with rows weighted as they are drawn."""
    low, width = np.empty((2, y.size))
    for g in np.unique(arm):
        _, value = np.unique(y[arm == g], return_inverse=True)
        shares = np.bincount(value, weights=weight[arm == g]) / weight[arm == g].sum()
        low[arm == g], width[arm == g] = (np.cumsum(shares) - shares)[value], shares[value]
    return low, width


def _check_fit(data: TrialData, trial: Trial) -> None:
    structure = trial.structure
    if structure.layout.over_periods or data._periods > 1:
        fault = "cannot be resampled over periods"
    elif structure.clustered and data.m is None:
        fault = Message("lacks", "has no clusters, and the design has. Read it with `cluster`")
    elif structure.adjustment.covariates and data._columns.covariates is None:
        fault = Message("lacks", "has no covariates, and the design has. Read it with `covariates`")
    else:
        return
    raise ValueError(
        Message(
            "unfit_pilot",
            "`pilot` {fault}.",
            "To draw from the design's own assumptions, {cure}.",
            fault=fault,
            cure=Without("pilot"),
        )
    )


def _check_enough(sizes: Ints, largest: int, *, clustered: bool) -> None:
    if (enough := int(np.sum(sizes >= largest))) >= FEWEST:
        return
    cure = ""
    if clustered and sizes.size >= FEWEST and (most := int(np.sort(sizes)[-FEWEST])) > 1:
        cure = Message(
            "smaller",
            "It can check clusters of up to {most:,}, as with {sizes}.",
            most=most,
            sizes=Setting("sizes", [most]),
        )
    has = plural(enough, "cluster" if clustered else "participant")
    raise ValueError(
        Message(
            "small_pilot",
            "`pilot` has {has}{large}, and resampling needs {fewest}: fewer are no population.",
            "{cure}",
            "To draw from the design's own assumptions, {without}.",
            has=has,
            large=f" as large as the design's largest ({largest:,})" if clustered else "",
            fewest=FEWEST,
            cure=cure,
            without=Without("pilot"),
        )
    )
