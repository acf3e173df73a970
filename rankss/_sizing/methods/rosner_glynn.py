"""Rosner and Glynn's method: the power of the Wilcoxon test, without ties."""

import math
from collections.abc import Sequence

from scipy import special

from ..._messages import Message, Offer, Setting, Stated, Without
from ...classical import _variance
from ...formulas import rho_from_gamma
from ..trial import Trial
from .method import Method


def power(trial: Trial, m: Sequence[float]) -> float:
    """Compare theta - 1/2 with its standard errors under the null and the alternative."""
    structure = trial.structure
    theta, rho = trial.outcome._theta(trial.delta), rho_from_gamma(structure.gamma[0])
    m0, m1 = (count * structure.units.kept for count in m)
    null, alternative = (math.sqrt(_variance(t, m0, m1, rho, structure.k)) for t in (0.5, theta))
    return float(
        special.ndtr((trial.side * (theta - 0.5) - trial.decision.critical() * null) / alternative)
    )


def check(trial: Trial) -> None:
    """Refuse what Web Appendix B's variance does not cover."""
    structure = trial.structure
    beyond = {
        "an outcome with ties": not trial.outcome._untied(),
        "covariates or periods": not structure.plain,
        "a margin": trial.null != 0,
        "unequal cluster sizes, or a mean size that is not whole": structure.clusters.cv
        or structure.k % 1,
        "attrition in clusters, which makes their sizes unequal": (
            structure.units.kept < 1 and structure.clustered
        ),
        "a different gamma in each arm": structure.gamma[0] != structure.gamma[1],
    }
    for feature, present in beyond.items():
        if present:
            raise ValueError(
                Message(
                    "beyond_the_method",
                    "{method} does not cover {feature}. Use {refined} or {whitehead}.",
                    method=Stated("method", "rosner_glynn"),
                    feature=feature,
                    refined=_instead(trial, "refined"),
                    whitehead=_instead(trial, "whitehead"),
                )
            )


def _instead(trial: Trial, method: str) -> Setting | Offer:
    """Another method, which may not cover a test that was named for this one."""
    setting = Setting("method", method)
    if trial.planned.planned_test is None:
        return setting
    words = Message("and", "{method} (and {cure})", method=setting, cure=Without("test"))
    return Offer(words, {"method": method, "test": None})


METHOD = Method(
    name="rosner_glynn",
    covers=lambda _: ("wilcoxon",),
    fixed_power=power,
    check=check,
    fixed_fewest=lambda trial: math.ceil(1 / trial.structure.units.kept),
    test="wilcoxon",
    title="Rosner and Glynn's formula",
)
