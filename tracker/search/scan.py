"""Returns a `Scan`: what one pass over a recording keeps of it for all the later steps."""

import contextlib
import ctypes
import itertools
import math
import queue
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...core.track import Progress
from ..camera.backdrop import KeptFrame, frames_to_keep
from ..camera.corners import CornerFollower
from ..camera.motion import Flow
from ..media.frame import Frame
from ..media.recording import Recording
from ..media.sampling import EvenSample
from ..media.thumbnail import reduction_for
from .detections import Detection, PatchPlace, PatchStore, detections_of
from .detector import OPENING, STRIDE, Detector, PosedPicture
from .hints import Hints

_LARGE = 4_000_000
"""Pixels in a frame. Larger ones are not decoded ahead: they cost too much memory, and take so long
that the decoder's own threads stay busy."""


@dataclass
class Scan:
    """Lists have an item for each searched picture: a frame, or a field of an interlaced one."""

    recording: Recording
    patches: PatchStore
    stored_times: list[float | None] = field(default_factory=list)
    """Of every stored frame read, searched or not."""
    frame: list[int] = field(default_factory=list)
    second_field: list[bool] = field(default_factory=list)
    detections: list[list[Detection]] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    kept: list[KeptFrame] = field(default_factory=list)
    recut: dict[int, list[PatchPlace]] = field(default_factory=dict)
    """Patches that were cut later, by picture."""

    @property
    def size(self) -> tuple[int, int]:
        return self.recording.orientation.stored_size

    @cached_property
    def reduction(self) -> int:
        return reduction_for(self.size)

    def again(self, pictures: Iterable[int]) -> Iterator[tuple[int, Frame]]:
        """Decode these pictures once more."""
        wanted = {(self.frame[each], self.second_field[each]): each for each in pictures}
        first, last = min(wanted)[0], max(wanted)[0]
        with contextlib.closing(self.recording.frames(first)) as frames:
            for whole in frames:
                for frame, is_second in _fields(whole):
                    if (frame.index, is_second) in wanted:
                        yield wanted[frame.index, is_second], frame
                if whole.index >= last:
                    return


def scan(
    recording: Recording, hints: Hints, patches: PatchStore, progress: Progress | None
) -> Scan:
    result = Scan(recording, patches)
    follower = CornerFollower()
    result.flows = follower.flows
    pictures = _pictures(recording, hints, result)
    if math.prod(result.size) <= _LARGE:
        pictures = _prefetched(pictures)
    with contextlib.closing(pictures):
        blocks = _posed_blocks(pictures, follower)
        opening = deque(itertools.islice(blocks, OPENING // STRIDE))
        if not opening:
            return result
        kept: EvenSample[KeptFrame] = EvenSample(frames_to_keep(opening[0][0].whole))
        allowed = hints.mask(opening[0][0].thumbnail.light.shape, result.reduction)
        detector = Detector([picture for block in opening for picture in block], allowed)
        while block := opening.popleft() if opening else next(blocks, []):
            for picture, blobs in zip(block, detector.blobs(block), strict=True):
                number, frame = len(result.frame), picture.frame
                kept.add(KeptFrame(number, picture.whole))
                result.detections.append(detections_of(blobs, number, frame, picture.pose, patches))
                result.frame.append(frame.index)
                result.second_field.append(picture.second_field)
                if progress:
                    progress(frame.index + 1, recording.expected_frames)
            block.clear()  # Or its frames would be held while the next block is gathered.
    result.kept = kept.items
    return result


def _posed_blocks(
    pictures: Iterator[PosedPicture], follower: CornerFollower
) -> Iterator[list[PosedPicture]]:
    while block := list(itertools.islice(pictures, STRIDE)):
        is_still = follower.add_if_still(block[-1].thumbnail.light, len(block))
        for picture in block:
            if not is_still:
                follower.add(picture.thumbnail.light)
            picture.pose = follower.pose
        yield block


def _pictures(
    recording: Recording, hints: Hints, result: Scan
) -> Generator[PosedPicture, None, None]:
    for whole in recording.frames():
        shown_at = hints.shown_at(whole)
        if shown_at > hints.time[1]:
            return
        result.stored_times.append(whole.time)
        if whole.damaged or shown_at < hints.time[0]:
            continue
        for part, is_second in _fields(whole):
            yield PosedPicture(whole, part, is_second)


def _fields(whole: Frame) -> Iterator[tuple[Frame, bool]]:
    """The frame, or its two fields, and whether each is a second field."""
    if whole.first_field is None:
        yield whole, False
    else:
        yield from ((whole.field(whole.first_field ^ second), second) for second in (False, True))


def _prefetched(items: Iterable[PosedPicture]) -> Generator[PosedPicture, None, None]:
    """The same items and errors, made ahead by another thread. Close it to stop early."""
    ready: queue.Queue[tuple[PosedPicture] | BaseException | None] = queue.Queue(STRIDE)
    stop = threading.Event()

    def make() -> None:
        try:
            for item in items:
                ready.put((item,))
                if stop.is_set():
                    return
            ready.put(None)
        except BaseException as error:
            ready.put(error)

    maker = threading.Thread(target=make, daemon=True)
    maker.start()
    try:
        while (made := ready.get()) is not None:
            if isinstance(made, BaseException):
                raise made
            yield made[0]
    finally:
        stop.set()
        while maker.is_alive():
            if not ready.empty():
                ready.get()
            maker.join(0.001)


def release_freed_memory() -> None:
    """glibc keeps what a decoder's threads have freed in their arenas, out of others' reach."""
    if sys.platform == "linux":
        with contextlib.suppress(AttributeError, OSError):  # Other C libraries lack the call.
            ctypes.CDLL(None).malloc_trim(0)
