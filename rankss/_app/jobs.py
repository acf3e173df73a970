"""Work that simulates, and so runs in a thread, shows progress and can be stopped."""

import contextlib
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._design.result import Design
from .._input import limits
from .._outcomes import Binary, Ordinal
from .._search.calibrate import calibrate
from .controls import Values
from .problems import FieldError, located
from .reading import Reader
from .watching import Brake, CancelledError, Meter, StoppedError

BUDGET = 50_000_000
"""The most outcomes drawn under each hypothesis. An analysis with more terms counts each more."""
SECONDS = 600
"""A job that computes for longer is stopped."""
REPORTS = ("report.html", "report.docx")

_CURE = "The rankss command takes the stored design, and has higher limits."
TOO_LARGE = f"This design is too large to simulate on this page. {_CURE}"


@dataclass(frozen=True)
class Settings:
    """What a simulation depends on. `n_sim` is 0 for a design too large to simulate here."""

    design: Design
    n_sim: int
    rng: int


@dataclass(frozen=True)
class Calibrated:
    """A finished calibration of the design in `settings`."""

    settings: Settings
    design: Design

    @property
    def python(self) -> str:
        """The call that gives the same design."""
        asked = self.settings
        return f"design = rankss.calibrate(design, n_sim={asked.n_sim}, rng={asked.rng})"


@dataclass(frozen=True)
class Report:
    """A finished report, as a file."""

    name: str
    content: bytes


def settings(design: Design, values: Values, *, or_fewer: bool = False) -> Settings:
    """Read the form's. Too many trials get a `FieldError`, unless fewer will do."""
    read = Reader(values)
    n_sim, rng = read.number("n_sim"), read.number("rng")
    if not isinstance(n_sim, int) or not limits.PAGE_N_SIM.holds(n_sim):
        raise FieldError("n_sim", f"Give a whole number of trials that is {limits.PAGE_N_SIM}.")
    if not isinstance(rng, int) or rng < 0:
        raise FieldError("rng", "Give the seed as a whole number, 0 or more, of up to 15 digits.")
    affordable = BUDGET // _work(design)
    if affordable < limits.PAGE_N_SIM.low:
        return Settings(design, 0, rng)
    if n_sim > affordable and not or_fewer:
        raise FieldError(
            "n_sim",
            f"This page simulates at most {affordable:,} trials of this size. Ask for fewer. "
            f"{_CURE}",
        )
    return Settings(design, min(n_sim, affordable), rng)


def _work(design: Design) -> int:
    """What one trial costs, in outcomes of an unadjusted analysis."""
    terms = 0
    if design.covariates:
        terms = design.covariates.count + design.covariates.cluster_count
    if design.periods:
        terms += len(design.periods.sequences[0])
    plain = design.k == 1 and not (design.covariates or design.periods)
    if plain and isinstance(outcome := design.outcome, Binary | Ordinal):
        shares = (outcome.pi0 or outcome.pi_bar) if isinstance(outcome, Ordinal) else None
        return 2 * (len(shares) if shares else 2)  # only a table of counts is drawn
    return design.n_measurements * (1 + terms // 4)


class Watched:
    """Work on a design's simulated trials, which other threads may follow and stop."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.started = False
        self._brake = Brake()
        self._meter = Meter(self._brake)

    @property
    def progress(self) -> float:
        """The share done of the two hypotheses' trials. A report may then go on to calibrate."""
        done, n_sim = self._meter.effect.trials + self._meter.null.trials, self.settings.n_sim
        return min(done / (2 * n_sim), 1) if n_sim else 1

    def cancel(self) -> None:
        """Stop before the next block."""
        self._brake.cancel()

    @contextlib.contextmanager
    def _running(self) -> Iterator[dict[str, Any]]:
        """The library's keywords. A refusal or a stop becomes a `FieldError`."""
        self.started = True
        self._brake.allow(SECONDS)
        n_sim, rng = self.settings.n_sim, self.settings.rng
        try:
            yield {"n_sim": n_sim, "rng": rng, "workers": self._meter, "progress": False}
        except CancelledError:
            raise FieldError(None, "Cancelled.") from None
        except StoppedError:
            raise FieldError(None, f"Stopped after {SECONDS // 60} minutes. {_CURE}") from None
        except ValueError as error:
            raise located(error, {}, None) from error


class Job(Watched):
    """A calibration or, given the protocol's `wording`, a report."""

    def __init__(
        self, settings: Settings, wording: dict[str, Any] | None = None, *, file: str = REPORTS[0]
    ) -> None:
        if wording is None and not settings.n_sim:
            raise FieldError(None, TOO_LARGE)
        super().__init__(settings)
        self.wording = wording
        self.file = file

    @property
    def calibrates(self) -> bool:
        """Whether it is not a report."""
        return self.wording is None

    def run(self) -> Calibrated | Report:
        """The result, or a `FieldError` if it is refused or stopped."""
        design = self.settings.design
        with self._running() as options:
            if self.wording is None:
                return Calibrated(self.settings, calibrate(design, **options))
            with tempfile.TemporaryDirectory() as folder:
                path = design.report(Path(folder, self.file), **options, **self.wording)
                return Report(self.file, path.read_bytes())
