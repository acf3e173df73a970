"""
What dilution costs
===================

Paramedics will give a drug for stroke before a scan can confirm it. Some patients will turn out to
have another condition, which the drug cannot help, and they stay in the analysis. Among those whom
it can help, we hope for a common odds ratio of 1.5 for a better score on the Rankin scale. These
figures are invented.
"""

# %%
# The size, with and without dilution
# -----------------------------------
# A patient whom the drug cannot help counts as one who does not receive it. So if they are 15% of
# those enrolled, the experimental arm has 15% non-adherence, and the control arm has none.
import matplotlib.pyplot as plt

import rankss

rankin = rankss.Ordinal(pi0=[0.10, 0.17, 0.14, 0.16, 0.17, 0.08, 0.18], levels=range(7)).reversed()
trial = {"odds_ratio": 1.5, "outcome": rankin, "method": "refined"}

hopeful = rankss.sample_size(**trial, power=0.9)
design = rankss.sample_size(**trial, power=0.9, nonadherence=(0, 0.15))
print(f"{hopeful.n:,} patients if all can be helped")
design

# %%
# A trial that ignored them would fall short of its 90%. The simulation gives each patient the
# other arm's treatment by chance.
short = rankss.power(**trial, n=hopeful.n, nonadherence=(0, 0.15))
print(f"Calculated: {short.power:.1%}. Simulated: {rankss.simulate(short, rng=1).power:.1%}.")

# %%
# Dilution costs more than loss
# -----------------------------
# A patient who is lost takes away their own information. One who is not treated also hides some of
# the effect in the others, so the size grows about as one over the *square* of the share that is
# left. Controls who get the drug count in the same way.
shares = [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]
ways = {
    "Lost to follow-up": {"attrition": shares},
    "Untreated in the experimental arm": {"nonadherence": [(0, share) for share in shares]},
    "Crossing over in each arm": {"nonadherence": [(share, share) for share in shares[:5]]},
}
_, ax = plt.subplots(layout="constrained")
for (way, vary), style in zip(ways.items(), ("o-", "s--", "^:"), strict=True):
    sizes = rankss.grid(rankss.sample_size, vary=vary, **trial, power=0.9)["n"]
    ax.plot([100 * share for share in shares[: len(sizes)]], sizes, style, label=way)
ax.set(xlabel="Share of patients, %", ylabel="Patients in all", ylim=(0, None))
ax.legend()

# %%
# What the protocol says
# ----------------------
print(design.protocol(outcome_name="the modified Rankin scale", participant_name="patient"))
