"""Returns tracklets in order of their odds of being the ball, judged by their motion alone.

This is a naive Bayes ranking: the prior odds of a direction, times a likelihood ratio for each
feature of the tracklet. That ratio is a power law: it grows e-fold as the feature's logarithm grows
by one spread. The spreads are reasoned and not fitted. The order decides whose outline is tried
first, and which other things are worth naming.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.track import FEWEST_POSITIONS
from ..search.hints import Hints
from .tracklets import Tracklet


class _Features(NamedTuple):
    way: float
    """In pixels. In its own radii, a speck would come first."""
    length: float
    """The share of `_LONG` radii that it goes, up to 1. A hand goes only a few of its own."""
    seen: float
    """The share of its pictures that have a detection."""
    clarity: float
    """Its strength above that of noise."""
    straightness: float
    """Its way as a share of all that it moves, with sideways steps counted twice."""
    covered: float
    """The share of its way within a radius of a detection. Noise is strung together in leaps."""


_SPREADS = _Features(way=1, length=1, seen=1, clarity=2, straightness=2, covered=2)
"""In natural logarithms. The last three are wider, since a true ball may be faint, sway or be fast,
but is seldom seen only briefly."""
_SINKS, _SIDEWAYS, _RISES = 1, 0.5, 0.2
"""Prior odds. Balls mostly sink; a camera may lie on its side, but is seldom upside down."""
_VERTICAL = math.cos(math.radians(26))
_LONG = 12
"""Radii."""
_NOISE_STRENGTH, _LEAST_CLARITY = 3.5, 0.1
"""Standard deviations: about what the peaks of noise reach, and a floor for the logarithm."""

_SHORTEST_IN_RADII, _SHORTEST_IN_PICTURE = 3, 0.04
"""A fall's length, at least. A ball that only sways, or a drifting speck, moves less."""
_LEAST_WAY = 5
"""Radii, discounted by all the features but the length. Chains of noise stay below it."""
_ANY_LEAP, _UNCLEAR = 2, 3
"""Radii a picture that anything may leap. Each unit of strength above the second allows one."""

_WHOLE_WAY, _WHOLE_STRENGTH, _WHOLE_CONTRAST = 0.7, 0.4, 0.32
"""The least that a ball has of its own highlight's. What has less is a shadow around it."""
_CLEAR = 8
"""A strength that is enough for the whole, however bright the highlight."""

_NEARLY = 30
"""Frames before or after its tracklet in which a ball may still be pointed at, held or at rest."""
_AIM_IN_RADII, _AIM_IN_PIXELS = 2, 4
"""Their sum is how far a point may miss: the radius is known to an octave, and a click is rough."""


def is_a_fall(tracklet: Tracklet, extent: int) -> bool:
    """Whether it is long and clear enough to try. `extent` is the picture's longer side."""
    radius = tracklet.radius
    if len(tracklet.detections) < FEWEST_POSITIONS:
        return False
    return (
        tracklet.travel >= max(_SHORTEST_IN_RADII * radius, _SHORTEST_IN_PICTURE * extent)
        and tracklet.speed < radius * max(tracklet.strength - _UNCLEAR, _ANY_LEAP)
        and _likelihood(_features(tracklet)._replace(length=1)) >= _LEAST_WAY * radius
    )


def prominence(tracklet: Tracklet, hints: Hints) -> float:
    """Its odds of being the ball, up to a factor that all tracklets share."""
    downward = float(tracklet.direction @ hints.down)
    prior = _SINKS if downward > _VERTICAL else _RISES if downward < -_VERTICAL else _SIDEWAYS
    return prior * _likelihood(_features(tracklet))


def _likelihood(features: _Features) -> float:
    return float(np.prod(np.power(features, 1 / np.array(_SPREADS))))


def _features(tracklet: Tracklet) -> _Features:
    steps, way = np.diff(tracklet.xy, axis=0), tracklet.travel
    along, across = np.abs(steps @ tracklet.direction), np.abs(steps @ tracklet.normal)
    return _Features(
        way=way,
        length=min(way / tracklet.radius / _LONG, 1),
        seen=len(tracklet.pictures) / len(tracklet.span),
        clarity=max(tracklet.strength - _NOISE_STRENGTH, _LEAST_CLARITY),
        straightness=way / (along.sum() + 2 * across.sum()),
        covered=along.clip(max=tracklet.radius).sum() / way,
    )


def ranked(tracklets: Sequence[Tracklet], hints: Hints) -> list[Tracklet]:
    """Each moving thing once, the most prominent first, and whole where its part was clearer."""
    waiting = sorted(tracklets, key=lambda tracklet: -prominence(tracklet, hints))
    things = []
    while waiting:
        wholes = (each for each in waiting if _is_part(waiting[0], each))
        things.append(max(wholes, key=lambda each: each.radius))
        waiting = [each for each in waiting[1:] if not _is_part(each, things[-1])]
    return things


def _is_part(tracklet: Tracklet, whole: Tracklet) -> bool:
    """Whether `tracklet` is `whole`, or a highlight on it."""
    return whole is tracklet or (
        whole.travel >= _WHOLE_WAY * tracklet.travel
        and whole.strength >= min(_WHOLE_STRENGTH * tracklet.strength, _CLEAR)
        and math.hypot(*whole.contrast) >= _WHOLE_CONTRAST * math.hypot(*tracklet.contrast)
        and tracklet.distance_from(whole) < whole.radius
    )


def is_pointed_at(tracklet: Tracklet, hints: Hints, frames: list[int]) -> bool:
    """Whether it passes search.point, or there is none. `frames` holds each picture's number."""
    if hints.point is None:
        return True
    starts, steps = tracklet.seen_at[:-1], np.diff(tracklet.seen_at, axis=0)
    if hints.point_frame is None:
        shares = ((hints.point - starts) * steps).sum(axis=1) / (steps**2).sum(axis=1).clip(1e-9)
        places = starts + shares.clip(0, 1)[:, None] * steps
    else:
        numbers = np.take(frames, tracklet.pictures)
        if not numbers[0] - _NEARLY <= hints.point_frame <= numbers[-1] + _NEARLY:
            return False
        places = np.array([[np.interp(hints.point_frame, numbers, x) for x in tracklet.seen_at.T]])
    miss = np.hypot(*(places - hints.point).T).min()
    return bool(miss < _AIM_IN_RADII * tracklet.radius + _AIM_IN_PIXELS)
