"""Returns the tracks of a table of positions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...core.errors import SetupError
from ...core.findings import Finding
from ...core.record import Ints
from ...core.setup import Setup
from ...core.setup.usage import unread, unused_keys, watched
from ...core.sheets.sheet import Column, NumberSheet, read_sheets
from ...core.track import Tracking
from . import names
from .choosing import choose_track
from .columns import matching
from .drops import FEWEST_ROWS
from .lengths import BLANK, read_positions, refuse_one_position, unreadable
from .points import Account, Points, to_tracking
from .roles import Roles, find_roles
from .times import read_times
from .tracker_file import is_tracker_file, read_tracker_file

_OUR_KEYS = ("camera.rate", "camera.readout", "search.", "track.", "table.")
_EXPECTED = {"search.time": ("since a table is read whole", "Give fit.window instead.")}
_LEAST_LIKELIHOOD = 0.6
"""Below this DeepLabCut itself draws no point."""


@dataclass(frozen=True)
class _TrackRows:
    """Where one track or run stands in the file."""

    sheet: NumberSheet
    roles: Roles
    rows: Ints
    label: str
    is_run: bool


def read_table(path: Path, setup: Setup) -> Tracking:
    """Every drop in a table or a Tracker file. Of several tracks, the one that is asked for."""
    setup = watched(replace(setup, read={"table.timing"}))  # That one is for the fit.
    tracking = (read_tracker_file if is_tracker_file(path) else _read_sheets)(path, setup)
    expected = {} if tracking.tracks[0].corrected else _EXPECTED
    idle = unused_keys(unread(setup, _OUR_KEYS), expected, "for this table")
    return replace(tracking, findings=(*tracking.findings, *idle))


def _read_sheets(path: Path, setup: Setup) -> Tracking:
    account = Account()
    found = _all_series(read_sheets(path, setup.table, names.is_known), setup, account)
    chosen, passed = found, list[Finding]()
    if len(found) > 1 and (setup.table.track or not all(series.is_run for series in found)):
        labels = [series.label for series in found]
        if setup.table.track or not setup.table.position or found[0].roles is found[1].roles:
            chosen = [found[choose_track(labels, setup.table.track, path.name)]]
        else:
            chosen, passed = found[:1], [_first_of_several(labels)]
    points = [_points(series, setup, account) for series in chosen]
    only = found[0].label if len(found) == 1 else None
    tracking = to_tracking(points, only, account, path.name, setup)
    return replace(tracking, findings=(*tracking.findings, *passed))


def _all_series(sheets: list[NumberSheet], setup: Setup, account: Account) -> list[_TrackRows]:
    """Of stacked tables, those that hold a path: Kinovea lists its markers among them."""
    paths = [s for s in sheets if len(s.lines) >= FEWEST_ROWS and s.columns[0].name != "name"]
    usable, errors = [], []
    for sheet in paths or sheets:
        try:
            usable.append((sheet, find_roles(sheet, setup.table)))
        except SetupError as error:
            errors.append(error)
    if not usable:
        raise errors[0]
    passed = sum(len(s.lines) for s in sheets) - sum(len(s.lines) for s, _ in usable)
    account.rows["in other tables of the file, which hold no path"] += passed
    found = []
    for number, (sheet, all_roles) in enumerate(usable, 1):
        title = sheet.title or str(number)
        for roles in all_roles:
            groups = list(_row_groups(sheet, roles, account))
            for label, rows, is_run in groups:
                parts = [
                    (title, not sheet.title or names.is_run(title), len(usable)),
                    (roles.label, roles.is_run, len(all_roles)),
                    (label, is_run, len(groups)),
                ]
                telling = [part for part in parts if part[2] > 1]
                name = " ".join(part[0] for part in telling) or label or roles.label or sheet.title
                found.append(_TrackRows(sheet, roles, rows, name, all(part[1] for part in telling)))
    return found


def _row_groups(
    sheet: NumberSheet, roles: Roles, account: Account
) -> Iterator[tuple[str, Ints, bool]]:
    """The label and the rows of each track that a column numbers, and whether it is a run."""
    labels, is_run = _labels(sheet, roles)
    if labels is None:
        yield "", np.arange(len(sheet.lines)), True
        return
    groups = defaultdict(list)
    for row, label in enumerate(labels):
        groups[label].append(row)
    named = [label for label in groups if not BLANK.fullmatch(label)] or list(groups)
    account.rows["in no track"] += len(labels) - sum(len(groups[label]) for label in named)
    for label in named if is_run else sorted(named, key=lambda name: (len(name), name)):
        yield label, np.array(groups[label]), is_run


def _labels(sheet: NumberSheet, roles: Roles) -> tuple[list[str] | None, bool]:
    if roles.is_ours:
        columns = {column.name: column.cells for column in sheet.columns}
        if len(set(sources := columns.get("source", []))) > 1:
            return [f"{a} {b}" for a, b in zip(sources, columns["drop"], strict=True)], True
        return columns["drop"], True
    clock = roles.time or roles.frame
    free = [c for c in sheet.columns if c not in (clock, *roles.positions) and any(c.cells)]
    if tracks := matching(free, names.TRACK):
        return tracks[0].cells, False
    if runs := [c for c in free if names.RUN.fullmatch(c.heading.lower()) and _is_grouping(c)]:
        return _filled_down(runs[0].cells), True
    objects = [column for column in matching(free, names.OBJECT) if _is_grouping(column)]
    if objects and clock and len(set(clock.cells)) <= 0.75 * len(clock.cells):
        return objects[0].cells, False
    return None, False


def _is_grouping(column: Column) -> bool:
    return len(set(column.cells) - {""}) * FEWEST_ROWS <= len(column.cells)


def _filled_down(cells: list[str]) -> list[str]:
    """People name a run on its first row only."""
    last = ""
    return [last := cell or last for cell in cells]


def _points(series: _TrackRows, setup: Setup, account: Account) -> Points:
    sheet, roles, rows = series.sheet, series.roles, series.rows
    xy, unit, findings = read_positions(sheet, roles, setup.table)
    refuse_one_position(sheet, xy)
    times = read_times(sheet, roles, setup)
    is_read = np.isfinite(times.t[rows] + xy[rows].sum(axis=1))
    findings += unreadable(sheet, roles, rows[~is_read])
    rows = rows[is_read]
    if roles.likelihood:
        is_unlikely = sheet.values(roles.likelihood)[rows] < _LEAST_LIKELIHOOD
        account.rows[f"with a likelihood below {_LEAST_LIKELIHOOD}"] += int(is_unlikely.sum())
        rows = rows[~is_unlikely]
    frames = rows if roles.frame is None else np.nan_to_num(sheet.values(roles.frame)[rows])
    frames = rows if (frames % 1).any() else frames.astype(np.int64)
    doubts = (*times.findings, *findings)
    return Points(frames, times.t[rows], xy[rows], unit, times.base, doubts, roles.is_ours)


def _first_of_several(labels: list[str]) -> Finding:
    return Finding(
        code="several-drops",
        message=f"table.position fits {len(labels)} tracks, and only '{labels[0]}' was measured.",
        advice="Choose with table.track.",
    )
