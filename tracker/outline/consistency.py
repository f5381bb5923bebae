"""Returns how far what was followed is one steady thing, on a backdrop that holds.

Each measure compares the close-ups, less the backdrop, with their own median.
"""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...core.record import Floats
from ..media.frame import Array
from ..media.sampling import median_of
from .closeups import CloseUps
from .ellipse import Shape

_SECTORS = 8
_WEIGHTS = np.array([1, 2, 2], np.float32)
"""A level of colour looks as strong as two of brightness."""


@dataclass(frozen=True)
class ConsistencyScores:
    """All but the last are shares of the thing's own difference from the backdrop."""

    clutter: float
    """How much its surroundings differ from the backdrop too."""
    attachment: float
    """How much of it goes on past its outline with no edge, as a finger does past its tip."""
    attachment_to_silhouette: float
    """The same past its silhouette, which takes in a polished ball's bright rim."""
    change: float
    """How much it differs from one picture to another."""
    greys: tuple[float, float]
    """The brightness just inside its rim, and that of the backdrop there."""


def consistency_of(closeups: CloseUps, shape: Shape, silhouette_radii: Floats) -> ConsistencyScores:
    """From close-ups that are centred on it. All lengths are in their pixels."""
    side, planes = closeups.seen.shape[2:]
    radius, beyond, _ = _polar(shape, side)
    weights = _WEIGHTS[:planes]
    differences = (closeups.seen - closeups.behind) * weights
    is_seen = np.isfinite(differences[..., 0])
    # Pixel noise is no change of look, and would count against a large, faint ball.
    blur = max(0.7, float(shape.radii.min()) / 10)
    smooth = _smoothed(np.nan_to_num(differences), blur)
    usual = median_of(list(smooth)).reshape(smooth.shape[1:])
    size = math.sqrt((usual[radius < 1] ** 2).sum(axis=1).mean()) + 1e-9
    # An opaque ball keeps its own look, and a clear one its difference from the backdrop.
    look = smooth + _smoothed(np.where(is_seen[..., None], closeups.behind, 0) * weights, blur)
    changes = smooth - usual, look - median_of(list(look)).reshape(usual.shape)
    whole = replace(shape, radii=np.maximum(shape.radii, silhouette_radii))
    rim = is_seen & (radius < 0.85) & (radius > (0.6 if shape.radii.min() > 4 else -1))
    ball, behind = (
        float(np.nansum(each[..., 0][rim]) / max(rim.sum(), 1))
        for each in (closeups.seen, closeups.behind)
    )
    return ConsistencyScores(
        clutter=_rms(smooth, is_seen, beyond > 1) / size,
        attachment=_attachment(usual, shape) / size,
        attachment_to_silhouette=_attachment(usual, whole) / size,
        change=min(_rms(each, is_seen, radius < 1) for each in changes) / size,
        greys=(ball, behind),
    )


def _smoothed(pictures: Array, blur: float) -> Array:
    smooth = [cv2.GaussianBlur(each, (0, 0), blur) for each in pictures]
    return np.reshape(smooth, pictures.shape)


def _polar(shape: Shape, side: int) -> tuple[Array, Array, Array]:
    """Each pixel's distance from the middle, in radii of the shape and of its ring, and sector."""
    along, across = shape.split(*(np.indices((side, side))[::-1] - side // 2))
    radius = np.hypot(along / (shape.radii[0] + 0.5), across / (shape.radii[1] + 0.5))
    outer = shape.radii + shape.margins
    along, across = along / outer[0], across / outer[1]
    sectors = np.round(np.arctan2(across, along) / math.tau * _SECTORS) % _SECTORS
    return radius, np.hypot(along, across), sectors


def _attachment(difference: Array, shape: Shape) -> float:
    """By how much the outside is more like the inside than the backdrop, in the worst sector."""
    radius, beyond, sectors = _polar(shape, len(difference))
    inside, outside = (
        _sector_means(difference, sectors, ring)
        for ring in ((radius > 0.5) & (radius < 0.9), (beyond > 1) & (beyond < 1.3))
    )
    return float((np.linalg.norm(outside, axis=1) - np.linalg.norm(inside - outside, axis=1)).max())


def _sector_means(picture: Array, sectors: Array, ring: Array) -> Array:
    parts = (picture[ring & (sectors == sector)] for sector in range(_SECTORS))
    return np.array([part.sum(axis=0) / max(len(part), 1) for part in parts])


def _rms(pictures: Array, is_seen: Array, part: Array) -> float:
    """Over that part, in the usual picture."""
    weights = is_seen[:, part]
    squares = ((pictures[:, part] ** 2).sum(axis=2) * weights).sum(axis=1)
    return float(np.sqrt(np.median(squares / weights.sum(axis=1).clip(1))))
