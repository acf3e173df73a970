"""When a trial is analysed, by which rules it stops, and what becomes of each analysis."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import bounds
from .._input import checks as check
from .._input import limits
from .._messages import Given, Message, Name
from ..bounds import Bound

_OBRIEN_FLEMING = bounds.obrien_fleming()
_DUST = 1e-9


@dataclass(frozen=True, init=False)
class Looks:
    """Interim analyses, at which the trial may stop for efficacy or for futility.

    Each look runs the design's own test on the outcomes so far, and compares its one-sided p-value
    with that of the bounds. A two-sided design also stops for harm, at the mirror image of the
    bound for efficacy. Futility never binds: the level holds even if a committee overrules it.

    Parameters
    ----------
    at : int or sequence of float
        The number of evenly spaced analyses, the last included; or their shares of the outcomes,
        ending in 1.
    efficacy : Bound or None, default ``bounds.obrien_fleming()``
        A rule from :mod:`rankss.bounds`. With None, the trial stops early only for futility.
    futility : Bound, optional
        A rule from :mod:`rankss.bounds`.
    accrual : {"clusters", "participants"}
        Whether whole clusters are added between looks, or all are open from the start and fill up.
        In an individual trial the two are the same.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=1.5, looks=Looks(3))
    >>> [(stage.n, round(stage.efficacy_z, 2)) for stage in design.stages]
    [(194, 3.71), (388, 2.51), (582, 1.99)]
    """

    at: tuple[float, ...]
    efficacy: Bound | None
    futility: Bound | None
    accrual: Literal["clusters", "participants"]

    def __init__(
        self,
        at: Any,
        *,
        efficacy: Bound | None = _OBRIEN_FLEMING,
        futility: Bound | None = None,
        accrual: Literal["clusters", "participants"] = "clusters",
    ) -> None:
        shares = _shares(at)
        check.choice("accrual", accrual, ("clusters", "participants"))
        _check_rule("efficacy", efficacy, len(shares))
        _check_rule("futility", futility, len(shares))
        if efficacy is None and futility is None:
            raise ValueError(
                Message(
                    "no_stopping_rule",
                    "With no rule for `efficacy` or `futility`, the trial cannot stop at a look. "
                    "Give one, or plan no interim looks.",
                )
            )
        object.__setattr__(self, "at", shares)
        object.__setattr__(self, "efficacy", efficacy)
        object.__setattr__(self, "futility", futility)
        object.__setattr__(self, "accrual", str(accrual))

    @property
    def _on_a_scale(self) -> bool:
        """Whether a rule has a prior or an odds ratio of its own, which are marginal."""
        rules = filter(None, (self.efficacy, self.futility))
        return any(rule.prior or rule.odds_ratio not in (None, 1) for rule in rules)

    def _least(self, first: int) -> int:
        """The least total that has this many at the first look, and one more at each other."""
        return math.ceil(max(first / self.at[0], 1 / float(min(np.diff(self.at)))) - _DUST)


@dataclass(frozen=True, kw_only=True)
class Stage:
    """One analysis of a design with :class:`Looks`.

    Attributes
    ----------
    n, m : int
        The participants whose outcome is due, and their clusters.
    information : float
        The share of the final analysis's information. Where clusters fill up, it is well above
        their share of the participants.
    efficacy_z, futility_z : float or None
        The bounds, on a scale where higher values favour the design's effect. None means that the
        trial does not stop for that reason here.
    nominal_p : float or None
        The **one-sided** p-value below which the trial stops for efficacy.
    efficacy_odds_ratio, futility_odds_ratio : float or None
        About the estimates that lie on the bounds.
    efficacy_chance, futility_chance : float
        The chances of stopping here under the design's effect. At an interim look of a two-sided
        design, the second includes a stop for harm. At the last look it is 0.
    efficacy_chance_null, futility_chance_null : float
        The same under the null hypothesis.
    needed, needed_null : float
        The share of this stage's new participants who are needed, on average under the design's
        effect and under the null. With two arms, it is the chance of getting this far.

    Notes
    -----
    With several :class:`Arms`, `n` and `m` count them all, as if none had stopped, and the chances
    of stopping are those of the first.
    """

    n: int
    m: int
    information: float
    efficacy_z: float | None
    futility_z: float | None
    nominal_p: float | None
    efficacy_odds_ratio: float | None
    futility_odds_ratio: float | None
    efficacy_chance: float
    futility_chance: float
    efficacy_chance_null: float
    futility_chance_null: float
    needed: float
    needed_null: float


def _shares(at: Any) -> tuple[float, ...]:
    values = check.floats("at", at)
    if not values.ndim:
        if 0 < values < 1:
            cure = f"For one interim look there, give the shares {values:g} and 1."
            raise ValueError(check.must_be("at", "a number of analyses, or their shares", at, cure))
        count = limits.LOOKS.whole("at", at)
        return tuple(j / count for j in range(1, count + 1))
    if values.ndim > 1 or not limits.LOOKS.holds(values.size):
        rule = f"a list of 2 to {limits.LOOKS.most} shares of the outcomes, ending in 1"
        raise ValueError(check.must_be("at", rule, at))
    if (np.diff(values) <= 0).any():
        raise ValueError(check.must_be("at", "in rising order, with no share twice", at))
    if abs(values[-1] - 1) > _DUST:
        cure = "Add the final analysis." if values[-1] < 1 else "Divide each by the last."
        raise ValueError(check.must_be("at", "shares of the outcomes that end in 1", at, cure))
    if not limits.LOOK_GAP.holds(np.diff(values, prepend=0) + _DUST).all():
        rule = f"shares at least {limits.LOOK_GAP.low:g} apart, and as far from 0"
        raise ValueError(check.must_be("at", rule, at, "Drop a look, or move it."))
    return *values[:-1].tolist(), 1.0


def _check_rule(name: str, rule: object, count: int) -> None:
    if rule is None:
        return
    if not isinstance(rule, Bound):
        wanted = "a rule from rankss.bounds, such as bounds.obrien_fleming() with its brackets"
        raise TypeError(check.must_be(name, wanted, rule))
    if rule.kind == ("conditional_power" if name == "efficacy" else "haybittle_peto"):
        raise ValueError(
            Message(
                "rule_for_the_other_side",
                "{rule} is a rule for {other} alone, so it cannot serve as {name}.",
                rule="Conditional power" if name == "efficacy" else "Haybittle and Peto's bound",
                other="futility" if name == "efficacy" else "efficacy",
                name=Name(name),
            )
        )
    if name == "futility" and rule.kind == "posterior" and rule.probability is None:
        raise ValueError(
            Message(
                "no_probability",
                "A posterior rule for `futility` needs the probability below which to stop.",
            )
        )
    if isinstance(rule.z, tuple) and len(rule.z) != count - 1:
        raise ValueError(
            Message(
                "bounds_and_looks_differ",
                "{name} must state a bound for each analysis but the last, which makes {due}; got "
                "{values}.",
                name=Name(name),
                due=count - 1,
                values=Given(rule.z),
            )
        )
