"""
State a non-inferiority margin as a risk difference
===================================================

A short course of antibiotics is to be compared with the standard course, which cures 80%. The
margin is a fall of 10 percentage points in that rate. We expect no true difference, and want 90%
power at the one-sided 2.5% level. The numbers are invented.
"""

# %%
# Cured or not
# ------------
# A plain number as ``margin`` is an odds ratio, so ``margin=0.1`` would mean something else
# entirely. State percentage points through :mod:`rankss.effects`.
import numpy as np

import rankss
from rankss import effects

test = {"alpha": 0.025, "sides": 1, "power": 0.9, "method": "refined"}
binary = rankss.sample_size(
    outcome=rankss.Binary(p0=0.8), margin=effects.risk_difference(-0.1), **test
)
binary

# %%
# The margin becomes the odds ratio that takes 80% to 70%, and the trial tests that odds ratio. If
# the standard course turns out to cure another share, the same odds ratio is another number of
# points. It is the odds ratio that binds. A test of the risk difference itself is
# another analysis, which rankss does not size: the usual formula for it gives 674 patients here.
#
# The same margin on a five-point scale
# -------------------------------------
# Now grade the response, so that "cured" splits in two and failure in three. We still state the
# margin as 10 points in the share who are cured or better, but it is tested as one odds ratio
# for all the cuts.
response = rankss.Ordinal(
    pi0=[0.03, 0.07, 0.1, 0.35, 0.45],
    levels=["died", "worse", "unchanged", "cured", "cured early"],
)
margin = effects.risk_difference(-0.1, at_least="cured")
ordinal = rankss.sample_size(outcome=response, margin=margin, **test)
print(f"Odds ratio to rule out: {ordinal.margin:.3f}")
print(f"{ordinal.n} patients with five levels, against {binary.n} with two")
print(*ordinal.notes, sep="\n\n")
rankss.plot.outcome(ordinal)

# %%
# The finer scale saves nearly half of the patients, by assuming that an inferior treatment would
# be worse by the same odds ratio at every cut. The bars at the margin show what that allows: deaths
# rise from 3% to 5%. The clinicians must accept all five bars, and the test could miss a harm that
# was confined to one cut.
rankss.simulate(ordinal, rng=1)

# %%
# Here the type I error is the chance of claiming non-inferiority when the truth is at the margin.
#
# Other margins
# -------------
points = np.arange(5, 16)
margins = [effects.risk_difference(-p / 100, at_least="cured") for p in points]
table = rankss.grid(rankss.sample_size, vary={"margin": margins}, outcome=response, **test)
ax = rankss.plot.curves(table.assign(points=points), x="points", y="n")
ax.set(xlabel="Margin, in percentage points of cure", ylim=(0, None))
print(f"A margin of {points[0]} points needs {table.n[0]} patients")

# %%
# Halving the margin more than triples the trial. That is a reason to justify it with care, and
# never one to widen it.
