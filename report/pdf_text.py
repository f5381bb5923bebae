"""Type for the PDF: fonts, styles, and plain text as ReportLab's paragraphs."""

import functools
import unicodedata
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from .fonts import code_point, font_file, has_glyph
from .style import ACCENT, INK, MUTED
from .text import printable

REGULAR, BOLD, ITALIC, MONO = (
    "DejaVuSans",
    "DejaVuSans-Bold",
    "DejaVuSans-Oblique",
    "DejaVuSansMono",
)
# DejaVu has no Chinese, Japanese or Korean. PDF readers supply these fonts, by character set.
_EAST_ASIAN = {"shift_jis": "HeiseiKakuGo-W5", "gbk": "STSong-Light", "euc_kr": "HYGothic-Medium"}


def _style(size: float, font: str = REGULAR, colour: str = INK, **more: Any) -> Any:
    leading = more.pop("leading", 1.35 * size)
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=leading, textColor=colour, **more
    )


TITLE = _style(15, BOLD)
SUBJECT = _style(9, colour=MUTED, spaceAfter=8)
HEADING = _style(10, BOLD, ACCENT)
LABEL = _style(9, BOLD, ACCENT)
VALUE = _style(20, BOLD)
BODY = _style(8, spaceAfter=5)
TERM = _style(8, colour=MUTED)
SMALL = _style(6.8, colour=MUTED, spaceAfter=5)
TABLE_TITLE = _style(7.5, BOLD)


@functools.cache
def cell_style(align: str, role: str) -> Any:
    """The style of a table's cell. Its role is "header", "strong" or "plain"."""
    font = BOLD if role == "strong" else MONO if align == "c" and role == "plain" else REGULAR
    colour = MUTED if role == "header" else INK
    size = 6.6 if font == MONO else 7.2
    return _style(size, font, colour, leading=9, alignment=TA_RIGHT if align == "r" else 0)


@functools.cache
def register_fonts() -> None:
    for name in (REGULAR, BOLD, ITALIC, MONO):
        pdfmetrics.registerFont(TTFont(name, str(font_file(name))))
    for name in _EAST_ASIAN.values():
        pdfmetrics.registerFont(UnicodeCIDFont(name))
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=ITALIC)


def markup(text: str) -> str:
    """Plain text as markup that shows just that text."""
    # macOS stores an accent, or a Korean syllable, in parts that ReportLab does not join.
    text = unicodedata.normalize("NFC", printable(text))
    return "".join(escape(c) if has_glyph(c) else _beyond_dejavu(c) for c in text)


def _beyond_dejavu(character: str) -> str:
    for encoding, font in _EAST_ASIAN.items():
        if character.encode(encoding, "ignore"):
            return f'<font name="{font}">{character}</font>'
    return code_point(character)


def paragraph(text: str, style: Any) -> Any:
    return Paragraph(markup(text), style)


def text_width(text: str, style: Any) -> float:
    """In points, on one line. A character from beyond DejaVu counts as a full square."""
    known = "".join(filter(has_glyph, text))
    beyond = (len(text) - len(known)) * style.fontSize
    return float(pdfmetrics.stringWidth(known, style.fontName, style.fontSize) + beyond)
