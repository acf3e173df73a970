"""A distribution as its name and then its parameters, such as ``beta 2 30``."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from .._input.checks import must_be, show
from . import values
from .errors import UsageError


class Family(NamedTuple):
    """A kind of distribution. `freeze` takes ``scipy.stats`` and then the parameters."""

    parameters: str
    rule: str
    holds: Callable[..., bool]
    freeze: Callable[..., Any]


FAMILIES = {
    "normal": Family(
        "MEAN SD",
        "SD > 0",
        lambda mean, sd: sd > 0,
        lambda stats, mean, sd: stats.norm(mean, sd),
    ),
    "beta": Family(
        "A B",
        "A > 0 and B > 0",
        lambda a, b: a > 0 and b > 0,
        lambda stats, a, b: stats.beta(a, b),
    ),
    "uniform": Family(
        "LOW HIGH",
        "LOW < HIGH",
        lambda low, high: low < high,
        lambda stats, low, high: stats.uniform(loc=low, scale=high - low),
    ),
    "triangular": Family(
        "LOW MODE HIGH",
        "LOW < HIGH, with MODE between them",
        lambda low, mode, high: low <= mode <= high and low < high,
        lambda stats, low, mode, high: stats.triang(
            c=(mode - low) / (high - low), loc=low, scale=high - low
        ),
    ),
    "truncated-normal": Family(
        "MEAN SD LOW HIGH",
        "SD > 0 and LOW < HIGH",
        lambda mean, sd, low, high: sd > 0 and low < high,
        lambda stats, mean, sd, low, high: stats.truncnorm(
            a=(low - mean) / sd, b=(high - mean) / sd, loc=mean, scale=sd
        ),
    ),
}
FORMS = ", ".join(f"{name} {family.parameters}" for name, family in FAMILIES.items())


def read(key: str, words: values.Words) -> Any:
    """The SciPy distribution. Brackets are allowed, as in ``beta(2, 30)``."""
    typed = " ".join(words)
    name, _, rest = re.sub(r"[()]", " ", typed).strip().partition(" ")
    if (family := FAMILIES.get(name.lower())) is None or not rest:
        raise ValueError(must_be(key, f"a distribution, one of {FORMS}", typed))
    parameters = values.pair(key, [rest])
    complete = len(parameters) == len(family.parameters.split())
    if not (complete and family.holds(*parameters)):
        raise UsageError(
            f"--{key} {name} takes {family.parameters}, where {family.rule}; got {show(typed)}."
        )
    from scipy import stats

    return family.freeze(stats, *parameters)


def read_or_share(key: str, words: values.Words) -> Any:
    """A distribution or, if it does not start with a name, a value."""
    return read(key, words) if words[0][:1].isalpha() else values.share_per_group(key, words)
