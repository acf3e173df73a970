"""A data file, by the flags that name its columns, and what a question takes from a pilot."""

import sys
from dataclasses import replace
from typing import Any

from .._analysis.icc import RankICCResult
from .._data.read import read_data
from .._data.trial_data import TrialData
from .._display.result import plural
from .._files import Book
from .._input.labels import Label
from .._messages import message_of
from .._sizing import cluster_sizes
from .._typed.values import as_typed
from . import flags
from .errors import UsageError, naming
from .flags import Given, name


def load(path: str, given: Given, planned: tuple[Label, ...] | None = None) -> TrialData:
    """Take out the flags for columns, and read the file. `planned` orders an outcome in words."""
    keywords = flags.COLUMNS.take(given) | flags.LEVELS.take(given) | flags.TIERS.take(given)
    names = {}
    if "tier_levels" in keywords or isinstance(keywords.get("y"), list):
        if "levels" in keywords:
            raise UsageError("With tiers, give --tier-levels in place of --levels.")
        keywords["levels"], names["levels"] = keywords.pop("tier_levels", None), "--tier-levels"
        planned = None
    if "y" not in keywords:
        raise UsageError("--y is needed, to name the outcome's column in the file.")
    shown = "Standard input" if path == "-" else repr(path)
    try:
        with naming(source=shown, **names):
            source = Book(_piped() if path == "-" else path)
            try:
                return read_data(source, **keywords)
            except ValueError as error:
                if not planned or message_of(error).kind != "needs_levels":
                    raise
                return read_data(source, **keywords, levels=planned)
    except OSError as error:
        raise UsageError(f"{shown} cannot be read: {error.strerror or error}.") from error
    except ImportError as error:
        raise UsageError(str(error)) from error


def _piped() -> Any:
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError("- stands for data piped in, and there are none. Name the file.")
    return getattr(sys.stdin, "buffer", sys.stdin)


def pilot(given: Given) -> TrialData | None:
    """Take out ``--pilot`` and its flags, and read it."""
    if "pilot" in given:
        return load(given.pop("pilot"), given)
    if stray := list(flags.COLUMNS.take(given)):
        other = " To state what covariates explain, use --r2." * (stray[0] == "covariates")
        raise UsageError(f"{name(stray[0])} goes with --pilot, which names a data file.{other}")
    return None


class Filling:
    """A question's flags, with those that they leave out taken from a pilot."""

    def __init__(self, given: Given, takes_sizes: bool) -> None:
        self.given, self.takes_sizes = given, takes_sizes
        self.keywords: dict[str, Any] = {}
        """For the question, where no flag could hold what the pilot gives."""
        self._taken: list[str] = []
        self._doubts: list[str] = []
        """The notes on any autocorrelation that was taken. The design gives the rank ICC's own."""
        self._met: set[str] = set()
        """The kinds of the pilot's notes whose advice has been followed."""

    def fill(self) -> list[str]:
        """Change the flags, and say what was taken. Without ``--pilot``, nothing is."""
        given = self.given
        has_levels = given.keys() & {"pi0", "pi_bar", "quantiles"} and "levels" in given
        path, levels = given.get("pilot"), given.get("levels")
        if (data := pilot(given)) is None:
            return []
        if has_levels:
            given["levels"] = levels
        self._outcome(data)
        if given.get("k") != 1:
            self._clusters(data)
        self._covariates(data)
        taken = "; ".join(self._taken) or "nothing, since the flags state everything"
        found = dict.fromkeys([*data._notes, *self._doubts])
        notes = (note for note in found if message_of(note).kind not in self._met)
        return [f"Taken from {path!r} ({plural(data.n, 'row')}): {taken}.", *notes]

    def _outcome(self, data: TrialData) -> None:
        stating = {flag.key for flag in flags.OUTCOME.flags + flags.MORE_OUTCOME.flags}
        if not self.given.keys() & (stating - {"reversed"} | {"quartiles", "events"}):
            turned = self.given.pop("reversed", False)
            self.keywords["outcome"] = data.outcome.reversed() if turned else data.outcome
            self._taken.append("the outcome's distribution")

    def _clusters(self, data: TrialData) -> None:
        given = self.given
        if data.sizes is None:
            return
        if "gamma" not in given and (icc := data.gamma):
            given["gamma"] = icc
            self._taken.append(f"the rank ICC, {icc.gamma_corrected:.3g}")
        if given.keys() & {"baseline", "crossover", "stepped_wedge", "sequences"}:
            self._autocorrelations(data)
        k, cv = cluster_sizes.mean_and_cv(data.sizes)
        if self.takes_sizes and not given.keys() & {"sizes", "k", "cv"}:
            given["sizes"] = data.sizes
            self._taken.append(f"the cluster sizes, with mean {k:.4g}")
        elif self.takes_sizes and not given.keys() & {"sizes", "k"}:
            given["k"] = k
            self._taken.append(f"the mean cluster size, {k:.4g}")
        elif cv and not given.keys() & {"sizes", "cv"}:
            given["cv"] = cv
            self._taken.append(f"the cluster sizes' coefficient of variation, {cv:.2f}")

    def _autocorrelations(self, data: TrialData) -> None:
        if data._periods < 2:
            return
        icc = data._rank_icc(decay="decay" in self.given)
        if icc.iac and "iac" not in self.given:
            self._cohort(icc)
        for key, what in (("cac", "cluster"), ("iac", "individual")):
            if key not in self.given and (value := getattr(icc, key)) is not None:
                self.given[key] = as_typed(value)
                self._taken.append(f"the {what} autocorrelation, {self.given[key]:g}")
                self._doubts = [note for note in icc._for_planning if note not in icc._cautions]

    def _cohort(self, icc: RankICCResult) -> None:
        """The pilot's individual autocorrelation means little without these."""
        if self.given.get("retention", 0) <= round(icc.retention or 1, 2):
            self._met.add("open_cohort")
        if "retention" not in self.given and icc.retention and icc.retention < 1:
            self.given["retention"] = stay = as_typed(icc.retention)
            self._taken.append(f"the share who stay to the next period, {stay:g}")
        if "iac_decay" not in self.given and icc.iac_decay:
            self.given["iac_decay"] = True
            self._taken.append("the decay of a person's correlation")

    def _covariates(self, data: TrialData) -> None:
        stating = {flag.key for flag in flags.COVARIATES.flags} - {"conditional"}
        if self.given.keys() & stating or (found := data.covariates) is None:
            return
        adjusted = replace(found, conditional=self.given.pop("conditional", False))
        object.__setattr__(adjusted, "_notes", found._notes)
        self.keywords["covariates"] = adjusted
        self._taken.append("what the covariates explain")
