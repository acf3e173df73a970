"""Sample size and power for randomized trials with skewed, ordinal or mixed outcomes.

>>> import rankss
>>> design = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
>>> design.m0, design.m1
(10, 10)
"""

from . import bounds, classical, effects, formulas, hmisc, plot
from ._analysis.icc import RankICCResult, rank_icc, reported_icc
from ._analysis.marginal import MarginalResult, fit_marginal
from ._analysis.po import POResult, fit_po
from ._analysis.wilcoxon import WilcoxonResult, wilcoxon
from ._analysis.wins import WinsResult, WinsTier, wins
from ._data.analyse import analyse
from ._data.monitor import monitor
from ._data.monitor_arms import ArmsMonitorResult
from ._data.monitor_result import MonitorResult, SeenStage
from ._data.read import read_data
from ._data.several_arms import ArmsResult, Comparison
from ._data.trial_data import TrialData
from ._design.questions import cluster_size, detectable_effect, power, sample_size
from ._design.result import Design
from ._design.review import review
from ._errors import InfeasibleDesignError
from ._grid import grid
from ._outcomes import Binary, Continuous, Ordinal
from ._search.afford import afford
from ._search.assure import assure
from ._search.calibrate import calibrate
from ._search.cheapest import cheapest
from ._simulation.generate import draw_trial
from ._simulation.resampling import Resampling
from ._simulation.simulate import SimulationResult, simulate
from ._sizing.arms import Arms
from ._sizing.cost import Prices
from ._sizing.covariates import Covariates
from ._sizing.hierarchy import Hierarchy
from ._sizing.looks import Looks, Stage
from ._sizing.periods import Periods
from ._sizing.plan import Calibration
from ._sizing.review import Review
from ._sizing.uncertainty import Assurance, Uncertainty
from ._two_way import TwoWayTable, two_way
from ._version import __version__

__all__ = [
    "Arms",
    "ArmsMonitorResult",
    "ArmsResult",
    "Assurance",
    "Binary",
    "Calibration",
    "Comparison",
    "Continuous",
    "Covariates",
    "Design",
    "Hierarchy",
    "InfeasibleDesignError",
    "Looks",
    "MarginalResult",
    "MonitorResult",
    "Ordinal",
    "POResult",
    "Periods",
    "Prices",
    "RankICCResult",
    "Resampling",
    "Review",
    "SeenStage",
    "SimulationResult",
    "Stage",
    "TrialData",
    "TwoWayTable",
    "Uncertainty",
    "WilcoxonResult",
    "WinsResult",
    "WinsTier",
    "__version__",
    "afford",
    "analyse",
    "assure",
    "bounds",
    "calibrate",
    "cheapest",
    "classical",
    "cluster_size",
    "detectable_effect",
    "draw_trial",
    "effects",
    "fit_marginal",
    "fit_po",
    "formulas",
    "grid",
    "hmisc",
    "monitor",
    "plot",
    "power",
    "rank_icc",
    "read_data",
    "reported_icc",
    "review",
    "sample_size",
    "simulate",
    "two_way",
    "wilcoxon",
    "wins",
]
