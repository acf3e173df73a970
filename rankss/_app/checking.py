"""The simulation that checks each answer unasked, and what the page says of it."""

from dataclasses import dataclass

from .._display.result import percent
from .._report.check import PRECISE, tolerance_of
from .._simulation.simulate import SimulationResult, simulate
from .._wording import words
from .jobs import Settings, Watched
from .voice import Labels

FEWEST = 100
"""Fewer trials give an estimate that is not worth showing."""


@dataclass(frozen=True)
class Checked:
    """A finished check, which is judged as a report's is."""

    settings: Settings
    result: SimulationResult

    @property
    def contradicts(self) -> bool:
        """Whether the power or the type I error is not what the design says."""
        return self._astray or self.result._level.inflated

    @property
    def title(self) -> str:
        """The verdict."""
        if self.result._level.inflated:
            also = ", and contradicts the calculated power" * self._astray
            return f"Simulation shows too high a type I error{also}."
        if self._astray:
            return "Simulation contradicts the calculated power."
        if tolerance_of(self.settings.design, self.result) > PRECISE:
            return "Too few trials to confirm the calculation."
        return "Simulation agrees with the calculation."

    @property
    def text(self) -> str:
        """The figures behind it."""
        design, result = self.settings.design, self.result
        instead = f", not {percent(design.power)}," if self._astray else ""
        return (
            f"{result.n_sim:,} trials gave {_power(result.power, result.power_se)}{instead} and "
            f"{words.type_i_error(design, result._level)}."
        )

    @property
    def advice(self) -> str:
        """What to do about a contradiction."""
        design = self.settings.design
        said = "The statement below leaves this result out, and a report includes it."
        sized = design.solved_for in ("n", "k", "cost") and not (design.assurance or design.review)
        if self._astray and sized:
            return f"{said} For a size that has the power, choose the method “By simulation”."
        return said + " Rely on the simulated power." * self._astray

    @property
    def html(self) -> str:
        """The library's result, with its notes in the page's words."""
        return self.result._summary().said(Labels()).html()

    @property
    def python(self) -> str:
        """The call that gives the same result."""
        asked = self.settings
        return f"print(rankss.simulate(design, n_sim={asked.n_sim}, rng={asked.rng}))"

    @property
    def _astray(self) -> bool:
        design = self.settings.design
        return abs(self.result.power - design.power) > tolerance_of(design, self.result)


class Check(Watched):
    """One under way. The power's trials come first, and then the type I error's."""

    @property
    def so_far(self) -> str:
        """The estimate as it stands."""
        effect = self._meter.effect
        if effect.trials < FEWEST:
            return ""
        found = f"{effect.trials:,} trials give {_power(effect.rate, effect.se)}"
        if effect.trials < self.settings.n_sim:
            return f"So far, {found}."
        return f"{found}. The type I error is next."

    def run(self) -> Checked:
        """The result, or a `FieldError` if it is refused or stopped."""
        with self._running() as options:
            return Checked(self.settings, simulate(self.settings.design, **options))


def _power(rate: float, se: float) -> str:
    """With two Monte Carlo errors, which a rate of 0% or 100% cannot show."""
    return f"{percent(rate)} power" + (f" (\N{PLUS-MINUS SIGN}{200 * se:.1f})" if se else "")
