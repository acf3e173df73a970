"""Every limit that we set on input, for the checks, their tests and the table in the manual."""

import math
from dataclasses import dataclass, field

from .checks import Range, meant, percentage


@dataclass(frozen=True)
class Limit(Range):
    """A range, with the words that head its row of the manual's table."""

    what: str = field(kw_only=True)

    @property
    def most(self) -> int:
        """The upper end, for a limit on a count."""
        return int(self.high)


def _level(name: str, x: float) -> str:
    return meant(name, f"{x:.0%} confidence", 1 - x) if 0.5 < x < 1 else percentage(name, x)


def _logarithm(*_: object) -> str:
    return "It is the log of the odds ratio."


def _odds(_: str, x: float) -> str:
    return "If that is a log odds ratio, exponentiate it." if x <= 0 else ""


def _allocation(*_: object) -> str:
    return "It is control participants per experiment one."


ALLOCATION_CURE = "For 2:1, write 0.5 if the experiment arm is the larger, and 2 if control is."

# A design
DELTA = Limit(-20, 20, cure=_logarithm, what="Log odds ratio, of an effect or a margin")
ODDS_RATIO = Range(math.exp(DELTA.low), math.exp(DELTA.high), cure=_odds)
COHEN_D = Limit(-7, 7, what="Cohen's d")
COUNT = Limit(1, 10**12, what="Participants")
CLUSTER_SIZE = Limit(1, 10**9, what="Cluster size")
CV = Limit(0, 20, cure=percentage, what="Coefficient of variation of cluster sizes")
ALLOCATION = Limit(1e-3, 1e3, cure=_allocation, what="Allocation ratio")
ALPHA = Limit(1e-12, 0.5, "[)", _level, what="Significance level")
ATTRITION = Limit(0, 0.99, cure=percentage, what="Attrition")
CLUSTER_ATTRITION = Limit(0, 0.5, cure=percentage, what="Chance that a whole cluster is lost")
ARMS = Limit(1, 20, what="Experimental arms")
EVENTS = Limit(1, 20, what="Events in a hierarchy")
SUMMARY_LEVELS = Limit(2, 10**4, what="Levels of an outcome that is made from quantiles")
TIES = Limit(
    0.001, 0.999, cure=percentage, what="Share of pairs that tie, if that is all that is known"
)
TERMS = Limit(0, 50, what="Terms that covariates make")
PERIODS = Limit(1, 100, what="Periods")
SEQUENCES = Limit(2, 100, what="Sequences")
LOOKS = Limit(2, 20, what="Analyses in a design with looks, the last included")
LOOKS_WITH_ARMS = Limit(2, 5, what="The same, with several experimental arms")
LOOK_GAP = Limit(0.02, 1, what="Share of the outcomes before the first look, and between two")
STATED_Z = Limit(-6, 10, what="A stated bound on the z scale")
SPENDING_SHAPE = Limit(-40, 10, what="Shape of Hwang, Shih and DeCani's spending function")
PRIOR_SD = Limit(0.01, 1000, what="Standard deviation of a prior for the log odds ratio")
WORDS = Limit(0, 2000, what="Characters in a name or in grounds, for a protocol")

# Searches and tables
UNCERTAIN_DELTA = Limit(-10, 10, what="Log odds ratios in a distribution for assure")
SEARCHED = Limit(
    2, 10**5, what=("Cluster size, and clusters in an arm or sequence, in a search on cost")
)
PRICE = Limit(0, 10**15, what="A price or a budget")
GRID_ROWS = Limit(1, 10**6, what="Rows in a grid")
TWO_WAY_CELLS = Limit(1, 10**4, what="Cells in a two-way table")

# Analysis
CONFIDENCE = Limit(0.5, 1, "[)", percentage, what="Confidence level")
PERIOD_PAIRS = Limit(
    1, 25 * 10**6, what="Clusters times the square of the periods, in an analysis or a simulation"
)
TIERS = Limit(1, 50, what="Tiers of an outcome, in win statistics")
PAIRS = Limit(1, 10**10, what="Pairs of participants, where wins must compare them one by one")
REPORTED_CLUSTERS = Limit(2, 10**6, what="Clusters in the study behind a reported ICC")
REPORTED_ARMS = Limit(1, 100, what="Arms in the study behind a reported ICC")

# Data files
FILE_BYTES = Limit(1, 200 * 10**6, what="Bytes in a data file")
FILE_UNPACKED = Limit(1, 500 * 10**6, what="Bytes in a workbook, once it is unpacked")
FILE_ROWS = Limit(1, 2 * 10**6, what="Rows in a data file")
FILE_COLUMNS = Limit(1, 10**4, what="Columns in a data file")
FILE_CELLS = Limit(1, 5 * 10**7, what="Rows times columns in a data file")

# Simulation
N_SIM = Limit(1, 10**8, what="Simulated trials")
DRAWN_OUTCOMES = Limit(
    1, 2 * 10**6, what="Outcomes in a simulated trial, unless it is drawn as one table of counts"
)
DRAWN_VALUES = Limit(
    1, 2 * 10**7, what="Participants times terms, or a cohort times periods, in a simulated trial"
)
FLOAT_SEED = Limit(0, 2**53, what="A seed that comes as a float, as it does from R")
WORKERS = Limit(-1, 1024, what="Worker processes, where -1 is one for each core")

# The command and the calculator
STORED_BYTES = Limit(1, 20 * 10**6, what="Bytes in a stored design, in the command")
PAGE_STORED_BYTES = Limit(1, 10**6, what="Bytes in a stored design, in the calculator")
PAGE_PILOT_BYTES = Limit(1, 10**7, what="Bytes in a pilot file, in the calculator")
PAGE_PILOT_ROWS = Limit(1, 10**5, what="Rows in a pilot file, in the calculator")
PAGE_CELLS = Limit(2, 1000, what="Sequences times periods, in the calculator")
PAGE_LIST = Limit(1, 5000, what="Entries in a list, typed or stored, in the calculator")
PAGE_LIST_TEXT = Limit(0, 150_000, what="Characters in a list or a layout, in the calculator")
PAGE_TEXT = Limit(0, WORDS.most, what="Characters in any other field of the calculator")
PAGE_CURVES = Limit(1, 5, what="Curves in a figure of the calculator")
PAGE_N_SIM = Limit(100, 10**5, what="Simulated trials, in the calculator")

TABLE = {name: limit for name, limit in globals().items() if isinstance(limit, Limit)}
