"""The fields for a pilot's file: its columns, and what the design takes from it."""

from functools import partial

from .controls import YES, Field, Rule, Values, both, where

WORKBOOK = "workbook"
"""How the field "pilot" starts, for a file with several sheets."""


def _given(name: str) -> Rule:
    return lambda values: bool(values.get(name))


def _has_sheets(values: Values) -> bool:
    return values.get("pilot", "").startswith(WORKBOOK)


def _over_periods(values: Values) -> bool:
    return _CLUSTERED(values) and bool(values.get("pilot_period")) and not _PARALLEL(values)


_FILE = _given("pilot")
_CLUSTERED = both(_given("pilot_cluster"), where("unit", "clusters"))
_PARALLEL = where("layout", "parallel")
_Column = partial(Field, control="menu", optional=True, when=_FILE)
_Use = partial(Field, control="tick", default=YES)

# fmt: off
READING = (
    Field("pilot", "Pilot file",
          "CSV, Excel, SPSS, Stata or SAS, with a row for each outcome. The rows stay in the "
          "calculator's memory until you leave.", control="file", optional=True),
    Field("pilot_sheet", "Sheet", control="menu", when=_has_sheets),
    Field("pilot_y", "Outcome's column", control="menu", when=_FILE),
    _Column("pilot_arm", "Arm's column"),
    _Column("pilot_control", "Control arm's label", "Needed unless the arms are 0 and 1.",
            when=_given("pilot_arm")),
    _Column("pilot_cluster", "Cluster's column"),
    _Column("pilot_period", "Period's column"),
    _Column("pilot_participant", "Participant's column", "If the same people were measured again.",
            when=_given("pilot_period")),
    _Column("pilot_covariates", "Covariates' columns", control="boxes"),
    Field("pilot_levels", "Outcome's categories, lowest first", "If they are words.",
          control="text", example="none, mild, severe", optional=True, when=_FILE),
    Field("pilot_missing", "Codes for no value",
          "Part them by commas. Or give each column a line, such as age: 999",
          control="lines", example="-99, not done", optional=True, when=_FILE),
    Field("pilot_nan_policy", "Leave out rows with missing values", control="tick", when=_FILE),
)
"""Each but the first is named for its keyword in `read_data`."""

TAKING = (
    _Use("use_outcome", "Use the pilot's outcome",
         "The design then holds each distinct value and its share. So do its downloads.",
         when=_given("pilot_y")),
    _Use("use_gamma", "Use the pilot's rank ICC", when=_CLUSTERED),
    _Use("use_sizes", "Use the pilot's cluster sizes",
         "If their mean is to be found, only their variation is used.", when=_CLUSTERED),
    _Use("use_cac", "Use the pilot's cluster autocorrelation", when=_over_periods),
    _Use("use_iac", "Use the pilot's individual autocorrelation",
         "With it come the share who stay to the next period, and whether it fades.",
         when=both(_over_periods, _given("pilot_participant"))),
    _Use("use_covariates", "Adjust for the pilot's covariates",
         when=_given("pilot_covariates")),
)
# fmt: on

FIELDS = (*READING, *TAKING)
