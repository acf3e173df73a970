"""
Take a stepped wedge from design to analysis
============================================

Hospitals adopt a faster triage in four waves, in a random order, until all have it. The outcome is
the waiting time, which is skewed, and which is falling everywhere anyway. Treated patients come
later on average, so a careless analysis credits the triage with that trend. The numbers are
invented.
"""

# %%
# Size it
# -------
# Each hospital measures 15 new patients in each of five periods. The ranks of two patients in one
# hospital and period have a correlation (the rank ICC) of 0.05. ``cac=0.8`` with ``decay=True``
# multiplies that by 0.8 for each period between them. The triage should multiply the odds of a
# longer wait by 0.55, at once and for good.
import numpy as np
import pandas as pd

import rankss

wedge = rankss.Periods.stepped_wedge(4, cac=0.8, decay=True)
design = rankss.sample_size(odds_ratio=0.55, k=15, gamma=0.05, periods=wedge, method="refined")
design

# %%
rankss.plot.layout(design)


# %%
# Draw a trial with a trend
# -------------------------
# The design needs no guess at the trend, because the analysis lets each period have its own
# distribution. Here waits fall by a fifth in each period, whatever the triage.
def draw(rng, null=False):
    trial = rankss.draw_trial(design, rng=rng, null=null)
    return trial.assign(minutes=60 * trial.y**0.4 * 0.8**trial.period)


trial = draw(rng=1)
medians = trial.groupby(["arm", "period"], as_index=False).minutes.median()
medians["triage"] = medians.arm.map({0: "usual", 1: "faster"})
medians["period"] += 1
ax = rankss.plot.curves(medians, x="period", y="minutes", by="triage")
ax.set(ylabel="Median wait, in minutes", xticks=range(1, 6), ylim=(0, None))


# %%
# The effect is the gap between the lines within a period. Their common slope is the trend.
#
# Analyse it
# ----------
# The protocol fixes the correlations in advance. They weight the comparisons. If the effect is
# constant, wrong values cost some precision and leave the test valid.
def planned(trial):
    working = {"gamma": 0.05, "cac": 0.8, "decay": True}
    return rankss.fit_marginal(
        trial.minutes, trial.arm, cluster=trial.cluster, period=trial.period, **working
    )


planned(trial)


# %%
# The interval covers the true 0.55. Now compare all treated waits with all untreated ones:
def pooled(trial):
    return rankss.fit_po(trial.minutes, trial.arm)


low, high = pooled(trial).odds_ratio_ci
print(f"Pooled: odds ratio {pooled(trial).odds_ratio:.2f} ({low:.2f} to {high:.2f})")

# %%
# Repeat it, with and without an effect
# -------------------------------------
rng, rows = np.random.default_rng(2), []
for truth, null in {"Odds ratio 0.55": False, "No effect": True}.items():
    for _ in range(500):
        trial = draw(rng, null)
        for name, fit in {"planned": planned(trial), "pooled": pooled(trial)}.items():
            rows.append((truth, name, fit.delta, fit.pvalue < 0.05))
fits = pd.DataFrame(rows, columns=["Truth", "Analysis", "delta", "rejects"])
means = fits.groupby(["Truth", "Analysis"], sort=False).mean()
pd.DataFrame(
    {
        "Geometric mean odds ratio": np.exp(means.delta),
        "Trials with p < 0.05, %": 100 * means.rejects,
    }
).round(2)

# %%
# With 500 trials, the standard error is about 2 points for the power and 1 for the type I error.
# The planned analysis recovers the odds ratio, and has its planned power and level under the trend.
# The pooled one finds an effect in every trial that has none.
#
# The model allows any trend that the hospitals share. It does not allow an effect that builds up
# over several periods. If the triage takes time to bed in, leave that time unmeasured with
# ``transition=``.
