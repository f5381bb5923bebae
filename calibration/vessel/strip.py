"""The edge network's input: a strip of the picture along the fall, resampled to a fixed size."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from ...core.record import Floats, Image
from ..axes import Axes

ROWS, COLUMNS = 64, 256
BANDS = 16
"""The network places each edge once in each band of four rows."""
_MOST_ROWS = 20
"""Of the picture's, for each of a strip's. An edge runs along them, so more only cost time."""
_QUIET = 8.0
"""Grey levels. A strip of less contrast is not stretched further, since that would be noise."""
_FAINT_STEP = 1.5
"""Grey levels for each column. Steeper gradients are compressed, so that faint ones count too."""


@dataclass(frozen=True)
class Strip:
    """A trapezium. Each pair holds a value at its first end and one at its last, in pixels."""

    along: tuple[float, float]
    middle: tuple[float, float]
    width: tuple[float, float]

    @property
    def pixel(self) -> float:
        """The pixels to a column, in the middle."""
        return sum(self.width) / 2 / COLUMNS

    def at(self, share: Floats, column: Floats) -> tuple[Floats, Floats]:
        """Across and along, at this share of its length and this column from 0."""
        along, middle, width = (
            a + share * (b - a) for a, b in (self.along, self.middle, self.width)
        )
        return middle + width * ((column + 0.5) / COLUMNS - 0.5), along

    def features(self, picture: Image, axes: Axes) -> NDArray[np.float32]:
        """Eight planes: colour, its gradient across, the place, and where the picture has ended."""
        # Each cell is the mean of the pixels that it covers.
        down = min(math.ceil(abs(self.along[1] - self.along[0]) / ROWS), _MOST_ROWS)
        across = math.ceil(min(max(self.width), 2 * max(picture.shape)) / COLUMNS)
        shares = (np.arange(ROWS * down, dtype=np.float32)[:, None] + 0.5) / (ROWS * down)
        columns = (np.arange(COLUMNS * across, dtype=np.float32) + 0.5) / across - 0.5
        rows = []
        for part in np.split(shares, BANDS):  # A 4K strip would take 400 MB at once.
            x, y = axes.picture_grid(*self.at(part, columns))
            fine = cv2.remap(picture, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
            size = COLUMNS, ROWS // BANDS
            rows.append(cv2.resize(fine.astype(np.float32), size, interpolation=cv2.INTER_AREA))
        colour = np.concatenate(rows)
        middles = shares[down // 2 :: down], columns[across // 2 :: across]
        x, y = axes.picture_grid(*self.at(*middles))
        outside = (x < -1) | (y < -1) | (x > picture.shape[1]) | (y > picture.shape[0])
        planes = np.empty((8, ROWS, COLUMNS), np.float32)
        planes[:3] = np.moveaxis(colour, 2, 0)
        planes[3:6] = 0.5 * np.arcsinh(np.gradient(planes[:3], axis=2) / _FAINT_STEP)
        planes[:3] = (planes[:3] - planes[:3].mean()) / math.hypot(planes[:3].std(), _QUIET)
        planes[:6, outside] = 0
        planes[6], planes[7] = np.linspace(-2, 2, COLUMNS), outside
        return planes
