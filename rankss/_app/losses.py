"""What of a stored design its form does not state."""

import math

import numpy as np

from .._design.result import Design
from .._sizing.uncertainty import Uncertainty
from . import jobs
from .controls import Values
from .problems import FieldError
from .question import question

_NUMBERS = ("n0", "n1", "m0", "m1", "k", "power", "odds_ratio", "alpha")


def left_out(design: Design, values: Values) -> list[str]:
    """Each thing that asking again from the form would lose, as a phrase."""
    lost = []
    if any(design.to_dict()["input_notes"].values()):
        lost.append("its notes on the data behind the outcome or the covariates")
    if design.review:
        lost.append("the record of its blinded review, and the rule that it may not shrink")
    try:
        again = question(values)()
    except FieldError as error:
        return [*lost, f"its answer, since the form gives none: {str(error).removesuffix('.')}"]
    if design.gamma_source and not _alike(design.gamma_source, again.gamma_source):
        lost.append("the source and uncertainty of its rank ICC (the form keeps the value)")
    if known := design.assurance:
        for name, what in (("gamma", "rank ICC"), ("delta", "effect")):
            if not _alike(getattr(known, name), getattr(again.assurance, name, None)):
                lost.append(f"its own allowance for uncertainty in the {what}")
    if design.prices and (
        again.prices is None
        or again.prices._total(design._trial.structure, design._counts) != design.cost
    ):
        lost.append("its costs")
    stored, stated = (getattr(each.outcome, "rest", each.outcome) for each in (design, again))
    if getattr(stated, "levels", None) != getattr(stored, "levels", None):
        lost.append("its categories' exact labels")
    if type(stated) is not type(stored):
        lost.append("the word that its categories were made from quantiles (the form keeps them)")
    if design.calibration:
        return lost + _of_calibration(design, again, values)
    if not all(math.isclose(getattr(again, x), getattr(design, x), rel_tol=1e-6) for x in _NUMBERS):
        lost.append("its stored numbers, from which the form's own differ")
    return lost


def _alike(stored: Uncertainty | None, again: Uncertainty | None) -> bool:
    if stored is None or again is None:
        return stored is again
    return np.allclose(stored.quantiles, again.quantiles, rtol=0, atol=1e-4)


def _of_calibration(design: Design, start: Design, values: Values) -> list[str]:
    """`start` is the design that the form would calibrate."""
    record, lost = design.calibration, []
    assert record is not None
    if (record.test, record.latent) != (start._test, "logistic"):
        lost.append("the test or the latent distribution that it was calibrated with")
    try:
        repeatable = jobs.settings(start, values).n_sim == record.n_sim
    except FieldError:
        repeatable = False
    if not repeatable:
        lost.append("its calibration's seed or number of trials, which this page cannot take")
    return lost
