"""What was probably meant by a flag or a command that does not exist."""

import difflib
from collections.abc import Collection, Mapping

from .._input.checks import show
from .commands import COMMANDS, Command

_FLAGS = {
    "--gamma": "icc rank-icc rho",
    "--odds-ratio": "or effect",
    "--k": "cluster-size size",
    "--m": "clusters",
    "--n": "participants sample-size",
    "--A": "allocation ratio",
    "--alpha": "sig-level significance",
    "--attrition": "dropout loss",
    "--nonadherence": "non-adherence noncompliance contamination drop-in",
    "--events": "hierarchy event",
    "--correction": "dunnett bonferroni multiplicity",
    "--retention": "open-cohort churn",
    "--sides": "one-sided two-sided tails",
    "--cohen-d": "d smd",
    "--risk-ratio": "rr relative-risk",
    "--r2": "covariates",
    "--y": "outcome",
    "--terms": "count",
    "--cluster-terms": "cluster-count",
    "--sequences": "periods layout",
    "--seed": "rng",
    "--output": "o path",
}
_COMMANDS = {
    "show": "print open protocol",
    "app": "calculator serve",
    "sample-size": "size n",
    "analyse": "analyze",
    "afford": "budget",
    "wins": "win-ratio win-odds",
}
"""In both, the other names that people know each by."""


def for_flag(typed: str, command: Command) -> str:
    """The refusal of a flag that this command lacks."""
    lead = f"{command.name} has no flag {show(typed)}."
    if owners := [name for name, other in COMMANDS.items() if typed in other.flags]:
        return f"{lead} It belongs to {', '.join(owners)}."
    meant = _nearest(typed, [*command.flags, "--help"], _FLAGS)
    return f"{lead} Did you mean {meant}?" if meant else f"{lead} See --help-all."


def for_command(typed: str) -> str:
    """The refusal of a first word that is no command."""
    lead = f"invalid choice of command: {show(typed)}."
    if meant := _nearest(typed, [*COMMANDS, "--help", "--version"], _COMMANDS):
        return f"{lead} Did you mean {meant}?"
    return f"{lead} Start with one of {', '.join(COMMANDS)}."


def _nearest(typed: str, names: Collection[str], synonyms: Mapping[str, str]) -> str | None:
    def bare(word: str) -> str:
        return word.lstrip("-\N{EN DASH}\N{EM DASH}").replace("_", "-").lower()

    meanings = {other: name for name in names for other in synonyms.get(name, "").split()}
    meanings |= {bare(name): name for name in names}
    word = bare(typed)[:40]
    if word in meanings:
        return meanings[word]
    begun = [other for other in meanings if len(word) > 2 and other.startswith(word)]
    close = begun or difflib.get_close_matches(word, meanings, n=1, cutoff=0.65)
    return meanings[close[0]] if close else None
