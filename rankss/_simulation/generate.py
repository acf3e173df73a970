"""What to draw, and one trial drawn from it."""

import functools
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._analysis.batch import DROPPED
from .._input import checks as check
from .._input import limits
from .._messages import Message, Without
from .._sizing import cluster_sizes
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan, check_design
from .._sizing.trial import Trial
from .generator import Generator
from .latent import LATENTS
from .pilot import Pilot
from .several_arms import SeveralArms

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Scenario:
    """A trial of a given size, under the alternative or the null hypothesis."""

    trial: Trial
    m: Counts
    latent: str
    null: bool = False
    pilot: Pilot | None = None
    binding: bool = False
    """Whether futility stops a trial under the null too. The type I error must ignore it."""

    @functools.cached_property
    def generator(self) -> Generator:
        """What draws and analyses its first, or only, comparison."""
        if self.several:
            return self.several.generators[0]
        return Generator(self.trial, self.m, self.latent, self.null, self.pilot)

    @functools.cached_property
    def several(self) -> SeveralArms | None:
        """The same for all its arms, if it has more than two."""
        if not self.trial.decision.arms:
            return None
        generators = (
            Generator(self.trial.alone(j), (self.m[0], count), self.latent, self.null, self.pilot)
            for j, count in enumerate(self.m[1:], 1)
        )
        return SeveralArms(self.trial, self.m, tuple(generators))

    @property
    def whole(self) -> Generator | SeveralArms:
        """Whichever draws the whole trial."""
        return self.several or self.generator


def scenario_of(design: Plan, latent: str, sizes: ArrayLike | None) -> Scenario:
    """Check the arguments that say what to draw."""
    trial = check_design(design)._trial
    if sizes is not None:
        if not trial.structure.clustered:
            raise ValueError(
                Message(
                    "sizes_without_clusters",
                    "`sizes` overrides the sizes of clusters, and this design has none. {cure}.",
                    cure=Without("sizes"),
                )
            )
        clusters = trial.structure.clusters.listed(cluster_sizes.read(sizes))
        trial = replace(trial, structure=replace(trial.structure, clusters=clusters))
    return Scenario(trial, design._counts, check.choice("latent", latent, LATENTS))


def seed_of(rng: Any) -> int:
    """A whole number that stands for `rng`, and that R can hold unless the user chose it."""
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool) and rng >= 0:
        return int(rng)
    if check.is_number(rng):
        return limits.FLOAT_SEED.whole("rng", rng)
    kinds = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
    if rng is not None and not isinstance(rng, kinds):
        raise TypeError(
            f"rng must be a whole number, a NumPy Generator or None; got {check.show(rng)}."
        )
    return int(np.random.default_rng(rng).integers(2**31))


def draw_trial(
    design: Plan,
    *,
    rng: int | np.random.Generator | None = None,
    latent: Literal["logistic", "normal"] = "logistic",
    sizes: ArrayLike | None = None,
    null: bool = False,
) -> "pd.DataFrame":
    r"""Draw one trial from a design, as :func:`simulate` does.

    Member :math:`j` of cluster :math:`i` has the normal score

    .. math:: Z_{ij} = \sqrt\rho\, U_i + \sqrt{1 - \rho}\, R_{ij}

    with :math:`\rho` chosen in each arm so that the *observed* outcome has the design's rank ICC.
    For covariates and periods, see :doc:`/methods/marginal`.

    Parameters
    ----------
    design : Design
        The trial to draw.
    rng, latent, sizes
        As in :func:`simulate`.
    null : bool, default False
        Draw under the null hypothesis instead of the assumed effect.

    Returns
    -------
    pandas.DataFrame
        A row for each outcome that attrition leaves, with `y`, `arm` (0 for control) and `cluster`.
        Several experimental arms are numbered from 1.
        Categories are numbered from 0 in the outcome's order, whatever their `levels` and even if
        it was reversed. A continuous outcome is the exponential of its latent value, so it is
        skewed. Covariates add the columns `x1`, `x2`, ... and `cluster_x1`, ...; only the first
        at each level predicts the outcome. Periods add `period` (from 0) and `participant`, and
        `arm` is then the condition in that period. Looks add `look` (from 1), the first analysis
        that has the row.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
    >>> trial = draw_trial(design, rng=1)
    >>> list(trial.columns), len(trial)
    (['y', 'arm', 'cluster'], 900)
    """
    import pandas as pd

    scenario = replace(scenario_of(design, latent, sizes), null=check.flag("null", null))
    columns = scenario.whole.columns(np.random.default_rng(seed_of(rng)))
    kept = columns["y"] < DROPPED
    columns = {name: column[kept] for name, column in columns.items()}
    frame = pd.DataFrame(columns | {"y": design.outcome._recorded(columns["y"])})
    frame.attrs["in_design_order"] = True  # so that `analyse` does not turn a reversed scale again
    return frame
