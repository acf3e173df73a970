"""A report's figures, as images. They avoid pyplot, so threads may draw them."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._display.document import Figure
from .._sizing.plan import Plan
from .._wording.terms import Terms
from ..plot import _arms, _bounds, _canvas, _layout, _power

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INCHES = 6.2
"""The width, which fits the text of an A4 or a letter page."""
DPI = 170


def require_matplotlib() -> None:
    """Fail before any work is done."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ImportError("A report's figures need matplotlib: pip install matplotlib") from error


def draw(plan: Plan, terms: Terms) -> list[Figure]:
    """Any periods, the arms, the power, and any bounds."""
    curves = _power.compute(plan)
    with _canvas.DRAWING:
        return _draw(plan, terms, curves)


def _draw(plan: Plan, terms: Terms, curves: Sequence[_power.Curve]) -> list[Figure]:
    images = []
    if len((rows := plan._trial.structure.layout.conditions)[0]) > 1:
        ax = _axes(min(0.9 + 0.35 * len(rows), 4))
        _layout.draw(ax, plan, terms)
        images.append(_image(ax, "The treatment of each sequence in each period."))

    ax = _axes(3.1)
    _arms.draw(ax, plan, terms)
    margin = ", and at the margin" if plan._trial.null else ""
    images.append(_image(ax, f"The outcome as assumed under each treatment{margin}."))

    ax = _axes(3.9)
    _power.draw(ax, plan, terms, curves)
    images.append(_image(ax, "Power against size, with the other assumptions unchanged."))

    if plan.looks:
        ax = _axes(3.4)
        _bounds.draw(ax, plan, terms)
        images.append(_image(ax, "About the estimates at which the trial would stop."))
    return images


def _axes(height: float) -> "Axes":
    import matplotlib.figure

    ax = matplotlib.figure.Figure(figsize=(INCHES, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _image(ax: "Axes", caption: str) -> Figure:
    import matplotlib.figure

    figure, png = ax.figure, io.BytesIO()
    assert isinstance(figure, matplotlib.figure.Figure)
    figure.savefig(png, format="png", dpi=DPI, bbox_inches=figure.bbox_inches)
    width, height = figure.get_size_inches()
    return Figure(png.getvalue(), width, height, caption)
