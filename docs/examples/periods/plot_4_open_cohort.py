"""
Size an adjusted stepped wedge in an open cohort
================================================

Care homes adopt an exercise programme in four waves. Residents' mobility is scored every half
year, on five levels. Residents come and go, so many are not there from start to finish, and each
one's age and frailty are recorded on entry. The numbers are invented.
"""

# %%
# Size it
# -------
# Each home has 12 residents at a time, of whom 75% are still there half a year later. A resident's
# scores have a correlation of 0.6 in neighbouring periods, which fades with time. The two
# covariates explain 30% of the variation between residents.
import dataclasses

import pandas as pd

import rankss

trial = {
    "odds_ratio": 1.7,
    "outcome": rankss.Ordinal(pi0=[0.15, 0.25, 0.3, 0.2, 0.1]),
    "k": 12,
    "gamma": 0.05,
    "method": "refined",
}
cohort = rankss.Periods.stepped_wedge(4, cac=0.8, iac=0.6, retention=0.75, iac_decay=True)
on_entry = rankss.Covariates(r2=0.3, count=2)
design = rankss.sample_size(**trial, periods=cohort, covariates=on_entry)
design

# %%
# The total counts the newcomers, so it is twice the number of places.
#
# What turnover costs, and what covariates win back
# -------------------------------------------------
# Keep the number of homes, and change the share of residents who stay.
rows = []
for retention in (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1):
    periods = dataclasses.replace(cohort, retention=retention)
    for analysis, covariates in {"adjusted": on_entry, "unadjusted": None}.items():
        other = rankss.power(**trial, m=design.m, periods=periods, covariates=covariates)
        rows.append({"retention": retention, "analysis": analysis, "power": other.power})
ax = rankss.plot.curves(pd.DataFrame(rows), x="retention", y="power", by="analysis")
ax.set(xlabel="Share of residents who stay to the next period")

# %%
# Residents who stay serve as their own controls, which already removes much of what the covariates
# explain. The more of them leave, the more the covariates are worth.
#
# Check it, and rehearse the analysis
# -----------------------------------
rankss.simulate(design, n_sim=2000, rng=1)

# %%
# ``analyse`` takes the working correlations from the design. It sees who stayed from the
# participants' ids.
frame = rankss.draw_trial(design, rng=1).rename(columns={"x1": "frailty", "x2": "age"})
data = rankss.read_data(
    frame,
    y="y",
    arm="arm",
    cluster="cluster",
    period="period",
    participant="participant",
    covariates=["frailty", "age"],
)
rankss.analyse(design, data)

# %%
# The protocol's statement
# ------------------------
names = {"cluster_name": "home", "participant_name": "resident", "outcome_name": "mobility"}
print(design.protocol(**names, covariate_names=["frailty", "age"]))
