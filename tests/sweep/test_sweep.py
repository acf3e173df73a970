"""Random combinations of every feature. `nox -s sweep` runs many more, and simulates them."""

import inspect
import math

import pytest

import rankss
from rankss._app import limits

from . import cases, checks

QUICK, LONG = range(60), range(60, 1000)


@pytest.fixture(autouse=True)
def no_time_limit(monkeypatch):
    """Whether the page gives a slow search's numbers must not depend on the computer."""
    monkeypatch.setattr(limits, "SEARCH_SECONDS", math.inf)


@pytest.mark.parametrize("seed", QUICK)
def test_a_case_works_or_is_refused_in_every_face(seed):
    if design := checks.check(cases.case(seed)):
        checks.check_analysis(design, seed)


@pytest.mark.long
@pytest.mark.parametrize("seed", LONG)
def test_a_case_also_has_its_power(seed):
    if design := checks.check(cases.case(seed)):
        checks.check_analysis(design, seed)
        checks.check_simulation(design, seed)


def test_every_keyword_of_the_questions_is_drawn():
    def keywords(call):
        for key, value in call.keywords.items():
            yield key
            yield from keywords(value) if isinstance(value, cases.Call) else ()

    drawn = {key for seed in range(300) for key in keywords(cases.case(seed))}
    names = ("sample_size", "cluster_size", "power", "detectable_effect", "Periods", "Covariates")
    functions = [getattr(rankss, name) for name in names] + [
        rankss.effects.medians,
        rankss.Looks,
        rankss.Arms,
    ]
    assert {key for f in functions for key in inspect.signature(f).parameters} <= drawn
