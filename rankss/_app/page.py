"""The page's HTML, and the messages that its script acts on."""

from pathlib import Path
from typing import Any

from .._display.html import render
from .._display.result import Summary, plural
from .._input import limits
from .._version import __version__
from . import form, stored
from .answer import Answer
from .checking import Check, Checked
from .explanations import EXPLANATIONS
from .figures import Picture
from .jobs import Job
from .presets import PRESETS
from .problems import FieldError

STATIC = Path(__file__).parent / "static"
MOST_PINS = 4
"""As many columns as can be read side by side."""


def part(name: str, **values: object) -> str:
    """Fill in one of the room's templates."""
    return render("_app", f"{name}.html.jinja", **values)


def document() -> str:
    """The page as it opens, with nothing assumed."""
    return part(
        "page",
        sections=form.SECTIONS,
        values=form.BLANK,
        offered=form.offered(form.BLANK),
        explanations=EXPLANATIONS,
        presets=PRESETS,
        max_bytes=limits.PAGE_STORED_BYTES.most,
        pilot_bytes=limits.PAGE_PILOT_BYTES.most,
        most_pins=MOST_PINS,
        version=__version__,
    )


def result(found: Answer | FieldError | None, opened: stored.Stored | None) -> str:
    """The answer and its notes, or why there is none."""
    if isinstance(found, FieldError):
        field = form.FIELDS[found.field] if found.field else None
        changed = None if field in (*form.WORDING, *form.CURVES) else opened
        return part("no_answer", error=found, field=field, opened=changed)
    return part("answer", answer=found, opened=opened)


def pilot_view(view: Summary | None, *, answered: bool) -> str:
    """What was read. Once there is an answer, the notes stand beside that."""
    if view is None:
        return ""
    return view._replace(title="What was read", notes=() if answered else view.notes).html()


def pictures(drawn: list[Picture] | FieldError | None) -> str:
    """The figures, or why there are none."""
    if isinstance(drawn, FieldError):
        return part("pictures", pictures=[], failure=str(drawn))
    return part("pictures", pictures=drawn, failure=None)


def simulation(state: Check | Checked | FieldError | None) -> str:
    """A check that is running or done, or why there is none."""
    return part(
        "simulation",
        running=state if isinstance(state, Check) else None,
        checked=state if isinstance(state, Checked) else None,
        reason=with_its_field(state) if isinstance(state, FieldError) else "",
    )


def with_its_field(error: FieldError) -> str:
    """A problem, for a place away from its field."""
    label = f"{form.FIELDS[error.field].label}: ".replace("?:", "?") if error.field else ""
    return f"{label}{error}"


def status(found: Answer | FieldError) -> dict[str, Any]:
    """The line that stays in view and is read aloud, and any problem."""
    if isinstance(found, FieldError):
        return {"status": f"No answer yet. {with_its_field(found)}", "problem": problem(found)}
    count = len(found.notes) + len(found.pilot_notes)
    notes = f" ({plural(count, 'note')})" if count else ""
    harm = found.verdict.kind == "harm"
    warning = f"{found.verdict.title}: " if harm else ""
    if found.provisional:
        notes = ", not yet simulated"
    return {
        "status": warning + found.headline.lead + notes,
        "problem": None,
        "harm": harm,
        "card": found.card,
        "provisional": found.provisional,
    }


def problem(error: FieldError) -> dict[str, Any]:
    """What to show beside which field."""
    return {"field": error.field, "message": str(error), "unfinished": error.unfinished}


def progress(job: Job | None, remark: str) -> dict[str, Any]:
    """A job's stage, and the share done if that is known; or else the remark on the last one."""
    if job is None:
        return {"running": False, "share": None, "text": remark}
    if not job.started:
        return {"running": True, "share": None, "text": "Waiting for other simulations to end…"}
    if job.calibrates:
        return {"running": True, "share": None, "text": "Simulating one size after another…"}
    if job.progress == 1:
        return {"running": True, "share": None, "text": "Checking the size, and writing…"}
    return {"running": True, "share": job.progress, "text": "Simulating for the report…"}
