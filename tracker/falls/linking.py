"""Returns chains of detections that move as one thing does.

This is greedy nearest-neighbour data association with a constant-velocity prediction and a gate
(see Stone Soup's tutorial "Data association - clutter"). A cost is −2 ln of a likelihood, relative
to that of a perfect match, so each Gaussian term is (difference / spread)². `tools/link_spreads.py`
measures how much the detections of path-traced balls really differ.
"""

import math
from collections.abc import Iterator, Sequence

from ..search.detections import Detection

Chain = list[Detection]

_GATE = 3.0**2
"""The highest cost of a link: three spreads."""
_SEED_STRENGTH = 5.0
"""Standard deviations of the noise. Weaker detections join chains, but start none."""
_MEMORY = 6
"""Detections from which the velocity and the usual look are taken."""

_PLACE_IN_RADII, _PLACE_IN_PIXELS = 0.4, 0.5
"""Their sum is the spread of a step. Highlights and marks give a measured 0.44 radii."""
_TIMING, _SPEED, _HEADING = 0.45, 0.15, 0.05
"""Spreads of the prediction: of the time in pictures, since frames are repeated or dropped; of the
speed as a share of it, since the ball accelerates; and of the direction in radians."""

_CONTRAST, _HUE, _SIZE, _STRENGTH = 0.82, 0.82, 1.41, 1.29
"""Spreads of the `look_differences`, which measure 0.39, 0.45, 0.51 and 0.38. All are doubled,
since the four come together at a change of backdrop and must count as one. The last two are wider
still: a polished ball is seen now whole and now in pieces."""
_NOISIER_PLACE = 3.0
"""The most that strength may cost, since it is as much the noise of the place as the thing."""
_NEW_LOOK = -2 * math.log(0.6)
"""The cost of looking like the last detection, and no longer like the usual one."""

_MISSED = -2 * math.log(0.3)
"""The cost of each picture without a detection, taken singly, as a faint ball's are."""
_HIDDEN, _STAYS_HIDDEN = -2 * math.log(0.22), -2 * math.log(0.9)
"""Those of passing behind something, and of each picture there."""
_WIDEST_COVER, _SHORTEST_WAIT, _LONGEST_WAIT = 8, 3, 30
"""In radii, then in pictures: how long a chain waits for the ball to come out."""


class Linker:
    """Grows a chain both ways from each strong detection that no chain has yet taken."""

    def __init__(self, detections: Sequence[Sequence[Detection]], clock: Sequence[float]) -> None:
        """`clock` is each picture's time, in usual intervals between pictures."""
        self._detections = detections
        self._clock = clock
        self._taken: set[int] = set()

    def chains(self) -> Iterator[Chain]:
        seeds = [d for seen in self._detections for d in seen if d.strength >= _SEED_STRENGTH]
        for seed in sorted(seeds, key=lambda detection: -detection.strength):
            if seed.patch not in self._taken and (start := self._start(seed)):
                earlier = self._grow(start[::-1], -1)
                chain = self._grow(earlier[::-1], 1)
                self._taken.update(detection.patch for detection in chain)
                yield chain

    def _start(self, seed: Detection) -> Chain | None:
        """The seed between the two like it that best lie on a line with it."""
        best, lowest = None, _GATE / 2  # Three points line up by chance more easily than a chain.
        for step in (1, 2):
            if not step <= seed.picture < len(self._detections) - step:
                break
            earlier, later = (
                [(d, cost) for d in self._detections[n] if (cost := _look_cost(d, seed)) < lowest]
                for n in (seed.picture - step, seed.picture + step)
            )
            for before, before_cost in earlier:
                for after, after_cost in later:
                    if (cost := before_cost + after_cost + step - 1) < lowest:
                        # Both ways, or a leap would excuse any step that follows it.
                        cost += max(
                            self._motion_cost(after, seed, self._velocity(before, seed)),
                            self._motion_cost(before, seed, self._velocity(seed, after)),
                        )
                        if cost < lowest:
                            best, lowest = [before, seed, after], cost
        return best

    def _grow(self, chain: Chain, way: int) -> Chain:
        """The chain, extended forward in time for a `way` of 1 and backward for −1."""
        borrowed = 0
        # A few detections of another chain are welcome, such as those of the ball at rest.
        while borrowed < _MEMORY and (found := self._next(chain[-_MEMORY:], way)):
            chain.append(found)
            borrowed = borrowed + 1 if found.patch in self._taken else 0
        return chain

    def _next(self, recent: Chain, way: int) -> Detection | None:
        """The likeliest detection to follow these, if any is within the gate."""
        last, velocity = recent[-1], self._velocity(recent[0], recent[-1])
        usual = sorted(recent, key=lambda each: math.hypot(*each.contrast))[len(recent) // 2]
        covered = int(_WIDEST_COVER * usual.radius / (math.hypot(*velocity) + 1e-9))
        best, lowest = None, _GATE
        # A young chain's velocity is too rough to look far ahead.
        for gap in range(min(max(_SHORTEST_WAIT, covered), _LONGEST_WAIT, 2 * len(recent))):
            picture = last.picture + way * (gap + 1)
            gap_cost = min(_MISSED * gap, _HIDDEN + _STAYS_HIDDEN * gap)
            if not 0 <= picture < len(self._detections) or gap_cost >= lowest:
                break
            for each in self._detections[picture]:
                cost = gap_cost + self._motion_cost(each, last, velocity)
                if cost < lowest:
                    cost += min(_look_cost(each, usual), _look_cost(each, last) + _NEW_LOOK)
                    if cost < lowest:
                        best, lowest = each, cost
        return best

    def _velocity(self, first: Detection, second: Detection) -> tuple[float, float]:
        time = self._clock[second.picture] - self._clock[first.picture]
        return (second.x - first.x) / time, (second.y - first.y) / time

    def _motion_cost(self, new: Detection, last: Detection, velocity: tuple[float, float]) -> float:
        """The squared Mahalanobis distance from the predicted place."""
        time = self._clock[new.picture] - self._clock[last.picture]
        dx, dy = new.x - last.x - velocity[0] * time, new.y - last.y - velocity[1] * time
        spread = _PLACE_IN_RADII * min(new.radius, last.radius) + _PLACE_IN_PIXELS
        speed = math.hypot(*velocity)
        if speed < 1e-6:
            return (dx**2 + dy**2) / spread**2
        along = (dx * velocity[0] + dy * velocity[1]) / speed
        across = (dy * velocity[0] - dx * velocity[1]) / speed
        spread_along = spread + speed * (_TIMING + _SPEED * abs(time))
        spread_across = spread + speed * _HEADING * abs(time)
        return (along / spread_along) ** 2 + (across / spread_across) ** 2


def look_differences(first: Detection, second: Detection) -> tuple[float, float, float, float]:
    """In ln of contrast, in hue, in octaves of size, and in ln of strength.

    That of hue is the chord between their directions in colour space: 2 from dark to bright.
    """
    contrasts = math.hypot(*first.contrast), math.hypot(*second.contrast)
    cosine = sum(map(float.__mul__, first.contrast, second.contrast)) / math.prod(contrasts)
    return (
        math.log(contrasts[0] / contrasts[1]),
        math.sqrt(abs(2 - 2 * cosine)),
        math.log2(first.radius / second.radius),
        math.log(first.strength / second.strength),
    )


def _look_cost(first: Detection, second: Detection) -> float:
    contrast, hue, size, strength = look_differences(first, second)
    of_strength = min((strength / _STRENGTH) ** 2, _NOISIER_PLACE)
    return (contrast / _CONTRAST) ** 2 + (hue / _HUE) ** 2 + (size / _SIZE) ** 2 + of_strength
