"""Opening a stored design keeps its numbers, and says what the form cannot."""

import json
import pickle
from unittest.mock import ANY

import pytest
from scipy import stats

import rankss
from rankss._app import form, jobs, page, stored
from rankss._app.answer import answer
from rankss._app.filling import filled
from rankss._app.losses import left_out
from rankss._app.problems import FieldError
from rankss._app.question import question
from rankss._app.voice import in_page_words
from rankss._input import limits

from .cases import CASES, hops, run_python

HOPS = rankss.sample_size(**hops)


def opened(design, **changes):
    return stored.read("trial.json", json.dumps(design.to_dict() | changes).encode())


@pytest.mark.parametrize("make", [make for _, make in CASES.values()], ids=CASES)
def test_the_filled_form_asks_the_same_question(make):
    design = make()
    again = question(filled(design))()
    assert (again.n0, again.n1, again.k, again.method) == (
        design.n0,
        design.n1,
        design.k,
        design.method,
    )
    assert again.power == pytest.approx(design.power, rel=1e-9)
    assert (again.effect, again.margin_effect) == (design.effect, design.margin_effect)
    assert (again.periods, again.covariates) == (design.periods, design.covariates)
    assert (again.outcome, again.arms) == (design.outcome, design.arms)
    assert left_out(design, filled(design)) == []


def from_a_pilot():
    pilot = rankss.rank_icc([1, 2, 5, 3, 4, 9, 6, 8, 12, 7, 10, 11], [i // 3 for i in range(12)])
    return rankss.sample_size(**hops | {"gamma": pilot})


def calibrated(**options):
    return rankss.calibrate(rankss.sample_size(odds_ratio=4), n_sim=200, **options)


def with_outcome(**outcome):
    return rankss.sample_size(odds_ratio=2, outcome=rankss.Ordinal(**outcome))


@pytest.mark.parametrize(
    ("make", "phrase"),
    [
        (lambda: calibrated(rng=1, latent="normal"), "calibrated with"),
        (lambda: calibrated(rng=2**70), "seed or number of trials"),
        (lambda: rankss.assure(HOPS, gamma=stats.beta(2, 30)), "uncertainty in the rank ICC"),
        (lambda: rankss.assure(HOPS, delta=stats.uniform(0.5, 0.4)), "uncertainty in the effect"),
        (from_a_pilot, "source and uncertainty"),
        (lambda: with_outcome(pi0=[0.3, 0.3, 0.39]), "notes on the data"),
        (lambda: with_outcome(pi0=[0.3, 0.7], levels=["a  b", "c"]), "exact labels"),
    ],
)
def test_what_the_form_cannot_state_is_kept_and_then_named(make, phrase):
    design = make()
    file = opened(design)
    kept = answer(file.values | {"outcome_name": "pain"}, file)
    assert (kept.design, kept.notes) == (design, tuple(map(in_page_words, design._summary().notes)))
    assert json.loads(kept.file("design.json")) == design.to_dict() | {"form": ANY}
    assert phrase in page.result(kept, file)

    changed = answer(file.values | {"alpha": "0.01", "better": "higher"}, file)
    assert (changed.stored, changed.design.alpha) == (None, 0.01)
    assert "You have changed" in page.result(changed, file)
    assert phrase in page.result(changed, file)


def test_a_calibrated_design_fills_the_form_that_finds_it_again():
    file = opened(design := calibrated(rng=5))
    assert file.left_out == []
    start = answer(values := file.values | {"better": "higher"})
    assert start.provisional
    done = jobs.Job(jobs.settings(start.design, values)).run()
    found = answer(values, None, done)
    assert (found.design, found.provisional) == (design, False)
    assert run_python(found.python)[0] == design
    for change in ({"rng": "6"}, {"power": "0.9"}):
        assert answer(values | change, None, done).provisional
    assert answer(values | {"method": "refined"}, None, done).design == start.design


def downloaded(values, **changes):
    record = json.loads(answer(values).file("design.json"))
    record["form"] |= changes
    return json.dumps(record).encode()


def test_a_download_keeps_the_form_as_it_was_typed_and_opens_anywhere():
    values = CASES["both arms"][0] | {"power": "90%", "outcome_name": "pain", "better": "lower"}
    file = stored.read("design.json", content := downloaded(values))
    assert form.applying(file.values) == form.applying(values)
    assert file.left_out == []
    assert rankss.Design.from_dict(json.loads(content)) == answer(values).design


def test_a_form_that_does_not_give_its_design_keeps_only_its_wording():
    content = downloaded(CASES["clusters"][0] | {"outcome_name": "pain"}, gamma="0.5")
    values = stored.read("design.json", content).values
    assert (values["gamma"], values["outcome_name"], values["better"]) == ("0.07", "pain", "higher")
    with pytest.raises(FieldError, match="damaged"):
        stored.read("design.json", downloaded(CASES["clusters"][0], gamma=[[1]]))


def test_a_download_holds_the_tally_and_not_each_patients_score():
    scores = "3 3 3 2 3 1 3 3 4 3"
    values = {"outcome": "ordinal", "categories": scores, "categories_are": "scores"}
    content = downloaded(values | {"effect_odds_ratio": "2", "better": "higher"})
    assert scores.encode() not in content
    kept = stored.read("design.json", content).values
    assert (kept["categories"], kept["levels"]) == ("0.1, 0.1, 0.7, 0.1", "1, 2, 3, 4")


def test_stored_numbers_and_notes_outlast_todays_code():
    file = opened(HOPS, power=0.7, notes=["An <old> warning."])
    found = answer(file.values, file)
    assert "70.0% power" in found.headline.rest
    assert "An &lt;old&gt; warning." in page.result(found, file)
    assert file.left_out == ["its stored numbers, from which the form's own differ"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_python_opens_the_file_as_the_page_does(encoding, tmp_path, monkeypatch):
    content = json.dumps(HOPS.to_dict(), indent=1).replace("\n", "\r\n").encode(encoding)
    (tmp_path / "it's.json").write_bytes(content)
    monkeypatch.chdir(tmp_path)
    file = stored.read("it's.json", content)
    assert run_python(answer(file.values, file).python)[0] == file.design == HOPS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"[1]", "not a design in JSON"),
        (b"[" * 100_000, "not a design in JSON"),
        (pickle.dumps(HOPS), "pickle, which could run code and is never opened"),
        (b'{"a": 1}', "^It is not a rankss design"),
        (json.dumps(HOPS.to_dict() | {"n": 5}).encode(), "^It is a damaged design"),
        (json.dumps(HOPS.to_dict() | {"format": 99}).encode(), "Upgrade rankss"),
        (b" " * (limits.PAGE_STORED_BYTES.most + 1), "limit of 1 MB"),
    ],
    ids=range(8),
)
def test_other_files_are_refused(content, message):
    with pytest.raises(FieldError, match=message):
        stored.read("file", content)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("n_measurements", "[" * 900 + "1," * 490_000 + "1" + "]" * 900, "up to 5,000"),
        ("n_measurements", "[" * 900 + "]" * 900, "n_measurements must be|no design could be"),
        ("n_measurements", "NaN", "holds NaN"),
        ("n_measurements", "1e999", "n_measurements must be"),
        ("sizes", json.dumps([45] * 200_000), "200,000 entries"),
        ("notes", json.dumps(["a"] * 150_000), "150,000 entries"),
        ("outcome", json.dumps({"type": "Ordinal", "levels": [*range(99_000)]}), "99,000 entries"),
        ("input_notes", json.dumps({"outcome": ["a"] * 5001, "covariates": []}), "5,001 entries"),
    ],
    ids=range(8),
)
def test_a_file_within_the_size_limit_cannot_hold_a_vast_or_deep_list(key, text, message):
    content = json.dumps(HOPS.to_dict() | {key: "here"}).replace('"here"', text).encode()
    assert len(content) < limits.PAGE_STORED_BYTES.most
    with pytest.raises(FieldError, match=message):
        stored.read("file", content)
