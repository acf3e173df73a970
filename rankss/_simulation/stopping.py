"""Where simulated trials with looks stopped, and the chances that follow."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._base.types import Floats
from .._sizing.looks import Stage
from .generate import Scenario
from .parts import looks

Ends: TypeAlias = Counter[tuple[int, int, bool]]
"""Trials by arm, by its last look, and by whether it passed the bound for efficacy there."""


class Chances(NamedTuple):
    """By look, as a `Stage` has them."""

    efficacy: Floats
    futility: Floats
    needed: Floats


def ends(stops: looks.Stops) -> Ends:
    """Arm 0 is control, which has no bound and goes on while any other does."""
    found = Counter((0, look, False) for look in stops.look.max(axis=0).tolist())
    for arm, (last, passed) in enumerate(zip(stops.look, stops.z >= stops.bound, strict=True), 1):
        found.update((arm, *end) for end in zip(last.tolist(), passed.tolist(), strict=True))
    return found


def chances(scenario: Scenario, ended: Ends) -> Chances:
    """Those of the first experimental arm, with the participants needed in all the arms."""
    added = np.diff(looks.people(scenario.trial, scenario.m), axis=0, prepend=0)
    counts = np.zeros((len(scenario.m), len(added), 2))
    for (arm, look, passed), count in ended.items():
        counts[arm, look, int(passed)] = count
    reached = counts.sum(axis=2)[:, ::-1].cumsum(axis=1)[:, ::-1]
    trials = reached[0, 0]
    needed = np.average(reached.T, axis=1, weights=added) if scenario.several else reached[0]
    futility = np.append(counts[1, :-1, 0], 0)
    return Chances(counts[1, :, 1] / trials, futility / trials, needed / trials)


def expected_n(scenario: Scenario, ended: Ends) -> float:
    """The participants whose outcome was due at the stop, on average."""
    added = np.diff(looks.people(scenario.trial, scenario.m).sum(axis=1), prepend=0)
    return float(added @ chances(scenario, ended).needed)


def simulated(stages: tuple[Stage, ...], effect: Chances, null: Chances) -> tuple[Stage, ...]:
    """The stages with these chances in place of the formula's."""
    return tuple(
        replace(
            stage,
            efficacy_chance=float(effect.efficacy[j]),
            futility_chance=float(effect.futility[j]),
            needed=float(effect.needed[j]),
            efficacy_chance_null=float(null.efficacy[j]),
            futility_chance_null=float(null.futility[j]),
            needed_null=float(null.needed[j]),
        )
        for j, stage in enumerate(stages)
    )
