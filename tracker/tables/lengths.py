"""Returns a table's positions, in pixels or metres, and the rows that cannot be read."""

import re

import numpy as np

from ...core.errors import SetupError
from ...core.findings import Finding
from ...core.record import Floats, Ints
from ...core.setup.readings import Table
from ...core.sheets.sheet import NumberSheet, agreed_unit, factor_to
from .names import is_velocity
from .points import Unit
from .roles import Roles

BLANK = re.compile(r"|[-–—.?]+|#?n/?a|nan|none|null", re.IGNORECASE)
_FEWEST_PIXELS = 20


def read_positions(
    sheet: NumberSheet, roles: Roles, table: Table
) -> tuple[Floats, Unit, list[Finding]]:
    """Shaped (rows, 2). One column is taken as y."""
    xy = np.column_stack([np.zeros(len(sheet.lines)), *map(sheet.values, roles.positions)])[:, -2:]
    findings = [_velocities(str(c)) for c in roles.positions if is_velocity(c)]
    if factor_to(table.unit, "px"):  # Programs label uncalibrated pixels with their default unit.
        return xy, "px", findings
    own = [column.unit for column in roles.positions]
    units = [agreed_unit(unit or own[0] or own[-1], table.unit, "m", "table.unit") for unit in own]
    if all(factor_to(unit, "px") for unit in units):
        return xy, "px", findings
    if all(factors := [factor_to(unit, "m") for unit in units]):
        return xy * np.array(factors, float), "m", findings
    seen = xy[np.isfinite(xy).all(axis=1)]
    if units[0] or (len(seen) and np.ptp(seen, axis=0).max() < _FEWEST_PIXELS):
        fault = f"are in '{units[0]}', which is not a length" if units[0] else "have no unit"
        fault = "are velocities" if findings else fault
        raise SetupError(
            f"The positions in {sheet.name} {fault}. "
            "Give table.unit: m, cm, mm, or px with a scale."
        )
    note = Finding(
        code="unit-assumed",
        message="The table gives no unit for its positions, so they were taken as pixels.",
        advice="Give table.unit: px to confirm it, or the length that they are in.",
    )
    return xy, "px", [*findings, note]


def unreadable(sheet: NumberSheet, roles: Roles, rows: Ints) -> list[Finding]:
    """Of the `rows` that gave no point, those that are not simply empty."""
    columns = [column for column in (roles.time or roles.frame, *roles.positions) if column]
    # A run may have missed a mark that the other runs share.
    excusing = columns if roles.is_run else roles.positions
    bad = [row for row in rows if not any(BLANK.fullmatch(c.cells[row]) for c in excusing)]
    if not bad:
        return []
    cells = ", ".join(column.cells[bad[0]] for column in columns)
    return [
        Finding(
            code="rows-skipped",
            message=f"Rows that are not numbers were left out: {len(bad)}. The first is line "
            f"{sheet.lines[bad[0]]}: {cells[:60]}.",
            advice="Correct them if they are readings.",
        )
    ]


def refuse_one_position(sheet: NumberSheet, xy: Floats) -> None:
    """Where every row has the same position, the ball lay still or each row is a timed fall."""
    seen = xy[np.isfinite(xy).all(axis=1)]
    if len(seen) > 1 and not np.ptp(seen, axis=0).any():
        raise SetupError(
            f"Every row of {sheet.name} has the same position. If each is a timed fall, say in "
            "table.columns which columns hold fall.time and fall.distance."
        )


def _velocities(column: str) -> Finding:
    return Finding(
        code="implausible-value",
        message=f"By its name, {column} holds velocities, but it was read as positions.",
        advice="Give the column of positions as table.position.",
    )
