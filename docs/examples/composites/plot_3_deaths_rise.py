"""
A treatment that wins while deaths rise
=======================================

Ranking death first does not make it count for most. If few die, the last tier decides most of the
pairs. Here a treatment raises deaths from 6% to 9%, and eases the survivors' symptoms.
"""

# %%
# The design says so in a note, but the trial still has its power to declare a win.
import matplotlib.pyplot as plt
import numpy as np

import rankss

outcome = rankss.Hierarchy({"death": (0.06, 0.09)}, odds_ratio=2)
design = rankss.sample_size(outcome=outcome, test="wins", method="refined", power=0.9)
design

# %%
# One such trial
# --------------
# In the drawn column, 0 is death, and higher values are the survivors' scores.
patients = rankss.draw_trial(design, rng=2)
y = patients["y"]
result = rankss.wins({"died": y == 0, "score": y}, patients["arm"], lower_is_better=["died"])
result

# %%
names = [tier.name for tier in result.by_tier]
_, ax = plt.subplots(figsize=(7, 2.4), layout="constrained")
ax.barh(names, [100 * tier.wins for tier in result.by_tier], label="Won by the treatment")
ax.barh(names, [-100 * tier.losses for tier in result.by_tier], label="Lost")
ax.xaxis.set_major_formatter(lambda x, _: f"{abs(x):.0f}%")
ax.set_xlabel("Share of all pairs")
ax.invert_yaxis()
ax.legend()

# %%
# How many deaths would it take?
# ------------------------------
# The treatment goes on winning until deaths have more than trebled.
for risk in np.arange(0.06, 0.28, 0.03):
    harmful = rankss.Hierarchy({"death": (0.06, risk)}, odds_ratio=2)
    theta = rankss.power(outcome=harmful, n=design.n, test="wins").theta
    print(f"With {risk:.0%} dying, the win odds are {theta / (1 - theta):.2f}")

# %%
# Nor would this trial be likely to show the harm. So report every tier, and give deaths a rule of
# their own in the monitoring plan.
deaths = rankss.power(outcome=rankss.Binary(p0=0.06, p1=0.09), n=design.n, method="refined")
print(f"Power to show the rise in deaths: {deaths.power:.0%}")
