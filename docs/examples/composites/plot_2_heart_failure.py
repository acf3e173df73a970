"""
A heart failure hierarchy, from design to win ratio
===================================================

Patients are ranked by death within a year, then by readmission, and then by the change in a score
of symptoms. The protocol names the win ratio.
"""

# %%
# The design
# ----------
# Each risk is among those with no worse event. The survivors who stay out of hospital improve by
# 0.3 standard deviations.
import numpy as np
from scipy import stats

import rankss
from rankss import effects

outcome = rankss.Hierarchy(
    {"death": (0.12, 0.09), "readmission": (0.25, 0.19)}, effect=effects.cohen_d(0.3)
)
design = rankss.sample_size(outcome=outcome, test="wins", method="refined", power=0.9)
design

# %%
rankss.plot.outcome(design)

# %%
# A simulation checks the power, and the statement goes into the protocol.
rankss.simulate(design, n_sim=4000, rng=1)

# %%
print(design.protocol(participant_name="patient", control_name="placebo"))

# %%
# The trial
# ---------
# A drawn trial stands for the real one. It has one column, in which 0 is death and 1 is
# readmission, so we lay it out as a trial's file would be.
drawn = rankss.draw_trial(design, rng=2)
y = drawn["y"]
score = 15 * stats.norm.ppf(y[y > 1].rank() / (1 + np.sum(y > 1)))
patients = drawn[["arm"]].assign(died=(y == 0).astype(int), readmitted=(y == 1).astype(int))
patients.loc[y > 1, "score"] = score.round(1)
patients.head()

# %%
# The two events are bad, so their lower value is the better one.
tiers = {"y": ["died", "readmitted", "score"], "lower_is_better": ["died", "readmitted"]}
rankss.analyse(design, rankss.read_data(patients, arm="arm", **tiers))

# %%
# With a threshold
# ----------------
# If only a difference of 5 points counts, more pairs tie. The win ratio leaves ties out and the win
# odds do not, so the two move apart.
strict = rankss.read_data(patients, arm="arm", **tiers, thresholds={"score": 5})
result = rankss.analyse(design, strict)
print(f"Ties: {result.ties:.1%}")
print(f"Win ratio: {result.win_ratio:.2f}; win odds: {result.win_odds:.2f}")
