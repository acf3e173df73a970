"""Check `nonadherence`."""

from .._input import checks as check
from .._messages import Given, Message, Without
from .._outcomes.diluted import NONE, Shares


def _percentage(_: str, x: float) -> str:
    return f"For {x:g}%, write {x / 100:g}." if 1 <= x < 100 else ""


_SHARE = check.Range(0, 1, "[)", _percentage)


def read(given: object, margin: float | None) -> Shares:
    """The shares of each arm who get the other's treatment."""
    shares = _SHARE.array("nonadherence", NONE if given is None else given)
    if shares.shape != (2,):
        rule = "a (control, experiment) pair of shares, such as (0, 0.1)"
        raise ValueError(check.must_be("nonadherence", rule, given))
    control, experiment = shares.tolist()
    if control + experiment > 1 - 1e-9:
        raise ValueError(
            Message(
                "no_contrast_left",
                "`nonadherence` must sum to less than 1, or the experiment arm would get no more "
                "of its treatment than the control arm does; got {shares}. Give the shares who get "
                "the other arm's treatment, and not those who keep to their own.",
                shares=Given(given),
            )
        )
    if shares.any() and margin not in (None, 1):
        raise ValueError(
            Message(
                "nonadherence_with_a_margin",
                "`nonadherence` cannot be combined with `margin`. It makes the arms more alike, "
                "which favours a false claim of non-inferiority, and no size mends that. {cure}, "
                "and plan a per-protocol analysis as well.",
                cure=Without("nonadherence"),
            )
        )
    return control, experiment
