"""What `wins` finds."""

from dataclasses import dataclass, field

from ..._display.result import Noted, Summary, percent
from ..._input.labels import Label, listing
from .. import inference


@dataclass(frozen=True, kw_only=True)
class WinsTier:
    """One tier of a :class:`WinsResult`.

    Attributes
    ----------
    name : str
        Its heading in `y`.
    wins, losses : float
        The shares of all the pairs that this tier decides for the experiment arm, and against it.
    threshold, lower_is_better, levels
        Its rule, as given. A threshold of 0 means that any difference counts.
    n_censored, n_missing : int
        The participants whose value is only a lower limit, and those who have none.
    """

    name: str
    wins: float
    losses: float
    threshold: float
    lower_is_better: bool
    levels: tuple[Label, ...] | None
    n_censored: int
    n_missing: int

    def _rule(self) -> str:
        rule = f"the {'lower' if self.lower_is_better else 'higher'} value wins"
        if self.threshold:
            rule += f", by {self.threshold:.6g} or more"
        if self.levels:
            rule += f"; the levels are {listing(self.levels)}"
        counts = {"censored": self.n_censored, "missing": self.n_missing}
        lacking = " and ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        return f"{self.name}: {rule}" + f"; {lacking}" * bool(lacking)


@dataclass(frozen=True, kw_only=True)
class WinsResult(Noted):
    """The result of :func:`wins`.

    Attributes
    ----------
    wins, losses, ties : float
        The shares of (experiment, control) pairs that the experiment arm wins, loses and ties.
    by_tier : tuple of WinsTier
        What each tier decides, with the most important first.
    win_ratio : float or None
        Wins over losses. None if no pair is lost.
    win_odds : float
        The same, with half of the ties added to each.
    net_benefit : float
        Wins less losses.
    win_ratio_ci, win_odds_ci, net_benefit_ci : (float, float)
        Two-sided intervals, whatever the alternative. The first is None if no pair is lost, or
        none is won.
    se_log_win_ratio, se_log_win_odds : float
        The standard errors behind them. The first is None if its interval is.
    statistic, df, pvalue : float
        The log win odds over its standard error, the degrees of freedom, and the p-value.
    n, m, n_omitted : int
        The participants and clusters analysed (`m` is None without clusters), and the rows omitted.
    alternative, confidence_level
        As given.
    notes : tuple of str
        What was done to the data, and what limits the result.
    control : str or number
        The control arm's label.
    """

    wins: float
    losses: float
    ties: float
    by_tier: tuple[WinsTier, ...]
    win_ratio: float | None
    win_ratio_ci: tuple[float, float] | None
    se_log_win_ratio: float | None
    win_odds: float
    win_odds_ci: tuple[float, float]
    se_log_win_odds: float
    net_benefit: float
    net_benefit_ci: tuple[float, float]
    statistic: float
    df: float
    pvalue: float
    n: int
    m: int | None
    n_omitted: int
    alternative: str
    confidence_level: float
    notes: tuple[str, ...]
    control: Label | None = field(default=None, compare=False)

    def _summary(self) -> Summary:
        def estimate(value: float, ci: tuple[float, float]) -> str:
            return inference.describe_estimate(value, ci, self.confidence_level)

        ratio = "cannot be estimated; see the notes"
        if self.win_ratio and self.win_ratio_ci:
            ratio = estimate(self.win_ratio, self.win_ratio_ci)
        pairs = (
            f"the experiment arm wins {percent(self.wins)} and loses {percent(self.losses)}; "
            f"{percent(self.ties)} tie"
        )
        test = f"t test of the log win odds, on {self.df:,.1f} degrees of freedom"
        facts = [
            inference.describe_data(self.n, self.m),
            *inference.describe_coding(None, self.control),
            *((f"Tier {j}", tier._rule()) for j, tier in enumerate(self.by_tier, 1)),
            ("Pairs", pairs),
            ("Win ratio", ratio),
            ("Win odds", estimate(self.win_odds, self.win_odds_ci)),
            ("Net benefit", estimate(self.net_benefit, self.net_benefit_ci)),
            ("Test", f"{test}; alternative: {self.alternative}"),
            ("Result", f"statistic {self.statistic:.3f}, p = {self.pvalue:.3g}"),
        ]
        tables = [self._table()] if len(self.by_tier) > 1 else []
        return Summary("Win statistics", facts, tables, self._notes)

    def _table(self) -> list[tuple[str, ...]]:
        rows, tied = [("Share of all pairs", "Won", "Lost", "Still tied")], 1.0
        for tier in self.by_tier:
            tied = max(tied - tier.wins - tier.losses, 0)
            rows.append((tier.name, percent(tier.wins), percent(tier.losses), percent(tied)))
        return list(rows)
