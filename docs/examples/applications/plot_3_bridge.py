"""
Size a non-inferiority trial on a count: BRIDGE
===============================================

BRIDGE asked whether community health workers could treat childhood epilepsy as well as physicians
do. The paper's section 5.3 plans a successor whose outcome is the number of seizures. Fewer is
better, so the trial must rule out an odds ratio of 1.5 or more.

.. note::

   BRIDGE's seizure counts are not published. The proportions here are **illustrative**. They are
   chosen to have the same weight of ties as the paper's sizes imply, and nothing else about them
   should be taken as data.
"""

# %%
# An irregular count with many zeros
# ----------------------------------
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rankss

illustrative = rankss.Ordinal(
    pi0=[0.48, 0.12, 0.1, 0.07, 0.05, 0.04, 0.04, 0.03, 0.03, 0.02, 0.01, 0.01],
    levels=[0, 1, 2, 3, 4, 5, 6, 10, 12, 20, 30, 50],
)
bridge = {"sides": 1, "gamma": 0.14}
design = rankss.sample_size(**bridge, margin=1.5, k=24, outcome=illustrative)
design

# %%
# With a margin and no effect, the design assumes that the arms do not truly differ. This is the
# counterpart of Figure 6(a):
ax = rankss.plot.outcome(design)
ax.set(xlabel="Seizures in six months", title="Illustrative proportions")

# %%
# Ordinal or continuous?
# ----------------------
outcomes = {"ordinal": illustrative, "continuous": rankss.Continuous()}
for name, outcome in outcomes.items():
    per_arm = [rankss.sample_size(**bridge, margin=1.5, k=k, outcome=outcome).m0 for k in (24, 40)]
    print(f"As {name}: {per_arm[0]} clusters of 24, or {per_arm[1]} of 40, in each arm")

# %%
# The paper's 45 and 42 are reproduced, by construction. Figures 6(b) and 6(c) vary the margin:
margins = np.arange(1.3, 2.21, 0.05).round(2)
_, axes = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
panels = [(rankss.sample_size, "k", [10, 40], "m"), (rankss.cluster_size, "m", [60, 100], "k")]
for ax, (question, fixed, values, y) in zip(axes, panels, strict=True):
    table = pd.concat(
        rankss.grid(
            question, vary={"margin": margins}, outcome=outcome, **bridge, **{fixed: value}
        ).assign(design=f"{name}, {fixed} = {value}")
        for value in values
        for name, outcome in outcomes.items()
    )
    rankss.plot.curves(table, x="margin", y=y, by="design", ax=ax)
    ax.set_xlabel("Odds ratio to rule out")
axes[1].set_yscale("log")

# %%
# As in the paper, treating the count as continuous always asks for too little, because it ignores
# the half of the children who are tied at zero. With a fixed number of clusters the gap can be far
# larger, and can decide whether the trial is feasible at all.
