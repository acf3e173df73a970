import io
import json
import pickle
import sys
from pathlib import Path

import pytest
from scipy import stats

import rankss
from rankss._input import limits

pytestmark = pytest.mark.usefixtures("design")


def test_show_prints_every_form(design, answer):
    assert json.loads(answer("show design.json --json")) == design.to_dict()
    assert answer("show --r design.json") == design.to_r()
    printed = answer("show design.json --protocol --outcome-name 'n_sim, or gamma'")
    assert printed == design.protocol(outcome_name="n_sim, or gamma") + "\n"
    assert answer("show design.json").startswith(str(design).partition("\nNotes")[0])


@pytest.mark.parametrize(
    ("line", "keywords"),
    [
        (
            "simulate --n-sim 50 --seed 12345678901234567891 --test wilcoxon --latent normal "
            "--sizes 5 9 --no-progress",
            {
                "n_sim": 50,
                "rng": 12345678901234567891,
                "test": "wilcoxon",
                "latent": "normal",
                "sizes": [5, 9],
            },
        ),
        ("calibrate --n-sim 100 --seed 1", {"n_sim": 100, "rng": 1}),
        (
            "cheapest --per-cluster 500 900 --per-participant 50 --max-k 12",
            {"per_cluster": (500, 900), "per_participant": 50, "max_k": 12},
        ),
        (
            "assure --gamma .07 --reported-m 10 --reported-k 45",
            {"gamma": rankss.reported_icc(0.07, m=10, k=45)},
        ),
        (
            "assure --gamma 'beta(2,30)' --delta normal .7 .15",
            {"gamma": stats.beta(2, 30), "delta": stats.norm(0.7, 0.15)},
        ),
    ],
)
def test_commands_are_the_functions(line, keywords, design, answer):
    command, _, flags = line.partition(" ")
    expected = getattr(rankss, command)(design, **keywords).to_dict()
    assert json.loads(answer(f"{command} design.json {flags} --json")) == expected


@pytest.mark.parametrize(
    ("words", "interval"),
    [
        ("uniform .02 .12", (0.0225, 0.1175)),
        # The tails beyond x are (x - .02)^2 / (.1 * .02) and (.12 - x)^2 / (.1 * .08).
        ("triangular .02 .04 .12", (0.02 + 0.00005**0.5, 0.12 - 0.0002**0.5)),
        # Half a normal, whose 2.5% and 97.5% points are the normal's 51.25% and 98.75%.
        ("truncated-normal .02 .01 .02 1", (0.02 + 0.00031338, 0.02 + 0.02241403)),
    ],
)
def test_distributions_have_the_parameters_that_the_help_names(words, interval, answer):
    record = json.loads(answer(f"assure design.json --gamma {words} --json"))
    assert record["assurance"]["gamma"]["ci"] == pytest.approx(interval, abs=1e-8)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("assure design.json --gamma .07", "how uncertain"),
        ("assure design.json --gamma 'print(1)'", "must be a distribution"),
        ("assure design.json --delta normal 0,7 0,15", "decimals with a point"),
        ("assure design.json --delta normal .7", "takes MEAN SD"),
        ("assure design.json --gamma uniform .1 .1", "LOW < HIGH"),
        ("assure --gamma beta 2 30 design.json", "straight after the command"),
        ("cheapest design.json --per-cluster 1,000 --per-participant 5", "thousands"),
        ("simulate design.json --protocol", "belongs to"),
        ("simulate design.json --seed -1", "whole number"),
        ("report design.json --output design.json", ".html or .docx"),
        ("report design.json --output absent/report.html", "does not exist"),
        ("show n_sim.json", "'n_sim.json' cannot be read"),
    ],
)
def test_refusals(line, message, refusal):
    assert message in refusal(line)


def test_a_report_is_written_in_the_users_words(answer):
    pytest.importorskip("matplotlib")
    answer("report design.json --output r.html --n-sim 100 --seed 1 --outcome-name itching")
    assert "itching" in Path("r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\ufeff"], ids=len)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_however_a_shell_saved_it(encoding, mark, monkeypatch, answer):
    outcome = rankss.Ordinal(pi0=[0.5, 0.5], levels=["léger", "重度"])
    record = rankss.power(odds_ratio=2, n=400, outcome=outcome).to_dict()
    text = json.dumps(record, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    content = f"{mark}{text}\r\n".encode(encoding)
    Path("saved.json").write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content), encoding="cp1252"))
    assert json.loads(answer("show saved.json --json")) == record
    assert json.loads(answer("show - --json")) == record


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\r\n", "is empty"),
        (pickle.dumps(Trap()), "never opened"),
        (pickle.dumps(Trap(), protocol=0), "not a design in JSON"),
        (b"Cluster randomized trial", "with --json"),
        ('{"a": "léger"}'.encode("cp1252"), "save it as UTF-8"),
        (b'{\n"n": 9', "broken JSON, at line 2"),
        (b"{}\n{}", "more after its first"),
        (b'{"n": 1, "n": 2}', "'n' twice"),
        (b'{"n": ' + b"[" * 200_000, "JSON"),
        (b'{"power_se": 0.01}', "is not a rankss design"),
        (b'{"format": 99, "version": "9.0"}', "Upgrade rankss"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_design(content, message, refusal):
    Path("other").write_bytes(content)
    assert message in refusal("show other")
    assert not Path("sprung").exists()


def test_damage_is_named_by_the_files_own_keys(design, refusal):
    Path("edited").write_text(json.dumps(design.to_dict() | {"n": 901}))
    assert "'edited' is a damaged design: n is 901" in refusal("show edited")


def test_the_size_limit(refusal):
    with Path("large").open("wb") as file:
        file.truncate(limits.STORED_BYTES.most + 1)
    assert "limit of 20 MB" in refusal("show large")


def test_it_does_not_wait_at_a_terminal(monkeypatch, refusal):
    monkeypatch.setattr(sys, "stdin", type("Terminal", (), {"isatty": lambda _: True})())
    assert "Name its file" in refusal("show -")
