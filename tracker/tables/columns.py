"""Returns which of a table's columns hold positions."""

import itertools
import math
import re

import numpy as np

from ...core.errors import SetupError
from ...core.sheets.sheet import Column, NumberSheet, factor_to
from . import names
from .names import Name

Group = list[Column]
"""One position along the fall, or x and y."""


def name_of(column: Column) -> Name:
    return names.read_name(column.name, column.heading)


def matching(columns: list[Column], kind: re.Pattern[str]) -> list[Column]:
    return [column for column in columns if kind.fullmatch(name_of(column).stem)]


def position_groups(columns: list[Column]) -> list[Group]:
    """One for each track, from left to right."""
    return _axes(columns) or _distances(columns) or _described(columns)


def of_one_kind(sheet: NumberSheet, columns: list[Column], unit: str | None) -> list[Column]:
    """Without positions that only repeat others in another unit. Lengths are kept before pixels,
    unless `unit` is px."""
    axes = matching(columns, names.AXIS)
    pixels, lengths = ([c for c in axes if factor_to(c.unit, kind)] for kind in ("px", "m"))
    if [column.name for column in pixels] == [column.name for column in lengths]:
        columns = [c for c in columns if c not in (lengths if factor_to(unit, "px") else pixels)]
    converted = [
        second
        for first, second in itertools.combinations(columns, 2)
        if first.name == second.name and _is_converted(sheet, first, second)
    ]
    return [column for column in columns if column not in converted]


def _is_converted(sheet: NumberSheet, first: Column, second: Column) -> bool:
    one, other = factor_to(first.unit, "m"), factor_to(second.unit, "m")
    if not (one and other) or one == other:
        return False
    return math.isclose(one * spread(sheet, first), other * spread(sheet, second), rel_tol=0.01)


def along_the_fall(sheet: NumberSheet, group: Group, columns: list[Column]) -> Group:
    """Beside a z or a depth that changes far more, x and y only lie across the fall."""
    rivals = [c for c in matching(columns, names.DISTANCE) if c.unit == group[0].unit]
    furthest = max(rivals, key=lambda column: spread(sheet, column), default=None)
    if furthest is None or furthest in group or not matching(group, names.AXIS):
        return group
    is_further = spread(sheet, furthest) > 2 * max(spread(sheet, column) for column in group)
    return [furthest] if is_further else group


def spread(sheet: NumberSheet, column: Column) -> float:
    """Of the middle half of its numbers. 0 where there are none, or they are ambiguous."""
    try:
        values = sheet.values(column)
    except SetupError:
        return 0.0
    seen = values[np.isfinite(values)]
    return float(np.ptp(np.quantile(seen, [0.25, 0.75]))) if len(seen) else 0.0


def are_repeats(columns: list[Column]) -> bool:
    tags = [name_of(column).tag for column in columns]
    return all(tags) or (not any(tags) and len({column.unit for column in columns}) == 1)


def _axes(columns: list[Column]) -> list[Group]:
    """The x and y columns of each track. An axis that comes again begins the next track."""
    found = [(c, parts) for c in columns if (parts := names.AXIS.fullmatch(name_of(c).stem))]
    # ImageJ gives the centre of mass beside the centroid.
    found = [pair for pair in found if pair[1]["mass"]] or found
    groups: list[dict[str, Column]] = []
    for column, parts in found:
        if not groups or parts["axis"] in groups[-1]:
            groups.append({})
        groups[-1][parts["axis"]] = column
    return [[group[axis] for axis in sorted(group)] for group in groups]


def _distances(columns: list[Column]) -> list[Group]:
    """None where they are different quantities, such as a height and a distance."""
    named = matching(columns, names.DISTANCE)
    named = [column for column in named if names.is_length(column.unit)] or named
    if any(len(name_of(column).stem) > 1 for column in named):  # Then d is a diameter.
        named = [column for column in named if column.name != "d"]
    plain = [column for column in named if not name_of(column).tag]
    found = plain if len(plain) == 1 else named
    found = found or _with_lengths(columns)
    found = found or [
        column for column in columns if name_of(column).tag and not name_of(column).stem
    ]
    are_alike = len({name_of(column).stem for column in found}) == 1 and are_repeats(found)
    return [[column] for column in found] if are_alike else []


def _with_lengths(columns: list[Column]) -> list[Column]:
    """Those in pixels or a unit of length, but for the ball's size."""
    lengths = [column for column in columns if names.is_length(column.unit)]
    return [column for column in lengths if not names.SIZE.search(name_of(column).stem)]


def _described(columns: list[Column]) -> list[Group]:
    """Under long headings: the only length, or else the only x and y that they mention."""
    columns = _with_lengths(columns)
    lengths = [column for column in columns if factor_to(column.unit, "m")]
    if len(lengths) == 1:
        return [lengths]
    x, y = (
        [column for column in lengths or columns if axis in re.split(r"[\W_]+", column.name)]
        for axis in "xy"
    )
    return [x + y] if len(x) == len(y) == 1 and x != y else []


def only_column(sheet: NumberSheet, columns: list[Column]) -> Column:
    columns = [column for column in columns if not _counts_rows(column)] or columns
    speeds = [column for column in columns if names.is_velocity(column)]
    if speeds and len(speeds) == len(columns):
        raise SetupError(
            f"In {sheet.name}, {speeds[0]} holds velocities, and no column is named as a position. "
            "Export the positions, and give table.position if need be. Or give the steady "
            "velocity to 'viscotrack reduce', as fall.velocity."
        )
    if len(columns) != 1:
        raise SetupError(
            f"It is not clear which column of {sheet.name} holds the position. "
            f"Give table.position, by name or number. {sheet.listing()}"
        )
    return columns[0]


def _counts_rows(column: Column) -> bool:
    counts = ([str(n + first) for n in range(len(column.cells))] for first in (0, 1))
    return column.name in ("", "#", "n", "no", "nr") and column.cells in counts
