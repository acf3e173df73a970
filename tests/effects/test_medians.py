"""Medians and quartiles on a scale with ends."""

import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import rankss
from rankss import sample_size
from rankss.effects import medians

from ..conftest import load


def sized(control, experiment, quartiles, limits=None):
    return sample_size(
        effect=medians(control=control, experiment=experiment, quartiles=quartiles, limits=limits)
    )


@pytest.mark.parametrize(
    ("inputs", "delta", "n"),
    [((12, 9, (7, 20)), -0.585175, 276), ((67.3, 77.3, (23, 94.9), (0, 100)), 0.259263, 1402)],
)
def test_known_answers(inputs, delta, n):
    design = sized(*inputs)
    assert (design.delta, design.n, design.notes) == (approx(delta, abs=1e-6), n, ())


def test_turning_the_scale_round_changes_nothing():
    assert sized(21, 18, (4.8, 25), (0, 28)).n == sized(7, 10, (3, 23.2), (0, 28)).n == 1036


@pytest.mark.parametrize(
    ("shape", "limits"),
    [
        (stats.lognorm(0.8, scale=12), None),
        (stats.norm(1, 4), None),
        (stats.lognorm(0.5, loc=-3), (None, None)),
        (stats.johnsonsb(0.7, 0.6, loc=10, scale=40), (10, 50)),
    ],
)
@pytest.mark.parametrize("place", [0.05, 0.4, 0.7, 0.97])
def test_it_is_exact_for_johnsons_own_distributions(shape, limits, place):
    lower, median, upper, experiment = shape.ppf([0.25, 0.5, 0.75, place])
    assert sized(median, experiment, (lower, upper), limits).delta == approx(special.logit(place))


@given(
    st.lists(st.integers(1, 99), min_size=3, max_size=3, unique=True).map(sorted),
    st.sampled_from([None, (0, 100), (None, 100), (None, None), (0, math.inf)]),
    st.floats(-5, 5),
)
def test_the_curve_rises_and_never_ends(points, limits, logit):
    lower, median, upper = points
    curve = medians(control=median, experiment=50, quartiles=(lower, upper), limits=limits)._curve
    low, high = curve.ends
    if low + 1e-6 < (y := curve.quantile(logit)) < min(high - 1e-6, 1e200):
        assert curve.logit(y) == approx(logit, abs=1e-5)
    assert low <= y <= curve.quantile(logit + 0.1) <= high


@pytest.mark.parametrize(
    "inputs", [(67.3, 77.3, (23, 94.9)), (21, 18, (4.8, 25)), (24, 40, (2.5, 69)), (0, 2, (-5, 5))]
)
def test_quartiles_that_suggest_a_ceiling_ask_for_the_limits(inputs):
    assert "Give limits" in " ".join(sized(*inputs).notes)
    assert sized(*inputs, (None, None)).notes == ()


@pytest.mark.parametrize(
    "inputs", [(20.5, 22, (4, 28), (0, 28)), (9, 12, (0, 21)), (9, 6, (0, 21), (0, 28))]
)
def test_a_quartile_at_an_end_is_a_heap(inputs):
    assert "power may be much lower" in sized(*inputs).protocol()


@pytest.mark.parametrize("limits", [None, (0, 28)])
@pytest.mark.parametrize("inputs", [(20.5, 22, (4, 28)), (9, 6, (0, 21)), (8, 12, (1, 27))])
def test_no_quartile_is_off_the_scale(inputs, limits):
    table = sized(*inputs, limits)._summary().tables[-1]
    values = [float(x) for row in table[1:] for x in re.findall(r"-?[\d.]+", " ".join(row[1:]))]
    assert len(values) == 6
    assert 0 <= min(values) <= max(values) <= 28


def test_a_margin_takes_limits_and_shares_them_with_the_effect():
    stated = {"control": 67.3, "quartiles": (23, 94.9)}
    margin = medians(experiment=77.3, limits=(0, 100), **stated)
    assert sample_size(margin=margin).n == 1402
    with pytest.raises(ValueError, match="different medians, quartiles or limits"):
        sample_size(margin=margin, effect=medians(experiment=65, **stated))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ((12, 9, (7, 20), (8, 28)), "holds the quartiles"),
        ((12, 9, (7, 20), (28, 0)), "holds the quartiles"),
        ((12, 28, (7, 20), (0, 28)), "inside the scale: above 0 and below 28"),
        ((12, -1, (7, 20)), "above 0.*give limits"),
        ((12, 9, (7, 20), 28), "pair"),
        ((12, 9, (7, 20), (0, math.nan)), "limits must be finite"),
        ((12, 9, None, (0, 28)), "goes with quartiles"),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises(ValueError, match=message):
        sized(*inputs)


def test_a_stored_design_keeps_its_size_and_says_what_it_should_be():
    call = (
        "sample_size(effect=effects.medians(control=67.3, experiment=77.3, quartiles=(23, 94.9)))"
    )
    design = rankss.Design.from_dict(load("stored-0.2.0/results.json")[call])
    today = sized(67.3, 77.3, (23, 94.9))
    assert design.n == 482
    assert f"{today.n0} participants per arm" in design.notes[0]
    # A search keeps the stored odds ratio, and so must keep the note.
    searched = rankss.cheapest(design, per_cluster=0, per_participant=1)
    reopened = rankss.Design.from_dict(json.loads(json.dumps(searched.to_dict())))
    assert "converted by rankss 0.2.0" in reopened.protocol()


def test_a_median_that_the_quartiles_all_but_rule_out_is_refused():
    with pytest.raises(ValueError, match=r"median of 0\.5, too far from the control arm's"):
        sized(9, 0.5, (7, 28), (None, 28))
