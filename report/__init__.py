"""A result in, figures and documents out. Nothing here measures or computes physics."""

from .display import DISPLAY_UNITS, display_unit, show
from .formats import DEFAULT_FORMATS, FORMATS, render
from .pictures import to_picture
from .terminal import summary
from .text import printable

__all__ = [
    "DEFAULT_FORMATS",
    "DISPLAY_UNITS",
    "FORMATS",
    "display_unit",
    "printable",
    "render",
    "show",
    "summary",
    "to_picture",
]
