"""Returns the ball's falls: the most prominent tracklet that passes validation, and its like."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..core.track import FEWEST_POSITIONS
from .falls.grouping import drops_like, is_beside
from .falls.pieces import centred
from .falls.ranking import is_pointed_at, prominence
from .falls.release import from_release
from .falls.tracklets import Tracklet
from .falls.viewpoint import Viewpoint
from .media.geometry import mapped
from .outline.centres import SHARP, Centres, measure
from .outline.closeups import Cutter
from .search.detections import binning_for, reach_for
from .search.hints import Hints
from .search.scan import Scan
from .validation import FailedCheck, failed_check

_MOST_TRIED = 3
"""Tracklets. The more are tried, the likelier one passes by chance."""
_SHARPER = 0.6
"""A ball has less than this share of its shadow's blur."""
_ROUGHEST_IN_RADII, _ROUGHEST_IN_PIXELS = 0.5, 0.5
"""Their sum bounds the usual second difference of a ball's places across its fall."""
_WORTH_TRYING = 0.25
"""A share of the first thing's prominence. A fainter one cannot stand in for it."""


@dataclass(frozen=True)
class Candidate:
    """A tracklet whose outline was measured."""

    tracklet: Tracklet
    centres: Centres
    cutter: Cutter | None
    """Only the clearest fall keeps its own, or memory would grow with the drops."""
    failed: FailedCheck | None

    @property
    def doubt(self) -> str | None:
        return self.failed.reason if self.failed else None

    @property
    def is_ball(self) -> bool:
        return not (self.failed and self.failed.is_fatal)


@dataclass(frozen=True)
class Picked:
    viewpoint: Viewpoint
    falls: list[Candidate]
    """The clearest first."""
    refusal: str | None = None


def pick(things: list[Tracklet], scan: Scan, hints: Hints) -> Picked:
    """`things` are in order of prominence."""
    pointed = [tracklet for tracklet in things if is_pointed_at(tracklet, hints, scan.frame)]
    doubts = []
    for best in pointed[:_MOST_TRIED]:
        if prominence(best, hints) < _WORTH_TRYING * prominence(pointed[0], hints):
            break
        drops = drops_like(best, things)
        viewpoint = Viewpoint(scan, drops)
        rivals = [tracklet for tracklet in pointed if tracklet not in drops]
        measured = functools.partial(_measured, scan=scan, viewpoint=viewpoint, hints=hints)
        first = _ball_or_shadow(best, rivals, measured)
        # The user's word counts for more than its looks, as long as it can be measured at all.
        if first and (first.is_ball or hints.point is not None):
            later = (_ball_or_shadow(tracklet, rivals, measured) for tracklet in drops[1:])
            balls = [replace(fall, cutter=None) for fall in later if fall and fall.is_ball]
            return Picked(viewpoint, [first, *balls])
        doubts.append(first.doubt if first else "has no outline that can be followed")
    return Picked(Viewpoint(scan, []), [], _nothing_found(hints, doubts[0] if doubts else None))


def _ball_or_shadow(
    tracklet: Tracklet, rivals: list[Tracklet], measured: Callable[[Tracklet], Candidate | None]
) -> Candidate | None:
    """It, or a sharper thing beside it: a pale ball's shadow can be clearer than the ball."""
    first = measured(tracklet)
    if first and not first.centres.is_blurred:
        return first
    softest = _SHARPER * first.centres.blur if first else SHARP
    beside = [other for other in rivals if is_beside(other, tracklet)][:2]
    others = map(measured, beside)
    return next((fall for fall in others if fall and fall.centres.blur < softest), first)


def _measured(
    tracklet: Tracklet, scan: Scan, viewpoint: Viewpoint, hints: Hints
) -> Candidate | None:
    tracklet = centred(from_release(tracklet, scan.detections), scan.detections)
    places = mapped(viewpoint.poses[tracklet.span], viewpoint.path(tracklet, tracklet.span))
    measured = measure(tracklet, places, functools.partial(_cutter, tracklet, scan, viewpoint))
    if measured is None:
        return None
    centres, cutter = measured
    # Noise can be measured too, but not along a smooth line.
    still = viewpoint.steadied(centres.pictures, centres.xy)
    roughness = np.median(np.abs(np.diff(still @ tracklet.normal, 2)))
    if roughness > _ROUGHEST_IN_RADII * centres.radii[1] + _ROUGHEST_IN_PIXELS:
        return None
    return Candidate(
        tracklet, centres, cutter, failed_check(tracklet, centres, still, scan, hints.is_round)
    )


def _cutter(tracklet: Tracklet, scan: Scan, viewpoint: Viewpoint, radius: float) -> Cutter:
    path, reach = viewpoint.path(tracklet, tracklet.pictures), 1.5 * reach_for(radius)
    area = np.array([path.min(axis=0) - reach, path.max(axis=0) + reach])
    backdrop = viewpoint.backdrop(tracklet, radius, area)
    return Cutter(scan, backdrop, viewpoint.poses, area, binning_for(radius))


def _nothing_found(hints: Hints, doubt: str | None) -> str:
    if hints.point is not None:
        return (
            "No ball falls through search.point. Give a point on the ball while it moves, "
            "or give none."
        )
    narrowed = hints.region is not None or math.isfinite(hints.time[1])
    cause = (
        f"The likeliest thing {doubt}."
        if doubt
        else "It must stand out from the liquid and move straight through "
        f"{FEWEST_POSITIONS} frames or more."
    )
    return (
        f"No falling ball was found{' in the region and time given' if narrowed else ''}. {cause} "
        "Use a plain, lit background and a steady camera. If a ball is there, point at it with "
        "search.point, narrow search.region or search.time, or mark it with track.points."
    )
