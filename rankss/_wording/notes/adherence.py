"""Notes on what non-adherence does beyond diluting the effect."""

from dataclasses import replace

import numpy as np

from ..._base.types import Floats
from ..._display.result import roughly
from ..._sizing import doubts
from ..._sizing.plan import Plan
from ..._sizing.structure import Structure
from ..words import worded
from .accuracy import by_trusted, trusted
from .note import CHECK, Note

LOSS = 0.01
"""The loss of power from which it is mentioned."""
GAIN = 0.02
"""The same for a gain."""
LOPSIDED = 0.01
"""How much unequal arms must add to the variance of the treatment received, for a wider warning."""


def unexplained(plan: Plan) -> Note | None:
    """Who adheres adds variance that neither a covariate nor an earlier outcome explains."""
    if not _applies(plan):
        return None
    planned = plan._trial.structure
    if (noisier := _noisier(planned, 1 - _noise(plan))) == planned:
        return None
    power = doubts.power_if(plan, plan._adherent.delta, noisier, plan._method)
    if power is None or plan.power - power < (LOSS / 2 if _lopsided(plan) else LOSS):
        return None
    lower = "lower"
    if figure := doubts.power_if(plan, plan._adherent.delta, noisier, trusted(plan)):
        lower = f"{roughly(figure)}{by_trusted(plan)}"
        lower += ", or several points less" * _lopsided(plan)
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


def weaker_clustering(plan: Plan) -> Note | None:
    """That variance is within clusters, so it lowers the rank ICC. The design errs safely."""
    if not _applies(plan) or plan.k == 1 or _lopsided(plan):
        return None
    planned, kept = plan._trial.structure, 1 - _noise(plan)
    control, experiment = planned.gamma
    weaker = _noisier(planned, kept).with_gamma((kept * control, kept * experiment))
    power = doubts.power_if(plan, plan._adherent.delta, weaker, plan._method)
    if power is None or power - plan.power < GAIN:
        return None
    if trusted(plan) is not plan._method or unexplained(plan):
        return None
    return Note(
        worded(
            "If those who do not adhere are scattered at random over the {clusters}, they weaken "
            "the correlation, and the power may be {power}.",
            power=roughly(power),
        ),
        CHECK,
        limits=False,
        doubts=True,
    )


RULES = (unexplained, weaker_clustering)


def _applies(plan: Plan) -> bool:
    return any(plan.nonadherence) and not plan.calibration and doubts.analysable(plan)


def _lopsided(plan: Plan) -> bool:
    """Whether it is mostly the smaller arm that crosses over. That costs more than we work out."""
    return bool((_weights(plan) - 0.5) @ _switching(plan) > LOPSIDED)


def _noise(plan: Plan) -> float:
    """The share of the ranks' variance within an arm that is due to the treatment received."""
    gap = plan._adherent.theta - 0.5
    ties, _ = plan._trial.outcome._ties(plan.delta)
    within = ties / 12 - (plan.theta - 0.5) ** 2 / 4
    return min(float(_weights(plan) @ _switching(plan)) * gap**2 / max(within, 1e-300), 1)


def _switching(plan: Plan) -> Floats:
    """In each arm, the variance of which treatment is received."""
    shares = np.array(plan.nonadherence)
    return np.asarray(shares * (1 - shares))


def _weights(plan: Plan) -> Floats:
    """Each arm's share of the estimate's variance. The smaller arm has the greater."""
    A = plan._trial.equivalent(plan._counts).A
    return np.array([1 / (1 + A), A / (1 + A)])


def _noisier(structure: Structure, kept: float) -> Structure:
    adjustment, layout = structure.adjustment, structure.layout
    if known := adjustment.covariates:
        adjustment = replace(adjustment, covariates=replace(known, r2=kept * known.r2))
    if (periods := layout.periods) and periods.iac:
        layout = replace(layout, periods=replace(periods, iac=kept * periods.iac))
    return replace(structure, adjustment=adjustment, layout=layout)
