"""Arabic and Hebrew. A PDF holds glyphs as they stand, so they must be joined and ordered first."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

from reportlab.lib.enums import TA_RIGHT
from reportlab.platypus import Flowable, Paragraph

from ..fonts import has_glyph, is_right_to_left

_RIGHT_TO_LEFT_MARK = "\N{RIGHT-TO-LEFT MARK}"


class RightToLeftParagraph(Flowable):  # type: ignore[misc]
    """Text is put in visual order line by line, which has to wait until the width is known."""

    def __init__(
        self, text: str, style: Any, markup: Callable[[str], str], measure: Callable[[str], float]
    ) -> None:
        super().__init__()
        self.style = style
        self._logical, self._markup, self._measure = joined(text), markup, measure
        self.lines: list[str] = []
        self._parts: Any = None

    def wrap(self, width: float, height: float) -> Any:
        # Not by the first letter: our own sentences may begin with a user's name.
        letters = [is_right_to_left(c) for c in self._logical if c.isalpha()]
        base = "R" if 2 * sum(letters) > len(letters) else "L"
        self.lines = lines = [_as_it_stands(line, base) for line in self._lines(width)]
        flush_right = base == "R" and len(lines) > 1
        style = self.style.clone("", alignment=TA_RIGHT) if flush_right else self.style
        self._parts = Paragraph("<br/>".join(map(self._markup, lines)), style)
        self.width, self.height = self._parts.wrap(width, height)
        return self.width, self.height

    def split(self, width: float, height: float) -> Any:
        self.wrap(width, height)
        return self._parts.split(width, height)

    def draw(self) -> None:
        self._parts.drawOn(self.canv, 0, 0)

    def _lines(self, width: float) -> Iterator[str]:
        line = ""
        for word in self._logical.split():
            if line and self._measure(f"{line} {word}") > width:
                yield line
                line = ""
            line = f"{line} {word}".lstrip()
        yield line


def _as_it_stands(line: str, base: str) -> str:
    from bidi.algorithm import get_display  # Its faster one does not mirror brackets.

    def keep_pair(found: re.Match[str]) -> str:
        """The library would part a closing bracket from its right-to-left words."""
        letters = [c for c in line[: found.end()] if c.isalpha()]
        return found[0] + _RIGHT_TO_LEFT_MARK * any(map(is_right_to_left, letters[-1:]))

    marked = re.sub(r"[)\]]", keep_pair, line)
    return str(get_display(marked, base_dir=base)).replace(_RIGHT_TO_LEFT_MARK, "")


def joined(text: str) -> str:
    """Each Arabic letter in the form that its neighbours ask for."""
    return " ".join(map(_joined_word, text.split(" ")))


def _joined_word(word: str) -> str:
    shaped = str(_reshaper().reshape(word))
    return shaped if all(map(has_glyph, shaped)) else word


@functools.cache
def _reshaper() -> Any:
    from arabic_reshaper import ArabicReshaper

    # DejaVu lacks the one ligature, which would then stand in many names.
    return ArabicReshaper(
        {"delete_harakat": False, "shift_harakat_position": True, "ARABIC LIGATURE ALLAH": False}
    )
