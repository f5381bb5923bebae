"""One input in detail: its frames, what was found in them, and its drops."""

import contextlib
from dataclasses import asdict

from ....core.errors import ViscotrackError
from ....core.result import Drop, Source
from ....report import Units, cue_table, sizes_table
from ....report.display import MS
from ...pipeline.observing import bare_drops, with_hand_points
from ...pipeline.provenance import manual_changes
from ...setup.layers import build_setup
from ..item import Standing
from ..snapshot import Snapshot
from ..work.corrections import parsed
from ..work.model import WorkInput
from . import Json

_MOST_POINTS = 4000
"""More than a plot can show. A longer table is thinned on its way to the page."""


def review_view(snapshot: Snapshot, entry: WorkInput, units: Units, thin: bool = True) -> Json:
    now, kind = snapshot.standings[entry.id], snapshot.items[entry.id].kind
    tracking = now.seen.tracking if now.seen else None
    source = now.outcome.source if now.outcome else None
    times = tracking.frame_times if tracking else None
    motion = tracking.camera_motion if tracking else None
    scale = source.scale if source else None
    drops = _with_sample(snapshot, entry) or drops_of(now)
    return {
        "id": entry.id,
        "name": entry.name,
        "status": now.status,
        "kind": kind,
        "error": source and source.error,
        "is_table": kind != "recording",
        "frames": now.frames_read if times is None else len(times),
        "times": None if times is None else times.tolist(),
        "motion": None if motion is None else motion.reshape(-1, 6).round(6).tolist(),
        "time_base": tracking and tracking.time_base.reason,
        "scale": scale and scale.description,
        "ticks": [(tick.x, tick.y, tick.major) for tick in (scale.ticks if scale else ())],
        "rig": _rig(source, drops) if source and source.rig else None,
        "others": [
            {"point": other.point, "path": other.path.tolist(), "frames": other.frames}
            for other in (tracking.others if tracking else ())
        ],
        "drops": [_drop(drop, units, thin) for drop in drops if drop.positions],
        "keys": entry.changes,
        "changes": manual_changes(entry.changes),
        "windows": parsed(entry, "fit.window"),
        "skip_frames": sorted(parsed(entry, "fit.skip_frames")),
        "skip_drops": sorted(parsed(entry, "fit.skip_drops")),
        "marks": parsed(entry, "track.points"),
        "placed": {
            key: parsed(entry, key) or None
            for key in ("ruler.points", "tube.edges", "search.region", "search.time")
        },
    }


def drops_of(now: Standing) -> tuple[Drop, ...]:
    """With no scale or no setup, the track is still worth seeing."""
    if now.seen and not now.drops:
        with contextlib.suppress(ViscotrackError):
            marks = build_setup(now.job.layers, only=("track.",))
            return bare_drops(now.job, with_hand_points(now.seen.tracking, marks))
    return now.drops


def _with_sample(snapshot: Snapshot, entry: WorkInput) -> tuple[Drop, ...]:
    """Its drops as its sample's calibration corrects them."""
    if snapshot.is_calibrated(entry):
        with contextlib.suppress(ViscotrackError):
            if result := snapshot.result(entry):
                return result.drops
        unknown = {"viscosity": None}
        return tuple(drop.model_copy(update=unknown) for drop in snapshot.standings[entry.id].drops)
    return ()


def _rig(source: Source, drops: tuple[Drop, ...]) -> Json:
    assert source.rig is not None
    tables = (sizes_table(source, drops), cue_table(source))
    return source.rig.model_dump(include={"edges", "rows"}) | {
        "tables": [asdict(table) | {"strong": []} for table in tables if table]
    }


def _drop(drop: Drop, units: Units, thin: bool) -> Json:
    assert drop.positions is not None
    count = len(drop.positions.t)
    step = 1 + (count - 1) // _MOST_POINTS if thin else 1
    shown: Json = {"number": drop.number, "left_out": drop.left_out, "step": step}
    for name, record in (("positions", drop.positions), ("fit", drop.fit)):
        shown[name] = record and {
            field: value[::step] if isinstance(value, tuple) and len(value) == count else value
            for field, value in record
        }
    return shown | {
        "viscosity": drop.viscosity and units.show(drop.viscosity),
        "tau": drop.tau and MS.show(drop.tau),
        "velocity": drop.terminal_velocity and units.show(drop.terminal_velocity),
    }
