"""Ordered categories."""

import copy
import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from .._base.types import Floats
from .._input import checks as check
from .._input import columns, doubts, limits, probabilities
from .._input.labels import Label, clean, key
from .._messages import Given, Message, Name, joined
from .._model import odds
from . import quantiles as summaries
from .outcome import Outcome


@dataclass(frozen=True, init=False, repr=False)
class Ordinal(Outcome):
    """Ordered categories, from the lowest to the highest.

    Give `pi0`, or `pi_bar`, or `pi0` and `pi1`. Each may be probabilities, percentages or whole
    counts, in a list, a dict or a pandas Series such as ``y.value_counts()``. A sum that is off by
    up to 0.02 (or 2 percentage points) is rescaled, and the design's notes say so.

    Parameters
    ----------
    pi0 : array_like, optional
        The control arm. The effect gives the other.
    pi1 : array_like, optional
        The experiment arm. The two arms then imply the effect.
    pi_bar : array_like, optional
        The mean of the two arms, as R's Hmisc takes it.
    levels : sequence, optional
        The categories' labels, from lowest to highest. Needed to order a Series or dict whose
        labels are text; numeric and ordered labels set the order themselves.

    Examples
    --------
    >>> import rankss
    >>> outcome = rankss.Ordinal(pi0=[0.018, 0.036, 0.156, 0.141, 0.390, 0.259])
    >>> rankss.sample_size(odds_ratio=1.77, outcome=outcome).n
    320
    """

    pi0: tuple[float, ...] | None
    pi1: tuple[float, ...] | None
    pi_bar: tuple[float, ...] | None
    levels: tuple[Label, ...] | None
    _notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self, *, pi0: Any = None, pi1: Any = None, pi_bar: Any = None, levels: Any = None
    ) -> None:
        arguments = {"pi0": pi0, "pi1": pi1, "pi_bar": pi_bar}
        given = {name: value for name, value in arguments.items() if value is not None}
        if list(given) not in (["pi0"], ["pi_bar"], ["pi0", "pi1"]):
            raise ValueError(
                Message(
                    "which_arms",
                    "An ordinal outcome takes `pi0` (the control arm), or `pi_bar` (the mean of "
                    "the arms), or `pi0` and `pi1` (both arms); got {given}.",
                    given=joined(
                        (Message("name", "{name}", name=Name(name)) for name in given), " and "
                    )
                    or "none of them",
                )
            )
        pi, levels, notes = probabilities.read(given, levels)
        for name in arguments:
            object.__setattr__(self, name, pi.get(name))
        object.__setattr__(self, "levels", levels)
        object.__setattr__(self, "_notes", notes)
        if self._both_arms() and not odds.expected_tables(*self._arms(0), 1).overlap[0]:
            raise ValueError(
                Message(
                    "no_overlap",
                    "`pi0` and `pi1` must overlap: if one arm is never above the other, the odds "
                    "ratio is infinite. Give each arm some probability in the other's categories.",
                    at="pi1",
                )
            )

    @classmethod
    def from_data(
        cls,
        *,
        control: Any = None,
        pooled: Any = None,
        levels: Any = None,
        nan_policy: Literal["raise", "omit"] = "raise",
    ) -> Self:
        """Take the probabilities from pilot observations, with every distinct value a category.

        Parameters
        ----------
        control, pooled : array_like
            One of the two: outcomes like the control arm's, which give `pi0`, or those of two
            equal arms together, which give `pi_bar`.
        levels : sequence, optional
            The order of text outcomes, from lowest to highest.
        nan_policy : {"raise", "omit"}
            Whether to refuse missing values or leave them out, with a note.

        Examples
        --------
        >>> Ordinal.from_data(control=[0, 0, 5, 2])
        Ordinal(pi0=(0.5, 0.25, 0.25), levels=(0, 2, 5))
        """
        name = check.at_most_one(control=control, pooled=pooled)
        if name is None:
            raise ValueError("from_data needs the pilot outcomes as control= or pooled=.")
        y = pooled if control is None else control
        data = columns.read(y, levels=levels, nan_policy=nan_policy, y_name=name)
        values, counts = np.unique(data.y, return_counts=True)
        if values.size < 2:
            raise ValueError(f"{name} is constant: the pilot needs two or more distinct outcomes.")
        if data.levels is not None:
            counts = np.bincount(data.y.astype(int), minlength=len(data.levels))
        shares = {"pi_bar" if control is None else "pi0": counts / counts.sum()}
        outcome = cls(**shares, levels=data.levels or [clean(value) for value in values])
        object.__setattr__(outcome, "_notes", data.notes)
        return outcome

    @staticmethod
    def from_quantiles(
        quantiles: Mapping[float, float],
        *,
        levels: Any,
        heaps: Mapping[float, float] | None = None,
    ) -> "Ordinal":
        """Take the control arm from a published summary, such as a median and quartiles.

        The result has every figure that is given. Between them, the shares follow a smooth curve.

        Parameters
        ----------
        quantiles : dict
            From a share to the value at which it is reached, such as ``{0.5: 18}`` for a median of
            18. They are of the whole arm, with the heaps included. A value between two levels, such
            as 18.5, means that exactly that share lies below it.
        levels : sequence of numbers
            Every value of the scale, rising.
        heaps : dict, optional
            From a level to the share of the arm that has it, such as those who die.

        Raises
        ------
        ValueError
            If the figures contradict each other.

        Examples
        --------
        Ventilator-free days, with death as -1:

        >>> import rankss
        >>> days = Ordinal.from_quantiles(
        ...     {0.5: 18, 0.75: 23}, levels=range(-1, 29), heaps={-1: 0.25, 0: 0.05}
        ... )
        >>> days.pi0[:2], sum(days.pi0[:19]) < 0.5 < sum(days.pi0[:20])
        ((0.25, 0.05), True)
        """
        summary = summaries.read(quantiles, levels, heaps)
        pi0 = summary.shares()
        outcome = Interpolated(pi0=pi0, levels=[clean(level) for level in summary.levels])
        notes = tuple(
            Message(
                "guessed_heap",
                "The quantiles show a heap at {level:g} without fixing its size, which was taken "
                "to be {share:.0%}.",
                "If you know it, give it in `heaps`.",
                level=level,
                share=float(pi0[summary.levels == level].sum()),
            )
            for level in summary.guessed_heaps()
        )
        object.__setattr__(outcome, "pi0", tuple(pi0.tolist()))  # rescaling may move a last digit
        object.__setattr__(outcome, "_notes", notes)
        return outcome

    @staticmethod
    def with_ties(share: float) -> "Ordinal":
        """An outcome that is known only by the share of pairs of participants that tie.

        It stands for the outcome by categories that are as nearly equal as that share allows, over
        both arms together. That is the assumption of Yu and Ganju's (2022) formula for a win ratio.
        If the ties lie mostly at one value, use :class:`Continuous` or :class:`Hierarchy`.

        Examples
        --------
        >>> import rankss
        >>> effect = rankss.effects.win_ratio(1.5)
        >>> rankss.sample_size(effect=effect, outcome=Ordinal.with_ties(0.1), power=0.9).n
        418
        """
        share = limits.TIES.number("share", share)
        # So many equal categories, and a smaller one in their middle, whose squares sum to `share`.
        count = math.floor(1 / share + 1e-9)
        equal = (1 + math.sqrt(max((share * (count + 1) - 1) / count, 0))) / (count + 1)
        pi_bar = [equal] * count
        if (left := 1 - count * equal) > 1e-8:
            pi_bar.insert(count // 2, left)
        return Tied(pi_bar=pi_bar)

    def reversed(self) -> Self:
        """The outcome with its scale turned round, each level keeping its label.

        Use it where lower is better, so that a benefit is an odds ratio above 1.

        Examples
        --------
        >>> Ordinal(pi0=[0.5, 0.3, 0.2], levels=[0, 1, 2]).reversed()
        Ordinal(pi0=(0.2, 0.3, 0.5), levels=(2, 1, 0))
        """
        turned = self._with_turned(self.levels is None and not self._turned)
        for name in ("pi0", "pi1", "pi_bar", "levels"):
            if values := getattr(self, name):
                object.__setattr__(turned, name, values[::-1])
        return turned

    def _control(self, delta: float) -> Self:
        control = copy.copy(self)
        object.__setattr__(control, "pi0", tuple(self._arms(delta)[0].tolist()))
        object.__setattr__(control, "pi1", None)
        object.__setattr__(control, "pi_bar", None)
        return control

    def _cut(self, at_least: Label | None) -> int:
        pi0, _ = self._arms(0)
        levels = self.levels or tuple(range(1, pi0.size + 1))
        if at_least is None and pi0.size == 2:
            return 1
        if self._turned:
            raise ValueError(
                Message(
                    "reversed_without_levels",
                    "On a reversed scale, `at_least` needs `levels`, to say which category is "
                    "meant. Add them to the outcome, from its own lowest to its highest.",
                )
            )
        usable = [i for i in range(1, pi0.size) if pi0[:i].any() and pi0[i:].any()]
        exact = [i for i in usable if levels[i] == at_least]
        alike = [i for i in usable if at_least is not None and key(levels[i]) == key(at_least)]
        if len(found := exact or alike) != 1:
            raise ValueError(
                Message(
                    "unknown_level",
                    "`at_least` must name one of the levels {levels}, from which the risk is "
                    "counted; got {level}.",
                    levels=Given([levels[i] for i in usable]),
                    level=Given(at_least),
                )
            )
        return found[0]

    def _doubtful(self) -> bool:
        in_use = itertools.compress(self.levels or (), np.sum(self._arms(0), axis=0))
        return bool(self.levels and doubts.on_categories("outcome", tuple(in_use)))

    def _values(self) -> Floats | None:
        if not self.levels or any(isinstance(level, str) for level in self.levels):
            return None
        values = np.array(self.levels, dtype=float)
        return values if (np.diff(values) > 0).all() or (np.diff(values) < 0).all() else None

    def __repr__(self) -> str:
        arguments = self._inputs() | ({"levels": self.levels} if self.levels else {})
        return f"Ordinal({', '.join(f'{name}={value!r}' for name, value in arguments.items())})"

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        if self.pi0 is None:
            return odds.split(np.array(self.pi_bar), delta)
        pi0 = np.array(self.pi0)
        return pi0, odds.shift(pi0, delta) if self.pi1 is None else np.array(self.pi1)

    def _inputs(self) -> dict[str, Any]:
        arguments = {"pi0": self.pi0, "pi1": self.pi1, "pi_bar": self.pi_bar}
        return {name: value for name, value in arguments.items() if value is not None}

    def _names(self) -> tuple[str, ...]:
        numbers = range(1, len(self.pi0 or self.pi_bar or ()) + 1)
        return tuple(map(str, self.levels or (numbers[::-1] if self._turned else numbers)))

    def _remarks(self) -> tuple[str, ...]:
        return self._notes


class Interpolated(Ordinal):
    """What `Ordinal.from_quantiles` returns. Most of its shares are read from a curve."""


class Tied(Ordinal):
    """What `Ordinal.with_ties` returns. Its categories only stand in for the real ones."""

    def __repr__(self) -> str:
        return f"Ordinal.with_ties({self._tie_chance(0):.9g})" + ".reversed()" * self._turned

    def _cut(self, at_least: Label | None) -> int:
        raise ValueError(
            Message(
                "no_risk",
                "An outcome that is known only by its ties has no risk at any level. Use "
                "`effects.shares`, or state its categories with `Ordinal`.",
                at="outcome",
            )
        )
