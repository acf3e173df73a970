"""Outcomes that are made from published quantiles, or from a share of ties."""

import json

import numpy as np
import pytest
from scipy import stats

import rankss
from rankss import Design, Ordinal, effects, sample_size

DAYS = {"levels": range(-1, 29), "heaps": {-1: 0.25, 0: 0.05}}


def quantile(pi, levels, p):
    return levels[np.searchsorted(np.cumsum(pi), p - 1e-9)]


def test_the_published_figures_come_back():
    days = Ordinal.from_quantiles({0.5: 18, 0.75: 23}, **DAYS)
    assert days.levels == tuple(range(-1, 29))
    assert days.pi0[:2] == (0.25, 0.05)
    assert [quantile(days.pi0, days.levels, p) for p in (0.5, 0.75)] == [18, 23]
    assert min(days.pi0) > 0
    assert "18 (quartiles -1 and 23)" in sample_size(odds_ratio=2, outcome=days).protocol()


@pytest.mark.parametrize("seed", range(4))
def test_any_real_distributions_figures_are_reproduced(seed):
    rng = np.random.default_rng(seed)
    for _ in range(60):
        levels = np.cumsum(rng.integers(1, 4, size=rng.integers(2, 30))) - 5
        pi = rng.dirichlet(np.full(levels.size, rng.choice([0.3, 1, 10])))
        shares = rng.choice([0.05, 0.1, 0.25, 0.5, 0.75, 0.9], rng.integers(1, 6), replace=False)
        quantiles = {p: quantile(pi, levels, p) for p in shares}
        heaped = rng.random(levels.size) < rng.choice([0, 0.2, 0.7])
        heaps = dict(zip(levels[heaped], pi[heaped], strict=True))
        found = np.array(Ordinal.from_quantiles(quantiles, levels=levels, heaps=heaps).pi0)
        assert {p: quantile(found, levels, p) for p in shares} == quantiles
        assert found[heaped] == pytest.approx(pi[heaped])
        assert (found.sum(), found.min() >= 0) == (pytest.approx(1), True)


@pytest.mark.parametrize("seed", range(4))
def test_any_figures_are_reproduced_or_refused(seed):
    rng, levels, refusals = np.random.default_rng(seed), np.arange(7), []
    for _ in range(100):
        quantiles = dict(zip((0.25, 0.5, 0.75), np.sort(rng.integers(7, size=3)), strict=True))
        heaps = {level: rng.integers(9) / 20 for level in rng.integers(7, size=2)}
        try:
            found = Ordinal.from_quantiles(quantiles, levels=levels, heaps=heaps).pi0
        except ValueError as error:
            refusals.append(str(error))
            continue
        assert {p: quantile(found, levels, p) for p in quantiles} == quantiles
        assert {level: found[level] for level in heaps} == heaps
    assert 0 < len(refusals) < 100
    assert all("contradict" in refusal for refusal in refusals)


def test_a_median_between_two_levels_parts_the_arm_in_half():
    days = Ordinal.from_quantiles({0.5: 18.5, 0.75: 23}, **DAYS)
    assert sum(days.pi0[:20]) == pytest.approx(0.5)
    assert "median of 18.5" in sample_size(odds_ratio=2, outcome=days).protocol()


def test_effects_in_days():
    days = Ordinal.from_quantiles({0.5: 18, 0.75: 23}, **DAYS)
    levels, below = np.array(days.levels), np.cumsum(days.pi0)[:-1]

    def treated(effect):
        ratio = sample_size(effect=effect, outcome=days).odds_ratio
        return np.diff(below / (below + ratio * (1 - below)), prepend=0, append=1)

    assert quantile(treated(effects.medians(control=18, experiment=21)), levels, 0.5) == 21
    assert (treated(effects.mean_difference(2)) - days.pi0) @ levels == pytest.approx(2)


def test_only_an_effect_in_days_rests_on_the_interpolation():
    days = Ordinal.from_quantiles({0.5: 18, 0.75: 23}, **DAYS)
    design = sample_size(effect=effects.mean_difference(2), outcome=days)
    stored = Design.from_dict(json.loads(json.dumps(design.to_dict())))
    assert stored == design
    assert "interpolated from a summary" in stored.protocol()
    assert not sample_size(odds_ratio=1.5, outcome=days).notes


def test_a_heap_that_was_not_given_has_a_note():
    days = Ordinal.from_quantiles({0.25: 0, 0.5: 18, 0.75: 23}, levels=range(29))
    assert "heap at 0 without fixing its size" in sample_size(odds_ratio=2, outcome=days).notes[0]


@pytest.mark.parametrize(
    ("quantiles", "more", "words"),
    [
        ({0.25: 5, 0.5: 18}, {}, "contradict"),
        ({0.5: 0}, {}, "contradict"),
        ({0.5: 23, 0.75: 18}, {}, "must rise"),
        ({0.5: 30}, {}, "from -1 to 28"),
        ({50: 18}, {}, "shares and their values"),
        ({}, {}, "shares and their values"),
        ([0.5, 18], {}, "dictionary"),
        ({0.5: 18}, {"heaps": {-1: 25}}, "shares from 0 to 1"),
        ({0.5: 18}, {"heaps": {-2: 0.2}}, "scale's levels"),
        ({0.5: 18}, {"heaps": {-1: 0.6, 0: 0.6}}, "sum to 1.2"),
        ({0.5: 18}, {"levels": range(28, -2, -1)}, "rising"),
        ({0.5: 18}, {"levels": range(10**12)}, "number of levels"),
    ],
)
def test_bad_figures_are_refused(quantiles, more, words):
    with pytest.raises((ValueError, TypeError), match=words):
        Ordinal.from_quantiles(quantiles, **DAYS | more)


@pytest.mark.parametrize(
    ("ratio", "ties", "goal", "n"), [(1.5, 0.1, 0.9, 416.6), (1.35, 0.125, 0.8, 597.6)]
)
def test_yu_and_ganjus_sizes(ratio, ties, goal, n):
    z = stats.norm.ppf(0.975) + stats.norm.ppf(goal)
    assert 16 * (1 + ties) / (3 * (1 - ties)) * (z / np.log(ratio)) ** 2 == pytest.approx(
        n, abs=0.1
    )
    design = sample_size(
        effect=effects.win_ratio(ratio), outcome=Ordinal.with_ties(ties), power=goal
    )
    assert design.n_exact == pytest.approx(n, rel=0.01)
    assert not design.notes


@pytest.mark.parametrize("share", [0.001, 0.07, 1 / 3, 0.4, 0.5, 0.9, 0.999])
def test_that_share_of_pairs_tie(share):
    assert np.sum(np.square(Ordinal.with_ties(share).pi_bar)) == pytest.approx(share)


def test_its_documents_invent_no_categories_and_its_data_may_have_any():
    design = sample_size(effect=effects.win_ratio(1.5), outcome=Ordinal.with_ties(0.3))
    stored = Design.from_dict(json.loads(json.dumps(design.to_dict())))
    assert stored == design
    assert "30% of pairs of participants to tie" in stored.protocol()
    assert "categor" not in stored.protocol()
    data = rankss.read_data({"y": np.arange(60) % 17, "arm": np.arange(60) % 2}, y="y", arm="arm")
    assert rankss.analyse(design, data).n == 60


def test_the_documents_give_every_heap_and_every_share():
    heaps = {-1: 0.27, 0: 0.06, 28: 0}
    days = Ordinal.from_quantiles({0.5: 17, 0.75: 23}, levels=range(-1, 29), heaps=heaps)
    text = rankss.sample_size(odds_ratio=1.5, outcome=days).protocol(annex=True)
    assert "with 27% at -1, 6% at 0 and 0% at 28" in text
    assert "at each value from -1 to 28: 27.00, 6.00, " in text
