"""Tables of positions from other programs, and tables of viscosity against temperature."""

from .positions import read_table
from .viscosities import read_viscosity_table

TABLE_SUFFIXES = frozenset(
    {".csv", ".dat", ".mecavideo", ".trk", ".trz", ".tsv", ".txt", ".xls", ".xlsm", ".xlsx"}
)

__all__ = ["TABLE_SUFFIXES", "read_table", "read_viscosity_table"]
