"""The words for interim looks."""

from dataclasses import dataclass

from scipy import special

from ..._display.document import Table
from ..._display.result import percent, stated
from ..._sizing import boundaries, interim
from ..._sizing.arms import Arms
from ..._sizing.looks import Looks
from ...bounds import Bound
from ..rounding import figure, given, listed, ratio, share, spelled
from ..terms import capital
from .phrases import Facts, Phrases

_SPENDING = {
    "obrien_fleming": "an O'Brien-Fleming",
    "pocock": "a Pocock",
    "hwang_shih_decani": "a Hwang-Shih-DeCani",
}
_SPENT = {
    "obrien_fleming": "2 - 2 Phi(z / sqrt(t)), where z is the normal quantile at 1 - e / 2",
    "pocock": "e log(1 + 1.718282 t)",
}
VAST = 1000
"""An odds ratio at a bound that is beyond this, either way, is not written out."""


@dataclass(frozen=True)
class LookPhrases(Phrases):
    """When the trial is analysed, and by which rules it stops."""

    looks: Looks

    def facts(self) -> Facts:
        """The rules, and the sizes to expect."""
        stops = f"{self._count()}, {self._growth()}".removesuffix(", ")
        return [
            ("Looks", f"{stops}; {'each arm' if self._arms else 'it'} may stop {self._stops()}"),
            ("Mean size", f"{self._expected()}; any still in follow-up at a stop come on top"),
        ]

    def statement(self) -> str:
        """When, by which rules, and what they save."""
        plan, stopping = self.plan, "The trial"
        adjusted = "The reported results"
        if plan.test == "wins":
            adjusted = "The win odds and the p-value, but not the win ratio,"
        if self._arms:
            stopping = f"The {self.terms.arm(0)} will go on while any other does. Each other arm"
        found = [
            f"There will be {self._count()}, when {self._when()} have completed follow-up.",
            f"All the {self.terms.cluster.many} will be open from the start." * plan._trial.fills,
            f"{stopping} may stop {self._stops()}.",
        ]
        if self.looks.efficacy:
            levels = listed(_p(stage.nominal_p, 2) for stage in plan.stages)
            about = " about the margin" * bool(plan._trial.null)
            stopped = "an arm" if self._arms else "it"
            harm = f", and the mirror image of that bound{about} will stop {stopped} for harm"
            harm *= plan.sides == 2
            found.append(
                "At the planned times, the one-sided nominal levels for efficacy are "
                f"{levels}{harm}."
            )
        return " ".join(
            filter(
                None,
                [
                    *found,
                    self._futility(),
                    f"{adjusted} will be adjusted for the {self._interim}.",
                    f"On average, follow-up will be complete for {self._expected()}; any still in "
                    "follow-up at a stop come on top.",
                ],
            )
        )

    def assumptions(self) -> list[str]:
        """Each rule in full, and what is done when the looks are off schedule."""
        found = [self._in_full(role, rule) for role, rule in self._rules.items()]
        if self.looks.efficacy and self.plan.sides == 2:
            found.append(
                f"{'An arm' if self._arms else 'The trial'} also stops for harm, if z is below "
                "minus the bound for efficacy."
            )
        found.append(self._share())
        if self.looks.futility:
            found.append(
                "The bound for futility is not binding. The power assumes that it is followed, and "
                "the type I error holds if it is not."
            )
        if self.plan._trial.fills:
            found.append(
                f"All the {self.terms.cluster.many} are open from the start, and fill up at a pace "
                "in proportion to their size. The bounds go by the share of the "
                f"{self.terms.participant.many}, and not by that of the information, so that the "
                "level holds even if the rank ICC is wrong."
            )
        elif self.structure.clustered:
            found.append(f"Each look adds whole {self.terms.cluster.many} that have finished.")
        return found

    def decision(self, statistic: str) -> str:
        """The analysis's last step."""
        plan = self.plan
        tail = "upper" if plan._trial.side > 0 else "lower"
        last = "The final analysis spends whatever level is left."
        if self.looks.efficacy and self.looks.efficacy.probability:
            last = "The posterior rule applies at the final analysis too."
        return (
            f"At each look, take these steps with all the outcomes so far. Refer {statistic} to "
            f"the {tail} tail of that distribution, and let z be the normal value with the same "
            "one-sided p-value. Compare z with the bounds, worked out again for the share of the "
            f"plan that has been seen. If the arms do not overlap at an interim look, no bound is "
            f"passed. {last} After a stop, report the p-value{self._estimates()} "
            "by the stage-wise ordering (Tsiatis and others 1984)."
        )

    def tables(self) -> list[Table]:
        """The table by stage."""
        caption = (
            "The analyses. A higher z favours the assumed effect, and any odds ratios at the "
            "bounds are approximate."
        )
        caption += " The chances are simulated." * bool(self.plan.calibration)
        caption += " The sizes count every arm, as if none had stopped." * bool(self._arms)
        return [Table(self.by_stage(), caption)]

    def by_stage(self) -> list[tuple[str, ...]]:
        """A column for each analysis."""
        plan, stages, terms = self.plan, self.plan.stages, self.terms
        rows = {capital(terms.participant.many): [f"{s.n:,}" for s in stages]}
        if self.structure.clustered:
            rows[capital(terms.cluster.many)] = [f"{s.m:,}" for s in stages]
        if plan._trial.fills:
            rows["Share of the information"] = [f"{s.information:.0%}" for s in stages]
        rows["Efficacy if z is above"] = [_z(s.efficacy_z) for s in stages]
        rows["That is, a one-sided p below"] = [_p(s.nominal_p) for s in stages]
        # The stages' odds ratios are marginal, and these tests estimate something else.
        estimated = plan.test not in ("conditional", "wins")
        odds = "a marginal odds ratio" if plan.covariates else "an odds ratio"
        if estimated:
            rows[f"Or {odds} {self._beyond}"] = [_odds(s.efficacy_odds_ratio) for s in stages]
        if self.looks.efficacy and plan.sides == 2:
            rows["Harm if z is below"] = [_z(s.efficacy_z and -s.efficacy_z) for s in stages]
        if self.looks.futility:
            rows["Futility if z is below"] = [_z(s.futility_z) for s in stages]
        if self.looks.futility and estimated:
            short = "below" if plan._trial.side > 0 else "above"
            rows[f"That is, {odds} {short}"] = [_odds(s.futility_odds_ratio) for s in stages]
        stop = "Arm 1's chance of a stop" if self._arms else "Chance of a stop"
        rows[f"{stop} for efficacy"] = [percent(s.efficacy_chance) for s in stages]
        if self.looks.futility:
            for label, name in (
                (f"{stop} for futility", "futility_chance"),
                ("The same chance under the null", "futility_chance_null"),
            ):
                rows[label] = [*(percent(getattr(s, name)) for s in stages[:-1]), "-"]
        heading = ("Analysis", *map(str, range(1, len(stages))), "Final")
        return [heading, *((label, *cells) for label, cells in rows.items())]

    def method(self) -> str:
        """How the looks' powers are put together."""
        return (
            "The package treats each look as a fixed trial at its own nominal level, and combines "
            "the looks by the recursion of Armitage and others (1969)."
        )

    def limitations(self) -> list[str]:
        """The formula is least accurate at the early looks."""
        if self.plan.calibration:
            return []
        return [
            (
                "The chance of a very early stop may be overstated by a few points, and the mean "
                "size understated."
            )
        ]

    def references(self) -> list[str]:
        """The recursion, the ordering and any spending functions."""
        spends = any(rule._spends for rule in self._rules.values())
        return ["armitage", "tsiatis", *["lan"] * spends]

    @property
    def _rules(self) -> dict[str, Bound]:
        rules = {"efficacy": self.looks.efficacy, "futility": self.looks.futility}
        return {role: rule for role, rule in rules.items() if rule}

    @property
    def _arms(self) -> Arms | None:
        return self.plan._trial.decision.arms

    @property
    def _whole(self) -> bool:
        """Whether each look adds whole clusters."""
        return self.structure.clustered and not self.plan._trial.fills

    def _futility(self) -> str:
        if not self.looks.futility:
            return ""
        if self.looks.futility.z is not None:  # the rule has given them already
            return "The rule for futility is not binding."
        scores = listed(f"{stage.futility_z:.2f}" for stage in self.plan.stages[:-1])
        return f"The rule for futility (a z score below {scores}) is not binding."

    def _when(self) -> str:
        """Who has finished at each interim look. Of several arms, only control is sure to go on."""
        plan, terms = self.plan, self.terms
        sizes = (interim.so_far(plan._trial, plan._counts, at) for at in self.looks.at[:-1])
        counts = (clusters if self._whole else people for clusters, people in sizes)
        numbers = listed(f"{each[0] if self._arms else sum(each):,}" for each in counts)
        units = terms.cluster if self._whole else terms.participant
        return f"{numbers} {units.many}" + f" in the {terms.arm(0)}" * bool(self._arms)

    def _share(self) -> str:
        plan, losses = self.plan, self.structure.losses
        units, planned = (
            "outcomes",
            (plan.n0 if self._arms else plan.n_measurements) * losses.observed,
        )
        if self._whole:
            units, planned = (
                self.terms.cluster.many,
                (plan.m0 if self._arms else plan.m) * losses.clusters_kept,
            )
        where = f" in the {self.terms.arm(0)}" * bool(self._arms)
        expected = figure(planned) if planned % 1 and self._whole else f"{planned:,.0f}"
        return (
            f"The share of the plan is the number of {units} analysed{where}, divided by the "
            f"{expected} that are expected at the end."
        )

    @property
    def _beyond(self) -> str:
        return "above" if self.plan._trial.side > 0 else "below"

    @property
    def _interim(self) -> str:
        return "interim analysis" if len(self.looks.at) == 2 else "interim analyses"

    def _stops(self) -> str:
        phrases = {role: self._rule(role, rule) for role, rule in self._rules.items()}
        if len(phrases) > len(set(phrases.values())):
            return f"for efficacy or for futility, each by {phrases['efficacy']}"
        return ", or ".join(f"for {role} by {phrase}" for role, phrase in phrases.items())

    def _count(self) -> str:
        return f"{spelled(len(self.looks.at) - 1)} {self._interim}"

    def _growth(self) -> str:
        if not self.structure.clustered:
            return ""
        many = self.terms.cluster.many
        return f"as the {many} fill up" if self.plan._trial.fills else f"as whole {many} are added"

    def _expected(self) -> str:
        plan = self.plan
        null = "at the margin" if plan._trial.null else "with no effect"
        assumed = "under the assumptions" if plan._trial.null else "with the assumed effect"
        return (
            f"{plan.expected_n:,.0f} {self.terms.participant.many} {assumed}, and "
            f"{plan.expected_n_null:,.0f} {null}"
        )

    def _estimates(self) -> str:
        unestimated = self.plan.test in ("wilcoxon", "po_probit")
        return "" if unestimated else ", the median unbiased estimate and its interval"

    def _rule(self, role: str, rule: Bound) -> str:
        """In a phrase."""
        side = "above" if role == "efficacy" else "below"
        if rule._spends:
            shape = f" of shape {given(rule.gamma)}" if rule.gamma is not None else ""
            return f"{_SPENDING[rule.kind]} spending function{shape}"
        if rule.z is not None:
            values = rule.z if isinstance(rule.z, tuple) else (rule.z,)
            return f"a z score {side} {', then '.join(map(given, values))}"
        if rule.kind == "conditional_power":
            return (
                f"a conditional power below {stated(rule.probability or 0)} under the assumed "
                "effect"
            )
        chance = stated(rule.probability) if rule.probability else self._found_probability(rule)
        return (
            f"a posterior probability {side} {chance} that the odds ratio is {self._beyond} "
            f"{ratio(rule.odds_ratio or 1)}"
        )

    def _found_probability(self, rule: Bound) -> str:
        plan = self.plan
        course = plan._method.interim(plan._trial, plan._counts).course
        found = float(special.ndtr(boundaries.threshold(rule, plan._trial.decision.spent, course)))
        return f"{found:.2%}" if 0.01 < found < 0.999 else share(found)

    def _in_full(self, role: str, rule: Bound) -> str:
        plan = self.plan
        lead = f"The rule for {role} is {self._rule(role, rule)}."
        if rule._spends:
            decision = plan._trial.decision
            error = f"the one-sided level, {stated(decision.spent)}"
            if self._arms:
                each = (
                    "on any comparison passing its bound"
                    if decision.joint
                    else "by each comparison"
                )
                error += f", which is spent {each}"
            if role == "futility" and plan.target_power and plan._trial.goal != "each":
                error = (
                    f"{stated(1 - plan.target_power)}, spent by each comparison under the effect "
                    "at which its two bounds meet at the final analysis"
                )
            elif role == "futility" and plan.target_power:
                error = (
                    f"one minus the target power, {stated(1 - plan.target_power)}, spent under the "
                    "assumed effect"
                )
            elif role == "futility":
                error = "the type II error at which the two bounds meet at the final analysis"
            return (
                f"{lead} By a share t of the plan it has spent {_spent(rule)} (Lan and DeMets "
                f"1983). Here e is {error}."
            )
        if rule.kind == "conditional_power":
            return (
                f"{lead} That is the chance of passing the final bound, given the data so far, if "
                "the assumed effect holds from then on."
            )
        if rule.kind != "posterior":
            return lead
        prior = "flat"
        if rule.prior:
            prior = (
                f"normal, with mean {given(rule.prior[0])} and standard deviation "
                f"{given(rule.prior[1])}"
            )
        held = ""
        if role == "efficacy":
            tails = 2 if plan._trial.one_tail else 1
            name = "one-sided type I error" if tails == 2 or plan.sides == 1 else "type I error"
            held = f" Its {'familywise ' * bool(self._arms)}{name} is {plan.level / tails:.2%}."
        return (
            f"{lead} The prior for the log odds ratio is {prior}. The rule is applied as a bound "
            f"on z, by a normal approximation with the variance that the design expects.{held}"
        )


def _spent(rule: Bound) -> str:
    if rule.kind in _SPENT:
        return _SPENT[rule.kind]
    if not rule.gamma:
        return "e t"
    rate = given(-rule.gamma)
    return f"e (1 - exp({rate} t)) / (1 - exp({rate}))"


def _z(z: float | None) -> str:
    return "-" if z is None else f"{z:.3f}"


def _p(p: float | None, digits: int = 3) -> str:
    if p is None:
        return "-"
    return figure(p, digits) if p >= 1e-6 else f"{p:.1e}"


def _odds(odds_ratio: float | None) -> str:
    if odds_ratio is None:
        return "-"
    return figure(odds_ratio) if 1 / VAST < odds_ratio < VAST else "extreme"
