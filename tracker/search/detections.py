"""Returns detections: blobs in the frame's own pixels, each with a patch of the frame around it.

The patches are kept until it is known which show the ball, so that it can be measured at full size
without decoding the recording again.
"""

import functools
import math
import pickle
import tempfile
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ...core.errors import MeasurementError
from ...core.record import Floats
from ..media.frame import Array, Frame, Levels
from ..media.geometry import IDENTITY, enlarging, mapped
from ..media.thumbnail import reduction_for
from .blobs import RADIUS, Blob

_IN_MEMORY = 4 * 2**20
"""Bytes of patches, before they spill to a file."""
_LARGEST_UNBINNED = 17
"""A radius in pixels. A larger ball's outline is long enough to be measured on averaged ones."""


@dataclass(frozen=True)
class Patch:
    """A small part of a frame. `left` and `top` are in the frame's pixels."""

    left: int
    top: int
    binning: int
    planes: tuple[Array, ...]
    levels: Levels

    def picture(self) -> Array:
        """Brightness from 0 to 255 and colour about 0, shaped (height, width, planes)."""
        luma, *colour = self.planes
        if not luma.size:
            return np.zeros((0, 0, len(self.planes)), np.float32)
        planes = cv2.merge([luma, *(cv2.resize(plane, luma.shape[::-1]) for plane in colour)])
        matrix = _to_common_levels(self.levels, len(self.planes))
        return cv2.transform(planes.astype(np.float32), matrix).reshape(*luma.shape, -1)

    def paste(self, closeup: Array, left: int, top: int, binning: int) -> None:
        """Fill what this patch covers of a close-up whose corner is that pixel of the frame."""
        picture = self.picture()
        x, y = self.left, self.top
        if binning != self.binning:
            skip_x, skip_y = -x % binning // self.binning, -y % binning // self.binning
            x, y, picture = (
                x + skip_x * self.binning,
                y + skip_y * self.binning,
                picture[skip_y:, skip_x:],
            )
            rows, columns = (side * self.binning // binning for side in picture.shape[:2])
            if not rows * columns:
                return
            picture = picture[: rows * binning // self.binning, : columns * binning // self.binning]
            method = cv2.INTER_AREA if binning > self.binning else cv2.INTER_LINEAR
            picture = cv2.resize(picture, (columns, rows), interpolation=method).reshape(
                rows, columns, -1
            )
        x, y = (x - left) // binning, (y - top) // binning
        target = closeup[
            max(y, 0) : max(y + picture.shape[0], 0), max(x, 0) : max(x + picture.shape[1], 0)
        ]
        target[:] = picture[max(-y, 0) :, max(-x, 0) :][: target.shape[0], : target.shape[1]]


@functools.cache
def _to_common_levels(levels: Levels, planes: int) -> Floats:
    zeros = [levels.black, levels.neutral, levels.neutral][:planes]
    gain = 255 / (levels.white - levels.black)
    return np.asarray(np.column_stack([np.eye(planes), np.negative(zeros)]) * gain)


def cut(frame: Frame, x: float, y: float, reach: float | Array, binning: int) -> Patch:
    """The box that reaches this far from (x, y), or that far in x and y, within the frame."""
    width, height = frame.size
    step = 4 * binning  # Colour planes may have a quarter of the columns.

    def ends(centre: float, reach: float, length: int) -> tuple[int, int]:
        last = length // step * step
        low, high = int(centre - reach) // step * step, (int(centre + reach) // step + 1) * step
        return min(max(low, 0), last), min(max(high, 0), last)

    wide, high = (reach, reach) if isinstance(reach, float | int) else reach
    (left, right), (top, bottom) = ends(x, wide, width), ends(y, high, height)
    planes = []
    for plane in frame.planes:
        down, across = round(height / plane.shape[0]), round(width / plane.shape[1])
        part = plane[top // down : bottom // down, left // across : right // across]
        if binning > 1 and part.size:
            size = part.shape[1] // binning, part.shape[0] // binning
            part = cv2.resize(part, size, interpolation=cv2.INTER_AREA)
        planes.append(np.ascontiguousarray(part))
    return Patch(left, top, binning, tuple(planes), frame.levels)


class PatchStore:
    """Spills to an unnamed temporary file, so that memory does not grow with the recording."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115

    def add(self, patch: Patch) -> int:
        try:
            place = self._file.seek(0, 2)
            pickle.dump(patch, self._file, pickle.HIGHEST_PROTOCOL)
        except OSError as error:
            raise MeasurementError(
                f"Could not write to the temporary folder: {error.strerror}. Free some space."
            ) from error
        return place

    def __getitem__(self, place: int) -> Patch:
        self._file.seek(place)
        patch: Patch = pickle.load(self._file)
        return patch

    def close(self) -> None:
        self._file.close()


class PatchPlace(NamedTuple):
    """Where a kept patch lies."""

    x: float
    y: float
    reach: float
    binning: int
    patch: int


class Detection(NamedTuple):
    """Something that may be the ball, in stored pixels."""

    picture: int
    x: float
    y: float
    """With the camera's motion roughly taken out."""
    radius: float
    strength: float
    contrast: tuple[float, ...]
    seen_at: tuple[float, float]
    patch: int

    @property
    def patch_place(self) -> PatchPlace:
        return PatchPlace(
            *self.seen_at, reach_for(self.radius), binning_for(self.radius), self.patch
        )

    def shifted(self, by: Floats) -> "Detection":
        (dx, dy), (x, y) = by.tolist(), self.seen_at
        return self._replace(x=self.x + dx, y=self.y + dy, seen_at=(x + dx, y + dy))


def detections_of(
    blobs: list[Blob], picture: int, frame: Frame, pose: Floats, patches: PatchStore
) -> list[Detection]:
    if not blobs:
        return []
    reduction = reduction_for(frame.size)
    to_frame, places = enlarging(reduction), np.array([(blob.x, blob.y) for blob in blobs])
    seen = still = mapped(to_frame, places).tolist()
    if pose is not IDENTITY:
        still = mapped(to_frame @ np.linalg.inv(pose), places).tolist()
    detections = []
    for blob, (x, y), (still_x, still_y) in zip(blobs, seen, still, strict=True):
        radius = RADIUS * reduction * 2**blob.level
        patch = patches.add(cut(frame, x, y, reach_for(radius), binning_for(radius)))
        detections.append(
            Detection(
                picture, still_x, still_y, radius, blob.strength, blob.contrast, (x, y), patch
            )
        )
    return detections


def reach_for(radius: float) -> float:
    """Half a patch's side. The radius is known to an octave, and a round tube widens the ball."""
    return 2.6 * radius + 6


def binning_for(radius: float) -> int:
    """How many of the frame's pixels span one of a patch's: a power of two."""
    return int(2 ** max(0, math.ceil(math.log2(radius / _LARGEST_UNBINNED))))
