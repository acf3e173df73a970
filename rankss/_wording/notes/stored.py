"""The note on stored numbers that today's code would not give."""

import math

from ..._display.result import percent, stated
from ..._messages import Advice
from ..._sizing import doubts
from ..._sizing.plan import Plan
from ..._version import __version__
from .note import AGAIN, OUT_OF_DATE, Note, size


def outdated(plan: Plan) -> Note | None:
    """Work the design out again at its stored size."""
    lead = f"These numbers were stored by rankss {plan._version}, and"
    if plan.calibration:
        return _outdated_simulation(plan, lead)
    trial, m, method, target = plan._trial, plan._counts, plan._method, plan.target_power
    try:
        power, reached = method.power(trial, m), doubts.criterion(plan, method)
    except ValueError:
        return Note(
            f"{lead} release {__version__} cannot work them out.",
            AGAIN,
            OUT_OF_DATE,
            disowns=True,
            resizes=True,
        )

    pairs = [(plan.power, power), (plan.design_effect, trial.equivalent(m).D)]
    if plan.assurance:
        pairs.append((plan.assurance.expected_power, reached))
    if plan.prices and plan.cost:
        pairs.append((plan.cost, plan.prices._total(trial.structure, m)))
    sized = plan.solved_for in ("n", "k", "cost") and not plan.review
    short = sized and target is not None and reached < target - 1e-6
    if not short and all(math.isclose(*pair, rel_tol=1e-6, abs_tol=1e-9) for pair in pairs):
        return None

    finding = f"{lead} release {__version__} would not give them: at this size it finds "
    if plan._version == __version__:
        finding = (
            "The stored numbers do not follow from the stored assumptions, so the file seems to "
            "have been edited. At this size rankss finds "
        )
    finding += f"{percent(power)} power, against the stored {percent(plan.power)}."
    detail = ""
    if target and sized and (solution := doubts.needed(plan, method, target)):
        same = solution.m == m and solution.trial.structure.k == plan.k
        verb = "would still take" if same else "would take"
        detail = f"For {stated(target)} power it {verb} {size(plan, solution)}."
    return Note(finding, AGAIN, OUT_OF_DATE, detail, disowns=True, resizes=True)


def rough_distribution(plan: Plan) -> Note | None:
    """Release 0.2.0 kept only a few quantiles, which may not describe a mixture or a histogram."""
    known = (plan.assurance.gamma, plan.assurance.delta) if plan.assurance else ()
    rough = any(each and each.source.startswith(("Mixture", "rv_histogram")) for each in known)
    if plan._version != "0.2.0" or not rough:
        return None
    return Note(
        "The expected power may be far out, as rankss 0.2.0 averaged it wrongly over a "
        "distribution with gaps or spikes.",
        Advice("Run `rankss.assure` again, with the distribution itself."),
        OUT_OF_DATE,
        disowns=True,
        resizes=True,
    )


def _outdated_simulation(plan: Plan, lead: str) -> Note | None:
    if plan._version != "0.1.0" or not plan.sizes:
        return None
    if not any(count % len(plan.sizes) for count in plan._counts):
        return None
    return Note(
        f"{lead} its simulation took the listed cluster sizes in order, so that they were not "
        f"represented evenly. Release {__version__} would not give them.",
        Advice("Run `rankss.calibrate` again before you rely on it."),
        OUT_OF_DATE,
        disowns=True,
        resizes=True,
    )
