"""The commands and flags that read a data file."""

import io
import json
import re
import sys
from pathlib import Path

import pandas as pd
import pytest

import rankss
from rankss.cli import main

FLAGS = "--y days --arm group --control usual --cluster clinic --covariates age"
COLUMNS = {
    "y": "days",
    "arm": "group",
    "control": "usual",
    "cluster": "clinic",
    "covariates": "age",
}


@pytest.fixture
def pilot(files):
    return rankss.read_data(files, **COLUMNS)


def test_pilot(answer, pilot, files, monkeypatch):
    assert json.loads(answer(f"pilot pilot.csv {FLAGS} --json")) == pilot.to_dict()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(files.to_csv().encode())))
    assert "480 observations in 24 clusters" in answer(f"pilot - {FLAGS}")
    omitted = answer(f"pilot pilot.csv {FLAGS} --missing days=1 days=2 --nan-policy omit --json")
    assert json.loads(omitted)["n_omitted"] == 40


def test_a_question_says_what_it_took_without_spoiling_json(pilot, capsys):
    assert main(f"sample-size --odds-ratio 2 --pilot pilot.csv {FLAGS} --json".split()) == 0
    out, err = capsys.readouterr()
    taken = {name: getattr(pilot, name) for name in ("outcome", "gamma", "sizes", "covariates")}
    assert json.loads(out) == rankss.sample_size(odds_ratio=2, **taken).to_dict()
    assert err.startswith("rankss: note: Taken from 'pilot.csv' (480 rows): the outcome's")


@pytest.mark.parametrize(
    ("line", "taken"),
    [
        ("sample-size --p0 0.3 --gamma 0.05 --k 9 --r2 0.1", "nothing, since"),
        ("sample-size --p0 0.3 --k 1", "what the covariates explain."),
        ("sample-size --reversed --gamma 0.05 --k 9 --r2 0.1", "the outcome's distribution."),
        ("sample-size --p0 0.3 --gamma 0.05 --cv 0.3 --r2 0.1", "the mean cluster size, 20."),
        ("cluster-size --p0 0.3 --m 60 --r2 0.1", "the rank ICC"),
    ],
)
@pytest.mark.usefixtures("files")
def test_flags_come_first(answer, line, taken):
    printed = " ".join(answer(f"{line} --odds-ratio 2 --pilot pilot.csv {FLAGS}").split())
    assert f"(480 rows): {taken}" in printed


def test_an_open_cohorts_correlation_comes_with_its_retention_and_decay(answer, tmp_path):
    periods = rankss.Periods.crossover(5, cac=0.8, iac=0.7, iac_decay=True, retention=0.7)
    rows = rankss.draw_trial(rankss.power(delta=0.1, gamma=0.1, k=30, m=20, periods=periods), rng=1)
    rows.to_csv(path := tmp_path / "cohort.csv", index=False)
    columns = " ".join(f"--{role} {role}" for role in rows.columns)
    line = f"sample-size --delta .5 --floor .1 --stepped-wedge 4 --pilot '{path}' {columns}"
    printed = " ".join(answer(line).split())
    assert re.search(r"next period, 0\.(6[89]|7[01]?)\d?; the decay of a person's", printed)
    assert "closed cohort would" not in printed
    assert "From 20 clusters cac is very uncertain" in printed
    assert "the design with --decay too" in printed
    assert "cac is one value" not in " ".join(answer(f"{line} --decay").split())
    alone = " ".join(answer(f"pilot '{path}' {columns}").split())
    assert "fades (--decay, in rankss sample-size with --pilot) too" in alone
    assert "closed cohort would" not in " ".join(answer(f"{line} --retention 0.6").split())
    assert "closed cohort would" in " ".join(answer(f"{line} --retention 0.9").split())
    assert "and an individual autocorrelation that fades (--iac-decay, in rankss sample" in alone


def test_analyse_and_simulate(answer, design, pilot):
    printed = answer(f"analyse design.json trial.csv {FLAGS} --json")
    assert json.loads(printed) == rankss.analyse(design, pilot).to_dict()
    printed = answer(
        f"simulate design.json --pilot pilot.csv {FLAGS} --sizes 20 --n-sim 50 --seed 1 --json"
    )
    expected = rankss.simulate(design, pilot=pilot, sizes=[20], n_sim=50, rng=1)
    assert json.loads(printed) == expected.to_dict()


def test_analyse_takes_the_order_of_words_from_the_design(answer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored = answer("power --pi0 .5 .5 --levels no yes --odds-ratio 2 --n 8 --json")
    (tmp_path / "d.json").write_text(stored)
    (tmp_path / "t.csv").write_text("g,y\n" + "0,no\n1,yes\n" * 3 + "0,yes\n1,no\n")
    result = json.loads(answer("analyse d.json t.csv --y y --arm g --json"))
    assert result["odds_ratio"] == pytest.approx(9)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("pilot --y days", "needs a data file"),
        ("pilot none.csv --y days", "'none.csv' cannot be read"),
        ("pilot design.json --y days", "'design.json' is a document"),
        ("pilot pilot.csv --y day", "--y names 'day'"),
        ("pilot pilot.csv --y group", "List the categories in --levels"),
        ("pilot pilot.csv --y days --arm group", "Name the control arm with --control."),
        ("pilot pilot.csv --y days --missing 1", "Pass --nan-policy omit"),
        ("sample-size --delta 1 --pilot pilot.csv", "--y is needed"),
        ("sample-size --delta 1 --y days", "--y goes with --pilot"),
        ("analyse design.json trial.csv --y days --arm group --control usual", "needs --cluster"),
        (f"simulate design.json --pilot pilot.csv {FLAGS}", "as with --sizes 20."),
    ],
)
@pytest.mark.usefixtures("design", "files")
def test_refusals_name_flags(refusal, line, said):
    assert said in refusal(line)


@pytest.mark.parametrize(("name", "more"), [("afford", {"budget": 30000}), ("cheapest", {})])
def test_a_search_on_cost_keeps_the_variation_of_a_pilots_sizes(
    name, more, files, capsys, monkeypatch
):
    files.query("clinic < 12 or index % 2 == 0").to_csv("uneven.csv", index=False)
    question = "sample-size --odds-ratio 2 --gamma 0.05 --floor 0.1 --json"
    main(f"{question} --pilot uneven.csv --y days --cluster clinic".split())
    monkeypatch.setattr(sys, "stdin", io.StringIO(capsys.readouterr().out))
    prices = {"per_cluster": 500, "per_participant": 20, **more}
    flags = [f"--{key.replace('_', '-')}={x}" for key, x in prices.items()]
    assert main([name, "-", *flags, "--json"]) == 0
    out, err = capsys.readouterr()
    outcome = rankss.Continuous(floor=0.1)
    start = rankss.sample_size(odds_ratio=2, gamma=0.05, outcome=outcome, k=15, cv=1 / 3)
    found, expected = json.loads(out), getattr(rankss, name)(start, **prices)
    assert (found["m"], found["k"], found["sizes"]) == (expected.m, expected.k, None)
    assert found["power"] == pytest.approx(expected.power)
    assert "keeps their coefficient of variation, 0.33" in err


TIERS = "heart.csv --y survival admissions score --arm group --control usual --cluster clinic"
RULES = "--censored survival=alive --lower-is-better admissions --thresholds score=5"


@pytest.mark.usefixtures("files")
def test_wins_alone_and_as_a_designs_analysis(answer):
    heart = pd.read_csv("heart.csv")
    expected = rankss.wins(
        heart[["survival", "admissions", "score"]],
        heart.group,
        control="usual",
        cluster=heart.clinic,
        censored={"survival": heart.alive},
        lower_is_better=["admissions"],
        thresholds={"score": 5},
        confidence_level=0.9,
    )
    printed = answer(f"wins {TIERS} {RULES} --confidence-level 90% --json")
    assert json.loads(printed) == expected.to_dict()

    question = "power --events death .4 .3 --k 20 --m 24 --gamma .1 --test wins --alpha .1 --json"
    Path("d.json").write_text(answer(question))
    analysed = json.loads(answer(f"analyse d.json {TIERS} {RULES} --json"))
    assert analysed["win_ratio_ci"] == pytest.approx(expected.win_ratio_ci)


def test_wins_on_tiers_in_words(answer, refusal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("g,died,pain\n0,1,\n0,0,mild\n0,0,none\n1,0,none\n1,0,none\n1,0,bad\n")
    line = "wins t.csv --y died pain --arm g --lower-is-better died pain"
    assert "--tier-levels" in refusal(line)
    result = json.loads(answer(f"{line} --tier-levels pain=none,mild,bad --json"))
    assert (result["wins"], result["losses"]) == pytest.approx((5 / 9, 2 / 9))


def test_several_arms_are_analysed_and_monitored(answer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.json").write_text(answer("power --odds-ratio 2 --arms 2 --n 80 60 60 --looks 2 --json"))
    design = rankss.power(odds_ratio=2, arms=rankss.Arms(2), n=(80, 60, 60), looks=rankss.Looks(2))
    rows = rankss.draw_trial(design, rng=1).query("look == 1")
    rows.assign(arm=rows.arm.map({0: "usual", 1: "low", 2: "high"})).to_csv("t.csv", index=False)
    data = rankss.read_data("t.csv", y="y", arm="arm", control="usual")
    for command in ("analyse", "monitor"):
        line = f"{command} d.json t.csv --y y --arm arm --control usual"
        expected = getattr(rankss, command)(design, data)
        assert json.loads(answer(f"{line} --json")) == expected.to_dict()
        assert "high" in answer(line)

    rows = rankss.draw_trial(design, rng=1).query("look == 1 or arm != 1")
    rows.assign(arm=rows.arm.map({0: "usual", 1: "low", 2: "high"})).to_csv("u.csv", index=False)
    both = [data, rankss.read_data("u.csv", y="y", arm="arm", control="usual")]
    line = "monitor d.json t.csv u.csv --y y --arm arm --control usual --dropped low=1 --json"
    assert json.loads(answer(line)) == rankss.monitor(design, *both, dropped={"low": 1}).to_dict()
    statement = answer("show d.json --protocol --arm-names 'low dose' 'high dose'")
    assert statement.split() == design.protocol(experiment_name=["low dose", "high dose"]).split()


def test_a_wedge_without_its_periods_is_told_the_flag(refusal, tmp_path):
    design = rankss.power(delta=1, gamma=0.1, k=5, m=9, periods=rankss.Periods.crossover(cac=0.8))
    rankss.draw_trial(design, rng=1).to_csv(path := tmp_path / "rows.csv", index=False)
    said = refusal(f"pilot '{path}' --y y --arm arm --cluster cluster")
    assert "say when each row was measured, with --period." in said
