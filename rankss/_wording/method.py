"""How the numbers were found: the sources that apply, and a sum that a reviewer can redo."""

from collections.abc import Callable

from .._display.result import percent
from .._sizing.methods import whitehead
from .._sizing.plan import Plan
from . import words
from .description import Description
from .rounding import figure, listed

_TU = (
    "Tu and colleagues (Unified and simple sample size calculations for individual or cluster "
    "randomized trials with skewed or ordinal outcomes)"
)
_WHITE = "White and others (Stata Journal 2023; 23: 3-23)"


def paragraph(described: Description) -> list[str]:
    """The protocol's sentences on the method."""
    plan = described.plan
    software, source = f"the Python package rankss {plan._version}", _CITE[plan._method.name](plan)
    how = f"The calculation used {software} and {source}."
    if record := plan.calibration:
        how = (
            f"The size was found by simulation in {software}, with latent {record.latent} "
            f"outcomes and seed {record.seed}. In {record.n_sim:,} trials under each hypothesis, "
            f"the power had a Monte Carlo standard error of {100 * record.power_se:.1f} points, "
            f"and the test had {words.type_i_error(plan, record._level(plan.alpha))}. "
            f"The search started from {source}."
        )
    return [how, _by_hand(described), *(part.extension for part in described.parts)]


def _whitehead(plan: Plan) -> str:
    text = "Whitehead's formula (Statistics in Medicine 1993; 12: 2257-2271)"
    _, untied = plan.outcome._ties(plan.delta)
    reach = {"continuous outcomes": untied > 0, "clusters": plan.k > 1}
    if extended := " and ".join(name for name, applies in reach.items() if applies):
        text += f", as extended to {extended} by {_TU}"
    return text


def _refined(plan: Plan) -> str:
    text = f"the package's own refined method, which builds on {_WHITE}"
    if plan.k > 1:
        text += f" and on the design effect of {_TU}"
    if not plan._trial.structure.plain or plan.k > 1:
        text += ", and allows for the test's degrees of freedom"
    return text


def _rosner_glynn(plan: Plan) -> str:
    place = "2011; 67: 646-653" if plan.k > 1 else "2009; 65: 188-197"
    return f"Rosner and Glynn's formula (Biometrics {place})"


_CITE: dict[str, Callable[[Plan], str]] = {
    "whitehead": _whitehead,
    "refined": _refined,
    "rosner_glynn": _rosner_glynn,
}


def _by_hand(described: Description) -> str:
    """Whitehead's variance, which is the method's own or else a check on it."""
    plan, trial = described.plan, described.plan._trial
    N, A, D = trial.equivalent(plan._counts)
    c, _ = plan.outcome._ties(plan.delta)
    top, bottom, keys = [], [figure(N)], [f"{figure(N)} {described.layout.outcomes} analysed"]
    if A == 1:
        top.append("12")
    else:
        top.append("3")
        shares = [figure(A / (A + 1)), figure(1 / (A + 1))]
        bottom += shares
        keys.append(f"the arms' shares of {' and '.join(shares)}")
    if figure(D) != "1":
        top.append(figure(D))
        keys.append("the design effect")
    if figure(c) != "1":
        bottom.append(figure(c))
        keys.append(
            f"a factor of {figure(c)} for ties (one minus the sum of the cubes of the two arms' "
            "mean shares at each tied value)"
        )
    divisor = bottom[0] if len(bottom) == 1 else f"({' x '.join(bottom)})"
    variance = f"the log odds ratio has a variance of {' x '.join(top)} / {divisor}"
    variance += f", from {listed(keys)}"
    if plan.method == "whitehead":
        return f"By that formula {variance}."
    return (
        f"As a rough check by hand, in large samples {variance}; with a z test, that would give "
        f"{percent(whitehead.power(trial, plan._counts))} power."
    )
