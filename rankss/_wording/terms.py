"""What a user calls the parts of a trial, and their grounds for its assumptions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

from .._input import limits
from .._input.checks import must_be
from .._messages import Message, Name, Plain, Without
from .._sizing.plan import Plan
from .rounding import listed

_IRREGULAR = {
    "child": "children",
    "person": "people",
    "woman": "women",
    "man": "men",
    "wife": "wives",
}
_GROUP = (" arm", " group", " condition")


class Noun(NamedTuple):
    """A name in the singular and the plural."""

    one: str
    many: str

    def of(self, count: float) -> str:
        """The form that follows this number."""
        return self.one if count == 1 else self.many


@dataclass(frozen=True, kw_only=True)
class Terms(Plain):
    """The options of `Design.protocol`, or None where blank. It is also the documents' voice."""

    outcome_name: str | None = None
    participant_name: Noun | None = None
    cluster_name: Noun | None = None
    control_name: str | None = None
    experiment_name: str | None = None
    covariate_names: str | None = None
    stratified_by: str | None = None
    effect_grounds: str | None = None
    outcome_grounds: str | None = None
    gamma_grounds: str | None = None
    covariate_grounds: str | None = None
    group: str = "arm"
    """What an unnamed treatment is called. A cluster that changes treatment is in no one arm."""
    arm_names: tuple[str, ...] = ()
    """Those of several experimental arms, if `experiment_name` listed them."""
    several: bool = False
    """Whether there are several experimental arms, so that none is "the" one."""

    @classmethod
    def read(cls, keywords: Mapping[str, Any], plan: Plan) -> Self:
        """Check the options, and refuse those that the text would have no place for."""
        given: dict[str, Any] = {}
        if plan.arms and isinstance(listing := keywords.get("experiment_name"), list | tuple):
            given["arm_names"] = _arm_names(listing, plan.arms.count)
            keywords = {**keywords, "experiment_name": listing[0] if len(listing) == 1 else None}
        for name in (field.name for field in fields(cls) if field.name in keywords):
            reader = _READERS.get(name, _grounds if name.endswith("_grounds") else _text)
            given[name] = reader(name, keywords[name])
        lacking = {}
        if plan.k == 1:
            lacking["cluster_name"] = "clusters, but this design randomizes participants"
        if plan.k == 1 and not (plan.periods and plan.gamma):
            lacking["gamma_grounds"] = lacking["cluster_name"]
        if not plan.covariates:
            lacking["covariate_names"] = lacking["covariate_grounds"] = (
                "covariates, but this design has none"
            )
        for name, what in lacking.items():
            if given.get(name):
                raise ValueError(
                    Message(
                        "words_without_a_place",
                        "{name} describes {what}. {cure}.",
                        name=Name(name),
                        what=what,
                        cure=Without(name),
                    )
                )
        names, terms = keywords.get("covariate_names"), sum(plan._trial.structure.adjustment.counts)
        if isinstance(names, list | tuple) and len(names) > terms:
            raise ValueError(
                Message(
                    "more_names_than_terms",
                    "`covariate_names` has {names} names, but the design was sized with {terms} in "
                    "all. Size it again with a `count` of every term.",
                    names=len(names),
                    terms=f"{terms} term{'s' * (terms > 1)}",
                )
            )
        return cls(**given)

    @property
    def cluster(self) -> Noun:
        """What is randomized in a cluster trial."""
        return self.cluster_name or Noun("cluster", "clusters")

    @property
    def participant(self) -> Noun:
        """Who is measured."""
        return self.participant_name or Noun("participant", "participants")

    @property
    def outcome(self) -> str:
        """For the end of a clause, where a name of any form can stand."""
        return (
            f"the primary outcome, {self.outcome_name}"
            if self.outcome_name
            else "the primary outcome"
        )

    def treatment(self, g: int) -> str:
        """After "to": 0 is the control, and 1 the experiment."""
        name = (self.control_name, self.experiment_name)[g]
        if name and not name.lower().endswith(_GROUP):
            return name
        return f"{'each' if g and self.several else 'the'} {self.arm(g)}"

    def under(self, g: int) -> str:
        """Such as "with usual care", or "in the control arm"."""
        name = self.treatment(g)
        return f"{'in' if name.lower().endswith(_GROUP) else 'with'} {name}"

    def arm(self, g: int) -> str:
        """After "the"."""
        name = (self.control_name or "control", self.experiment_name or "experimental")[g]
        name = re.sub(r"^[Tt]he ", "", name)
        return name if name.lower().endswith(_GROUP) else f"{name} {self.group}"

    def heading(self, g: int) -> str:
        """Above a column."""
        name = (self.control_name or "Control", self.experiment_name or "Experiment")[g]
        return capital(name)

    def word(self, word: str) -> str:
        """A note's noun, as the user has it."""
        nouns = {"cluster": self.cluster.one, "clusters": self.cluster.many}
        nouns |= {"participant": self.participant.one, "participants": self.participant.many}
        nouns |= {"control arm": self.arm(0), "experimental arm": self.arm(1)}
        return nouns.get(word, "intracluster correlation" if word == "rank ICC" else word)


def capital(text: str) -> str:
    """For the start of a sentence. A word with capitals of its own, such as mRS, stays."""
    first = text.partition(" ")[0]
    return text[:1].upper() + text[1:] if first == first.lower() else text


def _text(name: str, value: object) -> str | None:
    if value is None:
        return None
    if not isinstance(value, str):
        raise TypeError(must_be(name, "text", value))
    if len(value) > limits.WORDS.most:
        raise ValueError(
            Message(
                "too_long",
                "{name} must have at most {most:,} characters; got {length:,}.",
                name=Name(name),
                most=limits.WORDS.most,
                length=len(value),
            )
        )
    return " ".join(value.split()) or None


def _grounds(name: str, value: object) -> str | None:
    """The user's own sentences, closed if they were left open."""
    text = _text(name, value)
    return text if text is None or text.rstrip("\"')").endswith((".", "?", "!")) else f"{text}."


def _several(name: str, value: object) -> str | None:
    """A list of names, or the words that list them."""
    if not isinstance(value, list | tuple):
        return _text(name, value)
    names = [text for item in value if (text := _text(name, item))]
    return _text(name, listed(names)) if names else None


def _arm_names(names: Sequence[object], count: int) -> tuple[str, ...]:
    found = tuple(filter(None, (_text("experiment_name", name) for name in names)))
    if len(found) != count or len(names) != count:
        rule = f"text, or a list of {count} names with one for each experimental arm"
        raise ValueError(must_be("experiment_name", rule, names))
    return found


def _noun(name: str, value: object) -> Noun | None:
    """A pair, or else one form, from which the usual rules of English give the other."""
    if isinstance(value, list | tuple):
        forms = [_text(name, form) for form in value]
        if len(forms) != 2 or not (forms[0] and forms[1]):
            raise ValueError(must_be(name, "text, or a (singular, plural) pair", value))
        return Noun(forms[0], forms[1])
    if (text := _text(name, value)) is None:
        return None
    head, *rest = re.split(r"(?= (?:of|in|for|with) )", text, maxsplit=1)
    return Noun(*("".join([form, *rest]) for form in _forms(head)))


def _forms(word: str) -> tuple[str, str]:
    for one, many in _IRREGULAR.items():
        for form in (one, many):
            if word.endswith(form) and (one != "man" or word.rpartition(" ")[2] == form):
                return word.removesuffix(form) + one, word.removesuffix(form) + many
    if re.search(r"(ss|us|x|ch|sh)$", word):
        return word, f"{word}es"
    if re.search(r"[^aeiou]y$", word):
        return word, f"{word[:-1]}ies"
    if word.endswith("ies"):
        return f"{word[:-3]}y", word
    if word.endswith("s"):
        return re.sub(r"(?<=ss|ch|sh)es$|(?<=x)es$|s$", "", word), word
    return word, f"{word}s"


_READERS = {
    "participant_name": _noun,
    "cluster_name": _noun,
    "covariate_names": _several,
    "stratified_by": _several,
}
PLAIN = Terms()
