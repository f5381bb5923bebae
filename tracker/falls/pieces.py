"""Returns a tracklet that keeps to the middle of a ball which is detected in pieces.

A polished ball mirrors the room, so the search finds its dark caps and its highlights as separate
blobs, and a chain hops between them. Blobs that touch are grouped, by single-linkage clustering
(see `scipy.cluster.hierarchy.single`). A running median then steadies the middle of each group,
since a piece is missed now and then.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...core.record import Floats, Ints
from ..search.detections import Detection
from .tracklets import Tracklet

_FAINTEST = 0.2
"""A share of the followed piece's strength. The ring that a band-pass draws has about half that."""
_TOUCHING = 2
"""Times the sum of two pieces' radii, which are known only to an octave."""
_IN_PIECES = 2 / 3
"""A share of the pictures. Where more show the ball whole, its outline is learnt from those."""
_HOPPING = 0.4
"""Radii: the root mean square change from one step to the next. A chain that keeps to one piece has
under half of that, and is steadier than the group's middle."""
_NEIGHBOURS = 3
"""Detections on each side, in the running median."""


def centred(tracklet: Tracklet, detections: Sequence[Sequence[Detection]]) -> Tracklet:
    """The tracklet itself, unless it hops, and most of its pictures show it in pieces."""
    steps = np.diff(tracklet.xy, axis=0) / np.diff(tracklet.pictures)[:, None]
    if np.sqrt((np.diff(steps, axis=0) ** 2).sum(axis=1).mean()) < _HOPPING * tracklet.radius:
        return tracklet
    groups = [_group(each, detections[each.picture]) for each in tracklet.detections]
    if np.mean([len(group) > 1 for group in groups]) < _IN_PIECES:
        return tracklet
    middles = np.array([_middle(group) for group in groups])
    # A greater leap is the ball's own, at a dropped or a repeated frame.
    steadying = _running_median(tracklet.pictures, middles) - middles
    shifts = middles + steadying.clip(-tracklet.radius, tracklet.radius) - tracklet.xy
    moved = map(Detection.shifted, tracklet.detections, shifts)
    return Tracklet(list(moved), tracklet.direction)


def _group(piece: Detection, detections: Sequence[Detection]) -> list[Detection]:
    """That piece, and all that touch it or one another."""
    group = [piece]
    for member in group:
        group += [
            other
            for other in detections
            if other not in group
            and other.strength > _FAINTEST * piece.strength
            and math.dist(other.seen_at, member.seen_at)
            < _TOUCHING * (other.radius + member.radius)
        ]
    return group


def _middle(group: list[Detection]) -> Floats:
    """Of the box around them."""
    xy, radii = np.hsplit(np.array([(each.x, each.y, each.radius) for each in group]), [2])
    return np.asarray(((xy - radii).min(axis=0) + (xy + radii).max(axis=0)) / 2)


def _running_median(pictures: Ints, xy: Floats) -> Floats:
    """Each place as its neighbours predict it, at their median velocity."""
    smooth = np.empty_like(xy)
    for row, picture in enumerate(pictures):
        near = np.s_[max(row - _NEIGHBOURS, 0) : row + _NEIGHBOURS + 1]
        velocity = np.median(np.diff(xy[near], axis=0) / np.diff(pictures[near])[:, None], axis=0)
        smooth[row] = np.median(xy[near] - np.outer(pictures[near] - picture, velocity), axis=0)
    return smooth
