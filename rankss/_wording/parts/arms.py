"""The words for several experimental arms: who is randomized to them, and how they are compared."""

from dataclasses import dataclass

from scipy import special

from ..._display.document import Table
from ..._display.result import percent, stated
from ..._sizing import comparisons
from ..._sizing.arms import Arms, Goal
from .. import words
from ..rounding import figure, listed, ratio, spelled
from ..terms import capital
from .parallel import ParallelPhrases
from .phrases import Facts, Phrases

_CORRECTIONS = {"dunnett": "Dunnett's correction", "bonferroni": "Bonferroni's correction"}


@dataclass(frozen=True)
class ArmPhrases(ParallelPhrases):
    """One control arm, and several others."""

    arms: Arms

    @property
    def groups(self) -> list[str]:
        """Experimental arms without names are numbered."""
        numbered = (f"{self.terms.heading(1)} {j}" for j in range(1, self.arms.count + 1))
        return [self.terms.heading(0), *map(capital, self.terms.arm_names or numbered)]

    def name(self) -> str:
        """With the number of arms."""
        return f"{super().name()} of {spelled(self.arms.count + 1)} arms"

    def shared_out(self) -> str:
        """Control first."""
        control, *others = self.plan._counts
        arms = f"{spelled(self.arms.count)} {self.terms.arm(1)}s"
        lead = f"{spelled(control)} to {self.terms.treatment(0)}"
        if names := self.terms.arm_names:
            each = (
                f"{spelled(count)} to {name}" for count, name in zip(others, names, strict=True)
            )
            return listed([lead, *each])
        if len(set(others)) == 1:
            return f"{lead} and {spelled(others[0])} to each of {arms}"
        return f"{lead}, and {listed(map(spelled, others))} to the {arms}"

    def statement(self) -> str:
        """Any other effect in the further arms."""
        if self.arms.others is None:
            return ""
        rest = "the second" if self.arms.count == 2 else "the others"
        return (
            f"The effect above is that of the first {self.terms.arm(1)}. For {rest} we assume an "
            f"odds ratio of {ratio(self.arms.others)}."
        )

    def facts(self) -> Facts:
        """Any unequal allocation, and any other effect."""
        found = [("Allocation", self._allocation())] * (self.plan.A != 1)
        if self.arms.others is not None:
            found.append(("Other arms", f"an odds ratio of {ratio(self.arms.others)}"))
        return found

    def assumptions(self) -> list[str]:
        """The allocation, and the arms' effects."""
        alike = " Every experimental arm is assumed to have the same effect."
        return [
            f"The trial has {spelled(self.arms.count + 1)} parallel arms, and allocates "
            f"{self.unit.many} {self._allocation()}.{alike * (self.arms.others is None)}"
        ]

    def _allocation(self) -> str:
        control, *others = self.plan._counts
        if len({control, *others}) == 1:
            return "equally"
        parts = (figure(count / min(control, *others)) for count in (control, *others))
        return f"{':'.join(parts)}, with control first"


@dataclass(frozen=True)
class ComparisonPhrases(Phrases):
    """The correction, and what the power is for."""

    arms: Arms

    def facts(self) -> Facts:
        """The correction, and any nominal level."""
        return [("Arms", f"each compared with control, with {self._correction()}")]

    def statement(self) -> str:
        """The same, and what counts as success against a margin."""
        terms = self.terms
        return (
            f"Each {terms.arm(1)} will be compared with {terms.treatment(0)} on the data of those "
            f"two arms alone, with {self._correction()}.{self._conclusion()}"
        )

    def steps(self, of_one: list[str]) -> list[str]:
        """Around those of one comparison, whose last has the nominal level at the planned sizes."""
        first = (
            f"Take the next steps for each {self.terms.arm(1)} in turn, using its data and those "
            f"of the {self.terms.arm(0)} alone."
        )
        if self.plan.looks:
            return [first, *of_one, self._after_looks()]
        return [first, *of_one, *self._adjustment()]

    def tables(self) -> list[Table]:
        """The power for each goal that the arms' effects allow."""
        plan, trial = self.plan, self.plan._trial
        found = plan._method.comparisons(trial, plan._counts)
        goals: list[Goal] = ["each", "any", "all"] if trial.for_arm(2).advantage > 0 else ["each"]
        rows = [
            (capital(words.succeeding(plan, goal)), percent(found.power_for(goal)))
            for goal in goals
        ]
        by = ", by formula" * bool(plan.calibration)
        return [Table([("Success in", "Power"), *rows], f"Power under the assumptions{by}.")]

    def method(self) -> str:
        """How the comparisons' powers are put together."""
        return (
            "Each comparison is treated as a trial of two arms at its nominal level. The "
            "comparisons are then combined as normal statistics that correlate through the control "
            "arm, which is the package's own extension of Dunnett (1955)."
        )

    def limitations(self) -> list[str]:
        """What is not compared."""
        return ["The trial is not sized to compare one experimental arm with another."]

    def references(self) -> list[str]:
        """Dunnett's."""
        return ["dunnett"]

    def _conclusion(self) -> str:
        plan, trial = self.plan, self.plan._trial
        if not trial.null:
            return ""
        aim = "superiority by that margin" if trial.null * trial.side > 0 else "non-inferiority"
        passes = "passes its bound for efficacy" if plan.looks else "is significant"
        return (
            f" We will conclude {aim} for each arm whose test against an odds ratio of "
            f"{ratio(plan.margin or 1)} {passes}."
        )

    def _correction(self) -> str:
        plan = self.plan
        if self.arms.correction == "none":
            tails = 2 if plan._trial.one_tail else 1
            return (
                "no correction for multiplicity, so that the chance of at least one false claim is "
                f"{percent(plan.level / tails)}"
            )
        if plan.looks:
            return _CORRECTIONS[self.arms.correction]
        p = float(special.ndtr(-comparisons.critical(plan._trial, plan._counts)))
        sides = 1 if plan._trial.null else plan.sides
        nominal = f"{spelled(sides)}-sided nominal level of {figure(100 * sides * p)}%"
        return f"{_CORRECTIONS[self.arms.correction]} (a {nominal})"

    def _correlation(self) -> str:
        """Sentences that define the joint distribution of the z scores."""
        plan, structure = self.plan, self.structure
        units = self.terms.cluster if structure.clustered else self.terms.participant
        (equal,) = structure.shared((1, 1))
        weight = "" if equal == 0.5 else f"{figure(1 / equal - 1)} "
        which = "planned for" if plan.looks else "analysed in"
        return (
            f"Two comparisons i and j correlate by the square root of c(i) c(j), where c(i) = n(i) "
            f"/ (n(i) + {weight}n(0)), n(i) is the number of {units.many} {which} arm i, and arm 0 "
            "is control."
        )

    def _adjustment(self) -> list[str]:
        if self.arms.correction == "none":
            return []
        if self.arms.correction == "bonferroni":
            return [
                f"Report each p-value multiplied by {self.arms.count}, up to 1. The intervals "
                "above are simultaneous."
            ]
        plan = self.plan
        two = plan.sides == 2 and not plan._trial.null
        largest = "the largest in absolute value" if two else "the largest"
        level = stated(plan.alpha if two else plan._trial.decision.level)
        return [
            "That nominal level is Dunnett's for the planned sizes. For the real ones, turn each "
            "comparison's p-value into the normal z score that has it. The adjusted p-value is the "
            f"chance that {largest} of {spelled(self.arms.count)} correlated standard normals is "
            f"beyond that score. {self._correlation()} Reject if the adjusted p-value is below "
            f"{level}, and give the intervals the nominal level at which it equals that."
        ]

    def _after_looks(self) -> str:
        text = (
            "Each experimental arm stops by its own result, and is not analysed again. The control "
            "arm goes on while any other does, and the bounds stay as if no arm had stopped."
        )
        if self.arms.correction == "none":
            return text
        adjusted = f"Multiply each stage-wise p-value by {self.arms.count}, up to 1."
        if self.arms.correction == "dunnett":
            adjusted = (
                f"{self._correlation()} Between looks, that is multiplied by the square root of "
                "the ratio of their shares. The adjusted p-value is the chance that any comparison "
                "has so extreme a result by the stage-wise ordering, doubled if it is two-sided."
            )
        return (
            f"{text} {adjusted} In each tail, an interval leaves the chance that one comparison "
            "passes the bounds under the null hypothesis."
        )
