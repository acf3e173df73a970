"""Interim looks in the command, beside the calls that they stand for."""

import json

import pytest
from scipy import stats

import rankss
from rankss import Looks, bounds

COLUMNS = {"y": "days", "arm": "group", "control": "usual"}
FLAGS = "--y days --arm group --control usual"


@pytest.mark.parametrize(
    ("flags", "looks"),
    [
        ("--looks 3", Looks(3)),
        (
            "--looks 50% 100% --efficacy none --futility z -0.5",
            Looks(2, efficacy=None, futility=bounds.z(-0.5)),
        ),
        (
            "--looks 3 --efficacy hwang-shih-decani -4 --futility conditional-power 10%",
            Looks(3, efficacy=bounds.hwang_shih_decani(-4), futility=bounds.conditional_power(0.1)),
        ),
        (
            "--looks 2 --efficacy posterior beyond 1.05 prior -0.1 0.5",
            Looks(2, efficacy=bounds.posterior(odds_ratio=1.05, prior=stats.norm(-0.1, 0.5))),
        ),
    ],
)
def test_the_flags_state_the_looks(flags, looks, answer):
    record = json.loads(answer(f"sample-size --odds-ratio 1.5 {flags} --json"))
    assert record == rankss.sample_size(odds_ratio=1.5, looks=looks).to_dict()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--futility pocock", "--futility needs --looks"),
        ("--looks 0.7 0.4 1", "--looks must be in rising order"),
        ("--looks 3 --efficacy peto", "--efficacy must be one of obrien-fleming"),
        ("--looks 3 --efficacy pocock 2", "--efficacy must be one of"),
        ("--looks 3 --efficacy posterior 0.9 prior 0", "--efficacy must be one of"),
        ("--looks 3 --efficacy hwang-shih-decani 50", "The spending function's shape must be"),
    ],
)
def test_bad_rules(flags, said, refusal):
    assert said in refusal(f"sample-size --odds-ratio 1.5 {flags}")


@pytest.mark.usefixtures("files")
def test_monitor_gives_the_librarys_result(answer, refusal):
    design = rankss.power(odds_ratio=2, n=480, looks=Looks(3))
    data = [rankss.read_data(f"look-{look}.csv", **COLUMNS) for look in (1, 2)]
    line = f"monitor looks.json look-1.csv look-2.csv {FLAGS}"
    assert json.loads(answer(f"{line} --json")) == rankss.monitor(design, *data).to_dict()
    assert answer(f"{line} --final yes").startswith("Final analysis")
    assert "in order" in refusal(f"monitor looks.json look-2.csv look-1.csv {FLAGS}")
    assert "needs a data file" in refusal(f"monitor looks.json {FLAGS}")


@pytest.mark.usefixtures("files")
def test_review_gives_the_librarys_design(design, answer, refusal):
    line = "review design.json pilot.csv --y days --cluster clinic"
    data = rankss.read_data("pilot.csv", y="days", cluster="clinic")
    expected = rankss.review(design, data, max_n=1000).to_dict()
    assert json.loads(answer(f"{line} --max-n 1000 --json")) == expected
    assert "read with --arm" in refusal(f"{line} --arm group --control usual")
