"""The pages: the result, in a test report on a page of its own to sign, then the sections."""

import functools
import io
from collections.abc import Iterator
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import cm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Frame,
    HRFlowable,
    KeepInFrame,
    KeepTogether,
    PageBreak,
    PageTemplate,
    Spacer,
)

from ..content.blocks import Block, Document, Facts, Front, Headline, Section, Text, TextTable
from ..style import ACCENT, GRID, INK, MUTED, PAGE_WIDTH, VERDICT_COLOURS, WASH
from ..text import printable, shortened
from .blocks import facts_table, flowables, grid, is_short
from .lettering import (
    HEADING,
    ISSUER,
    LABEL,
    NUMBER,
    REGULAR,
    SMALL,
    SUBJECT,
    TERM,
    TITLE,
    VALUE,
    paragraph,
    register_fonts,
    text_width,
)

_WIDTH = PAGE_WIDTH * cm
_LEFT = (A4[0] - _WIDTH) / 2
_TOP, _BOTTOM = 1.5 * cm, 1.7 * cm
_HEIGHT = A4[1] - _TOP - _BOTTOM
_FOOTER = 1.0 * cm
_SIGNATURE = 2.2 * cm
_FRONT_LABELS = 3.7 * cm


def pdf_file(document: Document, caveat: str = "") -> bytes:
    """`caveat` says on the first page what the PDF cannot show."""
    register_fonts()
    story = [
        paragraph(document.title, TITLE),
        paragraph(document.subject, SUBJECT),
        _headline(document.headline),
        *([Spacer(0, 4), paragraph(caveat, SMALL)] if caveat else []),
    ]
    if front := document.front:
        story += [Spacer(0, 10), *_front(front)]
        story = _signed(front, story) if front.statement else story
    story += [part for section in document.sections for part in _section(section)]
    buffer = io.BytesIO()
    frame = Frame(_LEFT, _BOTTOM, _WIDTH, _HEIGHT, 0, 0, 0, 0)
    BaseDocTemplate(
        buffer,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=functools.partial(_footer, document))],
        title=printable(document.title),
        subject=printable(document.subject),
        author=printable(document.front.laboratory if document.front else ""),
        creator=printable(document.imprint),
        lang="en",
        initialFontName=REGULAR,
    ).build(story, canvasmaker=_NumberedCanvas)
    return buffer.getvalue()


class _NumberedCanvas(Canvas):  # type: ignore[misc]
    """Each page refers to its number, which is written once the count is known."""

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"page{page}")
            self.setFont(REGULAR, SMALL.fontSize)
            self.setFillColor(MUTED)
            text = "End of the report · " * (page == pages) + f"Page {page} of {pages}"
            self.drawRightString(_LEFT + _WIDTH, _FOOTER, text)
            self.endForm()
        super().save()


def _footer(document: Document, canvas: Any, template: Any) -> None:
    """A loose page can be traced to its report."""
    number = document.front.number if document.front else ""
    names = (number and f"Report {shortened(number, 24)}", shortened(document.subject, 36))
    line = paragraph(" · ".join(filter(None, (*names, document.imprint))), SMALL)
    _, height = line.wrapOn(canvas, _WIDTH - 4.2 * cm, _BOTTOM)
    line.drawOn(canvas, _LEFT, _FOOTER + SMALL.fontSize - height)
    canvas.doForm(f"page{template.page}")


def _front(front: Front) -> Iterator[Any]:
    for block in front.blocks:
        if isinstance(block, Facts):
            yield facts_table(block.rows, _WIDTH, _FRONT_LABELS)
            yield HRFlowable(width="100%", thickness=0.4, color=GRID, spaceAfter=7)
        else:
            yield from flowables(block, _WIDTH)


def _signed(front: Front, content: list[Any]) -> list[Any]:
    """Whatever it holds, it is one page, with the place to sign at its foot."""
    issuer = paragraph(front.laboratory or "Laboratory not stated", ISSUER)
    number = paragraph(f"Test report {front.number}", NUMBER)
    parts = [
        grid([[issuer, number]], [0.65 * _WIDTH, 0.35 * _WIDTH]),
        HRFlowable(width="100%", thickness=0.6, color=INK, spaceBefore=3, spaceAfter=10),
        *content,
    ]
    room = _HEIGHT - _SIGNATURE
    body = [KeepInFrame(_WIDTH, room - 1, parts, mode="shrink")]
    who, date, signature = (paragraph(label, SMALL) for label in front.TO_SIGN)
    page = grid(
        [[body, "", "", "", ""], [paragraph(front.statement, SMALL), "", "", "", ""],
         [who, "", date, "", signature]],
        [share * _WIDTH for share in (0.38, 0.03, 0.18, 0.03, 0.38)],
        ("SPAN", (0, 0), (-1, 0)),
        ("SPAN", (0, 1), (-1, 1)),
        *(("LINEABOVE", (column, 2), (column, 2), 0.5, INK) for column in (0, 2, 4)),
        ("TOPPADDING", (0, 2), (-1, 2), 2),
        rowHeights=[room, _SIGNATURE - 0.6 * cm, 0.5 * cm],
    )  # fmt: skip
    return [page, PageBreak()]


def _headline(headline: Headline) -> Any:
    padding, facts_width = 11, 7.6 * cm if headline.facts else 0.1 * cm
    room = _WIDTH - facts_width - 2 * padding
    shrink = min(1.0, 0.95 * room / text_width(headline.value, VALUE))
    result = [
        paragraph(headline.label, LABEL),
        paragraph(headline.value, VALUE.clone("", fontSize=shrink * VALUE.fontSize)),
        paragraph(headline.note, TERM),
    ]
    if verdict := headline.verdict:
        style = HEADING.clone("", textColor=VERDICT_COLOURS[verdict], spaceBefore=4)
        result.append(paragraph(verdict.capitalize(), style))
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
        paragraph(section.title, HEADING),
        HRFlowable(width="100%", thickness=0.5, color=ACCENT, spaceBefore=1, spaceAfter=6),
    ]
    blocks: list[tuple[Block, list[Any]]] = []
    for block in section.blocks:
        if blocks and isinstance(block, Text) and block.small:  # A footnote stays with its block.
            blocks[-1][1].extend(flowables(block, _WIDTH))
        else:
            blocks.append((block, flowables(block, _WIDTH)))
    if section.whole:
        parts = [*lead, *(part for _, parts in blocks for part in parts)]
        height = sum(p.wrap(_WIDTH, _HEIGHT)[1] + p.getSpaceAfter() for p in parts)
        yield CondPageBreak(min(height + 10, _HEIGHT - 1))
    for block, parts in blocks:
        if isinstance(block, TextTable) and not is_short(block):
            yield from (CondPageBreak(4 * cm), *lead, *parts)
        else:
            yield KeepTogether([*lead, *parts])
        lead = []
