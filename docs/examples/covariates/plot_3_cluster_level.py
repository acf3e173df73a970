"""
Weigh a cluster-level covariate against its degree of freedom
=============================================================

A trial randomizes clinics of 40 patients. The ranks of two patients in one clinic have a
correlation (the rank ICC) of 0.1, so most of the estimate's variance comes from differences between
clinics. A covariate of the clinic, such as last year's results, can remove some of that. But the
test's degrees of freedom come from the clinics too, and each such term uses one.
"""

# %%
# What it gains
# -------------
# ``r2`` is the share that covariates explain of the ranks' variance within clinics, and
# ``cluster_r2`` the share between them.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import rankss
from rankss import Covariates

clinics = {"k": 40, "gamma": 0.1, "method": "refined"}
choices = {
    "No covariate": None,
    "Half the variance within clinics": Covariates(r2=0.5),
    "Half the variance between clinics": Covariates(count=0, cluster_r2=0.5, cluster_count=1),
}
for name, covariates in choices.items():
    print(f"{name}: {rankss.sample_size(odds_ratio=2, covariates=covariates, **clinics).m} clinics")

# %%
# The clinic's covariate saves far more than an equally strong one of the patient.
#
# What it costs
# -------------
# Take trials of 10 and of 30 clinics, each with the effect that it detects with 80% power
# unadjusted. Then adjust for one clinic-level term, or for three that explain no more.
shares = np.linspace(0, 0.8, 17)
_, axes = plt.subplots(1, 2, figsize=(9, 4.4), sharey=True, layout="constrained")
for ax, m in zip(axes, (10, 30), strict=True):
    odds_ratio = rankss.detectable_effect(m=m, **clinics).odds_ratio
    options = [Covariates(count=0, cluster_r2=r2, cluster_count=q) for q in (1, 3) for r2 in shares]
    table = rankss.grid(
        rankss.power, vary={"covariates": options}, odds_ratio=odds_ratio, m=m, **clinics
    )
    table["explained"] = [option.cluster_r2 for option in options]
    table["terms"] = [option.cluster_count for option in options]
    rankss.plot.curves(table, x="explained", y="power", by="terms", ax=ax)
    ax.axhline(0.8, color="0.6", linewidth=1)
    ax.set(title=f"{m} clinics", xlabel="Share explained between clinics")

    for terms, rows in table.groupby("terms"):
        useless, best = rows.power.iloc[0], rows.power.iloc[-1]
        even = np.interp(0.8, rows.power, rows.explained)
        verdict = f"breaks even at {even:.0%}" if best > 0.8 else "still behind at 80%"
        print(f"{m} clinics, {terms}-term: {useless:.0%} power if useless; {verdict} explained")

# %%
# The grey line is the unadjusted power. With 30 clinics a useless term costs little, and a weak one
# pays for itself. With 10, choose one strong term at most. Randomization strata count too: four
# strata are three terms.
#
# Check the small trial by simulation
# -----------------------------------
# Formulas are least sure with so few clinics.
small = {"odds_ratio": rankss.detectable_effect(m=10, **clinics).odds_ratio, "m": 10, **clinics}
choices = {
    "None": None,
    "One term, explaining half": Covariates(count=0, cluster_r2=0.5, cluster_count=1),
    "One useless term": Covariates(count=0, cluster_count=1),
    "Three useless terms": Covariates(count=0, cluster_count=3),
}
results = {}
for name, covariates in choices.items():
    run = rankss.simulate(rankss.power(**small, covariates=covariates), n_sim=4000, rng=1)
    results[name] = {
        "Power by formula, %": run.planned_power,
        "Simulated power, %": run.power,
        "Type I error, %": run.type_i_error,
    }
(100 * pd.DataFrame(results).T).round(1)

# %%
# Each simulated power has a standard error under 0.8 points, and each type I error one of about
# 0.3. The gain and the cost are real, and the test keeps its level throughout. The formula is
# within about a point of the simulation, except that it overstates the cost of three terms by 4
# points. For a trial this small, settle the size with :func:`rankss.calibrate`.
