"""Choosing the steady part of a fall."""

from dataclasses import dataclass

import numpy as np

from ...core.record import Floats, Mask
from ...core.setup import Setup
from .motion import Motion
from .robust import median_slope

_SETTLED = 0.01
"""An end is left out while its speed is further than this share from the middle's."""
_LONGEST_CUT = 0.35
"""Of the path, at each end."""
_SURFACE_RADII = 1.0
_BOTTOM_RADII = 1.5
"""At this many tube radii the bottom adds under 0.01 % to the drag."""
_MARGIN_WITHOUT_TUBE = 0.1
_FEWEST_KEPT = 5
_FEWEST_ON_SCALE = 8


@dataclass(frozen=True)
class Window:
    """Positions `start` to `stop` of a Motion, and what was left out before and after them."""

    start: int
    stop: int
    before: str = ""
    after: str = ""

    @property
    def part(self) -> slice:
        return slice(self.start, self.stop)

    def from_(self, start: int, why: str) -> "Window":
        """The window begun later, unless too little would be left."""
        if not self.start < start <= self.stop - _FEWEST_KEPT:
            return self
        return Window(start, self.stop, why, self.after)

    def until(self, stop: int, why: str) -> "Window":
        """The window ended sooner, unless too little would be left."""
        if not self.start + _FEWEST_KEPT <= stop < self.stop:
            return self
        return Window(self.start, stop, self.before, why)


def steady_window(motion: Motion, setup: Setup, on_scale: Mask | None) -> Window:
    """The longest stretch that is clear of the start, the bottom and the ruler's ends."""
    window = _settled(motion)
    window = _clear_of_ends(window, motion, setup)
    return window if on_scale is None else _on_scale(window, motion, on_scale[motion.index])


def end_heights(motion: Motion, s: Floats, setup: Setup) -> tuple[float, float] | None:
    """The ball's centre above the bottom at the first and last of `s`, if it was seen to land."""
    rest = motion.resting_place()
    if rest is None or setup.ball.diameter is None:
        return None
    radius = setup.ball.diameter.value / 2
    return max(rest - float(s[0]), 0) + radius, max(rest - float(s[-1]), 0) + radius


def _settled(motion: Motion) -> Window:
    moving = motion.moving()
    t, s = motion.t[moving], motion.s[moving]
    # A speed that drifts all the way is no fault of the ends: it stays in, to be reported.
    tolerance = _SETTLED + 2.5 * _middle_drift(motion)
    limit = 4 * motion.wander()
    early = _unsettled(t - t[0], s - s[0], motion.speed, tolerance, limit)
    late = _unsettled(t[-1] - t[::-1], s[-1] - s[::-1], motion.speed, tolerance, limit)
    start, end = "the start", "the slowing at the end"
    window = Window(
        moving.start,
        moving.stop,
        start if moving.start else "",
        end if moving.stop < len(motion.t) else "",
    )
    return window.from_(moving.start + early, start).until(moving.stop - late, end)


def _middle_drift(motion: Motion) -> float:
    """How much the speed differs between the two halves of the middle."""
    t, s = motion.t[motion.middle], motion.s[motion.middle]
    half = len(t) // 2
    first, second = median_slope(t[: half + 1], s[: half + 1]), median_slope(t[half:], s[half:])
    return abs(first - second) / motion.speed


def _unsettled(time: Floats, path: Floats, speed: float, tolerance: float, limit: float) -> int:
    """How many positions at one end are too slow or too fast; time and path run from that end."""
    reach = int(np.argmax(path > _LONGEST_CUT * path[-1])) + 1
    lead = (path - speed * time)[:reach]
    count = 0
    for sign in (1, -1):
        excess = sign * lead + tolerance * speed * time[:reach]
        settled = int(np.argmin(excess))
        if excess[settled] < -limit:
            # What is left dies away over a like time, so go half as far again.
            count = max(count, settled, int(np.searchsorted(time, 1.5 * time[settled] * 0.999)) - 1)
    return min(count, reach - 1)


def _clear_of_ends(window: Window, motion: Motion, setup: Setup) -> Window:
    """Keep away from a surface or a bottom that the ball was seen to leave or reach."""
    reached = np.maximum.accumulate(motion.s)
    moving = motion.moving()
    top, rest = float(motion.s[max(moving.start - 1, 0)]), motion.resting_place()
    bottom = float(reached[moving.stop - 1]) if rest is None else rest
    path = bottom - top
    bore = setup.tube.bore
    if window.before and bore:
        margin = min(_SURFACE_RADII * bore.value / 2, 0.2 * path)
        window = window.from_(
            int(np.searchsorted(reached, top + margin)), "the part near the surface"
        )
    if moving.stop < len(motion.t):
        margin = _BOTTOM_RADII * bore.value / 2 if bore else _MARGIN_WITHOUT_TUBE * path
        stop = int(np.searchsorted(reached, bottom - min(margin, _LONGEST_CUT * path)))
        window = window.until(stop, "the part near the bottom")
    return window


def _on_scale(window: Window, motion: Motion, on_scale: Mask) -> Window:
    """Only the part beside the ruler, if that is a fair share of the window."""
    beside = window.start + np.flatnonzero(on_scale[window.part])
    if (
        len(beside) < _FEWEST_ON_SCALE
        or np.ptp(motion.s[beside]) < np.ptp(motion.s[window.part]) / 3
    ):
        return window
    why = "the part beyond the ruler"
    return window.from_(int(beside[0]), why).until(int(beside[-1]) + 1, why)
