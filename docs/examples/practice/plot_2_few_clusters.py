"""
Size a trial with few clusters
==============================

The paper's formula is a large-sample one, and its test rejects too often when clusters are few. We
take one of the paper's examples, a trial of clinics called HoPS+. We size it by that formula, then
by our small-sample refinement of it, and last by simulation.
"""

# %%
# The formula, and its note
# -------------------------
# ``gamma`` is the rank ICC, the correlation between the ranks of two members of a cluster, and
# ``k`` is the cluster size.
import pandas as pd

import rankss

hops = {"odds_ratio": 2.05, "gamma": 0.07, "k": 45}
formula = rankss.sample_size(**hops, power=0.85)
formula

# %%
# What the trial would really do
# ------------------------------
# The paper's test has the promised power, but partly because it also rejects a true null too often.
rankss.simulate(formula, n_sim=5000, rng=1)

# %%
# The small-sample test holds its level, and falls short of 85% power.
rankss.simulate(formula, n_sim=5000, test="po_small_sample", rng=1)

# %%
# The design that works
# ---------------------
# The refined method is a formula for that test's power. Calibration checks its answer by
# simulating the sizes around it.
refined = rankss.sample_size(**hops, power=0.85, method="refined")
print(f"Refined: {refined.m0} clusters per arm, with {refined.power:.1%} power")
rankss.calibrate(formula, n_sim=5000, rng=1)

# %%
# All three, over a range of sizes
# --------------------------------
simulated = pd.Series(
    {
        m: rankss.simulate(rankss.power(**hops, m=m, method="refined"), n_sim=2000, rng=m).power
        for m in (6, 10, 14, 18, 26, 34)
    }
)
ax = rankss.plot.power_curve(formula)
ax.plot(simulated, "k^", fillstyle="none", label="small-sample test, simulated")
ax.legend()

# %%
# The simulated points follow the refined curve. The paper's formula lies above both, and the gap
# widens as clusters get fewer. Here one more cluster in each arm closes it.
