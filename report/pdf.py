"""A document as a PDF."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import cm
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Frame,
    HRFlowable,
    Image,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Spacer,
)

from . import pdf_text as type_
from .content.blocks import Block, Chart, Columns, Document, Facts, Headline, Section, Table, Text
from .fonts import in_font
from .pdf_tables import data_table, facts_table, grid, is_short
from .pdf_text import markup, paragraph
from .style import ACCENT, GUTTER, MUTED, PAGE_WIDTH, SEVERITY_COLOURS, WASH
from .text import printable

_WIDTH = PAGE_WIDTH * cm
_LEFT = (A4[0] - _WIDTH) / 2
_TOP, _BOTTOM = 1.5 * cm, 1.7 * cm


def pdf_file(document: Document) -> bytes:
    type_.register_fonts()

    def footer(canvas: Any, template: Any) -> None:
        canvas.setFont(type_.REGULAR, 6.8)
        canvas.setFillColor(MUTED)
        canvas.drawString(_LEFT, 1.0 * cm, in_font(f"{document.title} · {document.imprint}"))
        canvas.drawRightString(_LEFT + _WIDTH, 1.0 * cm, f"Page {template.page}")

    buffer = io.BytesIO()
    frame = Frame(_LEFT, _BOTTOM, _WIDTH, A4[1] - _TOP - _BOTTOM, 0, 0, 0, 0)
    BaseDocTemplate(
        buffer,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=footer)],
        title=printable(document.title),
        subject=printable(document.subject),
        author="",
        creator=printable(document.imprint),
        lang="en",
        initialFontName=type_.REGULAR,
    ).build(
        [
            paragraph(document.title, type_.TITLE),
            paragraph(document.subject, type_.SUBJECT),
            _headline(document.headline),
            *(part for section in document.sections for part in _section(section)),
        ]
    )
    return buffer.getvalue()


def _headline(headline: Headline) -> Any:
    padding, facts_width = 11, 7.6 * cm if headline.facts else 0.1 * cm
    room = _WIDTH - facts_width - 2 * padding
    shrink = min(1.0, 0.95 * room / type_.text_width(headline.value, type_.VALUE))
    large = type_.VALUE.clone("", fontSize=shrink * type_.VALUE.fontSize)
    result = [
        paragraph(headline.label, type_.LABEL),
        paragraph(headline.value, large),
        paragraph(headline.note, type_.TERM),
    ]
    facts = [facts_table(headline.facts, facts_width)] if headline.facts else []
    return grid(
        [[result, facts]],
        [_WIDTH - facts_width - padding, facts_width + padding],
        ("BACKGROUND", (0, 0), (-1, -1), WASH),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        *((f"{side}PADDING", (0, 0), (0, 0), padding) for side in ("LEFT", "TOP", "BOTTOM")),
    )


def _section(section: Section) -> Iterator[Any]:
    """The heading stays with what follows it, and only a long table is split between pages."""
    lead = [
        Spacer(0, 8),
        paragraph(section.title, type_.HEADING),
        HRFlowable(width="100%", thickness=0.5, color=ACCENT, spaceBefore=1, spaceAfter=6),
    ]
    for block in section.blocks:
        parts = [*lead, *_flowables(block, _WIDTH)]
        lead = []
        if isinstance(block, Table) and not is_short(block):
            yield from (CondPageBreak(4 * cm), *parts)
        else:
            yield KeepTogether(parts)


def _flowables(block: Block, width: float) -> list[Any]:
    if isinstance(block, Text):
        lead = f"<b>{markup(block.lead)}</b> " if block.lead else ""
        return [Paragraph(lead + markup(block.text), type_.SMALL if block.small else type_.BODY)]
    if isinstance(block, Facts):
        return [facts_table(block.rows, width)]
    if isinstance(block, Table):
        return data_table(block, width)
    if isinstance(block, Chart):
        drawing = block.drawing
        picture = Image(io.BytesIO(drawing.embedded[1]), drawing.width * cm, drawing.height * cm)
        picture.hAlign = "LEFT"
        return [picture, Spacer(0, 2), paragraph(block.caption, type_.SMALL)]
    if isinstance(block, Columns):
        half = (width - GUTTER * cm) / 2
        cells = [_stack(block.left, half), "", _stack(block.right, half)]
        return [grid([cells], [half, GUTTER * cm, half], spaceAfter=6, splitInRow=1)]
    colour = SEVERITY_COLOURS[block.severity]
    about = " · ".join(markup(part) for part in (block.code, block.where) if part)
    label = f'<font color="{colour}"><b>{block.severity.capitalize()}</b></font> · {about}'
    message = f"{markup(block.message)} <i>{markup(block.advice)}</i>"
    return [
        grid(
            [[Paragraph(label, type_.SMALL)], [Paragraph(message, type_.BODY)]],
            [width],
            ("LINEBEFORE", (0, 0), (0, -1), 1.6, colour),
            ("LEFTPADDING", (0, 0), (0, -1), 7),
            spaceAfter=5,
            splitInRow=1,
        )
    ]


def _stack(blocks: Sequence[Block], width: float) -> list[Any]:
    return [part for block in blocks for part in _flowables(block, width)]
