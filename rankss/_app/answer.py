"""Everything that the page says of a design, worked out away from the event loop."""

import json
from dataclasses import dataclass
from typing import Any

from .._design.result import Design
from .._messages import message_of
from .._wording import summary as printed
from .._wording.description import Description
from .._wording.terms import PLAIN
from . import form, jobs, sensitivity
from .controls import Values
from .headline import Headline, headline
from .pilot import PilotFile, pilot
from .problems import FieldError, located
from .question import question, wording
from .reading import Reader
from .stored import Stored, to_keep
from .verdict import Verdict, verdict
from .voice import in_page_words

_MET_BY = {"cac_may_fade": "decay", "rows_omitted": "use_outcome", "open_cohort": "use_iac"}
"""A pilot's notes, and the boxes that make the design say or do the same."""
_ON_CAC = ("cac_may_fade", "new_people", "uncertain_cac")
"""Those that concern only its cluster autocorrelation."""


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
    pilot_notes: tuple[str, ...]
    """Those on reading the pilot. They may quote a cell, so they are not on the card."""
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
    values: Values,
    opened: Stored | None = None,
    calibrated: jobs.Calibrated | None = None,
    file: PilotFile | None = None,
) -> Answer:
    """Answer the form, or raise a `FieldError`. An opened design stands until it is changed."""
    read = Reader(values)
    names, ranges = wording(values), sensitivity.ranges(read)
    unchanged = opened and form.assume_the_same(values, opened.values)
    stored = opened if unchanged else None
    piloted = pilot(values, file)
    if (better := read.choice("better")) is None and not stored:
        raise FieldError("better", "Choose one, to tell a benefit from a harm.", unfinished=True)
    if stored:
        design = stored.design
        python = (
            "import json\nfrom pathlib import Path\n\nimport rankss\n\n"
            f"record = json.loads(Path({stored.name!r}).read_bytes())\n"
            "design = rankss.Design.from_dict(record)"
        )
    else:
        call = question(values, piloted.data if piloted else None)
        reading = f"{piloted.python}\n" if piloted else ""
        design, python = call(), f"{call.imports()}\n\n{reading}{call.python('design = ')}"
    provisional = not stored and values.get("method") == "calibrated"
    if provisional and calibrated and calibrated.settings == jobs.settings(design, values):
        design, python, provisional = calibrated.design, f"{python}\n{calibrated.python}", False
    judged = verdict(design, better, turned=read.ticked("reversed"))
    if judged.kind == "harm":  # the documents leave the page, and must take its warning along
        warning = f"WARNING: {judged.title}. {judged.text}"
        names["effect_grounds"] = f"{warning} {names.get('effect_grounds') or ''}"
    try:
        protocol = design.protocol(annex=read.ticked("annex"), **names)
    except ValueError as error:
        fields = {name: name if name in read else "arm_names" for name in names}
        raise located(error, fields, None) from error
    summary, lines = design._summary(), headline(design)
    card = {"Answer": lines.lead, "Size and power": lines.rest, "Aim": judged.title}
    if lines.disowned:
        card["Not enough"] = lines.disowned
    said = tuple(map(in_page_words, summary.notes))
    card |= {"Notes": " ".join(said) or "None", **dict(summary.facts)}
    title = printed.headline(Description(design, PLAIN), notes=())
    met = [kind for kind, tick in _MET_BY.items() if read.ticked(tick)]
    if not read.ticked("use_cac"):
        met += _ON_CAC
    return Answer(
        values=values,
        design=design,
        stored=stored,
        python=f"{python}\nprint(design)",
        headline=lines,
        verdict=judged,
        card=card,
        notes=said,
        pilot_notes=piloted.notes(design.notes, met=met) if piloted else (),
        summary=summary._replace(title=title, notes=()).html(),
        protocol=protocol,
        wording=names,
        ranges=ranges,
        provisional=provisional,
    )
