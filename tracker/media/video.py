"""Returns the frames of a video file, decoded by FFmpeg through PyAV, each with its timestamp."""

import contextlib
import itertools
import math
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np
from av.container import InputContainer
from av.sidedata.sidedata import Type as SideData

from ...core.errors import MeasurementError
from ...core.findings import Finding
from .frame import Array, Frame, Levels, Span
from .geometry import Orientation
from .recording import MOST_FRAME_PIXELS, Recording
from .speed_tags import count_movies, speed_tags_of

_BARE_STREAMS = ("h264", "hevc", "mjpeg", "jpeg_pipe")
_CONTAINERS = ("asf", "avi", "dv", "flv", "gif", "matroska", "mov", "mpeg", "mpegts", "mxf", "ogg")
_OPTIONS = {
    # No playlist format is listed and no protocol is allowed, so only this file can be read.
    "format_whitelist": ",".join(_CONTAINERS + _BARE_STREAMS),
    "protocol_whitelist": "none",
    "max_pixels": str(MOST_FRAME_PIXELS),
}
# Before version 19, PyAV refuses a file whose tags are not UTF-8 unless it is told otherwise.
_ANY_TAGS: dict[str, Any] = (
    {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
)
# FFmpeg's field orders in which the bottom field is shown first.
_BOTTOM_FIRST = (3, 5)
_DEPTH_FRAMES = 60
_PLANAR = re.compile(r"(?:yuv[aj]?4[0-4]{2}p|gray)(?:(\d+)le)?")
_DEEP = re.compile(r"(gray16|grayf32|ya16|gbra?p16|(rgb|bgr)(48|a64))[lb]e")
_FULL_RANGE = 2
_BT601 = (5, 6)


class _Decoded(NamedTuple):
    frame: av.VideoFrame
    restarts: int
    """How often the packets' stamps have stepped back so far."""
    position: int | None
    """Of the last packet read, in bytes."""


class Video(Recording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._damaged = 0
        self._broken_packets = 0
        """A join looks like lost bytes, to the packets on both sides of it."""
        self._ended_at: float | None = None
        self._stamps = _Stamps()
        with self._open() as (container, stream):
            if stream.codec_context.width:
                self.check_size(stream.codec_context.width, stream.codec_context.height)
            self.expected_frames = stream.frames or None
            self.check_count(stream.frames)
            with path.open("rb") as file:
                self.tags = speed_tags_of(file, {**stream.metadata, **container.metadata})
                self._videos = max(count_movies(file), len(_moving_streams(container)))
            self.is_gif = container.format.name == "gif"
            if container.format.name not in _BARE_STREAMS and stream.time_base:
                self.tick = float(stream.time_base)
            self._duration = (
                float(stream.duration * self.tick) if stream.duration and self.tick else 0
            )
            if not self._duration and len(container.streams) == 1 and self.tick:
                self._duration = (container.duration or 0) / av.time_base
            if not self.expected_frames and stream.guessed_rate:
                self.expected_frames = round(self._duration * stream.guessed_rate) or None
            opening = (decoded.frame for decoded in self._decode(container, stream))
            first = next(opening, None)
            if first is None:
                raise self._refusal("has no frame that can be decoded")
            self.check_size(first.width, first.height)
            if container.format.name.startswith(("avi", "matroska")):
                # These declare when they end, and a copied stream may start late.
                self._duration -= (first.pts or 0) * (self.tick or 0)
            aspect = float(stream.sample_aspect_ratio or 1)
            self.orientation = _orientation_of(first, aspect if 0.2 < aspect < 5 else 1)
            self._format = first.format.name
            self.is_interlaced = bool(first.interlaced_frame)
            self._span = Span()
            if not _fills_its_bits(first):
                sample = itertools.islice(itertools.chain([first], opening), 0, _DEPTH_FRAMES, 5)
                self._span = Span.of(map(_pixels_of, sample))
            self._first_field = int(
                getattr(stream.codec_context, "field_order", 0) in _BOTTOM_FIRST
            )

    def frames(self, start: int = 0) -> Generator[Frame, None, None]:
        self._damaged = self._broken_packets = 0
        with self._open() as (container, stream):
            stream.codec_context.thread_type = "AUTO"
            last = None
            for index, decoded in self._numbered(container, stream, start):
                self.check_count(index + 1)
                if index == len(self._stamps.ticks):
                    self._stamps.add(decoded.frame.pts, decoded.restarts, decoded.position)
                if index >= start:
                    last = self._frame(index, decoded.frame)
                    self._damaged += last.damaged
                    yield last
            self._ended_at = last.time if last else None

    def findings(self) -> list[Finding]:
        findings = self._damage()
        if joins := self._stamps.joins:
            findings.append(
                Finding(
                    code="joined-recording",
                    message=f"The file joins {len(joins) + 1} streams: its clock starts again at "
                    f"frame {joins[0]}. They were read one after another, with no pause between.",
                    advice="If a fall spans a join, or the liquid changes, use the separate files.",
                    severity="note",
                )
            )
        if self._videos > 1:
            findings.append(
                Finding(
                    code="part-not-read",
                    message=f"The file holds {self._videos} videos, and only the first was read.",
                    advice="If the others show drops too, save each as a file of its own.",
                )
            )
        return findings

    def _damage(self) -> list[Finding]:
        advice = "Copy the file from the camera again."
        if self._ended_at is not None and self._ended_at < 0.9 * self._duration - 0.25:
            message = (
                f"The file stops after {self._ended_at:.1f} s of the {self._duration:.1f} s that "
                "it declares. It was measured as far as it goes."
            )
            return [Finding(code="cut-short", message=message, advice=advice)]
        if self._damaged or self._broken_packets > 2 * len(self._stamps.joins):
            message = "Part of the file is damaged, missing or of another size, and was left out."
            return [Finding(code="damaged-frames", message=message, advice=advice)]
        return []

    def _numbered(
        self, container: InputContainer, stream: av.VideoStream, start: int
    ) -> Iterator[tuple[int, _Decoded]]:
        """Frames with their numbers, from a key frame at or before `start` where that is known."""
        if index_of := self._stamps.index_by_stamp(start):
            # A seek lands on a key frame, so the timestamp says which frame that is.
            with contextlib.suppress(av.FFmpegError), self._open() as (sought, its_stream):
                its_stream.codec_context.thread_type = "AUTO"
                sought.seek(max(index_of), stream=its_stream)
                decoded = self._decode(sought, its_stream)
                first = next(decoded, None)
                if first and first.frame.pts in index_of:
                    index = index_of[first.frame.pts]
                    if self._stamps.was_read_by(index, first.position):
                        yield from enumerate(itertools.chain([first], decoded), index)
                        return
        yield from enumerate(self._decode(container, stream))

    def _decode(self, container: InputContainer, stream: av.VideoStream) -> Iterator[_Decoded]:
        restarts, position, before = 0, None, None
        try:
            for packet in container.demux(stream):
                self._broken_packets += packet.is_corrupt
                if packet.dts is not None:
                    restarts += before is not None and packet.dts < before
                    before = packet.dts
                position = position if packet.pos is None else packet.pos
                for frame in self._decode_packet(stream, packet):
                    yield _Decoded(frame, restarts, position)
        except (av.FFmpegError, IndexError):  # IndexError: a stream that begins midway.
            self._damaged += 1
            for frame in self._decode_packet(stream, None):
                yield _Decoded(frame, restarts, position)

    def _decode_packet(self, stream: av.VideoStream, packet: Any) -> list[av.VideoFrame]:
        try:
            return stream.codec_context.decode(packet)
        except av.FFmpegError:
            self._damaged += 1
            return []

    def _frame(self, index: int, decoded: av.VideoFrame) -> Frame:
        width, height = self.orientation.stored_size
        is_changed = (decoded.width, decoded.height) != (width, height)
        ticks = self._stamps.ticks[index]
        time = ticks * self.tick if self.tick and ticks is not None else None
        field = self._first_field if decoded.interlaced_frame else None
        damaged = decoded.is_corrupt or is_changed
        planes, levels = _planes_of(
            decoded.reformat(width, height, self._format)
            if is_changed or decoded.format.name != self._format
            else decoded,
            self._span,
        )
        return Frame(index, time, planes, levels, field, damaged)

    @contextlib.contextmanager
    def _open(self) -> Iterator[tuple[InputContainer, av.VideoStream]]:
        try:
            if not self.path.stat().st_size:
                raise self._refusal("is empty")
            file = self.path.open("rb")
        except OSError as error:
            raise MeasurementError(f"Could not open {self.path}: {error.strerror}.") from error
        with file:
            try:
                container = av.open(file, "r", options=_OPTIONS, **_ANY_TAGS)
            except (av.FFmpegError, OSError, ValueError) as error:
                raise self._refusal("is not a video, or was cut off before its index") from error
            with container:
                streams = _moving_streams(container)
                if not streams:
                    sound = "holds sound only" if container.streams.audio else "holds no pictures"
                    raise self._refusal(sound)
                if streams[0].codec_context is None:
                    raise self._refusal("uses a codec that cannot be decoded")
                yield container, streams[0]

    def _refusal(self, cause: str) -> MeasurementError:
        return MeasurementError(
            f"{self.path.name} {cause}. Copy the original video from the camera again "
            "(MP4, MOV, AVI, WebM and the like)."
        )


def _moving_streams(container: InputContainer) -> list[av.VideoStream]:
    """Without covers and previews."""
    cover = av.stream.Disposition.attached_pic
    streams = [stream for stream in container.streams.video if not stream.disposition & cover]
    return [stream for stream in streams if stream.frames != 1] or streams[:1]


@dataclass
class _Stamps:
    """The timestamps of the frames decoded so far, for timing and for seeking.

    Streams that were copied end to end each have their own clock, and follow one another.
    """

    ticks: list[int | None] = field(default_factory=list)
    """From the first frame, running on across the joins."""
    joins: list[int] = field(default_factory=list)
    """The first frame of each later stream."""
    _stored: list[int | None] = field(default_factory=list)
    _read_to: list[float] = field(default_factory=list)
    _origin: int | None = None
    _latest: int = 0
    _earlier: int = 0

    def add(self, stamp: int | None, restarts: int, position: int | None) -> None:
        """The next frame, with how often decoding stamps have stepped back, and the byte reached.

        Its own stamp cannot show a join, since some containers stamp frames out of order.
        """
        self._stored.append(stamp)
        self._read_to.append(math.inf if position is None else position)
        if stamp is None:
            self.ticks.append(None)
            return
        if self._origin is None:
            self._origin = stamp
        elif restarts > len(self.joins) and stamp - self._origin <= self._latest:
            self.joins.append(len(self.ticks))
            self._origin = stamp - self._latest - max(self._latest - self._earlier, 1)
        tick = stamp - self._origin
        self._earlier, self._latest = sorted((self._earlier, self._latest, tick))[1:]
        self.ticks.append(tick)

    def index_by_stamp(self, last: int) -> dict[int, int]:
        """For the frames up to `last`. Empty unless their stamps tell them all apart."""
        stored = self._stored[: last + 1]
        index_of = {stamp: index for index, stamp in enumerate(stored) if stamp is not None}
        return index_of if len(index_of) == len(stored) > 1 and not self.joins else {}

    def was_read_by(self, index: int, position: int | None) -> bool:
        """If not, a frame with that one's stamp belongs to a later stream."""
        return position is None or position <= self._read_to[index]


def _fills_its_bits(frame: av.VideoFrame) -> bool:
    """Scientific cameras and their converters keep 10 or 12 bits in 16, as grey or RGB."""
    return not _DEEP.fullmatch(frame.format.name)


def _pixels_of(frame: av.VideoFrame) -> Array:
    """Grey or RGB, in the stored depth."""
    if _fills_its_bits(frame):
        return frame.to_ndarray(format="rgb24")
    if frame.format.name.startswith("grayf32"):
        return frame.to_ndarray()
    is_grey = frame.format.name.startswith(("gray", "ya"))
    return frame.to_ndarray(format="gray16le" if is_grey else "rgb48le")


def _planes_of(frame: av.VideoFrame, span: Span) -> tuple[tuple[Array, ...], Levels]:
    """Without a copy, where the frame is planar."""
    name = frame.format.name
    if not (layout := _PLANAR.fullmatch(name)) or not _fills_its_bits(frame):
        return span.planes(_pixels_of(frame))
    bits = int(layout[1] or 8)
    dtype = np.dtype(np.uint8 if bits == 8 else "<u2")
    planes = tuple(
        np.ndarray((p.height, p.width), dtype, memoryview(p), 0, (p.line_size, dtype.itemsize))
        for p in frame.planes[:3]
    )
    step = 2 ** (bits - 8)
    is_full = frame.color_range == _FULL_RANGE or name.startswith(("yuvj", "gray"))
    black, white = (0, 255) if is_full else (16, 235)
    is_old = frame.colorspace in _BT601 or (frame.colorspace != 1 and frame.height < 720)
    return planes, Levels(black * step, white * step, 128 * step, "bt601" if is_old else "bt709")


def _orientation_of(frame: av.VideoFrame, pixel_aspect: float) -> Orientation:
    size = frame.width, frame.height
    stored = frame.side_data.get(SideData.DISPLAYMATRIX)
    if stored is None:
        return Orientation(size, pixel_aspect)
    # The display matrix takes (x, y) to (ax + cy, bx + dy). `frame.rotation` loses a mirror.
    a, b, _, c, d = (int(value) for value in np.frombuffer(bytes(stored), np.int32)[:5])
    if abs(b) > abs(a):
        return Orientation(size, pixel_aspect, swap=True, mirror_x=c < 0, mirror_y=b < 0)
    return Orientation(size, pixel_aspect, mirror_x=a < 0, mirror_y=d < 0)
