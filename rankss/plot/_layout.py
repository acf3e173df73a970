"""The diagram of sequences and periods."""

from typing import TYPE_CHECKING

import numpy as np

from .._sizing.plan import Plan
from .._wording import words
from .._wording.description import Description
from .._wording.terms import Terms
from . import _canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LABELS = 16
"""The most labels along an axis."""
_FILLS = ["#CFE5F3", _canvas.COLOURS[1]]
"""One light and one dark, for grey print."""


def draw(ax: "Axes", plan: Plan, terms: Terms) -> None:
    """A cell for each sequence and period, left blank where nothing is measured."""
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    described = Description(plan, terms)
    cells = np.ma.masked_invalid(np.array(described.structure.layout.conditions, dtype=float))
    groups, periods = cells.shape
    edges = np.arange(periods + 1) + 0.5, np.arange(groups + 1) - 0.5
    line = 2 if max(groups, periods) <= LABELS else 0.2
    ax.pcolormesh(*edges, cells, cmap=ListedColormap(_FILLS), vmin=0, vmax=1, ec="w", lw=line)

    when = words.each_period(plan._trial, plan._counts)
    labels = [
        _canvas.text(f"{group}: {words.units(plan._trial, count).say(terms)}{when}", 55)
        for group, count in zip(described.layout.groups, plan._counts, strict=True)
    ]
    every = 1 + (groups - 1) // LABELS
    ax.set_yticks(range(0, groups, every), labels[::every])
    ax.set_xticks(range(1, periods + 1, 1 + (periods - 1) // LABELS))
    ax.set(xlabel="Period", ylim=(groups - 0.5, -0.5))
    ax.tick_params(length=0)
    ax.grid(False)
    ax.spines[:].set_visible(False)

    names = _canvas.arm_names(terms)
    keys = [Patch(fc=fill, label=name) for fill, name in zip(_FILLS, names, strict=True)]
    if cells.mask.any():
        keys.append(Patch(fc="w", ec="0.6", label="Not measured"))
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
