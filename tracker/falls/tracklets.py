"""Returns tracklets: the straight, one-way parts of chains of detections.

A chain's line is a median of slopes, as in the Theil–Sen estimator (see `scipy.stats.theilslopes`),
and its tracklet is the longest advance along that line. Tracklets that continue one another are
then joined, which is known as gap closing.
"""

import math
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.record import Floats, Ints, Mask
from .linking import Chain

REST_KEPT = 5
"""Pictures of the ball at rest, before its fall and after."""
_FEWEST = 3
"""Detections that show a line."""
_ASIDE_IN_RADII, _BEND = 1.5, 0.05
"""How far a detection may lie off the line: by its own error, or as a share of the way."""
_AT_AN_END = 1 / 3
"""Radii from the start or the end of the way, within which the ball has not clearly left it."""
_ENDS, _CLEAR = 0.2, 2
"""Where the ball gathers speed or lands: a share of the way at each end, and radii at most."""
_CREEP = 1 / 200
"""Radii a picture. A slower ball is at rest."""
_MOST_JOINED = 1000
"""Tracklets, the strongest and longest first. Each pair is compared."""
SAME_SIZE = 2.2
"""A factor: one octave, the step in which radii are known."""
_SAME_WAY, _SAME_SPEED, _SAME_STRENGTH = 0.97, 2.5, 5
"""For two parts of one fall: the cosine of 14°, and the factors by which they may differ."""
_EARLIEST, _LATEST, _LONGEST_JUMP = 0.5, 1.6, 1.5
"""The way across a gap: as factors of what their speeds predict, and of their own lengths."""


@dataclass(frozen=True, eq=False)
class Tracklet:
    """The straight, one-way part of a chain, in stored pixels."""

    detections: Chain
    direction: Floats

    @cached_property
    def pictures(self) -> Ints:
        return np.array([detection.picture for detection in self.detections])

    @cached_property
    def xy(self) -> Floats:
        return np.array([(detection.x, detection.y) for detection in self.detections])

    @cached_property
    def seen_at(self) -> Floats:
        """As recorded, where `xy` is steadied."""
        return np.array([detection.seen_at for detection in self.detections])

    @property
    def normal(self) -> Floats:
        return np.array([self.direction[1], -self.direction[0]])

    @cached_property
    def radius(self) -> float:
        return float(np.exp(np.mean(np.log([detection.radius for detection in self.detections]))))

    @cached_property
    def strength(self) -> float:
        return float(np.median([detection.strength for detection in self.detections]))

    @cached_property
    def contrast(self) -> Floats:
        return np.asarray(np.median([detection.contrast for detection in self.detections], axis=0))

    @cached_property
    def travel(self) -> float:
        return float((self.xy[-1] - self.xy[0]) @ self.direction)

    @cached_property
    def speed(self) -> float:
        """Pixels a picture, over the middle of the way."""
        along = np.maximum.accumulate((self.xy - self.xy[0]) @ self.direction)
        marks = along[-1] * np.array([_ENDS, 1 - _ENDS])
        return float(np.ptp(marks) / max(np.ptp(np.interp(marks, along, self.pictures)), 1e-9))

    @property
    def span(self) -> Ints:
        """Every picture from the first to the last, with a detection or without."""
        return np.arange(self.pictures[0], self.pictures[-1] + 1)

    def is_under_way(self, pictures: Ints) -> Mask:
        """Whether the ball is then clear of the places where it is held and comes to rest."""
        along = (self.at(pictures) - self.xy[0]) @ self.direction
        margin = min(_CLEAR * self.radius, _ENDS * self.travel)
        return np.asarray((along > margin) & (along < self.travel - margin))

    def in_motion(self) -> Ints:
        """The pictures that show the falling ball best."""
        pictures = self.pictures[self.is_under_way(self.pictures)]
        return pictures if len(pictures) >= _FEWEST else self.pictures

    def at(self, pictures: Ints) -> Floats:
        """Its places in these pictures, interpolated."""
        return np.column_stack([np.interp(pictures, self.pictures, axis) for axis in self.xy.T])

    def distance_from(self, other: "Tracklet") -> float:
        """The usual one, over its own pictures."""
        return float(np.median(np.hypot(*(other.at(self.pictures) - self.xy).T)))

    def touches(self, other: "Tracklet") -> bool:
        return self.distance_from(other) < self.radius + other.radius


def tracklets_of(chains: Iterable[Chain]) -> list[Tracklet]:
    return _joined([tracklet for chain in chains for tracklet in _straight_parts(chain)])


def _straight_parts(chain: Chain) -> Iterator[Tracklet]:
    """A chain may pass from one ball to the next, where both come to rest."""
    waiting = [chain]
    while waiting:
        part = waiting.pop()
        if len(part) >= _FEWEST and (tracklet := _straight_part(part)):
            yield tracklet
            waiting.append([each for each in part if each.picture < tracklet.pictures[0]])
            waiting.append([each for each in part if each.picture > tracklet.pictures[-1]])


def _straight_part(chain: Chain) -> Tracklet | None:
    """The chain's longest advance along its line. None if that is under a radius."""
    xy = np.array([(detection.x, detection.y) for detection in chain])
    radius = statistics.median(detection.radius for detection in chain)
    line = _line_through(xy, radius)
    if line is None:
        return None
    direction, on_line = line
    along = xy[on_line] @ direction / radius
    end = int(np.argmax(along - np.minimum.accumulate(along)))
    start = int(np.argmin(along[: end + 1]))
    if along[end] - along[start] < 1:
        return None
    leaves = start + np.flatnonzero(along[start:end] < along[start] + _AT_AN_END)[-1]
    arrives = leaves + np.flatnonzero(along[leaves : end + 1] > along[end] - _AT_AN_END)[0]
    first = leaves - _until_rest(-along[leaves::-1])
    # The start of a fall shows its time constant, but its end shows nothing.
    last = arrives + min(_until_rest(along[arrives:]), REST_KEPT)
    return Tracklet([chain[place] for place in on_line[first : last + 1]], direction)


def _line_through(xy: Floats, radius: float) -> tuple[Floats, Ints] | None:
    """The direction in which the points move, and which of them lie on that line."""
    if np.ptp(xy, axis=0).max() < radius:
        return None
    # Places, not pictures, decide the line: the ball may spend most of the clip at rest.
    _, firsts = np.unique(np.round(xy / radius), axis=0, return_index=True)
    places = xy[np.sort(firsts)]
    half = (len(places) + 1) // 2
    heading = np.median(places[half:] - places[:-half], axis=0) if len(places) > 1 else np.zeros(2)
    if not heading.any():
        return None
    direction = heading / np.hypot(*heading)
    normal = np.array([direction[1], -direction[0]])
    aside = np.abs(xy @ normal - np.median(places @ normal))
    widest = max(_ASIDE_IN_RADII * radius, _BEND * np.ptp(places @ direction))
    on_line = np.flatnonzero(aside < widest)
    return (direction, on_line) if len(on_line) >= _FEWEST else None


def _until_rest(outward: Floats) -> int:
    """How many more detections lie at one end: `REST_KEPT`, and all in which the ball creeps.

    `outward` holds their places in radii, going away from the fall. One that turns back ends it.
    """
    kept = 0
    while kept + 1 < len(outward) and outward[kept + 1] > outward[0] - _AT_AN_END:
        around = outward[max(kept - 2, 0) : kept + 3]
        if kept >= REST_KEPT and np.diff(around).mean() < _CREEP:
            break
        kept += 1
    return kept


def _joined(tracklets: list[Tracklet]) -> list[Tracklet]:
    """A ball that passes behind a clamp or changes its look leaves several tracklets."""
    tracklets.sort(key=lambda each: -math.sqrt(each.strength) * each.travel / each.radius)
    waiting = tracklets[:_MOST_JOINED]
    whole = []
    while waiting:
        tracklet = waiting.pop(0)
        while part := next((other for other in waiting if _continues(tracklet, other)), None):
            waiting.remove(part)
            first, last = tracklet.pictures[0], tracklet.pictures[-1]
            outside = [s for s in part.detections if not first <= s.picture <= last]
            tracklet = _straight_part(sorted(tracklet.detections + outside)) or tracklet
        whole.append(tracklet)
    return whole


def _continues(one: Tracklet, other: Tracklet) -> bool:
    """Whether they are alike, and one begins where and when the other would then be."""
    if not (
        one.direction @ other.direction >= _SAME_WAY
        and within(one.radius, other.radius, SAME_SIZE)
        and within(one.speed, other.speed, _SAME_SPEED)
        and other.strength >= one.strength / _SAME_STRENGTH
    ):
        return False
    first, second = sorted((one, other), key=lambda part: part.pictures[0])
    gap = second.pictures[0] - first.pictures[-1]
    diameter = 2 * max(one.radius, other.radius)
    if gap <= 0:
        shared = second.pictures[second.pictures <= first.pictures[-1]]
        return bool(np.hypot(*(first.at(shared) - second.at(shared)).T).max() < diameter)
    jump = second.xy[0] - first.xy[-1]
    along, across = float(jump @ one.direction), abs(float(jump @ one.normal))
    expected = gap * (one.speed + other.speed) / 2
    return bool(
        _EARLIEST * expected - diameter < along < _LATEST * expected + diameter
        and across < diameter + _BEND * along
        and along < _LONGEST_JUMP * (one.travel + other.travel)
    )


def within(first: float, second: float, factor: float) -> bool:
    return first < second * factor and second < first * factor
