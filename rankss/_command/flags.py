"""Every flag, in the groups that the help shows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, get_args

from .._sizing.methods import METHODS
from .._sizing.parts.analysis import TestName
from .._typed import rules
from . import distributions, values

Given: TypeAlias = dict[str, Any]
"""The flags that were typed, by key, with their values."""


@dataclass(frozen=True)
class Flag:
    """A flag. Without a reader it is a switch."""

    key: str
    metavar: str | None
    read: Callable[[str, values.Words], Any] | None
    help: str
    nargs: Literal["+", "?"] | None = None


@dataclass(frozen=True)
class Group:
    """Flags under one heading. If it has a `gist`, the short help shows only that."""

    title: str
    flags: tuple[Flag, ...]
    gist: str | None = None

    @property
    def keys(self) -> list[str]:
        """Its flags' keys."""
        return [flag.key for flag in self.flags]

    def without(self, *keys: str) -> "Group":
        """The same, less some flags."""
        return replace(self, flags=tuple(flag for flag in self.flags if flag.key not in keys))

    def take(self, given: Given) -> Given:
        """Remove this group's flags from those given, and return them."""
        return {flag.key: given.pop(flag.key) for flag in self.flags if flag.key in given}


def name(key: str) -> str:
    """A flag as it is typed."""
    return f"--{key.replace('_', '-')}"


def _switch(key: str, text: str) -> Flag:
    return Flag(key, None, None, text)


SIZE = Group(
    "size (give one)",
    (
        Flag("n", "N", values.per_group, "total participants, or one number for each arm", "+"),
        Flag("m", "M", values.per_group, "total clusters, or one number for each arm", "+"),
    ),
)
EFFECT = Group(
    "effect (give one)",
    (
        Flag("odds_ratio", "OR", values.number, "above 1 means higher outcomes under experiment"),
        Flag("delta", "LOG_OR", values.number, "the log odds ratio"),
        Flag("theta", "P", values.share, "the probabilistic index, P(X < Y) + P(X = Y)/2"),
    ),
)
CLINICAL = Group(
    "effect in a clinician's terms",
    (
        Flag("shares", "P", values.probabilities, "share above any cut: control, experiment", "+"),
        Flag("risk_ratio", "RR", values.number, "experiment's risk over control's"),
        Flag("risk_difference", "RD", values.share, "experiment's risk minus control's"),
        Flag(
            "medians",
            "Y",
            values.numbers,
            "control, experiment, with --quartiles; or experiment alone, with numeric --levels",
            "+",
        ),
        Flag("mean_difference", "D", values.number, "experiment minus control, on --levels"),
        Flag("cohen_d", "D", values.number, "a normal outcome's shift, in standard deviations"),
        Flag("win_odds", "W", values.number, "the higher outcome wins, and ties count half"),
        Flag("win_ratio", "W", values.number, "pairs won over pairs lost"),
        Flag("net_benefit", "B", values.share, "share of pairs won minus share lost"),
    ),
    gist="--medians, --risk-ratio, --risk-difference, --shares, --cohen-d and others",
)
MARGIN = Group(
    "margin, as for non-inferiority",
    (
        Flag("margin", "OR", values.number, "the odds ratio under the null"),
        *(replace(flag, key=f"margin_{flag.key}") for flag in CLINICAL.flags),
    ),
    gist="--margin (an odds ratio), --margin-risk-difference and others",
)
QUALIFIERS = Group(
    "for an effect or margin in a clinician's terms",
    (
        Flag("at_least", "LEVEL", values.label, "lowest level in the risk (from 1, if unnamed)"),
        Flag("quartiles", "Y", values.pair, "the control arm's lower and upper quartiles", "+"),
        Flag("limits", "Y", values.ends, "the ends of their scale, with . for an open end", "+"),
    ),
    gist="",
)
OUTCOME = Group(
    "outcome (by default continuous, with no ties)",
    (
        Flag("floor", "P", values.share, "continuous: control's share tied at a lower limit"),
        Flag("ceiling", "P", values.share, "continuous: control's share tied at an upper limit"),
        Flag("pi0", "P", values.probabilities, "ordinal: control's shares, lowest first", "+"),
        Flag("p0", "P", values.share, "binary: control's risk"),
    ),
)
MORE_OUTCOME = Group(
    "more on the outcome",
    (
        Flag("pi1", "P", values.probabilities, "ordinal: experiment's, which sets the effect", "+"),
        Flag("pi_bar", "P", values.probabilities, "ordinal: the arms' mean, not --pi0", "+"),
        Flag("p1", "P", values.share, "binary: experiment's risk, which sets the effect"),
        Flag("levels", "LEVEL", values.labels, "ordinal: the labels, lowest first, or 0..28", "+"),
        Flag("quantiles", "P=Y", values.quantiles, "ordinal: control's, such as 0.5=18", "+"),
        Flag("heaps", "Y=P", values.heaps, "with --quantiles: shares at values, as 0=0.05", "+"),
        Flag("ties", "P", values.share, "an outcome known only by the share of pairs that tie"),
        _switch("reversed", "turn the scale round; the effect and margin are on the new scale"),
    ),
    gist="--pi1, --pi-bar, --p1, --levels, --quantiles, --ties, --reversed",
)
REST = Group(
    "effect on those with none of --events, whose outcome the flags above state",
    (
        Flag("rest_odds_ratio", "OR", values.number, "above 1 is a benefit (default 1)"),
        *(replace(flag, key=f"rest_{flag.key}") for flag in CLINICAL.flags),
    ),
    gist="",
)
HIERARCHY = Group(
    "a hierarchy",
    (
        Flag(
            "events",
            "WORD",
            values.events,
            "worst first: each one's name, then its control and experiment risks among those "
            "with no worse event",
            "+",
        ),
    ),
    gist="--events, for a hierarchy, with --rest-odds-ratio and others",
)
CLUSTERS = Group(
    "clusters",
    (
        Flag("k", "K", values.number, "mean cluster size (default 1)"),
        Flag("gamma", "ICC", values.share_per_group, "rank ICC, or two: control, experiment", "+"),
        Flag("cv", "CV", values.share, "coefficient of variation of the sizes (default 0)"),
        Flag("sizes", "K", values.numbers, "a sample of sizes, instead of --k and --cv", "+"),
    ),
)
TRIAL = Group(
    "trial and test",
    (
        Flag("power", "P", values.share, "target power (default 0.8)"),
        Flag("alpha", "P", values.share, "significance level (default 0.05)"),
        Flag("sides", "1|2", values.number, "of the test (default 2)"),
        Flag("direction", "WAY", values.text, "of the effect: higher (default) or lower"),
        Flag("A", "RATIO", values.number, "controls per experiment participant (default 1)"),
        Flag("attrition", "P", values.share, "share who give no outcome (default 0)"),
        Flag("method", "NAME", values.text, f"{', '.join(METHODS)} (default whitehead)"),
        Flag("test", "NAME", values.text, "the planned analysis, such as conditional or wins"),
    ),
)
REPORTED = Group(
    "the study that reported --gamma",
    (
        Flag("reported_m", "M", values.number, "its clusters in all"),
        Flag("reported_k", "K", values.number, "their mean size"),
        Flag("reported_arms", "N", values.number, "its arms: 1 for a survey (default 2)"),
    ),
    gist="--reported-m, --reported-k, --reported-arms",
)
COVARIATES = Group(
    "covariates",
    (
        Flag("r2", "P", values.share, "share of the ranks' variance that they explain"),
        Flag("terms", "N", values.number, "participant-level terms (default 1)"),
        Flag("cluster_r2", "P", values.share, "share explained between clusters"),
        Flag("cluster_terms", "N", values.number, "cluster-level terms (default 0)"),
        _switch("conditional", "the odds ratios given are the adjusted model's own"),
    ),
    gist="--r2, --terms, --cluster-r2, --cluster-terms, --conditional",
)
PERIODS = Group(
    "periods (--k is then for one period)",
    (
        _switch("baseline", "two parallel arms, measured once beforehand"),
        Flag("crossover", "PERIODS", values.number, "two alternating sequences (default 2)", "?"),
        Flag("stepped_wedge", "SEQUENCES", values.number, "they switch one period after another"),
        Flag("transition", "N", values.number, "a wedge's unmeasured periods at each switch"),
        Flag(
            "sequences",
            "ROW",
            values.layout,
            "any layout, such as 0.11 00.1: 0 is control, 1 experiment and . not measured",
            "+",
        ),
        Flag("cac", "R", values.share, "cluster autocorrelation (required with clusters)"),
        Flag("iac", "R", values.share, "individual autocorrelation (default 0: new people)"),
        _switch("decay", "--cac holds between neighbouring periods, and decays beyond"),
        _switch("iac_decay", "so does --iac"),
        Flag("retention", "P", values.share, "open cohort: share who stay to the next period"),
    ),
    gist="--baseline, --crossover, --stepped-wedge or --sequences, with --cac",
)
LOOKS = Group(
    "interim looks",
    (
        Flag("looks", "N", values.share_per_group, "analyses in all, or their shares: 0.5 1", "+"),
        Flag("efficacy", "RULE", values.rule, f"{rules.FORMS} (default obrien-fleming)", "+"),
        Flag("futility", "RULE", values.rule, "likewise (default none)", "+"),
        Flag("accrual", "WAY", values.text, "clusters (default), or participants: they fill up"),
    ),
    gist="--looks, with --efficacy, --futility and --accrual",
)
ARMS = Group(
    "several arms (--n or --m is then a total, or one number for each arm, control first)",
    (
        Flag("arms", "N", values.number, "experimental arms, not counting control"),
        Flag("correction", "NAME", values.text, "dunnett (default), bonferroni or none"),
        Flag("goal", "WHAT", values.text, "the power is for each arm (default), any or all"),
        Flag("others", "OR", values.number, "odds ratio of every arm but the first, if it differs"),
    ),
    gist="--arms, with --correction, --goal and --others",
)
LOSSES = Group(
    "trials that do not go to plan",
    (
        Flag("cluster_attrition", "P", values.share, "chance that a whole cluster is lost"),
        Flag(
            "nonadherence",
            "P",
            values.probabilities,
            "shares who get the other arm's treatment: control, experiment",
            "+",
        ),
    ),
    gist="--nonadherence, --cluster-attrition",
)
RUN = Group(
    "simulation",
    (
        Flag("n_sim", "N", values.number, "trials under each hypothesis"),
        Flag("seed", "N", values.whole, "gives the same result again"),
        Flag("workers", "N", values.number, "processes, or -1 for one per core (default 1)"),
        _switch("no_progress", "show no progress bar"),
    ),
)
ANALYSIS = Group(
    "simulated trials",
    (
        Flag("test", "NAME", values.text, ", ".join(get_args(TestName))),
        Flag("latent", "NAME", values.text, "what is shifted: logistic (default) or normal"),
    ),
)
TRUE_SIZES = Group(
    "clusters",
    (Flag("sizes", "K", values.numbers, "a sample of sizes, in place of the planned ones", "+"),),
)
UNCERTAIN = Group(
    "what is uncertain (by default, what the design records)",
    (
        Flag(
            "gamma",
            "WORD",
            distributions.read_or_share,
            "the rank ICC: a distribution, or a value with --reported-m and --reported-k",
            "+",
        ),
        Flag(
            "delta",
            "WORD",
            distributions.read,
            f"the log odds ratio, as a distribution: {distributions.FORMS}",
            "+",
        ),
    ),
)
COSTS = Group(
    "costs (two numbers, for control and experiment, let it choose the allocation)",
    (
        Flag("per_cluster", "COST", values.per_group, "of a cluster", "+"),
        Flag("per_participant", "COST", values.per_group, "of a participant", "+"),
        Flag("max_k", "K", values.number, "the largest mean cluster size"),
    ),
)
BUDGET = Group("budget", (Flag("budget", "COST", values.number, "the most that may be spent"),))
COLUMNS = Group(
    "the data file's columns, by their headings",
    (
        Flag("y", "COLUMN", values.text, "the outcome"),
        Flag("arm", "COLUMN", values.text, "the arm or, with periods, the condition"),
        Flag("control", "LABEL", values.label, "the control arm's, unless the arms are 0 and 1"),
        Flag("cluster", "COLUMN", values.text, "the cluster's id"),
        Flag("period", "COLUMN", values.text, "when the outcome was measured"),
        Flag("participant", "COLUMN", values.text, "the person's id, with --period"),
        Flag("covariates", "COLUMN", values.headings, "what was known before randomization", "+"),
        Flag("missing", "CODE", values.codes, "codes for no value, such as -99 or pain=9", "+"),
        Flag("nan_policy", "WHAT", values.text, "omit incomplete rows, or raise (default)"),
        Flag("sheet", "NAME", values.text, "in a workbook"),
    ),
)
TRIAL_COLUMNS = replace(
    COLUMNS,
    flags=(
        Flag("y", "COLUMN", values.one_or_more_headings, "the outcome, or its tiers in order", "+"),
        *COLUMNS.flags[1:],
    ),
)
TIERS = Group(
    "how a tier of --y decides a pair (by default, any higher value wins)",
    (
        Flag("lower_is_better", "TIER", values.headings, "those in which the lower one wins", "+"),
        Flag("thresholds", "TIER=D", values.by_tier(values.number), "least gap that counts", "+"),
        Flag(
            "censored",
            "TIER=COLUMN",
            values.by_tier(values.text),
            "a column that is 1 where the value is only a lower limit, as with no event",
            "+",
        ),
        Flag(
            "tier_levels",
            "TIER=LEVELS",
            values.by_tier(values.labels),
            "for a tier in words, lowest first: pain=none,mild,severe",
            "+",
        ),
    ),
)
INFERENCE = Group(
    "test and intervals",
    (
        Flag("alternative", "WAY", values.text, "two-sided (default), greater or less"),
        Flag("confidence_level", "P", values.share, "of the intervals (default 0.95)"),
    ),
)
LEVELS = Group(
    "an outcome in words",
    (Flag("levels", "LEVEL", values.labels, "its categories, lowest first", "+"),),
)
PILOT = Group(
    "a pilot",
    (Flag("pilot", "FILE", values.text, "its data, which give whatever the flags leave out"),),
    gist="--pilot FILE, with --y, --arm, --cluster, --covariates and others for its columns",
)
RESAMPLED = Group(
    "a pilot", (Flag("pilot", "FILE", values.text, "resample its people or clusters"),)
)
ENDING = Group(
    "looks that are off the schedule",
    (
        Flag("final", "ANSWER", values.yes_or_no, "yes if the latest is the final analysis, or no"),
        _switch("skipped", "planned looks that have no file here were never held"),
    ),
)
DROPPED = Group(
    "several arms",
    (
        Flag(
            "dropped",
            "ARM=LOOK",
            values.dropped,
            "the last look that an arm took part in, or no if it went on past a bound for futility",
            "+",
        ),
    ),
)
GROWTH = Group("size", (Flag("max_n", "N", values.number, "the most participants in all"),))
FORMS = Group(
    "output (by default, a summary)",
    (
        _switch("json", "the design as JSON, which other commands open"),
        _switch("protocol", "the statement for a protocol"),
        _switch("annex", "that statement, and then its technical annex"),
        _switch("r", "an R script that recomputes it"),
    ),
)
JSON = Group("output", (_switch("json", "the result as JSON"),))
FILE = Group("output", (Flag("output", "FILE", values.text, "the .html or .docx file to write"),))
WORDS = Group(
    "words for the protocol",
    (
        Flag("outcome_name", "TEXT", values.text, "such as 'days in hospital'"),
        Flag("participant_name", "TEXT", values.text, "such as patient"),
        Flag("participant_plural", "TEXT", values.text, "its plural, if that is irregular"),
        Flag("cluster_name", "TEXT", values.text, "such as clinic"),
        Flag("cluster_plural", "TEXT", values.text, "its plural, if that is irregular"),
        Flag("control_name", "TEXT", values.text, "such as 'usual care'"),
        Flag("experiment_name", "TEXT", values.text, "the other arm"),
        Flag("arm_names", "TEXT", values.headings, "or a name for each of several such arms", "+"),
        Flag("covariate_names", "TEXT", values.text, "such as 'age and sex'"),
        Flag("stratified_by", "TEXT", values.text, "what randomization is stratified by"),
        Flag("effect_grounds", "TEXT", values.text, "why this effect was assumed"),
        Flag("outcome_grounds", "TEXT", values.text, "why this outcome's distribution was assumed"),
        Flag("gamma_grounds", "TEXT", values.text, "why this rank ICC was assumed"),
        Flag("covariate_grounds", "TEXT", values.text, "why the covariates should explain so much"),
    ),
    gist="--outcome-name, --cluster-name, --effect-grounds and others",
)
SERVER = Group(
    "server",
    (
        Flag("host", "ADDRESS", values.text, "where to listen (default 127.0.0.1: this computer)"),
        Flag("port", "N", values.whole, "the port to listen on"),
        _switch("no_browser", "do not open a browser"),
    ),
)

ASSUMPTIONS = (
    SIZE,
    EFFECT,
    OUTCOME,
    CLUSTERS,
    TRIAL,
    CLINICAL,
    MARGIN,
    QUALIFIERS,
    MORE_OUTCOME,
    HIERARCHY,
    REST,
    REPORTED,
    COVARIATES,
    PERIODS,
    LOOKS,
    ARMS,
    LOSSES,
    PILOT,
    replace(COLUMNS, gist=""),
)
"""The groups that state a trial."""
