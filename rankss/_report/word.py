"""A report for Word, in Word's own styles, so that it takes on those of the user's protocol."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches, Mm, Pt
from docx.table import Table as WordTable

from .._display.document import Block, Facts, Figure, Heading, Items, Paragraph, Table
from .._version import __version__

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDTH = 170
"""Of the text on an A4 page, in millimetres."""


def write(file: Path, title: str, blocks: Sequence[Block]) -> None:
    """One A4 document."""
    document = _blank(_text(title))
    for block in blocks:
        _add(document, block)
    document.save(str(file))


def _blank(title: str) -> Document:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    for name, points, before, after in (
        ("Normal", 10.5, 0, 6),
        ("Title", 18, 0, 6),
        ("Heading 1", 13, 12, 4),
        ("Caption", 9, 8, 4),
    ):
        style = document.styles[name]
        style.font.name, style.font.size = "Calibri", Pt(points)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    record = document.core_properties
    record.title, record.author, record.comments = title[:255], f"rankss {__version__}", ""
    document.add_heading(title, 0)
    return document


def _add(document: Document, block: Block) -> None:
    match block:
        case Heading(text, level, new_page):
            document.add_heading(_text(text), level).paragraph_format.page_break_before = new_page
        case Paragraph(text, lead):
            document.add_paragraph().add_run(_text(text), "Strong" if lead else None)
        case Items(items, numbered):
            for item in items:
                document.add_paragraph(_text(item), "List Number" if numbered else "List Bullet")
        case Facts(rows):
            _table(document, rows, first=28, figures=False)
        case Table(rows, caption):
            if caption:
                above = document.add_paragraph(_text(caption), "Caption")
                above.paragraph_format.keep_with_next = True
            table = _table(
                document, rows, first=max(_WIDTH - 32 * (len(rows[0]) - 1), 42), figures=True
            )
            table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        case Figure(png, width, _, caption):
            holder = document.add_paragraph()
            holder.paragraph_format.keep_with_next = True
            picture = holder.add_run().add_picture(io.BytesIO(png), width=Inches(width))
            picture._inline.docPr.set("descr", _text(caption))
            document.add_paragraph(_text(caption), "Caption")


def _table(
    document: Document, rows: Sequence[Sequence[str]], first: int, figures: bool
) -> WordTable:
    """`first` is the labels' width. Figures stand to the right, under a row of headings."""
    others = len(rows[0]) - 1
    widths = [Mm(first), *(Mm((_WIDTH - first) / others) for _ in range(others))]
    table: WordTable = document.add_table(len(rows), len(widths), "Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    for i, row in enumerate(rows):
        table.rows[i]._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        for j, (cell, text) in enumerate(zip(table.rows[i].cells, row, strict=True)):
            cell.width, line = widths[j], cell.paragraphs[0]
            line.add_run(_text(text), "Strong" if (i if figures else j) == 0 else None)
            line.paragraph_format.space_after = Pt(1)
            line.paragraph_format.keep_with_next = i < len(rows) - 1
            line.alignment = WD_ALIGN_PARAGRAPH.RIGHT if figures and j else None
    return table


def _text(text: str) -> str:
    """With a mark for any character that the format cannot hold."""
    return _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text)
