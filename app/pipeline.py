"""The one pipeline behind the command line, the review page and the Python API.

`observe` does the slow part, tracking. `measure` does the rest, and can be run again with another
setup. `results.assemble` combines the inputs.
"""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from viscotrack.core.errors import MeasurementError, SetupError, ViscotrackError
from viscotrack.core.findings import Finding
from viscotrack.core.fit import Speed
from viscotrack.core.result import Drop, Positions, Result, Source
from viscotrack.core.scale import Scale
from viscotrack.core.setup import Setup
from viscotrack.core.track import Progress, Track, Tracking
from viscotrack.report import printable, to_picture

from .inputs import is_table, require_input, sha256
from .layers import DEFAULT_METHOD, TRACKING_KEYS, Layer, build_setup, ruler_picture

_MANUAL_CHANGES = {
    "ruler.points": "Scale set by hand from the points {value}, {length} apart",
    "search.point": "Ball pointed out at {value}",
    "search.region": "Search limited to the region {value}",
    "search.time": "Search limited to {value}",
    "fit.window": "Fit window set to {value}",
    "fit.skip_frames": "Frames left out: {value}",
    "fit.skip_drops": "Drops left out: {value}",
}


@dataclass(frozen=True)
class Job:
    """One input, with its setup."""

    path: Path
    name: str
    layers: list[Layer]
    method: str = DEFAULT_METHOD

    def setup(self) -> Setup:
        return build_setup(self.layers, self.method)

    def tracking_setup(self) -> Setup:
        return build_setup(self.layers, self.method, only=TRACKING_KEYS)


@dataclass(frozen=True)
class Observation:
    """What tracking found, and what the result will say about the input itself."""

    tracking: Tracking
    source: Source


@dataclass(frozen=True)
class Outcome:
    """What became of one input."""

    source: Source
    drops: tuple[Drop, ...] = ()
    findings: tuple[Finding, ...] = ()
    tracking: Tracking | None = field(default=None, repr=False)
    """Without its pictures; an overlay needs the rest."""
    error: ViscotrackError | None = None


def check(job: Job) -> None:
    """Raise now what would otherwise be raised after the tracking."""
    from viscotrack.analysis import check_setup

    check_setup(job.setup(), job.method)
    picture = ruler_picture(job.layers)
    if picture and not picture.exists():
        raise SetupError(
            f"ruler.image: there is no file {picture}. In a setup file, the path counts from "
            "that file's folder."
        )


def observe(job: Job, progress: Progress | None = None, pictures: bool = True) -> Observation:
    """Track a recording, or read a table."""
    from viscotrack.tracker import tables, track_recording

    require_input(job.path)
    setup = job.tracking_setup()
    with ThreadPoolExecutor(1) as thread:
        digest = thread.submit(sha256, job.path)
        if is_table(job.path):
            tracking = tables.read_table(job.path, setup)
        else:
            tracking = track_recording(job.path, setup, progress, pictures)
    source = Source(name=job.name, sha256={job.name: digest.result()}, time_base=tracking.time_base)
    if tracking.backdrop is not None:
        strobe = None if tracking.strobe is None else to_picture(tracking.strobe)
        shown = {"backdrop": to_picture(tracking.backdrop), "strobe": strobe}
        source = source.model_copy(update=shown | {"strobe_step": tracking.strobe_step})
    return Observation(replace(tracking, strobe=None), source)


def find_scale(job: Job, tracking: Tracking) -> Scale | None:
    """The scale for these tracks, or None where they are in metres already."""
    from viscotrack.calibration import read_scale
    from viscotrack.tracker.media import read_still

    if tracking.unit == "m":
        return None
    setup, separate, backdrop = job.setup(), ruler_picture(job.layers), tracking.backdrop
    size = None if backdrop is None else (backdrop.shape[1], backdrop.shape[0])
    if separate:
        return read_scale(read_still(separate), setup, size)
    if backdrop is None and not (setup.ruler.scale or setup.ruler.points):
        raise SetupError(
            "The positions have no unit of length. If they are lengths, give table.unit, such as "
            "cm. If they are pixels, give ruler.scale (such as '8.60 px/mm'), ruler.image, or "
            "ruler.points with ruler.length."
        )
    return read_scale(backdrop, setup, size)


def measure(job: Job, seen: Observation, scale: Scale | None) -> Outcome:
    """Fit and reduce every drop. A drop that fails does not stop the others."""
    setup, tracking = job.setup(), seen.tracking
    if absent := setup.fit.skip_drops - set(range(1, len(tracking.tracks) + 1)):
        raise SetupError(
            f"fit.skip_drops: there is no drop {min(absent)}. "
            f"Drops count from 1, and this input holds {len(tracking.tracks)}."
        )
    drops, failures = [], []
    findings = _placed((*tracking.findings, *(scale.findings if scale else ())), job.name)
    for bare, track in zip(bare_drops(job, tracking), tracking.tracks, strict=True):
        drop = bare.model_copy(update={"left_out": bare.number in setup.fit.skip_drops})
        try:
            drop, doubts = _measure_drop(drop, track, tracking, scale, setup, job.method)
        except MeasurementError as error:
            failures.append(error)
            doubts = (Finding(code="drop-not-measured", message=str(error), severity="error"),)
        drops.append(drop)
        if not drop.left_out:
            findings += _placed((*track.findings, *doubts), job.name, drop.number)
    if len(failures) == len(drops):
        raise failures[0]
    source = describe(job, setup, seen.source).model_copy(update={"scale": scale})
    return Outcome(source, tuple(drops), findings, replace(tracking, backdrop=None))


def analyse_job(job: Job, progress: Progress | None = None) -> Outcome:
    seen = observe(job, progress)
    return measure(job, seen, find_scale(job, seen.tracking))


def track_job(job: Job, progress: Progress | None = None) -> Outcome:
    return positions_only(job, observe(job, progress, pictures=False))


def positions_only(job: Job, seen: Observation) -> Outcome:
    findings = _placed(seen.tracking.findings, job.name)
    for number, track in enumerate(seen.tracking.tracks, 1):
        findings += _placed(track.findings, job.name, number)
    source = describe(job, job.tracking_setup(), seen.source)
    drops = bare_drops(job, seen.tracking)
    return Outcome(source, drops, findings, replace(seen.tracking, backdrop=None))


def calibrate_job(job: Job, progress: Progress | None = None) -> Outcome:
    from viscotrack.calibration import read_scale
    from viscotrack.tracker.media import read_still

    require_input(job.path)
    # The picture named on the command line is the one to read, whatever the files beside it say.
    setup = build_setup([*job.layers, Layer({"ruler.image": "", "ruler.scale": ""})])
    picture = read_still(job.path)
    scale = read_scale(picture, setup)
    digest = {job.name: sha256(job.path)}
    source = Source(name=job.name, sha256=digest, scale=scale, backdrop=to_picture(picture))
    return Outcome(describe(job, setup, source), findings=_placed(scale.findings, job.name))


def write_overlay(
    job: Job, outcome: Outcome, result: Result, path: Path, progress: Progress, unit: str | None
) -> None:
    from viscotrack.report import overlay
    from viscotrack.tracker.media import iter_pictures

    assert outcome.tracking is not None
    pictures = iter_pictures(job.path)
    overlay.write_overlay(pictures, result, outcome.source, outcome.tracking, path, progress, unit)


def failed(name: str, error: ViscotrackError) -> Outcome:
    message = printable(str(error))
    finding = Finding(code="not-measured", message=message, severity="error", source=name)
    return Outcome(Source(name=name, error=message), findings=(finding,), error=error)


def describe(job: Job, setup: Setup, source: Source) -> Source:
    """Add what another person needs to repeat the measurement."""
    text = dict(setup.text)
    files = [layer.file for layer in job.layers if layer.file]
    if "ruler.image" in text and (picture := ruler_picture(job.layers)):
        files.append(picture)
        text["ruler.image"] = printable(picture.name)  # A report holds no paths of this computer.
    changes = tuple(manual_changes(text).values())
    hashes = source.sha256 | {printable(file.name): sha256(file) for file in files}
    return source.model_copy(update={"setup": text, "sha256": hashes, "manual_changes": changes})


def manual_changes(text: Mapping[str, str]) -> dict[str, str]:
    """In words, by key, each choice that the user made in place of an automatic one."""
    return {
        key: words.format_map({"value": text[key], "length": text.get("ruler.length", "?")})
        for key, words in _MANUAL_CHANGES.items()
        if text.get(key)
    }


def _measure_drop(
    drop: Drop, track: Track, tracking: Tracking, scale: Scale | None, setup: Setup, method: str
) -> tuple[Drop, tuple[Finding, ...]]:
    from viscotrack.analysis import reduce_speed
    from viscotrack.analysis.fit import fit_fall
    from viscotrack.calibration import scale_doubts, to_fall

    left_out = np.isin(track.frame, list(setup.fit.skip_frames))
    fall = to_fall(track, scale, setup, tracking.backdrop)
    fit = fit_fall(fall, setup, left_out if left_out.any() else None)
    doubts = scale_doubts(track, scale, setup, tracking.backdrop, np.array(fit.used))
    speed = Speed(
        value=fit.velocity,
        influences=(*fit.influences, *track.influences, *doubts.influences),
        tau=fit.tau,
        end_heights=fit.end_heights,
        off_axis=doubts.off_axis,
    )
    reduction, findings = reduce_speed(speed, setup, method, _upward(track, tracking))
    measured = dict(reduction) | {"fit": fit, "optics_factor": doubts.optics_factor}
    return drop.model_copy(update=measured), (*fit.findings, *doubts.findings, *findings)


def _upward(track: Track, tracking: Tracking) -> bool | None:
    """Whether the ball rises. A table, or a camera on its side, does not say."""
    across, down = track.still_xy[-1] - track.still_xy[0]
    return None if tracking.backdrop is None or abs(across) > abs(down) else bool(down < 0)


def bare_drops(job: Job, tracking: Tracking) -> tuple[Drop, ...]:
    return tuple(
        Drop(
            source=job.name,
            number=number,
            method=job.method,
            positions=Positions(
                unit=tracking.unit,
                frame=track.frame.tolist(),
                t=track.t.tolist(),
                x=track.xy[:, 0].tolist(),
                y=track.xy[:, 1].tolist(),
                still_x=track.still_xy[:, 0].tolist(),
                still_y=track.still_xy[:, 1].tolist(),
                u=None if track.u is None else track.u.tolist(),
                ball_size=track.ball_size,
                gaps=track.gaps,
            ),
        )
        for number, track in enumerate(tracking.tracks, 1)
    )


def _placed(
    findings: tuple[Finding, ...], source: str, drop: int | None = None
) -> tuple[Finding, ...]:
    return tuple(item.model_copy(update={"source": source, "drop": drop}) for item in findings)
