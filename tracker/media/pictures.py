"""Returns frames that hold no times: of one picture, a folder of numbered ones, or TIFF stacks.

The numbers in the names count the frames: a deleted picture leaves a gap, and 0, 4, 8 step by 4.
"""

import bisect
import contextlib
import itertools
from collections.abc import Generator
from pathlib import Path

import numpy as np

from ...core.errors import MeasurementError
from ...core.findings import Finding
from ...core.record import Floats
from .content import content_of
from .frame import Array, Frame, Span
from .geometry import Orientation
from .kinds import frame_files, numbers_in
from .picture_file import PictureFile
from .recording import Recording

_DEPTH_SAMPLES = 5


def _open_picture(path: Path) -> PictureFile:
    if content_of(path) != "tiff":
        return PictureFile(path)
    from .stacks import Stack

    return Stack(path)


def read_picture(path: Path) -> Frame:
    with contextlib.closing(_open_picture(path)) as picture:
        pixels = picture.pixels()
    return Frame(0, None, *Span.of([pixels]).planes(pixels))


class PictureSequence(Recording):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._files = frame_files(path) if path.is_dir() else [path]
        self.check_count(len(self._files))
        self._pages = _page_counts(self._files)
        self._starts = [0, *itertools.accumulate(self._pages)]
        self.expected_frames = self._starts[-1]
        self.check_count(self._starts[-1])
        self._steps, self._usual_step = _name_steps(self._files)
        self.number_step = self._usual_step if max(self._pages) == 1 else 1
        self._unreadable: list[str] = []
        self._first, self._span = self._sampled()
        self.check_size(*self._first.size)
        self.orientation = Orientation(self._first.size)

    def frames(self, start: int = 0) -> Generator[Frame, None, None]:
        self._unreadable = []
        for index, (path, pixels) in enumerate(self._read(start), start):
            frame = None if pixels is None else Frame(index, None, *self._span.planes(pixels))
            if frame and _layout(frame) == _layout(self._first):
                yield frame
            else:
                self._unreadable.append(path.name)
                yield Frame(index, None, self._first.planes, self._first.levels, damaged=True)

    def numbers(self, frames: int) -> Floats:
        steps = self._steps
        if max(self._pages) > 1:
            # A missing part is taken to be as long as the one before it.
            missing = np.round(steps / self._usual_step).clip(1) - 1
            steps = np.ones(self._starts[-1] - 1)
            steps[np.array(self._starts[1:-1], int) - 1] += missing * self._pages[:-1]
        return np.concatenate([[0], np.cumsum(steps)])[:frames]

    def findings(self) -> list[Finding]:
        findings = []
        if content_of(self._files[0]) == "tiff":
            from .stacks import unread_parts

            findings += unread_parts(self._files[0])
        if self._unreadable:
            findings.append(
                Finding(
                    code="damaged-frames",
                    message=f"{len(self._unreadable)} of the pictures, such as in "
                    f"{self._unreadable[0]}, are damaged or of another size, and were left out.",
                    advice="Copy them from the camera again if they show the fall.",
                )
            )
        if len(self._files) > 1 and max(self._pages) > 1:
            findings.append(
                Finding(
                    code="joined-recording",
                    message=f"The {self._starts[-1]} pages of {len(self._files)} stacks, from "
                    f"{self._files[0].name} to {self._files[-1].name}, were read as one recording.",
                    advice="If each is a recording of its own, name the files and not the folder.",
                    severity="note",
                )
            )
        return findings

    def _read(self, start: int) -> Generator[tuple[Path, Array | None], None, None]:
        """Each frame's file and pixels, or None in place of damaged ones."""
        for place in range(bisect.bisect(self._starts, start) - 1, len(self._files)):
            path, picture = self._files[place], None
            with contextlib.ExitStack() as closing:
                with contextlib.suppress(MeasurementError):
                    picture = closing.enter_context(contextlib.closing(_open_picture(path)))
                for page in range(max(start - self._starts[place], 0), self._pages[place]):
                    pixels = None
                    with contextlib.suppress(MeasurementError):
                        pixels = None if picture is None else picture.pixels(page)
                    yield path, pixels

    def _readable(self, start: int) -> Array | None:
        with contextlib.closing(self._read(start)) as read:
            return next((pixels for _, pixels in read if pixels is not None), None)

    def _sampled(self) -> tuple[Frame, Span]:
        """The first frame, and the levels of the whole, since the lamp may come on late."""
        if (first := self._readable(0)) is None:
            raise MeasurementError(
                f"None of the pictures in {self.path.name} can be read. Copy them from the camera "
                "again, or save them as PNG or JPEG."
            )
        places = np.linspace(0, self._starts[-1] - 1, _DEPTH_SAMPLES)[1:].astype(int)
        later = (pixels for place in places if (pixels := self._readable(place)) is not None)
        alike = (pixels for pixels in later if pixels.dtype == first.dtype)
        span = Span.of(itertools.chain([first], alike))
        return Frame(0, None, *span.planes(first)), span


def _layout(frame: Frame) -> object:
    return frame.size, len(frame.planes), frame.planes[0].dtype


def _page_counts(files: list[Path]) -> list[int]:
    if content_of(files[0]) != "tiff" and files[0].suffix.lower() not in (".tif", ".tiff"):
        return [1] * len(files)
    from .stacks import count_pages

    return [count_pages(path) for path in files]


def _name_steps(files: list[Path]) -> tuple[Floats, float]:
    """The step from each name to the next, and the usual one. All 1 where names count nothing."""
    numbers = [numbers_in(path) for path in files]
    # The first part of a stack may have no number.
    skipped = int(len(numbers[0]) != len(numbers[-1]))
    steps = _counter_steps(np.diff(np.array(numbers[skipped:], dtype=object), axis=0).astype(float))
    steps = np.concatenate([[np.nan] * skipped, steps])
    known = np.sort(steps[np.isfinite(steps)])
    if len(known):
        middle = known[(len(known) - 1) // 2]
        # Every 2.5th frame steps by 2 and 3. Names that hold a clock reading may have no rule.
        ordinary = known[np.abs(known - middle) <= (middle > 1)]
        if middle == 1 or len(ordinary) > len(known) / 2:
            usual = float(ordinary.mean())
            return np.where(steps <= usual * max(len(steps), 3), steps, usual), usual
    return np.ones(len(files) - 1), 1.0


def _counter_steps(changes: Floats) -> Floats:
    """NaN where the counter starts again, as from run1_099 to run2_000."""
    changing = changes[:, changes.any(axis=0)]
    if not changing.size:
        return np.full(len(changes), np.nan)
    if (changing[:, 0] > 0).all():
        return changing[:, 0]
    goes_on = ~changing[:, :-1].any(axis=1) & (changing[:, -1] > 0)
    return np.where(goes_on & (goes_on.mean() > 0.8), changing[:, -1], np.nan)
