"""The words for the clusters' sizes, and for how alike their members are."""

from dataclasses import dataclass, replace

from ..._display.result import stated
from .. import words
from ..rounding import figure, given, listed
from .phrases import Facts, Phrases, Setback

LISTED = 20
"""The most cluster sizes that are written out."""


@dataclass(frozen=True)
class ClusterPhrases(Phrases):
    """For a trial in which the rank ICC has a part."""

    in_a_period: str
    """What qualifies the rank ICC."""

    def facts(self) -> Facts:
        """The rank ICC, with its source."""
        plan = self.plan
        text = f"{words.rank_icc(plan, self.terms)}{self.in_a_period}"
        if plan.gamma_source:
            text += f", based on {words.source(plan.gamma_source)}"
        return [("Rank ICC", f"{text}; design effect {figure(plan.design_effect)}")]

    def statement(self) -> str:
        """The rank ICC, with its source."""
        source, many = self.plan.gamma_source, self.terms.cluster.many
        value = f"{words.rank_icc(self.plan, self.terms)}{self.in_a_period}"
        if source is None or source.estimate < 0:
            text = f"We assume an intracluster correlation between ranks of {value}."
        elif source.source == "reported":
            text = (
                f"An earlier study of {source.m:,} {many} reported an intracluster correlation of "
                f"{given(source.estimate)}, which we take as the correlation between "
                f"ranks{self.in_a_period}."
            )
        else:
            text = (
                f"{words.data_behind(source).capitalize()} from {source.m:,} {many} give an "
                f"intracluster correlation between ranks of {value}."
            )
        grounds = None if self.in_a_period else self.terms.gamma_grounds  # else after the periods'
        return " ".join(filter(None, [text, grounds]))

    def assumptions(self) -> list[str]:
        """What the rank ICC is, how its interval was found, and how sizes vary."""
        plan, terms, source = self.plan, self.terms, self.plan.gamma_source
        text = (
            "The rank intracluster correlation (rank ICC) is "
            f"{words.rank_icc(plan, terms)}{self.in_a_period}. It is the correlation between the "
            f"ranks of two {terms.participant.many} in one {terms.cluster.one} (Tu and others "
            "2023)."
        )
        if source:
            study = f"{source.m:,} {terms.cluster.many} and {source.n:,} outcomes"
            ends = (
                f"{stated(source.confidence_level)} confidence interval of {words.interval(source)}"
            )
            text += (
                f" It was reported by a study of {study}. We take that study's correlation for a "
                "rank ICC, even if it was an ordinary one, and from the study's size we worked out "
                f"a {ends}."
                if source.source == "reported"
                else (
                    f" It was estimated from {words.data_behind(source)} on {study}, with a "
                    f"correction for the number of {terms.cluster.many}, and has a {ends}."
                )
            )
        return [text, self._sizes()] if self.structure.clustered else [text]

    def setbacks(self) -> list[Setback]:
        """Sizes that vary more. The rank ICC has a table of its own."""
        plan, structure = self.plan, self.structure
        if not structure.clustered or plan.sizes or plan.cv > 0.5:
            return []
        cv = round(plan.cv + 0.4, 1)
        clause = (
            f"the sizes of the {self.terms.cluster.many} had a coefficient of variation of "
            f"{given(cv)}"
        )
        return [Setback(clause, replace(structure, clusters=replace(structure.clusters, cv=cv)))]

    def references(self) -> list[str]:
        """The rank ICC's."""
        return ["rank_icc"]

    def _sizes(self) -> str:
        plan, many = self.plan, self.terms.cluster.many
        if not plan.cv:
            return f"The {many} are of {'equal' if plan.k % 1 == 0 else 'nearly equal'} size."
        text = (
            f"The sizes of the {many} have a coefficient of variation (standard deviation over "
            f"mean) of {given(plan.cv)}"
        )
        if not plan.sizes:
            return f"{text}."
        sizes = sorted(plan.sizes)
        like = listed(map(given, sizes))
        if len(sizes) > LISTED:
            like = (
                f"those of {len(sizes):,} known {many}, from {given(sizes[0])} to "
                f"{given(sizes[-1])}"
            )
        return f"{text}, and are distributed like {like}."
