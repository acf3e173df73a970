"""The words for a trial with periods."""

import itertools
from dataclasses import dataclass, replace
from typing import Any

from ..._display.document import Table
from ..._display.result import stated
from ..._sizing.periods import Periods
from .. import words
from ..rounding import figure, given, listed, share, spelled, value
from ..terms import capital
from .parallel import ParallelPhrases
from .phrases import Facts, Setback

_LETTERS = {0: "C", 1: "E", None: "-"}
_COURSE = "the effect to be immediate and constant, with no carry-over"


def patterns(periods: Periods) -> list[str]:
    """Each sequence as letters."""
    return ["".join(_LETTERS[cell] for cell in row) for row in periods.sequences]


@dataclass(frozen=True)
class SequencePhrases(ParallelPhrases):
    """Sequences of conditions, measured in several periods."""

    periods: Periods

    in_a_period = " within a period"

    @property
    def correlated(self) -> bool:
        """Even without clusters, a rank ICC adds to the correlation between periods."""
        return self.structure.clustered or any(self.structure.gamma)

    @property
    def groups(self) -> list[str]:
        """The sequences' numbers."""
        return [f"Sequence {j + 1}" for j in range(len(self.periods.sequences))]

    def name(self) -> str:
        """By the layout's usual name, if it has one."""
        trial = super().name()
        rows = [[cell for cell in row if cell is not None] for row in self.periods.sequences]
        if not self._followed:  # then no one changes condition
            return f"multi-period {trial}"
        if sorted(rows) == [[0, 0], [0, 1]]:
            return f"{trial} with a baseline period"
        if any(a > b for row in rows for a, b in itertools.pairwise(row)):
            return f"{words.kind(self.plan)} crossover trial"
        if all(row[0] < row[-1] for row in rows):
            return f"stepped-wedge {trial}"
        return f"multi-period {trial}"

    def clusters(self) -> str:
        """In one period."""
        return f"{super().clusters()} per period"

    def opening(self) -> str:
        """The usual layouts in words, and any other by the annex's table."""
        return " ".join(filter(None, [self._randomization(), self._enrolment()]))

    def facts(self) -> Facts:
        """The periods, and what is assumed of them."""
        who = (
            f"each with {'the same' if self.periods._stay else 'new'} {self.terms.participant.many}"
        )
        if self._open:
            who = f"in an open cohort with {stated(self.periods.retention)} retention"
        text = f"{self._count}, {who}; {self._correlations()}"
        if not self.correlated:
            text += f"; design effect {figure(self.plan.design_effect)}"
        return [("Periods", text), ("Assumes", _COURSE)]

    def statement(self) -> str:
        """The correlations over time, and the effect's course."""
        lead = "We also assume" if self.correlated else "Between periods we assume"
        found = [f"{lead} {self._correlations()}.", self.terms.gamma_grounds]
        if self.periods.sequences != Periods.baseline().sequences:
            found.append(f"We take {_COURSE}.")
        return " ".join(filter(None, found))

    def assumptions(self) -> list[str]:
        """What each correlation means."""
        known, terms = self.periods, self.terms
        found = [
            f"The trial has {spelled(len(known.sequences))} sequences and {spelled(self._count)} "
            "periods, as the table shows. The outcome's distribution may change in any way from "
            "period to period."
        ]
        if self.correlated:
            reach = (
                "between neighbouring periods, and is raised to the power of the lag beyond that"
                if known.decay
                else "between any two periods"
            )
            found.append(
                f"The cluster autocorrelation is {given(known._cac)} {reach}. It is the "
                f"correlation between the ranks of two {terms.participant.many} in one "
                f"{terms.cluster.one} in different periods, divided by that in the same period."
            )
        if known.iac:
            beside = (
                f", once the level of their {terms.cluster.one} is allowed for"
                if self.correlated
                else ""
            )
            when = "neighbouring periods" if known.iac_decay else "any two periods"
            found.append(
                f"The individual autocorrelation is {given(known.iac)}. It is the correlation "
                f"between the ranks of one {terms.participant.one} in {when}{beside}."
                + " Beyond that, it is raised to the power of the lag."
                * known.iac_decay
            )
        if self._open:
            found.append(
                f"The cohort is open. Each {terms.participant.one} has a {stated(known.retention)} "
                "chance of staying from one period to the next, whatever their outcomes and "
                "treatment. One who leaves does not return, and is replaced by a newcomer. The "
                "total counts the newcomers expected."
            )
        return found

    def tables(self) -> list[Table]:
        """The condition of each sequence in each period."""
        terms, rows = self.terms, self.periods.sequences
        key = f"C is {terms.treatment(0)} and E is {terms.treatment(1)}"
        if any(None in row for row in rows):
            key += ", and nothing is measured at a dash"
        body = [
            (str(j + 1), f"{count:,}", " ".join(letters))
            for j, (count, letters) in enumerate(
                zip(self.plan._counts, patterns(self.periods), strict=True)
            )
        ]
        headings = ("Sequence", capital(self.unit.many), f"Periods 1 to {self._count}")
        return [Table([headings, *body], f"The sequences. {key}.")]

    def setbacks(self) -> list[Setback]:
        """Correlations over time that are lower or that decay, and a cohort that turns over."""
        known = self.periods
        found: dict[str, dict[str, Any]] = {}
        if known._cac and any(self.structure.gamma):
            for cac in (value(figure(factor * known._cac, 1)) for factor in (0.75, 0.5)):
                found[f"the cluster autocorrelation were {given(cac)}"] = {"cac": cac}
            if not known.decay and self._count > 2 and known._cac < 1:
                clause = (
                    f"the cluster autocorrelation were {given(known._cac)} between neighbouring "
                    "periods, and decayed beyond"
                )
                found[clause] = {"decay": True}
        if known.iac:
            iac = value(figure(0.7 * known.iac, 1))
            found[f"the individual autocorrelation were {given(iac)}"] = {"iac": iac}
            if not known.iac_decay and self._count > 2:
                clause = (
                    f"the individual autocorrelation were {given(known.iac)} between neighbouring "
                    "periods, and decayed beyond"
                )
                found[clause] = {"iac_decay": True}
            if self.structure.clustered:
                stay = value(figure(0.8 * known.retention, 2))
                many = self.terms.participant.many
                clause = f"{stated(stay)} of {many} stayed each period, and the rest were replaced"
                found[clause] = {"retention": stay}
        layout = self.structure.layout
        return [
            Setback(
                clause,
                replace(self.structure, layout=replace(layout, periods=replace(known, **changes))),
            )
            for clause, changes in found.items()
        ]

    def method(self) -> str:
        """Whose it is."""
        last = "Kasza and others (2020)" if self._open else "Hooper and others (2016)"
        return (
            f"The design effect follows Hussey and Hughes (2007) and {last}; its "
            "use with ranks is the package's own extension."
        )

    def limitations(self) -> list[str]:
        """What the working correlations do to a varying effect."""
        found = [
            "If the effect varies with time, the analysis estimates a weighted average of it, "
            "whose weights depend on the working correlations."
        ]
        if self.correlated and self.periods.decay:
            found.append(
                "With a correlation that decays, the power need not fall steadily with the cluster "
                "autocorrelation, and may be least at a middling value."
            )
        return found

    def references(self) -> list[str]:
        """The design effect's."""
        return ["hussey", "kasza" if self._open else "hooper"]

    def sizes(self) -> list[tuple[str, ...]]:
        """A row for each sequence."""
        plan, m, terms = self.plan, self.plan._counts, self.terms
        columns = {capital(terms.participant.many): (*self.structure.participants(m), plan.n)}
        if self.structure.clustered:
            columns = {capital(terms.cluster.many): (*m, plan.m)} | columns
        if plan.n != plan.n_measurements:
            columns["Measurements"] = (*self.structure.measurements(m), plan.n_measurements)
        rows = zip([*patterns(self.periods), "Total"], *columns.values(), strict=True)
        body = [(label, *(f"{count:,}" for count in counts)) for label, *counts in rows]
        return [("Sequence (C control, E experiment)", *columns), *body]

    @property
    def _count(self) -> int:
        return len(self.periods.sequences[0])

    @property
    def _open(self) -> bool:
        """Whether some people stay from one period to the next, and some are replaced."""
        return 0 < self.periods._stay < 1

    @property
    def _followed(self) -> bool:
        """Whether what is randomized stays from one period to the next."""
        return self.structure.clustered or self.periods.iac > 0

    def _randomization(self) -> str:
        plan, terms, rows, m = self.plan, self.terms, self.periods.sequences, self.plan._counts
        control, experiment = terms.treatment(0), terms.treatment(1)
        units, steps, gap = (
            f"{spelled(plan.m)} {self.unit.many}",
            len(rows),
            self._count - len(rows) - 1,
        )
        each = spelled(m[0]) if min(m) == max(m) else listed(map(spelled, m))
        if not self._followed:
            return (
                f"We will randomize {plan.n:,} {self.unit.many} over {spelled(self._count)} "
                "periods, as the annex shows, and measure each once."
            )
        if rows == Periods.baseline().sequences:
            return (
                f"We will randomize {units}, {spelled(m[1])} to {experiment} and {spelled(m[0])} "
                f"to {control}, after a baseline period {terms.under(0)}."
            )
        if rows == Periods.crossover(self._count).sequences:
            kind = "cluster crossover" if self.structure.clustered else "crossover"
            start = "each" if m[0] == m[1] else f"{experiment} and {spelled(m[0])} with {control}"
            return (
                f"In this {kind} trial, {units} will alternate between {experiment} and {control} "
                f"over {spelled(self._count)} periods, with {spelled(m[1])} randomized to start "
                f"with {start}."
            )
        if gap >= 0 and rows == Periods.stepped_wedge(steps, gap).sequences:
            switch = (
                f"at each of {spelled(steps)} steps"
                if min(m) == max(m)
                else f"at {spelled(steps)} successive steps"
            )
            text = (
                f"In this stepped-wedge trial, {units} will start {terms.under(0)}, and {each} "
                f"will switch to {experiment} {switch}, in random order."
            )
            unmeasured = f"{spelled(gap)} period{'s' * (gap > 1)}"
            return f"{text} Nothing is measured for {unmeasured} after a switch." if gap else text
        split = f"{each} to each" if min(m) == max(m) else f"{each} in turn"
        return (
            f"We will randomize {units} to the {spelled(steps)} sequences of {control} and "
            f"{experiment} that the annex shows, {split}."
        )

    def _enrolment(self) -> str:
        plan, visits = self.plan, set(self.structure.layout.visits)
        if not self.structure.clustered:
            return ""
        periods = f"each of the {spelled(self._count)} periods"
        if visits != {self._count}:
            measured = spelled(min(visits)) + f" to {spelled(max(visits))}" * (len(visits) > 1)
            periods = f"each of its {measured} measured periods (of {spelled(self._count)})"
        lead = f"Each {self.terms.cluster.one} will enrol"
        if self._open:
            return (
                f"Each {self.terms.cluster.one} will measure {self.members()}{self.variation()} in "
                f"{periods}. We expect {share(self.periods.retention)} to stay from one period to "
                f"the next, and will replace the rest: about {plan.n:,} "
                f"{self.terms.participant.many} in all."
            )
        if self.periods.iac:
            return (
                f"{lead} {self.members()}{self.variation()}, and measure them in {periods}: "
                f"{plan.n:,} {self.terms.participant.many} in all."
            )
        return f"{lead} {self.members('new ')}{self.variation()} in {periods}: {plan.n:,} in all."

    def _correlations(self) -> str:
        known, parts = self.periods, []
        if self.correlated:
            reach = (
                " between neighbouring periods, decaying exponentially with the lag"
                if known.decay
                else " between any two periods"
            )
            parts.append(f"a cluster autocorrelation of {given(known._cac)}{reach}")
        if known._stay or not parts:
            one = self.terms.participant.one
            parts.append(f"a correlation of {given(known.iac)} between the ranks of one {one}")
            parts[-1] += f" (given their {self.terms.cluster.one})" * self.correlated
            if known.iac and known.iac_decay:
                parts[-1] += " in neighbouring periods, " + (
                    "decaying likewise"
                    if known.decay and self.correlated
                    else "decaying exponentially with the lag"
                )
        return (", and " if known.decay else " and ").join(parts)
