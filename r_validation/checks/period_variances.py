"""The variance of a trial with periods, against the calculators for normal outcomes."""

import json
from typing import Any

import numpy as np

from rankss._model.period_covariance import Working
from rankss._sizing.parts.gls import Regression

from ..check import CLOSED_FORM, Case, Check
from .analysis import STORED

SECTION, ORDER = "Sizes and power against R", 20


def stored() -> list[Case]:
    """Baseline, crossover and stepped-wedge designs, with unequal and unmeasured cells."""
    return json.loads((STORED / "period_variances.json").read_text(encoding="utf-8"))


def variance(**case: Any) -> list[float]:
    """That of the effect, for an outcome of variance 1. A cohort's cells hold the same people."""
    conditions = np.repeat(
        np.array(case["sequences"], float), case["clusters_per_sequence"], axis=0
    )
    sizes = np.where(np.isnan(conditions), 0, case["cell_size"])
    shared = np.minimum(sizes[:, :, None], sizes[:, None])
    decay = case["structure"] == "decay"
    working = Working(case["icc"], case["cac"], case["iac"], decay)
    S = working.components(sizes.shape[1]).of_means(sizes, shared)
    return [Regression(conditions, S, np.ones(len(S))).variance]


CHECKS = [
    Check(
        name="period variances",
        requirement="The least squares variance behind the power of a trial with periods",
        equation="The condition's element of (Σ X′S⁻¹X)⁻¹, summed over clusters",
        reference=(
            "SteppedPower 0.3.4, swCRTdesign 4.0 and Hemming's Shiny calculator: stored answers, "
            "not run live"
        ),
        independent=True,
        cases=stored,
        ours=variance,
        theirs=lambda **case: [case["variance"]],
        tolerance=1e-10,
        reason=CLOSED_FORM,
        frozen=0,
    ),
]
