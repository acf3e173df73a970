"""
Read two statements and an annex
================================

These are the whole texts that :meth:`rankss.Design.protocol` writes for the first two of the
:doc:`six trials </trials>`. The numbers are invented.
"""

# %%
# A cluster trial's statement
# ---------------------------
# The size comes first. Your own grounds for an assumption follow it, unchanged.
import textwrap

import rankss


def show(text):
    """Print a text with its paragraphs wrapped to the page."""
    for line in text.splitlines():
        indent = "  " if line.startswith("- ") else ""
        print(textwrap.fill(line, 88, subsequent_indent=indent, break_on_hyphens=False))


stay = rankss.effects.medians(control=12, experiment=9, quartiles=(7, 20))
icc = rankss.reported_icc(0.05, m=14, k=40)
clinics = rankss.assure(rankss.cluster_size(m=24, effect=stay, gamma=icc, method="refined"))
show(
    clinics.protocol(
        outcome_name="days in hospital",
        participant_name="patient",
        cluster_name="clinic",
        control_name="usual care",
        experiment_name="early discharge",
        effect_grounds="Three days is the least change that would pay for the service.",
    )
)

# %%
# A stroke trial's statement, with its annex
# ------------------------------------------
# The annex is for the reviewer who checks the size, and for whoever programs the analysis.
rankin = rankss.Ordinal(pi0=[0.10, 0.17, 0.14, 0.16, 0.17, 0.08, 0.18], levels=range(7))
stroke = rankss.sample_size(
    outcome=rankin.reversed(),
    odds_ratio=1.4,
    covariates=rankss.Covariates(r2=0.25, count=2),
    test="conditional",
    power=0.9,
    attrition=0.05,
    method="refined",
)
show(
    stroke.protocol(
        annex=True,
        outcome_name="the modified Rankin scale at 90 days",
        participant_name="patient",
        control_name="usual care",
        experiment_name="thrombolysis",
        covariate_names=["age", "NIHSS score"],
    )
)

# %%
# The report adds figures to these texts, such as this one of the two arms.
ax = rankss.plot.outcome(stroke)
ax.set_xlabel("Modified Rankin scale, from worst to best")
