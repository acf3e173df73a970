"""
Look at clinics that fill up
============================

In a trial like HoPS+, every clinic opens at the start and enrols 45 women. What is known when half
of them have an outcome?
"""

# %%
# Half the women, most of the information
# ---------------------------------------
# Each further woman in a clinic adds less than the one before, because they are alike.
import matplotlib.pyplot as plt

import rankss
from rankss import Looks

hops = {"odds_ratio": 2.05, "k": 45, "power": 0.85, "method": "refined"}
_, ax = plt.subplots()
for gamma in (0.01, 0.07, 0.2):
    often = rankss.sample_size(**hops, gamma=gamma, looks=Looks(9, accrual="participants"))
    shares = [0, *(stage.n / often.n for stage in often.stages)]
    ax.plot(shares, [0, *(stage.information for stage in often.stages)], label=f"rank ICC {gamma}")
ax.set(xlabel="Share of the participants", ylabel="Share of the information")
ax.legend()

# %%
# One look, halfway
# -----------------
# Compare clinics that fill up with clinics that join one after another.
for accrual in ("participants", "clusters"):
    design = rankss.sample_size(**hops, gamma=0.07, looks=Looks(2, accrual=accrual))
    first = design.stages[0]
    print(
        f"{accrual}: {first.information:.0%} of the information, a bound of "
        f"{first.efficacy_z:.2f}, and a {first.efficacy_chance:.0%} chance of stopping"
    )

# %%
# The bound is the same, because it goes by the share of the women. A bound that went by the
# information would depend on the rank ICC, and would be too low if the true one were lower than
# planned. The power does allow for the information, as a simulation confirms.
design = rankss.sample_size(**hops, gamma=0.07, looks=Looks(2, accrual="participants"))
rankss.simulate(design, n_sim=2000, rng=1)
