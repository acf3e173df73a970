"""Figures. Each function draws on `ax`, or on a new figure, and returns the axes.

They need matplotlib, which the ``plot`` extra installs. Colours are Okabe and Ito's, which
colour-blind readers can tell apart, and each has its own dashes and marker for grey print.

Warnings about a design's numbers stand in a caption under the axes. Give a figure of your own
``layout="constrained"``, which leaves room for it.
"""

from typing import TYPE_CHECKING

from .._messages import Message
from .._sizing.plan import Plan, check_design
from .._wording import tables
from .._wording.terms import PLAIN
from . import _arms, _bounds, _canvas, _curves, _layout, _power

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

__all__ = ["bounds", "curves", "layout", "outcome", "power_curve"]


def curves(
    table: "pd.DataFrame", *, x: str, y: str, by: str | None = None, ax: "Axes | None" = None
) -> "Axes":
    """Draw one column of a table against another.

    Rows where `y` is missing are infeasible designs. They show as crosses in a strip above the
    axes, in their curve's colour. Rows with a `doubt` are ringed, and the caption says why.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`rankss.grid`, or any table with one row for each `x` and `by`.
    x, y : str
        The columns for the axes.
    by : str, optional
        The column whose values get a curve each.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Examples
    --------
    >>> import rankss
    >>> table = rankss.grid(rankss.sample_size, vary={"odds_ratio": [1.5, 2, 3]})
    >>> curves(table, x="odds_ratio", y="n").get_ylabel()
    'Participants in all'
    """
    tables.check_columns(table, x=x, y=y, **({"by": by} if by else {}))
    groups = _curves.split(table, x, by)
    ax = _canvas.axes(ax)
    _curves.draw(ax, groups, x, y, by)
    if doubts := tables.doubts(table):
        _canvas.caption(ax, f"In doubt: {'; '.join(doubt.text for doubt in doubts)}.")
    return ax


def power_curve(design: Plan, *, ax: "Axes | None" = None) -> "Axes":
    """Draw power against the size that the design solved for, or else its number of clusters.

    The refined method's curve stands beside Whitehead's, an assured design adds its expected
    power, and a dot marks the design.

    Examples
    --------
    >>> import rankss
    >>> power_curve(rankss.sample_size(odds_ratio=2)).get_xlabel()
    'Participants in all'
    """
    plan, ax = check_design(design), _canvas.axes(ax)
    _power.draw(ax, plan, PLAIN, _power.compute(plan))
    return _canvas.warn(ax, plan)


def outcome(design: Plan, *, ax: "Axes | None" = None) -> "Axes":
    """Draw what the design assumes of its two arms, and what any margin allows.

    Up to 20 categories show as bars. A measurement shows as cumulative probabilities, with its
    quartiles marked and its ties as steps: in its own units if the design knows them, and otherwise
    against the percentiles of the control arm.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2, outcome=rankss.Ordinal(pi0=[0.7, 0.2, 0.1]))
    >>> outcome(design).get_ylabel()
    'Probability'
    """
    plan, ax = check_design(design), _canvas.axes(ax)
    _arms.draw(ax, plan, PLAIN)
    return _canvas.warn(ax, plan)


def layout(design: Plan, *, ax: "Axes | None" = None) -> "Axes":
    """Draw which condition each sequence has in each period, and how many are randomized to it.

    A parallel trial is two arms and one period.

    Examples
    --------
    >>> import rankss
    >>> wedge = rankss.Periods.stepped_wedge(3, cac=0.8)
    >>> design = rankss.sample_size(odds_ratio=2, k=15, gamma=0.07, periods=wedge)
    >>> layout(design).get_yticklabels()[0].get_text()
    'Sequence 1: 4 clusters'
    """
    plan, ax = check_design(design), _canvas.axes(ax)
    _layout.draw(ax, plan, PLAIN)
    return _canvas.warn(ax, plan)


def bounds(design: Plan, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the odds ratios at which a design with looks would stop, against its size so far.

    They are approximate, since the real bounds are on the z scale.

    Examples
    --------
    >>> import rankss
    >>> bounds(rankss.sample_size(odds_ratio=2, looks=rankss.Looks(3))).get_ylabel()
    'Estimated odds ratio'
    """
    if not check_design(design).looks:
        raise ValueError(Message("no_looks", "`design` has no interim looks, so it has no bounds."))
    ax = _canvas.axes(ax)
    _bounds.draw(ax, design, PLAIN)
    return _canvas.warn(ax, design)
