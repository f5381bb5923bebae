"""Returns blobs: round things, of any size or colour, that are not part of the backdrop.

This is difference-of-Gaussians blob detection on an image pyramid (see `skimage.feature.blob_dog`),
with a box for the wider Gaussian. The backdrop's own response is subtracted, and the rest divided
by each pixel's noise. Local maxima are tested for roundness by their Hessian, and placed by a
parabola. Non-maximum suppression then leaves one blob for each thing.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..media.frame import Array
from ..media.sampling import median_of
from ..media.thumbnail import Box, Thumbnail

RADIUS = 2.1
"""Of the disc that the band-pass answers best, in the pixels of its level."""
_THRESHOLD = 4.0
"""Standard deviations of the noise."""
_FAINTEST = (0.02, 0.014, 0.007)
"""Contrast in log brightness, by level. Below it lie a codec's blocks, however quiet the scene."""
_LEAST_NOISE, _LEAST_COLOUR_NOISE = 0.22, 0.4
"""Grey levels. Codecs flatten noise to nothing, then let it jump by about so much."""
_NOISE_PER_DEVIATION = 2.2
"""1.48 for many samples. The median is one of a few, which makes their deviations too small."""
_JITTER, _JITTER_MOVING = 0.04, 0.12
"""The share of an edge's response that is left by imperfect alignment, by the camera's state."""
_COARSE, _MOST_FLICKER = 1500, 0.03
"""In a level of fewer pixels, a large ball is near every place in most samples. The noise in log
brightness is capped there, or the ball would hide itself."""
_LEAST_ROUND = 0.4
"""Geometric over arithmetic mean of the two curvatures. They then differ 23-fold, as on a ridge."""
_MOST_PER_LEVEL = 12
_WINDOW = 12
"""How far around a blob it is looked for again, in the pixels of its level."""
_NEAREST_RATIO = 0.2
"""Of two like blobs there, the nearer is the same one if its distance is under this share of the
other's: a ratio test."""
_SAME_CONTRAST = 0.5
"""The share by which a blob's contrast may change from one picture to the next."""
_OVERLAP, _RING = 1.7, 2.6
"""Radii from a blob within which its own parts lie, and the ring that a band-pass draws."""
_RING_BULK = 0.35
"""The most that such a ring has of the blob's own bulk."""
_COLOUR_PER_LIGHT = 100
"""Colour levels that look as strong as one unit of log brightness."""
_BOX = np.full(7, 1 / 7, np.float32)
_DOWN, _ACROSS = np.mgrid[-1:2, -1:2].reshape(2, -1)


class Blob(NamedTuple):
    """In thumbnail pixels."""

    strength: float
    """Its signal-to-noise ratio, times its roundness."""
    x: float
    y: float
    level: int
    """Each level doubles the radius."""
    contrast: tuple[float, ...]
    """In brightness and the two colours."""
    bulk: float
    """Contrast weighted by size. It is greatest for a whole ball, not its highlight or its rim."""


class BlobFinder:
    """What the picture looks like without the ball, and how much each part of it flickers."""

    def __init__(self, samples: Sequence[Thumbnail], is_moving: bool) -> None:
        colour = zip(*(sample.colour for sample in samples), strict=True)
        self.background = Thumbnail(
            median_of([sample.light for sample in samples]), tuple(map(median_of, colour))
        )
        seen = zip(*map(_bands, samples), strict=True)
        brightness = cv2.exp(self.background.light)
        self._levels = []
        for level, (background, bands) in enumerate(
            zip(_bands(self.background), seen, strict=True)
        ):
            brightness = cv2.resize(
                brightness, background.shape[1::-1], interpolation=cv2.INTER_AREA
            )
            floor = np.full_like(background, _LEAST_COLOUR_NOISE)
            faintest = _FAINTEST[min(level, 2)] / _THRESHOLD
            floor[..., 0] = np.maximum(_LEAST_NOISE / brightness, faintest)
            self._levels.append(
                _Level(level, background, _noise(background, bands, floor, is_moving))
            )

    def blobs(self, thumbnail: Thumbnail, allowed: Array | None) -> list[Blob]:
        """Strongest first. `allowed` masks the thumbnail's pixels in which to look."""
        bands = zip(self._levels, _bands(thumbnail), strict=True)
        found = [blob for level, band in bands for blob in level.peaks(band)]
        if allowed is not None:
            found = [blob for blob in found if allowed[int(blob.y), int(blob.x)]]
        kept: list[Blob] = []
        for blob in sorted(found, key=lambda blob: -blob.bulk):
            place = next(
                (n for n, greater in enumerate(kept) if _is_suppressed_by(blob, greater)), None
            )
            if place is None:
                kept.append(blob)
            elif blob.strength > kept[place].strength:
                # A slow ball is its own flicker, so its parts can show it better than its whole.
                kept[place] = kept[place]._replace(strength=blob.strength)
        return sorted(kept, reverse=True)

    def refound(self, blob: Blob, part_of: Callable[[Box], Thumbnail]) -> Blob | None:
        """That blob in a later picture, from a window around it. None unless it is clear."""
        height, width = self.background.light.shape
        if not (0 <= blob.x < width and 0 <= blob.y < height):
            return None
        step = 2**blob.level
        left, top = (max(int(place / step) - _WINDOW, 0) // 2 * 2 for place in (blob.x, blob.y))
        right, bottom = left + 2 * _WINDOW + 2, top + 2 * _WINDOW + 2
        part = part_of((left * step, top * step, right * step, bottom * step))
        planes = next(itertools.islice(_pyramid(part), blob.level, None), None)
        peaks = [] if planes is None else self._levels[blob.level].peaks(_band(planes), top, left)
        return nearest_alike(blob, peaks)


def nearest_alike(blob: Blob, others: list[Blob]) -> Blob | None:
    """The nearest of about its contrast, unless that is in doubt."""
    most = _SAME_CONTRAST * math.hypot(*blob.contrast)
    alike = sorted(
        (math.dist(other[1:3], blob[1:3]), other)
        for other in others
        if math.dist(other.contrast, blob.contrast) < most
    )
    if not alike or (len(alike) > 1 and alike[0][0] > _NEAREST_RATIO * alike[1][0]):
        return None
    return alike[0][1]


class _Level:
    """One octave of the backdrop. A single pass over a band finds the few pixels worth a look."""

    def __init__(self, number: int, background: Array, noise: Array) -> None:
        self._number = number
        self._low, self._high = background - _THRESHOLD * noise, background + _THRESHOLD * noise
        noise[[0, -1]] = noise[:, [0, -1]] = 1e6
        self._background, self._weight = background, 1 / noise

    def peaks(self, band: Array, top: int = 0, left: int = 0) -> list[Blob]:
        """In a whole band, or in the part of one that has this corner."""
        height, width, planes = band.shape
        part = np.s_[top : top + height, left : left + width]
        is_background = cv2.inRange(band, self._low[part], self._high[part])
        # A peak needs neighbours on every side, and a part's border is not filtered as the whole's.
        edge = 1 if band.shape == self._background.shape else 4
        is_background[:edge] = is_background[-edge:] = 1
        is_background[:, :edge] = is_background[:, -edge:] = 1
        foreground = np.flatnonzero(is_background == 0)
        if not len(foreground):
            return []
        values, background, weight = (
            each.reshape(-1, planes) for each in (band, self._background[part], self._weight[part])
        )
        scores = np.zeros(len(values), np.float32)
        change = values.take(foreground, 0) - background.take(foreground, 0)
        change *= weight.take(foreground, 0)
        scores[foreground] = np.einsum("ij,ij->i", change, change)
        around = foreground[:, None] + (_DOWN * width + _ACROSS)
        around = around[scores[around].argmax(axis=1) == 4]
        around = around[np.argsort(-scores[around[:, 4]])[: 4 * _MOST_PER_LEVEL]]
        patches = (values.take(around, 0) - background.take(around, 0)).transpose(0, 2, 1)
        sizes = np.abs(patches[..., 4] * weight.take(around[:, 4], 0))
        places = ((top + n // width, left + n % width) for n in around[:, 4].tolist())
        peaks = zip(patches.tolist(), sizes.tolist(), places, strict=True)
        blobs = (_blob(*peak, self._number) for peak in peaks)
        return list(itertools.islice(filter(None, blobs), _MOST_PER_LEVEL))


def _pyramid(picture: Thumbnail) -> Iterator[Array]:
    """An octave a level; colour from level 1."""
    yield picture.light
    planes = cv2.merge([cv2.pyrDown(picture.light), *picture.colour])
    while min(planes.shape[:2]) >= 5:
        yield planes
        planes = cv2.pyrDown(planes)


def _bands(picture: Thumbnail) -> Iterator[Array]:
    """Band-passed, and shaped (height, width, planes)."""
    return map(_band, _pyramid(picture))


def _band(planes: Array) -> Array:
    fine = cv2.GaussianBlur(planes, (3, 3), 0)
    coarse = cv2.sepFilter2D(planes, -1, _BOX, _BOX, borderType=cv2.BORDER_REPLICATE)
    return np.atleast_3d(cv2.subtract(fine, coarse, fine))


def _noise(background: Array, bands: Sequence[Array], floor: Array, is_moving: bool) -> Array:
    """Each pixel's standard deviation: the samples' flicker, its edge's jitter, and a floor."""
    changes = [cv2.absdiff(band, background) for band in bands]
    flicker = np.atleast_3d(_NOISE_PER_DEVIATION * cv2.blur(median_of(changes), (7, 7)))
    if background[..., 0].size < _COARSE:
        flicker[..., 0] = np.minimum(flicker[..., 0], _MOST_FLICKER)
    edges = np.atleast_3d(cv2.dilate(np.abs(background), np.ones((3, 3), np.uint8)))
    jitter = edges * (_JITTER_MOVING if is_moving else _JITTER)
    return np.asarray(np.sqrt(flicker**2 + jitter**2 + floor**2), np.float32)


def _blob(
    patches: list[list[float]], scores: list[float], place: tuple[int, int], level: int
) -> Blob | None:
    """The peak of these 3 × 3 patches, unless it is a ridge: the mark of an edge that has moved.

    There is a patch for each plane, and a score: its middle's size over the noise.
    """
    nw, n, ne, w, centre, e, sw, s, se = patches[scores.index(max(scores))]
    xx, yy, xy = w + e - 2 * centre, n + s - 2 * centre, (nw + se - ne - sw) / 4
    determinant = xx * yy - xy**2
    if determinant <= 0 or xx * centre >= 0:
        return None
    roundness = 2 * math.sqrt(determinant) / abs(xx + yy)
    strength = math.hypot(*scores) * roundness
    if strength < _THRESHOLD or roundness < _LEAST_ROUND:
        return None
    x = place[1] + max(-0.9, min(0.9, (w - e) / (2 * xx)))
    y = place[0] + max(-0.9, min(0.9, (n - s) / (2 * yy)))
    colour = [patch[4] / _COLOUR_PER_LIGHT for patch in patches[1:]] or [0.0, 0.0]
    contrast = (patches[0][4], *colour)
    bulk = math.hypot(*contrast) * roundness * 1.5**level
    return Blob(strength, x * 2**level, y * 2**level, level, contrast, bulk)


def _is_suppressed_by(blob: Blob, greater: Blob) -> bool:
    """Whether it is a part of that one, the same at another level, or the band-pass's ring."""
    is_paler = math.hypot(*greater.contrast) < math.hypot(*blob.contrast)
    is_weaker, octaves = greater.strength < 0.3 * blob.strength, greater.level - blob.level
    if (is_paler and is_weaker and octaves > 0) or ((is_paler or is_weaker) and octaves > 2):
        return False  # A ball in a patch of changing light.
    distance = math.hypot(blob.x - greater.x, blob.y - greater.y)
    reach = RADIUS * 2 ** max(blob.level, greater.level)
    is_ring = blob.bulk < _RING_BULK * greater.bulk and blob.level > greater.level - 2
    return bool(distance < (_RING if is_ring else _OVERLAP) * reach)
