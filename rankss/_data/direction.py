"""Put a trial's outcomes on its design's scale, on which the effect and any margin are stated."""

from typing import Any

import numpy as np

from .._input.labels import key, listing
from .._outcomes import Outcome
from .trial_data import TrialData

TURNED = (
    "The design's outcome runs the other way from the data's, so the outcomes were turned round. "
    "A higher outcome in this result is a lower one in the data."
)


def aligned(outcome: Outcome, data: TrialData) -> tuple[dict[str, Any], list[str]]:
    """The keywords that turn the data round, if the design needs that, and any doubt about it."""
    if data._in_design_order:
        return {}, []
    levels, planned = data._columns.levels, getattr(outcome, "levels", None) or ()
    place = {key(level): i for i, level in enumerate(planned)}
    notes: list[str] = []
    seen: Any = levels or (np.unique(data._columns.y).tolist() if planned else [])
    steps = np.diff([place[key(label)] for label in seen if key(label) in place])
    if steps.size and ((steps > 0).all() or (steps < 0).all()):
        turn = bool(steps[0] < 0)
    else:
        numbers = [level for level in levels or () if not isinstance(level, str)]
        already = len(numbers) > 1 and numbers == sorted(numbers, reverse=True)
        turn = outcome._falls() and not already
        if steps.size or any(isinstance(level, str) for level in planned):
            notes.append(
                f"The design's levels are {listing(planned)}, and the data's are not those. Check "
                "that both run in the same direction."
            )
    if not turn:
        return {}, notes
    if levels is not None:
        return {"levels": levels[::-1]}, notes
    y = np.full(data._columns.rows.size, np.nan)
    y[data._columns.rows] = -data._columns.y
    return {"y": y}, notes
