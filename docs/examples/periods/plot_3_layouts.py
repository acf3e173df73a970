"""
Compare four layouts with the same measurements
===============================================

A trial can afford 24 clusters and 60 measurements in each, all on different people. It can take
them in one period, or spread them over several. Which layout gives the most power for an odds ratio
of 1.6?
"""

# %%
# The layouts
# -----------
# ``k`` is the number measured in a cluster in one period. ``gamma``, the rank ICC, is the
# correlation between two of their ranks. ``cac``, the cluster autocorrelation, says how stable a
# cluster is over time: 1 if its level never changes, and 0 if its periods are unrelated.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rankss
from rankss import Periods

budget = {"odds_ratio": 1.6, "m": 24, "method": "refined"}


def layouts(cac):
    return {
        "parallel": {"k": 60},
        "baseline": {"k": 30, "periods": Periods.baseline(cac=cac)},
        "crossover": {"k": 30, "periods": Periods.crossover(cac=cac)},
        "stepped wedge": {"k": 12, "periods": Periods.stepped_wedge(4, cac=cac)},
    }


designs = {name: rankss.power(**budget, **kind, gamma=0.05) for name, kind in layouts(0.8).items()}
_, axes = plt.subplots(2, 2, figsize=(9, 4.6), layout="constrained")
for ax, (name, design) in zip(axes.flat, designs.items(), strict=True):
    rankss.plot.layout(design, ax=ax)
    ax.set_title(name.capitalize(), loc="left")
    if name != "baseline":
        ax.get_legend().remove()

# %%
# Their power
# -----------
# Take a rank ICC of 0.05 and an autocorrelation of 0.8. Each simulated power has a standard error
# of 1 point or less.
results = {}
for name, design in designs.items():
    run = rankss.simulate(design, n_sim=2000, rng=1)
    results[name] = {
        "Power by formula, %": design.power,
        "Simulated power, %": run.power,
        "Type I error, %": run.type_i_error,
    }
(100 * pd.DataFrame(results).T).round(1)

# %%
# The order depends on the correlations
# -------------------------------------
gammas = np.linspace(0, 0.2, 11)
_, axes = plt.subplots(1, 2, figsize=(9, 4.4), sharey=True, layout="constrained")
for ax, cac in zip(axes, (0.8, 0.4), strict=True):
    table = pd.concat(
        rankss.grid(rankss.power, vary={"gamma": gammas}, **budget, **kind).assign(layout=name)
        for name, kind in layouts(cac).items()
    )
    rankss.plot.curves(table, x="gamma", y="power", by="layout", ax=ax)
    ax.set(title=f"Cluster autocorrelation {cac}", ylim=(0, 1.02))

# %%
# The crossover is never beaten, because every cluster has both conditions and every period is
# balanced. But it needs a treatment that can be withdrawn and leaves no trace.
#
# Of the others, the parallel trial is best when clusters differ little. As they differ more, it
# pays to compare each with itself, and the stepped wedge and then the baseline overtake it.
#
# One caution favours the simpler layouts. We gave each the same correlations, as if a period were
# equally long in all. The wedge then lasts five times as long as the parallel trial, and over that
# time its correlations may fade. ``decay=True`` allows for that.
