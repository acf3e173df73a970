"""The parts that cannot go together. No part knows another, so these rules stand apart."""

import math

from .._messages import PLAIN, Message, Offer, Setting, Stated, Without
from .._sizing.periods import Periods
from .._sizing.structure import Structure
from .._sizing.trial import Trial
from .stated_effect import Contrast


def check(structure: Structure, contrast: Contrast | None = None) -> None:
    """Refuse the first conflict. A cure may need the effect, which a stored design goes without."""
    covariates, periods = structure.adjustment.covariates, structure.layout.periods
    if covariates and covariates.cluster_count and not structure.clustered:
        raise ValueError(
            Message(
                "cluster_terms_without_clusters",
                "`cluster_count` counts cluster-level terms, but the trial has no clusters. Give "
                "`k` and `gamma`, or state all the terms with `r2` and `count`.",
            )
        )
    if periods and covariates:
        raise ValueError(
            Message(
                "covariates_with_periods",
                "`covariates` cannot be combined with `periods`. {cure}, which errs on the safe "
                "side.",
                cure=_unadjusted(structure, contrast),
            )
        )
    if periods:
        _check_periods(structure, periods)


def _unadjusted(structure: Structure, contrast: Contrast | None) -> Without | Offer:
    """A conditional odds ratio lies further from 1, so it would be no safe one to keep."""
    if contrast is None or not structure.adjustment.conditional:
        return Without("covariates")
    marginal = {
        "odds_ratio": math.exp(contrast.delta) if contrast.given_as else None,
        "margin": contrast.margin,
    }
    changes = {name: float(f"{x:.4g}") for name, x in marginal.items() if x}
    given = [f"{changes[name]:g} as {PLAIN.name(name)}" for name in changes]
    if not given:
        return Without("covariates")
    words = f"Leave the covariates out, and give the marginal value of {' and '.join(given)}"
    return Offer(words, {"covariates": None, "delta": None, **changes})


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
