"""What each command does with its flags."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._analysis.wins import wins
from .._data.analyse import analyse
from .._data.monitor import monitor
from .._design.result import Design
from .._design.review import review
from .._display.result import Result, Summary
from .._messages import message_of
from .._search.afford import afford
from .._search.assure import assure
from .._search.calibrate import calibrate
from .._search.cheapest import cheapest
from .._simulation.simulate import simulate
from . import assumptions, console, data, flags, output, stored
from .errors import UsageError, naming
from .flags import Given
from .output import Output
from .voice import Flags

LOOPBACK = "127.0.0.1"
LAST_PORT = 65535


def printing(find: Callable[[Given], Design]) -> Callable[[Given], Output]:
    """A command that finds a design, and prints it in any form."""

    def run(given: Given) -> Output:
        form = output.take_form(given)
        return form(find(given))

    return run


def asking(question: Callable[..., Design]) -> Callable[[Given], Output]:
    """One of the four questions. What it took from a pilot is said where it spoils no output."""

    def run(given: Given) -> Output:
        form, typed = output.take_form(given), [flags.name(key) for key in flags.COLUMNS.keys]
        filling = data.Filling(given, "sizes" in inspect.signature(question).parameters)
        said = filling.fill()
        printed = form(ask(question, given, filling.keywords))
        if isinstance(printed, Summary):
            return printed._replace(notes=list(dict.fromkeys([*said, *printed.notes])))
        for note in said:
            console.remark(message_of(note).say(Flags(typed)))
        return printed

    return run


def ask(question: Callable[..., Design], given: Given, from_pilot: Given) -> Design:
    """Answer it."""
    typed = {keyword: flags.name(key) for keyword, key in assumptions.effect_keys(given).items()}
    with naming(**{"effect": "another (see --help-all)"} | typed):
        return question(**assumptions.keywords(given), **from_pilot)


def opened(given: Given) -> Design:
    """Take out the stored design's name, and open it."""
    return stored.load(given.pop("design"))


def calibrated(given: Given) -> Design:
    """``rankss calibrate``."""
    return calibrate(opened(given), **_simulation(given))


def assured(given: Given) -> Design:
    """``rankss assure``."""
    gamma = assumptions.rank_icc(given.get("gamma"), flags.REPORTED.take(given))
    if isinstance(gamma, int | float | list):
        raise UsageError(
            "--gamma must say how uncertain it is. Add the --reported-m and --reported-k of the "
            "study that gave it, or give a distribution, such as --gamma beta 2 30."
        )
    return assure(opened(given), gamma=gamma, delta=given.get("delta"))


def least_costly(given: Given) -> Design:
    """``rankss cheapest``."""
    return cheapest(_of_any_size(opened(given)), **given)


def afforded(given: Given) -> Design:
    """``rankss afford``."""
    return afford(_of_any_size(opened(given)), **given)


def _of_any_size(design: Design) -> Design:
    """A search on cost chooses the clusters' mean size, so a list gives only their variation."""
    if not design.sizes:
        return design
    console.remark(
        "The design lists its cluster sizes. The search chooses their mean, and keeps their "
        f"coefficient of variation, {design.cv:.2f}."
    )
    return replace(design, sizes=None)


def simulated(given: Given) -> Output:
    """``rankss simulate``."""
    form, design, pilot = _result_form(given), opened(given), data.pilot(given)
    if "levels" in given:
        raise UsageError("--levels goes with --pilot, which names a data file.")
    return form(simulate(design, pilot=pilot, **_simulation(given)))


def piloted(given: Given) -> Output:
    """``rankss pilot``."""
    return _result_form(given)(data.load(given.pop("file"), given))


def analysed(given: Given) -> Output:
    """``rankss analyse``."""
    form, design = _result_form(given), opened(given)
    levels = getattr(design.outcome, "levels", None)
    return form(analyse(design, data.load(given.pop("file"), given, levels)))


def won(given: Given) -> Output:
    """``rankss wins``."""
    form, trial = _result_form(given), data.load(given.pop("file"), given)
    result = wins(**trial._tier_keywords(), **given)
    return form(replace(result, notes=(*trial._file_notes, *result._notes)))


def monitored(given: Given) -> Output:
    """``rankss monitor``."""
    form, design = _result_form(given), opened(given)
    levels = getattr(design.outcome, "levels", None)
    looks = [data.load(file, dict(given), levels) for file in given["file"]]
    return form(monitor(design, *looks, **flags.ENDING.take(given), **flags.DROPPED.take(given)))


def reviewed(given: Given) -> Design:
    """``rankss review``."""
    design = opened(given)
    so_far = data.load(given.pop("file"), given, getattr(design.outcome, "levels", None))
    return review(design, so_far, **given)


def _result_form(given: Given) -> Callable[[Result], Output]:
    return output.as_json if flags.JSON.take(given) else output.summary


def report(given: Given) -> str:
    """``rankss report``."""
    typed = given.pop("output")
    path = Path(typed).expanduser()
    if path.suffix.lower() not in (".html", ".htm", ".docx"):  # which also spares the stored design
        raise UsageError(
            f"--output must end in .html or .docx, such as report.html; got {typed!r}."
        )
    words = output.take_words(given)
    try:
        if not path.parent.is_dir():
            raise UsageError(f"--output {typed!r} is in a folder that does not exist.")
        opened(given).report(path, **words, **_simulation(given))
    except ImportError as error:
        raise UsageError(str(error)) from error
    except OSError as error:
        raise UsageError(f"{typed!r} cannot be written: {error.strerror or error}.") from error
    return f"Wrote {typed}"


def app(given: Given) -> None:
    """``rankss app``."""
    if given.get("port", 0) > LAST_PORT:
        raise UsageError(f"--port must be at most {LAST_PORT}; got {given['port']}.")
    host, browser = given.pop("host", LOOPBACK), not given.pop("no_browser", False)
    if not host.strip():  # a socket would take it for every address
        raise UsageError(f"--host is empty. Give an address, or leave it out for {LOOPBACK}.")
    from .._app import serve

    try:
        serve(host=host, launch_browser=browser, **given)
    except ImportError as error:
        raise UsageError(str(error)) from error
    except SystemExit as stop:  # how the server, having logged why, ends if it cannot listen
        if stop.code:
            raise UsageError(
                "The calculator did not start. Try another --port or --host."
            ) from stop


def _simulation(given: Given) -> dict[str, Any]:
    keywords = dict(given)
    keywords["rng"] = keywords.pop("seed", None)
    keywords["progress"] = False if keywords.pop("no_progress", False) else None
    return keywords
