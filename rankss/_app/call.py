"""A call of a public function, which can be both made and written out, so that the two agree."""

import inspect
import textwrap
from collections import ChainMap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from .limits import in_time
from .problems import located

WIDTH = 72
INDENT = "    "


class Argument(NamedTuple):
    """A built-in value or a `Call`, and the field that it came from. None is not passed."""

    value: Any
    field: str


@dataclass(frozen=True)
class Call:
    """`name` is the function's within `module`. A refusal that names no keyword is `field`'s."""

    name: str
    function: Callable[..., Any]
    arguments: dict[str, Argument]
    field: str | None = None
    aliases: dict[str, str] | None = None
    """The fields behind keywords that a refusal may name, though they were not passed."""
    module: str = "rankss"
    own_keywords: bool = False
    """Whether its keywords mean something else in an outer call, as another study's `m` does."""

    def __call__(self) -> Any:
        """Make the call, or raise a `FieldError`."""
        keywords = {
            keyword: value() if isinstance(value, Call) else value
            for keyword, value in self._passed().items()
        }
        with in_time(self.field):
            try:
                return self.function(**keywords)
            except (ValueError, TypeError) as error:
                raise located(error, self._fields(), self.field) from error

    def python(self, lead: str = "") -> str:
        """The same call as source code, after `lead`."""
        arguments = [_source(f"{keyword}=", value) for keyword, value in self._passed().items()]
        return _bracketed(f"{lead}{self.module}.{self.name}(", arguments, ")")

    def imports(self) -> str:
        """The lines that its source code needs."""
        return "\n".join(f"import {module}" for module in sorted(self._modules()))

    def _modules(self) -> set[str]:
        return {self.module}.union(*(call._modules() for call in self._inner()))

    def _inner(self) -> list["Call"]:
        return [value for value, _ in self.arguments.values() if isinstance(value, Call)]

    def _fields(self) -> dict[str, str]:
        """The field behind each keyword. A refusal may name one of an inner call."""
        inner = [call._fields() for call in self._inner() if not call.own_keywords]
        own = {keyword: argument.field for keyword, argument in self.arguments.items()}
        return dict(ChainMap(own, self.aliases or {}, *inner))

    def _passed(self) -> dict[str, Any]:
        """The arguments, less those that only repeat a default."""
        parameters = inspect.signature(self.function).parameters
        return {
            keyword: value
            for keyword, (value, _) in self.arguments.items()
            if value is not None and value != getattr(parameters.get(keyword), "default", None)
        }


class _Reversed(Call):
    def python(self, lead: str = "") -> str:
        return f"{self._inner()[0].python(lead)}.reversed()"


def reversing(outcome: Call) -> Call:
    """The same outcome with its scale turned round."""
    arguments = {"outcome": Argument(outcome, "reversed")}
    return _Reversed("reversed", lambda outcome: outcome.reversed(), arguments, "reversed")


def _source(lead: str, value: Any) -> str:
    if isinstance(value, Call):
        return value.python(lead)
    if not isinstance(value, list):
        return f"{lead}{value!r}"
    items = [_source("", item) for item in value]
    if all(isinstance(item, int | float | None) for item in value):
        lines = textwrap.wrap(", ".join(items), WIDTH - 3 * len(INDENT), break_on_hyphens=False)
        items = [line.removesuffix(",") for line in lines]
    return _bracketed(f"{lead}[", items, "]")


def _bracketed(opening: str, items: list[str], closing: str) -> str:
    line = f"{opening}{', '.join(items)}{closing}"
    if len(line) <= WIDTH and "\n" not in line:
        return line
    body = "".join(f"{item},\n" for item in items)
    return f"{opening}\n{textwrap.indent(body, INDENT)}{closing}"
