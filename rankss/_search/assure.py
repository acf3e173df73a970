"""Size a design for its expected power."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._analysis.icc import RankICCResult
from .._input import checks as check
from .._input import limits
from .._messages import Message
from .._sizing import conditional
from .._sizing.expected import Expectation
from .._sizing.plan import Plan, PlanT, check_design, check_not_reviewed, resized
from .._sizing.uncertainty import Uncertainty


def assure(design: PlanT, *, gamma: Any = None, delta: Any = None) -> PlanT:
    r"""Find the smallest design whose expected power reaches the target.

    A rank ICC from a pilot, or an effect from an early trial, may be well off. The expected power
    is the power averaged over what they might be:

    .. math:: \iint \text{power}(\gamma, \delta) \, dP(\gamma) \, dP(\delta)

    It is found by quadrature, with the design's own method.

    Parameters
    ----------
    design : Design
        The search is over its number of clusters, or its cluster size if that is what it solved
        for. One from :func:`power`, :func:`detectable_effect` or :func:`afford` keeps its size.
    gamma : RankICCResult or SciPy distribution, optional
        What is known of the rank ICC. By default, the result that the design was given as `gamma`.
    delta : SciPy distribution, optional
        What is known of the **log** odds ratio, such as ``scipy.stats.norm(0.7, 0.15)``. With
        ``Covariates(conditional=True)`` it is the conditional one, as the design's was given. With
        `nonadherence` it is that of the treatment itself, before dilution.

    Returns
    -------
    Design
        Its `assurance` holds the `expected_power`, and the `chance` of reaching the target. Its
        `power` is still that at the design's own values.

    Raises
    ------
    InfeasibleDesignError
        If no size has that expected power. The message gives the ceiling.

    Examples
    --------
    If the rank ICC of HoPS+ came from a study of 10 clinics, it needs 24 and not 20:

    >>> import rankss
    >>> icc = rankss.reported_icc(0.07, m=10, k=45)
    >>> design = assure(rankss.sample_size(odds_ratio=2.05, gamma=icc, k=45, power=0.85))
    >>> design.m, round(design.assurance.expected_power, 3), round(design.assurance.chance, 2)
    (24, 0.857, 0.63)
    """
    check_not_reviewed(check_design(design))
    if design.calibration:
        raise ValueError(
            Message(
                "already_calibrated",
                "`design` was calibrated by simulation at one rank ICC and effect, and "
                "`rankss.assure` would undo that. Give the design that `rankss.calibrate` started "
                "from.",
            )
        )
    expectation = Expectation(design._method, _gamma(design, gamma), _delta(design, delta))
    if not (expectation.gamma or expectation.delta):
        raise ValueError(
            Message(
                "nothing_uncertain",
                "`rankss.assure` needs something uncertain. Give `gamma` (a distribution or an "
                "estimate) or `delta` (a distribution).",
                "An estimate comes from `rankss.reported_icc`.",
                "For a pilot's, use `rankss.rank_icc`.",
            )
        )
    design = replace(design, assurance=None)
    trial, target = design._trial, design.target_power
    if target and design.solved_for == "k":
        design = resized(design, expectation.cluster_size(trial, design._counts, target))
    elif target and design.solved_for != "effect":
        design = resized(design, expectation.clusters(trial, design._counts, target))
        design = replace(design, solved_for="n")
    elif design.solved_for == "budget":  # it keeps its size, which may no longer be the best
        design = replace(design, solved_for="power")
    return replace(design, assurance=expectation.record(design._trial, design._counts, target))


def _gamma(design: Plan, gamma: Any) -> Uncertainty | None:
    if gamma is None:
        return (design.assurance and design.assurance.gamma) or design.gamma_source
    if design.k == 1 and design.solved_for != "k":
        raise ValueError(
            Message(
                "gamma_without_clusters",
                "`gamma` describes clusters, and this design has none. Give `delta` alone.",
            )
        )
    if len(set(design._trial.structure.gamma)) > 1:
        raise ValueError(
            Message(
                "two_gammas",
                "The design has a rank ICC for each arm, and `gamma` would replace both. Give the "
                "design one rank ICC.",
            )
        )
    if isinstance(gamma, RankICCResult):
        return Uncertainty._of_estimate(gamma)
    return Uncertainty._of_distribution("gamma", gamma, check.ICC, "scipy.stats.beta(2, 30)")


def _delta(design: Plan, delta: Any) -> Uncertainty | None:
    if delta is None:
        return design.assurance.delta if design.assurance else None
    if design.outcome._both_arms():
        raise ValueError(
            Message(
                "fixed_effect",
                "The design's outcome states both arms, so its effect cannot vary with `delta`. "
                "State the control arm and the effect.",
            )
        )
    known = Uncertainty._of_distribution(
        "delta", delta, limits.UNCERTAIN_DELTA, "scipy.stats.norm(0.7, 0.15)"
    )
    structure = design._trial.structure
    if not structure.adjustment.conditional:
        return known

    def marginal(delta: float) -> float:
        pi0, _ = design.outcome._cells(design._adherent.delta)
        return conditional.to_marginal(pi0, structure.explained, delta)

    quantiles = sorted(map(marginal, known.quantiles))
    return replace(
        known,
        source=f"{known.source}, converted from the conditional scale",
        estimate=marginal(known.estimate),
        ci=(marginal(known.ci[0]), marginal(known.ci[1])),
        quantiles=tuple(quantiles),
        points=known.points and tuple(np.interp(known.points, known.quantiles, quantiles).tolist()),
    )
