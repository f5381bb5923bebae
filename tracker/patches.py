"""Small cuts of the full picture, kept until it is known which of them show the ball."""

import pickle
import tempfile
from dataclasses import dataclass

import cv2
import numpy as np

from viscotrack.core.errors import MeasurementError

from .media.frame import Array, Frame, Levels

_IN_MEMORY = 16 * 2**20


@dataclass(frozen=True)
class Patch:
    left: int
    top: int
    binning: int
    planes: tuple[Array, ...]
    levels: Levels

    def window(self, left: float, top: float, size: tuple[int, int], binning: int) -> Array:
        """Brightness and colour from 0 to 255, shaped (height, width, planes); NaN off the patch.

        `left` and `top` are the frame's pixel at the window's corner.
        """
        luma, *colour = self.planes
        if not luma.size:
            return np.full((*size[::-1], len(self.planes)), np.nan, np.float32)
        planes = cv2.merge([luma, *(cv2.resize(plane, luma.shape[::-1]) for plane in colour)])
        picture: Array = planes.astype(np.float32)
        ratio = binning / self.binning
        if ratio > 1:
            picture = cv2.blur(picture, (int(ratio),) * 2, anchor=(0, 0))
        corner = (np.array([left - self.left, top - self.top])) / self.binning + min(ratio - 1, 0) / 2
        to_patch = np.array([[ratio, 0, corner[0]], [0, ratio, corner[1]]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        window = cv2.warpAffine(picture, to_patch, size, None, flags, 0, (np.nan,) * 4)
        levels = self.levels
        zero = np.array([levels.black, levels.neutral, levels.neutral][: len(self.planes)], np.float32)
        gain = np.float32(255 / (levels.white - levels.black))
        return (window.reshape(*size[::-1], -1) - zero) * gain


def cut(frame: Frame, x: float, y: float, reach: float, binning: int) -> Patch:
    """The square that reaches this far from (x, y), as far as the frame has it."""
    width, height = frame.size
    step = 4 * binning  # Colour planes may have a quarter of the columns.

    def ends(centre: float, length: int) -> tuple[int, int]:
        last = length // step * step
        low, high = int(centre - reach) // step * step, (int(centre + reach) // step + 1) * step
        return min(max(low, 0), last), min(max(high, 0), last)

    (left, right), (top, bottom) = ends(x, width), ends(y, height)
    planes = []
    for plane in frame.planes:
        down, across = round(height / plane.shape[0]), round(width / plane.shape[1])
        part = plane[top // down : bottom // down, left // across : right // across]
        if binning > 1 and part.size:
            size = part.shape[1] // binning, part.shape[0] // binning
            part = cv2.resize(part, size, interpolation=cv2.INTER_AREA)
        planes.append(part)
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
