"""Clusters that are randomized to sequences, and measured in several periods."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np

from ..._analysis.marginal_slopes import WITHIN
from ..._base.types import Bools, Floats, Ints
from ..._input.layouts import Sequences as Rows
from ..._input.layouts import compares
from ..._model.period_covariance import Components, persistence
from .. import cluster_sizes
from ..periods import Periods
from .cells import Cells, Exposure, Lasting
from .gls import Regression
from .layout import Counts, Layout
from .part import Input
from .sampling import Equivalent
from .units import Pair, Units

DISTINCT = 100
"""About the most distinct cluster sizes that the formulas work with."""


@dataclass(frozen=True, kw_only=True)
class Sequences(Layout):
    """The groups are sequences, and `k` counts one cluster's outcomes in one period."""

    periods: Periods

    group = "sequence"
    over_periods = True

    @property
    def conditions(self) -> Rows:
        """As the user laid them out."""
        return self.periods.sequences

    @cached_property
    def table(self) -> Floats:
        """The same as an array, with NaN where nothing is measured."""
        return np.array(self.conditions, dtype=float)

    @property
    def cohort(self) -> bool:
        """Whether people are measured more than once."""
        return self.periods._stay > 0

    @cached_property
    def overlap(self) -> Floats:
        """The share of a cluster's people in one period who are also there in another."""
        return persistence(self.table.shape[1], self.periods._stay, decay=True)

    @property
    def weights(self) -> tuple[float, ...]:
        """Equal sequences."""
        return (1.0,) * len(self.conditions)

    @cached_property
    def visits(self) -> Counts:
        """The periods that are not left out."""
        return tuple(len(row) - row.count(None) for row in self.conditions)

    @cached_property
    def intakes(self) -> tuple[Floats, ...]:
        """The share of each sequence's people who are new, in each period that it is measured."""
        gaps = (np.diff(np.flatnonzero(~np.isnan(row))) for row in self.table)
        return tuple(np.append(1.0, 1 - self.periods._stay**gap) for gap in gaps)

    @cached_property
    def rounds(self) -> tuple[float, ...]:
        """A closed cohort is enrolled once, and an open one replaces those who leave."""
        return tuple(float(intake.sum()) for intake in self.intakes)

    def split(self, m: int) -> Counts:
        """Spare clusters go to the first and last sequences, then inwards, as those tell most."""
        count = len(self.weights)
        each, spare = divmod(m, count)
        return tuple(each + (min(2 * j, 2 * (count - j) - 1) < spare) for j in range(count))

    def fewest(self, units: Units) -> int:
        """One cluster, if no sequence is indispensable; and enough in all to have the cv."""
        for_cv = math.ceil(cluster_sizes.fewest(units.cv, units.sizes) / len(self.conditions))
        return max(1 if self._dispensable else 2, for_cv)

    def smallest_k(self, units: Units) -> int:
        """Clusters of one would be read as people, who have no fellows and no replacements."""
        return 2 if any(units.gamma) or 0 < self.periods._stay < 1 else 1

    def equivalent(self, units: Units, m: Sequence[float]) -> Equivalent:
        """D is the least squares variance, over that of as many independent outcomes at 1:1.

        As befits a large-sample formula, every sequence has the whole distribution of sizes.
        """
        working, true = _mean_covariances(self, units)
        fit = Regression(self.table[:, self._used], working, np.array(m))
        variance = fit.variance if true is None else fit.variance_under(true)
        N = float(np.dot(m, self.visits)) * units.k * units.kept
        return Equivalent(N, 1.0, variance / _surviving(units) * N / 4)

    def sampling(self, units: Units, m: Sequence[float], *, t_test: bool) -> Cells:
        """The weights and degrees of freedom of the least squares step, whose test is always t."""
        most = math.ceil(max(DISTINCT, cluster_sizes.fewest(units.cv, None)) / len(m))
        distinct = np.clip(np.floor(m), 1, most if units.cv else 1).astype(np.intp)
        sequence, surviving = _deal(distinct), _surviving(units)
        s = units.k * cluster_sizes.relative_sizes(units.cv, units.sizes, sequence.size)
        copies = (m / distinct)[sequence]
        measured, k = ~np.isnan(self.table[sequence]), _analysed(units, s)
        S = self.covariance(self.assumed(units), measured, k)
        fit = Regression(self.table[sequence][:, self._used], S, copies)

        under = np.stack([fit.conditions == 0, fit.conditions == 1], axis=2)
        outcomes = np.einsum("c,ctg->tg", copies * s, under)
        a, count = fit.weights[..., None] * under, copies / surviving
        pairs, one_person = (np.einsum("c,csg,cth->sgth", w, a, a) for w in (count, count / k))
        same_period = np.eye(a.shape[1])[:, None, :, None]
        repeats = one_person * (1 - same_period) * self._in_use(self.overlap)[:, None, :, None]
        gamma, (r2, cluster_r2) = units.unadjusted_gamma, units.shares
        stated = self.periods._correlations(gamma).components(len(self._used))
        cluster, person = map(self._in_use, stated)
        covariates = (
            Lasting(r2 * (1 - gamma), one_person * same_period + repeats),
            Lasting(cluster_r2 * gamma, pairs),
        )
        # A rank among n outcomes has noise of its own, about 2 / n of its variance, which does not
        # cancel within a person.
        ranked = outcomes.sum(axis=1, keepdims=True) * units.kept
        own = np.einsum("tgtg->tg", one_person)
        noise = own * 2 / ranked
        # The clusters in a period set the scale of its ranks, so their effects do not quite cancel.
        clusters = np.maximum(np.einsum("c,ctg->tg", copies, under), 1)
        uncancelled = gamma**2 * np.einsum("tgtg->tg", pairs) / clusters
        whole = fit.variance * units.variance[0] / surviving
        df = max(fit.df * surviving, 1.0)
        return Cells(
            test_df=df,
            df=df,
            bias=1.0,
            treated=np.round(outcomes[:, 1] / outcomes.sum(axis=1), 12),
            own=own + noise,
            rank_noise=float(noise.sum() / whole),
            cluster_noise=0.0 if self._opposite else float(uncancelled.sum() / whole),
            fellows=pairs - one_person * same_period - repeats,
            repeats=repeats,
            between_fellows=cluster,
            between_repeats=(cluster + person) * (1 - np.eye(len(cluster))) * self.cohort,
            outcomes=outcomes,
            covariates=tuple(each for each in covariates if each.share),
            exposure=functools.partial(self._exposure, units, fit, k),
        )

    def independent(self, units: Units, m: Sequence[float]) -> Pair:
        """Those in periods that have both conditions, over the design effect of their mean.

        A cluster's later periods partly repeat its earlier ones, above all in a cohort.
        """
        k = np.full(len(m), units.fellows)
        S = self.covariance(self.components(units), ~np.isnan(self.table), k)
        under = np.array([self.table[:, self._used] == g for g in (0, 1)])
        under &= under.any(axis=1).all(axis=0)
        cells = under.sum(axis=2) @ np.array(m)
        variance = np.einsum("c,gcs,cst,gct->g", np.array(m), under, S, under) / cells**2
        control, experiment = (units.k * units.kept / units.fellows / variance).tolist()
        return control, experiment

    def whole_sizes(self, units: Units, m: Counts) -> tuple[Ints, ...]:
        """The whole trial has the planned mean and cv, and the sequences are kept alike."""
        sizes = np.sort(cluster_sizes.whole_sizes(units.k, units.cv, units.sizes, sum(m)))
        sequence = _deal(np.array(m))
        return tuple(sizes[sequence == j] for j in range(len(m)))

    def assumed(self, units: Units) -> Components:
        """The covariances that the analysis will weight by."""
        working = self.periods._working(units.unadjusted_gamma, units.shares)
        return working.components(len(self._used))

    def components(self, units: Units) -> Components:
        """The true covariances of what any covariates leave."""
        self.periods._check_shares(*units.shares)
        correlations = self.periods._correlations(units.unadjusted_gamma)
        return correlations.components(len(self._used), *units.shares)

    def covariance(self, parts: Components, measured: Bools, k: Floats) -> Floats:
        """That of the period means, in clusters of sizes `k` that are measured in these periods."""
        k = np.maximum(k, 1e-9)[:, None]
        return self._in_use(parts.of_means(k * measured, k[..., None] * self.overlap))

    def r_inputs(self) -> Iterator[Input]:
        """Each field of the periods."""
        yield Input("A", self.A, "the allocation at which two stated arms give the effect")
        fields = asdict(self.periods) | {"cac": self.periods._cac}
        yield from (Input(name, value) for name, value in fields.items())

    def r_files(self, method: str) -> tuple[str, ...]:
        """The least squares step, and the method's use of it."""
        return "sequences", f"sequences_{method}"

    def _exposure(self, units: Units, fit: Regression, k: Floats) -> Exposure:
        """That of a fit to clusters of sizes `k`."""
        a, copies, measured = fit.weights, fit.copies, (~np.isnan(fit.conditions)).astype(float)
        if not (units.clustered or self.cohort):  # then every outcome is another person's
            return Exposure(float(copies @ measured.sum(axis=1)), 1.0, 0.0)
        precision = np.sum(measured * np.linalg.solve(fit.S, measured[..., None])[..., 0], axis=1)
        between = copies @ a.sum(axis=1) ** 2 / np.average(precision, weights=copies) / fit.variance

        overlap, person = map(self._in_use, (self.overlap, self.components(units).person))
        freedom = copies * np.maximum(k - 1, WITHIN * k)
        slope = np.einsum("c,cs,st,ct", freedom, measured, overlap * person, measured)
        slope /= (freedom @ measured.sum(axis=1)) ** 2
        imbalance = np.einsum("c,cs,st,ct", copies / k, a, overlap, a)
        within = slope * imbalance * _surviving(units) / (fit.variance * units.variance[0])
        return Exposure(float(copies.sum()), float(between), float(within))

    def _in_use(self, x: Floats) -> Floats:
        """Of matrices over pairs of periods, the part for those that some sequence measures."""
        return x[..., self._used, :][..., self._used]

    @cached_property
    def _dispensable(self) -> bool:
        """Whether the conditions can be compared without any one sequence."""
        rows = self.conditions
        return all(compares(rows[:j] + rows[j + 1 :]) for j in range(len(rows)))

    @cached_property
    def _opposite(self) -> bool:
        """Whether every period compares the same two groups of clusters, as in a crossover."""
        return len(self.table) == 2 and bool(np.all(self.table[:, self._used].sum(axis=0) == 1))

    @cached_property
    def _used(self) -> Bools:
        """Whether any sequence is measured in each period."""
        return np.asarray(~np.isnan(self.table).all(axis=0))


def _surviving(units: Units) -> float:
    """Losses shrink the cells to 1 + (k - 1) kept, and leave this share of them."""
    return units.k * units.kept / (1 + (units.k - 1) * units.kept)


def _analysed(units: Units, s: Floats) -> Floats:
    """The size of a cell after losses, on average over the people left in it."""
    return s * units.kept / _surviving(units)


@functools.lru_cache(maxsize=16)
def _mean_covariances(layout: Sequences, units: Units) -> tuple[Floats, Floats | None]:
    """Each sequence's working covariance over all the sizes, and the true one if that differs.

    The clusters' information adds, so the first is a harmonic mean.
    """
    distinct = max(DISTINCT, cluster_sizes.fewest(units.cv, None)) if units.cv else 1
    k = _analysed(units, units.k * cluster_sizes.relative_sizes(units.cv, units.sizes, distinct))
    patterns, which = np.unique(~np.isnan(layout.table), axis=0, return_inverse=True)
    assumed = layout.assumed(units)
    working, true = [], []
    for measured in patterns:
        precision = np.linalg.inv(layout.covariance(assumed, measured, k))
        working.append(S := np.linalg.inv(precision.mean(axis=0)))
        if any(units.shares):
            real = layout.covariance(layout.components(units), measured, k)
            true.append(S @ np.mean(precision @ real @ precision, axis=0) @ S)
    return np.array(working)[which.ravel()], np.array(true)[which.ravel()] if true else None


def _deal(counts: Ints) -> Ints:
    """The sequence of each cluster, from the smallest up, dealt forth and back like cards."""
    sequence = np.repeat(np.arange(counts.size), counts)
    turn = np.concatenate([np.arange(count) for count in counts])
    return np.asarray(sequence[np.lexsort((np.where(turn % 2, -sequence, sequence), turn))])
