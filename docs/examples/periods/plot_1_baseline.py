"""
Add a baseline survey to HoPS+
==============================

The HoPS+ trial randomized clinics of 45 women, to detect an odds ratio of 2.05 for adherence to HIV
treatment with 85% power (see :doc:`../applications/plot_2_hops`). Suppose that each clinic's
records also gave the adherence of 45 earlier patients. Each clinic could then serve partly as its
own control. How many clinics would that save?
"""

# %%
# Two correlations
# ----------------
# ``gamma``, the rank ICC, is the correlation between the ranks of two women in one clinic and
# period. ``cac``, the cluster autocorrelation, says how stable a clinic is over time: 1 if its
# level never changes, and 0 if its periods are unrelated. We have no estimate of it for HoPS+, and
# start from 0.8.
import numpy as np

import rankss
from rankss import Periods

hops = {"odds_ratio": 2.05, "gamma": 0.07, "power": 0.85, "method": "refined"}
parallel = rankss.sample_size(**hops, k=45)
print(f"Without a baseline: {parallel.m} clinics and {parallel.n} women")
design = rankss.sample_size(**hops, k=45, periods=Periods.baseline(cac=0.8))
design

# %%
rankss.plot.layout(design).figure.set_size_inches(6, 2.4)

# %%
# The baseline saves 6 of the 22 clinics, though more women are measured in all. Simulation checks
# the power:
rankss.simulate(design, n_sim=4000, rng=1)

# %%
# It all rests on the autocorrelation
# -----------------------------------
# We also try splitting the 45 women between the periods, as one must if a baseline measurement
# costs as much as any other.
cacs = np.linspace(0.1, 0.9, 9)
surveys = [Periods.baseline(cac=cac) for cac in cacs]
table = rankss.grid(rankss.sample_size, vary={"periods": surveys, "k": [45, 22]}, **hops)
table["cac"] = [survey.cac for survey in table.periods]
table["women_in_a_clinic"] = [f"{k} before and {k} after" for k in table.k]
ax = rankss.plot.curves(table, x="cac", y="m", by="women_in_a_clinic")
ax.axhline(parallel.m, color="0.6", linewidth=1)
ax.set(xlabel="Cluster autocorrelation", ylabel="Clinics in all", ylim=(0, 30))
ax.set_title("The grey line is the trial without a baseline")

as_planned = {"odds_ratio": 2.05, "gamma": 0.07, "k": 45, "m": design.m, "method": "refined"}
power = rankss.power(**as_planned, periods=Periods.baseline(cac=0.5)).power
print(f"If cac is really 0.5, the {design.m} clinics have {power:.0%} power")

# %%
# An added baseline saves clinics once the autocorrelation reaches 0.4. A baseline that takes half
# of the measurements saves none unless the autocorrelation is over 0.8.
#
# Too hopeful a value costs power, so estimate it
# from two periods of routine records if you can, with ``rankss.rank_icc(y, clinic, period=year)``.
