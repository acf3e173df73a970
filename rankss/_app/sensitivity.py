"""How the power, and the size needed, change with the correlations that a design assumes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._design.result import Design
from .._input import limits
from .._sizing import solve
from .problems import FieldError
from .reading import Reader

POINTS = 9
SIZED_CELLS = 120
"""A layout with more cells takes too long to size again at every point."""
CAC, IAC = "Cluster autocorrelation", "Individual autocorrelation"


class Ranges(NamedTuple):
    """The ends of the rank ICC's axis, and the cluster autocorrelation of each curve."""

    gamma: tuple[float, ...] = ()
    cac: tuple[float, ...] = ()


class Chart(NamedTuple):
    """A figure's numbers, in a table whose columns are x, y and perhaps each curve's name."""

    title: str
    table: pd.DataFrame
    own: tuple[float, float] | None
    """The design's point."""


def ranges(read: Reader) -> Ranges:
    """Those on the form, which are empty unless they are filled in."""
    gamma, cac = (tuple(read.numbers(name) or ()) for name in ("gamma_range", "cac_values"))
    if gamma and not (len(gamma) == 2 and 0 <= gamma[0] < gamma[1] < 1):
        raise FieldError("gamma_range", "Give two rank ICCs, at least 0 and below 1, lower first.")
    if len(cac) > limits.PAGE_CURVES.most or not all(0 <= each <= 1 for each in cac):
        raise FieldError("cac_values", f"Give up to {limits.PAGE_CURVES.most} values, from 0 to 1.")
    return Ranges(gamma, tuple(sorted(set(cac))))


def charts(design: Design, asked: Ranges) -> list[Chart]:
    """Those that apply. Each is by the design's formula, at its assumed effect."""
    found = []
    if design.k > 1:
        title = "Power of this design, by rank ICC"
        found.append(_by_gamma(title, design, asked, "power", _power))
        cells = sum(map(len, design._trial.structure.layout.conditions))
        searched = design.assurance or design.calibration
        if design.solved_for == "n" and not searched and cells <= SIZED_CELLS:
            found.append(_by_gamma("Clusters needed, by rank ICC", design, asked, "m", _clusters))
    if (periods := design.periods) and periods.iac:
        values = sorted({*np.linspace(0.05, 0.9, POINTS).tolist(), periods.iac})
        powers = [_at(_power, replace(design, periods=replace(periods, iac=x))) for x in values]
        table = pd.DataFrame({IAC: values, "power": powers})
        found.append(Chart(f"Power, by {IAC.lower()}", table, (periods.iac, _at(_power, design))))
    return found


def _by_gamma(
    title: str, design: Design, asked: Ranges, y: str, measure: Callable[[Design], float]
) -> Chart:
    """A pair of rank ICCs gives way to one for both arms, so the design is on no curve."""
    least, most = sorted(design._trial.structure.gamma)
    low, high = asked.gamma or (0, max(min(2.5 * most, 0.95), most) or 0.05)
    on_the_axis = [most] if least == most and low <= most <= high else []
    gammas = sorted({*np.linspace(low, high, POINTS).tolist(), *on_the_axis})
    x = "gamma" if least == most else "Rank ICC in both arms"
    rows = []
    for name, each in _variants(design, asked.cac):
        rows += [{x: g, y: _at(measure, replace(each, gamma=g)), **name} for g in gammas]
    return Chart(title, pd.DataFrame(rows), (most, _at(measure, design)) if on_the_axis else None)


def _variants(design: Design, cacs: Sequence[float]) -> list[tuple[dict[str, float], Design]]:
    if (periods := design.periods) is None or not periods._several or periods.cac is None:
        return [({}, design)]
    around = {min(max(round(periods.cac + step, 6), 0), 1) for step in (-0.2, 0, 0.2)}
    return [
        ({CAC: cac}, replace(design, periods=replace(periods, cac=cac)))
        for cac in cacs or sorted(around)
    ]


def _at(measure: Callable[[Design], float], design: Design) -> float:
    try:
        return measure(design)
    except ValueError:
        return math.nan


def _power(design: Design) -> float:
    return design._method.power(design._trial, design._counts)


def _clusters(design: Design) -> float:
    assert design.target_power is not None
    return sum(solve.clusters(design._method, design._trial.unsettled(), design.target_power).m)
