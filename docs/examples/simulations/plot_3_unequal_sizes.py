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
listed = {"20": [20], "15/25": [15, 25], "10/30": [10, 30]}


def uniform_trial(design):
    """Whether each test rejects, in one trial whose every cluster has a random size."""
    trial = rankss.draw_trial(design, sizes=[25], latent="normal", rng=rng)
    trial = trial[trial.index % 25 < rng.integers(15, 26, design.m)[trial.cluster]]
    columns = {"y": trial.y, "arm": trial.arm, "cluster": trial.cluster, "alternative": "greater"}
    rejects = {"po": rankss.fit_po(**columns, small_sample=False).pvalue < 0.025}
    try:
        return rejects | {"wilcoxon": rankss.wilcoxon(**columns).pvalue < 0.025}
    except ValueError:  # no size occurs in both arms
        return rejects | {"wilcoxon": False}


rows = []
for gamma in (0.02, 0.1, 0.2, 0.4):
    design = rankss.sample_size(delta=0.75, gamma=gamma, k=20, power=0.9)
    for test, (name, sizes) in itertools.product(tests, listed.items()):
        run = rankss.simulate(design, n_sim=1000, test=test, latent="normal", sizes=sizes, rng=rng)
        rows.append((gamma, design.m0, test, name, run.power))
    uniform = pd.DataFrame(uniform_trial(design) for _ in range(1000)).mean()
    rows += [(gamma, design.m0, test, "15 to 25", uniform[test]) for test in tests]
table = pd.DataFrame(rows, columns=["gamma", "m0", "test", "sizes", "simulated_power"])

_, axes = plt.subplots(1, 3, figsize=(10, 3.8), layout="constrained")
rankss.plot.curves(table.drop_duplicates("gamma"), x="gamma", y="m0", ax=axes[0])
axes[0].set(title="Planned for clusters of 20", ylabel="Clusters per arm")
for ax, (test, title) in zip(axes[1:], tests.items(), strict=True):
    rankss.plot.curves(table[table.test == test], x="gamma", y="simulated_power", by="sizes", ax=ax)
    ax.axhline(0.9, color="0.6", linewidth=1)
    ax.set(title=title, ylim=(0, 1))

# %%
# **What agrees.** Under proportional odds, mild imbalance costs little, and sizes of 10 and 30 cost
# several points once the rank ICC is not small. The Wilcoxon test compares only clusters of one
# size, so it suffers most when sizes are uniform from 15 to 25 and few clusters share one. We find
# nothing that disagrees.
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
