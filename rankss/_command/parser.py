"""Split a command line into a command and its flags, or print the help."""

import argparse
import re
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from .._input.checks import show
from .._version import __version__
from . import console, suggest
from .commands import COMMANDS, Command
from .errors import UsageError
from .flags import Flag, Given, name

_LOOKS_LIKE_A_FLAG = re.compile(r"(--?|[\N{EN DASH}\N{EM DASH}]-?)[A-Za-z][\w-]*")
_HELP = ("-h", "--help", "--help-all")
_FILE_FIRST = "Name its file, or - for standard input, straight after the command."

_QUESTIONS = ("sample-size", "cluster-size", "power", "detectable-effect")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        layout = partial(argparse.RawDescriptionHelpFormatter, max_help_position=26)
        super().__init__(**options, formatter_class=layout, allow_abbrev=False, add_help=False)
        # argparse has no public way to take -1e-1, -10% or -1,0,1 for a value.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")

    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def command_of(argv: Sequence[str]) -> Command:
    """The command that the first word names. Help and the version end in `SystemExit`."""
    if not argv:
        raise UsageError(f"A command is required: {', '.join(COMMANDS)}. See rankss --help.")
    first, *rest = argv
    if first in _HELP:
        _finish(_overview())
    if first == "--version":
        _finish(f"rankss {__version__}")
    if first not in COMMANDS:
        raise UsageError(suggest.for_command(first))
    command = COMMANDS[first]
    if set(rest) & set(_HELP):
        _finish(_parser(command, full="--help-all" in rest).format_help())
    return command


def _finish(text: str) -> NoReturn:
    console.say(text)
    raise SystemExit(0)


def read(command: Command, words: Sequence[str]) -> Given:
    """The values of a command's flags."""
    for word in words:
        typed = word.partition("=")[0]
        if _LOOKS_LIKE_A_FLAG.fullmatch(typed) and typed not in command.flags:
            raise UsageError(suggest.for_flag(typed, command))
    namespace, strays = _parser(command, full=True).parse_known_args(words)
    given = vars(namespace)
    if strays:
        raise UsageError(
            f"{show(strays[0])} belongs to no flag. Put text that has spaces in quotation marks."
        )
    if command.opens_design and "design" not in given:
        raise UsageError(f"{command.name} needs a design, stored with --json. {_FILE_FIRST}")
    if command.opens_data and "file" not in given:
        raise UsageError(f"{command.name} needs a data file. Name it before the flags.")
    for group in command.groups:
        for flag in group.flags:
            if flag.key in given:
                given[flag.key] = _value(flag, given[flag.key])
    return given


def _value(flag: Flag, uses: Any) -> Any:
    """Read what followed a flag. One that stands alone is True."""
    if flag.read is None:
        return True
    if len(uses) > 1:
        raise UsageError(f"{name(flag.key)} was given twice: give it once.")
    (words,) = uses
    if words is None:
        return True
    return flag.read(flag.key, words if flag.nargs == "+" else [words])


def _parser(command: Command, *, full: bool) -> _Parser:
    """A command's parser. Unless `full`, its help has one line for each of the rarer groups."""
    shown = [group for group in command.groups if full or group.gist is None]
    rare = [f"  {group.gist}" for group in command.groups if group not in shown and group.gist]
    more = ["more flags, which --help-all explains:", *rare, ""] if rare else []
    needs = ["DESIGN"] if command.opens_design else []
    needs += ["FILE ..." if command.several_files else "FILE"] if command.opens_data else []
    needs += [f"{name(key)} ..." for key in command.required]
    parser = _Parser(
        usage=" ".join(["rankss", command.name, *needs, "[flags]"]),
        description=command.purpose,
        epilog="\n".join([*more, "examples:", *_examples(command)]),
        argument_default=argparse.SUPPRESS,
    )
    if command.opens_design:
        parser.add_argument_group("stored design").add_argument(
            "design",
            metavar="DESIGN",
            nargs="?",
            help="a file from --json, or - for standard input",
        )
    if command.opens_data:
        parser.add_argument_group("data").add_argument(
            "file",
            metavar="FILE",
            nargs="*" if command.several_files else "?",
            help="CSV or other text, Excel, SPSS, Stata or SAS",
        )
    for group in shown:
        section = parser.add_argument_group(group.title)
        for flag in group.flags:
            options: dict[str, Any] = {"action": "store_true"}
            if flag.read:
                options = {"action": "append", "nargs": flag.nargs, "metavar": flag.metavar}
            required = flag.key in command.required
            section.add_argument(name(flag.key), help=flag.help, required=required, **options)
    return parser


def _examples(command: Command) -> list[str]:
    return [f"  rankss {command.name} {example}" for example in command.examples]


def _overview() -> str:
    width = max(map(len, COMMANDS)) + 2
    return "\n".join(
        [
            "usage: rankss COMMAND [flags]",
            "",
            "Size an individual or cluster randomized trial with a skewed, ordinal or mixed",
            "outcome. For a command's flags, use rankss COMMAND --help; for the release,",
            "rankss --version.",
            "",
            "commands:",
            *(f"  {command.name:{width}}{command.purpose}" for command in COMMANDS.values()),
            "",
            "examples:",
            *(line for name in _QUESTIONS for line in _examples(COMMANDS[name])[:3]),
        ]
    )
