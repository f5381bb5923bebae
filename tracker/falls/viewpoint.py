"""Returns the backdrop of the drops, and the homography from it to each picture."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.record import Floats, Ints
from ..camera.backdrop import SAMPLES, Disc, KeptFrame, backdrop_of, kept_around
from ..camera.motion import CameraPath
from ..media.frame import Frame
from ..media.geometry import enlarging, mapped, seen_through
from ..media.sampling import evenly
from ..search.scan import Scan
from .tracklets import Tracklet

_STILL, _STILL_IN_PIXELS, _STILL_SHARE = 0.2, 0.5, 0.99
"""A still camera moves the ball's path by less than the greater of these, in the thumbnail's and
the frame's pixels, in that share of the pictures."""
_MOST_LOST = 0.1
"""The share of a fall's pictures in which the scene may be lost."""
_LEAP, _LEAP_IN_PIXELS = 0.01, 2
"""A share of the fall, and a floor. A greater leap where the scene is lost was the camera's."""
_AROUND = 4
"""Steps on each side of such a leap, which give the usual one."""
_FAR = 0.03
"""A share of the picture. A camera that moves further no longer sees the same scene."""
_WIDEST, _ROOM = 1.0, 4
"""Pictures by which the backdrop may grow on each side, and radii that it leaves round the ball."""
_MASK_IN_RADII, _MASK_IN_PIXELS = 2.2, 2
"""Their sum covers the ball in a frame of the backdrop: its radius is known to an octave."""


class Viewpoint:
    """The backdrop is seen as in the middle of the clearest fall, in stored pixels.

    Where the camera follows the ball out of that view, it grows equally on opposite sides, so that
    the lens's axis stays in its middle.
    """

    def __init__(self, scan: Scan, falls: Sequence[Tracklet]) -> None:
        """The clearest fall comes first. Without any, the picture's middle line stands for it."""
        self._scan = scan
        size, to_frame = np.array(scan.size), enlarging(scan.reduction)
        line = falls[0].xy[[0, -1]] if falls else size * np.array([[0.5, 0.1], [0.5, 0.9]])
        middle = falls[0].pictures[len(falls[0].pictures) // 2] if falls else len(scan.flows) // 2
        self._camera = CameraPath(scan.flows, mapped(np.linalg.inv(to_frame), line))
        poses = seen_through(to_frame, self._camera.poses)
        self.poses: Floats = poses @ np.linalg.inv(poses[middle])
        """From the backdrop to each picture."""
        ends = mapped(poses[middle], line)
        wander = np.abs(mapped(self.poses[:, None], ends) - ends).max(axis=(1, 2))
        most = max(_STILL * scan.reduction, _STILL_IN_PIXELS)
        self.is_still = bool(np.quantile(wander, _STILL_SHARE) < most)
        if self.is_still:
            self.poses[:] = np.eye(3)
        margin = self._margin(falls)
        self.poses[..., 2] -= self.poses[..., :2] @ margin
        width, height = (size + 2 * margin).tolist()
        self.orientation = replace(scan.recording.orientation, stored_size=(width, height))
        """That of the backdrop."""
        self.to_upright = scan.recording.orientation.matrix
        """For the pictures."""
        self._decoded: tuple[Tracklet | None, list[KeptFrame]] = None, []

    def _margin(self, falls: Sequence[Tracklet]) -> Ints:
        size = np.array(self._scan.size)
        beyond = np.zeros(2)
        for tracklet in falls:
            reach = np.abs(self.path(tracklet, tracklet.pictures) - size / 2).max(axis=0) - size / 2
            beyond = np.maximum(
                beyond, np.where(reach > _FAR * size, reach + _ROOM * tracklet.radius, 0)
            )
        return np.asarray(np.ceil(np.minimum(beyond, _WIDEST * size) / 8) * 8, np.int64)

    def steadied(self, pictures: Ints, xy: Floats) -> Floats:
        return mapped(np.linalg.inv(self.poses[pictures]), xy)

    def path(self, tracklet: Tracklet, pictures: Ints) -> Floats:
        """Roughly where the ball is in the backdrop. Outside its tracklet, it is at an end."""
        known = self.steadied(tracklet.pictures, tracklet.seen_at)
        return np.column_stack([np.interp(pictures, tracklet.pictures, axis) for axis in known.T])

    def upright_poses(self, pictures: Ints) -> Floats:
        """From the upright backdrop to these pictures, upright."""
        to_stored = np.linalg.inv(self.orientation.matrix)
        return np.asarray(self.to_upright @ self.poses[pictures] @ to_stored)

    def enlargement(self, pictures: Ints, xy: Floats, direction: Floats) -> Floats:
        """How much larger the backdrop shows a thing there, along and across `direction`."""
        steps = np.array([(0, 0), direction, (direction[1], -direction[0])])
        ends = mapped(np.linalg.inv(self.poses[pictures])[:, None], xy[:, None] + steps)
        return np.asarray(np.median(np.linalg.norm(ends[:, 1:] - ends[:, :1], axis=2), axis=0))

    def backdrop(
        self, tracklet: Tracklet | None, radius: float = 0, area: Floats | None = None
    ) -> Frame:
        """The scene behind this tracklet. With `area`, only that between those two corners."""
        count = SAMPLES if area is None else 2 * SAMPLES - 1
        kept = (
            self._frames_behind(tracklet, count) if tracklet else evenly(self._scan.kept, SAMPLES)
        )
        pictures = np.array([each.picture for each in kept])
        reach = _MASK_IN_RADII * radius + _MASK_IN_PIXELS
        balls = [Disc(x, y, reach) for x, y in self.path(tracklet, pictures)] if tracklet else None
        frames, size = [each.frame for each in kept], self.orientation.stored_size
        return backdrop_of(frames, list(self.poses[pictures]), balls, area, size)

    def _frames_behind(self, tracklet: Tracklet, count: int) -> list[KeptFrame]:
        """The kept frames may be far apart, and only serve if they show what the fall's do."""
        first, last = tracklet.pictures[[0, -1]].tolist()
        kept = kept_around(self._scan.kept, first, last, count)
        size, among = np.array(self._scan.size), [first, last, *(each.picture for each in kept)]
        views = mapped(self.poses[among], np.array(self.orientation.stored_size) / 2)
        if (np.ptp(views, axis=0) < 2 * _FAR * size.max()).all():
            return kept
        inside = [each for each in self._scan.kept if first <= each.picture <= last]
        if len(inside) >= SAMPLES:
            return evenly(inside, 2 * SAMPLES - 1)
        if self._decoded[0] is not tracklet:
            self._decoded = None, []
            again = self._scan.again(evenly(tracklet.span.tolist(), SAMPLES + 2))
            self._decoded = tracklet, [KeptFrame(*pair) for pair in again]
        return self._decoded[1] or kept

    def drift(self, pictures: Ints) -> float:
        """How far the steadying may be out, along the fall, over these pictures."""
        if self.is_still:
            return 0.0
        return self._camera.drift(int(pictures[0]), int(pictures[-1])) * self._scan.reduction

    def is_lost(self, pictures: Ints, still: Floats) -> bool:
        """Whether the scene was often lost over these pictures, or once where the ball leaps."""
        lost = [n for n in range(pictures[0], pictures[-1] + 1) if self._scan.flows[n].lost]
        if np.isin(pictures, lost).mean() > _MOST_LOST:
            return True
        steps = np.diff(still, axis=0) / np.diff(pictures)[:, None]
        for row in np.searchsorted(pictures, lost).tolist():
            before, after = max(row - 2, 0), min(row + 1, len(pictures) - 1)
            usual = np.median(steps[max(before - _AROUND, 0) : after + _AROUND], axis=0)
            leap = still[after] - still[before] - usual * (pictures[after] - pictures[before])
            if np.hypot(*leap) > max(_LEAP_IN_PIXELS, _LEAP * math.dist(still[-1], still[0])):
                return True
        return False
