"""The page's questions, in the order in which a trialist settles them."""

from collections.abc import Mapping

from . import effect_fields, look_fields, outcome_fields, pilot_fields
from .controls import YES, Field, Option, Section, Share, Values, both, either, unless, where

_CLUSTERS = where("unit", "clusters")
_PARALLEL = where("layout", "parallel")
_PERIODS = where("layout", "baseline", "crossover", "stepped_wedge", "custom")
_ORDINAL = where("outcome", "ordinal")
_BINARY = where("outcome", "binary")
_CONTINUOUS = where("outcome", "continuous")
_EFFECT_GIVEN = where("question", "sample_size", "cluster_size", "cheapest", "afford", "power")
_BOTH_ARMS = either(where("effect", "arms"), where("rest", "arms"))
_MARGIN = where("aim", "margin")
_STATED_COVARIATES = where("adjust", YES)
_ADJUSTED = either(_STATED_COVARIATES, where("use_covariates", YES))
_SEVERAL = where("several", YES)
_CROSSING = where("crossing", YES)
_REPORTED = where("gamma_from", "reported")
_UNCERTAIN_EFFECT = where("assure_effect", YES)
_PRICED = where("question", "cheapest", "afford")
_COSTS_DIFFER = where("costs_differ", YES)
_SIZE_GIVEN = where("question", "cluster_size", "power", "detectable_effect")


def _typical_size(values: Values) -> bool:
    return _CLUSTERS(values) and values.get("size_as") != "list" and not values.get("use_sizes")


def _allocation_is_open(values: Values) -> bool:
    chosen = _COSTS_DIFFER(values) or (_PRICED(values) and values.get("arms", "1") != "1")
    return _PARALLEL(values) and values.get("count_as") != "each" and not chosen


def _measured_again(values: Values) -> bool:
    return _PERIODS(values) and values.get("cohort") != "new" and not values.get("use_iac")


def _effect_can_vary(values: Values) -> bool:
    return values.get("effect", "arms") != "arms"


def _can_be_calibrated(values: Values) -> bool:
    assured = YES in (values.get("assure_gamma"), values.get("assure_effect"))
    return values["question"] in ("sample_size", "cluster_size", "cheapest") and not assured


def _both_arms_can_be_stated(values: Values) -> bool:
    return _BINARY(values) or values.get("stated_for") == "pi0"


# One field to a few lines reads better than one argument to a line.
# fmt: off
_DESIGN = (
    Field("unit", "Who is randomized?", control="radio", options=(
        Option("individuals", "Individuals"),
        Option("clusters", "Clusters"))),
    Field("layout", "Layout", control="select", options=(
        Option("parallel", "Parallel arms"),
        Option("baseline", "Parallel, with a baseline"),
        Option("crossover", "Crossover"),
        Option("stepped_wedge", "Stepped wedge"),
        Option("custom", "Another layout"))),
    Field("periods", "Periods", default="2", when=where("layout", "crossover")),
    Field("steps", "Sequences", "One switches in each period after the first.",
          default="4", when=where("layout", "stepped_wedge")),
    Field("transition", "Transition periods", "Unmeasured, at each switch.",
          default="0", when=where("layout", "stepped_wedge")),
    Field("sequences", "Sequences by period",
          "A line for each sequence: 0 for control, 1 for experiment, and a dot if unmeasured.",
          control="list", example="0 1 1\n0 . 1\n0 0 0", when=where("layout", "custom")),
    Field("aim", "Aim", control="select", options=(
        Option("superiority", "Superiority"),
        Option("margin", "Non-inferiority, or a margin", sets=("effect", "none")))),
    Field("question", "Find", control="select", options=(
        Option("sample_size", "The sample size"),
        Option("cluster_size", "The cluster size", _CLUSTERS),
        Option("cheapest", "The cheapest trial"),
        Option("afford", "The best trial within a budget"),
        Option("power", "The power"),
        Option("detectable_effect", "The detectable effect"))),
)

_EFFECT = (
    Field("effect", "Effect stated as", control="select",
          when=unless("hierarchy", _EFFECT_GIVEN), options=(
        *effect_fields.options("effect"),
        Option("arms", "The experiment arm's outcome", _both_arms_can_be_stated),
        Option("none", "No true difference", _MARGIN))),
    *effect_fields.fields("effect"),
    Field("rest", "Effect on those with no event", control="select",
          when=where("hierarchy", YES), options=(
        *effect_fields.options("rest"),
        Option("arms", "The experiment arm's outcome", _both_arms_can_be_stated),
        Option("none", "No difference"))),
    *effect_fields.fields("rest"),
    Share("p1", "Experiment risk", example="0.2", when=both(_BOTH_ARMS, _BINARY)),
    Share("pi1", "Experiment arm's categories", control="list", example="0.1, 0.5, 0.4",
          when=both(_BOTH_ARMS, _ORDINAL)),
    Field("assure_effect", "Allow for uncertainty in the effect", control="tick",
          when=_effect_can_vary),
    Field("effect_low", "Odds ratio's lower 95% limit", example="1.2", when=_UNCERTAIN_EFFECT),
    Field("effect_high", "Odds ratio's upper 95% limit",
          "The power is averaged over a normal log odds ratio with these limits.",
          example="1.9", when=_UNCERTAIN_EFFECT),
    Field("direction", "Experiment's outcomes are", control="radio",
          when=where("question", "detectable_effect"), options=(
        Option("higher", "Higher"),
        Option("lower", "Lower"))),
    Field("margin", "Margin stated as", "The effect that the trial must rule out.",
          control="select", options=effect_fields.options("margin"), when=_MARGIN),
    *effect_fields.fields("margin"),
)

_CLUSTERING = (
    Field("size_as", "Sizes stated as", control="select",
          when=both(unless("use_sizes", _CLUSTERS),
                    where("question", "sample_size", "power", "detectable_effect")),
          options=(Option("mean", "A mean and its variation"), Option("list", "A list of sizes"))),
    Field("k", "Mean cluster size", "Participants enrolled; with periods, in each one.",
          example="30", when=where("size_as", "mean")),
    Share("cv", "Variation in cluster size", "Their standard deviation over their mean.",
          optional=True, when=_typical_size),
    Field("sizes", "Cluster sizes", "A sample of them, such as a pilot's.",
          control="list", example="12, 30, 45, 18", when=where("size_as", "list")),
    Field("gamma_from", "Where is the rank ICC from?", control="select",
          when=unless("use_gamma", _CLUSTERS), options=(
        Option("assumed", "An assumption"),
        Option("reported", "Another study's report"))),
    Share("gamma", "Rank ICC",
          "The correlation of two members' ranks; with periods, in the same one.",
          example="0.05", when=unless("use_gamma", _CLUSTERS)),
    Share("gamma1", "Experiment arm's rank ICC", "If it differs from the control arm's.",
          optional=True, when=both(where("gamma_from", "assumed"), _PARALLEL)),
    Field("reported_m", "Clusters in that study", "In all its arms.", example="10", when=_REPORTED),
    Field("reported_k", "Their mean size", example="45", when=_REPORTED),
    Field("reported_arms", "Arms in that study", "Write 1 for a survey or a baseline.",
          default="2", when=_REPORTED),
    Field("assure_gamma", "Allow for uncertainty in the rank ICC",
          "The power is averaged over the values that it might have.",
          control="tick", when=either(_REPORTED, where("use_gamma", YES))),
    Share("cac", "Cluster autocorrelation",
          "The rank correlation across periods, over that within one.",
          example="0.8", when=unless("use_cac", both(_CLUSTERS, _PERIODS))),
    Field("decay", "The cluster autocorrelation fades as periods are further apart", control="tick",
          when=both(_CLUSTERS, _PERIODS)),
    Field("cohort", "The same people each period?", control="select",
          when=unless("use_iac", both(_CLUSTERS, _PERIODS)), options=(
        Option("same", "The same"),
        Option("open", "Some stay"),
        Option("new", "New people"))),
    Share("retention", "Share who stay to the next period", "Newcomers replace the rest.",
          example="0.7", when=where("cohort", "open")),
    Share("iac", "Individual autocorrelation", "Between one person's periods.",
          example="0.5", when=_measured_again),
    Field("iac_decay", "A person's correlation fades as periods are further apart",
          control="tick", when=_measured_again),
)

_COVARIATES = (
    Field("adjust", "Adjust for baseline covariates", control="tick",
          when=unless("use_covariates")),
    Share("r2", "Variance explained",
          "R² of the outcome's ranks on participants' covariates, within any clusters.",
          example="0.25", when=_STATED_COVARIATES),
    Field("count", "Participant-level terms", "A category with three levels is two terms.",
          default="1", when=_STATED_COVARIATES),
    Share("cluster_r2", "Variance explained between clusters",
          optional=True, when=both(_STATED_COVARIATES, _CLUSTERS)),
    Field("cluster_count", "Cluster-level terms",
          optional=True, when=both(_STATED_COVARIATES, _CLUSTERS)),
    Field("conditional", "The odds ratios above come from an adjusted model",
          control="tick", when=_ADJUSTED),
)

_ARMS = (
    Field("several", "There is more than one experiment arm", control="tick",
          when=_PARALLEL),
    Field("arms", "Experiment arms", "Not counting control.", default="2", when=_SEVERAL),
    Field("goal", "The power is to show", control="select", when=_SEVERAL, options=(
        Option("each", "That a given arm works"),
        Option("any", "That at least one works"),
        Option("all", "That all of them work"))),
    Field("correction", "Correction for several tests", control="select", when=_SEVERAL, options=(
        Option("dunnett", "Dunnett's"),
        Option("bonferroni", "Bonferroni's"),
        Option("none", "None"))),
    Field("others", "The other arms' odds ratio", "If only the first arm has the effect above.",
          optional=True, when=_SEVERAL),
)

_LOSSES = (
    Share("attrition", "Attrition", "The share who give no outcome.", optional=True),
    Share("cluster_attrition", "Clusters lost", "The chance that a whole cluster gives none.",
          optional=True, when=_CLUSTERS),
    Field("crossing", "Some will get the other arm's treatment", control="tick"),
    Share("nonadherence0", "Share of the control arm", default="0", when=_CROSSING),
    Share("nonadherence1", "Share of the experiment arm",
          "State the effect above for those who get their own.", example="0.1", when=_CROSSING),
)

_COSTS = (
    Field("budget", "Budget", "The most that the trial may cost.", example="200000",
          when=where("question", "afford")),
    Field("per_cluster", "Cost of a cluster", example="1000", when=both(_PRICED, _CLUSTERS)),
    Field("per_participant", "Cost of a participant",
          "In any currency; with periods, for the whole trial.", example="50", when=_PRICED),
    Field("costs_differ", "The experiment arm costs a different amount",
          "The allocation is then chosen too.", control="tick", when=both(_PRICED, _PARALLEL)),
    Field("per_cluster1", "Cost of an experiment cluster", when=both(_COSTS_DIFFER, _CLUSTERS)),
    Field("per_participant1", "Cost of an experiment participant", when=_COSTS_DIFFER),
    Field("max_k", "Largest mean cluster size", optional=True, when=both(_PRICED, _CLUSTERS)),
)

_POWER = (
    Field("count_as", "Size stated", control="select", when=_SIZE_GIVEN, options=(
        Option("total", "In all"),
        Option("each", "By arm or sequence"))),
    Field("n", "Participants in all", example="200",
          when=both(where("count_as", "total"), where("unit", "individuals"))),
    Field("m", "Clusters in all", example="24", when=both(where("count_as", "total"), _CLUSTERS)),
    Field("counts", "Number randomized to each",
          "Control first, or in the order of the sequences.",
          control="text", example="12, 10", when=where("count_as", "each")),
    Share("power", "Target power", default="0.8",
          when=where("question", "sample_size", "cluster_size", "cheapest", "detectable_effect")),
    Share("alpha", "Significance level",
          "For non-inferiority, two-sided 0.05 is the usual one-sided 0.025.", default="0.05"),
    Field("sides", "Test", control="radio", options=(
        Option("2", "Two-sided"),
        Option("1", "One-sided"))),
    Field("A", "Allocation ratio",
          "Controls for each one in an experiment arm: 0.5 for 2:1 in its favour.",
          default="1", when=_allocation_is_open),
    Field("method", "Method", "The refined method allows for few clusters and large effects.",
          control="select", options=(
        Option("refined", "Refined, for small samples"),
        Option("whitehead", "The paper's formula"),
        Option("calibrated", "By simulation", _can_be_calibrated),
        Option("rosner_glynn", "Rosner and Glynn's Wilcoxon",
               unless("hierarchy", both(_CONTINUOUS, _PARALLEL))))),
    Field("test", "Planned analysis", control="select", options=(
        Option("usual", "The usual one for this design"),
        Option("po", "Proportional odds, with a z test", _PARALLEL),
        Option("po_small_sample", "Proportional odds, small-sample test", _PARALLEL),
        Option("wilcoxon", "Wilcoxon rank-sum test", _PARALLEL),
        Option("wins", "Win ratio and win odds", _PARALLEL),
        Option("marginal", "Adjusted, with a marginal odds ratio"),
        Option("conditional", "Ordinal regression on the covariates", _ADJUSTED))),
)

WORDING = (
    Field("outcome_name", "Name of the outcome", control="text", example="days in hospital",
          optional=True),
    Field("participant_name", "Name of a participant",
          "If the plural is irregular, add it after a comma.",
          control="text", example="patient", optional=True),
    Field("cluster_name", "Name of a cluster", control="text", example="clinic",
          optional=True, when=_CLUSTERS),
    Field("control_name", "Name of the control arm", control="text", example="usual care",
          optional=True),
    Field("experiment_name", "Name of the experiment arm", control="text", optional=True,
          when=unless("several")),
    Field("arm_names", "Names of the experiment arms", "One to a line.",
          control="lines", optional=True, when=_SEVERAL),
    Field("covariate_names", "Names of the covariates", "One to a line.",
          control="lines", optional=True, when=_ADJUSTED),
    Field("stratified_by", "Randomization is stratified by", "One to a line. It changes no number.",
          control="lines", optional=True),
    Field("effect_grounds", "Grounds for the effect", "In whole sentences.",
          control="lines", optional=True),
    Field("outcome_grounds", "Grounds for the outcome's distribution", control="lines",
          optional=True),
    Field("gamma_grounds", "Grounds for the rank ICC", control="lines",
          optional=True, when=_CLUSTERS),
    Field("covariate_grounds", "Grounds for what the covariates explain", control="lines",
          optional=True, when=_ADJUSTED),
    Field("annex", "Follow the statement with its technical annex", control="tick"),
)
"""Each is named as its keyword in `Design.protocol`, but that `arm_names` is `experiment_name`."""

CURVES = (
    Share("gamma_range", "Lowest and highest rank ICC", control="text", example="0.01, 0.1",
          optional=True, when=_CLUSTERS),
    Share("cac_values", "Cluster autocorrelations to compare", control="text",
          example="0.6, 0.8, 1", optional=True, when=both(_CLUSTERS, _PERIODS)),
)

SIMULATION = (
    Field("n_sim", "Simulated trials",
          "Under the effect, and again under the null. A large design's check runs fewer.",
          default="5000"),
    Field("rng", "Random seed", default="1"),
)
# fmt: on

SECTIONS = (
    Section("Design", _DESIGN),
    Section("Pilot data", pilot_fields.FIELDS),
    Section("Outcome", outcome_fields.FIELDS),
    Section("Effect", _EFFECT),
    Section("Clustering and correlation", _CLUSTERING),
    Section("Covariates", _COVARIATES),
    Section("Interim looks", look_fields.FIELDS),
    Section("Several arms", _ARMS),
    Section("Losses", _LOSSES),
    Section("Costs", _COSTS),
    Section("Power", _POWER),
    Section("Curves", CURVES, folded=True),
    Section("Protocol wording", WORDING, folded=True),
    Section("Simulation settings", SIMULATION, folded=True),
)
FIELDS = {field.name: field for section in SECTIONS for field in section.fields}
BLANK: Values = {name: field.initial for name, field in FIELDS.items()}


def received(sent: Mapping[str, object], otherwise: Values | None = None) -> Values:
    """Every field, from a browser or a file. A browser leaves out what is not ticked or chosen."""
    return {name: str(sent.get(name, otherwise[name] if otherwise else "")) for name in FIELDS}


def applying(values: Values) -> Values:
    """The fields that apply. The page shows these alone, and no other can reach a call."""
    found: dict[str, str] = {}
    for name, field in FIELDS.items():
        if field.when(found):
            found[name] = values.get(name, field.initial).strip()
    return found


def aside(values: Values) -> set[str]:
    """The fields that do not bear on the design's numbers."""
    simulation = () if values.get("method") == "calibrated" else SIMULATION
    return {"better", *(field.name for field in (*CURVES, *WORDING, *simulation))}


def assumptions(values: Values) -> Values:
    """The others, as far as they apply."""
    others = aside(values)
    return {name: text for name, text in applying(values).items() if name not in others}


def restoring(values: Values) -> Values:
    """What must be filled in to bring their assumptions back."""
    others = aside(values) - ({"better"} if applying(values).get("reversed") else set())
    return {name: text for name, text in values.items() if name not in others}


def assume_the_same(first: Values, second: Values) -> bool:
    """Whether two forms give one design. An empty field is as good as one that is not shown."""
    one, other = (
        {name: text for name, text in assumptions(values).items() if text}
        for values in (first, second)
    )
    return one == other


def offered(values: Values) -> dict[str, list[str]]:
    """The fields that apply, each with those of its options that do."""
    found = applying(values)
    return {
        name: [option.value for option in FIELDS[name].options if option.when(found)]
        for name in found
    }
