"""A protocol's section on the sample size, as plain text."""

from .._display.document import Text, as_text
from . import annex, notes, statement
from .description import Description


def text(described: Description, with_annex: bool) -> str:
    """The statement, and then any annex."""
    found = notes.for_documents(described.plan)
    blocks: list[Text] = [*statement.paragraphs(described, found)]
    if with_annex:
        blocks += annex.blocks(annex.sections(described, found))
    return as_text(blocks)
