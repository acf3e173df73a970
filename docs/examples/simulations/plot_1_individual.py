"""
Compare with Rosner and Glynn in individual trials
==================================================

Figure 1 of the paper sizes a continuous outcome for 90% power in two ways, and simulates each with
its own test: proportional odds for the paper's formula, and Wilcoxon for Rosner and Glynn's.
"""

# %%
import matplotlib.pyplot as plt
import pandas as pd

import rankss

rows = []
for method in ("whitehead", "rosner_glynn"):
    for delta in (0.5, 0.75, 1, 1.25, 1.5):
        design = rankss.sample_size(delta=delta, power=0.9, method=method)
        power = rankss.simulate(design, n_sim=4000, rng=len(rows)).power
        rows.append({"method": method, "delta": delta, "n0": design.n0, "simulated_power": power})
table = pd.DataFrame(rows)

_, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
rankss.plot.curves(table, x="delta", y="n0", by="method", ax=left)
rankss.plot.curves(table, x="delta", y="simulated_power", by="method", ax=right)
right.axhline(0.9, color="0.6", linewidth=1)
right.set_ylim(0.8, 1)
table.pivot(index="delta", columns="method").round(3)

# %%
# **What agrees.** The two sizes differ by about one participant per arm, and both give close to 90%
# power, as the paper reports. Each point has 4,000 trials, for a standard error of half a point.
# We find nothing that disagrees.
