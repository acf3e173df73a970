"""The most power that a budget buys."""

from collections.abc import Sequence
from dataclasses import replace

from .._base.numerics import least_whole
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message, Offer, Stated
from .._sizing import cost
from .._sizing.cost import Point
from .._sizing.plan import PlanT, check_design
from .._wording.rounding import money
from . import priced

CERTAIN = 1 - 1e-12
"""Above this, powers differ only by rounding error."""


def afford(
    design: PlanT,
    *,
    budget: float,
    per_cluster: float | Sequence[float],
    per_participant: float | Sequence[float],
    max_k: int | None = None,
) -> PlanT:
    """Find the design of most power whose cost is within a budget.

    The costs and the search are those of :func:`cheapest`. For a design from :func:`assure`, it is
    the expected power that is made as large as it can be.

    Parameters
    ----------
    design : Design
        It gives the assumptions. Its size and any target power are ignored. An individual trial
        stays one.
    budget : float
        The most that the trial may cost.
    per_cluster, per_participant, max_k
        As in :func:`cheapest`.

    Returns
    -------
    Design
        With its `cost`, and no `target_power`. Its R script takes the size as given, and works out
        the power and the cost.

    Raises
    ------
    InfeasibleDesignError
        If even the smallest trial costs more.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=1.5, gamma=0.08, k=20, method="refined")
    >>> best = afford(design, budget=200_000, per_cluster=4000, per_participant=60)
    >>> best.m, best.k, round(best.power, 3)
    (34, 31, 0.511)
    """
    priced.check_free(check_design(design))
    budget = limits.PRICE.number("budget", budget)
    if design._trial.advantage <= 0:
        raise ValueError(
            Message(
                "no_effect_to_buy",
                "`design` assumes no effect to detect, so no budget adds to its power. Give it the "
                "effect that you expect.",
            )
        )
    prices = replace(priced.read_prices(design, per_cluster, per_participant, max_k), budget=budget)
    choices = priced.Choices(replace(design, target_power=None), prices)
    box = choices.lowest, choices.highest
    if (least := choices.cost(choices.lowest)) > budget * (1 + cost.ROUNDING):
        raise InfeasibleDesignError(
            Message(
                "budget_too_small",
                "{budget} is too little: the smallest trial that can be analysed costs {least}.",
                budget=Stated("budget", budget),
                least=Offer(money(least), {"budget": least}),
            )
        )
    best = cost.strongest(choices.cost, choices.power, budget, *box, _start(choices, budget))
    # Where the power is all but certain, many designs have it, and the rest of the money is saved.
    if choices.power(best) > CERTAIN:
        best = cost.least(choices.cost, choices.power, CERTAIN, *box, best)
    if max(best[:-1]) == limits.SEARCHED.most:
        raise ValueError(
            Message(
                "beyond_the_search",
                "`budget` buys {most:,} or more clusters or participants in a group, which is the "
                "limit of this search. Check the costs.",
                most=limits.SEARCHED.most,
            )
        )
    return choices.chosen(best, "budget")


def _start(choices: priced.Choices[PlanT], budget: float) -> Point:
    """As many clusters of the textbook's size as the budget allows."""
    k, fewest, most = choices.likely_k, choices.fewest, limits.SEARCHED.most
    beyond = least_whole(lambda m: choices.cost(choices.even(m, k)) > budget, fewest, fewest, most)
    return choices.lowest if beyond == fewest else choices.even(beyond - 1 if beyond else most, k)
