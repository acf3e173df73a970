"""The words for a trial with baseline covariates."""

from dataclasses import dataclass, replace

from ..._display.result import plural
from ..._sizing.covariates import Covariates
from ..rounding import about, listed, share
from .phrases import Facts, Phrases, Setback


@dataclass(frozen=True)
class AdjustmentPhrases(Phrases):
    """For a trial that has some."""

    covariates: Covariates

    def facts(self) -> Facts:
        """What they explain."""
        names = self.terms.covariate_names
        terms = plural(self.covariates.count + self.covariates.cluster_count, "term")
        lead = f"{names} ({terms})" if names else terms
        return [("Covariates", f"{lead}, explaining {self._explained()}")]

    def statement(self) -> str:
        """The same, after the sentence that names them."""
        one = self.covariates.count + self.covariates.cluster_count == 1
        subject = "this covariate explains" if one else "these covariates explain"
        text = f"We assume that {subject} {self._explained()}."
        return " ".join(filter(None, [text, self.terms.covariate_grounds]))

    def assumptions(self) -> list[str]:
        """Each level's terms, and their R squared."""
        known, terms = self.covariates, self.terms
        within = f" within {terms.cluster.many}" if self.structure.clustered else ""
        levels = (
            (terms.participant.many, known.count, known.r2, within),
            (
                terms.cluster.many,
                known.cluster_count,
                known.cluster_r2,
                f" between {terms.cluster.many}",
            ),
        )
        found = [
            f"The baseline covariates of {whose} make {plural(count, 'term')} in the model. They "
            f"explain {share(r2)} of the variance of the outcome's ranks{where} (R squared)."
            for whose, count, r2, where in levels
            if count
        ]
        if self.structure.layout.over_periods:
            found.append(
                "That holds in every period. A covariate is recorded once, and keeps its value. "
                "The correlations above are those before adjustment."
            )
        return found

    def setbacks(self) -> list[Setback]:
        """Covariates that do half as well, or no good at all."""
        known, structure, found = self.covariates, self.structure, []
        for factor, clause in {0.5: "half as much", 0: "nothing"}.items():
            weaker = replace(known, r2=factor * known.r2, cluster_r2=factor * known.cluster_r2)
            adjustment = replace(structure.adjustment, covariates=weaker)
            found.append(
                Setback(
                    f"the covariates explained {clause}", replace(structure, adjustment=adjustment)
                )
            )
        return found if known.r2 or known.cluster_r2 else []

    def method(self) -> str:
        """Whose it is."""
        if self.plan._trial.conditional_model:
            return (
                "The allowance for covariates follows Whitehead's stratified formula, with one "
                "normal covariate that explains as much as they all do."
            )
        text = "The allowance for covariates is the package's own extension."
        if self.plan.test == "conditional":
            text += (
                " It gives the power of a test of the odds ratio between the whole arms, which in "
                "simulations is close to that of the adjusted model."
            )
        return text

    def limitations(self) -> list[str]:
        """They must be known, and must be beyond the treatment's reach."""
        one = self.terms.participant.one
        found = [f"Every {one} who has an outcome is taken to have all the covariates."]
        if (
            self.covariates.count
            and self.structure.clustered
            and max(self.structure.layout.rounds) > 1
        ):
            found.append(
                f"Some {self.terms.participant.many} join after randomization. The treatment must "
                "affect neither who joins nor their covariates."
            )
        return found

    def _explained(self) -> str:
        known = self.covariates
        variation = "of the variation in the outcome's ranks"
        if not self.structure.clustered:
            return f"{about(known.r2)} {variation}"
        many = self.terms.cluster.many
        levels = (
            (known.count, known.r2, "within"),
            (known.cluster_count, known.cluster_r2, "between"),
        )
        (r2, where), *other = [(r2, where) for count, r2, where in levels if count]
        return listed(
            [
                f"{about(r2)} {variation} {where} {many}",
                *(f"{about(x)} of that {w} them" for x, w in other),
            ]
        )
