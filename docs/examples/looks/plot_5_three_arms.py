"""
Three arms with an interim look
===============================

Two doses of a drug are compared with usual care, on a scale of clinical status from 1 (dead) to 7
(home and well). Halfway through, each dose may stop for efficacy or for futility.
"""

# %%
# The design
# ----------
# The control arm serves both comparisons, so it gets more patients than either dose.
import rankss
from rankss import Arms, Looks, bounds

status = rankss.Ordinal(pi0=[4, 5, 8, 14, 19, 15, 35], levels=range(1, 8))
trial = {"outcome": status, "odds_ratio": 1.7, "A": 1.4, "method": "refined"}
looks = Looks(2, futility=bounds.conditional_power(0.2))
design = rankss.sample_size(**trial, power=0.85, arms=Arms(2), looks=looks)
design

# %%
# A simulation runs both comparisons at each look. Its type I error is familywise.
rankss.simulate(design, n_sim=4000, rng=1)

# %%
# The interim look
# ----------------
# We draw a trial in which only the high dose works.
truth = rankss.power(**trial, n=design.per_arm, arms=Arms(2, others=1), looks=looks)
patients = rankss.draw_trial(truth, rng=3)
patients["arm"] = patients["arm"].map({0: "usual care", 1: "high dose", 2: "low dose"})
patients["status"] = patients["y"] + 1
columns = {"y": "status", "arm": "arm", "control": "usual care", "cluster": "cluster"}

first = rankss.read_data(patients[patients["look"] == 1], **columns)
rankss.monitor(design, first)

# %%
# The final analysis
# ------------------
# The low dose enrols no more patients, but its rows stay in the data.
enrolled = (patients["look"] == 1) | (patients["arm"] != "low dose")
rankss.monitor(design, first, rankss.read_data(patients[enrolled], **columns))

# %%
# The statement
# -------------
print(
    design.protocol(
        outcome_name="clinical status on day 14",
        participant_name="patient",
        control_name="usual care",
        experiment_name=["the high dose", "the low dose"],
    )
)
