r"""
Check the design effect's approximation
=======================================

The paper inflates a trial by :math:`1 + \gamma_I (k - 1)`. Web Figure 1 compares that with the
exact design effect of the Wilcoxon statistic, from Rosner and Glynn's variance.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rankss
from rankss import classical, formulas

gamma = np.linspace(0, 1, 41)
_, axes = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
for ax, (m, k) in zip(axes, [(50, 5), (5, 50)], strict=True):
    lines = {"1 + γ(k - 1)": formulas.design_effect(gamma, k)}
    for theta in (0.5, 0.7, 0.9):
        exact = classical.rosner_glynn_design_effect(theta, m, m, gamma=gamma, k=k)
        lines[f"exact, θ = {theta}"] = exact
    table = pd.DataFrame(lines).assign(gamma=gamma).melt("gamma", var_name="formula")
    rankss.plot.curves(table, x="gamma", y="value", by="formula", ax=ax)
    ax.set(title=f"{m} clusters of {k} in each arm", ylabel="Design effect")

# %%
# **What agrees.** With many small clusters, the approximation is very close under the null and for
# moderate effects. With a few large ones it is still close, until the rank ICC is large. For an
# effect as extreme as θ = 0.9, it is somewhat too high in the middle of the range.
#
# **What does not.** The exact curves use Web Appendix B's variance with one sign corrected (see
# :ref:`differences`). A direct simulation shows that the corrected form is right:
design = rankss.power(theta=0.65, gamma=formulas.gamma_from_rho(0.3), k=5, m=20)
trials = (rankss.draw_trial(design, latent="normal", rng=seed) for seed in range(4000))
simulated = np.var([rankss.wilcoxon(trial.y, trial.arm).theta for trial in trials], ddof=1)
formula = classical.rosner_glynn_variance(0.65, 10, 10, gamma=design.gamma, k=5)
print(f"Variance of the estimate of θ: {formula:.5f} by formula, {simulated:.5f} simulated")
