"""The bounds of a trial with three looks."""

import rankss

looks = rankss.Looks(3, futility=rankss.bounds.obrien_fleming())
rankss.plot.bounds(rankss.sample_size(odds_ratio=1.6, method="refined", looks=looks))
