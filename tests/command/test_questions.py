import json

import pytest

import rankss
from rankss import Binary, Covariates, Ordinal, Periods, effects

THREE = [0.3, 0.4, 0.3]
CLUSTERS = {"odds_ratio": 2, "k": 15, "gamma": 0.07}
IN_CLUSTERS = "--odds-ratio 2 --k 15 --gamma .07"


@pytest.mark.parametrize(
    ("flags", "outcome", "effect"),
    [
        ("shares 31% 48%", "", effects.shares(control=0.31, experiment=0.48)),
        ("risk-ratio .8 --at-least 10", "ordinal", effects.risk_ratio(0.8, at_least=10)),
        ("risk-difference -10% --at-least 5", "ordinal", effects.risk_difference(-0.1, 5)),
        (
            "medians 12 9 --quartiles 7,20",
            "",
            effects.medians(control=12, experiment=9, quartiles=(7, 20)),
        ),
        ("medians 4", "ordinal", effects.medians(experiment=4)),
        ("mean-difference -1", "ordinal", effects.mean_difference(-1)),
        ("cohen-d .5", "", effects.cohen_d(0.5)),
        ("win-odds 1.5", "", effects.win_odds(1.5)),
        ("win-ratio 1.5", "ordinal", effects.win_ratio(1.5)),
        ("net-benefit .2", "", effects.net_benefit(0.2)),
    ],
)
@pytest.mark.parametrize(("prefix", "keyword"), [("--", "effect"), ("--margin-", "margin")])
def test_every_effect_and_margin(prefix, keyword, flags, outcome, effect, answer):
    keywords = {keyword: effect}
    if outcome:
        flags += f" --pi0 {'.1 ' * 10} --levels 1,2,3,4,5,6,7,8,9,10"
        keywords["outcome"] = Ordinal(pi0=[0.1] * 10, levels=range(1, 11))
    expected = rankss.sample_size(**keywords).to_dict()
    assert json.loads(answer(f"sample-size {prefix}{flags} --json")) == expected


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--delta -1e-1 --power 90%", {"delta": -0.1, "power": 0.9}),
        ("--delta=\N{MINUS SIGN}.5 --attrition 7%", {"delta": -0.5, "attrition": 0.07}),
        (
            "--delta 1 --sizes 100,200,300 --gamma 0",
            {"delta": 1, "sizes": [100, 200, 300], "gamma": 0},
        ),
        ("--delta 1 --k 5 --gamma 0.1,0.2", {"delta": 1, "k": 5, "gamma": (0.1, 0.2)}),
        ("--delta 1 --p0 .25 --reversed", {"delta": 1, "outcome": Binary(p0=0.25).reversed()}),
        (
            "--delta 1 --pi0 .5 .25 .25 --levels none 'mild, at home' 2+ --reversed",
            {
                "delta": 1,
                "outcome": Ordinal(pi0=[0.25, 0.25, 0.5], levels=["2+", "mild, at home", "none"]),
            },
        ),
        (
            "--delta 1 --pi0 .3 .4 .3 --levels -1,0,1",
            {"delta": 1, "outcome": Ordinal(pi0=THREE, levels=[-1, 0, 1])},
        ),
        (
            f"{IN_CLUSTERS} --reported-m 10 --reported-k 45 --reported-arms 1",
            CLUSTERS | {"gamma": rankss.reported_icc(0.07, m=10, k=45, arms=1)},
        ),
        (
            f"{IN_CLUSTERS} --r2 .2 --terms 3 --cluster-r2 .4 --cluster-terms 2 --conditional",
            CLUSTERS
            | {
                "covariates": Covariates(
                    r2=0.2, count=3, cluster_r2=0.4, cluster_count=2, conditional=True
                )
            },
        ),
        ("--delta 1 --reversed", {"delta": 1, "outcome": rankss.Continuous().reversed()}),
        (
            "--delta 1 --quantiles 50%=18 .75=23 --levels -1..28 --heaps -1=25% 0=.05",
            {
                "delta": 1,
                "outcome": Ordinal.from_quantiles(
                    {0.5: 18, 0.75: 23}, levels=range(-1, 29), heaps={-1: 0.25, 0: 0.05}
                ),
            },
        ),
        ("--delta 1 --ties 30%", {"delta": 1, "outcome": Ordinal.with_ties(0.3)}),
        (
            "--events death 20% 12% 'heart failure' .2 .15 --floor .1 --reversed --rest-cohen-d .3",
            {
                "outcome": rankss.Hierarchy(
                    {"death": (0.2, 0.12), "heart failure": (0.2, 0.15)},
                    rest=rankss.Continuous(floor=0.1).reversed(),
                    effect=effects.cohen_d(0.3),
                )
            },
        ),
        (
            f"{IN_CLUSTERS} --arms 3 --goal any --correction none --others 1.2",
            CLUSTERS | {"arms": rankss.Arms(3, goal="any", correction="none", others=1.2)},
        ),
        (
            f"{IN_CLUSTERS} --nonadherence 0 10% --cluster-attrition 5%",
            CLUSTERS | {"nonadherence": (0, 0.1), "cluster_attrition": 0.05},
        ),
        *(
            (f"{IN_CLUSTERS} --cac .8 {flags}", CLUSTERS | {"periods": periods})
            for flags, periods in {
                "--baseline --iac .5": Periods.baseline(cac=0.8, iac=0.5),
                "--crossover 4 --iac .5 --iac-decay --retention 70%": Periods.crossover(
                    4, cac=0.8, iac=0.5, iac_decay=True, retention=0.7
                ),
                "--crossover": Periods.crossover(cac=0.8),
                "--crossover 4 --decay": Periods.crossover(4, cac=0.8, decay=True),
                "--stepped-wedge 3 --transition 1": Periods.stepped_wedge(3, 1, cac=0.8),
                "--sequences 0.1 000": Periods([[0, None, 1], [0, 0, 0]], cac=0.8),
            }.items()
        ),
    ],
)
def test_flags_are_the_keywords(flags, keywords, answer):
    expected = rankss.sample_size(**keywords).to_dict()
    assert json.loads(answer(f"sample-size {flags} --json")) == expected


@pytest.mark.parametrize(
    "typed", [".3,.4,.3", "0.3,0.4,0.3", "0.3, 0.4, 0.3", "30,40,30", "30% 40% 30%", "'.3;.4;.3'"]
)
def test_a_list_however_it_is_typed(typed, answer):
    record = json.loads(answer(f"sample-size --delta 1 --pi0 {typed} --json"))
    assert record["outcome"]["pi0"] == pytest.approx(THREE, rel=1e-15)


@pytest.mark.parametrize(
    "flags",
    [
        "--pi0 0,3 0,4 0,3",
        "--pi0 0,3, 0,7",
        "--pi0 0,3,0,4,0,3",
        "--pi0 '33,3;33,3;33,4'",
        "--pi0 ,3 ,4 ,3",
        "--levels 0 0,5 1",
        "--gamma 0,1",
        "--sizes 12,5",
        "--medians 9,5",
        "--n 1,200",
        "--n 1,000,000",
        "--n 1.200,00",
        "--n 1,200.00",
        "--odds-ratio 2,05",
    ],
)
def test_a_comma_that_could_be_in_a_number_is_refused(flags, refusal):
    message = refusal(f"power {flags}")
    assert flags.split()[0] in message
    assert "decimals with a point" in message


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--margin 10%", "use --margin-risk-difference"),
        ("--risk-ratio 20% --p0 .3", "not a percentage"),
        ("--delta 1 --pi0 30 40 30%", "only some"),
        ("--delta 1 --A 2:1", "write 0.5 if the experiment arm"),
        ("--delta 1 --pi0 .3,,.7", "empty place"),
        ("--delta 1 --cohen-d 1", "only one of --delta and --cohen-d"),
        ("--margin 2 --margin-win-odds 2", "only one of --margin and --margin-win-odds"),
        ("--delta 1 --at-least 2", "--at-least goes with --risk-ratio"),
        ("--delta 1 --quartiles 1 2", "--quartiles goes with --medians"),
        ("--shares .3", "two numbers"),
        ("--medians 9 --quartiles 7 20", "two numbers"),
        ("--events death .2", "each event's name"),
        ("--events death .2 .1 --odds-ratio 2", "give --rest-odds-ratio"),
        ("--events death .2 .1 --rest-odds-ratio 0", "--rest-odds-ratio must"),
        ("--rest-cohen-d .3", "--rest-cohen-d goes with --events"),
        ("--delta 1 --quantiles .5=3", "--quantiles needs --levels"),
        ("--delta 1 --quantiles 3 --levels 0..9", "such as 0.5=18"),
        ("--delta 1 --quantiles .5=3 50%=4 --levels 0..9", "an entry twice"),
        ("--delta 1 --heaps 0=.1", "--heaps goes with --quantiles"),
        ("--delta 1 --ties .2 --p0 .3", "leave --p0 out"),
        ("--delta 1 --ties 20", "--ties must"),
        ("--delta 1 --goal any", "--goal needs --arms"),
        ("--delta 1 --arms 0", "--arms must"),
        ("--delta 1 --nonadherence .1", "--nonadherence must"),
        ("--medians 12 9 --quartiles 7 20 --floor .1 --reversed", "do not reverse it"),
        ("--risk-ratio .8 --pi0 .2 .3 .5 --at-least 2 --reversed", "needs --levels"),
        ("--delta 1 --k 5 --gamma .1 --reported-m 10", "--reported-k"),
        ("--delta 1 --cac .8", "--cac needs a layout"),
        ("--delta 1 --baseline --k 9 --gamma .1", "needs --cac"),
        ("--delta 1 --baseline --crossover --cac .8", "only one of"),
        ("--delta 1 --baseline --transition 1 --cac .8", "goes with --stepped-wedge"),
        ("--delta 1 --sequences 012 001 --cac .8", "got '012'"),
        ("--delta 1 --json --r", "only one of --json and --r"),
        ("--delta 1 --outcome-name pain", "goes with --protocol"),
        ("--delta 1 --protocol --outcome-name days alive", "'alive' belongs to no flag"),
    ],
)
def test_no_flag_is_ignored_or_guessed_at(flags, message, refusal):
    assert message in refusal(f"sample-size {flags}")
