"""The overlay video: a recording with what was measured drawn on it, as any browser plays it."""

import functools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from PIL import ImageFont

from ..core.errors import MeasurementError
from ..core.files import replacing
from ..core.record import Floats, Image, Mask
from ..core.result import Drop, Result, Source
from ..core.track import Progress, Tracking
from .display import CM_PER_S, Units
from .fonts import font_file
from .marks import Canvas, captioned, heading, shown_size
from .style import TICK, TUBE, UNUSED, USED

_TIME_BASE = Fraction(1, 90000)
_FASTEST_PLAYBACK = 250.0
_QUALITY = {"crf": "20", "preset": "veryfast"}
# PyAV converts RGB by this matrix, and browsers assume another unless the file names it.
_BT601 = 6
# The longer side: small pictures leave no room for the marks, and not every browser plays 4K.
_SMALLEST, _LARGEST = 720, 1920


def write_overlay(
    pictures: Iterable[Image],
    result: Result,
    source: Source,
    tracking: Tracking,
    path: Path,
    progress: Progress | None = None,
    unit: str | None = None,
) -> None:
    """Write `source`'s drops over its `pictures`, one for each stored frame, as an H.264 MP4.

    It plays in true time, or, from a high-speed camera, slowed by a power of ten that it shows.
    """
    if tracking.frame_times is None:
        raise MeasurementError(f"{source.name} has no pictures to draw on. Leave out --overlay.")
    times = tracking.frame_times
    slowed = _slowing(times)
    painter = _Painter(result, source, tracking, unit, slowed)

    def painted() -> Iterator[tuple[int, Image]]:
        last = -1
        ticks = (times - np.nanmin(times)) * slowed / float(_TIME_BASE)
        for frame, (tick, picture) in enumerate(zip(ticks, pictures, strict=False)):
            # A repeated frame has no time of its own.
            if math.isfinite(tick) and round(tick) > last:
                last = round(tick)
                yield last, painter.paint(picture, frame, float(times[frame]))
            if progress:
                progress(frame + 1, len(times))

    rate = Fraction(1 / (_interval(times) * slowed)).limit_denominator(1001) or Fraction(1)
    with replacing(path) as scratch:
        _encode(painted(), rate, scratch, source.name)


def _interval(times: Floats) -> float:
    distinct = np.unique(times[np.isfinite(times)])
    return float(np.diff(distinct).mean()) if len(distinct) > 1 else 1.0


def _slowing(times: Floats) -> int:
    return int(10 ** max(0, math.ceil(-math.log10(_interval(times) * _FASTEST_PLAYBACK))))


def _encode(frames: Iterator[tuple[int, Image]], rate: Fraction, path: Path, name: str) -> None:
    # An absolute path cannot be taken for one of FFmpeg's protocols.
    target = str(path.absolute())
    with av.open(target, "w", "mp4", container_options={"movflags": "+faststart"}) as container:
        stream = container.add_stream("libx264", rate, _QUALITY)
        stream.codec_context.pix_fmt = "yuv420p"
        stream.time_base = stream.codec_context.time_base = _TIME_BASE
        stream.codec_context.colorspace = _BT601
        for tick, picture in frames:
            if not stream.codec_context.is_open:
                stream.codec_context.height, stream.codec_context.width = picture.shape[:2]
            frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
            frame.pts, frame.time_base = tick, _TIME_BASE
            container.mux(stream.encode(frame))
        if not stream.codec_context.is_open:
            raise MeasurementError(f"{name} gave no pictures for the overlay. Was it moved?")
        container.mux(stream.encode())


@dataclass(frozen=True)
class _Trail:
    """One drop's positions, as arrays."""

    drop: Drop
    frame: Floats
    xy: Floats
    still_xy: Floats
    used: Mask
    ball_size: tuple[float, float] | None

    @classmethod
    def of(cls, drop: Drop) -> "_Trail | None":
        if not (seen := drop.positions) or not seen.frame:
            return None
        fitted = drop.fit.used if drop.fit else (True,) * len(seen.frame)
        return cls(
            drop,
            np.array(seen.frame, float),
            np.column_stack([seen.x, seen.y]),
            np.column_stack([seen.still_x, seen.still_y]),
            np.array(fitted) & (not drop.left_out),
            seen.ball_size,
        )

    def index(self, frame: int) -> int | None:
        """Which position was measured in this frame, if any was."""
        index = int(np.searchsorted(self.frame, frame))
        return index if index < len(self.frame) and self.frame[index] == frame else None


class _Painter:
    """Draws one source's measurements on its frames."""

    def __init__(
        self, result: Result, source: Source, tracking: Tracking, unit: str | None, slowed: int
    ) -> None:
        drops = [drop for drop in result.drops if drop.source == source.name]
        self._trails = [trail for drop in drops if (trail := _Trail.of(drop))]
        ticks = source.scale.ticks if source.scale else ()
        self._ticks = np.array([(tick.x, tick.y) for tick in ticks]).reshape(-1, 2)
        self._major = np.array([tick.major or len(ticks) == 2 for tick in ticks], bool)
        self._edges = np.array(source.rig.edges if source.rig else (), float).reshape(-1, 2, 2)
        self._motion = tracking.camera_motion
        self._units = Units.of_result(result, unit)
        self._slowed = slowed
        self._size: tuple[int, int] | None = None

    def paint(self, picture: Image, frame: int, t: float) -> Image:
        """The picture, marked and captioned. Every one has the same even width and height."""
        self._size = self._size or shown_size(picture, _SMALLEST, _LARGEST)
        canvas = Canvas(picture, self._size)
        for ends in self._edges:
            canvas.line(self._follow(ends, frame), TUBE)
        ticks = self._follow(self._ticks, frame)
        canvas.dots(ticks[~self._major], 0.9, TICK)
        canvas.dots(ticks[self._major], 2.6, TICK)
        begun = [trail for trail in self._trails if trail.frame[0] <= frame]
        current = max(begun, key=lambda trail: trail.frame[0], default=None)
        for trail in begun:
            if trail is current or frame <= trail.frame[-1]:
                self._draw_drop(canvas, trail, frame)
        speed, outcome = self._readings(current, frame)
        return captioned(canvas.picture, _font, self._clock(frame, t), outcome, speed)

    def _follow(self, still_xy: Floats, frame: int) -> Floats:
        """Where points of the backdrop are in this frame."""
        if self._motion is None:
            return still_xy
        motion = self._motion[min(frame, len(self._motion) - 1)]
        return np.asarray(still_xy @ motion[:, :2].T + motion[:, 2])

    def _draw_drop(self, canvas: Canvas, trail: _Trail, frame: int) -> None:
        past = trail.frame < frame
        for part, colour in ((~trail.used, UNUSED), (trail.used, USED)):
            canvas.trail(self._follow(trail.still_xy[past & part], frame), colour)
        if (now := trail.index(frame)) is not None:
            canvas.outline(trail.xy[now], trail.ball_size or (0.0, 0.0), heading(trail.still_xy))

    def _clock(self, frame: int, t: float) -> str:
        slowed = f"  {self._slowed}× slow" if self._slowed > 1 else ""
        return f"{t:.{3 + round(math.log10(self._slowed))}f} s  frame {frame}{slowed}"

    def _readings(self, trail: _Trail | None, frame: int) -> tuple[str, str]:
        """The speed in this frame, and the drop's result."""
        if trail is None:
            return "", ""
        drop, now = trail.drop, trail.index(frame)
        speed = ""
        if now is not None and drop.fit:
            speed = CM_PER_S.after(CM_PER_S.like(drop.fit.local_speed[now], drop.fit.velocity / 50))
        elif now is None and frame < trail.frame[-1]:
            speed = "not measured"
        outcome = f"Drop {drop.number}"
        if drop.left_out:
            outcome += "  left out"
        elif drop.viscosity:
            outcome += f"  η = {self._units.show(drop.viscosity)}"
        elif drop.terminal_velocity:
            outcome += f"  U = {self._units.show(drop.terminal_velocity)}"
        return speed, outcome


@functools.cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    """The figures' typeface: OpenCV's own has no η or ±."""
    return ImageFont.truetype(font_file("DejaVuSans"), size)
