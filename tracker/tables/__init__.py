"""In: another program's table of positions. Out: tracks, as from a recording."""

from ..media.kinds import TABLE_SUFFIXES
from .positions import read_table

__all__ = ["TABLE_SUFFIXES", "read_table"]
