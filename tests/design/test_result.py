"""What a design says of itself."""

import dataclasses
import json
import pickle
import re

import numpy as np
import pytest
from pytest import approx

import rankss
from rankss import Binary, Continuous, Ordinal, sample_size

from ..conftest import DATA

HOPS = {"odds_ratio": 2.05, "gamma": 0.07, "power": 0.85}


def flat(design):
    return " ".join(str(design).split())


def built_in(value):
    if dataclasses.is_dataclass(value):
        return all(built_in(getattr(value, field.name)) for field in dataclasses.fields(value))
    if type(value) is tuple:
        return all(map(built_in, value))
    return type(value) in (int, float, str, bool, type(None))


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize("question", ["sample_size", "cluster_size", "power", "detectable_effect"])
def test_a_design_is_plain_immutable_and_picklable(question, method):
    inputs = {"gamma": np.array([0.02, 0.03]), "outcome": Ordinal(pi0=np.array([5, 3, 2]))}
    inputs |= {"m": np.int64(40)} if question != "sample_size" else {}
    inputs |= {"sizes": np.array([10, 30])} if question != "cluster_size" else {}
    inputs |= {"theta": np.float64(0.6)} if question != "detectable_effect" else {}
    design = getattr(rankss, question)(**inputs, method=method)
    assert built_in(design)
    assert pickle.loads(pickle.dumps(design)) == design
    record = design.to_dict()
    assert json.loads(json.dumps(record, allow_nan=False)) == record
    assert (record["version"], record["outcome"]["pi0"]) == (rankss.__version__, [0.5, 0.3, 0.2])
    with pytest.raises(AttributeError):
        design.n = 1


def test_designs_pickled_by_the_first_release_still_open():
    hops, ordinal, binary, calibrated = pickle.loads((DATA / "designs-0.1.0.pickle").read_bytes())
    assert (hops.m0, hops.k) == (10, 45)
    assert "11 clusters per arm" in hops.notes[0]
    assert ordinal.outcome.levels == ("none", "mild", "bad")
    assert binary.outcome == Binary(p0=0.31, p1=0.48)
    assert calibrated.calibration.seed == 1
    for design in (hops, ordinal, binary, calibrated):
        assert design.to_dict().keys() == sample_size(odds_ratio=2).to_dict().keys()
        assert f"{design.n:,}" in design.protocol()


def test_an_infeasible_error_survives_pickling():
    assert pickle.loads(pickle.dumps(rankss.InfeasibleDesignError("why", 50))).min_m == 50


@pytest.mark.parametrize(
    ("inputs", "phrases"),
    [
        ({"odds_ratio": 2}, ["superiority at the two-sided 5%", "higher values in the exp"]),
        ({"odds_ratio": 0.5, "sides": 1}, ["one-sided 5%", "at least 1, against one below 1"]),
        ({"margin": 1.5}, ["non-inferiority", "lower values are taken as better", "sided 2.5%"]),
        ({"margin": 0.8}, ["non-inferiority", "at most 0.8", "no difference between the arms"]),
        ({"margin": 1.2, "odds_ratio": 2}, ["superiority by a margin", "one above 1.2"]),
    ],
)
def test_the_hypothesis_is_in_words(inputs, phrases):
    text = flat(sample_size(**inputs))
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize("outcome", [Ordinal(pi0=[0.5, 0.5]), Ordinal(pi_bar=[0.375, 0.625])])
def test_both_arms_are_shown(outcome):
    assert "1 50.0% 25.0% 2 50.0% 75.0%" in flat(sample_size(odds_ratio=3, outcome=outcome))


def test_many_categories_are_described_as_a_measurement():
    design = sample_size(odds_ratio=2, outcome=Ordinal(pi0=[1] * 366))
    assert "Upper quartile 275" in flat(design)
    assert "categories" not in design.protocol()
    assert len(str(design).splitlines()) < 40
    assert len(design.protocol()) < 1500


def test_labels_stay_text():
    labels = ["<script>alert(1)</script>", '"); stop("x\n`\\']
    design = sample_size(odds_ratio=2, outcome=Ordinal(pi0=[1, 1], levels=labels))
    assert "<script>" not in design._repr_html_()
    assert "&lt;script&gt;" in design._repr_html_()
    assert 'stop("' not in design.to_r()


def test_the_r_script_does_not_hold_the_answer():
    design = sample_size(odds_ratio=1.31, gamma=0.07, k=45)
    assert not re.search(rf"\b({design.m0}|{design.n0}|{design.n})\b", design.to_r())
    design = rankss.detectable_effect(n=500)
    assert f"{design.delta:.3f}" not in design.to_r()


def test_optimism_comes_with_the_cure():
    (note,) = sample_size(**HOPS, k=45).notes
    assert float(re.search(r"has about ([\d.]+)%", note)[1]) == approx(82.3, abs=0.5)  # simulated
    assert "11 clusters per arm" in note
    (note,) = rankss.cluster_size(**HOPS, m=24).notes
    assert f"clusters of {rankss.cluster_size(**HOPS, m=24, method='refined').k}" in note
    assert "No cluster size restores" in rankss.cluster_size(**HOPS, m=16).notes[0]


@pytest.mark.parametrize(
    ("inputs", "phrase"),
    [
        ({"odds_ratio": 0.3, "outcome": Binary(p0=0.1), "A": 0.5}, "pooled formula"),
        ({"delta": -1.5, "outcome": Binary(p0=0.1), "A": 2, "method": "refined"}, "calibrate"),
        ({"outcome": Ordinal(pi0=[0.3, 0.4, 0.3], pi1=[0.3, 0.1, 0.6])}, "from 1 to 3.5"),
        ({"outcome": Ordinal(pi0=[3, 4, 3], pi1=[3, 1, 6]), "method": "refined"}, "simulate"),
        ({"delta": 1.5, "k": 50, "gamma": 0}, "one cluster in an arm"),
        ({"delta": 1, "k": 50, "gamma": 0.02, "method": "rosner_glynn"}, "large-sample"),
        ({"delta": 0.5, "power": 0.2}, "power=0.8"),
    ],
)
def test_notes(inputs, phrase):
    assert phrase in " ".join(sample_size(**inputs).notes)


@pytest.mark.parametrize(
    "inputs",
    [
        {"odds_ratio": 1.5},
        {"outcome": Binary(p0=0.31, p1=0.4)},
        {"outcome": Ordinal(pi0=[0.25, 0.25, 0.5], pi1=[0.2, 0.23, 0.57])},
        {**HOPS, "k": 45, "method": "refined"},
    ],
)
def test_a_sound_design_has_no_notes(inputs):
    assert sample_size(**inputs).notes == ()


def test_rounding_k_up_is_not_taken_for_a_gap_from_the_pooled_formula():
    """At these risks the two formulas agree within 1%, while k goes from under 1.2 to 2."""
    design = rankss.cluster_size(outcome=Binary(p0=0.45, p1=0.55), m=700, gamma=0.3)
    assert (design.k, design.notes) == (2, ())


def test_notes_are_worked_out_only_when_read(monkeypatch):
    monkeypatch.setattr("rankss._wording.notes.notes", lambda _: pytest.fail("notes were read"))
    assert rankss.grid(sample_size, vary={"k": [45]}, **HOPS)["m0"].tolist() == [10]


def test_the_protocol_has_every_input():
    design = sample_size(
        odds_ratio=1.7,
        outcome=Continuous(floor=0.3),
        sizes=[10, 30],
        gamma=(0.02, 0.04),
        A=2,
        alpha=0.025,
        sides=1,
        power=0.9,
        margin=0.85,
        attrition=0.15,
    )
    phrases = [
        "1.7",
        "30% of participants to have the lowest",
        "10 and 30",
        "0.02 in the control",
        "0.04 in the exp",
    ]
    phrases += ["2:1", "one-sided 2.5%", "90% power", "0.85", "15%", "proportional odds"]
    phrases += ["Whitehead", "Tu and", f"{design.m} clusters", f"rankss {rankss.__version__}"]
    assert [phrase for phrase in phrases if phrase not in design.protocol(annex=True)] == []


@pytest.mark.parametrize(
    ("design", "phrase"),
    [
        (rankss.cluster_size(**HOPS, m=24), "21 participants in each"),
        (rankss.power(n=200, outcome=Binary(p0=0.3, p1=0.5)), "a rise from 30% to 50% in the risk"),
        (rankss.detectable_effect(n=200, direction="lower"), "detectable effect was calculated"),
        (sample_size(delta=1, method="rosner_glynn"), "be the Wilcoxon rank-sum test"),
        (sample_size(**HOPS, k=45, method="refined"), "Bell and McCaffrey"),
        (sample_size(delta=1, outcome=Ordinal(pi_bar=[1, 3])), "we expect 25% and 75%"),
    ],
)
def test_the_protocol_fits_the_design(design, phrase):
    assert phrase in design.protocol()
