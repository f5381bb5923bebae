"""DejaVu Sans, which comes with Matplotlib and so is the same on every computer."""

import functools
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

from .text import printable


def font_file(name: str) -> Path:
    return Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")


@functools.cache
def _characters() -> frozenset[int]:
    return frozenset(FT2Font(str(font_file("DejaVuSans"))).get_charmap())


def has_glyph(character: str) -> bool:
    return character.isascii() or ord(character) in _characters()


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def in_font(text: str) -> str:
    """The text with each character that the font lacks spelt out, so that none is lost."""
    return "".join(c if has_glyph(c) else code_point(c) for c in printable(text))
