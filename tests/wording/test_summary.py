"""The printed design, and how its numbers are rounded."""

import re

import numpy as np
import pytest
from scipy import special

from rankss import Binary, Continuous, Ordinal, effects, sample_size
from rankss._wording import rounding

from .designs import DAYS, STAY, design


def flat(design):
    return " ".join(str(design).split())


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("plain", ["Above control's median 50.0% 60.0%", "upper quartile 25.0% 33.3%"]),
        ("stay", ["median from 12 to 9 is an odds ratio of 0.557", "Median 12 9"]),
        ("stroke", ["lower scores in the experimental arm", "Outcome, reversed", "2:1 in favour"]),
        ("cure", ["one-sided 2.5% level", "80.0% 80.0% 70.0%"]),
        ("pilot", ["Lower quartile 10.5", "Share at 0 20.0%", "reported by a study of 10"]),
        ("conditional", ["Effect a conditional odds ratio of 1.8", "a marginal odds ratio of"]),
        ("cohort", ["no carry-over", "CC 9 180 360 CE 8 160 320 Total 17 340 680"]),
        ("assured", ["at the assumed values", "chance that the true power reaches"]),
        ("pooled", ["stated for the mean of the two arms"]),
        ("cheapest", ["Cost", "50 per participant"]),
        ("detectable", ["Detectable", "fewer events", "a risk ratio of"]),
    ],
)
def test_the_summary_fits_the_design(name, phrases):
    assert [phrase for phrase in phrases if phrase not in flat(design(name))] == []


def test_a_margin_meant_as_ten_points_shows_its_slip():
    """Odds of 4 fall to 0.4, which is a risk of 2 in 7."""
    slip = sample_size(outcome=Binary(p0=0.8, p1=0.8), margin=0.1)
    assert "would have a risk of 28.6%" in flat(slip)
    assert "lower the risk from 80% to 29%" in slip.protocol()


@pytest.mark.parametrize(
    ("inputs", "phrase"),
    [
        ({"margin": 0.25}, "would have 20% of participants above the control arm's median"),
        (
            {"margin": 3, "outcome": Continuous(floor=0.5)},
            "25% of participants at the lowest possible value",
        ),
        ({"margin": 3, "effect": STAY}, "would have a median of 20 (quartiles 12 and"),
        ({"margin": 1 / 3, "outcome": Ordinal.from_data(control=DAYS)}, "a median of 10.5"),
    ],
)
def test_any_margin_is_shown_as_a_distribution(inputs, phrase):
    """An odds ratio of 3 moves the median to the control arm's upper quartile."""
    assert phrase in flat(sample_size(**inputs))


def test_a_reversed_measurement_keeps_its_own_units():
    outcome = Ordinal.from_data(control=DAYS).reversed()
    text = flat(sample_size(effect=effects.medians(experiment=40), outcome=outcome))
    assert "Lower quartile 10.5 0 Median 60.5 40" in text
    assert "lower values in the experimental arm" in text


def test_values_far_from_zero_stay_apart():
    outcome = Ordinal.from_data(control=7 + np.arange(1, 102) / 1000)
    assert "7.051 (quartiles 7.026 and 7.076)" in sample_size(delta=1, outcome=outcome).protocol()


def test_a_quartile_inside_a_tie_is_the_limit():
    """The floor holds a fifth of the control arm, and so over a quarter of the other."""
    text = sample_size(effect=STAY, outcome=Continuous(floor=0.2)).protocol(annex=True)
    r, z = np.log(20 / 12) / np.log(12 / 7), special.ndtri(0.2) / special.ndtri(0.75)
    limit = 12 * (20 / 12) ** ((r**z - 1) / (r - 1))
    assert re.search(rf"Lower quartile +7 +{limit:.3g}\n", text)


@pytest.mark.parametrize(
    ("function", "number", "text"),
    [
        (rounding.ratio, 1 / 1.5, "0.667"),
        (rounding.ratio, 1.125, "1.125"),
        (rounding.ratio, 1.0123456, "1.0123"),
        (rounding.given, 1e-5, "0.00001"),
        (rounding.figure, 12345.6, "12,346"),
        (rounding.share, 0.3, "30%"),
        (rounding.share, 0.00042, "0.042%"),
        (rounding.share, 0.99958, "99.958%"),
        (rounding.share, 0, "0%"),
        (rounding.share, 1, "100%"),
        (rounding.money, 1234.5, "1,234.50"),
    ],
)
def test_rounding(function, number, text):
    assert function(number) == text
