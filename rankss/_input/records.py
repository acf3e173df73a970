"""Rebuild frozen dataclasses from JSON, by their own type hints."""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple

from .checks import show

SINCE = "since"
"""In a field's metadata, the format that added it. Earlier records take its default."""


class Source(NamedTuple):
    """What kind of record is being read."""

    format: int
    builders: Mapping[type, Callable[[Any, str], Any]] = {}
    """Readers for those types that have their own, each taking a value and its place."""


def added_in(number: int, default: Any = None) -> Any:
    """A field that a later format added. Its default must be right for every earlier result."""
    return dataclasses.field(default=default, metadata={SINCE: number})


class DamagedError(ValueError):
    """The record is not what was written. The message is a clause that says where."""


def fields(kind: type, record: Any, place: str, source: Source) -> dict[str, Any]:
    """The public fields of a dataclass, all that the record's format has, and no others."""
    if not isinstance(record, Mapping):
        raise DamagedError(f"{place} should be a dictionary, but is {show(record)}")
    hints = typing.get_type_hints(kind)
    public = [field for field in dataclasses.fields(kind) if not field.name.startswith("_")]
    names = [field.name for field in public]
    due = [field.name for field in public if field.metadata.get(SINCE, 1) <= source.format]
    if missing := [name for name in due if name not in record]:
        raise DamagedError(f"{place or 'it'} lacks {', '.join(missing)}")
    if unknown := [name for name in record if name not in names]:
        raise DamagedError(f"{place or 'it'} has the unknown keys {show(unknown)}")
    return {name: read(hints[name], record[name], f"{place}[{name!r}]", source) for name in record}


def read(hint: Any, value: Any, place: str, source: Source) -> Any:
    """A JSON value as the type `hint`. A whole number may come as a float, as it does from R."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint in source.builders:
        return source.builders[hint](value, place)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint(**fields(hint, value, place, source))
    if origin in (types.UnionType, typing.Union):
        return _read_any(arguments, value, place, source)
    if origin is tuple and isinstance(value, list | tuple):
        items = arguments[:1] * len(value) if arguments[-1] is ... else arguments
        if len(items) == len(value):
            return tuple(read(h, x, place, source) for h, x in zip(items, value, strict=True))
    if origin is Literal and isinstance(value, str) and value in arguments:
        return value
    if hint in (int, float) and _is_finite(value) and (hint is float or value == int(value)):
        return int(value) if hint is int else value
    if hint in (str, bool, types.NoneType) and isinstance(value, hint):
        return value
    raise DamagedError(f"{place} cannot be {show(value)}")


def _read_any(hints: tuple[Any, ...], value: Any, place: str, source: Source) -> Any:
    if value is None and types.NoneType in hints:
        return None
    *others, last = (hint for hint in hints if hint is not types.NoneType)
    for hint in others:
        try:
            return read(hint, value, place, source)
        except DamagedError:
            continue
    return read(last, value, place, source)


def _is_finite(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e308 and not math.isnan(value)
