"""
See what ranks cost when the outcome is normal
==============================================

If the outcome really is normal, the t test is the best one. Web Appendix C of the paper argues that
sizing by ranks then costs little. We compare the two at the same probabilistic index.
"""

# %%
import numpy as np
import pandas as pd
from scipy.stats import norm

import rankss
from rankss import classical, formulas

d = np.linspace(0.1, 1.5, 29)
delta = formulas.delta_from_theta(norm.cdf(d / np.sqrt(2)))
ratios = {"individual, against the t test": formulas.n_continuous(delta) / classical.n_t_test(d)}
for name, rho, k in [("individual", 0, 1), ("ICC 0.1, k = 20", 0.1, 20)]:
    by_ranks = formulas.n_continuous(delta, gamma=formulas.gamma_from_rho(rho), k=k)
    ratios[f"{name}, against the normal formula"] = by_ranks / classical.n_normal(d, rho=rho, k=k)

table = pd.DataFrame(ratios).assign(d=d).melt("d", var_name="trial")
ax = rankss.plot.curves(table, x="d", y="value", by="trial")
ax.axhline(1, color="0.6", linewidth=1)
ax.set(xlabel="Difference in means, in SDs", ylabel="Size by ranks over size by means")

# %%
# **What agrees.** For small effects, ranks need under 5% more participants: the ratio tends to
# π/3, the Wilcoxon test's known cost. With clusters it is smaller still, as the rank ICC is a
# little below the ICC.
#
# **What to add.** For large effects the ratio falls below 1. No rank test beats the t test on
# normal data, so there the formula is optimistic. In so small a trial the arms often fail to
# overlap too, and the model then has no estimate:
design = rankss.sample_size(theta=norm.cdf(1.5 / np.sqrt(2)))
rankss.simulate(design, latent="normal", rng=1)
