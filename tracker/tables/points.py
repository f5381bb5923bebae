"""Returns drops from points as a file lists them: chosen, put in order, and all accounted for.

Rows that a logger or a tracker wrote while it did not see the ball are left out.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ...core.errors import MeasurementError, SetupError
from ...core.findings import Finding
from ...core.record import Floats, Ints, Mask
from ...core.setup import Setup
from ...core.setup.usage import unused_key
from ...core.track import TimeBase, Track, Tracking
from ..timing.clock import clock_influence
from .choosing import choose_track, find_track
from .drops import are_laps, falls, mistimed, restarts

Unit = Literal["px", "m"]
_MARKS = (0, -1, -999, -9999, 9999)
_FEWEST_HELD = 3


@dataclass(frozen=True)
class Points:
    """One track or run. A time or a position is NaN where the row holds none."""

    frame: Ints
    t: Floats
    xy: Floats
    unit: Unit
    time_base: TimeBase
    findings: tuple[Finding, ...] = ()
    is_ours: bool = False


@dataclass
class Account:
    """What was left out."""

    rows: Counter[str] = field(default_factory=Counter)
    """How many, by the reason."""
    mistimed: list[float] = field(default_factory=list)

    def findings(self) -> Iterator[Finding]:
        if self.mistimed:
            yield Finding(
                code="rows-skipped",
                message=f"Rows whose time is out of order were left out: {len(self.mistimed)}. "
                f"The first has {self.mistimed[0]:g} s.",
                advice="Correct them if they are readings.",
            )
        if counts := [f"{count} {reason}" for reason, count in self.rows.items() if count]:
            message = f"Rows were left out: {'; '.join(counts)}."
            yield Finding(code="rows-left-out", message=message, severity="note")


def to_tracking(
    chosen: list[Points], only_label: str | None, account: Account, name: str, setup: Setup
) -> Tracking:
    """`only_label` is that of the file's one track, and None where it has several."""
    if len({points.unit for points in chosen}) > 1:
        raise SetupError(f"{name} holds both pixels and lengths. Choose with table.track.")
    drops = [(points, rows) for points in chosen for rows in _drops(points, account, name)]
    if not drops:
        why = "".join(f" {finding.message}" for finding in account.findings())
        raise MeasurementError(f"{name} holds no positions.{why} Check what was exported.")
    findings = [finding for points in chosen for finding in points.findings]
    wanted, first = setup.table.track, chosen[0]
    if wanted and only_label is not None:
        numbers = [str(number) for number in range(1, len(drops) + 1)]
        is_named = bool(only_label) and find_track([only_label], wanted) is not None
        if wanted in numbers and not is_named:
            drops = [drops[choose_track(numbers, wanted, name)]]
        elif not is_named:
            reason = f"since {name} holds one track, which is not named '{wanted}'"
            findings.append(unused_key("table.track", reason, "Check that it is the right file."))
    if len(drops) > 1 and not first.is_ours:
        findings.append(_several(len(drops)))
    clock = clock_influence(setup.camera.rate if first.time_base.rate else None, is_ours=False)
    corrected = first.is_ours and first.unit == "m"
    tracks = tuple(
        Track(p.frame[r], p.t[r], p.xy[r], p.xy[r], influences=(clock,), corrected=corrected)
        for p, r in drops
    )
    distinct = {(each.code, each.message): each for each in (*findings, *account.findings())}
    return Tracking(tracks, first.unit, first.time_base, tuple(distinct.values()))


def _drops(points: Points, account: Account, name: str) -> Iterator[Ints]:
    """The rows of each drop, in the order of time."""
    table = np.column_stack([points.t, points.xy])
    valid = np.flatnonzero(np.isfinite(table).all(axis=1))
    if are_laps(points.t[valid], points.xy[valid]):
        raise SetupError(
            f"The times in {name} do not rise from mark to mark, like a stopwatch's laps. "
            "Add them up, so that each counts from the start."
        )
    for run in restarts(table[valid]):
        rows = valid[run]
        wrong = mistimed(points.t[rows], points.xy[rows])
        account.mistimed += points.t[rows[wrong]].tolist()
        rows = rows[~wrong]
        if (np.diff(points.t[rows]) <= 0).any():
            rows = rows[np.unique(table[rows], axis=0, return_index=True)[1]]
        for mark in _MARKS:
            unseen = _is_marked(points.xy[rows], mark)
            reason = f"at exactly {mark}, as a logger writes when it sees nothing"
            account.rows[reason] += int(unseen.sum())
            rows = rows[~unseen]
        if not points.is_ours:
            held = _is_held(points.t[rows], points.xy[rows])
            account.rows["that only repeat where the ball was last seen"] += int(held.sum())
            rows = rows[~held]
        if not len(rows):
            continue
        t = points.t[rows]
        if len(twice := np.flatnonzero(np.diff(t) == 0)):
            raise SetupError(
                f"{name} has several positions at one time, first at {t[twice[0]]:g} s. It may "
                "list several objects or runs. Keep the rows of one ball, or number them in a "
                "column named track and choose with table.track."
            )
        parts = [rows] if points.is_ours else [rows[part] for part in falls(t, points.xy[rows])]
        account.rows["between the drops"] += len(rows) - sum(map(len, parts))
        yield from parts


def _several(count: int) -> Finding:
    return Finding(
        code="several-drops",
        message=f"The table holds {count} drops, and each was measured.",
        advice="For balls of several sizes, list them in ball.diameter. "
        "Leave a drop out with fit.skip_drops.",
        severity="note",
    )


def _is_marked(xy: Floats, mark: int) -> Mask:
    """Rows at `mark`, in the file's own unit, unless the track truly begins or ends there."""
    if mark:  # Lengths are in metres by now, and a table with one position has no x.
        in_units = np.isclose(xy[..., None], mark * np.array([1, 1e-2, 1e-3]), 1e-12, 0)
        marked: Mask = np.asarray((in_units.any(axis=2) | ~xy.any(axis=0)).all(axis=1))
    else:
        marked = np.asarray(~xy.any(axis=1))
    seen = np.flatnonzero(~marked)
    if len(seen) < 2 or not marked.any():
        return marked & (not mark and len(xy) > 2)
    step = np.median(np.hypot(*np.diff(xy[seen], axis=0).T))
    rows = np.flatnonzero(marked)
    nearest = seen[np.minimum(np.searchsorted(seen, rows), len(seen) - 1)]
    is_near = np.hypot(*(xy[rows] - xy[nearest]).T) < 2 * step
    marked[rows[is_near & (bool(mark) | (rows < seen[0]) | (rows > seen[-1]))]] = False
    return marked


def _is_held(t: Floats, xy: Floats) -> Mask:
    """Rows that repeat a position, after which the ball is where its speed has taken it."""
    held = np.zeros(len(t), bool)
    moved = np.flatnonzero(np.diff(xy, axis=0).any(axis=1)) + 1
    if len(moved) < 2 * _FEWEST_HELD or not (np.diff(t) > 0).all():
        return held
    steps = xy[moved[1:]] - xy[moved[:-1]]
    speeds = steps / np.diff(t[moved])[:, None]
    usual, step = np.median(speeds, axis=0), np.median(np.hypot(*steps.T))
    is_caught_up = np.hypot(*(speeds - usual).T) < 0.25 * np.hypot(*usual)
    is_jump = (np.diff(moved) > _FEWEST_HELD) & (np.hypot(*steps.T) > _FEWEST_HELD * step)
    for place in np.flatnonzero(is_caught_up & is_jump):
        held[moved[place] + 1 : moved[place + 1]] = True
    return held
