"""
Take an adjusted stroke trial from design to analysis
=====================================================

A stroke trial's outcome is the modified Rankin scale at 90 days, from 0 (no symptoms) to 6 (dead).
Its analysis will adjust for the stroke's severity and the patient's age. We size it, check the size
by simulation, and analyse one simulated trial. This example plans the marginal analysis; for an
ordinal regression, see :ref:`trial-stroke`. The numbers are invented.
"""

# %%
# State the outcome
# -----------------
# Lower is better, yet a benefit is quoted as an odds ratio above 1. Reversing the scale makes the
# two agree: 1.6 then multiplies the odds of a *better* score, at every cut.
import numpy as np

import rankss

rankin = rankss.Ordinal(pi0=[0.07, 0.12, 0.13, 0.17, 0.22, 0.1, 0.19], levels=range(7)).reversed()
plan = {"odds_ratio": 1.6, "outcome": rankin, "power": 0.9, "method": "refined"}

# %%
# Size the adjusted trial
# -----------------------
# ``r2`` is the share of the variance of the outcome's ranks that the covariates explain.
# :meth:`rankss.Covariates.from_data` estimates it from a registry or an earlier trial.
design = rankss.sample_size(**plan, covariates=rankss.Covariates(r2=0.3, count=2))
print(f"Without adjustment: {rankss.sample_size(**plan).n} patients")
design

# %%
# Covariates that explain 30% of the variance save about 30% of the patients.
ax = rankss.plot.outcome(design)
ax.set_xlabel("Modified Rankin scale, from worst to best")

# %%
# Which odds ratio is 1.6?
# ------------------------
# We took it to be the marginal one of :ref:`the two odds ratios <which-odds-ratio>`. If it came
# from a regression on severity and age, it is the conditional one, and we must say so:
published = rankss.Covariates(r2=0.3, count=2, conditional=True)
smaller = rankss.sample_size(**plan, covariates=published)
print(f"A conditional 1.6 is a marginal {smaller.odds_ratio:.2f}, and needs {smaller.n} patients")

# %%
# The saving has gone, because a conditional odds ratio already includes the covariates' gain.
#
# Check the power
# ---------------
rankss.simulate(design, rng=1)

# %%
# The level holds, and the power is within about a point of the plan. If the covariates explain less
# than we assumed, the same patients give less:
shares = np.linspace(0, 0.4, 9)
table = rankss.grid(
    rankss.power,
    vary={"covariates": [rankss.Covariates(r2=r2, count=2) for r2 in shares]},
    odds_ratio=1.6,
    outcome=rankin,
    n=design.n,
    method="refined",
)
ax = rankss.plot.curves(table.assign(r2=shares), x="r2", y="power")
ax.axhline(0.9, color="0.6", linewidth=1)
ax.set(xlabel="Share of the ranks' variance that the covariates really explain", ylim=(0.7, 1))

# %%
# Analyse the trial
# -----------------
# :func:`rankss.draw_trial` numbers the categories from 0 in the design's order, and puts all the
# prognosis in its first covariate. We turn those into the columns of a case report form.
trial = rankss.draw_trial(design, rng=1)
score = 6 - trial.y
baseline = {"severity": 14 - 4 * trial.x1, "age": 70 + 10 * trial.x2}
worst_to_best = [6, 5, 4, 3, 2, 1, 0]
adjusted = rankss.fit_marginal(score, trial.arm, covariates=baseline, levels=worst_to_best)
adjusted

# %%
unadjusted = rankss.fit_po(score, trial.arm, levels=worst_to_best)
print(f"Unadjusted: odds ratio {unadjusted.odds_ratio:.2f}, SE of its log {unadjusted.se:.3f}")
print(f"Adjustment leaves {(adjusted.se / unadjusted.se) ** 2:.0%} of the variance")

# %%
# Both estimate the marginal odds ratio, whose true value is 1.6. The adjusted estimate has about
# three quarters of the variance in this trial, where the design counted on 70% on average.
