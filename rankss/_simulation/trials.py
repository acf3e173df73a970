"""Count rejections in seeded blocks of trials, which give the same counts wherever they run."""

import functools
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._base.types import Bools
from .._sizing import comparisons
from .._sizing.trial import Trial
from . import compiled, stopping, workers
from .generate import Scenario
from .parts import looks

BATCH = 50_000
"""The values drawn at a time: enough to hide Python's overhead, yet within the cache."""
BLOCK = 500_000
"""The values drawn from one random stream, in one task. Changing either changes seeded results."""


@dataclass(frozen=True)
class Tally:
    """What became of some trials."""

    trials: int = 0
    rejected: int = 0
    failed: int = 0
    claimed: int = 0
    """The rejections in the direction of the effect."""
    ends: stopping.Ends = field(default_factory=Counter)
    """Where they stopped, if they have looks."""

    @property
    def rate(self) -> float:
        """The share rejected."""
        return self.rejected / self.trials

    @property
    def se(self) -> float:
        """Its Monte Carlo standard error."""
        return math.sqrt(self.rate * (1 - self.rate) / self.trials)

    def one_sided(self, trial: Trial) -> float | None:
        """The share that claims an effect, where the design's level counts the other tail too."""
        return self.claimed / self.trials if trial.one_tail else None

    def plus(self, other: "Tally") -> "Tally":
        """Both sets of trials together."""
        return Tally(**{name: count + getattr(other, name) for name, count in vars(self).items()})


class Block(NamedTuple):
    """A task: `size` trials from random stream number `stream`."""

    scenario: Scenario
    seed: int
    stream: int
    size: int
    compiled: bool = False
    """Whether the whole simulation is large enough to load the kernels."""


@dataclass(frozen=True)
class Runner:
    """Simulates scenarios with one seed."""

    seed: int
    map: workers.Map
    report: Callable[[int], object]

    def extend(self, scenario: Scenario, tally: Tally, n_sim: int) -> Tally:
        """Go on from a tally of whole blocks, to `n_sim` trials in all."""
        scenario.whole.check()
        size = block_size(scenario)
        bare = replace(scenario)  # without its cached arrays, which need not travel
        by_person = bool(scenario.several) or not scenario.generator.tabular
        test = scenario.trial.analysis.test
        large = by_person and compiled.repays(test, n_sim * scenario.whole.cost)
        blocks = (
            Block(bare, self.seed, start // size, min(size, n_sim - start), large)
            for start in range(tally.trials, n_sim, size)
        )
        for result in workers.run(self.map, run_block, blocks):
            tally = tally.plus(result)
            self.report(result.trials)
        return tally


def block_size(scenario: Scenario) -> int:
    """The trials in a block."""
    return max(1, min(BLOCK // scenario.whole.cost, 1000))


def run_block(block: Block) -> Tally:
    """Draw and analyse a block. Power counts only rejections in the direction of the effect."""
    if block.compiled:
        compiled.load()
    scenario, trial, generator = block.scenario, block.scenario.trial, block.scenario.generator
    stream = np.random.SeedSequence(block.seed, spawn_key=(int(scenario.null), block.stream))
    rng, count = np.random.default_rng(stream), max(1, BATCH // scenario.whole.cost)
    # Freeing one large array teaches glibc's allocator to keep memory for reuse. Otherwise it
    # returns every batch's arrays to the system, and faulting them back takes a third of the time.
    np.empty(30 * 2**20, dtype=np.uint8)
    batches = [min(count, block.size - start) for start in range(0, block.size, count)]
    if trial.decision.looks or trial.decision.arms:
        return functools.reduce(Tally.plus, (_with_bounds(scenario, rng, n) for n in batches))
    test, rejected, claimed, analysed = trial.analysis.test, 0, 0, 0
    for statistic, df in generator.in_batches(rng, batches, test):
        if trial.distance < 0:
            statistic = -statistic
        tested = np.abs(statistic) if scenario.null and trial.decision.sides == 2 else statistic
        rejects = trial.decision.rejects(tested, df)
        rejected += int(np.sum(rejects))
        claimed += int(np.sum(rejects & (statistic > 0)))
        analysed += int(np.sum(~np.isnan(statistic)))
    return Tally(block.size, rejected, block.size - analysed, claimed)


def stops(scenario: Scenario, rng: np.random.Generator, count: int) -> looks.Stops:
    """By (experimental arm, trial)."""
    trial, futility = scenario.trial, scenario.binding or not scenario.null
    if scenario.several:
        return scenario.several.stops(rng, count, futility=futility)
    scores = scenario.generator.by_look(rng, count, trial.analysis.test)
    bounds = comparisons.bounds(trial, scenario.m)
    found = looks.follow(trial, bounds, scores, count, futility=futility)
    return looks.Stops(found.look[None], found.z[None], found.bound[None])


def _with_bounds(scenario: Scenario, rng: np.random.Generator, count: int) -> Tally:
    """Follow each arm to its stop."""
    trial, found = scenario.trial, stops(scenario, rng, count)
    passed = found.z >= found.bound
    rejected = claimed = passed.any(axis=0) if scenario.null else _meets_goal(trial, passed)
    if scenario.null and trial.decision.sides == 2:
        rejected = (np.abs(found.z) >= found.bound).any(axis=0)
    failed = np.isnan(found.z).any(axis=0)
    ends = stopping.ends(found) if trial.decision.looks else Counter()
    return Tally(count, int(rejected.sum()), int(failed.sum()), int(claimed.sum()), ends)


def _meets_goal(trial: Trial, passed: Bools) -> Bools:
    if trial.goal == "each":
        return np.asarray(passed[0])
    return np.asarray(passed.any(axis=0) if trial.goal == "any" else passed.all(axis=0))
