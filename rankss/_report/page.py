"""A report as one HTML file."""

import base64
from collections.abc import Sequence
from pathlib import Path

from .._display.document import Block
from .._display.html import render
from .._version import __version__


def write(file: Path, title: str, blocks: Sequence[Block], script: str, stored: str) -> None:
    """The R script and the stored design fold away at the end."""
    page = render(
        "_report",
        "report.html.jinja",
        title=title,
        blocks=[(type(block).__name__, block) for block in blocks],
        encoded=lambda png: base64.b64encode(png).decode(),
        script=script,
        stored=stored,
        version=__version__,
    )
    file.write_text(page, encoding="utf-8", errors="xmlcharrefreplace")
