"""What each command does with its flags."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._design.result import Design
from .._search.assure import assure
from .._search.calibrate import calibrate
from .._search.cheapest import cheapest
from .._simulation.simulate import simulate
from . import assumptions, flags, output, stored
from .errors import UsageError, naming
from .flags import Given
from .output import Output

LOOPBACK = "127.0.0.1"
LAST_PORT = 65535


def printing(find: Callable[[Given], Design]) -> Callable[[Given], Output]:
    """A command that finds a design, and prints it in any form."""

    def run(given: Given) -> Output:
        form = output.take_form(given)
        return form(find(given))

    return run


def ask(question: Callable[..., Design], given: Given) -> Design:
    """Answer one of the four questions."""
    typed = {keyword: flags.name(key) for keyword, key in assumptions.effect_keys(given).items()}
    with naming(**{"effect": "another (see --help-all)"} | typed):
        return question(**assumptions.keywords(given))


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
    return cheapest(opened(given), **given)


def simulated(given: Given) -> Output:
    """``rankss simulate``."""
    form = output.as_json if flags.JSON.take(given) else output.summary
    return form(simulate(opened(given), **_simulation(given)))


def report(given: Given) -> str:
    """``rankss report``."""
    typed = given.pop("output")
    path = Path(typed).expanduser()
    if path.suffix.lower() not in (".html", ".htm"):  # which also keeps it off the stored design
        raise UsageError(f"--output must name an HTML file, such as report.html; got {typed!r}.")
    try:
        if not path.parent.is_dir():
            raise UsageError(f"--output {typed!r} is in a folder that does not exist.")
        opened(given).report(path, **_simulation(given))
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
