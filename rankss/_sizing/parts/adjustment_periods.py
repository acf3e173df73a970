"""What it costs to estimate the covariates' slopes in a trial with periods."""

from dataclasses import dataclass, replace

from .adjustment import Adjustment
from .cells import Cells
from .sampling import Sampling
from .units import Units


@dataclass(frozen=True, kw_only=True)
class PeriodAdjustment(Adjustment):
    """A term that is the same in every period disturbs only the comparisons between clusters."""

    def estimated(self, sampling: Sampling, units: Units, total: float) -> Sampling:
        """With equal clusters that never change condition, these are the formulas of `Slopes`."""
        if self.covariates is None:
            return sampling
        assert isinstance(sampling, Cells)
        imbalance, df, exposure = 1.0, sampling.df, sampling.exposure()
        if q := self.terms(units):
            m, f = max(exposure.units, q + 4), min(exposure.between, 1)
            imbalance += exposure.between * q / (m - 1 - f * (q + 2))
            random = 1 - 1 / imbalance
            fitted = (1 / df + f**2 * (1 / (m - 2 - q) - 1 / (m - 2))) / imbalance**2
            uneven = random * ((2 + 4 * f) * (1 - random) + 3 * random) / m
            df = min(max(1 / (fitted + uneven), 1), df)
        if units.clustered:
            imbalance *= 1 + self.counts[0] * exposure.within
        return replace(sampling, imbalance=imbalance, test_df=df, df=df)

    def r_files(self, method: str) -> tuple[str, ...]:
        """They redefine some of the layout's values."""
        if self.covariates is None:
            return ()
        return ("adjustment_periods", *["adjustment_periods_refined"] * (method == "refined"))
