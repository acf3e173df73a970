"""Events in order of severity, and then an outcome for everyone else."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.types import Floats
from .._input import checks as check
from .._input import limits, probabilities
from .._messages import Given, Message, Name, Without
from .._outcomes import Continuous, Ordinal, Outcome
from .._outcomes.ladder import Composite, Ladder
from ..effects import Effect

Events: TypeAlias = tuple[tuple[str, tuple[float, float]], ...]

_UNTIED = Continuous()
_EXAMPLE = "a dictionary of names and (control, experiment) risks, such as {'death': (0.2, 0.15)}"


@dataclass(frozen=True, init=False, repr=False)
class Hierarchy(Composite):
    """Events ranked by severity, and then an outcome for everyone who has none of them.

    Each tier has its own effect, so the outcome states both arms, and a question takes no other
    effect. Those whose worst event is the same tie. Everyone is taken to be followed for the same
    time.

    In data, the outcome is one column that ranks every tier. :func:`draw_trial` numbers the events
    from 0, the worst first, and puts `rest` above them.

    Parameters
    ----------
    events : dict
        From each event's name, the worst first, to its (control, experiment) risks **among those
        with no worse event**.
    rest : Continuous, Ordinal or Binary, default ``Continuous()``
        The outcome of everyone else, for which **higher is better**. If lower is, reverse it.
    odds_ratio : float, default 1
        The effect on `rest`, among those who have no event.
    effect : Effect, optional
        Or that effect in the terms of :mod:`rankss.effects`. Give neither if `rest` states both
        arms.

    Examples
    --------
    Death comes first, then readmission among survivors, and then a score of symptoms:

    >>> import rankss
    >>> outcome = Hierarchy({"death": (0.2, 0.12), "readmission": (0.2, 0.15)}, odds_ratio=1.8)
    >>> round(rankss.power(outcome=outcome, n=238).theta, 3)
    0.604
    """

    events: Events
    rest: Outcome
    odds_ratio: float | None
    effect: Effect | None
    _rest_delta: float = field(compare=False)
    """The log odds ratio on `rest`."""

    def __init__(
        self,
        events: Mapping[str, Any] | Events,
        *,
        rest: Outcome = _UNTIED,
        odds_ratio: float | None = 1,
        effect: Effect | None = None,
    ) -> None:
        object.__setattr__(self, "events", _events(events))
        if not isinstance(rest, Outcome) or isinstance(rest, Composite):
            rule = "Continuous(), Ordinal(pi0=[...]) or Binary(p0=...)"
            raise TypeError(check.must_be("rest", rule, rest))
        if not isinstance(effect, Effect | None):
            raise TypeError(check.must_be("effect", "from rankss.effects", effect))
        ratio = 1.0 if odds_ratio is None else limits.ODDS_RATIO.number("odds_ratio", odds_ratio)
        name = check.at_most_one(odds_ratio=None if ratio == 1 else ratio, effect=effect)
        if rest._both_arms() and name:
            raise ValueError(
                Message(
                    "effect_twice",
                    "`rest` states both arms, which fixes its effect, so {name} conflicts with it. "
                    "State its control arm alone, or {cure}.",
                    name=Name(name),
                    cure=Without(name),
                )
            )
        delta = effect._delta(rest, "effect") if effect else math.log(ratio)
        object.__setattr__(self, "rest", rest)
        object.__setattr__(self, "odds_ratio", None if effect or rest._both_arms() else ratio)
        object.__setattr__(self, "effect", effect)
        object.__setattr__(
            self, "_rest_delta", rest._stated_delta(1) if rest._both_arms() else delta
        )

    def __repr__(self) -> str:
        options = {"rest": self.rest, "odds_ratio": self.odds_ratio, "effect": self.effect}
        given = (f"{name}={value!r}" for name, value in options.items() if value is not None)
        return f"Hierarchy({dict(self.events)!r}, {', '.join(given)})"

    def _risks(self) -> Floats:
        """By (arm, event), among those with no worse event."""
        return np.array([risks for _, risks in self.events]).T

    def _reaching(self) -> Floats:
        """By (arm, tier), the share with no worse event. The last tier is `rest`."""
        return np.cumprod(np.column_stack([np.ones(2), 1 - self._risks()]), axis=1)

    def _by_tier(self) -> tuple[Floats, Floats]:
        """The shares of all pairs that the experiment arm wins, and loses, in each tier."""
        (control, experiment), undecided = self._risks(), self._reaching().prod(axis=0)
        theta, tied = self.rest._theta(self._rest_delta), self.rest._tie_chance(self._rest_delta)
        wins = np.append(control * (1 - experiment), theta - tied / 2)
        losses = np.append(experiment * (1 - control), 1 - theta - tied / 2)
        return undecided * wins, undecided * losses

    def _after_events(self, rest: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        reaching = self._reaching()
        pi0, pi1 = np.hstack([reaching[:, :-1] * self._risks(), reaching[:, -1:] * np.array(rest)])
        return pi0, pi1

    def _kept(self) -> NDArray[np.bool_]:
        """Which categories of `rest` there are. A measurement may have no floor or ceiling."""
        pi0, _ = self.rest._arms(self._rest_delta)
        return (pi0 > 0) | (self.rest._gap() is None)

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        (pi0, pi1), kept = self.rest._arms(self._rest_delta), self._kept()
        return self._after_events((pi0[kept], pi1[kept]))

    def _cells(self, delta: float) -> tuple[Floats, Floats]:
        return self._after_events(self.rest._cells(self._rest_delta))

    def _gap(self) -> int | None:
        gap = self.rest._gap()
        return None if gap is None else len(self.events) + int(self._kept()[:gap].sum())

    def _inner(self, delta: float) -> float:
        return self.rest._inner(self._rest_delta)

    def _control(self, delta: float) -> Outcome:
        pi0, gap = tuple(self._arms(0)[0].tolist()), self._gap()
        return Ordinal(pi0=pi0) if gap is None else Ladder(pi0, self._names(), gap)

    def _observer(self, g: int) -> Outcome:
        control = self._control(0)
        return replace(control, tilt=g * self._inner(0)) if isinstance(control, Ladder) else self

    def _recorded(self, y: Floats) -> NDArray[Any]:
        return super()._recorded(y) if self._gap() is None else y

    def _both_arms(self) -> bool:
        return True

    def _inputs(self) -> dict[str, Any]:
        return {"events": self.events}

    def _names(self) -> tuple[str, ...]:
        rest = (name for name, kept in zip(self.rest._names(), self._kept(), strict=True) if kept)
        return *(name for name, _ in self.events), *rest

    def _remarks(self) -> tuple[str, ...]:
        return self.rest._remarks()

    def _doubtful(self) -> bool:
        return self.rest._doubtful()


def _events(events: Any) -> Events:
    """A stored hierarchy has its events as (name, risks) pairs."""
    pairs = list(events.items()) if isinstance(events, Mapping) else events
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 and isinstance(pair[0], str)
        for pair in pairs
    ):
        raise TypeError(check.must_be("events", _EXAMPLE, events))
    limits.EVENTS.whole(Message("events", "The number of `events`"), len(pairs))
    names = [" ".join(name.split()) for name, _ in pairs]
    if len(set(names)) < len(names) or not all(
        0 < len(name) <= limits.WORDS.most for name in names
    ):
        rule = f"named differently, each in 1 to {limits.WORDS.most:,} characters"
        raise ValueError(check.must_be("events", rule, names))
    read = tuple((name, _risks(name, risks)) for name, (_, risks) in zip(names, pairs, strict=True))
    if np.prod([1 - np.array(risks) for _, risks in read], axis=0).min() < probabilities.SMALLEST:
        raise ValueError(
            Message(
                "no_one_left",
                "`events` leaves almost no one without an event. Make the last event part of "
                "`rest`.",
            )
        )
    return read


def _risks(event: str, given: Any) -> tuple[float, float]:
    name = Message("risks", "The risks of {event} in `events`", event=Given(event))
    risks = check.Range(0, 1, "()", lambda _, x: _percentage(x)).array(name, given)
    if risks.shape != (2,):
        raise ValueError(check.must_be(name, "a (control, experiment) pair", given))
    if min(risks.min(), 1 - risks.max()) < probabilities.SMALLEST:
        raise ValueError(
            check.must_be(name, f"{probabilities.SMALLEST:g} or more from 0 and 1", given)
        )
    return float(risks[0]), float(risks[1])


def _percentage(x: float) -> str:
    return f"For {x:g}%, write {x / 100:g}." if 1 <= x < 100 else ""
