"""The keyword `test`: what takes it, what refuses it, and that everything after follows it."""

import itertools
import json

import pytest
from pytest import approx

import rankss
from rankss import Binary, Covariates, Design, Ordinal, Periods, sample_size
from rankss._messages import message_of

from .test_releases import DESIGNS, PICKLED, STORED

RANKIN = Ordinal(pi0=[0.1, 0.15, 0.15, 0.15, 0.2, 0.1, 0.15])
ADJUSTED = {"covariates": Covariates(r2=0.25, count=2)}
STROKE = {"odds_ratio": 2, "outcome": RANKIN, **ADJUSTED, "test": "conditional"}
CLUSTERS = {"k": 20, "gamma": 0.05}
TESTS = ("po", "po_probit", "po_small_sample", "wilcoxon", "marginal", "conditional")


@pytest.mark.parametrize(
    ("inputs", "usual"),
    [
        ({}, "po"),
        (CLUSTERS | {"method": "refined"}, "po_small_sample"),
        ({"method": "rosner_glynn"}, "wilcoxon"),
        (ADJUSTED, "marginal"),
        (CLUSTERS | {"periods": Periods.baseline(cac=0.8)}, "marginal"),
    ],
)
def test_naming_the_usual_test_changes_no_number(inputs, usual):
    design, named = (sample_size(odds_ratio=2, **inputs, test=test) for test in (None, usual))
    assert (design.test, design.n, design.power) == (usual, named.n, named.power)


@pytest.mark.parametrize(("release", "call"), DESIGNS)
def test_an_older_design_names_its_test(release, call):
    record = STORED[release][call]
    expected = {"whitehead": "po", "refined": "po_small_sample", "rosner_glynn": "wilcoxon"}
    if record["calibration"]:
        test = record["calibration"]["test"]
    elif record.get("covariates") or record.get("periods"):
        test = "marginal"
    else:
        test = expected[record["method"]]
    assert PICKLED[release][call].test == Design.from_dict(record).test == test


@pytest.mark.parametrize("method", ["whitehead", "refined", "rosner_glynn"])
@pytest.mark.parametrize("test", TESTS)
def test_every_pair_works_or_has_a_cure_that_does(method, test):
    extras = [{}, ADJUSTED, {"margin": 0.9}, ADJUSTED | {"margin": 0.9}]
    for clusters, extra in itertools.product([{}, CLUSTERS], extras):
        inputs = {"odds_ratio": 2, **clusters, **extra, "method": method, "test": test}
        try:
            design = sample_size(**inputs)
        except ValueError as error:
            messages = [message_of(error)]
            assert messages[0].cures
        else:
            assert design.test == test
            messages = list(map(message_of, design._summary().notes))
        for cure in (cure for message in messages for cure in message.cures):
            assert sample_size(**inputs | dict(cure)).power >= 0.8


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"test": "t"}, "test must be one of"),
        ({"test": "conditional"}, "without covariates"),
        (
            {"test": "conditional", "outcome": Binary(p0=0.5), "covariates": Covariates(r2=0.7)},
            "cannot explain so much",
        ),
        ({"test": "po", **ADJUSTED}, "ignores the covariates"),
        ({"test": "conditional", **ADJUSTED, "margin": 0.9}, "is for superiority"),
        ({"test": "po", **CLUSTERS, "method": "refined"}, "test='po_small_sample'"),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises(ValueError, match=message):
        sample_size(odds_ratio=2, **inputs)


def test_it_is_stored_and_followed():
    design = sample_size(**STROKE, method="refined")
    record = json.loads(json.dumps(design.to_dict()))
    assert (record["test"], Design.from_dict(record), design.notes) == ("conditional", design, ())
    for edit in ({"test": "po"}, {"planned_test": "po", "test": "po"}, {"planned_test": "t"}):
        with pytest.raises(ValueError, match="damaged"):
            Design.from_dict(record | edit)
    cheap = rankss.cheapest(design, per_cluster=0, per_participant=(1, 4))
    assert cheap.power == approx(
        rankss.power(**STROKE, n=(cheap.n0, cheap.n1), method="refined").power
    )
    table = rankss.grid(sample_size, vary={"method": ["refined"]}, **STROKE)
    assert (table.test[0], table.n[0]) == ("conditional", design.n)


@pytest.mark.parametrize(
    "inputs", [STROKE, {"odds_ratio": 4, "outcome": Binary(p0=0.3), "test": "wilcoxon"}]
)
def test_calibration_follows_it_and_can_be_repeated(inputs):
    design = rankss.calibrate(sample_size(**inputs), n_sim=200, rng=1)
    again = rankss.simulate(Design.from_dict(design.to_dict()), n_sim=200, rng=1)
    assert (design.test, again.test, again.power) == (inputs["test"], inputs["test"], design.power)
