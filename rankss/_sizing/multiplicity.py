"""P-values and levels for several comparisons with one control arm, in a trial without looks."""

import math

from scipy import special

from .._base.numerics import root
from .._model import several_walks
from .arms import Correction
from .boundaries import Series


def adjusted(p: float, sides: int, correction: Correction, shared: Series) -> float:
    """The chance that any comparison has a p-value as small as this, when no arm works.

    For Bonferroni's correction, it is an upper limit on that chance.
    """
    most = min(len(shared) * p, 1.0)
    if correction != "dunnett" or not p:
        return p if correction == "none" else most
    z = -float(special.ndtri(p / sides))
    chance = (
        several_walks.strays(z, shared) if sides == 2 else several_walks.rises([1], [z], shared)
    )
    return min(max(chance, p), most)


def nominal(alpha: float, sides: int, correction: Correction, shared: Series) -> float:
    """The p-value that is adjusted to `alpha`."""
    if correction != "dunnett":
        return alpha / len(shared) if correction == "bonferroni" else alpha

    def excess(log_p: float) -> float:
        return adjusted(math.exp(log_p), sides, correction, shared) - alpha

    return math.exp(root(excess, math.log(alpha / len(shared)) - 1e-9, math.log(alpha) + 1e-9))
