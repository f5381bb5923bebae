"""Returns the camera's focal length, by how far the rings round a round tube bulge in the picture.

The surface, the floor and long marks are level circles. The near half of each bulges away from
the camera's level, in half-widths, by its distance from that level over the focal length. A Hough
transform finds such arcs. Far halves, and lines seen through the tube, mostly bulge the same way
but less, so each arc votes as a mixture of these kinds.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ...core.record import Floats, Image
from ..axes import Axes
from ..camera import TAILS, USUAL_FOCAL, Lens
from .edges import Edges

_ACROSS = np.sin(np.radians(np.linspace(-78, 78, 40)))
"""In half-widths. Nearer the edges, the wall's own lines hide a ring."""
_BULGES = np.linspace(-0.75, 0.75, 101)
"""In half-widths. A phone's picture ends at 0.65."""
_MOST_ROWS = 1000
_FAINT = 2.0
"""Grey levels for each row. A steeper step counts no more, so an arc scores by its length."""
_LEAST_SHOWN = 0.45
"""The share of an arc that must show."""
_PEAK = 0.8
"""Of an arc's score. The bulges that reach this give its uncertainty."""
_SAME_ROWS, _SAME_BULGE = 4, 0.2
"""Rows and half-widths within which arcs are one. The two sides of a line are that far apart."""
_U_SHARE, _U_LEAST = 0.08, 0.008
"""Of a bulge, and in half-widths: what a wall's thickness and a crooked mark add."""
_ON_WALL_ABOVE, _ON_WALL_BELOW = 0.7, 0.3
"""The share of arcs that are near halves. Low down, the bench and the foot draw most."""
_STRAY = 0.4
"""The density of bulges among arcs of no kind."""
_ONLY_FAR, _FAR_BULGE = 0.05, 0.5
"""The chance that only far halves show, as of marks that face away, and their bulge."""
_CROWD = 0.05
"""Of the picture's length. So near each other, n arcs are worth the root of n."""
_WHOLE_ARC = 2.0
"""The votes of an arc that shows from edge to edge. They go as the square of what shows."""
_LEVEL_SPREAD = 0.03
"""Of the picture's length: a stabiliser's shift, or a slight taper that passes for a pitch."""
_LEAST_U = 0.1
"""Of the focal length, however many arcs agree, since they share the edges and the distortion."""
_LENSES = np.linspace(-5, 5, 101)[:, None]
_LEVELS = np.linspace(-2.5, 2.5, 11)
"""Trial focal lengths and levels, in their standard deviations."""


class Ring(NamedTuple):
    along: float
    """Of its middle, in pixels."""
    bulge: float
    """From its ends to its middle along the fall, in half-widths. `u` is its uncertainty."""
    u: float
    shown: float


def find_rings(backdrop: Image, axes: Axes, edges: Edges) -> list[Ring]:
    """Arcs that run from edge to edge, whether near, far or only seen through the tube."""
    rows, sag, scores = _hough(backdrop, axes, edges)
    rings = []
    while (shown := float(scores.max())) > _LEAST_SHOWN:
        bulge, row = np.unravel_index(scores.argmax(), scores.shape)
        more = _BULGES - _BULGES[bulge]
        # Arcs that cross this one half-way out are the same thing.
        apart = abs(np.arange(len(rows)) - row - more[:, None] * sag[row].mean())
        profile = (scores * (apart < 1.5)).max(axis=1)
        weights = np.maximum(profile - _PEAK * shown, 0) * (abs(more) < _SAME_BULGE)
        mean = np.average(_BULGES, weights=weights)
        spread = math.sqrt(np.average((_BULGES - mean) ** 2, weights=weights))
        rings.append(Ring(float(rows[row]), float(mean), spread, shown))
        scores[apart < _SAME_ROWS + abs(more[:, None]) * sag[row].std()] = 0
    return rings


def _hough(backdrop: Image, axes: Axes, edges: Edges) -> tuple[Floats, Floats, Floats]:
    """Each row's place, its arc's shape in rows, and how much of the arc shows for each bulge."""
    reach = float(np.abs(axes.matrix[1]) @ backdrop.shape[1::-1]) / 2
    step = max(2 * reach / _MOST_ROWS, 1)
    rows = np.arange(-reach, reach, step)[:, None]
    middle, half = (np.polyval((edges.right.line + s * edges.left.line) / 2, rows) for s in (1, -1))
    lean = (edges.right.line[0] + edges.left.line[0]) / 2
    x, y = axes.picture_grid(middle + half * _ACROSS, rows - lean * half * _ACROSS)
    smooth = cv2.GaussianBlur(backdrop, (0, 0), 0.8 * step)
    strip = cv2.remap(smooth, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    slopes = np.gradient(strip.astype(np.float32), axis=0)
    slopes -= cv2.GaussianBlur(slopes, (1, 0), 0, sigmaY=3)  # A soft shadow is no ring.
    slopes /= np.sqrt((slopes**2).sum(axis=2, keepdims=True) + _FAINT**2)
    # The ends of a ring lie askew if the tube is not in the middle of the picture.
    askew = middle / (USUAL_FOCAL * 2 * reach) * _ACROSS
    sag = half / step * (_sag(_ACROSS, edges.width / 2 / (USUAL_FOCAL * 2 * reach)) - askew)
    sag = sag.astype(np.float32)
    columns, numbers = np.meshgrid(*(np.arange(n, dtype=np.float32) for n in sag.shape[::-1]))
    means = [
        cv2.reduce(cv2.remap(slopes, columns, numbers - bulge * sag, 1), 1, cv2.REDUCE_AVG)[:, 0]
        for bulge in _BULGES.tolist()
    ]
    return rows[:, 0], sag, np.linalg.norm(means, axis=2)


def _sag(across: Floats | float, nearness: Floats | float) -> Floats:
    """A ring's shape, from 0 in its middle to about 1. `nearness` is radius over distance."""
    towards = nearness * across**2 + np.sqrt((1 - across**2) * (1 - (nearness * across) ** 2))
    return np.asarray((1 - towards) / (1 - nearness * towards))


def lens_by_rings(rings: list[Ring], edges: Edges, length: float) -> Lens:
    """The posterior's median and spread. `length` is the picture's long side, in pixels."""
    usual = Lens()
    logs = usual.value + usual.u * _LENSES
    focal = length * np.exp(logs)
    widening, width = edges.right.line - edges.left.line
    u_widening = edges.u_width / np.ptp(edges.left.points[:, 1])
    spread = np.hypot(_LEVEL_SPREAD * length, focal**2 * u_widening / width)
    level = focal**2 * widening / width + spread * _LEVELS
    nearness = width / 2 / np.hypot(focal, width / 2)
    # The arcs were sought in the shape that a usual lens gives them.
    shape = _sag(0.9, nearness) / _sag(0.9, width / 2 / (USUAL_FOCAL * length))
    kinds, odds = np.reshape([(1, _FAR_BULGE), (1 - _ONLY_FAR, _ONLY_FAR)], (2, 2, 1, 1))
    votes = np.log(odds) - _LEVELS**2 / 2 - (TAILS + 1) / 2 * np.log1p(_LENSES**2 / TAILS)
    for ring in rings:
        expected = kinds * (ring.along - level) * nearness / (width / 2) * shape + 1e-9
        crowd = sum(abs(other.along - ring.along) < _CROWD * length for other in rings)
        votes += _WHOLE_ARC * ring.shown**2 / math.sqrt(crowd) * np.log(_density(ring, expected))
    chances = np.exp(votes - votes.max()).sum(axis=(0, 2))
    chances /= chances.sum()
    median = float(np.interp(0.5, chances.cumsum() - chances / 2, logs[:, 0]))
    u = math.sqrt(chances @ (logs[:, 0] - median) ** 2 + _LEAST_U**2)
    return Lens(median, min(u, usual.u))


def _density(ring: Ring, expected: Floats) -> Floats:
    """Of its bulge: that of a near half, or any less, or none, as a line before the tube has."""
    u = math.hypot(ring.u, _U_SHARE * ring.bulge, _U_LEAST)
    on_wall, straight = (
        np.exp(-(((ring.bulge - mean) / u) ** 2) / 2) / (u * math.sqrt(math.tau))
        for mean in (expected, 0)
    )
    behind = (np.tanh(ring.bulge / u) - np.tanh((ring.bulge - expected) / u)) / 2 / expected
    share = _ON_WALL_BELOW if ring.along > 0 else _ON_WALL_ABOVE
    # Straight lines come in crowds, as on graph paper, and must not add up to a long lens.
    return np.asarray(np.maximum(share * on_wall + (1 - share) * behind, straight) + _STRAY)
