"""Effects in a clinician's terms, for ``effect=`` and ``margin=``.

Each is turned into the odds ratio whose two arms have it, for the design's outcome. The design
keeps your terms for its summary and protocol. As a margin, each states the experiment arm under
the null hypothesis: the most that may be lost.

>>> import rankss
>>> stay = rankss.effects.medians(control=12, experiment=9, quartiles=(7, 20))
>>> rankss.sample_size(effect=stay).n
276
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._input import checks as check
from .._input.labels import Label, clean
from .._input.limits import COHEN_D
from .._messages import Given, Message, Without
from ._effect import Effect
from ._quartiles import Limits

__all__ = [
    "Effect",
    "cohen_d",
    "mean_difference",
    "medians",
    "net_benefit",
    "risk_difference",
    "risk_ratio",
    "shares",
    "win_odds",
    "win_ratio",
]

_ANY = check.Range(-math.inf, math.inf)


def _points(name: str, x: float) -> str:
    return check.meant(name, f"{x:g} percentage points", x / 100)


_DIFFERENCE = check.Range(-1, 1, "()", _points)


def shares(*, control: float, experiment: float) -> Effect:
    """The share of each arm above any one cut, for any outcome.

    Under proportional odds every cut has the same odds ratio, so it need not be named.

    Examples
    --------
    >>> import rankss
    >>> round(rankss.sample_size(effect=shares(control=0.31, experiment=0.48)).odds_ratio, 2)
    2.05
    """
    value = check.PROBABILITY.number("experiment", experiment)
    return Effect("shares", value, control=check.PROBABILITY.number("control", control))


def risk_ratio(ratio: float, at_least: Label | None = None) -> Effect:
    """The experiment arm's risk over the control arm's.

    The risk is that of a binary outcome's event, or of an ordinal outcome at the level `at_least`
    or any above it. Levels without labels are numbered from 1.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(effect=risk_ratio(0.75), outcome=rankss.Binary(p0=0.4)).n
    708
    """
    return Effect("risk_ratio", check.POSITIVE.number("ratio", ratio), at_least=_level(at_least))


def risk_difference(difference: float, at_least: Label | None = None) -> Effect:
    """The experiment arm's risk minus the control arm's, with risk as in :func:`risk_ratio`.

    As a margin, it becomes an odds ratio at the control arm's assumed risk, and the trial tests
    that odds ratio. A test of the difference itself is another analysis, with another size: a
    smaller one when the margin moves the risk towards one half. On a scale of three or more levels
    it is the common odds ratio that binds, so harm at the one cut can pass; a note gives the size
    that would protect the cut itself.

    Examples
    --------
    A cure rate of 80% may fall by at most 10 percentage points:

    >>> import rankss
    >>> rankss.sample_size(margin=risk_difference(-0.1), outcome=rankss.Binary(p0=0.8)).n
    676
    """
    value = _DIFFERENCE.number("difference", difference)
    return Effect("risk_difference", value, at_least=_level(at_least))


def medians(
    *,
    experiment: float,
    control: float | None = None,
    quartiles: Sequence[float] | None = None,
    limits: Sequence[float | None] | None = None,
) -> Effect:
    r"""The median of each arm.

    A change of median is large or small only against the outcome's spread. Give that by the
    control arm's median and quartiles; or give the design an outcome from pilot values
    (:meth:`rankss.Ordinal.from_data`) or a published summary
    (:meth:`rankss.Ordinal.from_quantiles`), and `experiment` alone. With :math:`F_0` the control
    arm's distribution function,

    .. math:: \delta = \operatorname{logit} F_0(\text{experiment})

    Parameters
    ----------
    experiment, control : float
        The medians.
    quartiles : (float, float)
        The control arm's lower and upper quartiles.
    limits : (float or None, float or None), optional
        With `quartiles`, the lowest and highest values of the scale; None for an open end. Give
        them for any score with a ceiling. By default the scale starts at 0 if the quartiles are
        positive, and has no ceiling.

    Examples
    --------
    >>> import rankss
    >>> stay = medians(control=12, experiment=9, quartiles=(7, 20))
    >>> round(rankss.sample_size(effect=stay).odds_ratio, 3)
    0.557
    """
    value = _ANY.number("experiment", experiment)
    middle = None if control is None else _ANY.number("control", control)
    if quartiles is None:
        if limits is not None:
            raise ValueError(
                Message(
                    "limits_without_quartiles",
                    "`limits` goes with `quartiles`. Give those too, or {cure}.",
                    cure=Without("limits"),
                )
            )
        return Effect("medians", value, control=middle)
    pair = _ANY.array("quartiles", quartiles)
    if pair.shape != (2,):
        raise ValueError(
            check.must_be(
                "quartiles", "the control arm's (lower, upper) pair, not their distance", quartiles
            )
        )
    if middle is None or not pair[0] < middle < pair[1]:
        raise ValueError(
            Message(
                "median_outside_quartiles",
                "`control` must lie strictly between the control arm's quartiles; got {control} "
                "and {quartiles}. If they are tied, state the outcome's categories with `Ordinal`, "
                "and the effect with `effects.shares`.",
                "`Ordinal.from_quantiles` takes tied quartiles, and the share in each heap.",
                control=Given(control),
                quartiles=Given(quartiles),
            )
        )
    lower, upper = pair.tolist()
    effect = Effect(
        "medians", value, control=middle, quartiles=(lower, upper), limits=_ends(limits)
    )
    assert effect._curve
    low, high = effect._curve.ends
    if not (low <= lower and upper <= high):
        rule = f"a (lowest, highest) pair that holds the quartiles, {lower:g} and {upper:g}"
        raise ValueError(check.must_be("limits", rule, limits))
    if not low < value < high:
        cure = Message("give_limits", "If the scale runs further, give `limits`.")
        rule = f"a median inside the scale: {check.Range(low, high, '()')}"
        raise ValueError(
            check.must_be("experiment", rule, experiment, cure if limits is None else "")
        )
    return effect


def _ends(limits: Any) -> Limits | None:
    """An infinite end is an open one."""
    if limits is None:
        return None
    ends = check.built_in(limits)
    if np.ndim(ends) != 1 or len(ends) != 2:
        raise ValueError(check.must_be("limits", "a (lowest, highest) pair", limits))
    low, high = (
        None if end is None or end == open_end else _ANY.number("limits", end)
        for end, open_end in zip(ends, (-math.inf, math.inf), strict=True)
    )
    return low, high


def mean_difference(difference: float) -> Effect:
    """The experiment arm's mean minus the control arm's, for an outcome with numeric levels.

    Examples
    --------
    >>> import rankss
    >>> score = rankss.Ordinal(pi0=[0.5, 0.5], levels=[0, 10])
    >>> round(rankss.sample_size(effect=mean_difference(2.5), outcome=score).odds_ratio, 6)
    3.0
    """
    return Effect("mean_difference", _ANY.number("difference", difference))


def cohen_d(d: float) -> Effect:
    r"""A shift of a normal outcome by `d` standard deviations, before any ties.

    .. math:: \theta = \Phi(d / \sqrt 2)

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(effect=cohen_d(0.5)).n
    132
    """
    return Effect("cohen_d", COHEN_D.number("d", d))


def win_odds(odds: float) -> Effect:
    r"""The odds :math:`\theta / (1 - \theta)` that the experiment's member of a pair is higher.

    A tie counts half to each side.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(effect=win_odds(1.5)).n
    256
    """
    return Effect("win_odds", check.POSITIVE.number("odds", odds))


def win_ratio(ratio: float) -> Effect:
    """The pairs in which the experiment's member is higher, over those in which it is lower.

    Tied pairs are left out, so the size depends on their number. The default outcome has none;
    :meth:`rankss.Ordinal.with_ties` states their share.

    Examples
    --------
    With two categories it is the odds ratio:

    >>> import rankss
    >>> design = rankss.sample_size(effect=win_ratio(1.5), outcome=rankss.Binary(p0=0.3))
    >>> round(design.odds_ratio, 6)
    1.5
    """
    return Effect("win_ratio", check.POSITIVE.number("ratio", ratio))


def net_benefit(benefit: float) -> Effect:
    r"""The share of pairs won minus the share lost, :math:`2 \theta - 1`. Higher outcomes win.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(effect=net_benefit(0.2)).n
    256
    """
    return Effect("net_benefit", _DIFFERENCE.number("benefit", benefit))


def _level(at_least: Label | None) -> Label | None:
    if at_least is None:
        return None
    if not (isinstance(at_least, str | bytes) or check.is_number(at_least)):
        raise TypeError(
            f"at_least must be one of the outcome's levels; got {check.show(at_least)}."
        )
    return clean(at_least)
