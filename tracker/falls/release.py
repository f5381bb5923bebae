"""Returns a tracklet extended back to where the ball was held.

A ball that is held for long is part of the search's background, so it is first detected about a
diameter on. But it leaves a ghost there, its own negative, which shows where it started. The places
between are guessed for an even acceleration, and only tell the outline's fit where to look.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..search.detections import Detection
from .tracklets import REST_KEPT, SAME_SIZE, Tracklet, within

_LOOKED_FROM, _LOOKED_TO, _FURTHEST_GHOST = 2, 8, 4
"""Radii from the first detection: of the ball, while its ghost is in view, and of that ghost."""
_FEWEST_GHOSTS, _SHARE_WITH_GHOST = 2, 0.25
"""Of those pictures. Fewer may be noise."""
_OPPOSITE = 0.6
"""The share by which a ghost's contrast may miss the negative of the ball's."""
_FEWEST_MISSED = 3
"""Pictures. Fewer are not worth decoding again."""


def from_release(tracklet: Tracklet, detections: Sequence[Sequence[Detection]]) -> Tracklet:
    """The tracklet, begun with the places where the ball must have been before it was detected."""
    first, along = tracklet.detections[0], (tracklet.xy - tracklet.xy[0]) @ tracklet.direction
    radii = along / tracklet.radius
    clear = tracklet.pictures[(radii > _LOOKED_FROM) & (radii < _LOOKED_TO)]
    ghosts = [s for picture in clear for s in detections[picture] if _is_ghost(s, tracklet)]
    if len(ghosts) < max(_FEWEST_GHOSTS, _SHARE_WITH_GHOST * len(clear)):
        return tracklet
    held = np.median([(each.x, each.y) for each in ghosts], axis=0)
    way = held - tracklet.xy[0]
    speed = along[tracklet.pictures == clear[0]][0] / (clear[0] - first.picture)
    # From rest, a ball takes up to twice as long as it would at its later speed.
    missed = math.ceil(2 * (-way @ tracklet.direction) / speed)
    if missed < _FEWEST_MISSED:
        return tracklet
    guessed = []
    for before in range(min(missed + REST_KEPT, first.picture), 0, -1):
        back = way * (1 - max(1 - before / missed, 0) ** 2)
        guessed.append(first.shifted(back)._replace(picture=first.picture - before))
    return Tracklet(guessed + tracklet.detections, tracklet.direction)


def _is_ghost(detection: Detection, tracklet: Tracklet) -> bool:
    """Whether it lies just before the start, with the ball's size and the opposite contrast."""
    offset = np.array([detection.x, detection.y]) - tracklet.xy[0]
    return bool(
        -_FURTHEST_GHOST * tracklet.radius < offset @ tracklet.direction < 0
        and abs(offset @ tracklet.normal) < tracklet.radius
        and within(detection.radius, tracklet.radius, SAME_SIZE)
        and math.dist(detection.contrast, -tracklet.contrast)
        < _OPPOSITE * math.hypot(*tracklet.contrast)
    )
