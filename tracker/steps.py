"""Returns the `Tracking` of a recording: scan it once, choose the falls, measure and time them."""

import contextlib
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ..core.errors import MeasurementError
from ..core.record import Floats
from ..core.setup import Setup
from ..core.track import FEWEST_POSITIONS, Progress, Tracking
from .assembly import Context, make_track
from .falls.linking import Linker
from .falls.ranking import is_a_fall, ranked
from .falls.tracklets import Tracklet, tracklets_of
from .media.geometry import mapped
from .media.opening import open_recording
from .media.recording import Recording
from .others import other_things
from .outline.centres import Centres
from .outline.strobe import strobe_of
from .picking import Candidate, pick
from .search.detections import PatchStore
from .search.hints import Hints
from .search.scan import Scan, release_freed_memory, scan
from .timing.conversion import concluded
from .timing.timeline import Timeline, require_clock, timeline_of


def track(path: Path, setup: Setup, progress: Progress | None, is_round: bool) -> Tracking:
    recording = open_recording(path)
    require_clock(recording, setup.camera.rate)
    hints = Hints.of(setup, recording.orientation, is_round)
    # The decoder has every core already, and OpenCV's own threads would only spin beside it.
    cv2.setNumThreads(1)
    with contextlib.closing(PatchStore()) as patches:
        seen = scan(recording, hints, patches, progress)
        release_freed_memory()
        findings = tuple(recording.findings())
        _require_frames(seen, setup, recording)
        timeline = timeline_of(recording, seen.stored_times, setup.camera.rate)
        things = _moving_things(seen, timeline, hints)
        picked = pick(things, seen, hints)
        others, of_others = other_things(things, picked, seen, hints)
        context, falls = Context(seen, picked.viewpoint, timeline, setup.camera), picked.falls
        made = [make_track(fall.centres, context, fall.doubt) for fall in falls]
        timeline = concluded(
            timeline, [conversion for _, conversion in made], any(seen.second_field)
        )
        damage = [finding.message for finding in findings]
        tracking = Tracking(
            tracks=tuple(sorted((track for track, _ in made), key=lambda track: track.t[0])),
            unit="px",
            time_base=timeline.base,
            findings=(*findings, *timeline.findings, *of_others),
            frame_times=timeline.times,
            camera_motion=_camera_motion(context, falls[0].centres if falls else None),
            others=others,
            refusal=picked.refusal and " ".join([picked.refusal, *damage]),
            frame_size=recording.orientation.size,
            clock=timeline.clock,
        )
        return _illustrated(tracking, falls[0] if falls else None, context)


def _moving_things(seen: Scan, timeline: Timeline, hints: Hints) -> list[Tracklet]:
    """What could be a fall, the most prominent first."""
    in_frames = timeline.times[seen.frame] / timeline.interval + np.array(seen.second_field) / 2
    in_pictures = in_frames * (2 if any(seen.second_field) else 1)
    tracklets = tracklets_of(Linker(seen.detections, in_pictures.tolist()).chains())
    return ranked([each for each in tracklets if is_a_fall(each, max(seen.size))], hints)


def _require_frames(seen: Scan, setup: Setup, recording: Recording) -> None:
    if len(set(seen.frame)) < FEWEST_POSITIONS:
        where = "search.time" if setup.search.time else recording.path.name
        raise MeasurementError(
            f"{where} holds {len(set(seen.frame))} usable frames, and a fall needs "
            f"{FEWEST_POSITIONS}. Use more of the recording, or copy it from the camera again."
        )


def _camera_motion(context: Context, centres: Centres | None) -> Floats | None:
    """For each stored frame, the affine map that agrees with the camera's around the fall."""
    seen, viewpoint = context.scan, context.viewpoint
    if viewpoint.is_still:
        return None
    upright, size = viewpoint.orientation.matrix, viewpoint.orientation.size
    pictures = np.asarray(np.searchsorted(seen.frame, np.arange(len(context.timeline.times))))
    poses = viewpoint.upright_poses(pictures.clip(max=len(seen.frame) - 1))
    start, end = np.multiply(size, [[0.5, 0.1], [0.5, 0.9]])
    if centres:
        start, end = mapped(upright, viewpoint.steadied(centres.pictures, centres.xy)[[0, -1]])
    anchors = np.array([start, end, (start + end) / 2 + (end - start)[::-1] * [0.2, -0.2]])
    solver = np.linalg.inv(np.column_stack([anchors, np.ones(3)]))
    return np.asarray((solver @ mapped(poses[:, None], anchors)).transpose(0, 2, 1))


def _illustrated(tracking: Tracking, fall: Candidate | None, context: Context) -> Tracking:
    viewpoint, upright = context.viewpoint, context.viewpoint.orientation.upright
    if fall is None or fall.cutter is None:
        return replace(tracking, backdrop=upright(viewpoint.backdrop(None).rgb()))
    centres = fall.centres
    backdrop = viewpoint.backdrop(fall.tracklet, float(centres.radii.mean()))
    picture, still = backdrop.rgb(), viewpoint.steadied(centres.pictures, centres.xy)
    t = context.times(centres.pictures)
    strobe, step = strobe_of(picture, backdrop.levels, centres, still, t, fall.cutter)
    return replace(tracking, backdrop=upright(picture), strobe=upright(strobe), strobe_step=step)
