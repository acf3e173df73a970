"""A note on what non-adherence costs beyond the dilution of the effect."""

from dataclasses import replace

import numpy as np

from ..._display.result import roughly
from ..._sizing import doubts
from ..._sizing.plan import Plan
from ..._sizing.structure import Structure
from .accuracy import by_trusted, trusted
from .note import CHECK, Note

LOSS = 0.01
"""The loss of power from which it is mentioned."""


def unexplained(plan: Plan) -> Note | None:
    """Who adheres adds variance that neither a covariate nor an earlier outcome explains."""
    if not any(plan.nonadherence) or plan.calibration or not doubts.analysable(plan):
        return None
    planned = plan._trial.structure
    if (noisier := _noisier(planned, 1 - _noise(plan))) == planned:
        return None
    power = doubts.power_if(plan, plan._adherent.delta, noisier, plan._method)
    if power is None or plan.power - power < LOSS:
        return None
    trusted_power = doubts.power_if(plan, plan._adherent.delta, noisier, trusted(plan))
    lower = "lower" if trusted_power is None else f"{roughly(trusted_power)}{by_trusted(plan)}"
    return Note(
        "Non-adherence adds variation that the analysis cannot explain, so the power may be "
        f"{lower}.",
        CHECK,
        brief="non-adherence adds variation that the power leaves out",
        detail=(
            "The calculation takes the covariates, and a person's other outcomes, to predict as "
            "well as they would if everyone adhered."
        ),
        doubts=True,
        disowns=plan.power - power >= doubts.OPTIMISM,
    )


RULES = (unexplained,)


def _noise(plan: Plan) -> float:
    """The share of the ranks' variance within an arm that is due to the treatment received."""
    shares, gap = np.array(plan.nonadherence), plan._adherent.theta - 0.5
    ties, _ = plan._trial.outcome._ties(plan.delta)
    within = ties / 12 - (plan.theta - 0.5) ** 2 / 4
    return min(float(np.mean(shares * (1 - shares))) * gap**2 / max(within, 1e-300), 1)


def _noisier(structure: Structure, kept: float) -> Structure:
    adjustment, layout = structure.adjustment, structure.layout
    if known := adjustment.covariates:
        adjustment = replace(adjustment, covariates=replace(known, r2=kept * known.r2))
    if (periods := layout.periods) and periods.iac:
        layout = replace(layout, periods=replace(periods, iac=kept * periods.iac))
    return replace(structure, adjustment=adjustment, layout=layout)
