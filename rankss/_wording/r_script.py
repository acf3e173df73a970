"""A base-R script that recomputes a design from its inputs.

It sets the inputs as variables, defines `arms(delta)` and `tied` for the outcome, takes the
parts' files and the method's `power_of(m, k, delta, gamma)`, and solves the question. Of the
files in r/functions, it includes those that it uses.
"""

import re
import textwrap
from collections.abc import Iterator
from importlib import resources

from .._sizing import comparisons, survivors
from .._sizing.plan import Plan
from .._version import __version__
from . import notes, r_outcome, words
from .method import title
from .r_inputs import inputs, literal

_PACKAGE = resources.files("rankss")


def script(plan: Plan) -> str:
    """The script. A calibrated design's size is taken as given."""
    question = _question(plan)
    body = [r_outcome.arms(plan), *map(_code, _files(plan, question))]
    given = inputs(plan, question) + "".join(f"{line}\n" for line in _settled(plan))
    return "\n".join([_header(plan), given, *_functions(body), *body])


def _question(plan: Plan) -> str:
    """What the script solves for."""
    if plan.solved_for == "budget":
        return "power"
    # Two stated arms have a slightly different effect at each allocation, which the search in R
    # does not follow.
    moving = plan.prices and plan.prices._by_arm and r_outcome.moves_with_allocation(plan)
    # With several arms, it searches for neither the allocation nor the bounds.
    arms = plan._trial.decision.arms
    unsearched = (moving or arms) and plan.solved_for == "cost"
    bounded = arms and plan.looks and plan.solved_for != "effect"
    given = plan.calibration or plan.review or unsearched or bounded
    return "power" if given else plan.solved_for


def _files(plan: Plan, question: str) -> Iterator[str]:
    """The script's body, in order."""
    yield from r_outcome.files(plan)
    if question != "effect":
        yield "_wording/r/side"

    methods = sorted({plan._method.name, *["whitehead"] * bool(plan.assurance or plan.looks)})
    for part in plan._trial.parts:
        names = dict.fromkeys(name for method in methods for name in part.r_files(method))
        yield from (f"_sizing/parts/{name}" for name in names)
    yield f"_sizing/methods/{plan._method.name}"
    yield from (f"_sizing/parts/{name}" for name in _around_one_test(plan))
    arms = plan._trial.decision.arms

    yield "_wording/r/expected_goal" if plan.assurance else "_wording/r/power_goal"
    if plan.assurance and plan.assurance.delta and any(plan.nonadherence):
        yield "_wording/r/expected_diluted"
    if plan.assurance and plan.looks and not arms:
        yield "_wording/r/expected_with_looks"
    if question == "n" and (plan.assurance or (plan._method.clusters and plan._trial.one_test)):
        yield "_wording/r/questions/" + ("n_assured" if plan.assurance else "n_closed_form")
    elif question != "power":
        yield f"_wording/r/questions/{question}"
    yield "_wording/r/report"
    yield f"_wording/r/report_{'arms' if arms else plan._trial.structure.layout.group}"
    if plan.assurance:
        yield "_wording/r/report_assurance"
    if plan.looks:
        yield "_wording/r/report_arms_looks" if arms else "_wording/r/report_looks"
    if plan.prices:
        yield "_wording/r/report_cost"


def _around_one_test(plan: Plan) -> Iterator[str]:
    """The files that each wrap `power_of` in turn: for lost clusters, looks and arms."""
    arms = plan._trial.decision.arms
    if plan.cluster_attrition:
        yield from ("lost_clusters", f"lost_clusters_{plan._trial.structure.layout.group}")
    if plan.looks:
        yield from ("walk", *["boundaries"] * (not arms), "looks")
    if arms:
        yield from ("arms", "arms_looks" if plan.looks else "arms_fixed")


def _settled(plan: Plan) -> Iterator[str]:
    """What those files take from the design, beyond its keywords."""
    trial, structure = plan._trial, plan._trial.structure
    fewest = plan._method.fixed_fewest(trial)
    if plan.cluster_attrition:
        least = survivors.fewest_left(structure, fewest)
        yield f"fewest_left <- {least}  # the fewest clusters that can be analysed"
    if plan.cluster_attrition and structure.layout.over_periods:
        yield f"every_sequence_needed <- {literal(survivors.every_sequence_needed(structure))}"
        yield f"for_cv <- {survivors.for_cv(structure, fewest)}  # clusters that a sequence needs"
    if not trial.decision.arms:
        return
    yield f"power_for <- {literal(trial.goal)}"
    if plan.looks:
        for name, bounds in comparisons.bounds(trial, plan._counts)._asdict().items():
            yield f"{name}_z <- {literal(bounds)}"


def _code(name: str) -> str:
    return (_PACKAGE / f"{name}.R").read_text(encoding="utf-8")


def _functions(body: list[str]) -> list[str]:
    """The functions that the body calls, each after those that it calls itself."""
    names = sorted(
        file.name.removesuffix(".R") for file in (_PACKAGE / "_wording/r/functions").iterdir()
    )
    found: dict[str, str] = {}

    def collect(code: str) -> None:
        for name in names:
            if name not in found and re.search(rf"(?<![\w$]){name}\(", code):
                definition = _code(f"_wording/r/functions/{name}")
                collect(definition.replace(f"{name}(", ""))
                found[name] = definition

    collect("".join(body))
    return list(found.values())


def _header(plan: Plan) -> str:
    text = f"Written by rankss {__version__}, for base R. "
    if (record := plan.calibration) is None:
        text += f"It recomputes this {words.kind(plan)} trial by {title(plan._method, plan.test)}."
    else:
        text += (
            f"This trial's size came from simulation (seed {record.seed}, {record.n_sim} trials, "
            f"test {record.test}, simulated power {plan.power:.4f} with a Monte Carlo SE of "
            f"{record.power_se:.4f}), which the script does not repeat. It takes the size as given "
            "and, as an analytic cross-check, computes its power by the refined method, which "
            "assumes the small-sample test."
        )
    paragraphs = [text, *(f"Note: {limit}" for limit in notes.limitations(plan))]
    return "\n#\n".join(map(_comment, paragraphs)) + "\n"


def _comment(text: str) -> str:
    """Only printable ASCII, so that no character of a user's label can end the comment."""
    printable = re.sub("[^ -~]", "?", text)
    return textwrap.fill(printable, 92, initial_indent="# ", subsequent_indent="# ")
