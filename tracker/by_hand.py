"""Returns the tracks with points marked by hand: moved, added, or as a fall of their own."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.errors import SetupError
from ..core.findings import Finding
from ..core.record import Floats, Ints
from ..core.setup import Setup
from ..core.track import FEWEST_POSITIONS, Track, Tracking
from .uncertainty import camera_motion, rolling_shutter, roughness

_FINEST_CLICK = 0.5
"""Pixels."""
_AIM = 0.05
"""How well the eye finds the middle of a ball, as a share of its diameter."""
_PARALLAX = 0.03
"""The share of the camera's motion that may be left, where its drift at the ball is not known."""


class _Clicks(NamedTuple):
    frame: Ints
    xy: Floats
    still_xy: Floats

    def only(self, rows: Ints) -> "_Clicks":
        return _Clicks(self.frame[rows], self.xy[rows], self.still_xy[rows])


def with_points(tracking: Tracking, setup: Setup) -> Tracking:
    """A point belongs to the track on whose line it lies, during it or next to it in time."""
    points = _checked(tracking, setup)
    tracks, owners = list(tracking.tracks), np.full(len(points.frame), -1)
    if tracks:
        misfits = np.array([_misfit(track, points) for track in tracks])
        owners = np.where(misfits.min(axis=0) < 1, misfits.argmin(axis=0), -1)
    for number in set(owners.tolist()) - {-1}:
        own = points.only(np.flatnonzero(owners == number))
        tracks[number] = _mended(tracks[number], own, tracking)
    unused: list[int] = []
    for fall in _falls(points.only(np.flatnonzero(owners < 0))):
        if len(fall.frame) < FEWEST_POSITIONS or not np.ptp(fall.still_xy, axis=0).any():
            unused += fall.frame.tolist()
        else:  # What was followed meanwhile was not the ball, or it would not have been marked.
            first, last = fall.frame[[0, -1]]
            tracks = [each for each in tracks if each.frame[0] > last or each.frame[-1] < first]
            tracks.append(_new_track(fall, tracking, setup))
    findings = tracking.findings + ((_unused(unused),) if unused else ())
    refusal = f"{findings[-1].message} {findings[-1].advice}" if not tracks else None
    tracks.sort(key=lambda track: track.t[0])
    return replace(tracking, tracks=tuple(tracks), findings=findings, refusal=refusal)


def _checked(tracking: Tracking, setup: Setup) -> _Clicks:
    if tracking.frame_times is None or tracking.frame_size is None:
        raise SetupError("track.points marks the frames of a recording. Edit a table itself.")
    marked = np.array(setup.track.points)
    frames, xy = marked[:, 0].astype(np.int64), marked[:, 1:]
    if frames[-1] >= len(tracking.frame_times):
        raise SetupError(
            f"track.points: there is no frame {frames[-1]}. Frames count from 0, and "
            f"{len(tracking.frame_times)} were read."
        )
    width, height = tracking.frame_size
    if (outside := ((xy < -1) | (xy > (width, height))).any(axis=1)).any():
        raise SetupError(
            f"track.points: the point of frame {frames[outside][0]} lies outside the picture, "
            f"which is {width} × {height} pixels."
        )
    if tracking.camera_motion is None:
        return _Clicks(frames, xy, xy)
    motion = tracking.camera_motion[frames]
    still = np.linalg.solve(motion[..., :2], (xy - motion[..., 2])[..., None])[..., 0]
    return _Clicks(frames, xy, still)


def _misfit(track: Track, points: _Clicks) -> Floats:
    """Below 1 for a point that could be this ball's. Medians, since some positions are wrong."""
    half = len(track.t) // 2
    steps = track.still_xy[-half:] - track.still_xy[:half]
    velocity = np.median(steps / (track.frame[-half:] - track.frame[:half]).clip(1)[:, None], 0)
    speed = math.hypot(*velocity) + 1e-9
    ahead, travel = velocity / speed, math.dist(*track.still_xy[[0, -1]])
    normal = np.array([ahead[1], -ahead[0]])
    reach = 2 * max(track.ball_size or (5,)) + 0.03 * travel
    aside = np.abs(points.still_xy @ normal - np.median(track.still_xy @ normal)) / reach
    nearest = points.frame.clip(track.frame[0], track.frame[-1])
    way = np.sign(points.frame - nearest)
    beyond = way * (
        points.still_xy @ ahead - np.interp(nearest, track.frame, track.still_xy @ ahead)
    )
    # Outside the track, the ball must be further on its way, and not long after it could be there.
    late = np.abs(points.frame - nearest) / (2 * beyond.clip(0) / speed + 15)
    return np.asarray(np.maximum(aside, np.where(beyond < -reach, np.inf, late)))


def _mended(track: Track, points: _Clicks, tracking: Tracking) -> Track:
    assert tracking.frame_times is not None and track.u is not None
    kept = ~np.isin(track.frame, points.frame)
    # Fields, a rolling shutter and repeats set a track's times off from those of its frames.
    frames, firsts = np.unique(track.frame, return_index=True)
    offsets = track.t[firsts] - tracking.frame_times[frames]
    t = tracking.frame_times[points.frame] + np.interp(points.frame, frames, offsets)
    aim = max(_FINEST_CLICK, _AIM * max(track.ball_size or (0,)))
    times = np.concatenate([track.t[kept], t])
    order = np.argsort(times, kind="stable")
    order = order[np.diff(times[order], prepend=-np.inf) > 0]

    def merged(old: Floats | Ints, new: Floats | Ints) -> np.ndarray:
        return np.asarray(np.concatenate([old[kept], new])[order])

    frame = merged(track.frame, points.frame)
    return replace(
        track,
        frame=frame,
        t=times[order],
        xy=merged(track.xy, points.xy),
        still_xy=merged(track.still_xy, points.still_xy),
        u=merged(track.u, np.full(len(t), max(aim, _scatter(t, points.still_xy)))),
        gaps=tuple(gap for gap in track.gaps if gap[0] not in points.frame),
        by_hand=np.isin(frame, points.frame),
    )


def _falls(points: _Clicks) -> list[_Clicks]:
    """A new fall begins where the ball is back by a third of the whole way."""
    if len(points.frame) < 2:
        return [points]
    along = points.still_xy[:, np.ptp(points.still_xy, axis=0).argmax()]
    steps = np.diff(along) * (1 if np.median(np.diff(along)) >= 0 else -1)
    starts = np.flatnonzero(steps < -np.ptp(along) / 3) + 1
    return [points.only(rows) for rows in np.split(np.arange(len(along)), starts)]


def _new_track(points: _Clicks, tracking: Tracking, setup: Setup) -> Track:
    assert tracking.frame_times is not None and tracking.frame_size and tracking.clock
    t, size = tracking.frame_times[points.frame], tracking.frame_size
    if readout := setup.camera.readout:
        t = t + readout.value * (points.xy[:, 1] / size[1] - 0.5)
    # With no tracked ball to set them against, a few clicks may line up by chance.
    u = np.full(len(t), max(2 * _FINEST_CLICK, _scatter(t, points.still_xy)))
    track = Track(points.frame, t, points.xy, points.still_xy, u, by_hand=np.ones(len(t), bool))
    interval = float(np.median(np.diff(tracking.frame_times)))
    drift = _PARALLAX * math.dist(*(points.still_xy - points.xy)[[0, -1]])
    moved, findings = camera_motion(track, drift)
    influences = (tracking.clock, *moved, *rolling_shutter(track, size, interval, readout))
    return replace(track, influences=influences, findings=findings)


def _scatter(t: Floats, xy: Floats) -> float:
    if len(t) < FEWEST_POSITIONS:
        return 0.0
    return max(roughness(t, axis, np.ones(len(t))) for axis in xy.T)


def _unused(frames: list[int]) -> Finding:
    return Finding(
        code="points-unused",
        message=f"The points of track.points in frames {', '.join(map(str, frames))} lie on no "
        "tracked fall, and do not make one of their own.",
        advice=f"Mark the moving ball in {FEWEST_POSITIONS} frames or more, or remove them.",
    )
