"""Returns maps between pictures, as homographies: (3, 3) matrices on pixel centres.

`Orientation` is the one from the stored picture to the upright one with square pixels.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core.record import Floats, Image
from .frame import Array

IDENTITY = np.eye(3)


def mapped(matrix: Array, points: Array) -> Floats:
    """Points (n, 2) through one map, or each through its own."""
    moved = np.einsum("...ij,...j->...i", matrix[..., :2], points) + matrix[..., 2]
    return np.asarray(moved[..., :2] / moved[..., 2:], np.float64)


def enlarging(x_factor: float, y_factor: float | None = None) -> Floats:
    """From a reduced picture's pixels to the full picture's."""
    y_factor = y_factor or x_factor
    return np.array(
        [[x_factor, 0, (x_factor - 1) / 2], [0, y_factor, (y_factor - 1) / 2], [0, 0, 1]]
    )


def seen_through(change: Floats, maps: Floats) -> Floats:
    """The same maps, for pictures whose pixels `change` has moved."""
    return np.asarray(change @ maps @ np.linalg.inv(change), np.float64)


def corner_shift(first: Floats, second: Floats, size: tuple[int, int]) -> float:
    """How far apart two maps put the corners of a picture."""
    corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]]) * size
    return float(np.abs(mapped(first, corners) - mapped(second, corners)).max())


@dataclass(frozen=True)
class Orientation:
    """Applied in this order: stretch the width, swap the axes, then mirror."""

    stored_size: tuple[int, int]
    pixel_aspect: float = 1.0
    swap: bool = False
    mirror_x: bool = False
    mirror_y: bool = False

    @property
    def _square_size(self) -> tuple[int, int]:
        return round(self.stored_size[0] * self.pixel_aspect), self.stored_size[1]

    @property
    def size(self) -> tuple[int, int]:
        width, height = self._square_size
        return (height, width) if self.swap else (width, height)

    @property
    def matrix(self) -> Floats:
        """The (3, 3) map from stored to upright pixels."""
        stretch = self._square_size[0] / self.stored_size[0]
        matrix = np.array([[stretch, 0, (stretch - 1) / 2], [0, 1, 0], [0, 0, 1]])
        if self.swap:
            matrix = matrix[[1, 0, 2]]
        for axis, mirrored in enumerate((self.mirror_x, self.mirror_y)):
            if mirrored:
                matrix[axis] = matrix[2] * (self.size[axis] - 1) - matrix[axis]
        return matrix

    def upright(self, picture: Image) -> Image:
        if self._square_size != self.stored_size:
            stretched = cv2.resize(picture, self._square_size, interpolation=cv2.INTER_CUBIC)
            picture = np.asarray(stretched, np.uint8)
        if self.swap:
            picture = np.asarray(cv2.transpose(picture), np.uint8)
        for code, mirrored in ((1, self.mirror_x), (0, self.mirror_y)):
            if mirrored:
                picture = np.asarray(cv2.flip(picture, code), np.uint8)
        return picture
