import json
import subprocess
import sys

import pytest

import rankss
from rankss.cli import main


def test_the_module_prints_hops_without_importing_the_heavy_packages():
    command = "sample-size --odds-ratio 2.05 --gamma 0.07 --k 45 --power 0.85".split()
    python = [sys.executable, "-X", "importtime", "-m", "rankss"]
    run = subprocess.run([*python, *command], capture_output=True, text=True, check=True)
    assert "10 clusters per arm" in run.stdout
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert not imported & {"pandas", "tqdm", "matplotlib", "shiny"}


@pytest.mark.parametrize(
    ("command", "design"),
    [
        (
            "sample-size --delta -0.5 --pi0 .7 .2 .1 --sizes 10 30 --gamma .1 .2 --A 2",
            rankss.sample_size(
                delta=-0.5,
                outcome=rankss.Ordinal(pi0=[0.7, 0.2, 0.1]),
                sizes=[10, 30],
                gamma=(0.1, 0.2),
                A=2,
            ),
        ),
        (
            "cluster-size --margin 1.5 --floor .3 --m 90 --gamma .1 --sides 1",
            rankss.cluster_size(
                margin=1.5, outcome=rankss.Continuous(floor=0.3), m=90, gamma=0.1, sides=1
            ),
        ),
        (
            "power --p0 .3 --p1 .5 --n 80 60 --method refined",
            rankss.power(outcome=rankss.Binary(p0=0.3, p1=0.5), n=(80, 60), method="refined"),
        ),
        (
            "detectable-effect --n 200 --direction lower",
            rankss.detectable_effect(n=200, direction="lower"),
        ),
    ],
)
def test_json_is_the_functions_answer(command, design, capsys):
    assert main([*command.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == design.to_dict()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required"),
        ("size", "invalid choice"),
        ("sample-size --odds-ratio two", "--odds-ratio"),
        ("sample-size --odds-ratio 2 --power 80", "write 0.8"),
        ("sample-size --odds-ratio 2 --n 100", "--n"),
        ("sample-size --odds-ratio 2 --odds-ratio 3", "twice"),
        ("sample-size --odds-ratio 2 --p0 .3 --pi0 .5 .5", "different kinds"),
        ("sample-size --p1 .3", "--p0"),
        ("sample-size --odds-ratio nan", "not a number"),
        ("cluster-size --odds-ratio 1.5 --gamma .074 --m 12 --power .85", "50"),
    ],
)
def test_bad_input_is_one_line(command, message, capsys):
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
