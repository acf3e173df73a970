"""
Ventilator-free days from a published summary
=============================================

A trial in intensive care will count the days free of a ventilator up to day 28, with death scored
as -1. Suppose that an earlier report gives only this much of its control arm: a median of 18 days,
an upper quartile of 23, 28% who died, and 5% who survived with no free day. These figures are
invented.
"""

# %%
# From the summary to a distribution
# ----------------------------------
# The two heaps keep their shares. A smooth curve through the quantiles spreads everyone else over
# the other days.
import matplotlib.pyplot as plt

import rankss
from rankss import effects

levels = range(-1, 29)
days = rankss.Ordinal.from_quantiles({0.5: 18, 0.75: 23}, levels=levels, heaps={-1: 0.28, 0: 0.05})

_, ax = plt.subplots(layout="constrained")
ax.bar(days.levels, days.pi0)
ax.set(xlabel="Ventilator-free days, with death as -1", ylabel="Share of the control arm")

# %%
# An effect in days
# -----------------
# The clinicians would change their practice for two more free days on average.
design = rankss.sample_size(effect=effects.mean_difference(2), outcome=days, power=0.9)
design

# %%
# The model moves the whole distribution, so it also lowers the share who die. Ask the clinicians
# whether they believe that.
rankss.plot.outcome(design).set_xlabel("Ventilator-free days, with death as -1")

# %%
# How much rests on the summary
# -----------------------------
# Quantiles are reported in whole days, and another study would have had other ones. We try
# neighbouring medians, with the same gain of two days stated in each of two ways.
print("Control median   Mean rises by 2   Median rises by 2")
for median in (16, 18, 20):
    nearby = rankss.Ordinal.from_quantiles(
        {0.5: median, 0.75: 23}, levels=levels, heaps={-1: 0.28, 0: 0.05}
    )
    gains = effects.mean_difference(2), effects.medians(experiment=median + 2)
    sizes = [rankss.sample_size(effect=gain, outcome=nearby, power=0.9).n for gain in gains]
    print(f"{median:14} {sizes[0]:17,} {sizes[1]:19,}")

# %%
# The size for a difference in means moves by about a tenth. That for a difference in medians
# changes several times over, since it rests on how many patients have two particular values.
#
# If the treatment does not save lives
# ------------------------------------
# A hierarchy gives death its own effect. Here it has none, and the survivors have the same odds
# ratio as before.
survivors = rankss.Ordinal(pi0=[p / (1 - 0.28) for p in days.pi0[1:]], levels=range(29))
same_deaths = rankss.Hierarchy(
    {"death": (0.28, 0.28)}, rest=survivors, odds_ratio=design.odds_ratio
)
power = rankss.power(outcome=same_deaths, n=design.n, method="refined").power
print(f"Power with {design.n:,} patients: {power:.0%}")

# %%
# Much of the planned power came from the deaths that the model took to be prevented.
