"""`wins`: from the user's columns to the result."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from ..._base.types import Floats, Ints
from ..._display.result import percent
from ..._input import checks as check
from ..._input import tiers as input_tiers
from ..._input.columns import Columns
from ..._input.tiers import Tier
from ..._messages import Given, Message, Name
from .. import inference
from ..batch import Clusters
from . import pairs, skew, statistics
from .result import WinsResult, WinsTier

TREND = 1.28
"""A statistic beyond this, a one-sided p-value of 0.1, may be reported as a trend."""
CLEARLY = 1.5
"""A tier that has this many losses for each win, or the reverse, is clearly one-sided."""


def wins(
    y: Any,
    arm: Any,
    *,
    cluster: Any = None,
    thresholds: Any = None,
    censored: Any = None,
    lower_is_better: Any = (),
    alternative: Literal["two-sided", "greater", "less"] = "two-sided",
    confidence_level: float = 0.95,
    control: Any = None,
    levels: Any = None,
    nan_policy: Literal["raise", "omit"] = "raise",
) -> WinsResult:
    r"""Compare two arms by the win ratio, the win odds and the net benefit.

    Every experimental participant is compared with every control. The first tier that can tell
    them apart decides the pair, and a missing value passes it to the next. With :math:`W` and
    :math:`L` the shares of pairs won and lost,

    .. math::

       \text{win ratio} = \frac{W}{L}, \qquad \text{win odds} = \frac{1 + W - L}{1 - W + L},
       \qquad \text{net benefit} = W - L

    See :doc:`/primer/wins`.

    Parameters
    ----------
    y : array_like, DataFrame or dict of columns
        The outcome, or its tiers with the most important first. **Higher values win**, unless
        `lower_is_better` names the tier.
    arm, cluster, control, confidence_level
        As in :func:`fit_po`.
    thresholds : dict, optional
        By tier, the least difference that decides a pair. With `levels`, it counts categories.
    censored : dict, optional
        By tier, a column that is true where the value is only a lower limit, such as the time
        followed without an event. This is the opposite of an event indicator.
    lower_is_better : list of str, or bool
        The tiers in which the lower value wins, such as a count of admissions. True names all.
    alternative : {"two-sided", "greater", "less"}
        "greater" means that the experiment arm wins more pairs than it loses.
    levels : dict, optional
        By tier, its categories from lowest to highest. With one tier, this, `thresholds` and
        `censored` need no dict.
    nan_policy : {"raise", "omit"}
        Whether to refuse or omit a row that lacks its arm, its cluster or *every* tier.

    Returns
    -------
    WinsResult

    Examples
    --------
    Of these 16 pairs, death decides 8. A difference of 5 points in the score decides 4 more:

    >>> y = {"died": [1, 1, 0, 0, 1, 0, 0, 0], "score": [None, None, 50, 60, None, 52, 58, 70]}
    >>> arm = [0, 0, 0, 0, 1, 1, 1, 1]
    >>> result = wins(y, arm, lower_is_better=["died"], thresholds={"score": 5})
    >>> [(16 * tier.wins, 16 * tier.losses) for tier in result.by_tier]
    [(6.0, 2.0), (3.0, 1.0)]
    >>> result.win_ratio, result.net_benefit
    (3.0, 0.375)
    """
    check.choice("alternative", alternative, inference.ALTERNATIVES)
    level = inference.check_level(confidence_level)
    tiers, data = input_tiers.read(
        y,
        arm=arm,
        cluster=cluster,
        thresholds=thresholds,
        censored=censored,
        lower_is_better=lower_is_better,
        control=control,
        levels=levels,
        nan_policy=nan_policy,
    )
    tally = pairs.tally(tiers, data.arm)
    arms = _Arms(data, tally.rows)
    won, lost = (tally.by_tier.sum(axis=0) / arms.pairs).tolist()

    net = tally.wins - tally.losses
    variance, freedom = arms.variance(net, won - lost)
    if not variance[0] > statistics.ROUNDING:
        raise ValueError(_no_variance(won, lost, clustered=bool(arms.clusters)))
    test = statistics.log_win_odds(np.array([won - lost]), variance, freedom)
    log_odds, se, df = float(test.delta[0]), float(test.se[0]), float(freedom[0])
    low, high = inference.interval(log_odds, se, level, df)

    se_ratio = ratio_ci = None
    if won and lost:
        se_ratio = math.sqrt(arms.variance(tally.wins / won - tally.losses / lost, 0)[0][0])
        ratio_ci = _exp(*inference.interval(math.log(won / lost), se_ratio, level, df))
    by_tier = tuple(map(_record, tiers, tally.by_tier / arms.pairs))
    return WinsResult(
        wins=won,
        losses=lost,
        ties=float((arms.pairs - tally.by_tier.sum()) / arms.pairs),
        by_tier=by_tier,
        win_ratio=won / lost if lost else None,
        win_ratio_ci=ratio_ci,
        se_log_win_ratio=se_ratio,
        win_odds=(1 + won - lost) / (1 - won + lost),
        win_odds_ci=_exp(low, high),
        se_log_win_odds=se,
        net_benefit=won - lost,
        net_benefit_ci=(math.tanh(low / 2), math.tanh(high / 2)),
        statistic=log_odds / se,
        df=df,
        pvalue=float(inference.p_value(test.statistic(0), freedom, alternative)[0]),
        n=data.arm.size,
        m=arms.clusters.arm.size if arms.clusters else None,
        n_omitted=data.n_omitted,
        alternative=alternative,
        confidence_level=level,
        notes=(
            *data.notes,
            *against(by_tier, log_odds / se),
            *_on_gaps(by_tier, tally.one_order),
            *_on_the_test(won, lost, df),
            *_on_skew(arms, net, won - lost, (1 - level) / 2),
        ),
        control=data.control,
    )


class _Arms:
    """Who was randomized to what, in the order of a tally's rows."""

    def __init__(self, data: Columns, rows: Ints | slice) -> None:
        treated = data.arm.astype(bool)[rows]
        self.rows = np.flatnonzero(~treated), np.flatnonzero(treated)
        self.n = np.array([each.size for each in self.rows], dtype=float)
        self.pairs = float(self.n.prod())
        self.clusters = None
        if data.cluster is not None:
            arm = Clusters.arms(data.arm, data.cluster)
            self.clusters = Clusters(arm, 1, data.cluster[rows], np.arange(data.arm.size))
        if (np.bincount(self.clusters.arm) if self.clusters else self.n).min() < 2:
            raise ValueError(
                Message(
                    "lone_unit",
                    "An arm has only one {unit}, and the analysis needs two or more in each.",
                    at="cluster" if self.clusters else "arm",
                    unit="cluster" if self.clusters else "participant",
                )
            )

    def variance(self, totals: Floats, mean: float) -> tuple[Floats, Floats]:
        """That of a mean over all pairs, and its df, from each row's total over its own pairs."""
        if clusters := self.clusters:
            expected = mean * clusters.sizes / self.n[clusters.arm]
            return statistics.by_cluster(clusters.total(totals) / self.pairs - expected, clusters)
        squares = np.array([[x @ x] for x in self.residuals(totals, mean)]) / self.pairs**2
        return statistics.individually(squares, self.n[:, None])

    def residuals(self, totals: Floats, mean: float) -> list[Floats]:
        """By arm, each row's total less what it would be at the mean."""
        others = self.n[::-1]
        return [totals.take(rows) - mean * n for rows, n in zip(self.rows, others, strict=True)]


def _exp(low: float, high: float) -> tuple[float, float]:
    return inference.odds_ratio(low), inference.odds_ratio(high)


def _record(tier: Tier, shares: Floats) -> WinsTier:
    return WinsTier(
        name=tier.name,
        wins=float(shares[0]),
        losses=float(shares[1]),
        threshold=tier.threshold,
        lower_is_better=tier.lower_is_better,
        levels=tier.levels,
        n_censored=0 if tier.censored is None else int(tier.censored.sum()),
        n_missing=int(np.count_nonzero(np.isnan(tier.values))),
    )


def _no_variance(won: float, lost: float, *, clustered: bool) -> Message:
    if not won + lost:
        return Message(
            "all_pairs_tie",
            "Every pair ties, so the arms cannot be compared. Check `y` and any `thresholds`.",
        )
    if 1 in (won, lost):
        return Message(
            "every_pair_won",
            "Separation: one arm wins every pair, so the win odds have no finite logarithm.",
            "`rankss.wilcoxon` can still test the difference.",
        )
    return Message(
        "no_variance",
        "The {units} within each arm are alike, so the variance is zero and no test is possible. "
        "Check {column}.",
        units="clusters" if clustered else "participants",
        column=Name("cluster" if clustered else "y"),
    )


def against(tiers: Sequence[WinsTier], statistic: float) -> Iterator[str]:
    """The tiers that go against the result. If there is no trend, only those that do so clearly."""
    net = sum(tier.wins - tier.losses for tier in tiers)
    for tier in tiers:
        clearly = max(tier.wins, tier.losses) > CLEARLY * min(tier.wins, tier.losses)
        if net * (tier.wins - tier.losses) < 0 and (clearly or abs(statistic) > TREND):
            yield Message(
                "tier_disagrees",
                "The tier {name} favours the {arm} arm, against the overall result: the "
                "experiment arm wins {wins} of all pairs there, and loses {losses}.",
                name=Given(tier.name),
                arm="control" if net > 0 else "experiment",
                wins=percent(tier.wins),
                losses=percent(tier.losses),
            )


def _on_gaps(tiers: Sequence[WinsTier], one_order: bool) -> Iterator[str]:
    if one_order:
        return
    if any(tier.n_missing for tier in tiers):
        yield (
            "A missing value passed its pairs to the next tier, or left them tied. That can bias "
            "the result if values are missing for a reason that is related to the outcome."
        )
    if any(tier.n_censored for tier in tiers):
        yield (
            "With censoring, the estimates depend on how long participants were followed. The "
            "test assumes that censoring is alike in the two arms."
        )


def _on_the_test(won: float, lost: float, df: float) -> Iterator[str]:
    if not (won and lost):
        yield (
            f"The experiment arm {'loses' if won else 'wins'} no pair, so the win ratio has no "
            "interval, and the p-value is rough."
        )
    if df < 3:
        yield f"With only {df:.1f} degrees of freedom, the test's level is uncertain."


def _on_skew(arms: _Arms, net: Floats, mean: float, level: float) -> Iterator[str]:
    if arms.n[0] == arms.n[1]:
        return
    control, experiment = arms.residuals(net, mean)
    better = np.concatenate([control / -arms.n[1], experiment / arms.n[0]])
    squares = better**2
    skewness = float(squares @ better / better.size / squares.mean() ** 1.5)
    if skew.tail_error(skewness, arms.n, level) > skew.TOLERATED * level:
        yield (
            "The arms are unequal and many outcomes tie. The p-value is then too small, and the "
            "intervals too narrow, if the smaller arm has the fewer outcomes outside that tie."
        )
