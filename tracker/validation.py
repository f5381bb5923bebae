"""Returns the first check of being a ball that a measured tracklet fails, if any.

A ball is round, keeps its look, and moves by itself against a scene that holds together.
docs/tracking.md lists the checks.
"""

import math
from typing import NamedTuple

import numpy as np

from ..core.record import Floats
from .falls.tracklets import Tracklet
from .outline.centres import Centres
from .search.scan import Scan
from .uncertainty import camera_share

_LONG_WAY, _MANY_POSITIONS = 15, 25
"""Radii and pictures. Hardly anything but a ball goes straight for so long."""
_FIXED = 0.03
"""The share of its steadied way below which a thing stays in its place in the picture."""
_CROWD = 4
"""Lookalikes in a picture, among which a short, straight tracklet can arise by chance."""
_CLUTTER, _GROSS_CLUTTER = 0.35, 0.6
_CHANGE, _GROSS_CHANGE = 0.7, 0.9
_ATTACHMENT_IF_SHORT, _ATTACHMENT = 0.05, 0.15
"""The most of each of the `ConsistencyScores`, as shares of the thing's own contrast. Beyond a
gross one, its surroundings or its changes are about as strong as it is."""
_WIDEST, _LONGEST = 3.0, 1.3
"""Ratios of the axes. A round tube widens a ball, and only motion blur lengthens it."""


class FailedCheck(NamedTuple):
    reason: str
    """It follows "What was tracked"."""
    is_fatal: bool
    """Otherwise it is measured, with a warning."""


def failed_check(
    tracklet: Tracklet, centres: Centres, still: Floats, scan: Scan, is_round: bool
) -> FailedCheck | None:
    """`still` holds the centres with the camera's motion taken out."""
    (along, across), looks = centres.radii.tolist(), centres.consistency
    if np.ptp(centres.xy, axis=0).max() < max(min(along, across), _FIXED * tracklet.travel):
        return FailedCheck("stays in one place of the picture while other things stream past", True)
    if _is_parallax(centres, still):
        return FailedCheck("only moves because the camera does", True)
    # On a long way, a shadow or a bubble that clings is the likelier cause of what follows.
    is_short = tracklet.travel < _LONG_WAY * (along + across) / 2 or len(still) < _MANY_POSITIONS
    if is_short and _lookalikes(tracklet, scan) >= _CROWD:
        return FailedCheck("is one of many alike, which can line up by chance", True)
    if not is_round:
        return None
    if looks.clutter > _CLUTTER:
        return FailedCheck(
            "does not stand out from a steady background",
            is_short or looks.clutter > _GROSS_CLUTTER,
        )
    # Over a long way, marks and glare on the glass change a true ball's look too.
    if looks.change > (_CHANGE if is_short else _GROSS_CHANGE):
        return FailedCheck("does not keep its look", is_short)
    # A silhouette takes in a fingertip too, so only a long way earns it the benefit of the doubt.
    least = min(looks.attachment, looks.attachment_to_silhouette)
    if (looks.attachment > _ATTACHMENT_IF_SHORT) if is_short else (least > _ATTACHMENT):
        return FailedCheck("seems to be part of something larger", is_short)
    # Motion blur lengthens a ball by one step at most.
    if across > _WIDEST * along or along > _LONGEST * across + tracklet.speed / 2 + 1:
        return FailedCheck("is not round", is_short)
    return None


def _lookalikes(tracklet: Tracklet, scan: Scan) -> float:
    """How many other things a picture of the tracklet usually shows about as clearly."""
    counts = [
        sum(
            other.strength > tracklet.strength / 2
            and math.dist(other.seen_at, own.seen_at) > 3 * tracklet.radius
            for other in scan.detections[own.picture]
        )
        for own in tracklet.detections
    ]
    return float(np.median(counts))


def _is_parallax(centres: Centres, still: Floats) -> bool:
    """A fixed thing, nearer or further than the rest, moves in step with the camera, not with time.

    A camera that follows a ball does so too, but then goes the ball's way, and no further.
    """
    if -0.5 < camera_share(centres.xy, still) < 1.2:
        return False
    along = still @ centres.direction
    by_camera, by_time = (
        np.std(along - np.polynomial.Polynomial.fit(cause, along, 1)(cause))
        for cause in ((centres.xy - still) @ centres.direction, centres.pictures)
    )
    return bool(by_camera < 2 * by_time)
