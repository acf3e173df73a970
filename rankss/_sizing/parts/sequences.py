"""Clusters that are randomized to sequences, and measured in several periods."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.types import Bools, Floats, Ints
from ..._input.layouts import Sequences as Rows
from ..._input.layouts import compares
from ..._model.period_covariance import covariance, persistence
from ...formulas import _D
from .. import cluster_sizes
from ..periods import Periods
from .cells import Cells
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
        """Whether the same people are measured in every period."""
        return self.periods.iac > 0

    @property
    def weights(self) -> tuple[float, ...]:
        """Equal sequences."""
        return (1.0,) * len(self.conditions)

    @cached_property
    def visits(self) -> Counts:
        """The periods that are not left out."""
        return tuple(len(row) - row.count(None) for row in self.conditions)

    @property
    def rounds(self) -> Counts:
        """A cohort is enrolled once, and otherwise every period enrols afresh."""
        return (1,) * len(self.conditions) if self.cohort else self.visits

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
        """Clusters of one would be read as people, between whom there is no correlation."""
        return 2 if any(units.gamma) else 1

    def equivalent(self, units: Units, m: Sequence[float]) -> Equivalent:
        """D is the least squares variance, over that of as many independent outcomes at 1:1.

        As befits a large-sample formula, every sequence has the whole distribution of sizes.
        """
        fit = Regression(self.table[:, self._used], _mean_covariance(self, units), np.array(m))
        N = float(np.dot(m, self.visits)) * units.k * units.kept
        return Equivalent(N, 1.0, fit.variance / _surviving(units) * N / 4)

    def sampling(self, units: Units, m: Sequence[float], *, t_test: bool) -> Cells:
        """The weights and degrees of freedom of the least squares step, whose test is always t."""
        most = math.ceil(max(DISTINCT, cluster_sizes.fewest(units.cv, None)) / len(m))
        distinct = np.minimum(np.floor(m), most if units.cv else 1).astype(np.intp)
        sequence, surviving = _deal(distinct), _surviving(units)
        s = units.k * cluster_sizes.relative_sizes(units.cv, units.sizes, sequence.size)
        copies = (m / distinct)[sequence]
        S, k = self.covariance(units, ~np.isnan(self.table[sequence]), s), _analysed(units, s)
        fit = Regression(self.table[sequence][:, self._used], S, copies)

        under = np.stack([fit.conditions == 0, fit.conditions == 1], axis=2)
        outcomes = np.einsum("c,ctg->tg", copies * s, under)
        a, count = fit.weights[..., None] * under, copies / surviving
        pairs, one_person = (np.einsum("c,csg,cth->sgth", w, a, a) for w in (count, count / k))
        same_period = np.eye(a.shape[1])[:, None, :, None]
        repeats = one_person * (1 - same_period) * self.cohort
        gamma, periods = units.gamma[0], self.periods
        R = persistence(len(self._used), periods._cac, periods.decay)[self._used][:, self._used]
        # A rank among n outcomes has noise of its own, about 2 / n of its variance, which does not
        # cancel within a person.
        ranked = outcomes.sum(axis=1, keepdims=True) * units.kept
        own = np.einsum("tgtg->tg", one_person)
        noise = own * 2 / ranked
        df = max(fit.df * surviving, 1.0)
        return Cells(
            test_df=df,
            df=df,
            bias=1.0,
            treated=np.round(outcomes[:, 1] / outcomes.sum(axis=1), 12),
            own=own + noise,
            rank_noise=float(noise.sum() * surviving / fit.variance),
            fellows=pairs - one_person * same_period - repeats,
            repeats=repeats,
            between_fellows=gamma * R,
            between_repeats=(gamma * R + (1 - gamma) * periods.iac) * self.cohort,
        )

    def independent(self, units: Units, m: Counts) -> Pair:
        """Those analysed, over the design effect of one cell."""
        per_cell = units.k * units.kept / float(_D(units.gamma[0] * units.kept, units.felt_size))
        control, experiment = (np.sum(m @ (self.table == g)) for g in (0, 1))
        return float(control * per_cell), float(experiment * per_cell)

    def whole_sizes(self, units: Units, m: Counts) -> tuple[Ints, ...]:
        """The whole trial has the planned mean and cv, and the sequences are kept alike."""
        sizes = np.sort(cluster_sizes.whole_sizes(units.k, units.cv, units.sizes, sum(m)))
        sequence = _deal(np.array(m))
        return tuple(sizes[sequence == j] for j in range(len(m)))

    def covariance(self, units: Units, measured: Bools, s: Floats) -> Floats:
        """That of the period means, in clusters of sizes `s` that are measured in these periods."""
        periods, k = self.periods, np.maximum(_analysed(units, s), 1e-9)[:, None]
        sizes = k * measured
        S = covariance(
            units.gamma[0], periods._cac, periods.iac, periods.decay, sizes, k[..., None]
        )
        return S[:, self._used][:, :, self._used]

    def turnover(self, units: Units, m: Counts, iac: float, fades: bool, retention: float) -> float:
        """The variance in a cohort that loses people or their likeness, over the planned one.

        The analysis sees who returns, but weights the periods by the planned correlations.
        """
        count, k = len(self._used), units.k * units.kept
        sizes, stay = k * ~np.isnan(self.table), k * persistence(count, retention, decay=True)
        gamma, cac, decay = units.gamma[0], self.periods._cac, self.periods.decay

        def fit(iac: float, shared: Floats | float) -> Regression:
            S = covariance(gamma, cac, iac, decay, sizes, shared)
            return Regression(
                self.table[:, self._used], S[:, self._used][:, :, self._used], np.array(m)
            )

        weights = fit(self.periods.iac, stay).weights
        true = fit(1, stay * persistence(count, iac, fades)).S
        variance = np.einsum("c,cs,cst,ct", m, weights, true, weights)
        return float(variance) / fit(self.periods.iac, k).variance

    def r_inputs(self) -> Iterator[Input]:
        """Each field of the periods."""
        yield Input("A", self.A, "the allocation at which two stated arms give the effect")
        fields = vars(self.periods) | {"cac": self.periods._cac}
        yield from (Input(name, value) for name, value in fields.items())

    def r_files(self, method: str) -> tuple[str, ...]:
        """The least squares step, and the method's use of it."""
        return "sequences", f"sequences_{method}"

    @cached_property
    def _dispensable(self) -> bool:
        """Whether the conditions can be compared without any one sequence."""
        rows = self.conditions
        return all(compares(rows[:j] + rows[j + 1 :]) for j in range(len(rows)))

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
def _mean_covariance(layout: Sequences, units: Units) -> Floats:
    """Each sequence's harmonic mean over the sizes, since the clusters' information adds."""
    distinct = max(DISTINCT, cluster_sizes.fewest(units.cv, None)) if units.cv else 1
    s = units.k * cluster_sizes.relative_sizes(units.cv, units.sizes, distinct)
    patterns, which = np.unique(~np.isnan(layout.table), axis=0, return_inverse=True)
    precision = [np.linalg.inv(layout.covariance(units, row, s)).mean(axis=0) for row in patterns]
    return np.asarray(np.linalg.inv(precision)[which.ravel()], dtype=float)


def _deal(counts: Ints) -> Ints:
    """The sequence of each cluster, from the smallest up, dealt forth and back like cards."""
    sequence = np.repeat(np.arange(counts.size), counts)
    turn = np.concatenate([np.arange(count) for count in counts])
    return np.asarray(sequence[np.lexsort((np.where(turn % 2, -sequence, sequence), turn))])
