"""The numbers of a finished design, which its wording reads."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypedDict, TypeVar

import numpy as np
from scipy import special

from .._input.records import added_in
from .._messages import Message
from .._model import several_walks
from .._outcomes import Outcome
from .._outcomes.diluted import NONE, Diluted
from .._version import __version__
from ..effects import Effect
from . import comparisons
from .arms import Arms
from .cost import Prices
from .covariates import Covariates
from .expected import Expectation
from .level import Level
from .looks import Looks, Stage
from .methods import METHODS
from .methods.method import Method
from .parts.analysis import ANALYSES, Planned
from .parts.decision import Decision
from .parts.layout import Counts
from .periods import Periods
from .review import Review
from .solve import Solution
from .structure import Structure
from .trial import Trial, usual_analysis
from .uncertainty import Assurance, Uncertainty


@dataclass(frozen=True)
class Calibration:
    """How :func:`rankss.calibrate` found a design.

    Attributes
    ----------
    seed : int
        Pass it as ``rng`` to `calibrate` or `simulate` to get the same numbers again.
    n_sim : int
        The simulated trials behind the design's `power`, and again behind `type_i_error`.
    n_total : int
        All the trials that the search simulated.
    power_se : float
        The Monte Carlo standard error of the design's `power`.
    type_i_error, type_i_error_se : float
        The simulated type I error and its Monte Carlo standard error.
    n_failed : int
        The failed analyses among the design's ``2 * n_sim`` trials.
    test, latent : str
        The analysis and the generator, as :func:`rankss.simulate` names them.
    one_sided_error : float or None
        As in :class:`rankss.SimulationResult`.
    """

    seed: int
    n_sim: int
    n_total: int
    power_se: float
    type_i_error: float
    type_i_error_se: float
    n_failed: int
    test: str
    latent: str
    one_sided_error: float | None = None

    def _level(self, alpha: float) -> Level:
        return Level.simulated(self.type_i_error, self.one_sided_error, self.n_sim, alpha)


@dataclass(frozen=True, repr=False)
class Plan:
    """The fields of `Design`, which documents them. Stored pickles rely on their names."""

    n: int
    n0: int
    n1: int
    m: int
    m0: int
    m1: int
    k: float
    n_exact: float
    power: float
    target_power: float | None
    delta: float
    odds_ratio: float
    theta: float
    design_effect: float
    outcome: Outcome
    gamma: float | tuple[float, float]
    cv: float
    sizes: tuple[float, ...] | None
    attrition: float
    margin: float | None
    A: float
    alpha: float
    sides: int
    method: str
    solved_for: str
    effect_given_as: str | None
    calibration: Calibration | None
    covariates: Covariates | None = added_in(2)
    conditional_odds_ratio: float | None = added_in(2)
    conditional_margin: float | None = added_in(2)
    periods: Periods | None = added_in(2)
    per_sequence: tuple[int, ...] | None = added_in(2)
    effect: Effect | None = added_in(2)
    margin_effect: Effect | None = added_in(2)
    gamma_source: Uncertainty | None = added_in(2)
    assurance: Assurance | None = added_in(2)
    cost: float | None = added_in(2)
    prices: Prices | None = added_in(2)
    planned_test: str | None = added_in(3)
    looks: Looks | None = added_in(3)
    stages: tuple[Stage, ...] = added_in(3, ())
    review: Review | None = added_in(3)
    arms: Arms | None = added_in(3)
    per_arm: tuple[int, ...] | None = added_in(3)
    cluster_attrition: float = added_in(3, 0.0)
    nonadherence: tuple[float, float] = added_in(3, NONE)
    adherent_odds_ratio: float | None = added_in(3)
    _version: str = field(default="0.1.0", compare=False)
    """The release that found the numbers."""

    @property
    def n_measurements(self) -> int:
        """The outcomes planned. They outnumber `n` where people are measured more than once."""
        return sum(self._trial.structure.measurements(self._counts))

    @property
    def test(self) -> str:
        """The analysis that the design assumes, by its name in :func:`simulate`."""
        return self._trial.analysis.test

    @property
    def expected_n(self) -> float:
        """The participants whose outcome is due when the trial stops, on average."""
        return self._expected([stage.needed for stage in self.stages])

    @property
    def expected_n_null(self) -> float:
        """The same under the null hypothesis."""
        return self._expected([stage.needed_null for stage in self.stages])

    @property
    def level(self) -> float:
        """The chance of any false claim, with futility ignored.

        It is `alpha`, unless a posterior rule sets another or several arms go uncorrected.
        """
        trial, rule = self._trial, self.looks and self.looks.efficacy
        if not (self._uncorrected or (rule and rule.probability)):
            return self.alpha
        shared = trial.structure.shared(self._counts) if self._uncorrected else ()
        shares = self.looks.at if self.looks else (1.0,)
        efficacy = comparisons.bounds(trial, self._counts).efficacy
        return min(self.sides * several_walks.rises(shares, efficacy, shared), 1.0)

    @property
    def _uncorrected(self) -> bool:
        """Whether each of several comparisons is at the whole level."""
        arms = self._trial.decision.arms
        return bool(arms and arms.correction == "none")

    @property
    def _nominal(self) -> float:
        """The level that a document promises, and that a simulation is held to."""
        return self.alpha if self.level == self.alpha else float(f"{self.level:.3g}")

    def _expected(self, needed: Sequence[float]) -> float:
        added = np.diff([stage.n for stage in self.stages], prepend=0)
        return self.n - math.fsum(added * (1 - np.array(needed)))

    @cached_property
    def _trial(self) -> Trial:
        structure = Structure.of(self)
        named = self.calibration.test if self.calibration else self.planned_test
        outcome = self.outcome
        if self.adherent_odds_ratio:
            outcome = Diluted(outcome, math.log(self.adherent_odds_ratio), self.nonadherence)
        return Trial(
            outcome=outcome,
            delta=self.delta,
            margin=self.margin,
            structure=structure,
            analysis=ANALYSES[named] if named else usual_analysis(structure, self._method.test),
            planned=Planned.of(self).within(structure),
            decision=Decision.of(self),
        )

    @property
    def _adherent(self) -> Self:
        """The design with its effect as it was stated. Its size and power stay as they are."""
        if not self.adherent_odds_ratio:
            return self
        trial = self._trial.adherent
        conditional = trial.conditional_odds_ratio(trial.delta)
        return replace(
            self,
            nonadherence=NONE,
            adherent_odds_ratio=None,
            delta=trial.delta,
            odds_ratio=self.adherent_odds_ratio,
            # Rounded, so that what was typed comes back without the dust of converting it twice.
            theta=round(self.outcome._theta(trial.delta), 12),
            conditional_odds_ratio=conditional and float(f"{conditional:.8g}"),
        )

    def __getstate__(self) -> dict[str, Any]:
        # The parts are free to change between releases, so they stay out of a pickle.
        return {name: value for name, value in vars(self).items() if name != "_trial"}

    @property
    def _counts(self) -> Counts:
        """The clusters in each group."""
        return self.per_sequence or self.per_arm or (self.m0, self.m1)

    @property
    def _behind_gamma(self) -> Uncertainty | None:
        """What the rank ICC is assured over, or else the estimate that it came from."""
        return (self.assurance and self.assurance.gamma) or self.gamma_source

    @property
    def _left(self) -> Sequence[float]:
        """Those that are not lost, on average, but no fewer than a test can analyse."""
        structure = self._trial.structure
        if not self.cluster_attrition:
            return self._counts
        kept = structure.losses.clusters_kept
        return [max(count * kept, min(count, structure.fewest)) for count in self._counts]

    @property
    def _method(self) -> Method:
        """The formula that gave the design or, for a calibrated one, that cross-checks it."""
        return METHODS["refined" if self.calibration else self.method]

    @property
    def _expectation(self) -> Expectation | None:
        """What an assured design averages its power over."""
        known = self.assurance
        return Expectation(self._method, known.gamma, known.delta) if known else None

    @property
    def _criterion(self) -> Callable[[Trial, Sequence[float]], float]:
        """What must reach the target: the power or, once assured, the expected power."""
        return (self._expectation or self._method).power

    @property
    def _margin_outcome(self) -> Outcome:
        """The control arm from which a margin in the user's terms is measured."""
        return self.outcome._control(self.delta)

    @property
    def _test(self) -> str:
        """The same as `test`."""
        return self.test


class SizeFields(TypedDict):
    """The fields that say how large a trial is."""

    n: int
    n0: int
    n1: int
    m: int
    m0: int
    m1: int
    k: float
    n_exact: float
    design_effect: float
    per_sequence: tuple[int, ...] | None
    per_arm: tuple[int, ...] | None


def size_fields(solution: Solution) -> SizeFields:
    """Count a solution's clusters and participants."""
    structure = solution.trial.structure
    m0, m1 = structure.layout.by_arm(solution.m)
    n0, n1 = structure.layout.by_arm(structure.participants(solution.m))
    return SizeFields(
        n=n0 + n1,
        n0=n0,
        n1=n1,
        m=m0 + m1,
        m0=m0,
        m1=m1,
        k=int(structure.k) if structure.k % 1 == 0 else structure.k,
        n_exact=float(solution.n_exact),
        design_effect=solution.trial.equivalent(solution.m).D,
        per_sequence=solution.m if structure.layout.periods else None,
        per_arm=solution.m if structure.layout.arms and not structure.layout.over_periods else None,
    )


PlanT = TypeVar("PlanT", bound=Plan)
"""A `Design`, to the rooms below it that return a changed copy."""


def resized(design: PlanT, solution: Solution) -> PlanT:
    """The design at another size, with all that follows from the size worked out again."""
    trial, m, expectation = solution.trial, solution.m, design._expectation
    if trial.delta != design.delta:
        design = replace(
            design,
            delta=trial.delta,
            odds_ratio=math.exp(trial.delta),
            conditional_odds_ratio=trial.conditional_odds_ratio(trial.delta),
        )
    if design.adherent_odds_ratio and design.outcome._both_arms():
        design = replace(design, adherent_odds_ratio=math.exp(trial.adherent.delta))
    return replace(
        design,
        **size_fields(solution),
        power=design._method.power(trial, m),
        stages=design._method.stages(trial, m),
        review=None,
        assurance=expectation.record(trial, m, design.target_power) if expectation else None,
        cost=design.prices._total(trial.structure, m) if design.prices else None,
        _version=__version__,
    )


def first_comparison(design: Plan) -> Plan:
    """Control and the first experimental arm, as a design at their test's nominal level."""
    trial, m = design._trial, design._counts
    if not trial.decision.arms:
        return design
    alpha = design.alpha
    if not design.looks:
        alpha = float(f"{design.sides * special.ndtr(-comparisons.critical(trial, m)):.4g}")
    return replace(
        design,
        **size_fields(Solution(trial.alone(1), m[:2], design.n_exact)),
        arms=None,
        alpha=alpha,
        power=design._method.comparisons(trial, m).power_for("each"),
    )


def check_design(design: object) -> Plan:
    """Check an argument named `design`."""
    if not isinstance(design, Plan):
        raise TypeError(
            "design must be a Design, such as rankss.sample_size returns; got a "
            f"{type(design).__name__}."
        )
    return design


def check_not_reviewed(design: Plan) -> None:
    """Refuse to search again from a reviewed design, which the search might shrink."""
    if design.review:
        raise ValueError(
            Message(
                "already_reviewed",
                "`design` comes from a blinded review of a running trial, and sizing it again "
                "would undo that. Give the design that the review started from.",
            )
        )
