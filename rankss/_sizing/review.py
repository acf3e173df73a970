"""The record of a blinded review."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Review:
    """What :func:`rankss.review` changed. The design holds the new values.

    Attributes
    ----------
    n, m : int
        The outcomes that were reviewed, and their clusters (None in an individual trial).
    planned_n, planned_m, planned_k, planned_gamma, planned_attrition
        Those of the design before the review.
    planned_r2, planned_cluster_r2 : float or None
        What its covariates were to explain.
    planned_ties, ties : float
        The share of the information that the outcome's ties cost, before and after.
    power_as_planned : float
        The power that the planned size has under the new values. In a cluster trial it is the
        expected power.
    needed_n : int
        The participants that the new values call for. The design has more if it was planned with
        more, and fewer if `max_n` is lower.
    max_n : int or None
        As given.
    notes : tuple of str
        What could not be reviewed.
    """

    n: int
    m: int | None
    planned_n: int
    planned_m: int
    planned_k: float
    planned_gamma: float | tuple[float, float]
    planned_attrition: float
    planned_r2: float | None
    planned_cluster_r2: float | None
    planned_ties: float
    ties: float
    power_as_planned: float
    needed_n: int
    max_n: int | None
    notes: tuple[str, ...]
