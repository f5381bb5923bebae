"""In: another program's table of positions. Out: tracks, as from a recording."""

from .positions import read_table

__all__ = ["read_table"]
