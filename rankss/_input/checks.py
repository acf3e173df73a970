"""What each argument may be. Every refusal names the argument, the rule and what was given."""

import numbers
from collections.abc import Callable, Collection, ValuesView
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from .._base.types import Floats, Real
from .._messages import Given, Message, Name, Offer
from .._messages import show as show


def is_number(value: object) -> bool:
    """Whether this is a real number. `True` is not, nor is a length of time."""
    return isinstance(value, numbers.Real | Decimal) and not isinstance(
        value, bool | np.timedelta64
    )


def library(value: object) -> str:
    """The package that a container comes from, found without importing any."""
    packages = [kind.__module__.partition(".")[0] for kind in type(value).__mro__]
    return next((name for name in packages if name in ("pandas", "polars", "pyarrow")), packages[0])


def is_missing(value: object) -> bool:
    """Whether this is None, NaN, a masked value, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def built_in(value: Any) -> Any:
    """A pandas, polars or Arrow column as a list, since NumPy can lose its missing values."""
    if library(value) == "pandas" and hasattr(value, "tolist"):
        return value.tolist()
    for method in ("to_pylist", "to_list", "as_py"):
        if hasattr(type(value), method):
            return getattr(value, method)()
    return list(value) if isinstance(value, ValuesView) else value


class _NotANumberError(ValueError, TypeError):
    """NaN is a bad value and None a bad type, and containers turn either into the other."""


def named(name: str) -> Name | Message:
    """What is being checked: a keyword, or a message that describes something else."""
    return name if isinstance(name, Message) else Name(name)


def must_be(name: str, rule: str, value: object, cure: str = "") -> Message:
    """The refusal of a value that breaks a rule."""
    return Message(
        "bad_value",
        "{name} must be {rule}; got {value}.",
        "{cure}",
        name=named(name),
        rule=rule,
        value=Given(value),
        cure=cure,
    )


def floats(name: str, value: Any) -> Floats:
    """Convert a number, or an array of numbers, to finite floats."""
    try:
        array = np.asarray(value if isinstance(value, float | int) else built_in(value))
        if array.dtype == object and array.ndim and any(map(is_missing, array.flat)):
            array = np.array(np.nan)
        if array.dtype.kind in "iuf" or all(map(is_number, array.flat)):
            array = np.asarray(array, dtype=float)
    except (ValueError, OverflowError):
        raise ValueError(must_be(name, "finite numbers", value)) from None
    if array.dtype != float:
        raise TypeError(must_be(name, "numeric", value))
    if np.ma.is_masked(value) or not np.isfinite(array).all():
        raise _NotANumberError(must_be(name, "finite, with nothing missing", value))
    return array


def plain(result: Any) -> Real:
    """A built-in float in place of a NumPy scalar, which R's reticulate cannot convert."""
    return float(result) if np.ndim(result) == 0 else np.asarray(result, dtype=float)


def meant(name: str, reading: str, value: float) -> Message:
    """The cure for a number in the wrong unit."""
    write = Offer(f"{value:.12g}", {name: value})
    return Message("wrong_unit", "For {reading}, write {write}.", reading=reading, write=write)


def percentage(name: str, x: float) -> str:
    """The cure for a share that was given as a percentage."""
    return meant(name, f"{x:g}%", x / 100) if 1 <= x < 100 else ""


def _correlation(name: str, x: float) -> str:
    if x >= 0:
        return percentage(name, x)
    return Message(
        "negative_correlation",
        "A negative pilot estimate is usually sampling noise: use {zero} or, more safely, the "
        "upper end of its confidence interval.",
        zero=Offer("0", {name: 0}),
    )


@dataclass(frozen=True)
class Range:
    """The values that an argument may take. `cure` is given its name and a value outside them."""

    low: float
    high: float
    ends: str = "[]"
    cure: Callable[[str, float], str] | None = None

    def holds(self, x: Any) -> Any:
        """Whether a number, or each of an array, is within the range."""
        above = x >= self.low if self.ends[0] == "[" else x > self.low
        return above & (x <= self.high if self.ends[1] == "]" else x < self.high)

    def array(self, name: str, value: Any) -> Floats:
        """Check a number or an array."""
        x = floats(name, value)
        if not (within := self.holds(x)).all():
            bad = float(x[~within].flat[0])
            raise ValueError(must_be(name, str(self), bad, self._cure(name, bad)))
        return x

    def number(self, name: str, value: Any) -> float:
        """Check a single number."""
        if type(value) in (int, float) and abs(value) < 1e300 and self.holds(value):
            return float(value)  # the usual case, without the cost of an array
        x = self.array(name, value)
        if x.ndim:
            raise TypeError(
                Message(
                    "several_values",
                    "{name} must be a single number; got {value}.",
                    "To compare several designs, use `rankss.grid`.",
                    name=named(name),
                    value=Given(value),
                )
            )
        return float(x)

    def whole(self, name: str, value: Any) -> int:
        """Check a count, which R sends as a float."""
        x = self.number(name, value)
        if not x.is_integer():
            raise ValueError(  # with every digit, since the fraction may be only rounding error
                Message(
                    "fraction", "{name} must be a whole number; got {x}.", name=named(name), x=x
                )
            )
        return int(x)

    def per_arm(self, name: str, value: Any) -> float | tuple[float, float]:
        """Check one number or a (control, experiment) pair."""
        x = self.array(name, value)
        if x.shape == (2,) and not hasattr(value, "keys"):
            return float(x[0]), float(x[1])
        if x.ndim:
            raise ValueError(must_be(name, ONE_OR_A_PAIR, value))
        return float(x)

    def _cure(self, name: str, bad: float) -> str:
        """The likely cure, unless it too would be out of range."""
        cure = self.cure(name, bad) if self.cure else ""
        offers = cure.cures if isinstance(cure, Message) else []
        numbers = [offer[name] for offer in offers if is_number(offer.get(name))]
        return cure if all(map(self.holds, numbers)) else ""

    def __str__(self) -> str:
        def bound(x: float) -> str:
            return f"{x:,.0f}" if x % 1 == 0 else f"{x:.3g}"

        low = f"{'at least' if self.ends[0] == '[' else 'above'} {bound(self.low)}"
        high = f"{'at most' if self.ends[1] == ']' else 'below'} {bound(self.high)}"
        return low if self.high == np.inf else high if self.low == -np.inf else f"{low} and {high}"


ONE_OR_A_PAIR = "one number or a plain (control, experiment) pair"

# What these quantities can be by their nature. The limits that we set are in `limits`.
POSITIVE = Range(0, np.inf, "()")
PROBABILITY = Range(0, 1, "()", percentage)
SHARE = Range(0, 1, "[)", percentage)
ICC = Range(0, 1, cure=_correlation)
CORRELATION = Range(-1, 1)


def number_of_sides(value: Any) -> Floats:
    """Check `sides`."""
    sides = floats("sides", value)
    if not ((sides == 1) | (sides == 2)).all():
        raise ValueError(must_be("sides", "1 or 2", value))
    return sides


def target_power(value: Any, level: Real) -> Floats:
    """Check `power`, which must exceed the one-sided level: a trial of no one has that."""
    power = PROBABILITY.array("power", value)
    if (power <= level).any():
        rule = f"above the one-sided significance level ({show(level)}), which chance alone gives"
        raise ValueError(must_be("power", rule, value, "The usual targets are 0.8 and 0.9."))
    return power


def choice(name: str, value: object, options: Collection[str]) -> str:
    """Check that the value is one of a few words."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(must_be(name, f"one of {', '.join(map(repr, options))}", value))
    return str(value)


def flag(name: str, value: object) -> bool:
    """Check a switch, so that the text "False" does not turn it on."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(must_be(name, "True or False", value))
    return bool(value)


def at_most_one(**arguments: object) -> str | None:
    """The name of the argument that was given, if any."""
    given = [name for name, value in arguments.items() if value is not None]
    if len(given) > 1:
        first, second = map(Name, given[:2])
        raise ValueError(
            Message("rivals", "Give only one of {first} and {second}.", first=first, second=second)
        )
    return given[0] if given else None
