"""The power and type I error that a design really has."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._data.trial_data import TrialData, check_data
from .._display.result import Noted, Summary, percent, plural, stated
from .._input import limits
from .._input.records import added_in
from .._messages import Advice, Message, Setting
from .._sizing.arms import Arms
from .._sizing.level import Level
from .._sizing.parts.analysis import TestName
from .._sizing.plan import Plan
from .._sizing.trial import usual_analysis
from .._wording import analysis
from . import resampling, stopping
from .generate import Scenario, scenario_of, seed_of
from .pilot import Pilot
from .resampling import Resampling
from .trials import Runner, Tally
from .workers import Map, mapper, progress_bar


@dataclass(frozen=True)
class SimulationResult(Noted):
    """The result of :func:`simulate`.

    Attributes
    ----------
    power, power_se : float
        The share of trials under the assumed effect that reject in its direction, and its Monte
        Carlo standard error.
    type_i_error, type_i_error_se : float
        The share of trials under the null that reject (in either tail if ``sides=2``), and its
        Monte Carlo standard error. Its nominal value is `alpha`. With several arms it is
        familywise: the share in which any comparison rejects, when no arm works.
    one_sided_error : float or None
        With a margin and ``sides=2``, the share of trials under the null that reject in the
        direction of the effect, and so wrongly claim non-inferiority. Its nominal value is
        ``alpha / 2``, and it is the type I error that is printed.
    expected_n : float or None
        With looks, the participants whose outcome was due at the stop, on average under the assumed
        effect. The power obeys any bounds for futility, and the type I error ignores them.
    n_sim : int
        The number of trials behind each rate.
    n_failed : int
        The trials, of all ``2 * n_sim``, whose analysis failed. They count as no rejection.
    seed : int
        Pass it as ``rng`` to get this result again.
    test, latent : str
        The analysis and the generator.
    alpha, planned_power : float
        The design's own level and power.
    clustered : bool
        Whether clusters were randomized.
    notes : tuple of str
        What limits the result.
    pilot : Resampling or None
        The pilot, if the trials were resampled from one.
    arms : Arms or None
        The design's, if it has several. `power` is for their `goal`.
    """

    power: float
    power_se: float
    type_i_error: float
    type_i_error_se: float
    n_sim: int
    n_failed: int
    seed: int
    test: str
    latent: str
    alpha: float
    planned_power: float
    clustered: bool
    notes: tuple[str, ...]
    one_sided_error: float | None = None
    pilot: Resampling | None = added_in(3)
    expected_n: float | None = added_in(3)
    arms: Arms | None = added_in(3)

    @property
    def _level(self) -> Level:
        return Level.simulated(self.type_i_error, self.one_sided_error, self.n_sim, self.alpha)

    def _summary(self) -> Summary:
        level = self._level
        error = level.name[0].upper() + level.name[1:]
        generator = f"latent {self.latent}" + (", resampled from a pilot" if self.pilot else "")
        facts = [
            ("Analysis", analysis.phrase(self.test, self.clustered)),
            ("Trials", f"{self.n_sim:,} under each hypothesis; {self.n_failed:,} failed"),
            ("Generator", f"{generator}, seed {self.seed}"),
            *(self.pilot._facts() if self.pilot else ()),
        ]
        if self.arms:
            goal = {"each": "the first", "any": "at least one that works", "all": "all"}
            whose = f"the power is for {goal[self.arms.goal]}, and the type I error is familywise"
            facts.append(("Arms", f"{self.arms.count} against control; {whose}"))
        if self.expected_n is not None:
            facts.append(("Stopping", f"after {self.expected_n:,.1f} participants on average"))
        table = [
            ("", "Simulated", "Monte Carlo SE", "Planned"),
            ("Power", percent(self.power), f"{self.power_se:.2%}", percent(self.planned_power)),
            (error, percent(level.rate), f"{level.se:.2%}", stated(level.nominal)),
        ]
        return Summary("Simulated power and type I error", facts, [table], self._notes)


def simulate(
    design: Plan,
    *,
    n_sim: int = 10_000,
    test: TestName | None = None,
    latent: Literal["logistic", "normal"] = "logistic",
    sizes: ArrayLike | None = None,
    pilot: TrialData | None = None,
    rng: int | np.random.Generator | None = None,
    workers: int | Map = 1,
    progress: bool | None = None,
) -> SimulationResult:
    r"""Draw many trials from a design, analyse each, and count the rejections.

    Each rate :math:`\hat p` comes with its Monte Carlo standard error,

    .. math:: \sqrt{\hat p (1 - \hat p) / n_\text{sim}}

    A large simulation is :ref:`faster <faster>` with the ``fast`` extra installed.

    Parameters
    ----------
    design : Design
        The trial, of at most 2,000,000 outcomes unless it is individual, categorical and has
        neither covariates nor periods.
    n_sim : int, default 10000
        The number of trials under each hypothesis, at most 100,000,000.
    test : str, optional
        "po" is the paper's proportional odds test, "po_probit" the same with the probit link, and
        "po_small_sample" the small-sample test. The others are "wilcoxon", "wins", "marginal" for
        :func:`fit_marginal`, and "conditional" for :func:`fit_po` with the covariates. By default,
        the one that the design assumes. A design with periods takes only "marginal", and one with
        covariates takes any. Only "po", "po_small_sample" and "marginal" can test a margin. In an
        individual trial, the first two of those are the same.
    latent : {"logistic", "normal"}
        Shift a logistic variable, so that proportional odds hold exactly; or, as the paper does, a
        normal one, by the amount that gives the design's `theta`.
    sizes : array_like, optional
        A sample of cluster sizes in any order, in place of the planned ones.
    pilot : TrialData, optional
        Resample this pilot's people or clusters, with their covariates, in place of normal scores.
        The outcome's distribution, the effect and the sizes are still the design's. It needs 20
        clusters as large as the design's largest, and no periods. See :doc:`/methods/simulation`.
    rng : int or numpy.random.Generator, optional
        The seed. The same seed gives the same result whatever `workers` is.
    workers : int or callable, default 1
        A number of processes (-1 for one per core), or a map-like callable such as a Dask
        client's ``map``. Where Python starts processes afresh, as on Windows and macOS and from
        Python 3.14 on Linux, a script must make the call under
        ``if __name__ == "__main__":``.
    progress : bool, optional
        Whether to show a progress bar. By default, a slow run in a terminal or notebook does.

    Returns
    -------
    SimulationResult

    Examples
    --------
    With 20 clusters, the paper's test rejects a true null well over 5% of the time:

    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    >>> simulate(design, n_sim=4000, rng=1).type_i_error > 0.06
    True
    """
    scenario = scenario_of(design, latent, sizes)
    n_sim, seed = limits.N_SIM.whole("n_sim", n_sim), seed_of(rng)
    if test is not None:
        scenario = replace(scenario, trial=scenario.trial.with_test(test))
    if pilot is not None:
        drawn_from = Pilot.of(check_data("pilot", pilot), scenario.trial, scenario.m)
        scenario = replace(scenario, pilot=drawn_from)
    with mapper(workers) as map_, progress_bar(progress, 2 * n_sim) as report:
        runner = Runner(seed, map_, report)
        power = runner.extend(scenario, Tally(), n_sim)
        size = runner.extend(replace(scenario, null=True), Tally(), n_sim)
    used, notes = None, _notes(scenario, power, size, design._nominal)
    if pilot is not None:
        used = resampling.record(scenario, seed)
        notes += resampling.notes(scenario, pilot, used)
    return SimulationResult(
        power=power.rate,
        power_se=power.se,
        type_i_error=size.rate,
        type_i_error_se=size.se,
        n_sim=n_sim,
        n_failed=power.failed + size.failed,
        seed=seed,
        test=scenario.trial.analysis.test,
        latent=latent,
        alpha=design._nominal,
        planned_power=design.power,
        clustered=scenario.trial.structure.clustered,
        notes=notes,
        pilot=used,
        arms=scenario.trial.decision.arms,
        one_sided_error=size.one_sided(scenario.trial),
        expected_n=stopping.expected_n(scenario, power.ends) if design.looks else None,
    )


def _notes(scenario: Scenario, power: Tally, size: Tally, alpha: float) -> tuple[str, ...]:
    trial = scenario.trial
    notes: list[str] = []
    level = Level.simulated(size.rate, size.one_sided(trial), size.trials, alpha)
    if level.inflated:
        best = usual_analysis(trial.structure, "po_small_sample")
        cure = ""
        if trial.structure.clustered and trial.analysis != best:
            cure = Advice("Use {test}.", test=Setting("test", best.test))
        notes.append(
            Message(
                "inflated_level",
                "The type I error is above the nominal {nominal}, and some of the power comes from "
                "that.",
                "{cure}",
                nominal=stated(level.nominal),
                cure=cure,
            )
        )
    if power.failed or size.failed:
        notes.append(
            f"The analysis failed in {plural(power.failed, 'trial')} under the effect and "
            f"{size.failed:,} under the null, as it does when the arms do not overlap or too few "
            "clusters can be compared. Those count as no rejection."
        )
    if any(tally.rejected in (0, tally.trials) for tally in (power, size)):
        notes.append(
            "A rate of 0% or 100% shows no Monte Carlo error, but may be off by up to "
            f"{min(3 / power.trials, 1):.2%}."
        )
    if trial.structure.clustered and trial.structure.clusters.cv:
        cv = scenario.generator.rows.cv
        if cv < 0.9 * trial.structure.clusters.cv:
            notes.append(
                "Whole sizes for these clusters could reach a coefficient of variation of only "
                f"{cv:.2f}, not {trial.structure.clusters.cv:.3g}, so the simulated power is on "
                "the hopeful side."
            )
    return tuple(notes)
