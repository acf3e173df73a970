"""How far Whitehead's formula lies from the usual ones for two proportions."""

import itertools
from typing import Any

import rankss

from . import r


def rows() -> list[dict[str, Any]]:
    """Unrounded totals for 90% power at the two-sided 5% level. The pooled one is R's."""
    table = []
    for p0, odds_ratio in itertools.product([0.02, 0.1, 0.3, 0.5], [0.2, 0.5, 2, 5]):
        p1 = odds_ratio * p0 / (1 - p0 + odds_ratio * p0)
        design = rankss.sample_size(outcome=rankss.Binary(p0=p0), odds_ratio=odds_ratio, power=0.9)
        (pooled,) = r.evaluate("sum(Hmisc::bsamsize(p0, p1, power = 0.9))", {"p0": p0, "p1": p1})
        table.append(
            {
                "p0": p0,
                "odds_ratio": odds_ratio,
                "whitehead": design.n_exact,
                "pooled": pooled,
                "unpooled": rankss.classical.n_binary_unpooled(p0, p1, power=0.9),
                "noted": any("pooled formula" in note for note in design.notes),
            }
        )
    return table
