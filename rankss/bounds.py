"""Rules for stopping a trial early, for the `efficacy` and `futility` of :class:`rankss.Looks`.

Every rule becomes a bound on the z scale, on which a higher value favours the design's effect.

>>> import rankss
>>> looks = rankss.Looks(3, efficacy=pocock(), futility=conditional_power(0.2))
>>> [round(stage.efficacy_z, 3) for stage in rankss.sample_size(odds_ratio=2, looks=looks).stages]
[2.279, 2.295, 2.296]
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

from scipy import special

from ._input import checks as check
from ._input import limits
from ._messages import Message

__all__ = [
    "Bound",
    "conditional_power",
    "haybittle_peto",
    "hwang_shih_decani",
    "obrien_fleming",
    "pocock",
    "posterior",
    "z",
]

_TAKES = {
    "obrien_fleming": (),
    "pocock": (),
    "hwang_shih_decani": ("gamma",),
    "haybittle_peto": ("z",),
    "z": ("z",),
    "conditional_power": ("probability",),
    "posterior": ("probability", "odds_ratio", "prior"),
}
_NAMES = {
    name: Message("in_a_rule", "{words}", words=words, at="looks")
    for name, words in {
        "gamma": "The spending function's shape",
        "z": "A stated z bound",
        "probability": "A stopping rule's probability",
        "odds_ratio": "A posterior rule's odds ratio",
        "mean": "The prior's mean",
        "sd": "The prior's standard deviation",
    }.items()
}
"""For refusals. `gamma` and `odds_ratio` are other things in the command and the calculator."""


@dataclass(frozen=True, repr=False)
class Bound:
    """A stopping rule, as the functions of this module make it.

    Attributes
    ----------
    kind : str
        The function's name.
    gamma, z, probability, odds_ratio : float or None
        Its arguments. `z` may be a tuple, with a value for each interim look.
    prior : (float, float) or None
        The mean and standard deviation of a prior for the log odds ratio.
    """

    kind: Literal[
        "obrien_fleming",
        "pocock",
        "hwang_shih_decani",
        "haybittle_peto",
        "z",
        "conditional_power",
        "posterior",
    ]
    gamma: float | None = None
    z: float | tuple[float, ...] | None = None
    probability: float | None = None
    odds_ratio: float | None = None
    prior: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        takes = _TAKES[check.choice("kind", self.kind, _TAKES)]
        optional = ("probability", "prior") if self.kind == "posterior" else ()
        for name in (field.name for field in fields(self)[1:]):
            value = getattr(self, name)
            if name not in takes and value is not None:
                raise ValueError(check.must_be(name, f"left out of {self.kind}", value))
            if name in takes and not (value is None and name in optional):
                object.__setattr__(self, name, _checked(name, value))

    @property
    def _spends(self) -> bool:
        """Whether it is a spending function."""
        return self.kind in ("obrien_fleming", "pocock", "hwang_shih_decani")

    def _spent(self, total: float, share: float) -> float:
        """How much of an error rate a spending function has spent by a share of the outcomes."""
        if self.kind == "obrien_fleming":
            return float(2 * special.ndtr(special.ndtri(total / 2) / math.sqrt(share)))
        if self.kind == "pocock":
            return total * math.log1p((math.e - 1) * share)
        if not self.gamma:
            return total * share
        return total * math.expm1(-self.gamma * share) / math.expm1(-self.gamma)

    def _stated(self, count: int) -> tuple[float, ...]:
        """Stated bounds, for the first `count` interim looks."""
        assert self.z is not None
        return self.z[:count] if isinstance(self.z, tuple) else (self.z,) * count

    def __repr__(self) -> str:
        first = next((getattr(self, name) for name in _TAKES[self.kind]), None)
        arguments = [] if first is None else [repr(first)]
        if self.odds_ratio not in (None, 1):
            arguments.append(f"odds_ratio={self.odds_ratio!r}")
        if self.prior:
            arguments.append(f"prior=scipy.stats.norm{self.prior!r}")
        return f"bounds.{self.kind}({', '.join(arguments)})"


def _checked(name: str, value: Any) -> Any:
    if name == "z":
        values = limits.STATED_Z.array(_NAMES[name], value)
        if values.ndim > 1 or not values.size:
            rule = "a number, or one for each interim look"
            raise ValueError(check.must_be(_NAMES[name], rule, value))
        return tuple(values.tolist()) if values.ndim else float(values)
    if name == "prior":
        mean, sd = value
        return limits.DELTA.number(_NAMES["mean"], mean), limits.PRIOR_SD.number(_NAMES["sd"], sd)
    ranges = {
        "gamma": limits.SPENDING_SHAPE,
        "probability": check.PROBABILITY,
        "odds_ratio": limits.ODDS_RATIO,
    }
    return ranges[name].number(_NAMES[name], value)


def obrien_fleming() -> Bound:
    r"""Lan and DeMets's spending function of O'Brien and Fleming's type, which spends little early.

    By a share :math:`t` of the outcomes it has spent :math:`2 - 2\Phi(Z_{1 - e/2} / \sqrt t)`. The
    error rate :math:`e` is the one-sided level for efficacy, and one minus the power for futility.
    """
    return Bound("obrien_fleming")


def pocock() -> Bound:
    r"""Lan and DeMets's spending function of Pocock's type, whose bounds are nearly level.

    By a share :math:`t` of the outcomes it has spent :math:`\log(1 + 1.718\,t)` of the error rate.
    """
    return Bound("pocock")


def hwang_shih_decani(gamma: float) -> Bound:
    r"""Hwang, Shih and DeCani's family of spending functions.

    By a share :math:`t` of the outcomes it has spent :math:`(1 - e^{-\gamma t})/(1 - e^{-\gamma})`
    of the error rate.

    Parameters
    ----------
    gamma : float
        The shape: -4 is close to :func:`obrien_fleming`, and 1 to :func:`pocock`.
    """
    return Bound("hwang_shih_decani", gamma=gamma)


def haybittle_peto(z: float = 3) -> Bound:
    """One high bound for efficacy at every interim look. The last takes the level that is left.

    Parameters
    ----------
    z : float, default 3
        The bound.
    """
    return Bound("haybittle_peto", z=limits.STATED_Z.number(_NAMES["z"], z))


def z(values: float | Sequence[float]) -> Bound:
    """Stated bounds for the interim looks. For efficacy, the last takes the level that is left.

    Parameters
    ----------
    values : float or sequence of float
        A bound for each look but the last, or one for them all. For futility, 0 stops a trial
        whose estimate is on the wrong side of the null.
    """
    return Bound("z", z=_checked("z", values))


def conditional_power(probability: float = 0.2) -> Bound:
    """Stop for futility when the chance of success at the last look is low.

    Parameters
    ----------
    probability : float, default 0.2
        The trial stops below this chance. It is worked out from the data so far, and the design's
        effect for the rest.
    """
    return Bound("conditional_power", probability=probability)


def posterior(
    probability: float | None = None, *, odds_ratio: float = 1, prior: Any = None
) -> Bound:
    """Stop by the posterior chance of an effect beyond an odds ratio.

    The rule becomes a z bound by a normal approximation, with the variance that the design expects
    at each look. For efficacy it applies at the last look too. A stated `probability` need not hold
    `alpha`, and the design's `level` says what it does hold.

    Parameters
    ----------
    probability : float, optional
        The trial stops for efficacy above this chance, or for futility below it. For efficacy, the
        default is the one that holds `alpha`.
    odds_ratio : float, default 1
        "Beyond" is in the direction of the design's effect. For non-inferiority, give the margin.
    prior : SciPy normal distribution, optional
        For the **log** odds ratio, such as ``scipy.stats.norm(0, 0.35)``. By default it is flat.
    """
    if prior is not None:
        if getattr(getattr(prior, "dist", None), "name", None) != "norm":
            rule = "a normal distribution of the log odds ratio, such as scipy.stats.norm(0, 0.35)"
            raise TypeError(check.must_be("prior", rule, prior))
        prior = prior.mean(), prior.std()
    return Bound("posterior", probability=probability, odds_ratio=odds_ratio, prior=prior)
