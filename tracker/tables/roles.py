"""Returns which columns hold the time and the positions of each run or track in a table."""

import itertools
from collections import Counter
from dataclasses import dataclass, replace

from ...core.errors import SetupError
from ...core.setup.readings import Table
from ...core.sheets.sheet import Column, NumberSheet, factor_to
from . import names
from .columns import (
    Group,
    along_the_fall,
    are_repeats,
    matching,
    name_of,
    of_one_kind,
    only_column,
    position_groups,
    spread,
)

_ALIKE = 1.25


@dataclass(frozen=True)
class Roles:
    """The columns of one run or track."""

    time: Column | None
    frame: Column | None
    positions: Group
    label: str = ""
    is_run: bool = False
    likelihood: Column | None = None
    is_ours: bool = False


def find_roles(sheet: NumberSheet, table: Table) -> list[Roles]:
    """From left to right."""
    ours = {column.heading.lower(): column for column in sheet.columns}
    if {"drop", "frame", "t_s", "x_px", "y_px"} <= ours.keys() and not table.position:
        return [_our_roles(ours, table)]
    filled = [column for column in sheet.columns if any(column.cells)]
    times, frames = _time_columns(sheet, filled), matching(filled, names.FRAME)
    asked = sheet.all_named(table.time, "table.time") if table.time else []
    if not (asked or times or frames):
        raise SetupError(
            f"No column of {sheet.name} is named as a time or a frame. Give table.time and "
            f"table.position, by name or number. {sheet.listing()}"
        )
    taken = {*asked, *times, *frames, *matching(filled, names.TRACK)}
    others = [column for column in filled if column not in taken]
    if len(times) < 2:
        others = of_one_kind(sheet, others, table.unit)
    groups = position_groups(others)
    if len(groups) == 1 and not table.position:
        groups = [along_the_fall(sheet, groups[0], others)]
    # Marks against several trials' times have one position, and side-by-side runs one each.
    are_trials = len(groups) < 2 and len(times) > 1 and are_repeats(times)
    if table.position:
        groups = [[column] for column in sheet.all_named(table.position, "table.position")]
    groups = groups or [[only_column(sheet, others)]]
    if are_trials and len(groups) == 1:
        found = [Roles(time, None, groups[0]) for time in times]
    else:
        found = [Roles(_own(times, g, others), _own(frames, g, others), g) for g in groups]
    if asked:
        found = [replace(roles, frame=None) for roles in found if roles.time in asked] or [
            Roles(_own(asked, group, others), None, group) for group in groups
        ]
    return _labelled([_completed(roles, filled, table) for roles in found])


def _our_roles(columns: dict[str, Column], table: Table) -> Roles:
    """True metres where a result holds them; else pixels, with the camera's motion taken out."""
    still = "still_" * ({"still_x_px", "still_y_px"} <= columns.keys())
    positions = [columns[f"{still}x_px"], columns[f"{still}y_px"]]
    if "s_m" in columns and any(columns["s_m"].cells) and not factor_to(table.unit, "px"):
        positions = [columns["s_m"]]
    return Roles(columns["t_s"], columns["frame"], positions, is_run=True, is_ours=True)


def _time_columns(sheet: NumberSheet, columns: list[Column]) -> list[Column]:
    """Those that are named like the first, where a table has several runs."""
    named = [c for c in matching(columns, names.TIME) if not factor_to(c.unit, "K")]
    trials = [c for c in columns if name_of(c).tag and not name_of(c).stem]
    has_marks = any(matching(columns, kind) for kind in (names.AXIS, names.DISTANCE))
    trials = [c for c in trials if factor_to(c.unit, "s") or (has_marks and not c.unit)]
    if 1 < len(named) == len(position_groups([c for c in columns if c not in named])):
        return named
    if named:
        first = name_of(min(named, key=lambda column: bool(name_of(column).tag)))
        return [column for column in named if name_of(column).stem == first.stem]
    frames = matching(columns, names.FRAME)
    timed = [c for c in columns if factor_to(c.unit, "s") and c not in frames]
    if trials or len(timed) < 2:
        return trials or timed
    return _alike(sheet, timed) if has_marks else []


def _alike(sheet: NumberSheet, timed: list[Column]) -> list[Column]:
    """Trials under any headings, such as who timed them. Their mean ends the list."""
    trials = list(itertools.takewhile(lambda c: not names.SUMMARY.search(c.heading), timed))
    spans = [spread(sheet, column) for column in trials]
    is_alike = len(trials) > 1 and max(spans) < _ALIKE * min(spans)
    return trials if is_alike and are_repeats(trials) else []


def _own(candidates: list[Column], group: Group, others: list[Column]) -> Column | None:
    """The time column that belongs to these positions: by its tag, or else by its place."""
    tag, place = name_of(group[0]).tag, group[0].number
    if len(tagged := [c for c in candidates if name_of(c).tag == tag]) == 1:
        return tagged[0]
    places = [c.number for c in (*others, *group) if name_of(c).stem == name_of(group[0]).stem]
    if len(candidates) < 2 or len(set(places)) < 2:
        return candidates[0] if candidates else None
    before = [column for column in candidates if column.number < place]
    after = [column for column in candidates if column.number > place]
    return before[-1] if before and (candidates[0].number < min(places) or not after) else after[0]


def _completed(roles: Roles, columns: list[Column], table: Table) -> Roles:
    time = roles.time
    if time and (
        names.counts_frames(table.time_unit or time.unit) or matching([time], names.FRAME)
    ):
        roles = replace(roles, time=None, frame=time)
    last = max(column.number for column in roles.positions)
    rated = [c for c in matching(columns, names.LIKELIHOOD) if 0 < c.number - last <= 2]
    return replace(roles, likelihood=rated[0] if rated else None)


def _labelled(found: list[Roles]) -> list[Roles]:
    """By the headings or what stands over them; by number where those do not tell them apart."""
    uses = Counter(c for roles in found for c in (roles.time or roles.frame, *roles.positions))
    labels = []
    for roles in found:
        own = [c for c in (*roles.positions, roles.time or roles.frame) if c and uses[c] == 1]
        texts = [*(name_of(column).tag for column in own), *(column.above for column in own)]
        labels.append(next(filter(None, texts), ""))
    if len(found) > 1 and len({*labels, ""}) <= len(labels):
        labels = [str(number) for number in range(1, len(found) + 1)]
    own_times = len(found) > 1 and uses[found[0].time or found[0].frame] == 1
    return [
        replace(roles, label=label, is_run=own_times or names.is_run(label))
        for roles, label in zip(found, labels, strict=True)
    ]
