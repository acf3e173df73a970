"""A stored design comes back the same, and a damaged one is refused."""

import json
import pickle

import pytest
from scipy import stats

import rankss
from rankss import Covariates, Design, Ordinal, Periods, effects, sample_size

ICC = rankss.reported_icc(0.05, m=12, k=20)
PILOT = {"y": [1, 3, 2, 6, 4, 5, None], "covariates": {"x": range(7)}, "nan_policy": "omit"}


def through_json(design):
    return json.loads(json.dumps(design.to_dict(), allow_nan=False))


@pytest.mark.parametrize(
    "make",
    [
        lambda: sample_size(odds_ratio=2, outcome=Ordinal(pi0=[7, 3, 11], levels=["a", 2, 2.5])),
        lambda: sample_size(
            delta=1, outcome=Ordinal(pi0=[1, 2, 3], levels=["no", "unsure", "yes"])
        ),
        lambda: sample_size(effect=effects.medians(control=12, experiment=9, quartiles=(7, 20))),
        lambda: sample_size(margin=effects.risk_ratio(0.8, 2), outcome=Ordinal(pi_bar=[1, 2, 3])),
        lambda: sample_size(delta=1, covariates=Covariates.from_data(**PILOT)),
        lambda: sample_size(delta=1, margin=0.9, covariates=Covariates(r2=0.2, conditional=True)),
        lambda: rankss.power(
            delta=1, m=7, k=5.5, gamma=ICC, periods=Periods.stepped_wedge(3, 1, cac=0.8)
        ),
        lambda: rankss.assure(sample_size(delta=1, k=9, gamma=ICC), delta=stats.norm(1, 0.2)),
        lambda: rankss.cheapest(
            sample_size(delta=1, k=9, gamma=0.1), per_cluster=(9, 30), per_participant=1
        ),
        lambda: rankss.calibrate(sample_size(delta=2), n_sim=100, rng=1),
    ],
)
def test_every_kind_of_design_comes_back_the_same(make):
    design = make()
    record = through_json(design)
    for reopened in (Design.from_dict(record), pickle.loads(pickle.dumps(design))):
        assert (reopened, reopened.to_dict(), str(reopened)) == (design, record, str(design))
    assert "stored" not in " ".join(design.notes)


GOOD = through_json(
    rankss.assure(
        sample_size(
            effect=effects.win_odds(2), outcome=Ordinal(pi0=[0.5, 0.3, 0.2]), k=9, gamma=ICC
        )
    )
)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        (GOOD | {"format": 4, "version": "9.0"}, "format 4, from rankss '9.0'.*Upgrade"),
        ({"name": "trial"}, "not a rankss design"),
        (ICC.to_dict(), "not a rankss design"),
        ({name: GOOD[name] for name in GOOD if name != "alpha"}, "lacks alpha"),
        (GOOD | {"n_total": 3}, "unknown keys.*n_total"),
        (GOOD | {"n": GOOD["n"] - 9}, "n is .* but its other numbers give"),
        (GOOD | {"odds_ratio": 3.0}, "odds_ratio is 3"),
        (GOOD | {"effect": GOOD["effect"] | {"value": 3}}, "not that of effects.win_odds"),
        (GOOD | {"power": "0.8"}, r"\['power'\] cannot be"),
        (GOOD | {"gamma": float("nan")}, "gamma"),
        (GOOD | {"expected_n": 10**400}, "expected_n"),
        (GOOD | {"method": "exact"}, "method must be"),
        (GOOD | {"version": "1\nsystem('x')"}, "version"),
        (GOOD | {"outcome": GOOD["outcome"] | {"pi0": [5, 3, 2]}}, "do not sum to 1"),
    ],
)
def test_a_damaged_or_foreign_dictionary_is_refused(record, message):
    with pytest.raises(ValueError, match=message):
        Design.from_dict(record)


def test_a_record_without_a_number_that_its_protocol_quotes_is_refused():
    looks = rankss.Looks(2, futility=rankss.bounds.conditional_power(0.2))
    record = through_json(sample_size(delta=0.5, looks=looks))
    record["stages"][0]["futility_z"] = None
    with pytest.raises(ValueError, match="lacks its bound for futility"):
        Design.from_dict(record)

    record = through_json(sample_size(delta=0.5, k=9, gamma=ICC))
    record["gamma_source"]["m"] = None
    with pytest.raises(ValueError, match="number of clusters"):
        Design.from_dict(record)

    record = through_json(rankss.cheapest(sample_size(delta=1), per_cluster=0, per_participant=5))
    record["prices"]["per_participant"] = 0
    with pytest.raises(ValueError, match="make the trial free"):
        Design.from_dict(record)


def test_text_is_not_a_dictionary():
    with pytest.raises(TypeError, match=r"json\.loads"):
        Design.from_dict(json.dumps(GOOD))


@pytest.mark.parametrize("change", [{"alpha": 0.01}, {"power": 0.99}, {"target_power": 0.99}])
def test_an_edit_that_could_be_true_is_noted(change):
    assert "have been edited" in Design.from_dict(GOOD | change).notes[0]
