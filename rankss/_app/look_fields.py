"""The fields for interim looks."""

from .controls import YES, Field, Option, Share, both, where

ROLES = ("efficacy", "futility")
_INTERIM = where("interim", YES)
_SPENDING = (
    Option("obrien_fleming", "O'Brien and Fleming's spending"),
    Option("pocock", "Pocock's spending"),
    Option("hwang_shih_decani", "Hwang, Shih and DeCani's spending"),
)
_STATED = (Option("z", "Stated z bounds"), Option("posterior", "A posterior probability"))
_NONE = Option("none", "Never early")


# fmt: off
def _parameters(role: str) -> tuple[Field, ...]:
    """Those of the rules that serve on either side."""
    posterior = where(role, "posterior")
    chance = "It stops below this."
    if role == "efficacy":
        chance = "It stops above this. Leave it empty for the one that holds the level."
    return (
        Field(f"{role}_shape", f"Shape of the spending for {role}",
              "-4 is near O'Brien and Fleming's, and 1 near Pocock's.",
              example="-2", when=where(role, "hwang_shih_decani")),
        Field(f"{role}_z", f"Bounds for {role}",
              "One for each interim look, or one for all. A higher z favours the effect.",
              control="text", example="3" if role == "efficacy" else "0", when=where(role, "z")),
        Share(f"{role}_probability", f"Posterior probability for {role}", chance,
              optional=role == "efficacy", when=posterior),
        Field(f"{role}_beyond", f"Odds ratio to pass, for {role}",
              "For non-inferiority, give the margin's.", default="1", when=posterior),
        Field(f"{role}_prior_sd", f"Prior's standard deviation, for {role}",
              "Of a normal log odds ratio. Leave it empty for a flat prior.",
              optional=True, when=posterior),
        Field(f"{role}_prior_mean", f"Prior's mean, for {role}", default="0",
              when=lambda values: bool(values.get(f"{role}_prior_sd"))),
    )


FIELDS = (
    Field("interim", "The trial may stop early", control="tick"),
    Share("looks", "Analyses",
          "Their number, the last included; or their shares of the outcomes, ending in 1.",
          control="text", example="3", when=_INTERIM),
    Field("accrual", "Between looks", control="select",
          when=both(_INTERIM, where("unit", "clusters")), options=(
        Option("clusters", "Whole clusters are added"),
        Option("participants", "The same clusters fill up", where("layout", "parallel")))),
    Field("efficacy", "Stop for efficacy by", control="select", when=_INTERIM, options=(
        *_SPENDING, Option("haybittle_peto", "Haybittle and Peto's z of 3"), *_STATED, _NONE)),
    *_parameters("efficacy"),
    Field("futility", "Stop for futility by", control="select", when=_INTERIM, options=(
        _NONE, *_SPENDING, Option("conditional_power", "Conditional power"), *_STATED)),
    Share("futility_power", "Conditional power", "It stops below this, under the assumed effect.",
          default="0.2", when=where("futility", "conditional_power")),
    *_parameters("futility"),
)
# fmt: on
