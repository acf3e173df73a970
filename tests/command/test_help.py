"""The help and the manual's page: what they list exists, and what they show runs."""

import inspect
import io
import re
import sys
from pathlib import Path

import pytest

import rankss
from rankss._command.commands import COMMANDS
from rankss.cli import main

PAGE = Path(__file__).parents[2] / "docs" / "command.rst"


@pytest.fixture
def help_of(capsys):
    def run(*words):
        with pytest.raises(SystemExit, match="0"):
            main(words)
        return capsys.readouterr().out

    return run


@pytest.fixture
def quick(monkeypatch):
    """Examples are parsed and checked as written, but nothing is served or drawn."""
    monkeypatch.setattr("rankss._app.serve", lambda **_: None)

    def report(*arguments, **keywords):
        signature.bind(*arguments, **keywords)

    signature = inspect.signature(rankss.Design.report)
    monkeypatch.setattr(rankss.Design, "report", report)


def test_the_short_help_is_short_and_the_long_one_whole(help_of, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    assert len(help_of("sample-size", "--help").splitlines()) <= 55
    assert all(name in help_of("--help") for name in COMMANDS)
    for name, command in COMMANDS.items():
        listed = re.findall(r"^  (--[\w-]+)(?: [A-Z1[]|  |$)", help_of(name, "--help-all"), re.M)
        assert listed == command.flags


def test_every_effect_has_its_flags():
    for name in set(rankss.effects.__all__) - {"Effect"}:
        flag = name.replace("_", "-")
        assert {f"--{flag}", f"--margin-{flag}"} <= set(COMMANDS["sample-size"].flags)


@pytest.mark.parametrize("name", COMMANDS)
@pytest.mark.usefixtures("design", "files", "quick")
def test_the_helps_examples_run(name, help_of, answer):
    examples = help_of(name, "-h").partition("examples:\n")[2].splitlines()
    assert examples
    for example in examples:
        assert answer(example.removeprefix("  rankss ")) or name == "app"


@pytest.mark.usefixtures("files", "quick")
def test_the_manuals_examples_run_and_print_what_it_shows(answer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = PAGE.read_text(encoding="utf-8")
    examples = re.findall(r"^   \$ (.*)\n(?:   ([^$].*)\n   \.\.\.)?", page, re.M)
    assert len(examples) == page.count("$ rankss") > 0
    for line, shown in examples:
        pipeline, _, file = line.partition(" > ")
        printed = ""
        for stage in pipeline.split(" | "):
            monkeypatch.setattr(sys, "stdin", io.StringIO(printed))
            printed = answer(stage.removeprefix("rankss "))
        assert printed.startswith(shown)
        if file:
            Path(file).write_text(printed)
