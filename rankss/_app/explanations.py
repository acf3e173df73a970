"""What the button beside a field's label says, for someone who has not met the idea."""

EXPLANATIONS = {
    "unit": (
        "Choose clusters if whole groups, such as clinics, schools or villages, get the same "
        "treatment. Their members resemble each other, so the trial needs more people."
    ),
    "layout": (
        "In parallel arms, each person or cluster has one treatment. A baseline adds a measurement "
        "before it. In a crossover, each has both in turn. In a stepped wedge, all start under "
        "control, and switch at different times."
    ),
    "aim": (
        "Superiority shows that the arms differ. Non-inferiority shows that the experiment is not "
        "worse by as much as a margin, which you fix beforehand."
    ),
    "outcome": (
        "A continuous outcome is a measurement with many values, however skewed. An ordinal one "
        "has ordered categories, or a few values that many people share. A binary one is an event."
    ),
    "reversed": (
        "This is how trials of stroke report the modified Rankin scale: the odds of a better "
        "score. The analysis and the protocol follow it, and the lower outcome then wins a pair. "
        "An event gives way to avoiding it."
    ),
    "stated_for": (
        "Figures from a pilot or from routine care describe the control arm. Choose the mean only "
        "if yours already average the two arms."
    ),
    "known_by": (
        "For days alive and free of a ventilator, papers give only a median, quartiles and the "
        "share who died. A distribution is made that has every figure that you give."
    ),
    "hierarchy": (
        "Two people are compared first on the worst event, then on the next, and last on the "
        "outcome above. Each has its own effect. For a win ratio, also choose that as the "
        "planned analysis."
    ),
    "effect": (
        "State the smallest effect that would matter, in whichever terms you know it. It is turned "
        "into an odds ratio: the experiment arm's odds of being above any cut, over the control's."
    ),
    "assure_effect": (
        "An effect from a small, early trial may be well off. This finds the size whose power, "
        "averaged over the plausible effects, reaches the target."
    ),
    "margin": (
        "For non-inferiority, state the smallest harm that would be unacceptable. If lower is "
        "better, that is an odds ratio above 1; if higher is better, one below 1."
    ),
    "cv": (
        "The coefficient of variation. If most clusters have from 10 to 50 people, the standard "
        "deviation is about a quarter of that range, 10, and the variation is about 10 / 30."
    ),
    "gamma": (
        "The intraclass correlation of the outcome's ranks: 0 if members of a cluster are no more "
        "alike than strangers, and 1 if they are identical. Even 0.05 more than doubles a trial "
        "with 30 in a cluster. For a binary outcome it is the ordinary ICC."
    ),
    "cac": (
        "How far a cluster that does well in one period also does well in another: 1 if its "
        "standing never changes, and 0 if it starts afresh. If you are unsure, compare the curves."
    ),
    "cohort": (
        "Choose the same people if everyone is measured in every period, as pupils in a class are. "
        "Choose new people if each is measured once, as patients admitted to a ward are. In a care "
        "home, some stay and newcomers replace the rest."
    ),
    "iac": (
        "How far someone who does better than their cluster in one period also does so in another. "
        "A high value shrinks the trial, so do not overstate it."
    ),
    "r2": (
        "For one covariate, such as the outcome at baseline, it is about the square of Spearman's "
        "correlation with the outcome."
    ),
    "goal": (
        "Size for a given arm if each treatment's result matters by itself. Showing that at least "
        "one works takes fewer people, but may leave a good treatment unproven."
    ),
    "correction": (
        "Testing several arms raises the chance of a false claim. Dunnett's and Bonferroni's "
        "corrections both keep it within the significance level, and Dunnett's needs fewer people."
    ),
    "crossing": (
        "People are analysed in the arm that they were randomized to, so those who switch dilute "
        "the effect. Count anyone whom the treatment cannot help as getting the control's."
    ),
    "test": (
        "The power is that of the test that you will run. The usual one gives a common odds ratio. "
        "Choose win statistics if your protocol names a win ratio, since their power can differ."
    ),
    "method": (
        "The refined method gives the power of a test that keeps its level in a small trial. The "
        "paper's formula is for large ones, and overstates the power of few clusters. Simulation "
        "is slower, and tries each size on simulated trials."
    ),
}
