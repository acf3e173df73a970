"""Find by simulation the smallest design that reaches its target."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from .._base.numerics import least_whole
from .._display.result import percent, stated
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message, Stated
from .._simulation import stopping
from .._simulation.generate import Scenario, scenario_of, seed_of
from .._simulation.trials import Runner, Tally, block_size
from .._simulation.workers import Map, mapper, progress_bar
from .._sizing import plan, solve
from .._sizing.methods import refined
from .._sizing.parts.analysis import Planned, TestName
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan, PlanT, resized
from .._sizing.trial import Trial, usual_analysis

REACH = 16
"""The search goes up to this multiple of its start."""
CLEAR = 3.5
"""A size is settled early once its power is this many standard errors from the target."""


class _Unstated(str):
    """The released default, which can be told from the same name when a user gives it."""


_OWN_TEST = cast(TestName, _Unstated("po_small_sample"))


def calibrate(
    design: PlanT,
    *,
    n_sim: int = 20_000,
    test: TestName = _OWN_TEST,
    latent: Literal["logistic", "normal"] = "logistic",
    rng: int | np.random.Generator | None = None,
    workers: int | Map = 1,
    progress: bool | None = None,
) -> PlanT:
    r"""Find the smallest design whose simulated power reaches the target.

    The search is over the number of clusters (or participants), or over the cluster size,
    whichever `design` solved for. It starts from the refined method's answer, and goes up to 16
    times that. Each size gets more trials, up to `n_sim`, until

    .. math:: |\hat p - (1 - \beta)| > 3.5 \sqrt{\beta (1 - \beta) / \text{trials}}

    Parameters
    ----------
    design : Design
        From :func:`sample_size` or :func:`cluster_size`, by any method, or :func:`cheapest`.
    n_sim : int, default 20000
        The most trials for one size, at least 100. The chosen size always gets them all.
    test : {"po_small_sample", "po", "po_probit", "wilcoxon", "marginal", "conditional", "wins"}
        The planned analysis, by default any that the design's question named. Otherwise a design
        with covariates or periods has the default "marginal". It refuses a test that ignores them.
        A method does not name a test: for Rosner and Glynn's, give "wilcoxon".
    latent, rng, workers, progress
        As in :func:`simulate`.

    Returns
    -------
    Design
        Its `power` is the simulated one, its `method` is "calibrated", and its `calibration`
        records the seed, the number of trials and the Monte Carlo error. With looks, its
        chances of stopping and its expected sizes are simulated too.

    Raises
    ------
    InfeasibleDesignError
        If no size in the range reaches the target.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    >>> calibrate(design, n_sim=5000, rng=1).m0
    11
    """
    planned, target = scenario_of(design, latent, None), design.target_power
    plan.check_not_reviewed(design)
    if design.solved_for not in ("n", "k", "cost") or target is None:
        raise ValueError(
            Message(
                "no_size_to_search",
                "`design` must come from a search for a sample size or a cluster size; this one "
                "solved for the {question}.",
                "Check it with `rankss.simulate`.",
                question=design.solved_for,
            )
        )
    if design.assurance:
        raise ValueError(
            Message(
                "already_assured",
                "`design` is sized for its expected power, and calibrating it at one rank ICC and "
                "effect would undo that.",
                "Check it with `rankss.simulate`, and compare with its power.",
            )
        )
    n_sim = replace(limits.N_SIM, low=100).whole("n_sim", n_sim)
    planned, seed = replace(planned, trial=_with_test(planned.trial, test)), seed_of(rng)
    scenario, lowest, start = _candidates(design, planned, target)

    tallies: dict[int, Tally] = {}
    with mapper(workers) as map_, progress_bar(progress, None) as report:
        runner = Runner(seed, map_, report)

        def reaches(size: int, clear: float = CLEAR) -> bool:
            tally, block = tallies.get(size, Tally()), block_size(scenario(size))
            while tally.trials < n_sim and not _settled(tally, target, clear):
                goal = block * math.ceil(max(500, 2 * tally.trials) / block)
                tallies[size] = tally = runner.extend(scenario(size), tally, min(goal, n_sim))
            return tally.rate >= target

        best = least_whole(reaches, lowest, start, REACH * start)
        while best is not None and not reaches(best, clear=math.inf):
            best = least_whole(reaches, best + 1, best + 1, REACH * start)
        if best is None:
            most = max(tally.rate for tally in tallies.values())
            more = "more clusters, or " * (design.solved_for == "k")
            raise InfeasibleDesignError(
                f"No size up to {REACH} times the formula's reaches {stated(target)} power in "
                f"simulation; the best had {percent(most)}. Use {more}another test."
            )
        chosen = scenario(best)
        power, size = tallies[best], runner.extend(replace(chosen, null=True), Tally(), n_sim)
        obeyed, runs = size, 1
        if design.looks and design.looks.futility:
            obeyed = runner.extend(replace(chosen, null=True, binding=True), Tally(), n_sim)
            runs += 1

    record = plan.Calibration(
        seed=seed,
        n_sim=n_sim,
        n_total=runs * n_sim + sum(tally.trials for tally in tallies.values()),
        power_se=power.se,
        type_i_error=size.rate,
        type_i_error_se=size.se,
        n_failed=power.failed + size.failed,
        test=chosen.trial.analysis.test,
        latent=latent,
        one_sided_error=size.one_sided(chosen.trial),
    )
    design = replace(design, **chosen.trial.planned.fields())
    found = resized(design, solve.given(refined.METHOD, chosen.trial, chosen.m))
    if design.looks:
        effect, null = (stopping.chances(chosen, tally.ends) for tally in (power, obeyed))
        found = replace(found, stages=stopping.simulated(found.stages, effect, null))
    question = "k" if design.solved_for == "k" else "n"
    return replace(
        found, power=power.rate, method="calibrated", solved_for=question, calibration=record
    )


def _with_test(trial: Trial, test: str) -> Trial:
    """The trial with its analysis, which must be one that its wording and formulas describe."""
    named = trial.planned.planned_test
    own = named or usual_analysis(trial.structure, refined.METHOD.test).test
    trial = trial.with_test(own if test is _OWN_TEST else test)
    if named:
        planned = Planned(planned_test=trial.analysis.test).within(trial.structure)
        trial = replace(trial, planned=planned)
    if trial.structure.adjustment.covariates and not trial.analysis.covariates:
        raise ValueError(
            Message(
                "test_ignores_covariates",
                "{test} ignores the design's covariates. To size the trial for it, ask again "
                "without covariates, at the marginal odds ratio.",
                test=Stated("test", test),
            )
        )
    return trial


def _candidates(
    design: Plan, planned: Scenario, target: float
) -> tuple[Callable[[int], Scenario], int, int]:
    """The scenario at each whole size, the lowest size, and the size to start from."""
    trial = planned.trial.unsettled()
    fewest = refined.METHOD.fewest(trial)

    def sized(trial: Trial, m: Counts) -> Scenario:
        return replace(planned, trial=refined.METHOD.settled(trial, m), m=m)

    if design.solved_for != "k":
        start = max(solve.clusters(refined.METHOD, trial, target).m)
        return lambda m: sized(trial, trial.structure.layout.step(m, fewest)), fewest, start

    solve.given(refined.METHOD, trial, planned.m)  # refuses too few clusters to analyse
    start = int(design.k)
    if trial.analysis == usual_analysis(trial.structure, refined.METHOD.test):
        # Well past what the formula could miss, refuse at once.
        try:
            solve.cluster_size(refined.METHOD, trial, planned.m, max(target - 0.03, target / 2))
        except InfeasibleDesignError:
            solve.cluster_size(refined.METHOD, trial, planned.m, target)
    with contextlib.suppress(InfeasibleDesignError):
        k = int(solve.cluster_size(refined.METHOD, trial, planned.m, target).trial.structure.k)
        start = min(k, REACH * start)  # near its limit, the formula's size is vast and unstable
    return lambda k: sized(trial.with_k(k), planned.m), trial.smallest_k, start


def _settled(tally: Tally, target: float, clear: float) -> bool:
    if not tally.trials:
        return False
    return abs(tally.rate - target) > clear * math.sqrt(target * (1 - target) / tally.trials)
