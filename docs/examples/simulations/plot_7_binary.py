"""
Compare with the usual formulas for a binary outcome
====================================================

A binary outcome is an ordinal one with two categories. Web Figures 5 and 6 of the paper compare
Whitehead's formula with the pooled and unpooled formulas for two proportions, at 90% power.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.special import expit, logit

import rankss
from rankss import classical, formulas


def per_arm(p0, delta, gamma=0.0, k=1):
    """Each formula's unrounded clusters per arm. A binary outcome's rank ICC is its ICC."""
    p1 = expit(logit(p0) + delta)
    pi_bar = np.stack([1 - (p0 + p1) / 2, (p0 + p1) / 2], axis=-1)
    totals = {
        "Whitehead": formulas.n_ordinal(delta, pi_bar, gamma=gamma, k=k, power=0.9),
        "pooled": classical.n_binary_pooled(p0, p1, rho=gamma, k=k, power=0.9),
        "unpooled": classical.n_binary_unpooled(p0, p1, rho=gamma, k=k, power=0.9),
    }
    return pd.DataFrame(totals) / (2 * k)


delta, gamma = np.linspace(0.5, 1.5, 21), np.linspace(0, 0.9, 19)
_, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
individual = per_arm(0.5, delta).assign(delta=delta).melt("delta", var_name="formula")
rankss.plot.curves(individual, x="delta", y="value", by="formula", ax=left)
left.set(title="Web Figure 5: control risk 0.5", ylabel="Participants per arm")
clustered = per_arm(0.5, 1, gamma, k=5).assign(gamma=gamma).melt("gamma", var_name="formula")
rankss.plot.curves(clustered, x="gamma", y="value", by="formula", ax=right)
right.set(title="Web Figure 6: clusters of 5, δ = 1", ylabel="Clusters per arm")

# %%
# **What agrees.** At a middling risk, the three formulas are nearly the same, with or without
# clusters.
#
# **What does not.** That is not so for rare events and large effects.
risk, tables = np.geomspace(0.01, 0.5, 25), []
for odds_ratio in (0.2, 0.5, 2, 5):
    sizes = per_arm(risk, np.log(odds_ratio))
    ratio = sizes.Whitehead / sizes.pooled
    tables.append(pd.DataFrame({"risk": risk, "ratio": ratio, "odds_ratio": odds_ratio}))
ax = rankss.plot.curves(pd.concat(tables), x="risk", y="ratio", by="odds_ratio")
ax.axhline(1, color="0.6", linewidth=1)
ax.set(xscale="log", xlabel="Control risk", ylabel="Whitehead's size over the pooled one")

# %%
# There Whitehead's formula asks for far too few, and the design's notes say so.
design = rankss.sample_size(outcome=rankss.Binary(p0=0.02), odds_ratio=0.2, power=0.9)
print(f"Simulated power at n = {design.n}: {rankss.simulate(design, rng=1).power:.0%}")
print(*design.notes, sep="\n\n")
