"""
See what unequal cluster sizes cost
===================================

Figure 3 and Web Figure 3 of the paper plan for clusters of 20, and then recruit clusters of unequal
size with that mean. We analyse the trials with both of its tests.
"""

# %%
import itertools

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rankss

rng = np.random.default_rng(1)
tests = {"po": "Proportional odds", "wilcoxon": "Clustered Wilcoxon"}
rows = []
for gamma in (0.02, 0.1, 0.2, 0.4):
    design = rankss.sample_size(delta=0.75, gamma=gamma, k=20, power=0.9)
    actual = {"20": [20], "15/25": [15, 25], "10/30": [10, 30]}
    for test, name in itertools.product(tests, [*actual, "uniform 15 to 25"]):
        # Listed sizes repeat in both arms. For the uniform case, average over random lists.
        lists = [actual.get(name, rng.integers(15, 26, design.m0)) for _ in range(5)]
        runs = [
            rankss.simulate(design, n_sim=200, test=test, latent="normal", sizes=sizes, rng=rng)
            for sizes in lists
        ]
        rows.append((gamma, design.m0, test, name, np.mean([run.power for run in runs])))
table = pd.DataFrame(rows, columns=["gamma", "m0", "test", "sizes", "simulated_power"])

_, axes = plt.subplots(1, 3, figsize=(10, 3.8), layout="constrained")
rankss.plot.curves(table.drop_duplicates("gamma"), x="gamma", y="m0", ax=axes[0])
axes[0].set(title="Planned for clusters of 20", ylabel="Clusters per arm")
for ax, (test, title) in zip(axes[1:], tests.items(), strict=True):
    rankss.plot.curves(table[table.test == test], x="gamma", y="simulated_power", by="sizes", ax=ax)
    ax.axhline(0.9, color="0.6", linewidth=1)
    ax.set(title=title, ylim=(0.3, 1))

# %%
# **What agrees.** Under proportional odds, mild imbalance costs little, and sizes of 10 and 30 cost
# several points once the rank ICC is not small. The Wilcoxon test compares only clusters of one
# size, so it suffers most when sizes are uniform and few clusters share one.
#
# **What differs.** Both of our arms get the same list of sizes, which is the kindest case for the
# Wilcoxon test. With sizes drawn apart in each arm, it would also lose every unmatched cluster.
#
# Plan for the imbalance
# ----------------------
# The paper leaves this to future work. rankss takes the sizes, or their coefficient of variation.
plan = {"delta": 0.5, "gamma": 0.1, "power": 0.9}
for design in (rankss.sample_size(**plan, k=20), rankss.sample_size(**plan, sizes=[10, 30])):
    power = rankss.simulate(design, n_sim=4000, sizes=[10, 30], rng=1).power
    print(
        f"Planned with cv = {design.cv}: {design.m0} clusters per arm, simulated power {power:.1%}"
    )
