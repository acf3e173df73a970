"""The fields for the outcome."""

from .controls import YES, Field, Option, Share, Values, unless, where
from .scores import may_be_scores

_CONTINUOUS = where("outcome", "continuous")
_ORDINAL = where("outcome", "ordinal")
_BINARY = where("outcome", "binary")
_LISTED = where("known_by", "categories")
_SUMMARY = where("known_by", "quantiles")
QUANTILES = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}


def _may_be_scores(values: Values) -> bool:
    return may_be_scores(values.get("categories", ""))


def _can_be_labelled(values: Values) -> bool:
    return _LISTED(values) and values.get("categories_are") != "scores"


# fmt: off
FIELDS = (
    Field("outcome", "Type", control="radio", when=unless("use_outcome"), options=(
        Option("continuous", "Continuous"),
        Option("ordinal", "Ordinal"),
        Option("binary", "Binary"))),
    Field("better", "Which way is better?",
          "Later categories are higher, and so is having the event. For deaths, lower is better.",
          control="radio", unset=True, optional=True, options=(
        Option("higher", "Higher is better", sets=("direction", "higher")),
        Option("lower", "Lower is better", sets=("direction", "lower")))),
    Field("reversed", "Reverse the scale, so that a benefit is an odds ratio above 1",
          "State the outcome as it is recorded, and the effect and any margin on the reversed "
          "scale.", control="tick", when=where("better", "lower")),
    Share("floor", "Share tied at a lower limit",
          "Of the control arm, such as zeros or values below detection. Skew does not matter.",
          optional=True, when=_CONTINUOUS),
    Share("ceiling", "Share tied at an upper limit", optional=True, when=_CONTINUOUS),
    Share("p0", "Control risk", "The event is the higher outcome.", example="0.3", when=_BINARY),
    Field("known_by", "Known by", control="select", when=_ORDINAL, options=(
        Option("categories", "Each category's share"),
        Option("quantiles", "A median and quartiles"),
        Option("ties", "The share of pairs that tie"))),
    Share("categories", "Categories, lowest first",
          "Proportions, percentages or counts. You can paste a row or a column.",
          control="list", example="0.2, 0.5, 0.3", when=_LISTED),
    Field("categories_are", "What are these numbers?",
          "Many small whole numbers repeat, as patients' scores do.",
          control="radio", unset=True, when=_may_be_scores, options=(
        Option("counts", "A count for each category"),
        Option("scores", "A score for each patient"))),
    Field("stated_for", "These describe", control="select", when=_LISTED, options=(
        Option("pi0", "The control arm"),
        Option("pi_bar", "The mean of both arms"))),
    Field("levels", "Category labels", "Parted by commas, or one to a line.",
          control="list", optional=True, when=_can_be_labelled),
    Field("scale", "Values on the scale",
          "Write -1..28 for the whole numbers from -1 to 28, or list them.",
          control="list", example="-1..28", when=_SUMMARY),
    Field("median", "Control arm's median", example="18", when=_SUMMARY),
    Field("lower_quartile", "Its lower quartile", optional=True, when=_SUMMARY),
    Field("upper_quartile", "Its upper quartile", optional=True, when=_SUMMARY),
    Field("heaps", "Values that many share",
          "A line for each, with its share of the control arm: -1 = 25% if a quarter die.",
          control="lines", example="-1 = 25%\n0 = 5%", optional=True, when=_SUMMARY),
    Share("ties", "Share of pairs that tie", "As papers on win statistics report it.",
          example="0.2", when=where("known_by", "ties")),
    Field("hierarchy", "Events such as death outrank this outcome", control="tick",
          when=unless("use_outcome")),
    Field("events", "Events, worst first",
          "A line for each: its name, then its control and experiment risks among those with no "
          "worse event.",
          control="lines", example="death 20% 12%\nreadmission 20% 15%",
          when=where("hierarchy", YES)),
)
# fmt: on
