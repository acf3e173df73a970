"""The rank ICC as another study reported it, with the uncertainty that its size implies."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from ..._base.types import Floats
from ..._input import checks as check
from ..._input import limits
from ..._messages import Message
from ...formulas import _D
from .. import inference
from . import notes
from .distribution import Distribution
from .result import RankICCResult

CLUSTERS = replace(limits.REPORTED_CLUSTERS, cure=lambda *_: "It is the study's clusters in all.")
SIZE = replace(limits.CLUSTER_SIZE, low=2, cure=lambda *_: "It is the study's mean cluster size.")


def reported_icc(
    gamma: float, *, m: int, k: float, arms: int = 2, confidence_level: float = 0.95
) -> RankICCResult:
    """Attach its uncertainty to a rank ICC that another study reported.

    The value is taken as free of small-sample bias, as one from an analysis of variance or a mixed
    model nearly is. Pass the result as ``gamma=`` and then call :func:`assure`.

    Parameters
    ----------
    gamma : float
        The reported value, which may be negative.
    m : int
        That study's clusters, in all its arms together.
    k : float
        Their mean size, at least 2.
    arms : int, default 2
        The arms within which the value was estimated: 1 for a survey or a baseline.
    confidence_level : float, default 0.95
        The coverage of the interval.

    Returns
    -------
    RankICCResult
        Its `gamma` and `ci` are the same as its `gamma_corrected` and `ci_corrected`.

    Examples
    --------
    >>> low, high = reported_icc(0.07, m=10, k=45).ci_corrected
    >>> round(low, 3), round(high, 3)
    (0.021, 0.252)
    """
    m, k = CLUSTERS.whole("m", m), SIZE.number("k", k)
    arms = limits.REPORTED_ARMS.whole("arms", arms)
    if m <= arms:
        raise ValueError(
            Message(
                "too_few_clusters",
                "`m` must be above `arms` ({arms}); got {m}. It is the study's clusters in all.",
                arms=arms,
                m=m,
            )
        )
    estimate = check.Range(-1 / (k - 1), 1, "()", _cure).number("gamma", gamma)
    level = inference.check_level(confidence_level)
    df_between, df_within = m - arms, m * (k - 1)
    D = float(_D(estimate, k))

    def cdf(gamma: Floats) -> Floats:
        F = D / (1 - estimate) * (1 - gamma) / _D(gamma, k)
        return np.asarray(special.fdtrc(df_between, df_within, F))

    distribution = Distribution.tabulate(cdf, level)
    ci = distribution.interval(level)
    cautions = notes.cautions(ci)
    return RankICCResult(
        gamma=estimate,
        se=(1 - estimate) * D / k * math.sqrt(2 / df_between + 2 / df_within),
        ci=ci,
        by_arm=None,
        by_arm_se=None,
        n=round(m * k),
        m=m,
        n_omitted=0,
        n_singletons=0,
        weights="obs",
        confidence_level=level,
        fisher=False,
        notes=(
            *cautions,
            "The interval assumes clusters of about equal size and an outcome that is not rare. "
            "It does not allow for differences between that study and yours.",
        ),
        gamma_corrected=estimate,
        ci_corrected=ci,
        source="reported",
        arms=arms,
        _distribution=distribution,
        _cautions=cautions,
    )


def _cure(name: str, gamma: float) -> str:
    if gamma < 0:
        return "Clusters of k cannot give a value as low as -1 / (k - 1)."
    return check.percentage(name, gamma)
