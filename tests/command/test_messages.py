import json
import re
from pathlib import Path

import pytest

import rankss
from rankss._command.commands import COMMANDS
from rankss._command.voice import Flags

PYTHON = re.compile(r"\w=|effects\.|scipy|rankss\.|\b[a-z]+_[a-z]+\b|None|Ordinal|Binary|\.\.\.")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sample-size --icc .1", "Did you mean --gamma?"),
        ("sample-size --odds_ratio=2", "Did you mean --odds-ratio?"),
        ("sample-size --atrition .1", "Did you mean --attrition?"),
        ("sample-size --odds 2", "Did you mean --odds-ratio?"),
        ("sample-size \N{EN DASH}power .9", "Did you mean --power?"),
        ("cluster-size -m 24", "Did you mean --m?"),
        ("sample-size --n 100", "belongs to power, detectable-effect."),
        ("sample-size --xyz", "See --help-all."),
        ("simulate --rng 1", "Did you mean --seed?"),
        ("smaple-size", "Did you mean sample-size?"),
        ("help", "Did you mean --help?"),
    ],
)
def test_suggestions(line, message, refusal):
    assert message in refusal(line)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sample-size", "as --odds-ratio, --delta, --theta or another"),
        ("sample-size --delta 1 --A 0", "--A must be"),
        ("sample-size --delta 1 --gamma .1", "cluster size too, as --k or --sizes"),
        ("sample-size --margin -0.1 --p0 .8", "write --margin-risk-difference -0.1;"),
        ("sample-size --risk-ratio -2", "--risk-ratio must be above 0"),
        ("sample-size --risk-ratio 2", "--p0, or --pi0 with --at-least."),
        ("sample-size --risk-ratio 2 --pi0 .3 .3 .4", "--at-least must name"),
        ("sample-size --margin-risk-ratio 4 --p0 .3", "--margin-risk-ratio is a risk ratio of 4"),
        ("sample-size --cohen-d 1 --p0 .3 --p1 .4", "fixes the effect, so --cohen-d conflicts"),
        ("sample-size --medians 12 9", "give both medians and --quartiles"),
        ("sample-size --medians 9 --pi0 .5 .5 --levels 1 20", "--risk-difference with --at-least"),
        ("sample-size --mean-difference 2", "--pi0 with --levels"),
        ("sample-size --delta 1 --r2 .3 --terms 0", "--r2 0.3 needs --terms, the number of terms"),
        ("sample-size --delta 1 --stepped-wedge 1 --cac 1", "--stepped-wedge must be"),
        ("sample-size --delta 1 --sequences 01 011 --cac 1", "all the periods, with . where"),
        ("sample-size --delta 1 --k 4 --gamma .1 --reported-m 1 --reported-k 5", "--reported-m "),
        ("cluster-size --odds-ratio 1.5 --gamma .074 --m 12", "--m 12 is too few clusters"),
        ("assure design.json", "Give --gamma (a distribution"),
        ("assure design.json --gamma normal .05 .1", "such as beta 2 30, or truncated-normal"),
        ("cheapest design.json --per-cluster 1 000 --per-participant 5", "space within a number"),
        ("simulate design.json --n-sim 0", "--n-sim must be"),
    ],
)
@pytest.mark.usefixtures("design")
def test_errors_name_flags(line, message, refusal):
    printed = refusal(line)
    assert message in printed
    assert not PYTHON.search(printed)


@pytest.mark.parametrize("label", ["gamma", "n_sim=3", "use rankss.simulate", "`k` {m}"])
def test_users_text_stays(label, refusal):
    assert repr(label) in refusal(f"sample-size --delta 1 --pi0 .5 .5 --levels '{label}' '{label}'")


def test_a_cure_names_no_flag_that_the_command_lacks(design, answer, refusal):
    assert "Use the refined method." in " ".join(answer("show design.json").split())
    vast = rankss.sample_size(odds_ratio=1.001, method="refined")
    Path("vast.json").write_text(json.dumps(vast.to_dict()))
    assert "--" not in refusal("simulate vast.json")


def test_notes_name_flags_except_in_json(answer):
    line = "sample-size --odds-ratio .3 --p0 .02 --power .9"
    notes = " ".join(answer(line).partition("\nNotes\n")[2].split())
    assert "--method refined" in notes
    assert "rankss calibrate" in " ".join(answer(f"{line} --method refined").split())
    assert not PYTHON.search(notes)
    design = rankss.sample_size(odds_ratio=0.3, outcome=rankss.Binary(p0=0.02), power=0.9)
    assert notes.count(" - ") + 1 == len(design.notes)
    assert json.loads(answer(f"{line} --json"))["notes"] == list(design.notes)


@pytest.mark.parametrize(
    ("name", "value", "typed"),
    [
        ("skipped", True, "--skipped"),
        ("final", True, "--final yes"),
        ("dropped", {"low dose": 1, 2: None}, "--dropped 'low dose=1' 2=no"),
    ],
)
def test_a_cure_is_written_as_it_must_be_typed(name, value, typed):
    assert Flags(COMMANDS["monitor"].flags).setting(name, value) == typed
