"""A report's blocks, in order. The first page stands alone."""

from collections.abc import Iterator

from .._display.document import Block, Facts, Heading, Paragraph, paragraph
from .._wording import annex, notes, statement, summary
from .._wording.description import Description
from . import figures
from .check import Check


def title(described: Description) -> str:
    """With the outcome's name."""
    name = described.terms.outcome_name
    return f"Sample size: {name}" if name else "Sample size"


def blocks(described: Description, check: Check) -> Iterator[Block]:
    """All but the title."""
    found = check.revise(notes.for_documents(described.plan))
    glance, sections = summary.summarize(described, found), annex.sections(described, found)
    yield Paragraph(glance.title, lead=True)
    yield Heading("The design at a glance")
    yield Facts(glance.facts)
    if not check.contradiction:
        yield Heading("Check by simulation")
        yield Paragraph(check.said(found))
    yield Heading("Statement for the protocol")
    yield from statement.paragraphs(described, found)

    yield Heading("Figures", new_page=True)
    for number, figure in enumerate(figures.draw(described.plan, described.terms), start=1):
        yield figure._replace(caption=f"Figure {number}. {figure.caption}")
    yield Heading("Sensitivity")
    yield from sections.pop("Sensitivity")

    references = sections.pop("References")
    if check.result:
        sections["The simulation"] = [paragraph(check.method())]
    yield from annex.blocks({**sections, "References": references})
