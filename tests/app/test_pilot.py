"""A pilot's file on the form: what is taken from it, what is refused, and what is kept."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rankss
from rankss._app import form, pilot, stored
from rankss._app.answer import answer
from rankss._app.problems import FieldError, unforeseen

from . import pilots
from .cases import COSTS, run_python

CONTENT = pilots.saved(pilots.frame())
FORM = {"unit": "clusters", "better": "lower", "effect_odds_ratio": "0.5"}
FORM |= {f"pilot_{role}": heading for role, heading in pilots.COLUMNS.items()}
ASKED = {"odds_ratio": 0.5, "method": "refined"}


def answered(changes=(), content=CONTENT):
    file = pilot.PilotFile("pilot.csv", content)
    return answer({**form.BLANK, **FORM, "pilot": file.token, **dict(changes)}, file=file)


def test_the_design_takes_all_that_the_pilot_says_and_its_python_agrees(tmp_path, monkeypatch):
    found = answered({"pilot_covariates": "Age", "conditional": "yes", "assure_gamma": "yes"})
    data = pilots.read(covariates="Age")
    design = rankss.sample_size(
        **ASKED,
        outcome=data.outcome,
        gamma=data.gamma,
        sizes=data.sizes,
        covariates=replace(data.covariates, conditional=True),
    )
    assert found.design == rankss.assure(design)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pilot.csv").write_bytes(CONTENT)
    assert run_python(found.python)[0] == found.design


def test_no_note_is_about_the_published_estimate_which_is_not_shown():
    assert any("published" in note for note in pilots.read().gamma.notes)
    assert not any("published" in note for note in answered().pilot_notes)


def test_what_is_unticked_is_typed():
    found = answered({"use_outcome": "", "use_gamma": "", "gamma": "0.1", "k": "99"})
    assert found.design == rankss.sample_size(**ASKED, gamma=0.1, sizes=pilots.read().sizes)


def test_a_search_for_the_cluster_size_keeps_only_the_sizes_variation():
    sizes = pilots.frame().groupby("Clinic").size()
    assert answered(COSTS).design.cv == pytest.approx(sizes.std(ddof=0) / sizes.mean())


def test_a_pilot_with_periods_gives_the_autocorrelations_and_the_retention():
    periods = rankss.Periods.baseline(cac=0.7, iac=0.4, retention=0.7)
    drawn = rankss.power(odds_ratio=1.2, gamma=0.2, k=10, m=20, periods=periods)
    rows = pd.DataFrame(rankss.draw_trial(drawn, rng=1))
    roles = {role: role for role in ("y", "arm", "cluster", "period", "participant")}
    changes = {f"pilot_{role}": role for role in roles} | {"pilot_control": ""}
    found = answered(changes | {"layout": "baseline"}, rows.to_csv(index=False).encode())
    icc, taken = rankss.read_data(rows, **roles).gamma, found.design.periods
    assert (taken.cac, taken.iac) == (round(icc.cac, 3), round(icc.iac, 3))
    assert taken.retention == round(icc.retention, 3) == pytest.approx(0.7, abs=0.07)
    assert not any("closed cohort" in note for note in found.pilot_notes)


@pytest.mark.parametrize(
    ("changes", "noted"),
    [({}, True), ({"decay": "yes"}, False), ({"use_cac": "", "cac": "0.5"}, False)],
)
def test_the_note_on_fading_stands_only_while_it_bears_on_the_design(changes, noted):
    periods = rankss.Periods.stepped_wedge(3, cac=0.7)
    rows = rankss.draw_trial(rankss.power(delta=0.2, gamma=0.2, k=10, m=24, periods=periods), rng=1)
    roles = {f"pilot_{role}": role for role in ("y", "arm", "cluster", "period")}
    form = roles | {"pilot_control": "", "layout": "stepped_wedge", "cohort": "new"} | changes
    notes = " ".join(answered(form, rows.to_csv(index=False).encode()).pilot_notes)
    assert ("with a cluster autocorrelation that fades too" in notes) == noted


def changed(column, value):
    rows = pilots.frame().astype({column: object})
    rows.loc[3, column] = value
    return pilots.saved(rows)


WORDS = pilots.saved(pilots.frame().assign(Stay=lambda x: np.where(x.Stay > 9, "long", "short")))


@pytest.mark.parametrize(
    ("changes", "content", "field", "words"),
    [
        ({"pilot_y": ""}, CONTENT, "pilot_y", "Choose one"),
        ({"pilot_y": "Pain"}, CONTENT, "pilot_y", "no column has that heading"),
        ({"pilot_control": ""}, CONTENT, "pilot_control", "with “Control arm's label”"),
        ({"pilot": "table 0"}, CONTENT, "pilot", "Choose it again"),
        ({"pilot_missing": "9,5"}, CONTENT, "pilot_missing", "decimals with a point"),
        ({"pilot_missing": "9\nAge: 9"}, CONTENT, "pilot_missing", "every line"),
        ({}, changed("Clinic", None), "pilot_nan_policy", "“Leave out rows with missing values”"),
        ({}, WORDS, "pilot_levels", "holds words"),
        ({}, b"", "pilot", "The file is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_stands_beside_its_cure(changes, content, field, words):
    with pytest.raises(FieldError, match=words) as refusal:
        answered(changes, content)
    assert refusal.value.field == field


def test_words_are_put_in_the_order_given():
    assert answered({"pilot_levels": "short, long"}, WORDS).design.outcome.levels == (
        "short",
        "long",
    )


@pytest.mark.parametrize("codes", ["-99, not done", "stay: not done"])
def test_coded_rows_are_left_out_and_that_is_said_once(codes):
    changes = {"pilot_missing": codes, "pilot_nan_policy": "yes"}
    found = answered(changes, changed("Stay", "not done"))
    assert found.design.gamma_source.n == len(pilots.frame()) - 1
    assert sum("omitted" in note for note in found.notes + found.pilot_notes) == 1


def test_menus_list_the_headings_and_the_arms_but_never_people():
    file = pilot.PilotFile("pilot.csv", CONTENT)
    values = FORM | {"pilot": file.token}
    menus = pilot.menus(values, file)
    assert menus["pilot_y"] == list(pilots.frame())
    assert menus["pilot_control"] == ["new care", "usual care"]
    assert pilot.menus(values | {"pilot_arm": "Name"}, file)["pilot_control"] == []
    file.forget()
    assert not any(pilot.menus(values, file).values())


def test_a_stored_design_has_no_rows_and_opens_without_the_file():
    found = answered({"outcome_name": "days in hospital"})
    text = found.file("design.json")
    for kept in (text, found.file("design.R"), json.dumps(found.card)):
        assert not any(word in kept for word in ("Secret", "Hidden", "pilot.csv"))
    opened = stored.read("design.json", text.encode())
    assert answer(opened.values, opened).protocol == found.protocol
    assert answer(opened.values).design.m == found.design.m


def test_a_fault_is_logged_without_its_message(caplog):
    unforeseen(KeyError("Secret1"))
    assert "KeyError" in caplog.text
    assert "Secret1" not in caplog.text
