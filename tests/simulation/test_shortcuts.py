"""What the simulator does to save time leaves each trial's analysis as it was."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import Continuous, Ordinal
from rankss._analysis import po
from rankss._analysis.batch import DROPPED, Batch
from rankss._simulation.generate import scenario_of
from rankss._simulation.parts import adjustment, analysis
from rankss._simulation.ranking import Ranking

ARM, CLUSTER = np.repeat([0, 1], 30), np.arange(60) // 5


def outcomes(floor):
    rng = np.random.default_rng(1)
    y = np.maximum(rng.standard_normal((20, 60)) + ARM, floor)
    return np.where(rng.random(y.shape) < 0.2, DROPPED, y)


def ranked(y, *, merge):
    return Ranking.of(y, [np.arange(60)]).batch(0, y < DROPPED, ARM, CLUSTER, merge=merge)


@pytest.mark.parametrize("floor", [-np.inf, -0.5, 0.0])
def test_sorted_keys_give_the_tables_that_ranking_does(floor):
    y = outcomes(floor)
    y[:, ::2] = np.where(y[:, ::2] == 0, -0.0, y[:, ::2])
    found, expected = ranked(y, merge=False), Batch.rank(y, ARM, CLUSTER)
    assert np.array_equal(found.tables.counts, expected.tables.counts)
    assert np.array_equal(found.tables.lengths, expected.tables.lengths)
    totals = [batch.clusters.total(batch.clusters.cell) for batch in (found, expected)]
    assert np.array_equal(*totals)


@pytest.mark.parametrize("link", ["logit", "probit"])
@pytest.mark.parametrize("floor", [-np.inf, 0.0])
def test_merged_runs_leave_the_fit_as_it_was(floor, link):
    whole, merged = (ranked(outcomes(floor), merge=merge) for merge in (False, True))
    assert merged.tables.lengths.sum() < 0.6 * whole.tables.lengths.sum()
    fits = [po.estimate(batch, link, small_sample=True) for batch in (whole, merged)]
    assert np.array(fits[1]) == approx(np.array(fits[0]), rel=1e-7)


def test_merged_runs_leave_the_wins_as_they_were():
    whole, merged = (analysis.of_ranks("wins", 0, ranked(outcomes(0), merge=x)) for x in (0, 1))
    assert np.array(merged) == approx(np.array(whole))


def test_a_trials_result_does_not_depend_on_the_others_in_its_batch():
    def fit(y):
        return po.estimate(ranked(y, merge=True), "logit", small_sample=True, tolerance=1e-2).se

    y = outcomes(-np.inf)
    assert fit(y) == approx(np.concatenate([fit(one[None]) for one in y]), rel=1e-12)


@pytest.mark.parametrize("odds_ratio", [0.02, 1.5, 200])
@pytest.mark.parametrize(
    "outcome",
    [
        Continuous(),
        Continuous(floor=0.3, ceiling=0.1),
        Ordinal(pi0=[0.1, 0.6, 0.3]),
        Ordinal(pi0=np.arange(1, 300)),
    ],
)
def test_quick_draws_are_in_the_same_order(outcome, odds_ratio):
    design = rankss.power(odds_ratio=odds_ratio, outcome=outcome, m=12, k=5, gamma=0.1)
    generator = scenario_of(design, "logistic", None).generator
    exact, quick = (
        np.unique(draw(np.random.default_rng(1), 10)[0], return_inverse=True)[1]
        for draw in (generator.draw, generator.draw_order)
    )
    assert np.array_equal(exact, quick)


SCALE = Ordinal(pi0=[0.05, 0.35, 0.4, 0.2])
CLINICS = {"odds_ratio": 2, "outcome": SCALE, "m": (9, 7), "k": 24, "gamma": (0.05, 0.2)}
WEDGE = {"periods": rankss.Periods.stepped_wedge(3, cac=0.5, transition=1), "m": 18, "gamma": 0.2}


@pytest.mark.parametrize("test", ["po", "po_small_sample", "po_probit", "wilcoxon", "wins"])
def test_clusters_counts_get_the_analysis_that_their_people_would(test):
    design = rankss.power(**CLINICS | {"m": (3, 3)})
    counts = np.random.default_rng(1).integers(3, size=(1, 6, 4))
    counts[..., 1], counts[..., 3] = 0, 7 - counts[..., 0] - counts[..., 2]
    found = scenario_of(design, "logistic", None).generator._tables._analyse(test, counts)
    cluster, y = np.repeat(np.indices((6, 4)).reshape(2, -1), counts.ravel(), axis=1)
    if test in ("wilcoxon", "wins"):
        fit = getattr(rankss, test)(y, cluster > 2, cluster=cluster)
    else:
        options = {
            "link": "probit" if "probit" in test else "logit",
            "small_sample": "small" in test,
        }
        fit = rankss.fit_po(y, cluster > 2, cluster=cluster, **options)
    assert found.value == approx([fit.statistic], abs=2e-3)


def test_cells_counts_get_the_analysis_that_their_people_would():
    tables = scenario_of(rankss.power(**CLINICS | WEDGE), "logistic", None).generator._tables
    cells = tables._cells
    counts = np.random.default_rng(1).integers(4, size=(cells.arm.size, 4))
    counts[(cells.period == 0) | (cells.cluster == 2), 1:] = 0  # so one period says nothing
    counts[cells.period == 4] = 0
    found = tables._analyse("marginal", counts[None])
    cell, y = np.repeat(np.indices(counts.shape).reshape(2, -1), counts.ravel(), axis=1)
    ids = {"cluster": cells.cluster[cell], "period": cells.period[cell]}
    fit = rankss.fit_marginal(y, cells.arm[cell], **ids, gamma=0.2, cac=0.5)
    assert np.ravel(found) == approx([fit.statistic, fit.df], abs=2e-3)


@pytest.mark.parametrize(
    ("inputs", "latent"),
    [
        ({"cv": 0.6, "attrition": 0.3, "cluster_attrition": 0.15}, "logistic"),
        (WEDGE | {"cv": 0.6, "attrition": 0.3, "cluster_attrition": 0.15}, "normal"),
        (WEDGE | {"looks": rankss.Looks(2)}, "logistic"),
        ({"looks": rankss.Looks(2), "cv": 0.6}, "normal"),
        ({"looks": rankss.Looks(2, accrual="participants"), "attrition": 0.3}, "logistic"),
    ],
)
def test_trials_drawn_as_counts_are_like_those_drawn_person_by_person(inputs, latent):
    generator = scenario_of(rankss.power(**CLINICS | inputs), latent, None).generator
    test = generator.trial.analysis.test
    assert generator.tabular
    by_person = replace(generator)
    vars(by_person)["tabular"] = False
    samples = []
    for drawn in (generator, by_person):
        rng, count = np.random.default_rng(1), 2000
        if "looks" not in inputs:
            samples.append([drawn.statistics(rng, count, test).value])
            continue
        scores = drawn.by_look(rng, count, test)
        first, last = (scores(look, np.arange(count)) for look in (0, 1))
        samples.append([first, last, last - first])
    for pair in zip(*samples, strict=True):
        assert stats.ks_2samp(*(z[~np.isnan(z)] for z in pair)).pvalue > 0.01


@pytest.mark.parametrize("size", [200_000, 200_001])
def test_quick_normals_are_normal_and_the_two_of_a_pair_are_independent(size):
    x = adjustment.quick_normals(np.random.default_rng(1), size).astype(float)
    assert x.size == size
    assert stats.kstest(x, "norm").pvalue > 0.01
    assert np.mean(x**4) == approx(3, abs=3 * (96 / size) ** 0.5)
    pairs = zip(x, x[(size + 1) // 2 :], strict=False)
    fifths = np.searchsorted(stats.norm.ppf([0.2, 0.4, 0.6, 0.8]), list(pairs))
    assert stats.chisquare(np.bincount(fifths @ [5, 1])).pvalue > 0.01
