"""Trade the number of clusters against their size."""

from collections.abc import Sequence

from .._base.numerics import least_whole
from .._display.result import stated
from .._errors import InfeasibleDesignError
from .._input import limits
from .._messages import Message
from .._sizing import cost, solve
from .._sizing.plan import Plan, PlanT, check_design
from . import priced


def cheapest(
    design: PlanT,
    *,
    per_cluster: float | Sequence[float],
    per_participant: float | Sequence[float],
    max_k: int | None = None,
) -> PlanT:
    r"""Find the design of least cost that reaches the target power.

    .. math:: \text{cost} = m \times \text{per\_cluster} + n \times \text{per\_participant}

    The search is over whole numbers of clusters and whole cluster sizes, by the design's own
    method, so the refined method feels what few clusters cost in degrees of freedom. For a design
    from :func:`assure`, it is the expected power that must reach the target.

    Parameters
    ----------
    design : Design
        It gives the assumptions and the target. An individual trial stays one.
    per_cluster, per_participant : float or (float, float)
        The costs, in any currency. If either is a (control, experiment) pair, or the design has
        several arms, the control arm's share is chosen too. With periods they are for the whole
        trial, over all of a person's measurements.
    max_k : int, optional
        The largest cluster that can be recruited, on average.

    Returns
    -------
    Design
        With its `cost`.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=1.7, gamma=0.05, k=10)
    >>> best = cheapest(design, per_cluster=1000, per_participant=50)
    >>> best.m0, best.k, best.cost
    (16, 21, 65600.0)
    """
    target = _target(check_design(design))
    choices = priced.Choices(
        design, priced.read_prices(design, per_cluster, per_participant, max_k)
    )
    k, fewest = choices.likely_k, choices.fewest
    m = least_whole(
        lambda m: choices.power(choices.even(m, k)) >= target, fewest, fewest, limits.SEARCHED.most
    )
    if m is None:
        raise InfeasibleDesignError(
            Message(
                "beyond_the_search",
                "{target} power takes over {most:,} clusters in a group, which is the limit of "
                "this search. Raise `max_k`, or assume a larger effect.",
                target=stated(target),
                most=limits.SEARCHED.most,
            )
        )
    box = choices.lowest, choices.highest
    best = cost.least(choices.cost, choices.power, target - solve.DUST, *box, choices.even(m, k))
    return choices.chosen(best, "cost")


def _target(design: Plan) -> float:
    if design.target_power is None:
        raise ValueError(
            Message(
                "no_target",
                "`design` has no target power. Make it with `rankss.sample_size` or "
                "`rankss.cluster_size`.",
            )
        )
    priced.check_free(design)
    return design.target_power
