"""A trial's data, and what they say as a pilot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._analysis import inference
from .._analysis.icc import RankICCResult, rank_icc
from .._base.types import Bools, Ints
from .._display.result import Result, Summary, as_json, percent, plural
from .._input import columns
from .._input.columns import Columns
from .._input.labels import Label, clean, listing
from .._input.several_arms import Allocation
from .._messages import Message, Name, message_of
from .._outcomes import Ordinal
from .._sizing import cluster_sizes
from .._sizing.covariates import Covariates
from .tiered import Tiered

_LISTED = 12
"""The most categories that a summary lists."""


@dataclass(frozen=True, eq=False, repr=False)
class TrialData(Result):
    """The result of :func:`read_data`. Print it to see how the file was read.

    As a pilot, it gives `outcome`, `gamma`, `sizes` and `covariates`, each ready for the keyword
    of that name in :func:`sample_size`. As a trial, it goes to :func:`analyse`.

    Attributes
    ----------
    n, m, n_omitted : int
        The complete rows, their clusters (None without `cluster`), and the rows omitted.
    """

    n: int
    m: int | None
    n_omitted: int
    _how: str
    _headings: tuple[tuple[str, str], ...]
    """Each role, with its column's heading."""
    _file_notes: tuple[str, ...]
    _given: dict[str, Any]
    """The keywords for any function that takes data."""
    _columns: Columns
    _in_design_order: bool
    _allocation: Allocation | None = None
    """The arms, if there are more than two. In `_columns`, all but control are 1."""
    _tiered: Tiered | None = None
    """The outcome, if it has tiers. Then `y` is each row's place in any order that they make."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out, merged or assumed in reading."""
        return tuple(map(str, self._notes))

    @cached_property
    def outcome(self) -> Ordinal:
        """The control arm's distribution, or everyone's without `arm`.

        Every distinct value is a category, so a design that is given it holds those values.
        """
        self._check_one_order()
        data = self._columns
        y = data.y[data.arm == 0]
        if y.min() == y.max():
            raise ValueError(
                Message(
                    "constant_pilot",
                    "`y` is the same for everyone under control, so the pilot cannot give the "
                    "outcome's distribution.",
                )
            )
        if data.levels is None:
            outcome = Ordinal.from_data(control=y)
        else:
            labels = np.array(data.levels, dtype=object)[y.astype(int)]
            outcome = Ordinal.from_data(control=labels, levels=data.levels)
        if self.n_omitted:
            rows = f"{self.n_omitted:,} of the pilot's {self.n + self.n_omitted:,} rows"
            notes = f"{rows} were omitted for missing values.", *outcome._notes
            object.__setattr__(outcome, "_notes", notes)
        return outcome

    @cached_property
    def gamma(self) -> RankICCResult | None:
        """The rank ICC, as :func:`rank_icc` gives it. None without `cluster`."""
        return None if self.m is None else self._rank_icc(decay=False)

    @cached_property
    def sizes(self) -> tuple[int, ...] | None:
        """The complete rows in each cluster, or cluster-period. None without `cluster`."""
        data = self._columns
        if self.m is None or data.cluster is None:
            return None
        cell = data.cluster if data.period is None else data.cluster + self.m * data.period
        counts = np.bincount(cell)
        return tuple(sorted(counts[counts > 0].tolist()))

    @cached_property
    def covariates(self) -> Covariates | None:
        """What they explain, as :meth:`Covariates.from_data` gives it. None without any."""
        if self._columns.covariates is None:
            return None
        self._check_two_arms()
        self._check_one_order()
        roles = "arm", "cluster", "period", "participant", "covariates"
        return Covariates.from_data(**self._complete(*roles))

    def to_dict(self) -> dict[str, Any]:
        """The counts, the notes and what the pilot says, as strict JSON types. It has no rows."""
        names = ("outcome", "gamma", "sizes", "covariates", "notes")
        unknown: tuple[str, ...] = ("gamma", "covariates") if self._allocation else ()
        if self._tiered and not self._tiered.one_order:
            unknown = "outcome", "gamma", "covariates"
        found = {name: None if name in unknown else as_json(getattr(self, name)) for name in names}
        return found | super().to_dict()

    def __repr__(self) -> str:
        return f"<TrialData n={self.n}, m={self.m}, n_omitted={self.n_omitted}>"

    @property
    def _notes(self) -> tuple[str, ...]:
        return (
            *self._file_notes,
            *(self._tiered.notes if self._tiered else ()),
            *self._columns.notes,
        )

    @property
    def _periods(self) -> int:
        return len(self._columns.period_names or (0,))

    @property
    def _arm(self) -> Ints:
        """Each complete row's, from 0 for control."""
        return self._allocation.codes if self._allocation else self._columns.arm

    def _comparisons(self) -> dict[Label, "TrialData"]:
        """Of several arms, the rows of each with those of control, by its label."""
        assert self._allocation
        labels, found = self._allocation.labels, {}
        for j, label in enumerate(labels[1:], 1):
            rows = self._columns.rows.copy()
            rows[rows] = np.isin(self._arm, (0, j))
            given = self._of_rows(self._given, rows)
            given["control"] = labels[0]
            pair = columns.read(**given)
            m = None if self.m is None or pair.cluster is None else int(pair.cluster.max()) + 1
            found[label] = replace(
                self,
                n=pair.y.size,
                m=m,
                n_omitted=0,
                _file_notes=(),
                _given=given,
                _columns=pair,
                _allocation=None,
                _tiered=self._tiered and self._tiered.of_rows(rows),
            )
        return found

    def _check_one_order(self) -> None:
        if self._tiered:
            self._tiered.check_one_order()

    def _tier_keywords(self, roles: Sequence[str] = ("arm", "cluster")) -> dict[str, Any]:
        """For `wins`."""
        return self._keywords(*roles) | (self._tiered.keywords() if self._tiered else {})

    def _check_two_arms(self) -> None:
        if self._allocation:
            raise ValueError(
                Message(
                    "pilot_of_several_arms",
                    "A rank ICC, and what covariates explain, are estimated from one arm or two. "
                    "Read the rows of the control arm and of one other.",
                    at="arm",
                )
            )

    def _rank_icc(self, *, decay: bool) -> RankICCResult:
        self._check_two_arms()
        self._check_one_order()
        return rank_icc(**self._complete("arm", "cluster", "period", "participant"), decay=decay)

    def _keywords(self, *roles: str) -> dict[str, Any]:
        """The outcome and those of these columns that there are, with how to read them."""
        names = ("y", "control", "levels", "nan_policy", *roles)
        return {name: self._given[name] for name in names if name in self._given}

    def _complete(self, *roles: str) -> dict[str, Any]:
        """The same for the rows that lack nothing, on which every estimate rests."""
        return self._of_rows(self._keywords(*roles), self._columns.rows)

    @staticmethod
    def _of_rows(given: dict[str, Any], rows: Bools) -> dict[str, Any]:
        keywords = dict(given)
        for role in given.keys() & {"y", "arm", "cluster", "period", "participant", "covariates"}:
            column = keywords[role]
            is_table = isinstance(column, dict)
            keywords[role] = {h: x[rows] for h, x in column.items()} if is_table else column[rows]
        return keywords

    def _summary(self) -> Summary:
        data, notes = self._columns, list(self._notes)
        roles: dict[str, list[str]] = {}
        for role, heading in self._headings:
            roles.setdefault("outcome" if role == "y" else role, []).append(repr(heading))
        facts = [
            ("Read as", self._how),
            ("Columns", "; ".join(f"{role} {', '.join(names)}" for role, names in roles.items())),
            inference.describe_data(self.n, self.m),
            *inference.describe_coding(data.levels, data.control),
        ]
        if self._allocation:
            facts.append(("Other arms", listing(self._allocation.labels[1:], ", ")))
        if data.period_names:
            facts.append(("Periods", listing(data.period_names, ", ")))
        estimates: dict[str, Callable[[list[str]], str | None]] = {
            "Outcome": self._describe_outcome,
            "Rank ICC": self._describe_gamma,
            "Sizes": self._describe_sizes,
            "Covariates": self._describe_covariates,
        }
        if self._allocation:
            del estimates["Rank ICC"], estimates["Covariates"]
        if self._tiered:
            facts.append(("Tiers", self._tiered.describe()))
            unknown = (
                ["Outcome"] if self._tiered.one_order else ["Outcome", "Rank ICC", "Covariates"]
            )
            estimates = {label: x for label, x in estimates.items() if label not in unknown}
        for label, describe in estimates.items():
            try:
                text = describe(notes)
            except ValueError as error:
                text = "cannot be estimated; see the notes"
                notes.append(message_of(error))
            if text:
                facts.append((label, text))
        return Summary("Trial data", facts, notes=list(dict.fromkeys(notes)))

    def _describe_outcome(self, notes: list[str]) -> str:
        data = self._columns
        y = data.y[data.arm == 0]
        lead = f"in the {y.size:,} under control, " if data.arm.any() else ""
        if data.levels is None and (count := np.unique(y).size) > _LISTED:
            low, first, median, third, high = np.quantile(y, [0, 0.25, 0.5, 0.75, 1])
            return (
                f"{lead}{count:,} distinct values from {low:.6g} to {high:.6g}, with median "
                f"{median:.6g} and quartiles {first:.6g} and {third:.6g}"
            )
        shares = zip(self.outcome.levels or (), self.outcome.pi0 or (), strict=True)
        return lead + ", ".join(f"{clean(level)}: {percent(share)}" for level, share in shares)

    def _describe_gamma(self, notes: list[str]) -> str | None:
        if (icc := self.gamma) is None or icc.ci_corrected is None:
            return None
        notes += icc._for_planning
        others = {"cluster autocorrelation": icc.cac, "individual autocorrelation": icc.iac}
        others["retention"] = icc.retention
        parts = [f"{name} {value:.3f}" for name, value in others.items() if value is not None]
        return "; ".join([f"{icc.gamma_corrected:.4f} ({icc._range(icc.ci_corrected)})", *parts])

    def _describe_sizes(self, notes: list[str]) -> str | None:
        if self.sizes is None:
            return None
        k, cv = cluster_sizes.mean_and_cv(self.sizes)
        return (
            f"from {self.sizes[0]:,} to {self.sizes[-1]:,}, with mean {k:.4g} and coefficient of "
            f"variation {cv:.2f}"
        )

    def _describe_covariates(self, notes: list[str]) -> str | None:
        if (found := self.covariates) is None or self._columns.covariates is None:
            return None
        notes += found._notes
        shares = [(found.r2, found.count, " within clusters" if self.m else "")]
        shares.append((found.cluster_r2, found.cluster_count, " between clusters"))
        explained = " and ".join(
            f"{percent(share)} of the ranks' variance{where} ({plural(count, 'term')})"
            for share, count, where in shares
            if count
        )
        return f"{listing(self._columns.covariates.names, ', ')}, explaining {explained}"


def check_data(name: str, data: object) -> TrialData:
    """Check an argument that must come from `read_data`."""
    if not isinstance(data, TrialData):
        raise TypeError(
            Message(
                "not_trial_data",
                "{name} must come from rankss.read_data, which takes a file or a data frame and "
                "the names of its columns; got a {kind}.",
                name=Name(name),
                kind=type(data).__name__,
            )
        )
    return data
