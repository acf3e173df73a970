"""Size a running trial again, without unblinding it."""

import bisect
from dataclasses import replace

from .._data import accrual, scale
from .._data.blinded import Blinded
from .._data.trial_data import TrialData, check_data
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Given, Message, Offer, Stated
from .._sizing import plan, solve
from .._sizing.expected import Expectation
from .._sizing.hierarchy import Hierarchy
from .._sizing.review import Review
from .._sizing.solve import Solution
from .._sizing.trial import Trial
from .._sizing.uncertainty import Uncertainty
from . import stated_effect
from .request import Request
from .result import Design

FEWEST_CLUSTERS, FEWEST_OUTCOMES = 4, 20
_ARMS = {"arm", "group", "treatment", "trt", "allocation", "intervention"}
LATE = 0.05
"""Data that are this share of the plan beyond the first look come after it."""


def review(design: Design, data: TrialData, *, max_n: int | None = None) -> Design:
    """Review a trial's size from its data so far, with the arms hidden.

    The pooled outcomes give the outcome's distribution, the rank ICC, what the covariates explain
    and the attrition. The odds ratio and any margin stay as planned. A rank ICC from pooled arms
    includes the difference between them, so the planned one is taken off, and the trial is then
    sized for its expected power, as by :func:`assure`.

    Parameters
    ----------
    design : Design
        From :func:`sample_size`, :func:`cluster_size`, :func:`assure` or :func:`cheapest`, without
        periods. With looks, the review must come before the first.
    data : TrialData
        From :func:`read_data`, **without** `arm`. To review the attrition, keep a row for everyone
        whose outcome is due, and read it with ``nan_policy="omit"``.
    max_n : int, optional
        The most participants that the trial can enrol.

    Returns
    -------
    Design
        It is never smaller than `design`, and its `review` records what changed. It has more
        clusters or, if `design` solved for their size, larger ones.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2, k=20, gamma=0.03, method="refined")
    >>> truth = rankss.power(odds_ratio=2, k=20, gamma=0.12, m=14)
    >>> so_far = rankss.read_data(rankss.draw_trial(truth, rng=1), y="y", cluster="cluster")
    >>> review(design, so_far).m > design.m
    True
    """
    target = _target(design)
    _check_outcome(design)
    _check_data(design, check_data("data", data))
    misfits = tuple(scale.check(design.outcome, design.delta, data))
    most = _most(design, max_n)
    found = Blinded(design, data)
    asked = _revised(design, found)
    trial, method, m = asked.trial, asked.method, design._counts
    gamma = trial.structure.clusters.gamma_source
    delta = design.assurance.delta if design.assurance else None
    expectation = Expectation(method, gamma, delta) if gamma or delta else None

    needed = _needed(design, asked, expectation, target)
    solution = _within(design, needed, most)
    solved_for = "k" if design.solved_for == "k" and solution.m == m else "n"
    shares = design.covariates
    record = Review(
        n=data.n,
        m=data.m if trial.structure.clustered else None,
        planned_n=design.n,
        planned_m=design.m,
        planned_k=design.k,
        planned_gamma=design.gamma,
        planned_attrition=design.attrition,
        planned_r2=shares.r2 if shares else None,
        planned_cluster_r2=shares.cluster_r2 if shares else None,
        planned_ties=1 - design._trial.outcome._ties(design.delta)[0],
        ties=1 - trial.outcome._ties(trial.delta)[0],
        power_as_planned=(expectation or method).power(trial, m),
        needed_n=plan.size_fields(needed)["n"],
        max_n=None if max_n is None else most,
        notes=tuple(map(str, [*misfits, *found.notes()])),
    )
    return replace(
        asked.answer(solved_for, solution, target),
        assurance=expectation.record(solution.trial, solution.m, target) if expectation else None,
        prices=design.prices,
        cost=design.prices._total(solution.trial.structure, solution.m) if design.prices else None,
        review=record,
    )


def _check_outcome(design: Design) -> None:
    if isinstance(design.outcome, Hierarchy):
        raise ValueError(
            Message(
                "review_of_a_hierarchy",
                "`design` has a hierarchy, whose tiers have effects of their own that pooled data "
                "cannot revise. Scale each event's two risks to the pooled risk that was seen, and "
                "find the size again.",
            )
        )


def _revised(design: Design, found: Blinded) -> Request:
    """The design's question, with what the data say in place of what it assumed."""
    planned, nonadherence, design = design._trial, design.nonadherence, design._adherent
    structure, clusters = planned.structure, planned.structure.clusters
    if icc := found.gamma:
        source = replace(Uncertainty._of_estimate(icc), source="review")
        clusters = replace(clusters, gamma=max(source.estimate, 0.0), gamma_source=source)
    structure = replace(
        structure,
        clusters=clusters,
        losses=replace(structure.losses, attrition=found.attrition),
        adjustment=replace(structure.adjustment, covariates=found.covariates),
    )
    odds_ratio, margin = design.odds_ratio, design.margin
    if structure.adjustment.conditional:
        odds_ratio, margin = design.conditional_odds_ratio or 1, design.conditional_margin
    stated = {"outcome": found.outcome, "effect": None, "odds_ratio": odds_ratio, "margin": margin}
    contrast = stated_effect.read(stated, structure)
    trial = replace(
        planned,
        outcome=contrast.outcome,
        delta=contrast.delta,
        margin=contrast.margin,
        structure=structure,
        decision=replace(planned.decision, settled=None),
    ).diluted(nonadherence)
    design._method.check(trial)
    return Request(design._method, trial, design._counts, contrast)


def _needed(
    design: Design, asked: Request, expectation: Expectation | None, target: float
) -> Solution:
    """More clusters are the only way on, if no size of the planned ones is enough."""
    trial, m = asked.trial, asked.m
    if design.solved_for == "k":
        try:
            if expectation:
                return expectation.cluster_size(trial, m, target)
            return solve.cluster_size(asked.method, trial, m, target)
        except InfeasibleDesignError:
            pass
    if expectation:
        return expectation.clusters(trial, m, target)
    return solve.clusters(asked.method, trial, target)


def _within(design: Design, needed: Solution, most: int) -> Solution:
    """No smaller than was planned, and of at most `most` participants."""
    trial, planned, k = needed.trial, design._counts, needed.trial.structure.k

    def at(size: int) -> tuple[Trial, tuple[int, ...]]:
        if k != design.k:
            return trial.with_k(size), planned
        return trial, tuple(map(max, trial.structure.layout.step(size, 1), planned))

    def enrolled(sized: Trial, m: tuple[int, ...]) -> int:
        return sum(sized.structure.participants(m))

    sized, m = trial.with_k(max(k, design.k)), tuple(map(max, needed.m, planned))
    if enrolled(sized, m) > most:
        sizes = range(int(design.k), int(k)) if k != design.k else range(1, max(m))
        sized, m = at(sizes[bisect.bisect(sizes, most, key=lambda x: enrolled(*at(x))) - 1])
    return solve.given(design._method, sized, m)


def _target(design: Design) -> float:
    plan.check_design(design)
    if design.calibration or design.target_power is None or design.solved_for == "effect":
        raise ValueError(
            Message(
                "no_size_to_review",
                "`design` must have been sized by a formula for a target power, so that the review "
                "can size it again. Make it with `rankss.sample_size` or `rankss.cluster_size`.",
            )
        )
    if design._trial.structure.layout.over_periods:
        raise ValueError(
            Message(
                "review_with_periods",
                "A design with periods cannot be reviewed blind: its correlations come from "
                "comparing periods, in which the conditions differ.",
                at="design",
            )
        )
    if design._trial.decision.arms:
        raise ValueError(
            Message(
                "review_with_several_arms",
                "A design with several arms cannot be reviewed blind: the pooled outcomes would "
                "describe no one of its comparisons.",
                at="design",
            )
        )
    return design.target_power


def _most(design: Design, max_n: object) -> int:
    most = limits.COUNT.most if max_n is None else limits.COUNT.whole("max_n", max_n)
    if most < design.n:
        raise ValueError(
            Message(
                "review_never_shrinks",
                "{max_n} is below the planned size, and a review never makes a trial smaller. Give "
                "{enough}.",
                max_n=Stated("max_n", most),
                enough=Offer(f"{design.n} or more", {"max_n": design.n}),
            )
        )
    return most


def _check_data(design: Design, data: TrialData) -> None:
    clustered = design._trial.structure.clustered
    data._check_one_order()
    if "arm" in data._given:
        raise ValueError(
            Message(
                "review_with_arms",
                "A blinded review must not see the arms, and these data were read with `arm`. Read "
                "them without it, from a file that has no such column.",
            )
        )
    for role, heading in data._headings:
        if role == "covariates" and str(heading).strip().casefold() in _ARMS:
            raise ValueError(
                Message(
                    "review_with_arms",
                    "A blinded review must not see the arms, and `covariates` has a column named "
                    "{heading}. Leave it out or, if it is not the arm, rename it.",
                    heading=Given(heading),
                )
            )
    if clustered != bool(data.sizes and data.sizes[-1] > 1) or data._periods > 1:
        raise ValueError(
            Message(
                "other_structure",
                "The design randomizes {units} and measures them once. Read the data {how} "
                "`cluster`, and with one period.",
                units="clusters" if clustered else "participants",
                how="with" if clustered else "without",
            )
        )
    if data.n < FEWEST_OUTCOMES or (clustered and (data.m or 0) < FEWEST_CLUSTERS):
        raise ValueError(
            Message(
                "too_soon_to_review",
                "A review needs at least {outcomes} outcomes{clusters}. Wait for more.",
                outcomes=FEWEST_OUTCOMES,
                clusters=f", from {FEWEST_CLUSTERS} clusters or more" if clustered else "",
            )
        )
    first = design.stages[0] if design.stages else None
    if first and (share := accrual.share(design, data)) > first.n / design.n + LATE:
        raise ValueError(
            Message(
                "review_after_a_look",
                "These data are {share:.0%} of the plan, and the first look was due at "
                "{first:.0%}. A review after a look could be steered by what it showed, so give "
                "only the data from before it.",
                share=share,
                first=first.n / design.n,
            )
        )
