"""The answer in a few words."""

from typing import NamedTuple

from .._display.result import percent, plural
from .._sizing.plan import Plan
from .._wording import notes, words

_BETWEEN = " \N{MIDDLE DOT} "


class Headline(NamedTuple):
    """What was asked for, and a line on the rest of the design."""

    lead: str
    rest: str
    disowned: str = ""
    """The design's own size, if those two give another."""


def headline(design: Plan) -> Headline:
    """What was solved for comes first. If a note disowns that, the size to act on does."""
    instead = next((note.instead for note in notes.for_documents(design) if note.instead), None)
    if instead is None:
        return _own(design)
    by_size = instead.plan._counts == design._counts
    better, own = _sizes(instead.plan), _sizes(design)[by_size]
    lead = better.pop(by_size)
    source = "The paper's formula" if design.method == "whitehead" else "The calculation"
    return Headline(
        lead[0].upper() + lead[1:],
        _BETWEEN.join([f"By {instead.by}", *better]),
        f"{source} gives {own}, which is not enough. Everything below describes that smaller "
        "trial, and so do the downloads.",
    )


def _sizes(design: Plan) -> list[str]:
    """The number randomized and, for clusters, their size and the participants in all."""
    clustered = design.k > 1
    counts = design._counts
    if len(set(counts)) == 1 and len(counts) > 2 and not design.periods:
        split = f"{counts[0]:,} in each of {len(counts)} arms"
    elif len(set(counts)) == 1:
        split = f"{counts[0]:,} per {'sequence' if design.periods else 'arm'}"
    elif design.periods:
        split = f"{min(counts):,} to {max(counts):,} per sequence"
    elif len(counts) > 2:
        least, most = min(counts[1:]), max(counts[1:])
        each = f"{least:,}" if least == most else f"{least:,} to {most:,}"
        split = f"{design.m0:,} control and {each} per experiment arm"
    else:
        split = f"{design.m0:,} control and {design.m1:,} experiment"
    size = f"{plural(design.m, 'cluster' if clustered else 'participant')}, {split}"
    if design.looks:
        size = f"up to {size}"
    if clustered or design.solved_for == "k":
        k = f"{design.k:,.1f}".removesuffix(".0")
        each = f"{k} per cluster{' per period' if design.periods else ''}"
        return [size, each + " on average" * bool(design.cv), plural(design.n, "participant")]
    return [size]


def _goal(design: Plan) -> str:
    """What the power is for, if there are several comparisons."""
    if (arms := design._trial.decision.arms) is None:
        return ""
    alike = arms.others is None and len(set(design._counts[1:])) == 1
    each = "each comparison" if alike else "the first arm"
    return " for " + {"each": each, "any": "at least one arm", "all": "all arms at once"}[arms.goal]


def _own(design: Plan) -> Headline:
    power = f"{percent(design.power)} power{' in simulation' if design.calibration else ''}"
    power += _goal(design)
    facts = [*_sizes(design), power]
    if design.looks:
        facts.append(f"{design.expected_n:,.0f} participants on average, as it may stop early")
    if design.assurance:
        facts.append(f"{percent(design.assurance.expected_power)} expected power")
    if design.cost is not None:
        facts.append(f"cost {design.cost:,.2f}".removesuffix(".00"))
    if design.margin or design.sides == 1:
        facts.append(f"{words.aim(design)} at the {words.level(design)}")
    undiluted = ", if all adhered" * any(design.nonadherence)
    lead = {
        "k": facts[1],
        "power": power,
        "effect": f"Odds ratio {design._adherent.odds_ratio:.4g}{undiluted}",
    }.get(design.solved_for, facts[0])
    rest = _BETWEEN.join(fact for fact in facts if fact != lead)
    return Headline(lead[0].upper() + lead[1:], rest)
