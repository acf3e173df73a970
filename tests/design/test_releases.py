"""What users stored with a release opens whole, and what they wrote against it keeps working."""

import inspect
import json
import pickle

import pytest
import scipy
from pytest import approx

import rankss
from rankss import Design
from rankss._command.commands import COMMANDS
from rankss._display.result import FORMAT

from ..conftest import DATA, load

RELEASES = ("0.1.0", "0.2.0")
STORED = {release: load(f"stored-{release}/results.json") for release in RELEASES}
INTERFACE = {release: load(f"stored-{release}/interface.json") for release in RELEASES}
PICKLED = {
    release: pickle.loads((DATA / f"stored-{release}" / "results.pickle").read_bytes())
    for release in RELEASES
}
RESULTS = [(release, call) for release in RELEASES for call in STORED[release]]
DESIGNS = [(release, call) for release, call in RESULTS if "solved_for" in STORED[release][call]]
REFINED = ("0.1.0", "sample_size(odds_ratio=2, gamma=.07, k=45, method='refined')")
REQUIRED = repr(inspect.Parameter.empty)
ADJUSTED = (
    "0.2.0",
    "sample_size(odds_ratio=2, k=20, gamma=.05, covariates=Covariates(r2=.25, cluster_r2=.3, "
    "cluster_count=1, conditional=True), method='refined')",
)
CORRECTED = {REFINED, ADJUSTED, *(design for design in DESIGNS if "medians" in design[1])}


def listed(key):
    return [(release, name) for release in RELEASES for name in INTERFACE[release].get(key, ())]


def through_json(result):
    return json.loads(json.dumps(result.to_dict(), allow_nan=False))


def assert_holds(now, then, rel=0, place="record"):
    """Every key that was stored has its value still. There may be new keys, and new wording."""
    if isinstance(then, dict):
        for key in then.keys() - {"notes", "version", "format"}:
            assert_holds(now[key], then[key], rel, f"{place}[{key!r}]")
    elif isinstance(then, list):
        for x, y in zip(now, then, strict=True):
            assert_holds(x, y, rel, place)
    else:
        assert now == (approx(then, rel=rel, abs=0) if isinstance(then, float) else then), place


@pytest.mark.parametrize(("release", "call"), RESULTS)
def test_a_pickle_opens_whole(release, call):
    result = PICKLED[release][call]
    assert_holds(through_json(result), STORED[release][call])
    assert result._repr_html_().count("<table>") >= 1
    assert len(str(result).splitlines()) > 3


@pytest.mark.parametrize(("release", "call"), DESIGNS)
def test_json_opens_as_the_same_design(release, call):
    design = Design.from_dict(STORED[release][call])
    assert design == PICKLED[release][call]
    assert_holds(design.to_dict(), STORED[release][call])
    assert (design.to_dict()["version"], design.to_dict()["format"]) == (release, FORMAT)
    assert Design.from_dict(through_json(design)) == design
    assert ("would not give them" in " ".join(design.notes)) == ((release, call) in CORRECTED)
    assert release in design.protocol()


@pytest.mark.parametrize(("release", "call"), listed("same_numbers"))
def test_calls_give_the_same_numbers(release, call):
    if "reported_icc" in call and scipy.__version__.startswith("1.11."):
        pytest.skip("With this SciPy, the release's own quantiles differed in the tenth digit.")
    assert_holds(through_json(eval(call, vars(rankss).copy())), STORED[release][call], rel=1e-12)


@pytest.mark.parametrize(("release", "name"), listed("signatures"))
def test_signatures_hold(release, name):
    now = inspect.signature(eval(name)).parameters
    then = INTERFACE[release]["signatures"][name]
    for p, kind, default in then:
        assert now[p].kind.name == kind
        assert default in (repr(now[p].default), REQUIRED)  # what was required may become optional
    positional = [p for p, kind, _ in then if kind.startswith("POSITIONAL")]
    assert list(now)[: len(positional)] == positional
    added = now.keys() - {p for p, _, _ in then}
    assert all(now[p].default is not inspect.Parameter.empty for p in added)


@pytest.mark.parametrize(("release", "command"), listed("flags"))
def test_flags_hold(release, command):
    known = {*COMMANDS[command].flags, "--help", "--help-all"}
    assert set(INTERFACE[release]["flags"][command]) <= known


def test_a_corrected_result_keeps_its_numbers_and_gives_todays():
    release, call = REFINED
    today = rankss.power(odds_ratio=2, gamma=0.07, k=45, m=22, method="refined")
    for design in (Design.from_dict(STORED[release][call]), PICKLED[release][call]):
        assert design.power == STORED[release][call]["power"]
        assert f"it finds {today.power:.1%} power, against the stored 83.9%" in design.notes[0]
        assert "stored by rankss 0.1.0" in design.protocol()


def test_notes_on_how_input_was_read_survive_format_1():
    release, call = DESIGNS[2]
    record = STORED[release][call] | {"notes": ["pi0 summed to 0.99 and was rescaled to sum to 1."]}
    assert list(Design.from_dict(record).notes) == record["notes"]
