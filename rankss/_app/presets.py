"""The paper's three trials, by the paper's formula."""

from typing import NamedTuple

from .controls import Values
from .form import BLANK


class Preset(NamedTuple):
    """A filled form, and where it comes from."""

    title: str
    story: str
    values: Values


_PAPER = {**BLANK, "method": "whitehead"}

PRESETS = {
    "hops": Preset(
        "HoPS+",
        "HoPS+ randomized clinics in Mozambique. Its outcome, adherence to HIV treatment, is a "
        "skewed proportion.",
        {
            **_PAPER,
            "unit": "clusters",
            "better": "higher",
            "effect_odds_ratio": "2.05",
            "k": "45",
            "gamma": "0.07",
            "power": "0.85",
        },
    ),
    "biomarker": Preset(
        "Biomarker",
        "An individually randomized trial of a statin. Its outcome is a skewed marker of "
        "inflammation, with no pilot data. Halving the odds of a higher value takes as many "
        "people as doubling them.",
        {**_PAPER, "better": "lower", "effect_odds_ratio": "0.5"},
    ),
    "bridge": Preset(
        "BRIDGE",
        "A successor to BRIDGE asks whether community health workers control childhood seizures "
        "as well as physicians do. The proportions are illustrative: the trial's are unpublished.",
        {
            **_PAPER,
            "unit": "clusters",
            "aim": "margin",
            "outcome": "ordinal",
            "better": "lower",
            "categories": "0.48, 0.12, 0.1, 0.07, 0.05, 0.04, 0.04, 0.03, 0.03, 0.02, 0.01, 0.01",
            "levels": "0, 1, 2, 3, 4, 5, 6, 10, 12, 20, 30, 50",
            "effect": "none",
            "margin_odds_ratio": "1.5",
            "k": "24",
            "gamma": "0.14",
            "sides": "1",
        },
    ),
}
