"""The words for a trial with baseline covariates."""

from dataclasses import dataclass, replace

from ..._display.result import plural
from ..._sizing.covariates import Covariates
from ..rounding import share
from .phrases import Facts, Phrases, Setback


@dataclass(frozen=True)
class AdjustmentPhrases(Phrases):
    """For a trial that has some."""

    covariates: Covariates

    extension = "The allowance for covariates is the package's own extension."

    def analysis(self) -> str:
        """That it is adjusted."""
        return "It will adjust for the baseline covariates below."

    def assumptions(self) -> str:
        """What the covariates explain."""
        return f"We assume that {self._explained()}."

    def setback(self) -> Setback | None:
        """Covariates that do half as well."""
        known, structure = self.covariates, self.structure
        if not (known.r2 or known.cluster_r2):
            return None
        weaker = replace(known, r2=known.r2 / 2, cluster_r2=known.cluster_r2 / 2)
        adjustment = replace(structure.adjustment, covariates=weaker)
        clause = "the covariates explained half as much"
        return Setback(clause, replace(structure, adjustment=adjustment))

    def facts(self) -> Facts:
        """What they explain."""
        text = self._explained()
        if not self.structure.clustered:
            text += f"; design effect {self.plan.design_effect:.4g}"
        return [("Covariates", text)]

    def _explained(self) -> str:
        known, variance = self.covariates, "of the variance of the outcome's ranks"
        if not self.structure.clustered:
            terms = plural(known.count, "term")
            return f"baseline covariates ({terms}) explain {share(known.r2)} {variance}"
        levels = (
            ("participants", known.count, known.r2, "within"),
            ("clusters", known.cluster_count, known.cluster_r2, "between"),
        )
        return ", and ".join(
            f"baseline covariates of {whose} ({plural(count, 'term')}) explain {share(r2)} "
            f"{variance} {where} clusters"
            for whose, count, r2, where in levels
            if count
        )
