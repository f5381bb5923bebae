"""Returns the ball's size, from the outermost edge of all that it changes in the picture.

A polished ball mirrors the room, so parts of it are as bright as the backdrop, and a model of its
shading fits only the rest. But the size of its difference from the backdrop, taken over the fall,
shows the whole disc. Rays from the centre find where that ends (as in the Starburst method of
eye tracking), and an ellipse is fitted to those points.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ...core.record import Floats
from ..media.frame import Array
from .closeups import CloseUps
from .ellipse import Shape

_RAYS = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_STEP = 0.25
"""Pixels along a ray."""
_FAINTEST, _HALO = 0.3, 4
"""Sharpening leaves a fall of less than this share of an edge's, within so many pixels of it."""
_LOWEST = 0.07
"""Of the ball's usual height over its surroundings, and of its usual fall. Less is noise."""
_OWN_SOFTNESS = 1.1
"""Pixels that the whole-pixel centring, the smoothing and the gradient add to any edge."""
_SHARPEST = 0.45
_MIRRORING_RIM, _DOUBT = 0.12, 0.4
"""Where the shaded model missed more of the radius than a mirroring rim hides, so much of the ball
is like the backdrop that the silhouette may lack this share of the rest too."""
_REFITS = 14


class Silhouette(NamedTuple):
    offset: Floats
    """From the close-ups' middle to its centre."""
    radii: Floats
    """Along the fall, then across it, as is `softness`."""
    softness: Floats
    """The w of an edge that goes as tanh(distance / w)."""
    roughness: float
    """The spread of the edge's points about the ellipse, as a share of its radius."""


def find_silhouette(closeups: CloseUps, shape: Shape, binning: int) -> Silhouette:
    """From close-ups that are centred on the ball, and its rough shape in them."""
    differences = np.nan_to_num(closeups.seen - closeups.behind)
    found = silhouette_in(differences, np.zeros(2), shape.direction, shape.radii)
    hidden = float(np.log(found.radii / shape.radii).max())
    roughness = math.hypot(found.roughness, _DOUBT * max(hidden - _MIRRORING_RIM, 0))
    return Silhouette(
        binning * found.offset, binning * found.radii, binning * found.softness, roughness
    )


def silhouette_in(
    differences: Array, start: Floats, direction: Floats, rough_radii: Floats
) -> Silhouette:
    """In close-ups less the backdrop. `start` lies on the ball, and counts from their middle."""
    change = np.median(np.linalg.norm(differences, axis=3), axis=0)
    middle = (np.array(change.shape[::-1]) - 1) / 2
    reach = np.arange(0, min(1.7 * rough_radii.max() + 3, middle.max()), _STEP)
    ways = np.column_stack([np.cos(_RAYS), np.sin(_RAYS)])
    to_picture = np.array([direction, (direction[1], -direction[0])])
    grid = (middle + start + (ways @ to_picture)[:, None] * reach[:, None]).astype(np.float32)
    rays = cv2.remap(
        change.astype(np.float32), grid, None, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE
    )
    falls = -np.gradient(cv2.GaussianBlur(rays, (0, 1), 2), _STEP, axis=1)
    radius, softness = _outermost(rays, falls)
    centre, radii, weights, roughness = _ellipse(ways * radius[:, None], rough_radii)
    radii = np.minimum(radii, reach[-1])
    facing = [(abs(ways[:, axis]) > 0.7) & (weights > 0.3 * weights.max()) for axis in (0, 1)]
    softnesses = [np.median(softness[each] if each.any() else softness) for each in facing]
    softness = np.sqrt(np.maximum(np.square(softnesses) - _OWN_SOFTNESS**2, _SHARPEST**2))
    return Silhouette(start + centre @ to_picture, radii, softness, roughness)


def _outermost(rays: Array, falls: Array) -> tuple[Floats, Floats]:
    """Along each ray, the place of the last steep fall, and the width of the steepest."""
    steepest = cv2.dilate(falls, np.ones((1, 2 * round(_HALO / _STEP) + 1), np.uint8))
    usual = np.median(falls.max(axis=1))
    is_steep = falls >= np.maximum(_FAINTEST * np.minimum(steepest, usual), _LOWEST * usual)
    floor = np.quantile(rays[:, -4:], 0.5)
    is_steep &= rays > floor + _LOWEST * (np.median(rays.max(axis=1)) - floor)
    is_peak = is_steep & (falls >= cv2.dilate(falls, np.ones((1, 5), np.uint8)))
    last = falls.shape[1] - 1 - is_peak[:, ::-1].argmax(axis=1)
    rows, first = np.arange(len(falls)), falls.argmax(axis=1)
    outside = np.where(np.arange(falls.shape[1]) >= first[:, None], rays, np.inf).min(axis=1)
    # The outer half of a tanh edge is as high as its slope times its w.
    return last * _STEP, (rays[rows, first] - outside) / np.maximum(falls[rows, first], 1e-6)


def _ellipse(points: Floats, radii: Floats) -> tuple[Floats, Floats, Floats, float]:
    """Its centre and radii, the points' weights and their spread, by robust Gauss–Newton."""
    centre, radii = np.zeros(2), np.array(radii, float)
    for refit in range(_REFITS):
        unit = (points - centre) / radii
        length = np.maximum(np.hypot(*unit.T), 1e-6)
        spread = max(1.48 * float(np.median(abs(length - 1))), 0.01)
        # At first every point counts, or the fit would stay on the part that it started from.
        weights = 1 / (1 + ((length - 1) / (1.5 * spread + 0.5**refit)) ** 2)
        design = np.hstack([unit, unit**2]) / length[:, None] * np.sqrt(weights)[:, None]
        step = np.linalg.lstsq(design, (length - 1) * np.sqrt(weights))[0].clip(-0.2, 0.2)
        centre, radii = centre + step[:2] * radii, radii * np.exp(step[2:])
    return centre, radii, weights, spread
