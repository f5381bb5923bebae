"""A result in, figures and documents out. Nothing here measures or computes physics."""

from .content.headline import basis, headline, notices
from .display import DISPLAY_UNITS, Units, as_stored, display_unit, show
from .formats import DEFAULT_FORMATS, FORMATS, is_rendered, render
from .pictures import to_picture
from .terminal import summary
from .text import printable

__all__ = [
    "DEFAULT_FORMATS",
    "DISPLAY_UNITS",
    "FORMATS",
    "Units",
    "as_stored",
    "basis",
    "display_unit",
    "headline",
    "is_rendered",
    "notices",
    "printable",
    "render",
    "show",
    "summary",
    "to_picture",
]
