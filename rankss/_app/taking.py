"""What a question takes from a pilot, as arguments of its call."""

import dataclasses
from collections.abc import Callable
from typing import Any

from .._data.trial_data import TrialData
from .._input import limits
from .._outcomes import Ordinal
from .._sizing import cluster_sizes
from .._sizing.covariates import Covariates
from .._typed.values import as_typed
from .call import Argument, Call
from .pilot import FIELD_OF
from .problems import FieldError, located
from .reading import Reader


class _Taken(Call):
    """Something of the pilot's, whose `name` is all its source code."""

    def python(self, lead: str = "") -> str:
        return lead + self.name


def outcome(data: TrialData) -> Argument:
    """Its distribution."""
    return _taken("use_outcome", "pilot.outcome", lambda: _outcome(data))


def arguments(read: Reader, data: TrialData) -> dict[str, Argument]:
    """The others of the question itself."""
    found = {}
    if read.ticked("use_gamma"):
        found["gamma"] = _taken("use_gamma", "pilot.gamma", lambda: data.gamma)
    if read.ticked("use_sizes") and (sizes := data.sizes):
        if read.choice("question") in ("sample_size", "power", "detectable_effect"):
            found["sizes"] = _taken("use_sizes", "pilot.sizes", lambda: sizes)
        else:
            found["cv"] = Argument(float(cluster_sizes.mean_and_cv(sizes)[1]), "use_sizes")
    if read.ticked("use_covariates") and read.ticked("conditional"):
        source = "dataclasses.replace(pilot.covariates, conditional=True)"
        found["covariates"] = _taken(
            "use_covariates", source, lambda: _conditional(data), module="dataclasses"
        )
    elif read.ticked("use_covariates"):
        found["covariates"] = _taken("use_covariates", "pilot.covariates", lambda: data.covariates)
    return found


def autocorrelations(read: Reader, data: TrialData) -> dict[str, Argument]:
    """Those of its layout."""
    found = {}
    if not (keys := [key for key in ("cac", "iac") if read.ticked(f"use_{key}")]):
        return {}
    try:
        icc = data._rank_icc(decay=True) if read.ticked("decay") else data.gamma
    except ValueError as error:
        raise located(error, FIELD_OF, f"use_{keys[0]}") from error
    for key in keys:
        if (value := getattr(icc, key)) is None:
            raise FieldError(f"use_{key}", "The pilot does not give this. Untick it, and state it.")
        found[key] = Argument(as_typed(value), f"use_{key}")
    if "iac" in keys and icc and icc.iac:
        found["retention"] = Argument(as_typed(icc.retention or 1), "use_iac")
        found["iac_decay"] = Argument(icc.iac_decay, "use_iac")
    return found


def _taken(field: str, source: str, value: Callable[[], Any], module: str = "rankss") -> Argument:
    call = _Taken(source, value, {}, field, FIELD_OF, module=module, own_keywords=True)
    return Argument(call, field)


def _outcome(data: TrialData) -> Ordinal:
    if (count := len(data.outcome.pi0 or ())) > limits.PAGE_LIST.most:
        raise ValueError(
            f"The outcome has {count:,} distinct values, and this page takes up to "
            f"{limits.PAGE_LIST.most:,}. Untick this, and choose a continuous outcome."
        )
    return data.outcome


def _conditional(data: TrialData) -> Covariates:
    assert data.covariates is not None
    covariates = dataclasses.replace(data.covariates, conditional=True)
    object.__setattr__(covariates, "_notes", data.covariates._notes)
    return covariates
