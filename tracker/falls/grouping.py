"""Returns which tracklets belong to a fall: further drops, shadows, and the ball in the air.

These are gates on direction, place, size and speed. They are wide, because a detection's radius is
known only to an octave, and `validation` drops what is no ball.
"""

import math
from collections.abc import Sequence

import numpy as np

from .tracklets import Tracklet, within

_PARALLEL = math.cos(math.radians(11))
"""Two directions that count as one."""
_LEVEL = 0.15
"""A share of the fall. A shadow or a reflection keeps level with the ball to within it."""
_MOST = 0.5
"""The share of a way or a time that two tracklets have in common, to be compared."""
_SHORTEST_DROP = 0.4
"""A share of the clearest one's way. Balls pile up, and the clip may end in mid-fall."""
_TUBE_IN_RADII, _TUBE_IN_FALLS = 6, 0.2
"""How far apart two lines in one tube may lie: the greater of the two."""
_LIKE_SIZE, _LIKE_SPEED, _LIKE_STRENGTH = 3, 6, 0.3
"""For a like ball: the factors by which it may differ, and the least share of the strength."""
_TWIN_SIZE, _TWIN_STRENGTH = 1.6, 1.5
"""The same factors for one that falls at the same time, where a shadow is the likelier cause."""
_SMALLEST, _PALEST = 2.5, 0.25
"""For a smaller ball: the most octaves of size, and the least share of the contrast."""
_LEAST_SLOWER, _FAST_SLACK, _SLOW_SLACK = 0.7, 0.5, 2
"""Octaves of its speed: the least that tells it from a shadow, and the slack at each bound."""
_SAME_SPEED = 2
"""A factor. Perspective makes a shadow faster or slower by less, and the air a ball by more."""
_SPLASH = 6
"""Radii at the surface within which the ball is not seen."""


def drops_like(best: Tracklet, things: Sequence[Tracklet]) -> list[Tracklet]:
    """That one, and the other falls in its tube."""
    drops = [best]
    for each in things:
        is_ball = _is_in_line(each, best) and _fits_in_size(each, best)
        if is_ball and not any(_goes_with(each, drop) for drop in drops):
            drops.append(each)
    return drops


def is_beside(tracklet: Tracklet, fall: Tracklet) -> bool:
    """Whether one could be the other's shadow."""
    return bool(
        tracklet.direction @ fall.direction >= _PARALLEL
        and within(tracklet.speed, fall.speed, _SAME_SPEED)
        and tracklet.travel > _MOST * fall.travel
        and not tracklet.touches(fall)
        and _goes_with(tracklet, fall)
    )


def is_explained_by(tracklet: Tracklet, fall: Tracklet) -> bool:
    """Whether it is that ball's shadow or reflection, or the ball before it met the liquid."""
    splash = math.dist(tracklet.at(fall.pictures[:1])[0], fall.xy[0])
    is_in_the_air = (
        tracklet.pictures[0] < fall.pictures[0]
        and tracklet.direction @ fall.direction > _PARALLEL
        and tracklet.speed > _SAME_SPEED * fall.speed
        and splash < _SPLASH * fall.radius + tracklet.speed
    )
    return bool(is_in_the_air or (is_beside(tracklet, fall) and _is_level(tracklet, fall)))


def _is_in_line(tracklet: Tracklet, best: Tracklet) -> bool:
    """Whether it goes through the same part of the same tube."""
    ends = np.array([tracklet.xy[[0, -1]] @ best.direction, best.xy[[0, -1]] @ best.direction])
    aside = abs((tracklet.xy.mean(axis=0) - best.xy.mean(axis=0)) @ best.normal)
    return bool(
        tracklet.direction @ best.direction > _PARALLEL
        and tracklet.travel > _SHORTEST_DROP * best.travel
        and ends[:, 1].min() - ends[:, 0].max() > _MOST * min(tracklet.travel, best.travel)
        and aside < max(_TUBE_IN_RADII * best.radius, _TUBE_IN_FALLS * best.travel)
    )


def _fits_in_size(tracklet: Tracklet, best: Tracklet) -> bool:
    """Whether it is a like ball, or one of another size with a speed to match."""
    is_like = (
        within(tracklet.radius, best.radius, _LIKE_SIZE)
        and within(tracklet.speed, best.speed, _LIKE_SPEED)
        and tracklet.strength > _LIKE_STRENGTH * best.strength
    )
    is_same_hue = float(tracklet.contrast @ best.contrast) > 0
    return is_same_hue and (is_like or _is_other_size(tracklet, best))


def _is_other_size(*pair: Tracklet) -> bool:
    """Whether the speeds go as the size to a power from 1 to 2, as inertia and Stokes' law give."""
    small, large = sorted(pair, key=lambda each: each.speed)
    size, speed = math.log2(large.radius / small.radius), math.log2(large.speed / small.speed)
    return (
        math.hypot(*small.contrast) > _PALEST * math.hypot(*large.contrast)
        and size < _SMALLEST
        and max(size - _FAST_SLACK, _LEAST_SLOWER) < speed < 2 * size + _SLOW_SLACK
    )


def _goes_with(tracklet: Tracklet, fall: Tracklet) -> bool:
    """Whether it moves when that fall does, and is level with it or is no ball like it."""
    shared = np.isin(tracklet.pictures, fall.span).sum()
    if shared < _MOST * min(len(tracklet.pictures), len(fall.pictures)):
        return False
    is_twin = within(tracklet.radius, fall.radius, _TWIN_SIZE) and within(
        tracklet.strength, fall.strength, _TWIN_STRENGTH
    )
    return _is_level(tracklet, fall) or not (is_twin or _is_other_size(tracklet, fall))


def _is_level(tracklet: Tracklet, fall: Tracklet) -> bool:
    shared = np.intersect1d(tracklet.pictures, fall.span)
    ahead = np.abs((tracklet.at(shared) - fall.at(shared)) @ fall.direction)
    return bool(np.median(ahead) < _LEVEL * fall.travel)
