"""The answer says whether the trial is sized for a benefit or a harm."""

import json

import pytest

import rankss
from rankss._app import page, stored
from rankss._app.answer import answer
from rankss._app.problems import FieldError

from .cases import CASES, REVERSED, RISK, SCALE

MARGIN = {"aim": "margin", "effect": "none"}
RAISES = [
    {"effect_odds_ratio": "1.4"},
    {"effect": "theta", "effect_theta": "0.6"},
    {"effect": "win_ratio", "effect_win_ratio": "1.5"},
    {"effect": "cohen_d", "effect_cohen_d": "0.4"},
    CASES["medians"][0] | {"effect_medians": "15"},
    CASES["both arms"][0],
    CASES["risk at a label"][0],
    CASES["mean difference"][0],
    RISK | {"effect": "risk_ratio", "effect_risk_ratio": "1.3"},
    RISK | {"effect": "arms", "p1": "0.5"},
    {"question": "detectable_effect", "n": "200", "direction": "higher"},
    {"question": "power", "n": "200", "effect_odds_ratio": "1.4"},
    {"aim": "margin", "margin_odds_ratio": "1.2", "effect_odds_ratio": "2"},
]


@pytest.mark.parametrize("values", RAISES)
def test_raising_the_outcome_is_a_benefit_only_if_higher_is_better(values):
    assert answer(values | {"better": "higher"}).verdict.title == "Sized to show a benefit"
    harm = answer(values | {"better": "lower"})
    assert harm.verdict.title == "Sized to show HARM"
    assert page.status(harm)["status"].startswith("Sized to show HARM")


@pytest.mark.parametrize(
    ("better", "values", "title"),
    [
        ("lower", {"effect_odds_ratio": "0.7"}, "Sized to show a benefit"),
        ("higher", {"effect_odds_ratio": "0.7"}, "Sized to show HARM"),
        ("lower", MARGIN | {"margin_odds_ratio": "1.5"}, "Sized to rule out harm"),
        ("higher", MARGIN | {"margin_odds_ratio": "1.5"}, "Any HARM would pass this test"),
        ("higher", CASES["non-inferiority"][0], "Sized to rule out harm"),
        ("lower", CASES["non-inferiority"][0], "Any HARM would pass this test"),
        (
            "lower",
            {"question": "power", "n": "99", "effect_odds_ratio": "1"},
            "Neither benefit nor harm",
        ),
    ],
)
def test_the_other_direction_and_margins(better, values, title):
    assert answer(values | {"better": better}).verdict.title == title


def test_it_is_said_in_the_outcomes_own_terms():
    def text(values):
        return answer(values | {"better": "lower", "effect_odds_ratio": "1.5"}).verdict.text

    assert "raises the risk of the event from 40.0% to 50.0%" in text(RISK)
    assert "the last category, “dead”" in text(SCALE | {"levels": "well, ill, dead"})
    assert "itself a harm" in text({"aim": "margin", "margin_odds_ratio": "2"})


def test_a_form_must_say_and_a_stored_design_is_asked():
    with pytest.raises(FieldError) as refusal:
        answer({"effect_odds_ratio": "1.4"})
    assert (refusal.value.field, refusal.value.unfinished) == ("better", True)
    file = stored.read("a.json", json.dumps(rankss.sample_size(odds_ratio=2).to_dict()).encode())
    assert answer(file.values, file).verdict.kind == "unknown"
    told = answer(file.values | {"better": "lower"}, file)
    assert (told.stored, told.verdict.kind) == (file, "harm")


@pytest.mark.parametrize(
    ("values", "change"),
    [
        ({}, "lowers the outcome"),
        (RISK, "lowers the risk of the event from 40.0% to 25.0%"),
        (SCALE | {"levels": "well, ill, dead"}, "towards the first category, “well”"),
        (
            SCALE | {"categories": "3 3 3 2 3 1 3 3 4 3", "categories_are": "scores"},
            "towards the first category, “1”",
        ),
    ],
)
def test_on_a_reversed_scale_a_benefit_lowers_the_outcome_also_once_reopened(values, change):
    found = answer(values | REVERSED | {"effect_odds_ratio": "2"})
    assert (found.verdict.kind, change in found.verdict.text) == ("benefit", True)
    file = stored.read("design.json", found.file("design.json").encode())
    assert (file.left_out, answer(file.values).verdict) == ([], found.verdict)
    assert answer(values | REVERSED | {"effect_odds_ratio": "0.5"}).verdict.kind == "harm"


def test_with_nonadherence_the_risks_are_those_that_were_stated():
    values = RISK | {"effect_odds_ratio": "0.5", "crossing": "yes", "nonadherence1": "0.2"}
    assert "from 40.0% to 25.0%. Non-adherence dilutes" in answer(values).verdict.text


def test_a_warning_of_harm_goes_into_the_statement_and_the_report():
    harm, benefit = (answer({"effect_odds_ratio": "1.4", "better": x}) for x in ("lower", "higher"))
    assert "WARNING: Sized to show HARM" in harm.protocol
    assert harm.wording["effect_grounds"].startswith("WARNING")
    assert "WARNING" not in benefit.protocol


def test_medians_in_a_last_tier_that_runs_down_have_a_way_out():
    tiers = {"hierarchy": "yes", "events": "death: 20% 12%", "better": "lower", "reversed": "yes"}
    stay = {"control_median": "12", "lower_quartile": "7", "upper_quartile": "20", "medians": "9"}
    with pytest.raises(FieldError, match="Give the effect as shares"):
        answer(tiers | {"rest": "medians"} | {f"rest_{name}": x for name, x in stay.items()})
    shares = {"rest": "shares", "rest_control_share": "0.5", "rest_shares": "0.6"}
    assert answer(tiers | shares).verdict.kind == "benefit"
