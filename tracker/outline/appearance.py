"""Returns what this ball looks like: its best blend of colours, a template, and a first shape.

The ball is segmented by a threshold in the median of its close-ups. The blend is the first
principal component of its pixels, and the shape comes from their second moments. The template finds
it again by cross-correlation (see `skimage.feature.match_template`), here not normalised.
"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from ...core.record import Floats
from ..media.frame import Array
from .ellipse import Shape
from .silhouette import silhouette_in

_FAINTEST = 3.0
"""Times the noise of the ball's averaged picture."""
_OVERFLOW, _LEAST_OVERFLOW = 0.4, 6
"""A close-up's border is part of the thing where it has this share of the thing's contrast, and
more grey levels than noise has."""
_DIMMEST_PART = 0.15
"""Of the peak. A highlight may outshine the rest of the ball by so much."""
_SMALLEST_PART = 0.25
"""Of the largest. Glare or a mark on the glass may cut the ball's picture in pieces."""
_ONLY_A_PART, _ELLIPTIC, _LONGEST = 1.3, 0.15, 1.2
"""A silhouette so many times the body's size is the ball's, if it is no rougher and no longer
along the fall than this. A ball with its shadow is rougher, and a fingertip longer."""


@dataclass(frozen=True)
class Appearance:
    mixture: Array
    """The blend of brightness and colour in which the ball stands out best."""
    template: Array
    """The ball's difference from the backdrop, in that blend, about its centre."""
    shape: Shape
    offset: Floats
    """From the close-ups' middle to the ball's centre."""

    def find(self, difference: Array) -> Floats:
        """The ball's centre to about a pixel, from the middle of a close-up."""
        score = cv2.matchTemplate(difference, self.template, cv2.TM_CCORR)
        (x, y), (rows, columns) = cv2.minMaxLoc(score)[3], score.shape
        return np.array([x - (columns - 1) / 2, y - (rows - 1) / 2])


def overflows(differences: Array) -> bool:
    """Whether what the close-ups share reaches their border, so that they are too small for it."""
    size = np.abs(np.median(differences, axis=0)).sum(axis=2)
    border = np.concatenate([size[0], size[-1], size[:, 0], size[:, -1]])
    return bool(
        np.quantile(border, 0.9) > max(_OVERFLOW * np.quantile(size, 0.98), _LEAST_OVERFLOW)
    )


def learn_appearance(differences: Array, direction: Floats) -> Appearance | None:
    """From close-ups less the backdrop, (n, side, side, planes). None if they share no ball."""
    side, planes = differences.shape[2:]
    usual = np.median(differences, axis=0)
    noise = np.quantile(np.abs(differences - usual)[:, ::2, ::2].reshape(-1, planes), 0.68, axis=0)
    # Colour is stored at half size and coarsely, so its pixels are worth less than they seem.
    noise = np.maximum(noise, max(0.7 * noise[0], 0.5)) * np.array([1, 2, 2])[:planes]
    smooth = cv2.GaussianBlur(usual, (0, 0), 0.6).reshape(usual.shape) / noise
    body = _body(np.linalg.norm(smooth, axis=2), len(differences))
    if body is None:
        return None
    body = _whole(body, differences, direction)
    inside = smooth[body > 0]
    mixture = np.linalg.eigh(inside.T @ inside)[1][:, -1] / noise
    mixture = (mixture / np.linalg.norm(mixture)).astype(np.float32)
    rows, columns = np.nonzero(body)
    centre, radii, offsets = _moments(body, direction)
    terms = np.column_stack([np.ones(len(rows)), offsets / radii])
    shading = np.linalg.lstsq(terms, usual[rows, columns] @ mixture)[0]
    half = min(int(radii.max()) + 2, side // 2 - 1)
    template = cv2.getRectSubPix(usual @ mixture, (2 * half + 1,) * 2, centre.tolist())
    shape = Shape(direction, radii, 0.9 + 0.05 * radii, shading / np.linalg.norm(shading), radii)
    return Appearance(mixture, template - template.mean(), shape, centre - (side - 1) / 2)


def _moments(body: Array, direction: Floats) -> tuple[Floats, Floats, Floats]:
    """A mask's centre, and along and across the fall its radii and its pixels' offsets."""
    points = np.argwhere(body)[:, ::-1]
    centre, normal = points.mean(axis=0), np.array([-direction[1], direction[0]])
    offsets = (points - centre) @ np.column_stack([direction, normal])
    return centre, 2 * np.sqrt(np.var(offsets, axis=0) + 1 / 12), offsets


def _whole(body: Array, differences: Array, direction: Floats) -> Array:
    """The silhouette's mask where `body` is only a polished ball's darkest part, or else that."""
    centre, radii, _ = _moments(body, direction)
    middle = (len(body) - 1) / 2
    found = silhouette_in(differences, centre - middle, direction, radii)
    is_ball = found.roughness < _ELLIPTIC and found.radii[0] < _LONGEST * found.radii[1]
    if not is_ball or (found.radii < _ONLY_A_PART * radii).all():
        return body
    angle = math.degrees(math.atan2(direction[1], direction[0]))
    ellipse = (middle + found.offset).tolist(), (2 * found.radii).tolist(), angle
    return cv2.ellipse(body.copy(), ellipse, 1, -1)


def _body(strength: Array, count: int) -> Array | None:
    """A mask: the convex hull of what stands out near the middle. `count` close-ups made it."""
    side = len(strength)
    y, x = np.indices(strength.shape) - (side - 1) / 2
    middle = np.hypot(x, y) < side / 4
    peak = float(strength[middle].max())
    floor = _FAINTEST * float(np.median(strength[~middle]))
    if peak < max(floor, 1 + _FAINTEST / np.sqrt(count)):
        return None
    level = min(max(_DIMMEST_PART * peak, floor), 0.5 * peak)
    level = max(level, 0.5 * float(np.median(strength[middle & (strength > level)])))
    _, labels = cv2.connectedComponents((strength > level).astype(np.uint8))
    mass = np.bincount(labels[middle], strength[middle], int(labels.max()) + 1)[1:]
    parts = 1 + np.flatnonzero(mass > _SMALLEST_PART * mass.max())
    hull = cv2.convexHull(np.argwhere(np.isin(labels, parts))[:, ::-1].astype(np.int32))
    return cv2.fillConvexPoly(np.zeros(strength.shape, np.uint8), hull, 1)
