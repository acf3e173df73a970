"""The words for a trial with periods."""

import itertools
from dataclasses import dataclass, replace

from ..._sizing.periods import Periods
from .. import words
from ..rounding import figure, given, listed, value
from .parallel import ParallelPhrases
from .phrases import Facts, Setback

_LETTERS = {0: "C", 1: "E", None: "-"}


def patterns(periods: Periods) -> list[str]:
    """Each sequence as letters."""
    return ["".join(_LETTERS[cell] for cell in row) for row in periods.sequences]


@dataclass(frozen=True)
class SequencePhrases(ParallelPhrases):
    """Sequences of conditions, measured in several periods."""

    periods: Periods

    outcomes = "measurements"
    in_a_period = " within a period"
    extension = (
        "The design effect follows Hussey and Hughes (2007) and Hooper and others (2016); its use "
        "with ranks is the package's own extension."
    )

    @property
    def correlated(self) -> bool:
        """Even without clusters, a rank ICC adds to the correlation between periods."""
        return self.structure.clustered or any(self.structure.gamma)

    @property
    def conditions(self) -> tuple[tuple[int | None, ...], ...]:
        """The sequences."""
        return self.periods.sequences

    @property
    def groups(self) -> list[str]:
        """The sequences' numbers."""
        return [f"Sequence {j + 1}" for j in range(len(self.conditions))]

    def name(self) -> str:
        """By the layout's usual name, if it has one."""
        trial = super().name()
        rows = [[cell for cell in row if cell is not None] for row in self.conditions]
        if not (self.structure.clustered or self.periods.iac):  # then no one changes condition
            return f"multi-period {trial}"
        if sorted(rows) == [[0, 0], [0, 1]]:
            return f"{trial} with a baseline period"
        if any(a > b for row in rows for a, b in itertools.pairwise(row)):
            return f"{words.kind(self.plan)} crossover trial"
        if all(row[0] < row[-1] for row in rows):
            return f"stepped-wedge {trial}"
        return f"multi-period {trial}"

    def opening(self) -> str:
        """With every sequence, and who is measured."""
        plan, terms, rows = self.plan, self.terms, self.conditions
        name, units = self.name(), terms.clusters if self.structure.clustered else "participants"
        key = f"C is a period in the {terms.control} and E one in the {terms.experiment}"
        if any(None in row for row in rows):
            key += ", and nothing is measured at a dash"
        return (
            f"This is {'an' if name[0] == 'i' else 'a'} {name}, to test {words.aim(plan)}. Over "
            f"{len(rows[0])} periods, the {units} will be allocated to the {len(rows)} sequences "
            f"{listed(patterns(self.periods))}, where {key}. {self._people().capitalize()}."
        )

    def clusters(self) -> str:
        """In one period."""
        return f"{super().clusters()} per period"

    def enrolled(self) -> str:
        """People and their measurements."""
        if self.plan.n == self.plan.n_measurements:
            return f"{super().enrolled()}, each measured once"
        return f"{super().enrolled()}, with {self.plan.n_measurements:,} measurements"

    def analysis(self) -> str:
        """Its allowance for time, and its weights."""
        return (
            "It will allow each period its own distribution, and so any secular trend, and will "
            "weight the periods by working correlations fixed at the values below."
        )

    def assumptions(self) -> str:
        """The correlations over time, and the effect's course."""
        return f"Between periods we assume {self._correlations()}. We take {self._course()}."

    def setback(self) -> Setback | None:
        """A correlation over time that is a fifth lower."""
        known, structure = self.periods, self.structure
        cac, iac = known._cac, known.iac
        if cac and any(structure.gamma):
            cac = value(figure(0.8 * cac, 2))
            clause = f"the cluster autocorrelation were {given(cac)}"
        elif iac:
            iac = value(figure(0.8 * iac, 2))
            clause = f"the individual autocorrelation were {given(iac)}"
        else:
            return None
        weaker = Periods(known.sequences, cac=cac, iac=iac, decay=known.decay)
        return Setback(clause, replace(structure, layout=replace(structure.layout, periods=weaker)))

    def facts(self) -> Facts:
        """The periods, and what is assumed of them."""
        text = f"{len(self.conditions[0])}, with {self._correlations()}; {self._people()}"
        if not self.structure.clustered:
            text += f"; design effect {self.plan.design_effect:.4g}"
        return [("Periods", text), ("Assumes", self._course())]

    def sizes(self) -> list[tuple[str, ...]]:
        """A row for each sequence."""
        plan, m = self.plan, self.plan._counts
        columns = {"Participants": (*self.structure.participants(m), plan.n)}
        if self.structure.clustered:
            columns = {"Clusters": (*m, plan.m)} | columns
        if plan.n != plan.n_measurements:
            columns["Measurements"] = (*self.structure.measurements(m), plan.n_measurements)
        rows = zip([*patterns(self.periods), "Total"], *columns.values(), strict=True)
        body = [(label, *(f"{count:,}" for count in counts)) for label, *counts in rows]
        return [("Sequence (C control, E experiment)", *columns), *body]

    def _people(self) -> str:
        who = "the same" if self.periods.iac else "new"
        return f"{who} participants are measured in each period"

    def _course(self) -> str:
        return "the effect to be immediate and constant, with no carry-over between periods"

    def _correlations(self) -> str:
        known, parts = self.periods, []
        if self.correlated:
            reach = "from one to the next, decaying geometrically" if known.decay else "at any lag"
            parts.append(f"a cluster autocorrelation of {given(known._cac)} ({reach})")
        if known.iac or not parts:
            parts.append(f"an individual autocorrelation of {given(known.iac)}")
        return listed(parts)
