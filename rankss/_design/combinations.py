"""The parts that cannot go together. No part knows another, so these rules stand apart."""

from .._messages import Message, Stated, Without
from .._sizing.structure import Structure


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
    if periods and covariates:
        raise ValueError(
            Message(
                "covariates_with_periods",
                "`covariates` cannot be combined with `periods`. {cure}, which errs on the safe "
                "side.",
                cure=Without("covariates"),
            )
        )
    if periods:
        _check_periods(structure, periods.iac)


def _check_periods(structure: Structure, iac: float) -> None:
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
    if gamma and not structure.clustered and not iac and layout.over_periods:
        raise ValueError(
            Message(
                "gamma_among_strangers",
                "With periods, {k} randomizes people, and new people share no cluster for `gamma` "
                "to describe. Give the correlation of one person's outcomes as `iac`, or {cure}.",
                k=Stated("k", 1),
                cure=Without("gamma"),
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
