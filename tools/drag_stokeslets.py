"""Creeping flow without axial symmetry: a ball off the axis, or in a square vessel.

The method of fundamental solutions: point forces inside the ball and outside the vessel are fitted
to the no-slip condition. The vessel's half-width is 1, it is closed far from the ball, and the ball
is free to spin. Two mirror symmetries leave the quarter y > 0, z > 0 to be solved.
"""

import numpy as np
from scipy.linalg import lstsq

from viscotrack.core.record import Floats

# What each mirror image does to a position, and to a force.
_MIRRORS = (
    ((1, 1, 1), (1, 1, 1)),
    ((1, -1, 1), (1, -1, 1)),
    ((1, 1, -1), (-1, -1, 1)),
    ((1, -1, -1), (-1, 1, 1)),
)
_HALF_LENGTH = 3.0


def _middles(count: float) -> Floats:
    return (np.arange(round(count)) + 0.5) / round(count)


def _ball(count: float) -> Floats:
    """Evenly spread points on a quarter of the unit sphere."""
    x = 2 * _middles(count) - 1
    angle = np.pi / 2 * ((np.arange(x.size) + 0.5) * (np.sqrt(5) - 1) / 2 % 1)
    return np.column_stack([x, *(np.sqrt(1 - x**2) * [np.cos(angle), np.sin(angle)])])


def _vessel(count: float, offset: float, square: bool, outside: bool) -> Floats:
    """Points on the wall and its domed end, or outside them, crowded near the ball."""
    turn = np.exp(1j * np.pi * _middles(count))
    shift = 0.8 * offset
    around = (turn + shift) / (1 + shift * turn)
    near = 0.6 * (1 - offset)
    z = near * np.sinh(np.arcsinh(_HALF_LENGTH / near) * _middles(1.2 * count))
    dome = np.exp(0.5j * np.pi * _middles(0.25 * count))
    height = np.concatenate([z, _HALF_LENGTH + dome.imag * (1 + outside)])[:, None]
    reach = np.concatenate([np.ones_like(z), dome.real])[:, None]
    section = around / np.maximum(abs(around.real), abs(around.imag)) if square else around
    if outside:
        reach = reach * (1 + 0.55 * np.minimum(np.hypot(abs(around - offset), height), 1.5))
    across = reach * section
    return np.stack(np.broadcast_arrays(across.real, across.imag, height), -1).reshape(-1, 3)


def _stokeslets(points: Floats, sources: Floats) -> Floats:
    """Velocity at the points, times 8π, for a unit force at each source and its images."""
    total = np.zeros((len(points), 3, len(sources), 3))
    for place, force in _MIRRORS:
        apart = points[:, None] - sources * place
        distance = np.linalg.norm(apart, axis=-1)
        unit = apart / distance[..., None]
        kernel = (np.eye(3) + unit[..., None] * unit[..., None, :]) / distance[..., None, None]
        total += (kernel * force).transpose(0, 2, 1, 3)
    return total.reshape(3 * len(points), -1)


def drag_factor(ratio: float, offset: float, square: bool = False, fineness: float = 1.0) -> float:
    """K of a ball whose centre is `offset` half-widths from the axis."""
    centre = np.array([offset, 0, 0])
    surface, inner = ratio * _ball(240 * fineness**2), 0.55 * ratio * _ball(80 * fineness**2)
    points = np.vstack([centre + surface, _vessel(22 * fineness, offset, square, outside=False)])
    sources = np.vstack([centre + inner, _vessel(14 * fineness, offset, square, outside=True)])
    # Two motions: a fall along z, and a spin about y.
    motions = np.zeros((len(points), 3, 2))
    motions[: len(surface), 2, 0] = 1
    motions[: len(surface), :, 1] = np.cross([0, 1, 0], surface)
    matrix = _stokeslets(points, sources)
    strengths = lstsq(matrix, motions.reshape(-1, 2), lapack_driver="gelsy")[0]
    forces = 8 * np.pi * len(_MIRRORS) * strengths.reshape(-1, 3, 2)[: len(inner)]
    drag = forces[:, 2].sum(axis=0)
    torque = inner[:, 2] @ forces[:, 0] - inner[:, 0] @ forces[:, 2]
    return float((drag[0] - drag[1] * torque[0] / torque[1]) / (6 * np.pi * ratio))
