"""
Plan a stroke trial's looks, and monitor it to its stop
=======================================================

The outcome is the modified Rankin scale at 90 days, on which lower is better. A committee will see
the data at a third and at two thirds, and may stop for efficacy or for futility.
"""

# %%
# The design
# ----------
import rankss
from rankss import Looks, bounds

rankin = rankss.Ordinal(pi0=[10, 17, 14, 16, 17, 8, 18], levels=range(7))
trial = {"outcome": rankin, "odds_ratio": 0.65, "power": 0.9, "method": "refined"}
design = rankss.sample_size(**trial, looks=Looks(3, futility=bounds.obrien_fleming()))
design

# %%
# The looks raise the largest size, and lower the size that you can expect.
print(f"With no looks: {rankss.sample_size(**trial).n}")
print(f"With looks, at most: {design.n}")
print(f"On average, if the treatment works: {design.expected_n:.0f}")
print(f"On average, if it does not: {design.expected_n_null:.0f}")
rankss.plot.bounds(design)

# %%
# The first look
# --------------
# We draw a trial to stand for the real one. In practice, each look's data come from a file.
patients = rankss.draw_trial(design, rng=2)
first = rankss.read_data(patients[patients["look"] <= 1], y="y", arm="arm")
rankss.monitor(design, first)

# %%
# The second look
# ---------------
# Each look has all the data so far, and the earlier looks are given again.
second = rankss.read_data(patients[patients["look"] <= 2], y="y", arm="arm")
rankss.monitor(design, first, second)

# %%
# The trial stops. Report the estimate, interval and p-value that allow for the looks.
