"""The library's figures, as images for the page."""

import base64
import io
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from .._design.result import Design
from .._wording.terms import PLAIN
from ..plot import _arms, _bounds, _canvas, _curves, _layout, _power
from . import sensitivity
from .limits import in_time

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    """`source` is a data URL, so that no label in it can become part of the page."""

    title: str
    source: str


def pictures(design: Design) -> list[Picture]:
    """The power curve, both arms and any layout. All is computed before anything is drawn."""
    about = {"plan": design, "terms": PLAIN}
    with in_time(None):
        powers = _power.compute(design)
    plots: dict[str, Callable[..., None]] = {
        "Power curve": partial(_power.draw, curves=powers),
        "The outcome in both arms": _arms.draw,
    }
    if design.looks:
        plots["Stopping bounds"] = _bounds.draw
    if design.periods:
        plots["Layout"] = _layout.draw
    return [
        Picture(title, _drawn(partial(draw, **about), wide=draw is _layout.draw))
        for title, draw in plots.items()
    ]


def curves(design: Design, ranges: sensitivity.Ranges) -> list[Picture]:
    """Power, and the size needed, over a range of each correlation."""
    caption = "By the refined method, not by simulation." if design.calibration else ""
    return [
        Picture(chart.title, _drawn(partial(_chart, chart=chart, design=design), caption))
        for chart in sensitivity.charts(design, ranges)
    ]


def _chart(ax: "Axes", chart: sensitivity.Chart, design: Design) -> None:
    x, y, *rest = chart.table.columns
    by = rest[0] if rest else None
    _curves.draw(ax, _curves.split(chart.table, x, by), x, y, by)
    if y != "power":
        ax.set_ylim(bottom=0)
        ax.locator_params(axis="y", integer=True)
    elif design.target_power:
        ax.axhline(design.target_power, color="0.4", linestyle=":", label="target")
    if chart.own:
        ax.plot(*chart.own, "ko", label="this design")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(title=by, fontsize="small", title_fontsize="small")


def _drawn(draw: Callable[..., None], caption: str = "", *, wide: bool = False) -> str:
    image = io.BytesIO()
    with _canvas.DRAWING:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7 if wide else 4.8, 3.8), layout="constrained")
        draw(ax := figure.subplots())
        if caption:
            _canvas.caption(ax, caption)
        figure.savefig(image, format="svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
