"""A curved mesh around a ball of radius 1 on the axis of a tube, in the half plane (z, r).

Three structured blocks: a ring from the ball to a box as wide as the tube, the tube ahead of the
box, and the tube behind it. The liquid comes from negative z.
"""

import math
from dataclasses import dataclass

import numpy as np
from skfem import MeshQuad2

from viscotrack.core.record import Floats

_BOUNDARY_LAYER = 0.15
"""Cells grow geometrically with this distance plus the distance from the ball."""
# Corners, then edge middles, then the centre: the order that MeshQuad2 expects.
_NODES = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1))


@dataclass(frozen=True)
class Geometry:
    """The diameter ratio, the tube's extent in tube radii, and how fine the mesh is."""

    ratio: float
    ahead: float = 6.0
    behind: float = 16.0
    refinement: float = 1.0

    def steps(self, cells: float) -> Floats:
        """From 0 to 1, at the corners and the middles of about this many cells."""
        return np.linspace(0, 1, 2 * math.ceil(cells * self.refinement) + 1)


def make_mesh(geometry: Geometry) -> MeshQuad2:
    radius = 1 / geometry.ratio
    front = min(geometry.ahead, 1.0) * radius
    back_side, wall_side, front_side = _box(geometry, radius, front)
    outline = np.concatenate([back_side, wall_side[1:-1], front_side])
    blocks = [_ring(geometry, outline), _tube(geometry, back_side, geometry.behind - 1, 24)]
    if geometry.ahead > 1:
        blocks.append(_tube(geometry, front_side, 1 - geometry.ahead, 8))
    # Blocks share their edge points bit for bit, so equal points are one node.
    points, nodes = np.unique(np.hstack([_cells(block) for block in blocks]), return_inverse=True)
    return MeshQuad2(np.array([points.real, points.imag]), nodes.reshape(len(_NODES), -1))


def _box(geometry: Geometry, radius: float, front: float) -> tuple[np.ndarray, ...]:
    """The box's three sides as z + ir, from the axis behind the ball to the axis ahead."""
    along = geometry.steps(16)
    # The wake lies on the axis, and the jet from a narrow gap lies on the wall.
    crowded = along - 0.6 * np.sin(2 * np.pi * along) / (2 * np.pi)
    back_side = radius + 1j * radius * crowded
    wall_side = radius - (radius + front) * geometry.steps(18) + 1j * radius
    spread = math.asinh(radius / front)
    front_side = -front + 1j * front * np.sinh(spread * geometry.steps(10 * spread))[::-1]
    return back_side, wall_side, front_side


def _ring(geometry: Geometry, outline: np.ndarray) -> np.ndarray:
    reach = np.abs(outline)
    growth = np.log1p((reach - 1) / _BOUNDARY_LAYER)
    outward = geometry.steps(6 + 4 * growth.max())[:, None]
    ring = outline / reach * (1 + _BOUNDARY_LAYER * np.expm1(growth * outward))
    ring[-1] = outline
    return ring


def _tube(geometry: Geometry, side: np.ndarray, length: float, cells: int) -> np.ndarray:
    stretch = math.log1p(abs(length))
    along = np.sign(length) * np.expm1(stretch * geometry.steps(cells)) / geometry.ratio
    return side + along[:, None]


def _cells(block: np.ndarray) -> np.ndarray:
    rows, columns = block.shape
    return np.array(
        [block[i : rows - 2 + i : 2, j : columns - 2 + j : 2].ravel() for i, j in _NODES]
    )
