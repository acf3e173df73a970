"""The commands: each one's purpose, flags and examples."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from .._design.questions import cluster_size, detectable_effect, power, sample_size
from .._design.result import Design
from . import actions, flags
from .flags import Given, Group
from .output import Output


@dataclass(frozen=True, kw_only=True)
class Command:
    """A command. `run` returns what is to be printed."""

    name: str
    purpose: str
    run: Callable[[Given], Output | None]
    groups: tuple[Group, ...]
    examples: tuple[str, ...]
    required: tuple[str, ...] = ()
    opens_design: bool = False
    opens_data: bool = False
    several_files: bool = False

    @property
    def flags(self) -> list[str]:
        """Its flags, as they are typed."""
        return [flags.name(flag.key) for group in self.groups for flag in group.flags]

    def flags_in_play(self, words: Sequence[str]) -> list[str]:
        """Those that its messages may name. Without a pilot, ``--covariates`` is no cure."""
        if self.opens_data or any(word.partition("=")[0] == "--pilot" for word in words):
            return self.flags
        return [flag for flag in self.flags if flag not in map(flags.name, flags.COLUMNS.keys)]


_FUNCTIONS = (sample_size, cluster_size, power, detectable_effect)
_KEYWORDS = {name for function in _FUNCTIONS for name in inspect.signature(function).parameters}


def _question(function: Callable[..., Design], *examples: str) -> Command:
    """One of the four questions, without the flags for keywords that only the others take."""
    parameters = inspect.signature(function).parameters
    foreign = _KEYWORDS - parameters.keys()
    if "effect" in foreign:
        foreign |= set(flags.CLINICAL.keys)
    groups = [group.without(*foreign) for group in (*flags.ASSUMPTIONS, flags.FORMS, flags.WORDS)]
    return Command(
        name=function.__name__.replace("_", "-"),
        purpose=(function.__doc__ or "").partition("\n")[0],
        run=actions.asking(function),
        groups=tuple(group for group in groups if group.flags),
        examples=examples,
        required=tuple(key for key, each in parameters.items() if each.default is each.empty),
    )


_TIERS = replace(flags.TIERS, gist="--lower-is-better, --thresholds, --censored, for a win ratio")
_ALL = (
    _question(
        sample_size,
        "--odds-ratio 2.05 --gamma 0.07 --k 45 --power 0.85",
        "--medians 12 9 --quartiles 7 20 --protocol",
        "--p0 80% --margin-risk-difference -10%",
        "--odds-ratio 2 --gamma 0.07 --k 15 --stepped-wedge 4 --cac 0.8",
    ),
    _question(cluster_size, "--odds-ratio 2.05 --gamma 0.07 --m 24 --power 0.85"),
    _question(power, "--p0 0.31 --p1 0.48 --gamma 0.07 --k 45 --m 24 --method refined"),
    _question(detectable_effect, "--n 200 --direction lower"),
    Command(
        name="show",
        purpose="Print a stored design again, in any form.",
        run=actions.printing(actions.opened),
        groups=(flags.FORMS, flags.WORDS),
        examples=("design.json --protocol --cluster-name clinic",),
        opens_design=True,
    ),
    Command(
        name="simulate",
        purpose="Check a stored design's power and type I error.",
        run=actions.simulated,
        groups=(
            flags.RUN,
            flags.ANALYSIS,
            flags.TRUE_SIZES,
            flags.RESAMPLED,
            replace(flags.COLUMNS, gist=("--y, --arm, --cluster, --covariates and others")),
            replace(flags.LEVELS, gist=""),
            flags.JSON,
        ),
        examples=("design.json --n-sim 2000 --seed 1",),
        opens_design=True,
    ),
    Command(
        name="calibrate",
        purpose="Resize a stored design by simulation.",
        run=actions.printing(actions.calibrated),
        groups=(flags.RUN, flags.ANALYSIS, flags.FORMS, flags.WORDS),
        examples=("design.json --n-sim 2000 --seed 1",),
        opens_design=True,
    ),
    Command(
        name="assure",
        purpose="Resize a stored design for an uncertain rank ICC or effect.",
        run=actions.printing(actions.assured),
        groups=(flags.UNCERTAIN, replace(flags.REPORTED, gist=None), flags.FORMS, flags.WORDS),
        examples=(
            "design.json --gamma 0.07 --reported-m 10 --reported-k 45",
            "design.json --gamma beta 2 30 --delta normal 0.7 0.15",
        ),
        opens_design=True,
    ),
    Command(
        name="cheapest",
        purpose="Resize a stored design for the least cost.",
        run=actions.printing(actions.least_costly),
        groups=(flags.COSTS, flags.FORMS, flags.WORDS),
        examples=("design.json --per-cluster 1000 --per-participant 50",),
        required=("per_cluster", "per_participant"),
        opens_design=True,
    ),
    Command(
        name="afford",
        purpose="Resize a stored design for the most power within a budget.",
        run=actions.printing(actions.afforded),
        groups=(flags.BUDGET, flags.COSTS, flags.FORMS, flags.WORDS),
        examples=("design.json --budget 50000 --per-cluster 1000 --per-participant 50",),
        required=("budget", "per_cluster", "per_participant"),
        opens_design=True,
    ),
    Command(
        name="pilot",
        purpose="Read a pilot's file, and print what it says for a design.",
        run=actions.piloted,
        groups=(flags.COLUMNS, flags.LEVELS, flags.JSON),
        examples=("pilot.csv --y days --cluster clinic --covariates age",),
        required=("y",),
        opens_data=True,
    ),
    Command(
        name="analyse",
        purpose="Analyse a trial's file as its stored design planned.",
        run=actions.analysed,
        groups=(flags.TRIAL_COLUMNS, flags.LEVELS, _TIERS, flags.JSON),
        examples=("design.json trial.csv --y days --arm group --control usual --cluster clinic",),
        required=("y", "arm"),
        opens_design=True,
        opens_data=True,
    ),
    Command(
        name="wins",
        purpose="Compare a file's two arms by the win ratio, the win odds and the net benefit.",
        run=actions.won,
        groups=(
            flags.TRIAL_COLUMNS.without("period", "participant", "covariates"),
            flags.LEVELS,
            flags.TIERS,
            flags.INFERENCE,
            flags.JSON,
        ),
        examples=(
            "trial.csv --y days --arm group --control usual --cluster clinic",
            "heart.csv --y survival admissions score --arm group --control usual "
            "--censored survival=alive --lower-is-better admissions --thresholds score=5",
        ),
        required=("y", "arm"),
        opens_data=True,
    ),
    Command(
        name="monitor",
        purpose="Say whether a trial should stop, from a file for each look so far.",
        run=actions.monitored,
        groups=(flags.TRIAL_COLUMNS, flags.LEVELS, _TIERS, flags.ENDING, flags.DROPPED, flags.JSON),
        examples=("looks.json look-1.csv look-2.csv --y days --arm group --control usual",),
        required=("y", "arm"),
        opens_design=True,
        opens_data=True,
        several_files=True,
    ),
    Command(
        name="review",
        purpose="Resize a stored design from the trial's data so far, with the arms hidden.",
        run=actions.printing(actions.reviewed),
        groups=(flags.COLUMNS, flags.LEVELS, flags.GROWTH, flags.FORMS, flags.WORDS),
        examples=("design.json pilot.csv --y days --cluster clinic --max-n 1500",),
        required=("y",),
        opens_design=True,
        opens_data=True,
    ),
    Command(
        name="report",
        purpose="Write a stored design's report, as HTML or for Word.",
        run=actions.report,
        groups=(flags.FILE, flags.RUN, replace(flags.WORDS, gist=None)),
        examples=("design.json --output report.html --n-sim 2000 --seed 1",),
        required=("output",),
        opens_design=True,
    ),
    Command(
        name="app",
        purpose="Open the calculator in a browser.",
        run=actions.app,
        groups=(flags.SERVER,),
        examples=("--port 8080 --no-browser",),
    ),
)
COMMANDS = {command.name: command for command in _ALL}
