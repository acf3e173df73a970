"""A report's figures, as images inside the page. They avoid pyplot, so threads may draw them."""

import base64
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._sizing.plan import Plan
from .._wording import notes
from .._wording.terms import Terms
from ..plot import _arms, _canvas, _layout, _power
from .check import Check

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INCHES = 6.2
"""The width, which fits the text of an A4 or a letter page."""
DPI = 170
CSS_DPI = 96


class Image(NamedTuple):
    """A figure. Word processors take its size from the tag, not from a style sheet."""

    source: str
    width: int
    height: int
    caption: str


def require_matplotlib() -> None:
    """Fail before any work is done."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ImportError("A report's figures need matplotlib: pip install matplotlib") from error


def draw(plan: Plan, terms: Terms, check: Check) -> Sequence[Image]:
    """Any periods, the arms, and the power."""
    curves, caption = _power.compute(plan), notes.caption(plan, check.findings)
    with _canvas.DRAWING:
        return _draw(plan, terms, curves, caption)


def _draw(plan: Plan, terms: Terms, curves: Sequence[_power.Curve], caption: str) -> list[Image]:
    images = []
    if len((rows := plan._trial.structure.layout.conditions)[0]) > 1:
        ax = _axes(min(0.9 + 0.35 * len(rows), 4))
        _layout.draw(ax, plan, terms)
        images.append(_image(ax, "The condition of each sequence in each period."))

    ax = _axes(3.1)
    _arms.draw(ax, plan, terms)
    margin = ", and at the margin" if plan._trial.null else ""
    images.append(_image(ax, f"The outcome as assumed under each treatment{margin}."))

    ax = _axes(3.9)
    _power.draw(ax, plan, terms, curves)
    if caption:
        _canvas.caption(ax, caption)
    images.append(_image(ax, "Power against size, with the other assumptions unchanged."))
    return images


def _axes(height: float) -> "Axes":
    from matplotlib.figure import Figure

    ax = Figure(figsize=(INCHES, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _image(ax: "Axes", caption: str) -> Image:
    from matplotlib.figure import Figure

    figure, png = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    figure.savefig(png, format="png", dpi=DPI, bbox_inches=figure.bbox_inches)
    width, height = (round(CSS_DPI * inches) for inches in figure.get_size_inches())
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return Image(source, width, height, caption)
