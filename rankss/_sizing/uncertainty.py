"""What is known of an assumption that is not known exactly."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from .._analysis.icc import RankICCResult
from .._base.types import Floats
from .._input import checks as check
from .._input.records import added_in
from .._messages import Given, Message, Name

SCORES = np.linspace(-3.5, 3.5, 29)
"""The normal scores at which a distribution is kept. Stored designs rely on them."""
POINTS = 1000
ROUGH = 0.002
"""The probability that a smooth curve through the quantiles may misplace."""


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The distribution of a rank ICC or of an effect, as a design records it.

    Attributes
    ----------
    source : str
        "pilot", "reported", "review", or the SciPy distribution's name and parameters.
    estimate : float
        The corrected estimate, which may be negative, or the distribution's median.
    ci : (float, float)
        The central interval.
    confidence_level : float
        Its coverage.
    m, n, n_periods : int or None
        The clusters, outcomes and periods of the study behind an estimate.
    quantiles : tuple of float
        Those at the normal scores -3.5, -3.25, ..., 3.5.
    notes : tuple of str
        What limits the estimate.
    decay : bool or None
        True if the pilot's `cac` was estimated for adjacent periods.
    iac, iac_decay, retention
        As in :class:`RankICCResult`, if the pilot followed its participants.
    points : tuple of float or None
        A thousand equally likely values, of a distribution too rough for `quantiles` to describe.
    """

    source: str
    estimate: float
    ci: tuple[float, float]
    confidence_level: float
    m: int | None
    n: int | None
    n_periods: int | None
    quantiles: tuple[float, ...]
    notes: tuple[str, ...]
    decay: bool | None = added_in(3)
    iac: float | None = added_in(3)
    iac_decay: bool | None = added_in(3)
    retention: float | None = added_in(3)
    points: tuple[float, ...] | None = added_in(3)

    @classmethod
    def _of_estimate(cls, icc: RankICCResult) -> Self:
        quantiles = icc._quantiles(special.ndtr(SCORES))  # refuses a result with no correction
        assert icc.gamma_corrected is not None
        assert icc.ci_corrected is not None
        return cls(
            source=icc.source,
            estimate=icc.gamma_corrected,
            ci=icc.ci_corrected,
            confidence_level=icc.confidence_level,
            m=icc.m,
            n=icc.n,
            n_periods=icc.n_periods,
            quantiles=tuple(quantiles.tolist()),
            notes=icc._cautions,
            decay=icc.decay or None,
            iac=icc.iac,
            iac_decay=icc.iac_decay,
            retention=icc.retention,
        )

    @classmethod
    def _of_distribution(cls, name: str, given: Any, allowed: check.Range, example: str) -> Self:
        """From either generation of SciPy's continuous distributions."""
        quantile = getattr(given, "ppf", None) or getattr(given, "icdf", None)
        frozen = not hasattr(given, "freeze") or type(given).__name__ == "rv_histogram"
        if quantile is None or not frozen or not hasattr(given, "pdf") or _discrete(given):
            raise TypeError(
                Message(
                    "not_a_distribution",
                    "{name} must be a continuous SciPy distribution with its parameters, such as "
                    "{example}; got {given}.",
                    name=Name(name),
                    example=Name(example),
                    given=Given(given),
                )
            )
        probabilities = np.append(special.ndtr(SCORES), [0.025, 0.5, 0.975])
        if np.ndim(quantile(0.5)) or not np.isfinite(values := quantile(probabilities)).all():
            raise ValueError(
                Message(
                    "bad_distribution",
                    "{name} must be one distribution with valid parameters, as {example}.",
                    name=Name(name),
                    example=Name(example),
                )
            )
        *quantiles, low, median, high = map(float, values)
        if quantiles[0] < allowed.low or quantiles[-1] > allowed.high:
            raise ValueError(
                Message(
                    "wide_distribution",
                    "The distribution of {name} must keep to values {allowed}, but it runs from "
                    "{low:.3g} to {high:.3g}. Use one such as {example}, or "
                    "`scipy.stats.truncnorm`.",
                    name=Name(name),
                    allowed=str(allowed),
                    low=quantiles[0],
                    high=quantiles[-1],
                    example=Name(example),
                )
            )
        return cls(
            source=_name(given),
            estimate=median,
            ci=(low, high),
            confidence_level=0.95,
            m=None,
            n=None,
            n_periods=None,
            quantiles=tuple(quantiles),
            notes=(),
            points=_points(given, quantile, tuple(quantiles)),
        )


@dataclass(frozen=True, kw_only=True)
class Assurance:
    """What :func:`rankss.assure` found.

    Attributes
    ----------
    expected_power : float
        The power, averaged over what is uncertain.
    chance : float or None
        The chance that the true power reaches the target, if the design has one.
    gamma, delta : Uncertainty or None
        The distributions of the rank ICC and of the (marginal) log odds ratio.
    """

    expected_power: float
    chance: float | None
    gamma: Uncertainty | None
    delta: Uncertainty | None


def equally_likely(count: int) -> Floats:
    """The probabilities at the middles of so many equal slices."""
    return (np.arange(count) + 0.5) / count


def smooth(quantiles: tuple[float, ...], count: int) -> Floats:
    """So many equally likely values, from a curve through the quantiles."""
    from scipy.interpolate import CubicSpline  # slow to import

    curve = CubicSpline(SCORES, quantiles, bc_type="natural")
    return np.asarray(curve(special.ndtri(equally_likely(count))))


def _points(given: Any, quantile: Any, quantiles: tuple[float, ...]) -> tuple[float, ...] | None:
    """The distribution's own values, if that curve would bridge a gap or blunt a spike."""
    p = equally_likely(POINTS)
    if np.abs(given.cdf(smooth(quantiles, POINTS)) - p).max() <= ROUGH:
        return None
    return tuple(np.sort(np.clip(quantile(p), quantiles[0], quantiles[-1])).tolist())


def _discrete(given: Any) -> bool:
    return any("discrete" in kind.__name__.lower() for kind in type(given).__mro__)


def _name(given: Any) -> str:
    if not hasattr(given, "dist"):
        return " ".join(str(given).split()) if hasattr(given, "icdf") else type(given).__name__
    arguments = [f"{value:.6g}" for value in given.args]
    arguments += [f"{name}={value:.6g}" for name, value in given.kwds.items()]
    return f"{given.dist.name}({', '.join(arguments)})"
