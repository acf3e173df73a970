"""
Find the real level of a Bayesian rule
======================================

A trial of 500 patients will be analysed after every 100. It will claim a benefit as soon as the
posterior chance of one passes 95%. How often would it do so for a useless treatment?
"""

# %%
# The rule as stated
# ------------------
from scipy import stats

import rankss
from rankss import Looks, bounds

scale = rankss.Ordinal(pi0=[0.1, 0.1, 0.15, 0.15, 0.2, 0.3])
trial = {"outcome": scale, "odds_ratio": 1.6, "n": 500, "alpha": 0.025, "sides": 1}
stated = rankss.power(**trial, method="refined", looks=Looks(5, efficacy=bounds.posterior(0.95)))
print(f"Power {stated.power:.0%}, with a one-sided type I error of {stated.level:.1%}")
rankss.simulate(stated, n_sim=5000, rng=1)

# %%
# A sceptical prior
# -----------------
# A prior that doubts large effects holds back the early looks, which lowers the level. To hold it
# exactly, leave out the probability, and rankss finds the one that does.
sceptical = stats.norm(0, 0.25)
rules = {
    "95%, flat prior": bounds.posterior(0.95),
    "95%, sceptical prior": bounds.posterior(0.95, prior=sceptical),
    "level held, sceptical prior": bounds.posterior(prior=sceptical),
}
for name, rule in rules.items():
    design = rankss.power(**trial, method="refined", looks=Looks(5, efficacy=rule))
    print(
        f"{name}: level {design.level:.1%}, power {design.power:.0%}, "
        f"{design.expected_n:.0f} patients on average"
    )

# %%
# The last design's summary gives its probability.
rankss.plot.bounds(design)
design
