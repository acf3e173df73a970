"""The refined method: the power of the small-sample test, without simulation.

It takes the variance of the estimate under the alternative, the variance that the test will
estimate, and the test's degrees of freedom. The manual's methods page derives it.
"""

import math
from collections.abc import Sequence

from ..._base.numerics import t_power
from ..parts.sampling import Sampling
from ..trial import Trial
from .method import Method


def power(trial: Trial, m: Sequence[float]) -> float:
    """The power of the test.

    A t test's variance is taken at the critical estimate. A z test's is taken under the null, which
    is about as close there, and is the published method.
    """
    sampling = trial.sampling(m)
    test_variance = _null_variance if math.isinf(sampling.df) else _critical_variance
    return _power(trial, sampling, test_variance(trial, sampling))


def disagreement(trial: Trial, m: Sequence[float]) -> float:
    """How much higher the other way puts the power. It grows with the terms that both ignore."""
    sampling = trial.sampling(m)
    at_null = _power(trial, sampling, _null_variance(trial, sampling))
    gap = _power(trial, sampling, _critical_variance(trial, sampling)) - at_null
    return gap if math.isinf(sampling.df) else -gap


def _power(trial: Trial, sampling: Sampling, test_variance: float) -> float:
    V_A = _variance(trial, sampling, None)
    critical = _critical_value(trial, sampling) * math.sqrt(test_variance / V_A)
    return t_power(critical, sampling.df, trial.advantage / math.sqrt(V_A))


def _null_variance(trial: Trial, sampling: Sampling) -> float:
    """The test's variance under the null, as White and others (2023) take it.

    Where the arms differ in size or design effect, that variance changes in proportion to the
    estimate, and the null is the wrong place to take it. So it is multiplied by its growth from the
    null to the critical estimate, over the same growth with balanced arms.
    """
    balanced = sampling.balanced()
    if balanced == sampling:
        return _variance(trial, sampling, trial.null)
    edge = _critical_estimate(trial, sampling)
    growth = _variance(trial, balanced, edge) / _variance(trial, balanced, trial.null)
    return _variance(trial, sampling, edge) / growth


def _critical_variance(trial: Trial, sampling: Sampling) -> float:
    """The test's variance where it matters: in the trials that only just reject."""
    return _variance(trial, sampling, _critical_estimate(trial, sampling))


def _critical_estimate(trial: Trial, sampling: Sampling) -> float:
    """About the estimate at which the test starts to reject, but not beyond the effect."""
    reach = _critical_value(trial, sampling) * math.sqrt(_variance(trial, sampling, trial.null))
    furthest = max(trial.advantage, 0)
    return trial.null + trial.side * min(max(reach, -furthest), furthest)  # futility's may be < 0


def _critical_value(trial: Trial, sampling: Sampling) -> float:
    """The test's own, times the bias of its estimated standard error."""
    return trial.decision.critical(sampling.test_df) * math.sqrt(sampling.bias)


def _variance(trial: Trial, sampling: Sampling, held: float | None) -> float:
    return sampling.variance(trial.outcome, trial.delta, held)


def covers(trial: Trial) -> tuple[str, ...]:
    """With clusters, only the tests that hold their level."""
    large_sample = () if trial.structure.clustered else ("po", "wilcoxon")
    return "po_small_sample", *large_sample, "marginal", "conditional", "wins"


METHOD = Method(
    name="refined",
    covers=covers,
    fixed_power=power,
    fixed_fewest=lambda trial: trial.structure.fewest,
    test="po_small_sample",
    title="the refined method",
)
