"""
Rescue a wrong rank ICC by a blinded review
===========================================

A trial in clinics of 20 was planned on a rank ICC of 0.03. The true one is 0.1. Its protocol allows
one review of the size, with the arms hidden, once 14 clinics have finished.
"""

# %%
# The plan, and its real power
# ----------------------------
import rankss

clinics = {"odds_ratio": 1.8, "k": 20, "method": "refined"}
planned = rankss.sample_size(**clinics, gamma=0.03)
real = rankss.power(**clinics, gamma=0.1, m=planned.m)
print(f"{planned.m} clinics promise {planned.power:.0%} power, and have {real.power:.0%}")

# %%
# The review
# ----------
# We draw the first 14 clinics, and drop the arm as a data manager would.
so_far = rankss.draw_trial(rankss.power(**clinics, gamma=0.1, m=14), rng=6).drop(columns="arm")
reviewed = rankss.review(planned, rankss.read_data(so_far, y="y", cluster="cluster"), max_n=1200)
reviewed

# %%
# Fourteen clinics leave the rank ICC uncertain, so the review sizes the trial for its expected
# power. Here is what each size has at the true value.
sizes = {"m": range(16, 61, 4), "gamma": [0.03, 0.1]}
ax = rankss.plot.curves(
    rankss.grid(rankss.power, vary=sizes, **clinics), x="m", y="power", by="gamma"
)
for m in (planned.m, reviewed.m):
    ax.axvline(m, color="0.6", linewidth=1)
print(f"{reviewed.m} clinics have {rankss.power(**clinics, gamma=0.1, m=reviewed.m).power:.0%}")
