"""The parts that cannot go together. No part knows another, so these rules stand apart."""

import numpy as np

from .._input import limits
from .._messages import Message, Setting, Stated, Without
from .._sizing.arms import Arms, several
from .._sizing.periods import Periods
from .._sizing.structure import Structure
from .._sizing.trial import Trial


def check(structure: Structure) -> None:
    """Refuse the first conflict."""
    covariates, periods = structure.adjustment.covariates, structure.layout.periods
    if covariates and covariates.cluster_count and not structure.clustered:
        raise ValueError(
            Message(
                "cluster_terms_without_clusters",
                "`cluster_count` counts cluster-level terms, but the trial has no clusters. Give "
                "`k` and `gamma`, or state all the terms with `r2` and `count`.",
            )
        )
    if structure.losses.cluster_attrition and not structure.clustered:
        raise ValueError(
            Message(
                "no_clusters_to_lose",
                "`cluster_attrition` is the chance of losing a whole cluster, but the trial has no "
                "clusters. {cure}, and give the share of participants lost as `attrition`.",
                cure=Without("cluster_attrition"),
            )
        )
    if periods and several(structure.layout.arms):
        raise ValueError(
            Message(
                "arms_with_periods",
                "A layout of `periods` has two conditions, so it cannot take several `arms`. "
                "{cure}, and size each comparison at its share of the significance level.",
                at="arms",
                cure=Without("arms"),
            )
        )
    if periods:
        _check_periods(structure, periods)
    if periods and structure.layout.over_periods:
        _check_cohort(structure, periods)


def check_looks(trial: Trial) -> None:
    """Refuse the first conflict between the looks and the rest."""
    if (looks := trial.decision.looks) is None:
        return
    if trial.fills and trial.structure.layout.over_periods:
        raise ValueError(
            Message(
                "filling_with_periods",
                "With `periods`, a look can only add whole clusters that have finished every "
                "period. Set `accrual` to clusters, or {cure}.",
                at="looks",
                cure=Without("looks"),
            )
        )
    if looks._on_a_scale and trial.structure.adjustment.conditional:
        raise ValueError(
            Message(
                "posterior_on_two_scales",
                "A posterior rule's prior and odds ratio are marginal, and this design's odds "
                "ratios are conditional. Give `looks` a rule with neither, or {cure}.",
                cure=Without("looks"),
            )
        )


def check_arms(trial: Trial, solving: bool) -> None:
    """Refuse the first conflict between several arms and the rest. The effect may be unknown."""
    arms, looks = trial.decision.arms, trial.decision.looks
    if arms and trial.nonadherence[0]:
        raise ValueError(
            Message(
                "controls_among_arms",
                "With several arms, `nonadherence` cannot say whose treatment a control would get, "
                "so its first share must be 0. Adding that share to the second dilutes the effect "
                "about as much.",
            )
        )
    if arms and arms.others is not None:
        _check_others(trial, arms, solving)
    if not (arms and looks):
        return
    if len(looks.at) > (most := limits.LOOKS_WITH_ARMS.most):
        raise ValueError(
            Message(
                "too_many_looks_with_arms",
                "With several arms, `looks` may have at most {most} analyses; got {count}. Plan "
                "fewer.",
                most=most,
                count=len(looks.at),
            )
        )
    if looks.efficacy and looks.efficacy.probability:
        raise ValueError(
            Message(
                "posterior_with_arms",
                "A posterior rule with a stated probability makes no correction for several arms. "
                "In `looks`, leave the probability out, to get the one that holds the level.",
            )
        )


def _check_others(trial: Trial, arms: Arms, solving: bool) -> None:
    outcome = trial.adherent.outcome
    control = [outcome._arms(delta)[0] for delta in (0, 1)]
    if outcome._both_arms() or not np.allclose(control[0], control[1]):
        fault = "needs an outcome that is stated by its control arm alone"
    elif trial.structure.adjustment.conditional:
        fault = "is a marginal odds ratio, and this design's are conditional"
    elif solving and arms.goal == "any":
        fault = "could give the power by itself, whatever the effect that is sought"
    elif arms.goal == "any" and trial.for_arm(2).advantage > trial.advantage + 1e-9:
        fault = "is a larger effect than the design's, which must then be the best arm's"
    elif not solving and arms.goal == "all" and trial.for_arm(2).advantage <= 0:
        fault = "says that the other arms do not work, so no trial can show that all of them do"
    else:
        return
    raise ValueError(
        Message(
            "unsuitable_others",
            "`others` {fault}. To give every arm the design's effect, {cure}.",
            fault=fault,
            cure=Without("others"),
        )
    )


def _check_cohort(structure: Structure, periods: Periods) -> None:
    if 0 < periods.retention < 1 and not structure.clustered:
        raise ValueError(
            Message(
                "retention_without_clusters",
                "{retention} describes clusters whose people are replaced, and this trial "
                "randomizes people: {cure}. To allow for those who drop out, give `attrition`.",
                retention=Stated("retention", periods.retention),
                cure=Without("retention"),
            )
        )
    if structure.adjustment.covariates and any(structure.gamma) and not structure.clustered:
        raise ValueError(
            Message(
                "gamma_among_adjusted_people",
                "With covariates and periods, give the whole correlation of one person's outcomes "
                "as `iac`, and {cure}.",
                at="gamma",
                cure=Without("gamma"),
            )
        )
    periods._check_shares(*structure.adjustment.shares)


def _check_periods(structure: Structure, periods: Periods) -> None:
    gamma, layout = structure.clusters.gamma, structure.layout
    if layout.A != 1 and layout.over_periods:
        raise ValueError(
            Message(
                "allocation_with_periods",
                "{A} does not apply to periods, whose sequences are equal: {cure}. To give a "
                "sequence more clusters, repeat its row.",
                A=Stated("A", layout.A),
                cure=Without("A"),
            )
        )
    if isinstance(gamma, tuple):
        raise ValueError(
            Message(
                "two_gammas_with_periods",
                "With periods, `gamma` must be one number, since clusters change condition.",
            )
        )
    if gamma and not structure.clustered and not periods.iac and layout.over_periods:
        raise ValueError(
            Message(
                "gamma_among_strangers",
                "With periods, {k} randomizes people, and new people share no cluster for `gamma` "
                "to describe. Give the correlation of one person's outcomes as `iac`, or {cure}.",
                k=Stated("k", 1),
                cure=Without("gamma"),
            )
        )
    if periods.cac is None and layout.over_periods and (structure.clustered or gamma):
        raise ValueError(
            Message(
                "no_cac",
                "A cluster trial with periods needs `cac`, which says how stable a cluster is over "
                "time: 1 if its level never changes, and 0 if periods are unrelated. With no "
                "estimate, try {usual}, and lower values too.",
                usual=Setting("cac", 0.8),
            )
        )
    if gamma == 1:
        raise ValueError(
            Message(
                "perfect_gamma_with_periods",
                "With periods, `gamma` must be below 1: a cluster's members never differing is a "
                "correlation that no trial can have. Lower it.",
            )
        )
