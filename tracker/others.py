"""Returns the moving things that were not taken for the ball, and how to pick one instead."""

import numpy as np

from ..core.findings import Finding
from ..core.track import OtherThing
from .falls.grouping import is_explained_by
from .falls.ranking import prominence
from .falls.tracklets import Tracklet
from .media.geometry import mapped
from .media.sampling import evenly
from .picking import Picked
from .search.hints import Hints
from .search.scan import Scan

_MOST = 5
_OFFERED, _TOLD, _RIVAL = 0.03, 0.15, 0.6
"""Shares of the ball's prominence: to be listed, to be named in a note, and to be warned of."""


def other_things(
    things: list[Tracklet], picked: Picked, scan: Scan, hints: Hints
) -> tuple[tuple[OtherThing, ...], tuple[Finding, ...]]:
    drops = [fall.tracklet for fall in picked.falls]
    least = prominence(drops[0], hints) if drops else 0
    tracklets = [
        tracklet
        for tracklet in things
        if prominence(tracklet, hints) > _OFFERED * least and not any(map(tracklet.touches, drops))
    ][:_MOST]
    others = tuple(_described(tracklet, picked, scan) for tracklet in tracklets)
    # A shadow, a reflection or the ball in the air is offered, but is no news.
    told = [
        (other, prominence(tracklet, hints) / least)
        for other, tracklet in zip(others, tracklets, strict=True)
        if drops and prominence(tracklet, hints) > _TOLD * least
        if not any(is_explained_by(tracklet, drop) for drop in drops)
    ]
    if not told or hints.point is not None:
        return others, ()
    places = "; ".join(
        f"about {other.diameter:.0f} px wide in frames {other.frames[0]} to {other.frames[1]}, "
        f"at {other.point}"
        for other, _ in told[:3]
    )
    finding = Finding(
        code="other-things",
        message=f"Besides what was tracked, something else moved (x,y,frame): {places}.",
        advice="Look at the track. If the ball is one of these, give its place as search.point.",
        severity="warning" if max(share for _, share in told) > _RIVAL else "note",
    )
    return others, (finding,)


def _described(tracklet: Tracklet, picked: Picked, scan: Scan) -> OtherThing:
    viewpoint = picked.viewpoint
    middle = int(np.searchsorted(tracklet.pictures, np.median(tracklet.in_motion())))
    x, y = mapped(viewpoint.to_upright, tracklet.seen_at[middle])
    first, then, last = (scan.frame[picture] for picture in tracklet.pictures[[0, middle, -1]])
    path = viewpoint.path(tracklet, np.array(evenly(tracklet.pictures.tolist(), 12)))
    return OtherThing(
        point=f"{x:.0f},{y:.0f},{then}",
        path=mapped(viewpoint.orientation.matrix, path),
        frames=(first, last),
        diameter=2 * tracklet.radius,
    )
