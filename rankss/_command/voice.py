"""How a command says a message: with its own flags, and plain words for those that it lacks."""

import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from .._messages import Plain, show
from ..effects import Effect
from . import flags

_KEYS = {
    "Binary": "p0",
    "Hierarchy": "events",
    "Ordinal": "pi0",
    "Ordinal.from_quantiles": "quantiles",
    "Ordinal.with_ties": "ties",
    "cluster_count": "cluster_terms",
    "count": "terms",
    "rng": "seed",
} | {f"effects.{flag.key}": flag.key for flag in flags.CLINICAL.flags}
"""The flags that have another name than Python's."""
_AFTER_A_PILOT = ("decay", "iac_decay")
"""What a pilot's notes advise, and only a design's command takes."""
_FUNCTIONS = (
    "sample_size",
    "cluster_size",
    "simulate",
    "calibrate",
    "assure",
    "cheapest",
    "afford",
    "analyse",
    "monitor",
)
_WORDS = {
    "Design.to_dict()": "--json",
    "None": ".",
    "rankss.reported_icc": "--reported-m and --reported-k",
    "scipy.stats.beta(2, 30)": "beta 2 30",
    "scipy.stats.norm(0.7, 0.15)": "normal 0.7 0.15",
    "scipy.stats.truncnorm": "truncated-normal",
} | {f"rankss.{name}": f"rankss {name.replace('_', '-')}" for name in _FUNCTIONS}


@dataclass(frozen=True)
class Flags(Plain):
    """`known` are the command's flags. `special` says what was typed for some keywords."""

    known: Collection[str]
    special: Mapping[str, str] = field(default_factory=dict)

    def name(self, name: str) -> str | None:
        """A flag or a command, where there is one."""
        return self._flag(name) or _WORDS.get(name) or super().name(name)

    def stated(self, name: str, value: Any) -> str | None:
        """As it was typed."""
        return self._typed(name, value) or super().stated(name, value)

    def setting(self, name: str, value: Any) -> str | None:
        """As it is to be typed."""
        if isinstance(value, Effect):
            name, value = f"{name}_{value.kind}", value.value
        if name in _AFTER_A_PILOT and not self._flag(name):
            typed = Flags([flags.name(name)]).setting(name, value)
            return f"{super().setting(name, value)} ({typed}, in rankss sample-size with --pilot)"
        return self._typed(name, value) or super().setting(name, value)

    def opening(self, said: str) -> str:
        """A command keeps its small letter."""
        return said if said in _WORDS.values() else super().opening(said)

    def _flag(self, name: str) -> str | None:
        flag = flags.name(_KEYS.get(name, name))
        return self.special.get(name) or (flag if flag in self.known else None)

    def _typed(self, name: str, value: Any) -> str | None:
        if (flag := self._flag(name)) is None:
            return None
        if name == "final":
            value = "yes" if value else "no"
        if value is True:
            return flag
        if name == "dropped":
            value = [shlex.quote(f"{arm}={look or 'no'}") for arm, look in value.items()]
        words = value if isinstance(value, list | tuple) else [value]
        return " ".join([flag, *(word if isinstance(word, str) else show(word) for word in words)])
