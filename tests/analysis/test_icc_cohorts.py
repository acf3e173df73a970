"""Cohorts that are open, or whose personal correlation fades."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg

from rankss import Periods, power, rank_icc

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
    assert "try iac_decay=True too" in rank_icc(**data[data.period < 2]).notes[-1]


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


@pytest.mark.parametrize(("retention", "fades"), [(0.3, False), (1, True), (0.8, True)])
def test_the_note_and_the_estimates_go_into_a_design(retention, fades):
    icc = rank_icc(**pilot(8, 0.7 ** (LAG if fades else LAG > 0), retention, m=300))
    assert ("iac_decay=True" in advice(icc)) == fades
    assert (f"retention={icc.retention:.3g}" in advice(icc)) == (retention < 1)
    found = {name: getattr(icc, name) for name in ("cac", "iac", "retention", "iac_decay")}
    design = power(delta=0.4, m=24, k=10, gamma=icc, periods=Periods.stepped_wedge(4, **found))
    assert (design.periods.retention, design.periods.iac_decay) == (icc.retention, fades)
    assert not any("In the pilot" in note for note in design.notes)
