"""Returns the tracks of Tracker's own files: .trk is XML, and .trz a zip that holds one."""

import contextlib
import math
import zipfile
import zlib
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml.ElementTree import fromstring

from ...core.errors import MeasurementError, SetupError
from ...core.findings import Finding
from ...core.record import Floats, Ints
from ...core.setup import Setup
from ...core.setup.usage import unused_key
from ...core.sheets.limits import MOST_BYTES, open_archive, read_bytes, too_large
from ...core.sheets.sheet import factor_to
from ...core.track import TimeBase, Tracking
from .choosing import choose_track
from .points import Account, Points, Unit, to_tracking
from .times import Times, at_given_rate, default_interval

_AXES = {"xorigin": 0.0, "yorigin": 0.0, "angle": 0.0, "xscale": 1.0, "yscale": math.nan}
_PICTURE_INTERVAL = 100.0
"""What Tracker assumes for a set of pictures, in ms."""
_CLIP = {"startframe": 0, "stepsize": 1, "stepcount": 10**9}
_SAME_INTERVAL = 5e-4
"""Relative: half the step from 29.97 to 30 Hz, which is the least that a user would correct."""
_USUAL_PATH = (2e-3, 3.0)


def is_tracker_file(path: Path) -> bool:
    """By content. A damaged one is known by its suffix, so that the error can name it."""
    with contextlib.suppress(OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        with path.open("rb") as file:
            start = file.read(4096)
        if start.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                names = [name.lower() for name in archive.namelist()]
            return path.suffix.lower() == ".trz" or any(name.endswith(".trk") for name in names)
        if b"<" not in start:
            return False
        if b"org.opensourcephysics" in start.replace(b"\0", b""):
            return True
    return path.suffix.lower() in (".trk", ".trz")


def read_tracker_file(path: Path, setup: Setup) -> Tracking:
    is_packed = path.suffix.lower() == ".trz" or zipfile.is_zipfile(path)
    contents = _unpacked(path) if is_packed else [read_bytes(path)]
    try:
        found = [(panel, mass) for panel in map(fromstring, contents) for mass in _masses(panel)]
        if not found:
            raise MeasurementError(f"{path.name} holds no marked point mass. Mark the ball first.")
        if not setup.table.track:  # The mass that carries the axes is a mark on the rig.
            found = [pair for pair in found if pair[1] is not _reference(pair[0])] or found
        labels = [_text(mass, "name") or str(n) for n, (_, mass) in enumerate(found, 1)]
        place = choose_track(labels, setup.table.track, path.name) if len(found) > 1 else 0
        points = _points(*found[place], path.name, setup)
    except (ParseError, ValueError, LookupError, OverflowError):  # ValueError covers entities too.
        raise MeasurementError(
            f"{path.name} is damaged or is not a Tracker file. Save it from Tracker again."
        ) from None
    return to_tracking(
        [points], labels[0] if len(found) == 1 else None, Account(), path.name, setup
    )


def _unpacked(path: Path) -> list[bytes]:
    """The video inside may be large, and is not read."""
    with open_archive(path, path.name) as archive:
        members = [m for m in archive.infolist() if m.filename.lower().endswith(".trk")]
        members = [m for m in members if not m.filename.startswith("__MACOSX")]
        if sum(member.file_size for member in members) > MOST_BYTES:
            raise too_large(path.name, f"{MOST_BYTES // 10**6} MB when unpacked")
        try:
            return [archive.read(member) for member in members]
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
            raise MeasurementError(f"{path.name} is damaged or locked. Save it again.") from None


def _points(panel: Element, mass: Element, name: str, setup: Setup) -> Points:
    frames, marks = _by_frame(mass, {"x": math.nan, "y": math.nan})
    axes = _axes(panel, mass, frames)
    origin, angle, scale = axes[:, :2], np.radians(axes[:, 2]), axes[:, 3:]
    # As complex numbers. The picture's y points down, so the axes' angle turns the other way.
    world = ((marks - origin) / scale) @ [1, 1j] * np.exp(1j * angle)
    middle = len(frames) // 2
    upright = world * np.exp(-1j * angle[middle])
    xy = np.column_stack([upright.real, upright.imag]) + origin[middle] / scale[middle]
    times = _times(panel, frames, name, setup)
    unit: Unit = "px"
    factor, findings = scale[middle], list[Finding]()
    if not factor_to(setup.table.unit, "px"):
        if (scale != 1).any():
            path = float(np.hypot(*np.ptp(np.nan_to_num(xy), axis=0)))
            unit, (factor, findings) = "m", _metres(panel, path, name, setup.table.unit)
        elif setup.table.unit:
            reason = f"since {name} was never calibrated, and holds pixels"
            findings = [unused_key("table.unit", reason, "Give ruler.scale.")]
    return Points(frames, times.t, xy * factor, unit, times.base, (*times.findings, *findings))


def _axes(panel: Element, mass: Element, frames: Ints) -> Floats:
    """Origin, angle and scales in each of the frames. Each may move from frame to frame."""
    systems = _objects(panel, ".ImageCoordSystem")
    keys, axes = _by_frame(systems[0], _AXES) if systems else (frames[:0], np.empty((0, 5)))
    axes = _held(keys, axes, frames) if len(keys) else np.tile([*_AXES.values()], (len(frames), 1))
    axes[:, 4] = np.where(np.isnan(axes[:, 4]), axes[:, 3], axes[:, 4])
    axes[~(axes[:, 3:] > 0).all(axis=1), 3:] = 1
    if (reference := _reference(panel)) is not None and reference is not mass:
        axes[:, :2] = _held(*_by_frame(reference, {"x": math.nan, "y": math.nan}), frames)
    return axes


def _held(keys: Ints, values: Floats, frames: Ints) -> Floats:
    """Tracker stores a value for the frame in which it changes."""
    return values[np.maximum(np.searchsorted(keys, frames, side="right") - 1, 0)]


def _times(panel: Element, frames: Ints, name: str, setup: Setup) -> Times:
    step = float(panel.findtext(".//property[@name='delta_t']") or "nan")
    is_stated = 0 < step < math.inf
    is_default = step == _PICTURE_INTERVAL and bool(_objects(panel, ".ImageVideo"))
    own = _start_times(panel, frames, step if is_stated else None)
    if rate := setup.camera.rate:
        stated = 1000 / step if is_stated and not is_default else None
        if own is not None and np.ptp(own):
            stated = float(np.ptp(frames) / np.ptp(own))
        return at_given_rate(frames.astype(float), rate, stated)
    if own is not None:
        return Times(own, TimeBase(kind="table", reason="Tracker's own time of each frame."))
    if not is_stated:
        raise SetupError(f"{name} holds no frame interval. Give camera.rate.")
    base = TimeBase(kind="table", reason=f"Tracker's frame interval, {step:.6g} ms.")
    doubts = [default_interval("The pictures are exactly 0.1 s apart")] if is_default else []
    return Times(frames * step / 1000, base, tuple(doubts))


def _start_times(panel: Element, frames: Ints, step: float | None) -> Floats | None:
    """The frames' times in seconds, where the file lists them. `step` is delta_t, in ms.

    That is their mean over the clip, unless the user gave Tracker another frame rate: then Tracker
    stretches them all to match it.
    """
    listed = panel.findtext(".//property[@name='start_times']/property[@name='array']") or ""
    times = np.array([float(each) for each in listed.strip("{} \n").split(",") if each.strip()])
    if len(times) < 2 or frames.max() >= len(times) or not (np.diff(times) > 0).all():
        return None
    clip = next(iter(_objects(panel, ".VideoClip")), panel)
    first, size, count = (int(_text(clip, key) or usual) for key, usual in _CLIP.items())
    last = min(first + size * (count - 1), len(times) - 1)
    stretch = step * (last - first) / (times[last] - times[first]) if step and last > first else 1
    return np.asarray(times[frames] / 1000 * (stretch if abs(stretch - 1) > _SAME_INTERVAL else 1))


def _metres(
    panel: Element, path: float, name: str, given: str | None
) -> tuple[float, list[Finding]]:
    """The size of the file's unit, in which the ball's `path` is so long."""
    own = _text(panel, "length_unit")
    stated, asked = factor_to(own, "m"), factor_to(given, "m")
    if not (factor := stated or asked):
        raise SetupError(f"{name} does not say what unit its scale is in. Give table.unit.")
    if not given or (asked and math.isclose(asked, factor)):
        return factor, []
    low, high = _USUAL_PATH
    # Tracker writes metres until it is told otherwise, whatever was meant by the stick's length.
    if asked and low < path * asked < high and not low < path * factor < high:
        message = (
            f"{name} says '{own}', which makes the fall {path * factor:.3g} m long, "
            f"so the '{given}' of table.unit was used instead."
        )
        advice = "Check the length of the calibration stick in Tracker."
        return asked, [Finding(code="unit-assumed", message=message, advice=advice)]
    reason = f"since {name} says '{own}', not '{given}'"
    return factor, [
        unused_key("table.unit", reason, "If the file is wrong, correct it in Tracker.")
    ]


def _masses(panel: Element) -> list[Element]:
    return [mass for mass in _objects(panel, ".PointMass") if _objects(mass, "PointMass$FrameData")]


def _reference(panel: Element) -> Element | None:
    name = _text(panel, "referenceframe")
    return next((mass for mass in _masses(panel) if name and _text(mass, "name") == name), None)


def _by_frame(parent: Element, defaults: dict[str, float]) -> tuple[Ints, Floats]:
    """The frames for which `parent` stores these values, and a row of them for each."""
    steps = parent.findall("property[@name='framedata']/property[object]")
    frames = np.array([int(step.get("name", "").strip("[]")) for step in steps], np.int64)
    values = [[float(_text(step[0], key) or defaults[key]) for key in defaults] for step in steps]
    order = np.argsort(frames)
    return frames[order], np.array(values).reshape(-1, len(defaults))[order]


def _objects(parent: Element, kind: str) -> list[Element]:
    """By class, since the names are in the user's language."""
    return [each for each in parent.iter("object") if each.get("class", "").endswith(kind)]


def _text(parent: Element, name: str) -> str | None:
    return parent.findtext(f"property[@name='{name}']")
