"""
Work with a fixed number of clusters
====================================

A region has 16 hospitals and can get no more. The outcome is a four-point disability scale, and the
ranks of two patients in one hospital have a correlation (the rank ICC) of 0.04. What can a trial
there detect?
"""

# %%
# Ask for the cluster size
# ------------------------
# Lower is better on this scale, so a benefit is an odds ratio below 1.
import rankss

disability = rankss.Ordinal(
    pi0=[0.35, 0.3, 0.2, 0.15], levels=["none", "slight", "moderate", "severe"]
)
region = {"outcome": disability, "gamma": 0.04, "cv": 0.3, "method": "refined"}
try:
    rankss.cluster_size(**region, m=16, odds_ratio=0.6)
except rankss.InfeasibleDesignError as error:
    print(error)

# %%
# Ask for the effect instead
# --------------------------
table = rankss.grid(
    rankss.detectable_effect,
    vary={"k": [10, 20, 40, 60, 100, 150, 200, 300], "m": [16, 24, 32]},
    direction="lower",
    **region,
)
ax = rankss.plot.curves(table, x="k", y="odds_ratio", by="m")
ax.axhline(0.6, color="0.6", linewidth=1)
ax.set_ylabel("Odds ratio detectable with 80% power")

# %%
# Each curve flattens, because differences between hospitals soon outweigh those between patients.
# With 16 hospitals it never reaches 0.6; with 24 it does. So the choice is more hospitals, or a
# treatment that could plausibly halve the odds:
design = rankss.cluster_size(**region, m=16, odds_ratio=0.5)
design

# %%
# Show clinicians what that effect means before settling on it. Here it would raise the share with
# no disability from about a third to about a half.
rankss.plot.outcome(design)
