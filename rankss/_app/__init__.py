"""The calculator. Only `live` needs Shiny, and only `figures` matplotlib.

What is typed (`form`) becomes a call of the public functions (`question`, `call`), which gives an
`answer` or a reason beside a field (`problems`). A `stored` design goes the other way.
"""

from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import shiny

PORT = 8000


def create(host: str | None = None) -> "shiny.App":
    """The Shiny application. If `host` is loopback, it refuses other websites.

    Raises
    ------
    ImportError
        If the ``app`` extra is not installed. The message gives the command that installs it.
    """
    if missing := [name for name in ("shiny", "matplotlib") if find_spec(name) is None]:
        raise ImportError(
            f"The calculator needs {' and '.join(missing)}. In your clone of rankss, run: "
            'pip install ".[app]"'
        )
    from .live.server import application

    return application(host)


def serve(*, host: str = "127.0.0.1", port: int = PORT, launch_browser: bool = False) -> None:
    """Run the calculator until interrupted. Port 0 takes any that is free."""
    app = create(host)
    import shiny

    assert shiny.run_app is not None  # as it is only where Python runs inside a browser
    shiny.run_app(app, host=host, port=port, launch_browser=launch_browser, dev_mode=False)
