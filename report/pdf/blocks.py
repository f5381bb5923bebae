"""Each kind of block as ReportLab's flowables. Tables' columns are as wide as their text needs."""

import io
from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.units import cm
from reportlab.platypus import Image, Spacer

from ..content.blocks import Block, Chart, Columns, Fact, Facts, Notice, Text, TextTable
from ..style import GRID, GUTTER, MUTED, SEVERITY_COLOURS
from .lettering import (
    BODY,
    ITALIC,
    SMALL,
    TABLE_TITLE,
    TERM,
    cell_style,
    markup,
    paragraph,
    text_width,
)

_GAP = 8.0
_ALL = ((0, 0), (-1, -1))
_SHORT = 24
"""A table of up to so many rows is not split between pages."""
_LONG_CELL = 600


def flowables(block: Block, width: float) -> list[Any]:
    if isinstance(block, Text):
        lead = f"<b>{markup(block.lead)}</b> " if block.lead else ""
        style = SMALL if block.small else BODY
        return [paragraph(f"{block.lead} {block.text}", style, lead + markup(block.text))]
    if isinstance(block, Facts):
        return [facts_table(block.rows, width)]
    if isinstance(block, TextTable):
        return _data_table(block, width)
    if isinstance(block, Chart):
        drawing = block.drawing
        picture = Image(io.BytesIO(drawing.embedded[1]), drawing.width * cm, drawing.height * cm)
        picture.hAlign = "LEFT"
        return [picture, Spacer(0, 2), paragraph(block.caption, SMALL)]
    if isinstance(block, Columns):
        half = (width - GUTTER * cm) / 2
        cells = [stack(block.left, half), "", stack(block.right, half)]
        return [grid([cells], [half, GUTTER * cm, half], spaceAfter=6, splitInRow=1)]
    return [_notice(block, width)]


def _notice(notice: Notice, width: float) -> Any:
    colour, severity = SEVERITY_COLOURS[notice.severity], notice.severity.capitalize()
    about = " · ".join(filter(None, (notice.code, notice.where)))
    label = f'<font color="{colour}"><b>{severity}</b></font> · {markup(about)}'
    message = f"{markup(notice.message)} <i>{markup(notice.advice, ITALIC)}</i>"
    return grid(
        [
            [paragraph(f"{severity} · {about}", SMALL, label)],
            [paragraph(f"{notice.message} {notice.advice}", BODY, message)],
        ],
        [width],
        ("LINEBEFORE", (0, 0), (0, -1), 1.6, colour),
        ("LEFTPADDING", (0, 0), (0, -1), 7),
        spaceAfter=5,
        splitInRow=1,
    )


def stack(blocks: Sequence[Block], width: float) -> list[Any]:
    return [part for block in blocks for part in flowables(block, width)]


def grid(cells: list[list[Any]], widths: Sequence[float], *commands: Any, **options: Any) -> Any:
    """Cells aligned at the top, with no padding but what the commands add."""
    bare = [(f"{side}PADDING", *_ALL, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    style = [*bare, ("VALIGN", *_ALL, "TOP"), *commands]
    return platypus.Table(cells, list(widths), style=style, hAlign="LEFT", **options)


def facts_table(rows: Sequence[Fact], width: float, labels: float = 0) -> Any:
    """`labels` is the least width of the first column."""
    needed = max(text_width(label, TERM) for label, _ in rows) + 1.5 * _GAP
    labels = min(max(needed, labels), width / 2)
    cells = [[paragraph(label, TERM), paragraph(value, BODY)] for label, value in rows]
    # Lines under one label stand closer than the labels do.
    apart = 1.5 if all(label for label, _ in rows) else 4
    padding = [("TOPPADDING", (0, n), (1, n), apart) for n, row in enumerate(rows) if n and row[0]]
    padding.append(("BOTTOMPADDING", *_ALL, 1))
    return grid(cells, [labels, width - labels], *padding, spaceAfter=5, splitInRow=1)


def _data_table(table: TextTable, width: float) -> list[Any]:
    roles = [
        "header",
        *("strong" if i in table.strong else "plain" for i in range(len(table.rows))),
    ]
    styled = [
        [(text, cell_style(align, role)) for text, align in zip(row, table.align, strict=True)]
        for row, role in zip([table.header, *table.rows], roles, strict=True)
    ]
    needed = [
        max(text_width(*cell) for cell in column) + _GAP + 1 for column in zip(*styled, strict=True)
    ]
    body = grid(
        [[paragraph(*cell) for cell in row] for row in styled],
        _column_widths(needed, width),
        ("LEFTPADDING", (1, 0), (-1, -1), _GAP),
        ("TOPPADDING", *_ALL, 1.2),
        ("BOTTOMPADDING", *_ALL, 1.4),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, GRID),
        ("LINEBELOW", (0, 0), (-1, 0), 0.5, MUTED),
        repeatRows=1,
        splitInRow=_has_long_cell(table),
        spaceAfter=3 if table.note else 8,
    )
    title = [paragraph(table.title, TABLE_TITLE)] if table.title else []
    return [*title, body, *([paragraph(table.note, SMALL)] if table.note else [])]


def is_short(table: TextTable) -> bool:
    return len(table.rows) <= _SHORT and not _has_long_cell(table)


def _has_long_cell(table: TextTable) -> bool:
    return any(len(cell) > _LONG_CELL for row in table.rows for cell in row)


def _column_widths(needed: list[float], width: float) -> list[float]:
    """Spare room is shared out. Where there is too little, the widest columns wrap."""
    if sum(needed) <= width:
        return [column * width / sum(needed) for column in needed]
    room = width
    for index, column in enumerate(sorted(needed)):
        limit = room / (len(needed) - index)
        if column > limit:
            break
        room -= column
    return [min(column, limit) for column in needed]
