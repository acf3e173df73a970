"""What a trial's data say of its assumptions, without their arms."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from .._analysis.icc import RankICCResult
from .._analysis.icc.blinded import less_the_effect
from .._base.numerics import root
from .._base.types import Floats
from .._input.labels import clean
from .._messages import Message
from .._model import odds
from .._outcomes import Binary, Continuous, Ordinal, Outcome
from .._sizing.covariates import Covariates
from .._sizing.plan import Plan
from . import direction
from .trial_data import TrialData

INNER_TIES = 0.005
"""A measurement whose ties between its limits cost more information than this has categories."""
SMALL_CLUSTERS = 0.8
"""Whole clusters below this share of their planned size get a note."""


@dataclass(frozen=True)
class Blinded:
    """Each assumption afresh or, where the data cannot say, as it was planned."""

    design: Plan
    data: TrialData

    @cached_property
    def outcome(self) -> Outcome:
        """The one whose two arms, at the planned effect, pool to the data's distribution."""
        planned, columns = self.design.outcome, self.data._columns
        values, counts = np.unique(columns.y, return_counts=True)
        if values.size < 2:
            raise ValueError(
                Message("constant", "`y` is the same for everyone, so there is nothing to review.")
            )
        levels = [columns.levels[int(x)] if columns.levels else clean(x) for x in values]
        if direction.aligned(planned, self.data)[0]:
            levels, counts = levels[::-1], counts[::-1]
        pooled = counts / counts.sum()
        inner = pooled[1:-1]
        if isinstance(planned, Continuous) and inner.size and np.sum(inner**3) < INNER_TIES:
            ends = np.array([pooled[0], inner.sum(), pooled[-1]])
            floor, ceiling = self._control(ends)[::2] * (counts[[0, -1]] > 1)
            return Continuous(floor=floor, ceiling=ceiling)._with_turned(planned._turned)
        if isinstance(planned, Binary) and values.size == 2:
            return Binary(p0=self._control(pooled)[1])._with_turned(planned._turned)
        if self._untreated == 0.5:
            return Ordinal(pi_bar=pooled, levels=levels)
        return Ordinal(pi0=self._control(pooled), levels=levels)

    @cached_property
    def gamma(self) -> RankICCResult | None:
        """Less the planned difference between the arms. None in an individual trial."""
        columns, design = self.data._columns, self.design
        if not design._trial.structure.clustered:
            return None
        assert self.data.gamma is not None
        assert columns.cluster is not None
        stated = replace(design._trial.adherent, outcome=self.outcome)
        theta = stated.diluted(design.nonadherence).outcome._theta(design.delta)
        treated = design.m1 / design.m
        return less_the_effect(self.data.gamma, columns.y, columns.cluster, treated, theta)

    @cached_property
    def covariates(self) -> Covariates | None:
        """What they explain, if the data have the planned terms."""
        planned = self.design.covariates
        if planned is None or not self._has_the_terms or not (found := self.data.covariates):
            return planned
        adjusted = replace(found, conditional=planned.conditional)
        object.__setattr__(adjusted, "_notes", found._notes)
        return adjusted

    @property
    def attrition(self) -> float:
        """The share of rows that were omitted. A file with none may have left them out."""
        data = self.data
        return data.n_omitted / (data.n + data.n_omitted) or self.design.attrition

    def notes(self) -> Iterator[str]:
        """What could not be reviewed."""
        design, data = self.design, self.data
        yield from direction.aligned(design.outcome, data)[1]
        if design.covariates and not self._has_the_terms:
            yield (
                "The review kept the planned share of the variance that the covariates explain, "
                "because its data did not have the planned terms."
            )
        if design.attrition and not data.n_omitted:
            yield (
                "The review kept the planned attrition, because its data had no row with a missing "
                "outcome."
            )
        whole = design._trial.structure.clustered and not design._trial.fills
        k = (data.n + data.n_omitted) / (data.m or 1)
        if whole and k < SMALL_CLUSTERS * design.k:
            yield (
                f"The clusters had {k:.3g} participants on average at the review. The size assumes "
                f"that they will reach {design.k:.4g}."
            )

    @property
    def _has_the_terms(self) -> bool:
        found, planned = self.data.covariates, self.design._trial.structure.adjustment
        return found is not None and (found.count, found.cluster_count) == planned.counts

    @property
    def _untreated(self) -> float:
        """The share of those pooled who get the control treatment."""
        A, (a, b) = self.design.A, self.design.nonadherence
        return (A * (1 - a) + b) / (A + 1)

    def _control(self, pooled: Floats) -> Floats:
        """Their outcomes."""
        weight, delta = self._untreated, self.design._trial.adherent.delta

        def cut(eta: float) -> float:
            def excess(x: float) -> float:
                below = weight * special.expit(x) + (1 - weight) * special.expit(x - delta)
                return float(below - special.expit(eta))

            return root(excess, eta - abs(delta) - 1, eta + abs(delta) + 1)

        return odds.probabilities(np.array([cut(eta) for eta in odds.cuts(pooled)]))
