"""A table of designs."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any

from ._design import questions
from ._design.result import Design
from ._errors import InfeasibleDesignError
from ._input import limits
from ._input.checks import show
from ._wording import notes

if TYPE_CHECKING:
    import pandas as pd


_QUESTIONS = (
    questions.sample_size,
    questions.cluster_size,
    questions.power,
    questions.detectable_effect,
)
_COLUMNS = [
    *"n n0 n1 m m0 m1 k n_exact power target_power delta odds_ratio theta design_effect".split(),
    *"gamma cv attrition margin A alpha sides method".split(),
]
_MARGINAL = ("odds_ratio", "delta", "margin")
"""Columns that are on another scale than the input of that name, if conditional or diluted."""
_MORE = {
    "test": ["test"],
    "covariates": ["conditional_odds_ratio"],
    "periods": ["per_sequence", "n_measurements"],
    "arms": ["per_arm", "level"],
    "cluster_attrition": ["cluster_attrition"],
    "nonadherence": ["adherent_odds_ratio"],
    "looks": ["expected_n", "expected_n_null", "level"],
}


def grid(
    question: Callable[..., Design], /, *, vary: Mapping[str, Iterable[Any]], **fixed: Any
) -> "pd.DataFrame":
    """Ask one question for every combination of some inputs.

    Parameters
    ----------
    question : callable
        :func:`sample_size`, :func:`cluster_size`, :func:`power` or :func:`detectable_effect`.
    vary : dict
        The keywords to vary, each with its values; at most 1,000,000 combinations.
    **fixed
        The other keywords.

    Returns
    -------
    pandas.DataFrame
        A row per combination, with the varied inputs first. Columns are named as the attributes
        of :class:`Design`, so the keyword `power` appears as `target_power`. An infeasible row
        keeps its inputs, has NaN for its results, and says why in `reason`, with any `min_m`.
        `doubt` says in a few words why a row's numbers may not hold, and is otherwise missing;
        print the design that you choose for its full notes. Designs with covariates or periods
        add `conditional_odds_ratio`, or `per_sequence` and `n_measurements`. Those with arms add
        `per_arm`, and those with looks `expected_n`, `expected_n_null` and `level`. A varied input
        stands as it was given, even if it is a conditional odds ratio. So do labels, and a
        spreadsheet may run one that starts with ``=``, ``+``, ``-`` or ``@`` as a formula: check
        labels from someone else before you export the table.

    Examples
    --------
    >>> import rankss
    >>> table = grid(rankss.cluster_size, vary={"m": [12, 24, 48]}, odds_ratio=2.05, gamma=0.07)
    >>> table[["m", "k", "min_m"]]
        m     k  min_m
    0  12   NaN   14.0
    1  24  16.0    NaN
    2  48   5.0    NaN
    """
    import pandas as pd

    if question not in _QUESTIONS:
        raise TypeError(
            "grid's first argument must be rankss.sample_size, cluster_size, power or "
            f"detectable_effect, not called; got {show(question)}. A search such as assure or "
            "cheapest starts from a design, so call it in a loop."
        )
    values = _check_vary(vary, fixed, question)
    given = {*values, *(name for name in fixed if fixed[name] is not None)}
    reported = _COLUMNS + [name for keyword in _MORE if keyword in given for name in _MORE[keyword]]
    rows = []
    for combination in itertools.product(*values.values()):
        varied = dict(zip(values, combination, strict=True))
        try:
            design = question(**fixed, **varied)
        except InfeasibleDesignError as error:
            results = {_column(name): fixed[name] for name in fixed if _column(name) in _COLUMNS}
            results = {name: value for name, value in results.items() if _is_plain(value)}
            results["test"] = fixed.get("test")
            conditional = getattr((fixed | varied).get("covariates"), "conditional", False)
            if conditional or "nonadherence" in given:
                results = {name: x for name, x in results.items() if name not in _MARGINAL}
            results |= {"reason": str(error), "min_m": error.min_m or math.nan}
        else:
            results = {name: getattr(design, name) for name in reported}
            results["doubt"] = notes.doubt(design)
        rows.append(results | {_column(name): value for name, value in varied.items()})
    columns = dict.fromkeys([*map(_column, values), *reported, "reason", "min_m", "doubt"])
    table = pd.DataFrame(rows, columns=list(columns))
    # As objects, since pandas' own string type would drop the figures that two_way merges.
    table["doubt"] = pd.Series([row.get("doubt") for row in rows], dtype=object)
    return table


def _is_plain(value: object) -> bool:
    """Whether a fixed keyword can stand in a column of numbers, as an effect or estimate cannot."""
    return not is_dataclass(value)


def _column(keyword: str) -> str:
    return "target_power" if keyword == "power" else keyword


def _check_vary(
    vary: Any, fixed: dict[str, Any], question: Callable[..., Design]
) -> dict[str, list[Any]]:
    if not isinstance(vary, Mapping) or not vary:
        raise TypeError(f"vary must be a dict such as {{'k': [10, 20]}}; got {show(vary)}.")
    keywords, values = inspect.signature(question).parameters, {}
    for name, options in vary.items():
        if name not in keywords:
            raise ValueError(
                f"vary has {show(name)}, but {question.__name__} takes only {', '.join(keywords)}. "
                "To vary a part of one, list whole objects, such as "
                "{'periods': [Periods.baseline(cac=cac) for cac in (0.5, 0.8)]}."
            )
        if name in fixed:
            raise ValueError(f"{name} is both in vary and fixed: give it once.")
        if isinstance(options, str) or not isinstance(options, Iterable):
            raise TypeError(f"vary[{name!r}] must be a list of values; got {show(options)}.")
        values[name] = list(itertools.islice(options, limits.GRID_ROWS.most + 1))
    if not 0 < (rows := math.prod(map(len, values.values()))) <= limits.GRID_ROWS.most:
        raise ValueError(
            f"vary must give from 1 to {limits.GRID_ROWS.most:,} combinations; got {rows:,}. For "
            "more, the functions of rankss.formulas broadcast."
        )
    return values
