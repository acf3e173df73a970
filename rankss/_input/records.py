"""Rebuild frozen dataclasses from JSON, by their own type hints."""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypeAlias

from .checks import show

Builders: TypeAlias = Mapping[type, Callable[[Any, str], Any]]
"""Readers for those types that have their own, each taking a value and its place."""


class DamagedError(ValueError):
    """The record is not what was written. The message is a clause that says where."""


def fields(kind: type, record: Any, place: str, builders: Builders) -> dict[str, Any]:
    """The public fields of a dataclass, all of which the record must hold, and no others."""
    if not isinstance(record, Mapping):
        raise DamagedError(f"{place} should be a dictionary, but is {show(record)}")
    hints = typing.get_type_hints(kind)
    names = [field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")]
    if missing := [name for name in names if name not in record]:
        raise DamagedError(f"{place or 'it'} lacks {', '.join(missing)}")
    if unknown := [name for name in record if name not in names]:
        raise DamagedError(f"{place or 'it'} has the unknown keys {show(unknown)}")
    return {name: read(hints[name], record[name], f"{place}[{name!r}]", builders) for name in names}


def read(hint: Any, value: Any, place: str, builders: Builders) -> Any:
    """A JSON value as the type `hint`. A whole number may come as a float, as it does from R."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if hint in builders:
        return builders[hint](value, place)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint(**fields(hint, value, place, builders))
    if origin in (types.UnionType, typing.Union):
        return _read_any(arguments, value, place, builders)
    if origin is tuple and isinstance(value, list | tuple):
        items = arguments[:1] * len(value) if arguments[-1] is ... else arguments
        if len(items) == len(value):
            return tuple(read(h, x, place, builders) for h, x in zip(items, value, strict=True))
    if origin is Literal and isinstance(value, str) and value in arguments:
        return value
    if hint in (int, float) and _is_finite(value) and (hint is float or value == int(value)):
        return int(value) if hint is int else value
    if hint in (str, bool, types.NoneType) and isinstance(value, hint):
        return value
    raise DamagedError(f"{place} cannot be {show(value)}")


def _read_any(hints: tuple[Any, ...], value: Any, place: str, builders: Builders) -> Any:
    if value is None and types.NoneType in hints:
        return None
    *others, last = (hint for hint in hints if hint is not types.NoneType)
    for hint in others:
        try:
            return read(hint, value, place, builders)
        except DamagedError:
            continue
    return read(last, value, place, builders)


def _is_finite(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e308 and not math.isnan(value)
