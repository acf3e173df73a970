"""An estimate of the rank ICC, and how it prints."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..._base.types import Floats
from ..._display.result import Noted, Summary, percent, stated
from ..._input.labels import Label
from ..._messages import message_of
from .. import inference
from .distribution import Distribution

TO_PLAN = (
    "Pass this result itself as gamma=, then call rankss.assure on the design to allow for the "
    "estimate's uncertainty."
)


@dataclass(frozen=True)
class RankICCResult(Noted):
    """The result of :func:`rank_icc` or :func:`reported_icc`.

    To plan a trial, pass it as ``gamma=`` and then call :func:`assure`.

    Attributes
    ----------
    gamma_corrected : float or None
        The estimate corrected for few clusters, which may be negative. It and `ci_corrected` are
        None only in a result stored by release 0.1.0.
    ci_corrected : (float, float) or None
        Its confidence interval, kept within [0, 1].
    cac, iac : float or None
        With `period`, the cluster and individual autocorrelations of :class:`Periods`, kept within
        [0, 1]. Each is None if the data cannot give it.
    iac_decay : bool or None
        With `participant`, whether a person's correlation fades, as ``iac**lag``. If so, `iac` is
        that between adjacent periods. It is None if the data cannot say.
    retention : float or None
        With `participant`, the share of people who stay from one period to the next. It and
        `iac_decay` go to :class:`Periods` as they are.
    gamma, se : float
        The published estimator's value and asymptotic standard error.
    ci : (float, float)
        Its confidence interval, kept within [-1, 1].
    by_arm, by_arm_se : (float, float) or None
        With `arm`, its (control, experiment) values and their standard errors.
    source : {"pilot", "reported"}
        Whether the estimate comes from data or from another study's report.
    n, m, arms, n_periods : int
        The observations, clusters, arms and periods analysed.
    n_omitted, n_singletons : int
        The rows omitted for missing values, and the clusters of one, which have no pair to compare.
    weights, confidence_level, fisher, decay
        As given.
    levels, control
        The outcome's categories from lowest to highest, and the control arm's label; or None.
    notes : tuple of str
        What was done to the data, and what limits the result.
    """

    gamma: float
    se: float
    ci: tuple[float, float]
    by_arm: tuple[float, float] | None
    by_arm_se: tuple[float, float] | None
    n: int
    m: int
    n_omitted: int
    n_singletons: int
    weights: str
    confidence_level: float
    fisher: bool
    notes: tuple[str, ...]
    gamma_corrected: float | None = None
    ci_corrected: tuple[float, float] | None = None
    source: Literal["pilot", "reported"] = "pilot"
    arms: int = 1
    n_periods: int = 1
    cac: float | None = None
    iac: float | None = None
    decay: bool = False
    levels: tuple[Label, ...] | None = None
    control: Label | None = None
    retention: float | None = None
    iac_decay: bool | None = None
    _distribution: Distribution | None = field(default=None, repr=False)
    _cautions: tuple[str, ...] = field(default=(), repr=False)
    """Those of the notes that go with the estimate into a design and its protocol."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.1.0 stored no count of arms, and no one default is right for all its results.
        for name, value in {"arms": 2 if state["by_arm"] else 1, **state}.items():
            object.__setattr__(self, name, value)

    def _quantiles(self, p: Floats) -> Floats:
        """The quantiles of the whole distribution for gamma, within [0, 1]."""
        if self._distribution is None:
            raise ValueError(
                "This rank ICC was stored by rankss 0.1.0, without its corrected estimate. Run "
                "rankss.rank_icc on the pilot's data again."
            )
        return self._distribution.quantiles(p)

    @property
    def _for_planning(self) -> list[str]:
        """The notes that bear on the corrected estimates."""
        return [note for note in self._notes if message_of(note).kind != "on_the_published"]

    def _summary(self) -> Summary:
        facts = [inference.describe_data(self.n, self.m)]
        if self.gamma_corrected is not None and self.ci_corrected is not None:
            label = "Corrected" if self.source == "pilot" else "Reported"
            facts.append((label, f"{self.gamma_corrected:.4f} ({self._range(self.ci_corrected)})"))
            facts += self._autocorrelations()
            facts.append(("To plan", TO_PLAN))
        if self.source == "pilot":
            interval = self._range(self.ci) + (", Fisher" if self.fisher else "")
            published = f"{self.gamma:.4f} ({interval}), SE {self.se:.4f}, weights {self.weights!r}"
            if self.by_arm:
                published += "; control {:.4f}, experiment {:.4f}".format(*self.by_arm)
            facts.append(("Published", published))
        facts += inference.describe_coding(self.levels, self.control)
        title = "Rank intraclass correlation"
        if self.n_periods > 1:
            title += f", within each of {self.n_periods} periods"
        elif self.arms > 1:
            title += ", within arms"
        return Summary(title, facts, notes=self._notes)

    def _autocorrelations(self) -> list[tuple[str, str]]:
        between = "adjacent periods" if self.decay else "periods"
        personal = {
            True: "adjacent periods; it fades with time",
            False: "periods; it lasts",
            None: "periods",
        }
        facts = [
            (name, f"{value:.3f}, the correlation of a {unit}'s effects between {periods}")
            for name, value, unit, periods in [
                ("cac", self.cac, "cluster", between),
                ("iac", self.iac, "participant", personal[self.iac_decay]),
            ]
            if value is not None
        ]
        if self.retention is not None:
            facts.append(("Retention", f"{percent(self.retention)} stay to the next period"))
        return facts

    def _range(self, ci: tuple[float, float]) -> str:
        return f"{stated(self.confidence_level)} CI {ci[0]:.4f} to {ci[1]:.4f}"
