"""A `Frame` is one picture as a decoder holds it: brightness and colour planes, not yet upright."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

import cv2
import numpy as np
from numpy.typing import NDArray

from ...core.record import Image

Array = NDArray[Any]

_YUV_TO_RGB = {
    "bt601": np.array([[1, 0, 1.402], [1, -0.344136, -0.714136], [1, 1.772, 0]]),
    "bt709": np.array([[1, 0, 1.5748], [1, -0.187324, -0.468124], [1, 1.8556, 0]]),
}
_DEEP = 65535


@dataclass(frozen=True)
class Levels:
    """What the stored numbers mean."""

    black: float = 0.0
    white: float = 255.0
    neutral: float = 128.0
    matrix: str = "bt601"


@dataclass(frozen=True)
class Frame:
    index: int
    """Stored frame, from 0. The two fields of an interlaced frame share theirs."""
    time: float | None
    """Seconds from the first frame, as a player shows them. None where nothing is stored."""
    planes: tuple[Array, ...]
    """Brightness, then two colour planes, which may be smaller or absent."""
    levels: Levels = Levels()
    first_field: int | None = None
    """In an interlaced frame, whether the even (0) or the odd (1) rows were taken first."""
    damaged: bool = False

    @property
    def size(self) -> tuple[int, int]:
        height, width = self.planes[0].shape
        return width, height

    def field(self, parity: int) -> Self:
        """The even or the odd rows, with the rows between them interpolated."""
        planes = []
        for plane in self.planes:
            filled = plane.copy()
            between = cv2.filter2D(plane, -1, np.array([[0.5], [0], [0.5]]))
            filled[1 - parity :: 2] = between[1 - parity :: 2]
            planes.append(filled)
        return replace(self, planes=tuple(planes), first_field=None)

    def rgb(self) -> Image:
        levels = self.levels
        gain = 255 / (levels.white - levels.black)
        luma, *colour = self.planes
        if colour:
            planes = cv2.merge([luma, *(cv2.resize(plane, self.size) for plane in colour)])
            matrix = _YUV_TO_RGB[levels.matrix] * gain
            offset = -matrix @ [levels.black, levels.neutral, levels.neutral]
        else:
            planes = cv2.merge([luma] * 3)
            matrix, offset = np.eye(3) * gain, np.full(3, -levels.black * gain)
        picture = cv2.transform(planes, np.column_stack([matrix, offset]))
        return np.asarray(picture if picture.dtype == np.uint8 else picture.clip(0, 255), np.uint8)


@dataclass(frozen=True)
class Span:
    """The stored numbers that stand for black and for white, alike in all of a recording.

    Cameras fill 10 to 14 bits of 16, and floats may end at 1.
    """

    black: float = 0.0
    white: float = 255.0

    @classmethod
    def of(cls, pictures: Iterable[Array]) -> Self:
        low = high = 0.0
        for pixels in pictures:
            if pixels.dtype == np.uint8:
                return cls()
            some = pixels[:: 1 + len(pixels) // 256].astype(np.float32)
            if (some := some[np.isfinite(some)]).size:
                # Hot pixels, and the counters that cameras write into a corner, are not white.
                darkest, brightest = np.quantile(some, [0.001, 0.999])
                low, high = min(low, float(darkest)), max(high, float(brightest))
        return cls(low, low + 2.0 ** math.ceil(math.log2(high - low))) if high > low else cls()

    def planes(self, pixels: Array) -> tuple[tuple[Array, ...], Levels]:
        """Of a grey or an RGB picture."""
        levels = Levels()
        if pixels.dtype == np.uint16 and pixels.ndim == 2:
            return (pixels,), Levels(white=self.white)
        if pixels.dtype != np.uint8:
            share = np.nan_to_num(pixels.astype(np.float32) - self.black) / (
                self.white - self.black
            )
            pixels = (share.clip(0, 1) * _DEEP).round().astype(np.uint16)
            levels = Levels(white=_DEEP, neutral=(_DEEP + 1) / 2)
        if pixels.ndim == 2:
            return (pixels,), levels
        luma, red, blue = cv2.split(cv2.cvtColor(pixels, cv2.COLOR_RGB2YCrCb))
        return (luma, blue, red), levels
