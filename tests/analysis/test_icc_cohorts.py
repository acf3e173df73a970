"""Cohorts that are open, or whose personal correlation fades."""

import itertools
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg

from rankss import Periods, rank_icc
from rankss._analysis.icc.stand_in import stand_in

LAG = linalg.toeplitz(range(5))


def pilot(seed, personal, retention=1.0, m=1000, k=10, decay=True):
    """Five periods, with a rank ICC of 0.05, a cac of 0.5 and this `personal` matrix."""
    rng = np.random.default_rng(seed)
    fellows = 0.05 * 0.5 ** (LAG if decay else LAG > 0)
    fellows, own = (2 * np.sin(np.pi * r / 6) for r in (fellows, fellows + 0.95 * personal))
    cluster, _, period = np.indices((m, k, 5)).reshape(3, -1)
    participant = np.cumsum((period == 0) | (rng.random(period.size) >= retention)) - 1
    y = rng.multivariate_normal(np.zeros(5), fellows, m)[cluster, period]
    y += rng.multivariate_normal(np.zeros(5), own - fellows, y.size)[participant, period]
    return pd.DataFrame({"y": y, "cluster": cluster, "period": period, "participant": participant})


def advice(icc):
    return next((note for note in icc.notes if "closed cohort" in note), None)


@pytest.mark.parametrize("decay", [False, True])
@pytest.mark.parametrize("fades", [False, True])
@pytest.mark.parametrize("retention", [1, 0.3])
def test_a_large_pilot_gives_back_its_cohort(retention, fades, decay):
    data = pilot(1, 0.7 ** (LAG if fades else LAG > 0), retention, m=2000, decay=decay)
    icc = rank_icc(**data, decay=decay)
    assert icc.cac == approx(0.5, abs=0.08)  # each is about three standard errors
    assert icc.iac == approx(0.7, abs=0.02)
    assert icc.retention == approx(retention, abs=0.005)
    assert icc.iac_decay is fades
    assert (advice(icc) is None) == (retention == 1 and not fades)
    assert ("fades with time" in (advice(icc) or "")) == fades


@pytest.mark.parametrize(("share", "fades"), [(0.1, False), (0.4, True)])
def test_a_partial_fall_counts_unless_it_is_slight(share, fades):
    personal = share * 0.7**LAG + (1 - share) * 0.7 ** (LAG > 0)
    assert rank_icc(**pilot(2, personal)).iac_decay is fades


def test_too_few_periods_or_people_cannot_say_whether_it_fades():
    data = pilot(3, 0.7**LAG, m=100)
    for part in (data[data.period < 2], pilot(3, 0.7**LAG, retention=0.3, m=4)):
        assert rank_icc(**part).iac_decay is None
    assert "cannot show that it lasts" in advice(rank_icc(**data[data.period < 2]))


def test_retention_is_the_share_who_are_seen_in_the_next_period():
    data = pilot(4, 0.7 ** (LAG > 0), retention=0.6, m=12, k=20).sample(frac=0.8, random_state=4)
    visits = set(zip(data.participant, data.period, strict=True))
    share = np.mean([(who, when + 1) in visits for who, when in visits if when < 4])
    icc = rank_icc(**data)
    assert icc.retention == approx(share)
    assert f"Retention  {share:.1%}" in str(icc)
    assert f"only {share:.1%} of people stay" in advice(icc)


def test_across_a_gap_both_are_for_one_period():
    data = pilot(5, 0.7**LAG, retention=0.8)
    icc = rank_icc(**data.assign(y=data.y.where(data.period % 2 == 0, 0)))
    assert (icc.iac, icc.retention, icc.iac_decay) == approx((0.7, 0.8, True), abs=0.02)


def test_without_people_who_recur():
    data = pilot(6, np.eye(5), retention=0, m=20)
    named, unnamed = rank_icc(**data), rank_icc(**data.drop(columns="participant"))
    assert (named.retention, named.iac, named.iac_decay, advice(named)) == (0, None, None, None)
    assert (unnamed.retention, unnamed.iac_decay, unnamed.cac) == (None, None, named.cac)


def test_a_result_that_was_stored_without_them_has_none():
    icc = rank_icc(**pilot(7, 0.7**LAG, m=20))
    del vars(icc)["retention"], vars(icc)["iac_decay"]
    stored = pickle.loads(pickle.dumps(icc))
    assert (stored.retention, stored.iac_decay) == (None, None)


def variance_ratio(layout, iac, factor, true):
    """The most that a real trial's variance exceeds its plan's by, with the plan's weights."""
    X = np.array(layout, dtype=float)
    lag, ratios = linalg.toeplitz(range(X.shape[1])), []
    for gamma, cac, k in itertools.product([0, 0.02, 0.2], [0.3, 1], [5, 50]):
        planned = gamma * cac**lag + (1 - gamma) * iac ** (lag > 0) / k
        real = gamma * cac**lag + (1 - gamma) * true(lag) / (factor * k)
        a = linalg.solve(planned, (X - X.mean(axis=0)).T)
        ratios.append(np.trace(a.T @ real @ a) / np.trace(a.T @ planned @ a))
    return max(ratios)


def layouts(count):
    yield Periods.crossover(count, cac=1).sequences
    yield [[0] * count, [1] * count]
    yield [[0] * count, [0] + [1] * (count - 1)]
    yield from (Periods.stepped_wedge(j, cac=1).sequences for j in range(2, count))


@pytest.mark.parametrize(("retention", "fades"), [(0.3, False), (1, True), (0.8, True)])
def test_following_the_note_keeps_the_planned_variance(retention, fades):
    icc = rank_icc(**pilot(8, 0.7 ** (LAG if fades else LAG > 0), retention))

    def true(lag):
        return icc.iac ** (lag if fades else lag > 0) * icc.retention**lag

    plans = re.findall(
        r"(\d+) periods, iac=([\d.]+) and (?:([\d.]+) times|the same) k", advice(icc)
    )
    assert [count for count, _, _ in plans] == ["2", "5", "10"]
    for count, iac, factor in plans:
        for layout in layouts(int(count)):
            assert variance_ratio(layout, float(iac), float(factor or 1), true) < 1.01
    wedge = Periods.stepped_wedge(9, cac=1).sequences
    assert min(variance_ratio(wedge, iac, 1, true) for iac in (0, 0.1, 0.3, icc.iac)) > 1.2


def test_a_closed_cohort_whose_correlation_lasts_stands_in_for_itself():
    assert stand_in(0.4, 1, False, 7) == (0.4, 1)
