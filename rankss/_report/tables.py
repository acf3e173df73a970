"""A report's own tables."""

from typing import NamedTuple

from .._display.result import percent
from .._wording import sensitivity
from .._wording.description import Description
from .._wording.rounding import ratio

FACTORS = (0.6, 0.8, 1, 1.2)
"""The effects tried, as multiples of the assumed one's distance from the null."""


class Cell(NamedTuple):
    """A power, and whether it is that of the design's own assumptions."""

    text: str
    planned: bool


class Sensitivity(NamedTuple):
    """Power at the design's size, by the effect (rows) and the rank ICC (columns)."""

    caption: str
    headings: list[str]
    rows: list[tuple[str, list[Cell]]]


def power_table(described: Description) -> Sensitivity:
    """Without clusters there is one column."""
    plan, structure = described.plan, described.structure
    gammas = sensitivity.gammas(plan) if described.layout.correlated else [structure.gamma]
    headings = [f"Rank ICC {sensitivity.name(gamma)}" for gamma in gammas]

    def cell(odds_ratio: float, gamma: sensitivity.Pair) -> Cell:
        power = sensitivity.power(plan, odds_ratio, structure.with_gamma(gamma))
        planned = odds_ratio == plan.odds_ratio and gamma == structure.gamma
        return Cell("not available" if power is None else percent(power), planned)

    odds_ratios = dict.fromkeys(sensitivity.scaled_effect(plan, factor) for factor in FACTORS)
    return Sensitivity(
        caption=(
            f"Power at the planned size if the assumptions are off, by {plan._method.title}. The "
            "assumed values are in bold."
        ),
        headings=[
            described.estimand.capitalize(),
            *(headings if described.layout.correlated else ["Power"]),
        ],
        rows=[(ratio(x), [cell(x, gamma) for gamma in gammas]) for x in odds_ratios],
    )
