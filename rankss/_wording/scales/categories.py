"""The words for a few categories, or an event."""

import numpy as np

from ..._model import odds
from ..rounding import listed, percentage, share, spelled
from ..terms import capital
from .scale import Arm, Scale, moves


class Categories(Scale):
    """Few enough categories to list."""

    @property
    def labelled(self) -> bool:
        """Whether its categories are known by words, or by numbers that are not in order."""
        outcome = self.plan.outcome
        return bool(getattr(outcome, "levels", None)) and outcome._values() is None

    @property
    def noun(self) -> str:
        """Numbered categories are scores."""
        return "score" if self.plan.outcome._values() is not None else "category"

    @property
    def ahead(self) -> str:
        """Words have no higher or lower, so the end of the scale is named."""
        if not self.labelled:
            return super().ahead
        last = _quoted(self.plan.outcome._names()[-1])
        return last if self.binary else f"a category nearer {last}"

    @property
    def on(self) -> str:
        """It is a scale."""
        return "on"

    def towards(self, sign: float) -> str:
        """Likewise."""
        if not self.labelled:
            return super().towards(sign)
        return f"outcomes nearer {_quoted(self.plan.outcome._names()[-1 if sign > 0 else 0])}"

    def order(self) -> str:
        """With every label, if they are words."""
        if not self.labelled:
            return super().order()
        names = " < ".join(map(_quoted, self.plan.outcome._names()))
        return f"Let Y be the outcome, in the order {names}."

    def expected(self, arm: Arm, where: str) -> str:
        """Numbers run upwards, even if the scale was turned round."""
        step = -1 if self.falling else 1
        names, shares = self.plan.outcome._names()[::step], listed(map(share, arm.pi[::step]))
        values = self.plan.outcome._values()
        if self.labelled:
            placed = f"be rated {listed(map(_quoted, names))}"
        elif values is None:
            placed = f"be in its {spelled(len(names))} categories, from the lowest to the highest"
        elif len(names) > 2 and (np.abs(np.diff(values)) == 1).all():
            placed = f"score {names[0]} to {names[-1]}"
        else:
            placed = f"score {listed(names)}"
        return f"{capital(where)} we expect {shares} of {self.terms.participant.many} to {placed}."

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """At the cut that parts the two arms most."""
        before, after = np.cumsum(self.control.pi)[:-1], np.cumsum(arm.pi)[:-1]
        cut = int(np.argmax(np.abs(after - before)))
        upper = rising or after[cut] < before[cut]
        shares = (1 - before[cut], 1 - after[cut]) if upper else (before[cut], after[cut])
        return moves(f"the share {self.side_of(cut + 1, upper)}", *shares)

    def side_of(self, first: int, upper: bool = True) -> str:
        """Those at or after a category in the scale's order, or else those before it."""
        names = self.plan.outcome._names()
        chosen = names[first:] if upper else names[:first][::-1]
        if self.labelled and len(chosen) > 3:
            return f"rated from {_quoted(chosen[0])} to {_quoted(chosen[-1])}"
        if self.labelled:
            return f"rated {listed(map(_quoted, chosen), 'or')}"
        higher = upper != self.falling
        if self.plan.outcome._values() is None:
            return f"in category {chosen[0]}" + f" or {'above' if higher else 'below'}" * (
                len(chosen) > 1
            )
        return f"who score {chosen[0]}" + f" or {'more' if higher else 'less'}" * (len(chosen) > 1)

    @property
    def heading(self) -> str:
        """It gives the order."""
        return "Outcome, reversed" if self.falling else "Outcome, low to high"

    def describe(self) -> str:
        """With the labels, if it has any."""
        names = self.plan.outcome._names()
        text = f"an ordinal scale of {len(names)} categories"
        if self.falling:
            return f"{text}, taken in the order {', '.join(names)}"
        if names == tuple(str(i + 1) for i in range(len(names))):
            return f"{text}, numbered from the lowest to the highest"
        separator = "; " if any("," in name for name in names) else ", "
        return f"{text} (from lowest to highest: {separator.join(names)})"

    def phrase(self, arm: Arm) -> str:
        """Every category's share."""
        return f"{listed(map(share, arm.pi))} in these categories"

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The same as cells."""
        names = self.plan.outcome._names()
        return [(name, percentage(p)) for name, p in zip(names, arm.pi, strict=True)]


class Event(Categories):
    """A binary outcome."""

    @property
    def event(self) -> str:
        """The event itself."""
        return "avoiding the event" if self.plan.outcome._turned else "the event"

    @property
    def falling(self) -> bool:
        """Reversing it makes another event."""
        return False

    @property
    def on(self) -> str:
        """The outcome is the event."""
        return "in"

    def order(self) -> str:
        """Which value is which."""
        event, none = ("0", "1") if self.plan.outcome._turned else ("1", "0")
        return f"Let Y be {event} for the event, and {none} otherwise."

    def expected(self, arm: Arm, where: str) -> str:
        """The risk."""
        return Scale.expected(self, arm, where)

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """The risk."""
        return moves(self.risk, self.control.pi[1], arm.pi[1])

    @property
    def risk(self) -> str:
        """What the outcome's probability is of."""
        return "the chance of avoiding the event" if self.plan.outcome._turned else "the risk"

    def towards(self, sign: float) -> str:
        """More events, or fewer."""
        return "more events" if (sign > 0) != self.plan.outcome._turned else "fewer events"

    def describe(self) -> str:
        """It has no levels to give."""
        if self.plan.outcome._turned:
            return "a binary event, reversed so that every chance here is of avoiding it"
        return "a binary event"

    def phrase(self, arm: Arm) -> str:
        """The risk."""
        if self.plan.outcome._turned:
            return f"a {share(arm.pi[1])} chance of avoiding the event"
        return f"a risk of {share(arm.pi[1])}"


class Ties(Categories):
    """An outcome known only by its ties, whose categories are not real ones to report."""

    @property
    def noun(self) -> str:
        """Nothing says what kind they are."""
        return "value"

    @property
    def binary(self) -> bool:
        """Two categories may stand in for many."""
        return False

    @property
    def heading(self) -> str:
        """The cells are shares."""
        return "Share of pairs"

    def describe(self) -> str:
        """With what stands in for it."""
        return (
            f"an ordered outcome on which {self._tying} of pairs tie, represented by "
            f"{spelled(len(self.control.pi))} categories that are as nearly equal as that allows"
        )

    def expected(self, arm: Arm, where: str) -> str:
        """Only the ties are assumed."""
        return f"We expect {self._tying} of pairs of {self.terms.participant.many} to tie."

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """The wins."""
        before, after = (self._against_control(each)["Won"] for each in (self.control, arm))
        return moves("the share of pairs won", before, after)

    def phrase(self, arm: Arm) -> str:
        """Its wins and losses."""
        won, lost, _ = map(share, self._against_control(arm).values())
        return f"wins in {won} of pairs and losses in {lost}"

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The same as cells."""
        pairs = self._against_control(arm).items()
        return [(f"{name} against a control", percentage(p)) for name, p in pairs]

    @property
    def _tying(self) -> str:
        return share(self.plan.outcome._tie_chance(0))

    def _against_control(self, arm: Arm) -> dict[str, float]:
        tied, theta = float(self.control.pi @ arm.pi), odds.theta(self.control.pi, arm.pi)
        return {"Won": theta - tied / 2, "Lost": 1 - theta - tied / 2, "Tied": tied}


def _quoted(label: str) -> str:
    return f'"{label}"'
