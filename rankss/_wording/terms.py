"""What a user calls the parts of a trial, and their grounds for its assumptions."""

import re
from dataclasses import asdict, dataclass, fields
from typing import ClassVar

from .._input import limits
from .._input.checks import show
from .._messages import Message, Name, Without


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The options of `Design.protocol`, each on one line, or None if it was blank."""

    outcome_name: str | None = None
    cluster_name: str | None = None
    control_name: str | None = None
    experiment_name: str | None = None
    effect_grounds: str | None = None
    gamma_grounds: str | None = None

    noun: ClassVar[str] = "arm"

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, _text(field.name, getattr(self, field.name)))

    def check(self, clustered: bool) -> None:
        """Refuse words that the text would have no place for."""
        for name in ("cluster_name", "gamma_grounds"):
            if getattr(self, name) and not clustered:
                raise ValueError(
                    Message(
                        "words_without_clusters",
                        "{name} describes clusters, but this design randomizes participants. "
                        "{cure}.",
                        name=Name(name),
                        cure=Without(name),
                    )
                )

    @property
    def clusters(self) -> str:
        """The clusters' name in the plural, whichever way it was given."""
        name = self.cluster_name or "cluster"
        head, *rest = re.split(r"(?= (?:of|in|for|with) )", name, maxsplit=1)
        if re.search(r"(ss|us|x|ch|sh)$", head):
            head += "es"
        elif re.search(r"[^aeiou]y$", head):
            head = head[:-1] + "ies"
        elif not head.endswith("s"):
            head += "s"
        return "".join([head, *rest])

    @property
    def control(self) -> str:
        """The control arm, after "the"."""
        return self._named(self.control_name or "control")

    @property
    def experiment(self) -> str:
        """The experimental arm, after "the"."""
        return self._named(self.experiment_name or "experimental")

    def as_conditions(self) -> "Terms":
        """The same for a trial with periods."""
        return _Conditions(**asdict(self))

    def _named(self, name: str) -> str:
        name = re.sub(r"^[Tt]he ", "", name)
        complete = name.lower().endswith((" arm", " group", " condition"))
        return name if complete else f"{name} {self.noun}"


class _Conditions(Terms):
    """A cluster that changes treatment is in no one arm."""

    noun = "condition"


def _text(name: str, value: object) -> str | None:
    if value is None:
        return None
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text; got {show(value)}.")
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


PLAIN = Terms()
