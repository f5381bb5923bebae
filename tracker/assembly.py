"""Returns a `Track` from measured centres: upright, in true time, and with its uncertainties."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.findings import Finding
from ..core.measured import Influence
from ..core.record import Floats, Ints
from ..core.setup.apparatus import Camera
from ..core.track import Rim, Track
from .falls.viewpoint import Viewpoint
from .media.geometry import mapped
from .outline.centres import Centres
from .search.scan import Scan
from .timing.conversion import Conversion, conversion_finding, find_conversion
from .timing.timeline import Timeline
from .uncertainty import calibrated, camera_motion, rolling_shutter, roughness

_MANY_GAPS, _MOSTLY_GAPS = 0.2, 0.5
"""Shares of a fall. A clamp or a label costs only precision, which the budget states. With half
of it unseen, the pieces may not be one steady fall."""


@dataclass(frozen=True)
class Context:
    """What all the drops of one recording share."""

    scan: Scan
    viewpoint: Viewpoint
    timeline: Timeline
    camera: Camera

    def times(self, pictures: Ints, swap_fields: bool = False) -> Floats:
        frames, second = (
            np.take(each, pictures) for each in (self.scan.frame, self.scan.second_field)
        )
        return np.asarray(
            self.timeline.times[frames] + (second ^ swap_fields) * self.timeline.interval / 2
        )


def make_track(
    centres: Centres, context: Context, doubt: str | None
) -> tuple[Track, Conversion | None]:
    """`doubt` says what tells against its being the ball."""
    orientation, viewpoint = context.scan.recording.orientation, context.viewpoint
    pictures, xy = centres.pictures, mapped(orientation.matrix, centres.xy)
    still = mapped(viewpoint.orientation.matrix, viewpoint.steadied(pictures, centres.xy))
    direction = (still[-1] - still[0]) / math.dist(still[-1], still[0])
    t = context.times(pictures, _has_swapped_fields(pictures, still @ direction, context.scan))
    rows = np.argsort(t)
    across = still @ [-direction[1], direction[0]]
    noise = roughness(t[rows], across[rows], np.ones(len(rows)))
    # A repeat holds the camera's shake still too, but the steadying adds noise of its own.
    conversion = find_conversion(
        np.sort(pictures), t[rows], still[rows] @ direction, noise, context.timeline
    )
    rows, t = (rows[conversion.fresh], conversion.t) if conversion else (rows, t[rows])
    missed = np.setdiff1d(np.arange(pictures[0], pictures[-1]), pictures)
    frames = np.array(context.scan.frame)
    gap_times = np.interp(missed, np.sort(pictures[rows]), t)
    if readout := context.camera.readout:
        t = t + readout.value * (xy[rows, 1] / orientation.size[1] - 0.5)
    silhouette = centres.silhouette
    enlargement = viewpoint.enlargement(pictures, centres.xy, centres.direction)
    along, wide = 2 * silhouette.radii * enlargement
    fallen, steadying = (each[rows] @ direction for each in (still, still - xy))
    track = Track(
        frame=frames[pictures[rows]],
        t=t,
        xy=xy[rows],
        still_xy=still[rows],
        u=calibrated(centres.u[rows], t, fallen, across[rows], steadying),
        # A tube only widens the ball, so any greater length is motion blur.
        ball_size=(float(min(along, wide)), float(wide)),
        ball_rim=Rim(
            blur=tuple(silhouette.softness.tolist()),
            greys=centres.consistency.greys,
            roughness=silhouette.roughness,
        ),
        gaps=tuple(zip(frames[missed].tolist(), gap_times.tolist(), strict=True)),
    )
    moved, of_camera = camera_motion(track, viewpoint.drift(pictures))
    shutter = rolling_shutter(track, orientation.size, context.timeline.interval, readout)
    influences = (*_influences(conversion, context), *moved, *shutter)
    findings = (*_findings(track, centres, conversion, context, doubt), *of_camera)
    return replace(track, influences=influences, findings=findings), conversion


def _has_swapped_fields(pictures: Ints, along: Floats, scan: Scan) -> bool:
    """A wrong flag for the field order makes the ball step backwards within each frame."""
    within = np.diff(np.take(scan.frame, pictures)) == 0
    steps = np.diff(along)
    return bool(within.any() and np.median(steps[within]) < -0.1 * np.median(steps[~within]))


def _influences(conversion: Conversion | None, context: Context) -> tuple[Influence, ...]:
    if not conversion or not conversion.relative_u:
        return (context.timeline.clock,)
    return context.timeline.clock, Influence(
        name="repeats",
        label="Times of converted frames",
        relative_u=conversion.relative_u,
        remedy="Use the original file.",
    )


def _findings(
    track: Track,
    centres: Centres,
    conversion: Conversion | None,
    context: Context,
    doubt: str | None,
) -> tuple[Finding, ...]:
    findings = [conversion_finding(conversion)] if conversion else []
    if (unseen := len(track.gaps) / (len(track.t) + len(track.gaps))) > _MANY_GAPS:
        findings.append(
            Finding(
                code="gaps",
                message=f"The ball could not be measured in {len(track.gaps)} frames of its fall. "
                "They are flagged in track.csv, and not filled.",
                advice="Clear the view of the tube, and light the background evenly.",
                severity="warning" if unseen > _MOSTLY_GAPS else "note",
            )
        )
    if centres.is_blurred:
        findings.append(
            Finding(
                code="ball-blurred",
                message="What was tracked has no sharp edge. It is a ball out of focus, or the "
                "shadow of one that was not seen.",
                advice="Check that the track lies in the tube; if not, give search.region. Focus "
                "on the tube, and use a ball that stands out.",
            )
        )
    if doubt:
        findings.append(
            Finding(
                code="doubtful-ball",
                message=f"What was tracked {doubt}, so it may not be the ball.",
                advice="Look at the track. If it is wrong, point at the ball with search.point. "
                "Use a plain background, far enough behind the tube to catch no shadow.",
            )
        )
    still = context.viewpoint.steadied(centres.pictures, centres.xy)
    if context.viewpoint.is_lost(centres.pictures, still):
        findings.append(
            Finding(
                code="camera-lost",
                message="The scene could not be followed during the fall, so a movement of the "
                "camera may have been taken for the ball's.",
                advice="Stand the camera on something, and keep hands out of the view.",
            )
        )
    return tuple(findings)
