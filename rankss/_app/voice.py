"""How the page says a message: with its own labels, and plain words for what it lacks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._messages import Plain, message_of, show
from ..effects import Effect
from .effect_fields import MEASURES
from .form import FIELDS
from .pilot_fields import TAKING

_WORDS = {
    "Design.to_dict()": "the button “Stored design”",
    "Hierarchy": "“Events such as death outrank this outcome”",
    "None": "a dot",
    "Ordinal.from_quantiles": "an ordinal outcome known by “A median and quartiles”",
    "Ordinal.with_ties": "an ordinal outcome known by “The share of pairs that tie”",
    "limits": "the ends of the scale",
    "margin_risk_difference": "a risk difference as the margin",
    "rankss.assure": "“Allow for uncertainty”",
    "rankss.calibrate": "the method “By simulation”",
    "rankss.reported_icc": "“Another study's report”",
    "rankss.simulate": "the simulation below",
    "record": "it",
}
_TICKS = {"covariates": "adjust", "looks": "interim", "arms": "several", "nonadherence": "crossing"}
"""The keywords that take several fields, and the box that brings those up."""


@dataclass(frozen=True)
class Labels(Plain):
    """`fields` gives the field behind each keyword. The message stands beside the field `own`."""

    fields: Mapping[str, str] = field(default_factory=dict)
    own: str | None = None

    def name(self, name: str) -> str | None:
        """The label of a field that is typed in. A choice's label would not say what is chosen."""
        if name in _WORDS:
            return _WORDS[name]
        behind = FIELDS.get(self.fields.get(name, ""))
        if behind and behind.name == "pilot_control":
            return f"“{behind.label}”"
        if behind and (behind.control in ("file", "menu") or behind in TAKING):
            return super().name(name)
        if behind is None or behind.options or name in ("covariates", "looks", "nonadherence"):
            return super().name(name)
        return "this" if behind.name == self.own else f"“{behind.label}”"

    def stated(self, name: str, value: Any) -> str | None:
        """Beside its own field, a number needs no label."""
        if self.own and self.fields.get(name) == self.own and not isinstance(value, str):
            return show(value)
        return super().stated(name, value)

    def setting(self, name: str, value: Any) -> str | None:
        """An effect is chosen, and then typed."""
        if isinstance(value, Effect):
            return f"{show(value.value)} under “{MEASURES[value.kind].label}”"
        if self.own and self.fields.get(name) == self.own and type(value) in (int, float):
            return show(value)
        if (name, value) == ("nan_policy", "omit"):
            return f"“{FIELDS['pilot_nan_policy'].label}”"
        return super().setting(name, value)

    def without(self, name: str) -> str | None:
        """Each kind of control has its way."""
        if (taken := FIELDS.get(self.fields.get(name, ""))) in TAKING and taken:
            return f"untick “{taken.label}”"
        if tick := _TICKS.get(name):
            return f"untick “{FIELDS[tick].label}”"
        behind = FIELDS.get(self.fields.get(name, ""))
        if behind and behind.control == "tick":
            return f"untick {self.name(name)}"
        if behind and behind.name == self.own and behind.optional:
            return "leave this empty"
        return super().without(name)


def in_page_words(note: str) -> str:
    """A note, with the page's controls in place of Python's names."""
    return message_of(note).say(Labels({name: name for name in FIELDS}))
