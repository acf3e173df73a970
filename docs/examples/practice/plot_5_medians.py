"""
State a shorter hospital stay in medians
========================================

An audit puts the median stay at 12 days, with quartiles of 7 and 20. A new care pathway should
bring the median down to 9. We size the trial from those four numbers, which are invented, with no
guess at a transformation or a standard deviation.
"""

# %%
# From medians to an odds ratio
# -----------------------------
# The model is proportional odds: the treatment multiplies the odds of a stay longer than any given
# number of days by one odds ratio. Half of the new arm must leave within 9 days, and the quartiles
# say what share of the control arm does. Those two shares fix the odds ratio.
import numpy as np

import rankss
from rankss import effects

stay = effects.medians(control=12, experiment=9, quartiles=(7, 20))
design = rankss.sample_size(effect=stay)
design

# %%
# The model moves the whole distribution, and not just its middle. Ask the clinicians whether they
# believe the quartiles that it implies.
ax = rankss.plot.outcome(design)
ax.set_xlabel("Days in hospital")

# %%
# The spread matters as much as the medians
# -----------------------------------------
# Three days are a large effect where stays are alike, and a small one where they vary widely.
spreads = [(9, 16), (7, 20), (5, 28)]
medians = np.arange(7, 10.1, 0.5)
shifts = [effects.medians(control=12, experiment=m, quartiles=q) for q in spreads for m in medians]
table = rankss.grid(rankss.sample_size, vary={"effect": shifts})
table["median"] = [shift.value for shift in shifts]
table["control_quartiles"] = ["{:g} to {:g} days".format(*shift.quartiles) for shift in shifts]

ax = rankss.plot.curves(table, x="median", y="n", by="control_quartiles")
ax.set(xlabel="Median stay on the new pathway, in days", ylim=(0, None))
for row in table[table["median"] == 9].itertuples():
    print(f"Quartiles {row.control_quartiles}: {row.n} patients")

# %%
# The same fall from 12 days to 9 needs about nine times as many patients with the widest quartiles
# as with the narrowest, so take them from patients like the trial's. With the stays themselves,
# give ``outcome=rankss.Ordinal.from_data(control=days)`` and ``effects.medians(experiment=9)``.
# That also allows for the ties among whole days. For a score that has a ceiling, give
# :ref:`the scale's limits <medians>` too.
#
# Randomize wards instead
# -----------------------
# Suppose that the pathway must be given to whole wards, that there are 24, and that the ranks of
# two stays on one ward have a correlation (the rank ICC) of 0.04.
wards = rankss.cluster_size(effect=stay, m=24, gamma=0.04, method="refined")
print(f"{wards.k} patients on each ward, {wards.n} in all")
rankss.simulate(wards, rng=1)

# %%
# Randomizing wards about doubles the patients, and simulation bears out the power.
