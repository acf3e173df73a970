"""What every figure shares: its axes, styles, safe labels and caption."""

import textwrap
import threading
from typing import TYPE_CHECKING, Any

from .._sizing.plan import Plan
from .._wording import notes
from .._wording.terms import Terms

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))
_MARKERS = "os^Dv"

CAPTION_POINTS = 7.5

DRAWING = threading.Lock()
"""Held while we make an image, as threads share matplotlib's caches. Compute first, then lock."""


def axes(ax: "Axes | None") -> "Axes":
    """The given axes, or those of a new figure."""
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("rankss.plot needs matplotlib: pip install matplotlib") from error
    return plt.subplots(layout="constrained")[1]


def style(i: int, marked: bool = True) -> dict[str, Any]:
    """That of curve number i."""
    return {
        "color": COLOURS[i % len(COLOURS)],
        "linestyle": _DASHES[i % len(_DASHES)],
        "marker": _MARKERS[i % len(_MARKERS)] if marked else "",
        "markersize": 4,
    }


def text(words: str, longest: int = 80) -> str:
    """A label that fits, and that matplotlib will not read as mathematics."""
    words = "".join(c if c.isprintable() else " " for c in words)
    short = words if len(words) <= longest else f"{words[: longest - 3]}..."
    return short.replace("$", r"\$")


def arm_names(terms: Terms) -> list[str]:
    """The control and the experiment, for a legend."""
    names = (terms.control_name or "Control", terms.experiment_name or "Experiment")
    return [text(name, 30).lstrip("_") for name in names]  # a legend skips a leading underscore


def warn(ax: "Axes", plan: Plan) -> "Axes":
    """Put the design's gravest limitation under the axes."""
    if words := notes.caption(plan):
        caption(ax, words)
    return ax


def caption(ax: "Axes", words: str) -> None:
    """Small text under the x label, wrapped to the axes' width."""
    figure = ax.figure
    points = 72 * ax.get_window_extent().width / figure.dpi
    lines = textwrap.wrap(words, max(int(points / (0.53 * CAPTION_POINTS)), 25))
    ax.annotate(
        "\n".join(text(line, len(line)) for line in lines),
        xy=(0.5, 0),
        xycoords=(ax.transAxes, ax.xaxis.label),
        xytext=(0, -6),
        textcoords="offset points",
        ha="center",
        va="top",
        multialignment="left",
        fontsize=CAPTION_POINTS,
        color="0.25",
        annotation_clip=False,
    )
