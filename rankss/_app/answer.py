"""Everything that the page says of a design, worked out away from the event loop."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._design.result import Design
from .._display.result import percent, plural
from .._messages import message_of
from .._wording import words
from . import form, jobs, sensitivity
from .controls import Values
from .problems import FieldError, located
from .question import question, wording
from .reading import Reader
from .stored import Stored, to_keep
from .verdict import Verdict, verdict
from .voice import in_page_words


class Headline(NamedTuple):
    """What was asked for, and a line on the rest of the design."""

    lead: str
    rest: str


@dataclass(frozen=True)
class Answer:
    """`stored` is the file that the design comes from, if it is not the form's."""

    values: Values
    design: Design
    stored: Stored | None
    python: str
    headline: Headline
    verdict: Verdict
    card: dict[str, str]
    """The design as a column of a table, for when it is pinned."""
    notes: tuple[str, ...]
    summary: str
    """The library's own HTML, in which users' text is escaped."""
    protocol: str
    wording: dict[str, Any]
    ranges: sensitivity.Ranges
    provisional: bool
    """Whether the design is only where a calibration, which the form asks for, will start."""

    @property
    def earlier_notes(self) -> list[str]:
        """Notes in the file that today's code does not give in those words."""
        stored = self.stored.notes if self.stored else ()
        today = set(self.design.notes) if stored else set()
        return [note for note in stored if note and note not in today]

    @property
    def advises_refined(self) -> bool:
        """Whether a note points to the refined method, and the form can give what it promises."""
        design = self.design
        cures = [cure for note in design._summary().notes for cure in message_of(note).cures]
        named = {"method": "refined"} in cures
        lossy = self.stored and self.stored.left_out
        return named and design.method in ("whitehead", "rosner_glynn") and not lossy

    def file(self, name: str) -> str:
        """The text of "design.R" or "design.json". An opened file keeps its numbers."""
        if name == "design.json":
            record = self.stored.record if self.stored else self.design.to_dict()
            return json.dumps(record | {"form": to_keep(self.design, self.values)}, indent=2)
        try:
            return self.design.to_r()
        except ValueError as error:
            raise located(error, {}, None) from error


def answer(
    values: Values, opened: Stored | None = None, calibrated: jobs.Calibrated | None = None
) -> Answer:
    """Answer the form, or raise a `FieldError`. An opened design stands until it is changed."""
    names, ranges = wording(values), sensitivity.ranges(Reader(values))
    unchanged = opened and form.assumptions(values) == form.assumptions(opened.values)
    stored = opened if unchanged else None
    if (better := Reader(values).choice("better")) is None and not stored:
        raise FieldError("better", "Choose one, to tell a benefit from a harm.", unfinished=True)
    if stored:
        design = stored.design
        python = (
            "import json\nfrom pathlib import Path\n\nimport rankss\n\n"
            f"record = json.loads(Path({stored.name!r}).read_bytes())\n"
            "design = rankss.Design.from_dict(record)"
        )
    else:
        call = question(values)
        design, python = call(), f"{call.imports()}\n\n{call.python('design = ')}"
    provisional = not stored and values.get("method") == "calibrated"
    if provisional and calibrated and calibrated.settings == jobs.settings(design, values):
        design, python, provisional = calibrated.design, f"{python}\n{calibrated.python}", False
    try:
        protocol = design.protocol(annex=Reader(values).ticked("annex"), **names)
    except ValueError as error:
        raise located(error, {name: name for name in names}, None) from error
    summary, lines, judged = design._summary(), headline(design), verdict(design, better)
    card = {"Answer": lines.lead, "Size and power": lines.rest, "Aim": judged.title}
    said = tuple(map(in_page_words, summary.notes))
    card |= {"Notes": " ".join(said) or "None", **dict(summary.facts)}
    return Answer(
        values=values,
        design=design,
        stored=stored,
        python=f"{python}\nprint(design)",
        headline=lines,
        verdict=judged,
        card=card,
        notes=said,
        summary=summary._replace(notes=()).html(),
        protocol=protocol,
        wording=names,
        ranges=ranges,
        provisional=provisional,
    )


def headline(design: Design) -> Headline:
    """The design in two lines, with what was solved for in the first."""
    clustered = design.k > 1
    counts = design.per_sequence or (design.m0, design.m1)
    if len(set(counts)) == 1:
        split = f"{counts[0]:,} per {'sequence' if design.periods else 'arm'}"
    elif design.periods:
        split = f"{min(counts):,} to {max(counts):,} per sequence"
    else:
        split = f"{design.m0:,} control and {design.m1:,} experiment"
    size = f"{plural(design.m, 'cluster' if clustered else 'participant')}, {split}"
    if design.looks:
        size = f"up to {size}"
    k = f"{design.k:,.1f}".removesuffix(".0")
    each = f"{k} per cluster{' per period' if design.periods else ''}"
    if design.cv:
        each += " on average"
    power = f"{percent(design.power)} power{' in simulation' if design.calibration else ''}"

    facts = [size, each, plural(design.n, "participant"), power] if clustered else [size, power]
    if design.looks:
        facts.append(f"{design.expected_n:,.0f} participants on average, as it may stop early")
    if design.assurance:
        facts.append(f"{percent(design.assurance.expected_power)} expected power")
    if design.cost is not None:
        facts.append(f"cost {design.cost:,.2f}".removesuffix(".00"))
    if design.margin or design.sides == 1:
        facts.append(f"{words.aim(design)} at the {words.level(design)}")
    lead = {
        "k": each,
        "power": power,
        "effect": f"Odds ratio {design.odds_ratio:.4g}",
    }.get(design.solved_for, size)
    rest = " \N{MIDDLE DOT} ".join(fact for fact in facts if fact != lead)
    return Headline(lead[0].upper() + lead[1:], rest)
