"""`Design`, the answer to every question."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from .._display.result import Result, Summary
from .._input import checks
from .._report import report
from .._simulation.workers import Map
from .._sizing.plan import Plan
from .._wording import notes, protocol, r_script, summary
from .._wording.description import Description
from .._wording.terms import PLAIN, Terms
from . import storage


@dataclass(frozen=True, repr=False)
class Design(Plan, Result):
    """A trial's assumptions, size and power.

    The four questions make these, and :func:`assure`, :func:`cheapest` and :func:`calibrate`
    improve them. A design is immutable and picklable, and
    its attributes are built-in types. Print it for a summary in words.

    Attributes
    ----------
    n, n0, n1 : int
        Participants enrolled: in all, in the control arm and in the experiment arm. With unequal
        clusters, an arm's clusters times their mean size, rounded up. An open cohort counts the
        newcomers that it expects.
    m, m0, m1 : int
        Clusters, likewise. In an individual trial they equal the participants.
    k : int or float
        The mean cluster size.
    n_exact : float
        The total before rounding.
    power : float
        The power of the rounded design, by its method.
    target_power : float or None
        The power asked for.
    delta, odds_ratio, theta : float
        The effect in its three forms. `theta` counts the outcome's ties once.
    design_effect : float
        The paper's :math:`D`, with this design's unequal sizes, attrition and adjustment.
    outcome, gamma, cv, sizes, attrition, cluster_attrition, margin, A, alpha, sides
        The assumptions, as in :func:`sample_size`.
    method : str
        The method, which is "calibrated" for a design from :func:`calibrate`.
    planned_test : str or None
        The question's `test`, if it named one. `test` always gives the design's analysis.
    solved_for : {"n", "k", "power", "effect", "cost", "budget"}
        The question that was asked.
    effect_given_as : {"delta", "odds_ratio", "theta", "effect", None}
        The keyword that stated the effect.
    effect, margin_effect : Effect or None
        The effect and the margin, if they were given in the terms of :mod:`rankss.effects`.
        `margin` is then the odds ratio that it comes to.
    gamma_source : Uncertainty or None
        Where the rank ICC came from, if `gamma` was the result of :func:`rank_icc` or
        :func:`reported_icc`.
    assurance : Assurance or None
        The expected power, for a design from :func:`assure`.
    cost : float or None
        The cost, for a design from :func:`cheapest` or :func:`afford`.
    prices : Prices or None
        What it was worked out from.
    calibration : Calibration or None
        The record of the simulation, for a calibrated design.
    covariates : Covariates or None
        As given. `delta`, `odds_ratio` and `margin` are always the marginal ones.
    conditional_odds_ratio, conditional_margin : float or None
        With covariates, the effect and any margin in the model that holds them.
    periods : Periods or None
        As given. `n0` and `m0` then count the sequences that never have the experiment, `n1` and
        `m1` the rest, and `design_effect` compares with as many outcomes randomized 1:1.
    per_sequence : tuple of int or None
        With periods, the clusters in each sequence.
    looks : Looks or None
        As given. `n` and `m` are then the largest that the trial can reach.
    stages : tuple of Stage
        With looks, a record of each analysis. Its chances come from a formula or, in a
        calibrated design, from the simulation.
    arms : Arms or None
        As given. `n1` and `m1` then sum the experimental arms, and `power` is for their `goal`.
    per_arm : tuple of int or None
        With `arms`, the clusters (or participants) in each, control first.
    review : Review or None
        What changed, for a design from :func:`review`.
    nonadherence : (float, float)
        As given. `delta`, `odds_ratio`, `theta` and `conditional_odds_ratio` are then the diluted
        ones, which the trial estimates.
    adherent_odds_ratio : float or None
        With non-adherence, the marginal odds ratio of the treatment itself, as stated or detected.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2)
    >>> design.n0, design.n1, round(design.n_exact, 2), round(design.power, 3)
    (99, 99, 196.04, 0.804)
    """

    @property
    def notes(self) -> tuple[str, ...]:
        """Plain sentences on what limits this answer and what to do. Worked out when read."""
        return tuple(map(str, notes.notes(self)))

    def protocol(
        self,
        *,
        annex: bool = False,
        outcome_name: str | None = None,
        participant_name: str | tuple[str, str] | None = None,
        cluster_name: str | tuple[str, str] | None = None,
        control_name: str | None = None,
        experiment_name: str | Sequence[str] | None = None,
        covariate_names: str | Sequence[str] | None = None,
        stratified_by: str | Sequence[str] | None = None,
        effect_grounds: str | None = None,
        outcome_grounds: str | None = None,
        gamma_grounds: str | None = None,
        covariate_grounds: str | None = None,
    ) -> str:
        """The statement of the sample size, for a protocol.

        Its first paragraph gives the size, the power and what they rest on. The second gives the
        analysis, and any limitation. If the trial will not have the power that was calculated,
        the statement opens with that.

        Parameters
        ----------
        annex : bool, default False
            Follow it with the technical annex: every assumption, the analysis step by step,
            sensitivity, a check by hand, limitations and references.
        outcome_name : str, optional
            As it would follow "The primary outcome is", such as "days in hospital" or "the
            modified Rankin scale at 90 days".
        participant_name, cluster_name : str or (str, str), optional
            Who is measured, and what a cluster trial randomizes, such as "patient" and "clinic".
            For an irregular plural, give the singular and the plural.
        control_name, experiment_name : str, optional
            As they would follow "randomized to", such as "usual care". Several experimental arms
            take a list of names.
        covariate_names, stratified_by : str or list of str, optional
            What the analysis adjusts for, and what randomization is stratified by. These are
            words only, and change no number.
        effect_grounds, outcome_grounds, gamma_grounds, covariate_grounds : str, optional
            Why you assume that effect (and any margin), that distribution of the outcome, that
            rank ICC, and that the covariates explain so much. Write whole sentences: they follow
            the assumption unchanged.

        Examples
        --------
        >>> import rankss
        >>> design = rankss.sample_size(odds_ratio=2)
        >>> design.protocol(participant_name="patient")[:47]
        'We will randomize 198 patients, 99 to each arm.'
        """
        terms = Terms.read(locals(), self)
        return protocol.text(Description(self, terms), checks.flag("annex", annex))

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        rng: int | np.random.Generator | None = None,
        n_sim: int | None = None,
        workers: int | Map = 1,
        progress: bool | None = None,
        outcome_name: str | None = None,
        participant_name: str | tuple[str, str] | None = None,
        cluster_name: str | tuple[str, str] | None = None,
        control_name: str | None = None,
        experiment_name: str | Sequence[str] | None = None,
        covariate_names: str | Sequence[str] | None = None,
        stratified_by: str | Sequence[str] | None = None,
        effect_grounds: str | None = None,
        outcome_grounds: str | None = None,
        gamma_grounds: str | None = None,
        covariate_grounds: str | None = None,
    ) -> Path:
        """Write a report, as one HTML file or for Word.

        Its first page has the answer, the design at a glance, the verdict of a simulation of the
        planned analysis, and the statement of :meth:`protocol`. Figures, sensitivity and the annex
        follow. In HTML, the R script and the stored design fold away at the end, and do not print.

        The simulation contradicts the calculation if its power differs by more than 1 point and
        two Monte Carlo errors, or if its type I error is more than a tenth and two such errors
        above `alpha`. The report then opens with that, and with the size that :func:`calibrate`
        finds.

        It needs matplotlib. For Word, install ``rankss[word]``.

        Parameters
        ----------
        path : str or path
            The file, ending in ``.html`` or ``.docx``. One that exists is replaced.
        rng, workers, progress
            As in :func:`simulate`. The report gives the seed.
        n_sim : int, optional
            The simulated trials under each hypothesis: at least 100, or 0 for none. By default
            5,000, with fewer for a trial of over 6,000 outcomes and none for one of over 60,000
            (unless it is individual and categorical). A report without them says so at the top.
        outcome_name, participant_name, cluster_name, control_name, experiment_name
            As in :meth:`protocol`.
        covariate_names, stratified_by
            As in :meth:`protocol`.
        effect_grounds, outcome_grounds, gamma_grounds, covariate_grounds
            As in :meth:`protocol`.

        Returns
        -------
        pathlib.Path
            The file.
        """
        return report.write(
            Description(self, Terms.read(locals(), self)),
            path,
            stored=self.to_dict(),
            script=self.to_r(),
            n_sim=n_sim,
            rng=rng,
            workers=workers,
            progress=progress,
        )

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, the notes, the ``version`` and the ``format``, as strict JSON types.

        Written as JSON, this is the way to keep a design: :meth:`from_dict` opens it in this
        release and every later one.
        """
        return storage.write(self, self.notes)

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Self:
        """Open what :meth:`to_dict` gave, in this release or an earlier one.

        The numbers are the stored ones. If today's code would give others, the notes say so.

        Raises
        ------
        ValueError
            If the dictionary is damaged, is not a design, or has a later format.

        Examples
        --------
        >>> import json
        >>> import rankss
        >>> design = rankss.sample_size(odds_ratio=2)
        >>> text = json.dumps(design.to_dict())
        >>> rankss.Design.from_dict(json.loads(text)) == design
        True
        """
        return storage.read(cls, record)

    def to_r(self) -> str:
        """A base-R script that recomputes the design, leaving ``n0``, ``n1`` and ``power``."""
        return r_script.script(self)

    def _summary(self) -> Summary:
        found = summary.summarize(Description(self, PLAIN), notes.for_documents(self))
        return found._replace(notes=notes.notes(self))

    def __repr__(self) -> str:
        clusters = f"m0={self.m0}, m1={self.m1}, k={self.k:g}, " if self.k > 1 else ""
        size = f"n0={self.n0}, n1={self.n1}, {clusters}"
        if self.per_arm:
            size = f"n={self.n}, per_arm={self.per_arm}, k={self.k:g}, "
        if self.per_sequence:
            size = f"n={self.n}, per_sequence={self.per_sequence}, k={self.k:g}, "
        return (
            f"<Design {size}odds_ratio={self.odds_ratio:.4g}, "
            f"power={self.power:.4g}, method={self.method!r}>"
        )
