"""
Measure the tests' type I error
===============================

Web Figure 2 of the paper simulates its two tests under the null, with clusters of 5. We add the
small-sample test, and a trial with fewer clusters than it tried.
"""

# %%
import itertools

import matplotlib.pyplot as plt
import pandas as pd

import rankss

tests = {"po": "paper's", "wilcoxon": "Wilcoxon", "po_small_sample": "small-sample"}
rows = []
for m, gamma, test in itertools.product([10, 20, 50, 100], [0, 0.3, 0.6, 0.9], tests):
    design = rankss.power(odds_ratio=1, m=m, k=5, gamma=gamma)
    result = rankss.simulate(design, n_sim=4000, test=test, latent="normal", rng=len(rows))
    rows.append((m, gamma, tests[test], result.type_i_error))
table = pd.DataFrame(rows, columns=["m", "gamma", "test", "error"])

_, axes = plt.subplots(2, 2, figsize=(8, 6), sharex=True, sharey=True, layout="constrained")
for ax, (m, part) in zip(axes.flat, table.groupby("m"), strict=True):
    rankss.plot.curves(part, x="gamma", y="error", by="test", ax=ax)
    ax.axhline(0.05, color="0.6", linewidth=1)
    ax.set(title=f"{m} clusters in all", ylabel="Type I error", ylim=(0, 0.13))
    ax.label_outer()
for ax in axes.flat[:-1]:
    ax.get_legend().remove()

# %%
# Each point has 4,000 trials, for a standard error of about 0.4 points.
#
# **What agrees.** The paper's test rejects more often than the Wilcoxon test, and the gap shrinks
# as the number of clusters or the rank ICC grows.
#
# **What does not.** The paper calls both tests close to 5% at all its sizes. With 20 clusters we
# would not say so of its test, and with 10 that test can reject twice as often as it should. The
# small-sample test stays at or below about 5%. It is conservative when a few clusters are very
# strongly correlated.
