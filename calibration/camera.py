"""The one camera model: a pinhole with Brown's radial distortion, and what is usual for a phone.

The lens is at the origin, with x across the picture, y along the fall and z level and ahead.
Every number may be an array, so that one call serves many trials.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.record import Floats

Point = tuple[Floats, Floats, Floats]

USUAL_FOCAL, FOCAL_SPREAD = 1.15, 0.33
"""Over the picture's long side. A phone films at 0.75 to 0.9, and at twice that zoomed in."""
TAILS = 4
"""The degrees of freedom of Student's t for what is only usual, and so now and then far out."""
PITCH_SPREAD = math.radians(6)
"""Of a phone that was stood upright by eye."""
DISTORTION_SPREADS = (0.015, 0.007)
"""Of k1 and k2: the shares by which a phone, after its own correction, displaces the corners."""


class Lens(NamedTuple):
    """The logarithm of the focal length over the picture's long side, and its uncertainty."""

    value: float = math.log(USUAL_FOCAL)
    u: float = FOCAL_SPREAD


@dataclass(frozen=True)
class Pinhole:
    focal: Floats | float
    corner: float
    """From the picture's middle to a corner. Both are in pixels."""
    k1: Floats | float
    k2: Floats | float
    roll: Floats | float
    pitch: Floats | float
    yaw: Floats | float = 0.0

    def rays(self, across: Floats, along: Floats) -> Point:
        """The unit vectors behind these pixels, which count from the picture's middle."""
        square = (across**2 + along**2) / self.corner**2
        stretch = (1 + self.k1 * square + self.k2 * square**2) / self.focal
        x, y = _turned(stretch * across, stretch * along, self.roll)
        length = np.sqrt(1 + x * x + y * y)
        z, y = _turned(1 / length, y / length, self.pitch)
        z, x = _turned(z, x / length, self.yaw)
        return x, y, z


def _turned(first: Floats, second: Floats, angle: Floats | float) -> tuple[Floats, Floats]:
    cos, sin = np.cos(angle), np.sin(angle)
    return first * cos - second * sin, first * sin + second * cos
