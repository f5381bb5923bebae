"""Returns the scene at full size without the ball, from a few frames kept along the way.

It is the temporal median of the aligned frames, with the ball masked in each: see S. Mallick,
"Simple Background Estimation in Videos using OpenCV" (LearnOpenCV, 2019).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...core.record import Floats
from ..media.frame import Array, Frame
from ..media.geometry import corner_shift, enlarging, mapped, seen_through
from ..media.sampling import evenly, median_of

_KEPT_BYTES = 90 * 2**20
"""For the frames that a scan keeps."""
_BAND = 128
"""Rows worked out at a time, so that no frame is copied whole."""
SAMPLES = 7
"""Frames in the median."""

_Band = tuple[slice, slice]


class KeptFrame(NamedTuple):
    picture: int
    frame: Frame


class Disc(NamedTuple):
    x: float
    y: float
    radius: float


def frames_to_keep(frame: Frame) -> int:
    """An even number of frames that fit in a fixed amount of memory."""
    fitting = _KEPT_BYTES // sum(plane.nbytes for plane in frame.planes)
    return int(np.clip(fitting, 10, 32)) // 2 * 2


def kept_around(kept: Sequence[KeptFrame], first: int, last: int, count: int) -> list[KeptFrame]:
    """That many frames spread over these pictures, with some from just outside."""
    by_distance = sorted(kept, key=lambda each: max(first - each.picture, each.picture - last, 0))
    inside = sum(first <= each.picture <= last for each in kept)
    near = sorted(by_distance[: max(inside + 2, count)], key=lambda each: each.picture)
    return evenly(near, count)


def backdrop_of(
    frames: Sequence[Frame],
    maps: Sequence[Floats],
    balls: Sequence[Disc] | None = None,
    area: Floats | None = None,
    size: tuple[int, int] | None = None,
) -> Frame:
    """At each place, the median of the frames that show it. Each map leads from there to its frame.

    `balls` says where the ball is in each, and `area` which corners bound the part that is needed,
    both in the result's pixels. The result has the frames' size, unless `size` says otherwise.
    """
    planes = []
    discs: Sequence[Disc | None] = balls or ()
    for place, plane in enumerate(frames[0].planes):
        steps = np.round(np.divide(frames[0].size, plane.shape[::-1]))
        to_plane = enlarging(*1 / steps)
        whole = np.array([(0, 0), np.ceil(np.divide(size or frames[0].size, steps))], int)
        if size in (None, frames[0].size):
            whole[1] = plane.shape[::-1]
        corners = whole if area is None else np.add(mapped(to_plane, area), [[-8], [8]])
        (left, top), (right, bottom) = corners.clip(*whole).astype(int).tolist()
        layers = [
            _AlignedPlane(frame.planes[place], seen_through(to_plane, to_frame), ball, to_plane)
            for frame, to_frame, ball in zip(frames, maps, discs or [None] * len(maps), strict=True)
        ]
        planes.append(np.zeros(whole[1, ::-1], plane.dtype))
        # Streaks drawn out from the pictures' edges would pass for more of the tube.
        unseen = None if size in (None, frames[0].size) else float(np.median(plane[::16, ::16]))
        for row in range(top, bottom if right > left else top, _BAND):
            band = np.s_[row : min(row + _BAND, bottom), left:right]
            planes[-1][band] = _band_of(layers, band, unseen)
    return replace(frames[0], planes=tuple(planes), first_field=None)


class _AlignedPlane:
    """One plane of one frame, as it lies in the backdrop."""

    def __init__(self, plane: Array, to_own: Floats, ball: Disc | None, to_plane: Floats) -> None:
        self._plane, self._to_own = plane, to_own
        self._is_in_place = corner_shift(to_own, np.eye(3), plane.shape[::-1]) < 0.01
        self._ball = ball and (
            mapped(to_plane, np.array(ball[:2])),
            ball.radius * to_plane.diagonal()[:2],
        )

    def part(self, band: _Band) -> tuple[Array, Array, Array]:
        """Its pixels there, a mask of those out of its view, and that with the ball added."""
        rows, columns = band
        size = columns.stop - columns.start, rows.stop - rows.start
        pixels, outside = self._plane[band], np.zeros(size[::-1], np.uint8)
        if not self._is_in_place or pixels.shape != outside.shape:
            to_own = self._to_own @ [[1, 0, columns.start], [0, 1, rows.start], [0, 0, 1]]
            flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
            pixels = cv2.warpPerspective(
                self._plane, to_own, size, None, flags, cv2.BORDER_REPLICATE
            )
            view = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * np.subtract(self._plane.shape, 1)
            outline = mapped(np.linalg.inv(to_own), view[:, ::-1]).clip(-3e4, 3e4)
            outside[:] = 1
            cv2.fillConvexPoly(outside, outline.round().astype(np.int32), 0)
        if self._ball is None:
            return pixels, outside, outside
        centre, reach = self._ball
        x, y = (centre - (columns.start, rows.start)).clip(-3e4, 3e4).tolist()
        ball = (x, y), (2 * reach).tolist(), 0
        return pixels, outside, cv2.ellipse(outside.copy(), ball, 1, -1)


def _band_of(layers: list[_AlignedPlane], band: _Band, unseen: float | None) -> Array:
    """A ball that never leaves a place stays there."""
    parts, outside, hidden = zip(*(layer.part(band) for layer in layers), strict=True)
    median, nowhere = _median_of_shown(parts, hidden)
    if nowhere.any():
        with_balls, never = _median_of_shown(parts, outside)
        if never.any():
            with_balls = np.where(never, median_of(parts) if unseen is None else unseen, with_balls)
        return np.where(nowhere, with_balls, median)
    return median


def _median_of_shown(parts: Sequence[Array], hidden: Sequence[Array]) -> tuple[Array, Array]:
    """The median, and where it has nothing to go by.

    Hidden pixels become black and white by turns, which leaves the median to the others.
    """
    turn, nowhere = np.zeros_like(hidden[0]), hidden[0]
    filled = []
    for part, mask in zip(parts, hidden, strict=True):
        nowhere = nowhere & mask
        if cv2.countNonZero(mask):
            part = cv2.copyTo(turn.astype(part.dtype) * _white(part), mask, part.copy())
            turn ^= mask
        filled.append(part)
    return median_of(filled), nowhere


def _white(plane: Array) -> Array:
    return np.array(np.iinfo(plane.dtype).max if plane.dtype.kind == "u" else 1e9, plane.dtype)
