"""Work that simulates, and so runs in a thread, shows progress and can be stopped."""

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._design.result import Design
from .._input import limits
from .._outcomes import Binary, Ordinal
from .._search.calibrate import calibrate
from .._simulation.simulate import SimulationResult, simulate
from .controls import Values
from .problems import FieldError, located
from .reading import Reader
from .voice import Labels
from .watching import Brake, CancelledError, Meter, StoppedError

BUDGET = 50_000_000
"""The most outcomes drawn under each hypothesis. An analysis with more terms counts each more."""
SECONDS = 600
"""A job that outlasts this is stopped."""
REPORTS = ("report.html", "report.docx")

_CURE = "The rankss command takes the stored design, and has higher limits."


@dataclass(frozen=True)
class Settings:
    """What a simulation depends on. `n_sim` is 0 for a design too large to simulate here."""

    design: Design
    n_sim: int
    rng: int


@dataclass(frozen=True)
class Simulated:
    """A finished simulation."""

    settings: Settings
    result: SimulationResult

    @property
    def html(self) -> str:
        """The result, with its notes in the page's words."""
        return self.result._summary().said(Labels()).html()

    @property
    def python(self) -> str:
        """The call that gives the same result."""
        asked = self.settings
        return f"print(rankss.simulate(design, n_sim={asked.n_sim}, rng={asked.rng}))"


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


def settings(design: Design, values: Values) -> Settings:
    """Read the form's, or raise a `FieldError` if it asks for too many trials."""
    read = Reader(values)
    n_sim, rng = read.number("n_sim"), read.number("rng")
    if not isinstance(n_sim, int) or not limits.PAGE_N_SIM.holds(n_sim):
        raise FieldError("n_sim", f"Give a whole number of trials that is {limits.PAGE_N_SIM}.")
    if not isinstance(rng, int) or rng < 0:
        raise FieldError("rng", "Give the seed as a whole number, 0 or more, of up to 15 digits.")
    affordable = BUDGET // _work(design)
    if affordable < limits.PAGE_N_SIM.low:
        return Settings(design, 0, rng)
    if n_sim > affordable:
        raise FieldError(
            "n_sim",
            f"This page simulates at most {affordable:,} trials of this size. Ask for fewer. "
            f"{_CURE}",
        )
    return Settings(design, n_sim, rng)


def _work(design: Design) -> int:
    """What one trial costs, in outcomes of an unadjusted analysis."""
    terms = 0
    if design.covariates:
        terms = design.covariates.count + design.covariates.cluster_count
    elif design.periods:
        terms = len(design.periods.sequences[0])
    elif design.k == 1 and isinstance(outcome := design.outcome, Binary | Ordinal):
        shares = (outcome.pi0 or outcome.pi_bar) if isinstance(outcome, Ordinal) else None
        return 2 * (len(shares) if shares else 2)  # only a table of counts is drawn
    return design.n_measurements * (1 + terms // 4)


class Job:
    """A simulation; or, given the protocol's `wording`, a report; or a calibration."""

    def __init__(
        self,
        settings: Settings,
        wording: dict[str, Any] | None = None,
        *,
        file: str = REPORTS[0],
        calibrates: bool = False,
    ) -> None:
        if wording is None and not settings.n_sim:
            raise FieldError(None, f"This design is too large to simulate on this page. {_CURE}")
        self.settings = settings
        self.wording = wording
        self.file = file
        self.calibrates = calibrates
        self.started = False
        self._brake = Brake()
        self._meter = Meter(self._brake)

    @property
    def progress(self) -> float:
        """The share done of the two hypotheses' trials. A report may then go on to calibrate."""
        return min(self._meter.passes / 2, 1) if self.settings.n_sim else 1

    def cancel(self) -> None:
        """Stop before the next block. Any thread may call this."""
        self._brake.cancel()

    def run(self) -> Simulated | Calibrated | Report:
        """The result, or a `FieldError` if it is refused or stopped."""
        self.started = True
        self._brake.allow(SECONDS)
        try:
            if self.calibrates:
                return Calibrated(self.settings, calibrate(self.settings.design, **self._options()))
            return self._simulate() if self.wording is None else self._report(self.wording)
        except CancelledError:
            raise FieldError(None, "Cancelled.") from None
        except StoppedError:
            raise FieldError(None, f"Stopped after {SECONDS // 60} minutes. {_CURE}") from None
        except ValueError as error:
            raise located(error, {}, None) from error

    def _simulate(self) -> Simulated:
        return Simulated(self.settings, simulate(self.settings.design, **self._options()))

    def _report(self, wording: dict[str, Any]) -> Report:
        options: dict[str, Any] = {**self._options(), **wording}
        with tempfile.TemporaryDirectory() as folder:
            path = self.settings.design.report(Path(folder, self.file), **options)
            return Report(self.file, path.read_bytes())

    def _options(self) -> dict[str, Any]:
        asked = self.settings
        return {"n_sim": asked.n_sim, "rng": asked.rng, "workers": self._meter, "progress": False}
