"""From the form to the library's answer, or to a reason beside a field."""

import json
import re

import pytest

import rankss
from rankss._app import form, limits, stored
from rankss._app.answer import answer
from rankss._app.effect_fields import MEASURES
from rankss._app.headline import headline
from rankss._app.presets import PRESETS
from rankss._app.problems import FieldError
from rankss._app.question import question

from .cases import CASES, COSTS, DAYS, EVENTS, HOPS, REPORTED, RISK, SCALE, run_python

WEDGE = CASES["wedge"][0]
UNCERTAIN = CASES["uncertain effect"][0]
OWN = CASES["own layout"][0]


@pytest.mark.parametrize(("values", "expected"), CASES.values(), ids=CASES)
def test_the_form_and_its_python_give_the_librarys_design(values, expected):
    call = question(values)
    assert call() == expected()
    assert run_python(f"{call.imports()}\n{call.python('design = ')}")[0] == expected()


def test_a_published_summary_states_the_outcome_and_is_kept_in_a_download():
    days = rankss.Ordinal.from_quantiles(
        {0.5: 18, 0.75: 23}, levels=range(-1, 29), heaps={-1: 0.25, 0: 0.05}
    )
    found = answer(DAYS)
    assert found.design == run_python(found.python)[0]
    assert found.design == rankss.sample_size(odds_ratio=1.5, outcome=days)
    file = stored.read("design.json", found.file("design.json").encode())
    assert (form.applying(file.values), file.left_out) == (form.applying(DAYS), [])


def test_each_of_several_arms_has_its_name():
    values = HOPS | {"several": "yes", "arm_names": "low dose\n\nhigh dose, daily"}
    found = answer(values)
    assert found.protocol == found.design.protocol(experiment_name=["low dose", "high dose, daily"])
    with pytest.raises(FieldError) as refusal:
        answer(values | {"arms": "3"})
    assert refusal.value.field == "arm_names"


def test_the_presets_give_the_papers_sizes():
    per_arm = {name: question(preset.values)().m0 for name, preset in PRESETS.items()}
    assert per_arm == {"hops": 10, "biomarker": 99, "bridge": 45}


def test_the_python_leaves_out_defaults():
    assert answer(PRESETS["biomarker"].values).python.splitlines() == [
        "import rankss",
        "",
        "design = rankss.sample_size(odds_ratio=0.5)",
        "print(design)",
    ]


def test_a_long_list_is_wrapped_and_still_runs():
    call = question(HOPS | {"size_as": "list", "sizes": " ".join(map(str, range(10, 90)))})
    source = call.python("design = ")
    assert max(map(len, source.splitlines())) <= 72
    assert run_python(f"import rankss\n{source}")[0].sizes == tuple(range(10, 90))


def test_every_way_to_state_an_effect_is_offered():
    assert set(rankss.effects.__all__) - {"Effect"} <= MEASURES.keys()


def test_only_what_applies_is_shown():
    simple = form.assumptions(PRESETS["biomarker"].values)
    assert not {"k", "gamma", "cac", "margin", "p0", "categories", "r2", "n"} & simple.keys()
    assert "risk_ratio" not in form.offered(simple)["effect"]
    assert "risk_ratio" in form.offered(RISK)["effect"]
    assert not {"A", "several", "gamma1"} & form.assumptions(WEDGE).keys()


def test_a_hidden_field_has_no_say():
    leftovers = {"k": "45", "gamma": "oops", "margin_odds_ratio": "1.5", "r2": "0.5", "p0": "0.1"}
    design = question({"effect_odds_ratio": "2"} | leftovers)()
    assert design == rankss.sample_size(odds_ratio=2, method="refined")


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        (HOPS | {"gamma": ""}, "gamma", "Fill this in"),
        (HOPS | {"gamma": "", "floor": "x"}, "floor", "not a number"),
        (HOPS | {"gamma": "7"}, "gamma", "^This must be .* For 7%, write 0.07"),
        (HOPS | {"gamma": "0,07"}, "gamma", "with a point"),
        (HOPS | {"gamma": "nan"}, "gamma", "not a number"),
        (HOPS | {"gamma1": "2"}, "gamma1", "at most 1"),
        (HOPS | {"k": "1e999"}, "k", "too large"),
        (HOPS | {"k": "1", "cv": "0.4"}, "cv", "“Mean cluster size” above 1"),
        (HOPS | {"A": "0"}, "A", "^This must"),
        (HOPS | {"power": "85"}, "power", "^This must .* write 0.85"),
        (
            HOPS | {"question": "cluster_size", "m": "4"},
            "m",
            r"^4 is too few.* \d+ clusters in all,",
        ),
        (HOPS | {"question": "power", "m": "1,200"}, "m", "without a comma"),
        (HOPS | {"effect_odds_ratio": "1"}, "effect_odds_ratio", "no trial can tell"),
        (
            HOPS | {"question": "cluster_size", "m": "24", "effect_odds_ratio": "1"},
            "effect_odds_ratio",
            "no trial can tell",
        ),
        (HOPS | {"effect": "risk_ratio"}, "effect", "does not suit"),
        (HOPS | {"effect": "__import__"}, "effect", "does not suit"),
        (HOPS | {"unit": "individuals", "question": "cluster_size"}, "question", "does not suit"),
        (HOPS | {"floor": ".1", "method": "rosner_glynn"}, "method", "Glynn's method does not"),
        (
            HOPS | {"aim": "margin", "margin_odds_ratio": "-0.1"},
            "margin_odds_ratio",
            "under “Risk difference”",
        ),
        (
            HOPS | {"adjust": "yes", "r2": "0.9", "floor": "0.9", "conditional": "yes"},
            "r2",
            "at most",
        ),
        (RISK | {"effect": "risk_ratio", "effect_risk_ratio": "3"}, "effect_risk_ratio", "2.5"),
        (HOPS | SCALE | {"categories": "0.2 0.2 0.2"}, "categories", "must sum to 1"),
        (HOPS | SCALE | {"categories": "0,2 0,5 0,3"}, "categories", "with a point"),
        (HOPS | SCALE | {"categories": "1,200\n3,400"}, "categories", "without a comma"),
        (HOPS | SCALE | {"categories": "0\t16\n1\t24\n2\t28"}, "categories", "rows and columns"),
        (HOPS | {"size_as": "list", "sizes": "1 20\n2 35"}, "sizes", "rows and columns"),
        (HOPS | SCALE | {"categories": "900 1 000 40"}, "categories", "without a space"),
        (HOPS | EVENTS | {"rest": "none", "events": "death 0.2"}, "events", "each event's name"),
        (HOPS | EVENTS | {"rest": "none", "events": "death 20 12"}, "events", "write 0.2"),
        (HOPS | EVENTS | {"rest": "none", "events": "a .2 .1\na .3 .1"}, "events", "twice"),
        (HOPS | EVENTS | {"rest": "none", "better": "lower"}, "reversed", "Tick this"),
        (HOPS | EVENTS | {"rest_odds_ratio": "-1"}, "rest_odds_ratio", "^This must"),
        (DAYS | {"heaps": "-1 25%"}, "heaps", "such as 0=0.05"),
        (DAYS | {"scale": "0..1000000"}, "scale", "more than 5,000 values"),
        (HOPS | {"several": "yes", "arms": "0"}, "arms", "^This must"),
        (HOPS | {"several": "yes", "goal": "all", "others": "1"}, "others", "do not work"),
        (HOPS | {"crossing": "yes", "nonadherence1": "15"}, "nonadherence1", "0.15"),
        (HOPS | {"A": "2:1"}, "A", "write 0.5 if the experiment arm"),
        (HOPS | SCALE | {"categories": "20, , 80"}, "categories", "empty place"),
        (HOPS | SCALE | {"categories": "20, 50, 30%"}, "categories", "every entry"),
        (HOPS | SCALE | {"levels": "a, b"}, "categories", "“Category labels” has 2"),
        (HOPS | SCALE | {"levels": "a, , b"}, "levels", "empty label"),
        (WEDGE | {"steps": "1"}, "steps", "at least 2"),
        (WEDGE | {"steps": "40"}, "steps", "come to 1,680, and this page takes up to 1,000"),
        (WEDGE | {"cac": "80"}, "cac", "write 0.8"),
        (OWN | {"sequences": "0 1\n0 2"}, "sequences", "Write only 0"),
        (OWN | {"sequences": "0\t\t1\n0\t\t0"}, "sequences", "has an empty period"),
        (OWN | {"sequences": "0 1\n0 0 1"}, "sequences", "with a dot"),
        (OWN | {"counts": "3, 4"}, "counts", "one for each sequence"),
        (HOPS | SCALE | {"categories": "1 " * 500_000}, "categories", "at most 150,000 char"),
        (HOPS | SCALE | {"levels": "a," * 5000 + "b"}, "levels", "5,001 entries"),
        (HOPS | {"size_as": "list", "sizes": "9 " * 5001}, "sizes", "5,001 entries"),
        (OWN | {"sequences": "01" * 80_000}, "sequences", "at most 150,000 char"),
        (HOPS | REPORTED | {"reported_m": "2"}, "reported_m", "above “Arms in that study”"),
        (HOPS | REPORTED | {"reported_k": "1"}, "reported_k", "at least 2"),
        (HOPS | REPORTED | {"question": "cluster_size", "m": "4"}, "m", "too few"),
        (HOPS | REPORTED | UNCERTAIN, "assure_gamma", "covers a reported rank ICC too"),
        (UNCERTAIN | {"effect_low": "0"}, "effect_low", "above 0"),
        (UNCERTAIN | {"effect_high": "0.5"}, "effect_high", "above the lower"),
        (UNCERTAIN | {"effect_high": "1.5"}, "effect_high", "either side of the assumed"),
        (UNCERTAIN | {"effect_low": "0.2"}, "assure_effect", "expected power"),
        (UNCERTAIN | {"method": "calibrated"}, "method", "does not suit"),
        (HOPS | COSTS | {"per_participant": "0"}, "per_participant", "Largest mean cluster"),
        (CASES["cheapest by arm"][0] | {"per_cluster1": "-1"}, "per_cluster1", "at least 0"),
        (HOPS | {"k": "4" * 2001}, "k", "at most 2,000 char"),
        (HOPS | {"outcome_name": "x" * 3000}, "outcome_name", "at most 2,000"),
    ],
)
def test_a_refusal_stands_beside_its_field(values, field, message):
    with pytest.raises(FieldError, match=message) as refusal:
        answer(values)
    assert refusal.value.field == field
    assert field in form.applying(values)


@pytest.mark.parametrize(
    ("case", "lead"),
    [
        ("clusters", "{d.m} clusters, {d.m0} per arm"),
        ("everything parallel", "{d.m} clusters, {d.m0} control and {d.m1} experiment"),
        ("delta", "{d.n} participants, {d.n0} per arm"),
        ("cluster size", "{d.k} per cluster on average"),
        ("power by arm", "{d.power:.1%} power"),
        ("detectable", "Odds ratio {d.odds_ratio:.4f}"),
        ("wedge", "{d.m} clusters, {d.per_sequence[0]} per sequence"),
    ],
)
def test_the_headline_leads_with_what_was_asked(case, lead):
    design = CASES[case][1](method="refined")
    assert headline(design).lead == lead.format(d=design)
    assert f"{design.n:,} participants" in " ".join(headline(design))


def test_labels_may_be_parted_by_spaces():
    assert question(HOPS | SCALE | {"levels": "0 1 2"})().outcome.levels == (0, 1, 2)


def test_notes_name_the_pages_controls():
    values = HOPS | SCALE | {"categories": "90 7 4", "power": "0.2", "cv": "2"}
    for found in (answer(values), answer(WEDGE | {"cac": "1"})):
        assert found.notes
        assert not re.search(r"\w=|rankss\.|pi0", " ".join(found.notes))


@pytest.mark.parametrize(
    ("case", "size"),
    [("clusters", "{d.m} clusters, {d.m0} per arm"), ("cluster size", "{d.k} per cluster")],
)
def test_the_size_to_act_on_comes_before_one_that_is_disowned(case, size):
    values, make = CASES[case]
    found = answer(values)
    assert found.headline.lead.startswith(size.format(d=make(method="refined")))
    assert size.format(d=make()) in found.headline.disowned
    assert "not enough" not in found.summary


def test_counts_that_were_asked_about_are_not_doubted_again():
    counts = [3, 2, 1, 2, 3, 1] * 5
    assert rankss.Ordinal(pi0=counts)._notes
    typed = {"categories": " ".join(map(str, counts)), "categories_are": "counts"}
    assert not any("scores" in note for note in answer(HOPS | SCALE | typed).design.notes)


def test_one_end_of_a_scale_needs_the_other():
    with pytest.raises(FieldError, match="or write none") as refusal:
        answer(CASES["a scale with a ceiling"][0] | {"effect_lowest": ""})
    assert refusal.value.field == "effect_lowest"


def test_an_assured_design_shows_its_expected_power_and_can_be_refined():
    icc = rankss.reported_icc(0.07, m=10, k=45)
    design = rankss.assure(rankss.sample_size(odds_ratio=2.05, k=45, gamma=icc, power=0.85))
    opened = stored.read("design.json", json.dumps(design.to_dict()).encode())
    found = answer(opened.values, opened)
    assert "85.7% power" in found.card["Expected"]
    assert found.advises_refined
    refined = answer(opened.values | {"method": "refined", "better": "higher"}, opened).design
    assert refined.assurance.expected_power >= 0.85


def test_a_users_label_is_never_rewritten():
    values = SCALE | {"levels": "low, mid gamma ray, mid gamma ray", "effect_odds_ratio": "2"}
    with pytest.raises(FieldError, match="mid gamma ray"):
        answer(HOPS | values)
    values = CASES["risk at a label"][0] | {"effect_at_least": "mid gamma ray"}
    with pytest.raises(FieldError, match="mid gamma ray"):
        answer(HOPS | values)


@pytest.mark.parametrize("limit", ["floor", "ceiling"])
def test_medians_that_a_heap_contradicts_are_not_blamed_on_the_number_of_clusters(limit):
    values = HOPS | CASES["medians"][0] | {"question": "cluster_size", "m": "24", limit: "30%"}
    with pytest.raises(FieldError, match="quartile") as refusal:
        answer(values)
    assert refusal.value.field in (limit, "effect_medians", "effect_lower_quartile")


SCORES = SCALE | {"categories": "3 3 3 2 3 1 3 3 4 3 3 3 2 3 3 3 3 2 3 3", "effect_odds_ratio": "2"}


def test_what_may_be_patients_scores_is_asked_about_and_then_tallied():
    with pytest.raises(FieldError, match="Choose one") as refusal:
        question(SCORES)
    assert refusal.value.field == "categories_are"
    call = question(SCORES | {"categories_are": "scores"})
    assert call().outcome == rankss.Ordinal(pi0=[1, 3, 15, 1], levels=[1, 2, 3, 4])
    assert "pi0=[1, 3, 15, 1]" in call.python()
    assert len(question(SCORES | {"categories_are": "counts"})().outcome.pi0) == 20
    assert "categories_are" not in form.applying(SCALE | {"categories": "10 20 55 15"})


def test_both_arms_scores_are_tallied_on_one_scale():
    both = SCORES | {"categories_are": "scores", "effect": "arms"}
    assert question(both | {"pi1": "5 5 4 4 4 3 3 3 3 2"})().outcome == rankss.Ordinal(
        pi0=[1, 3, 15, 1, 0], pi1=[0, 1, 4, 3, 2], levels=[1, 2, 3, 4, 5]
    )
    with pytest.raises(FieldError, match="Give both arms as"):
        question(both | {"pi1": "1 2 10 7"})


@pytest.mark.parametrize(
    ("case", "field"), [("assured", "assure_gamma"), ("cheapest by arm", "question")]
)
def test_a_long_search_is_stopped_on_the_page_alone(case, field, monkeypatch):
    values, in_python = CASES[case]
    monkeypatch.setattr(limits, "SEARCH_SECONDS", -1)
    with pytest.raises(FieldError, match="stops a search") as refusal:
        answer(values)
    assert refusal.value.field == field
    assert in_python().power >= 0.8
