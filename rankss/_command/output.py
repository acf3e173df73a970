"""A result in the form that was asked for."""

import json
from collections.abc import Callable
from typing import Any, TypeAlias

from .._design.result import Design
from .._display.result import Result, Summary
from . import flags
from .assumptions import one_of
from .errors import UsageError
from .flags import Given

Output: TypeAlias = str | Summary
"""What a command prints. A summary's notes are yet to be put in its words."""


def summary(result: Result) -> Summary:
    """The result in words."""
    return result._summary()


def as_json(result: Result) -> str:
    """Exactly `to_dict()`, in ASCII, which every shell stores unharmed."""
    return json.dumps(result.to_dict(), indent=2, allow_nan=False)


def take_words(given: Given) -> dict[str, Any]:
    """Take out the keywords that `protocol` and `report` share."""
    words = dict(flags.WORDS.take(given))
    for noun in ("participant", "cluster"):
        if (plural := words.pop(f"{noun}_plural", None)) is not None:
            if f"{noun}_name" not in words:
                raise UsageError(f"--{noun}-plural goes with --{noun}-name.")
            words[f"{noun}_name"] = (words[f"{noun}_name"], plural)
    if one_of(words, ("experiment_name", "arm_names")) == "arm_names":
        words["experiment_name"] = words.pop("arm_names")
    return words


def take_form(given: Given) -> Callable[[Design], Output]:
    """Take out the flags that say how to print a design, and check them before any work is done."""
    forms, words = flags.FORMS.take(given), take_words(given)
    if "annex" in forms:
        forms.pop("protocol", None)
    form = one_of(forms, forms)
    if form in ("protocol", "annex"):
        return lambda design: design.protocol(annex=form == "annex", **words)
    if words:
        raise UsageError(f"{flags.name(next(iter(words)))} goes with --protocol.")
    if form == "r":
        return Design.to_r
    return as_json if form == "json" else summary
