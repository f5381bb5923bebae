"""Returns the blobs of each picture in a stream, by background subtraction.

The background is a running temporal median of thumbnails (see `camera.backdrop`). Only every fourth
picture is searched all over. In the others, the known blobs are looked for in windows around them,
or interpolated if they hardly move.
"""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...core.record import Floats
from ...core.track import FEWEST_POSITIONS
from ..media.frame import Array, Frame
from ..media.geometry import IDENTITY, corner_shift, mapped
from ..media.sampling import EvenSample, evenly
from ..media.thumbnail import Box, Thumbnail, thumbnail_of
from .blobs import RADIUS, Blob, BlobFinder, nearest_alike

OPENING = 16
"""Pictures from which the first background is made, before any is searched."""
STRIDE = FEWEST_POSITIONS - 1
"""Pictures from one search to the next, so that the shortest fall cannot pass between two."""
_SAMPLES = 7
"""Thumbnails in the median."""
_REBUILD = 1.5
"""The factor by which the past grows before the background is made again."""
_MOST_BLOBS = 10
"""Kept of one picture. Each costs a patch."""
_MOST_FOLLOWED = 6
"""More windows would cost as much as a search all over."""
_REAL, _CLEAR = 5.5, 8.0
"""Strengths that noise seldom reaches, and that only a change of the scene gives to many blobs."""
_ALL_OVER = 0.3
"""The share of the picture's width and height over which such blobs then spread."""
_MOVED_ON, _OUT_OF_VIEW = 0.04, 0.3
"""Shares of the picture by which the camera has moved, for the background to be made again, and
for a thumbnail to be of no use in it."""


@dataclass
class PosedPicture:
    """A frame, or one field of it. Most are never shrunk as a whole."""

    whole: Frame
    frame: Frame
    second_field: bool
    pose: Floats = field(default_factory=lambda: IDENTITY)

    @cached_property
    def thumbnail(self) -> Thumbnail:
        return thumbnail_of(self.frame)


class _Remembered(NamedTuple):
    """A picture without its full-size frame."""

    thumbnail: Thumbnail
    pose: Floats


def _is_crowded(found: list[Blob], thumbnail: Thumbnail) -> bool:
    """Full of blobs all over, and not only around one large ball."""
    clear = [(blob.y, blob.x) for blob in found if blob.strength > _CLEAR]
    return (
        len(clear) >= _MOST_BLOBS and min(np.ptp(clear, axis=0) / thumbnail.light.shape) > _ALL_OVER
    )


def _hardly_moved(blob: Blob, later: list[Blob]) -> Blob | None:
    """That blob among the later ones, if it went so little that no timing matters in between."""
    same = nearest_alike(blob, [other for other in later if other.level == blob.level])
    return same if same and math.dist(same[1:3], blob[1:3]) < RADIUS * 2**blob.level else None


def _between(first: Blob, last: Blob, share: float) -> Blob:
    x, y = first.x + share * (last.x - first.x), first.y + share * (last.y - first.y)
    return (first if share < 0.5 else last)._replace(x=x, y=y)


def _is_new(blob: Blob, earlier: list[Blob]) -> bool:
    """Whether no earlier blob of about its size and strength lay within two diameters."""
    return blob.strength > _REAL and not any(
        abs(blob.level - other.level) < 2
        and other.strength > blob.strength / 3
        and math.dist(blob[1:3], other[1:3]) < 4 * RADIUS * 2**other.level
        for other in earlier
    )


def _moved(blobs: list[Blob], by: Floats | None) -> list[Blob]:
    if by is None or not blobs:
        return blobs
    places = mapped(by, np.array([(blob.x, blob.y) for blob in blobs])).tolist()
    return [blob._replace(x=x, y=y) for blob, (x, y) in zip(blobs, places, strict=True)]


class Detector:
    """The background is a median over all the past, so that the slowest ball stays out of it.

    When the scene itself changes, every picture is full of blobs, and the past is forgotten.
    """

    def __init__(self, opening: Sequence[PosedPicture], allowed: Array | None) -> None:
        self._allowed = allowed
        self._recent = deque((_Remembered(each.thumbnail, each.pose) for each in opening), OPENING)
        self._already_learnt = len(opening)
        self._crowded = 0
        self._latest: list[Blob] | None = None
        self._forget()

    def blobs(self, block: Sequence[PosedPicture]) -> list[list[Blob]]:
        """For each of up to STRIDE pictures in a row, in the pixels of its own thumbnail."""
        *between, last = block
        if self._already_learnt <= 0:
            self._learn(block)
        elif self._shift(last.pose) > _MOVED_ON:
            self._rebuild(_Remembered(last.thumbnail, last.pose))
        self._already_learnt -= len(block)
        earlier, self._latest = self._latest, self._searched(last)
        followed = None if earlier is None else self._followed(block, earlier, self._latest)
        return [*(followed or map(self._searched, between)), self._latest]

    def _searched(self, picture: PosedPicture) -> list[Blob]:
        """The strongest blobs of the whole picture."""
        steadied, to_own = self._steadied(picture)
        found = _moved(self._finder.blobs(steadied, self._allowed), to_own)
        self._crowded = self._crowded + 1 if _is_crowded(found, picture.thumbnail) else 0
        # The pieces of a large ball's rim stand out more than the whole of it does.
        rest = sorted(found[_MOST_BLOBS - 1 :], key=lambda blob: -blob.bulk)
        return found[: _MOST_BLOBS - 1] + rest[:1]

    def _followed(
        self, block: Sequence[PosedPicture], earlier: list[Blob], later: list[Blob]
    ) -> list[list[Blob]] | None:
        """The blobs between two searches. None if they are many, or the later shows a new one."""
        if len(later) > _MOST_FOLLOWED:
            return None
        is_still = all(picture.pose is self._pose for picture in block)
        slow = {was: now for was in earlier if is_still and (now := _hardly_moved(was, later))}
        quick, found = [blob for blob in earlier if blob not in slow], [earlier]
        for number, picture in enumerate(block[:-1], 1):
            if (again := self._refound(picture, quick)) is None:
                slow, again = {}, self._searched(picture)
            quick = again
            found.append(quick + [_between(*pair, number / len(block)) for pair in slow.items()])
        return None if any(_is_new(blob, found[-1]) for blob in later) else found[1:]

    def _refound(self, picture: PosedPicture, earlier: list[Blob]) -> list[Blob] | None:
        """The earlier blobs in this picture. None if one that is more than noise got away."""
        if len(earlier) > _MOST_FOLLOWED:
            return None
        if not earlier:
            return []
        part_of: Callable[[Box], Thumbnail] = partial(thumbnail_of, picture.frame)
        to_own = from_own = None
        if picture.pose is not self._pose:
            steadied, to_own = self._steadied(picture)
            part_of, from_own = steadied.part, self._pose @ np.linalg.inv(picture.pose)
        again = [self._finder.refound(blob, part_of) for blob in _moved(earlier, from_own)]
        if any(not now and was.strength > _REAL for was, now in zip(earlier, again, strict=True)):
            return None
        found = [blob for blob in dict.fromkeys(again) if blob]
        allowed = self._allowed
        return _moved([b for b in found if allowed is None or allowed[int(b.y), int(b.x)]], to_own)

    def _steadied(self, picture: PosedPicture) -> tuple[Thumbnail, Floats | None]:
        """As the background is seen, and the map back from there."""
        if picture.pose is self._pose:
            return picture.thumbnail, None
        to_own = picture.pose @ np.linalg.inv(self._pose)
        return picture.thumbnail.warped(to_own, self._finder.background), to_own

    def _learn(self, block: Sequence[PosedPicture]) -> None:
        """Add these pictures to the past, and make the background again if that is due."""
        posed = _Remembered(block[-1].thumbnail, block[-1].pose)
        for each in block:
            # The block's last picture stands in where the thumbnail would be made for nothing.
            is_needed = self._past.keeps_next or self._crowded or each.pose is not self._pose
            self._recent.append(_Remembered(each.thumbnail, each.pose) if is_needed else posed)
            self._past.add(self._recent[-1])
        self._age += len(block)
        if self._crowded >= OPENING:
            self._forget()
        elif self._age >= self._due or self._has_moved_on(posed):
            self._rebuild(posed)

    def _has_moved_on(self, posed: _Remembered) -> bool:
        if posed.pose is self._pose:
            return False
        is_far = self._shift(posed.pose) > _MOVED_ON
        is_settled = posed.pose is self._recent[0].pose
        return (is_far or is_settled or not self._is_moving) and self._age >= self._built + STRIDE

    def _shift(self, pose: Floats) -> float:
        """From the background's view, as a share of its longer side."""
        if pose is self._pose:
            return 0.0
        height, width = self._recent[0].thumbnail.light.shape
        return corner_shift(pose, self._pose, (width, height)) / float(max(width, height))

    def _forget(self) -> None:
        self._past: EvenSample[_Remembered] = EvenSample(2 * _SAMPLES)
        for posed in self._recent:
            self._past.add(posed)
        self._age = len(self._recent)
        self._crowded = 0
        self._rebuild(self._recent[-1])

    def _rebuild(self, view: _Remembered) -> None:
        latest, self._pose = view
        from_latest = np.linalg.inv(self._pose)
        past = [each for each in self._past.items if self._shift(each.pose) < _OUT_OF_VIEW]
        past = evenly(past, _SAMPLES)
        unused = [each for each in self._recent if not any(each is used for used in past)]
        past += evenly(unused, _SAMPLES - len(past))
        samples = [
            thumbnail if pose is self._pose else thumbnail.warped(pose @ from_latest, latest)
            for thumbnail, pose in past
        ]
        self._is_moving = any(posed.pose is not self._pose for posed in [*past, *self._recent])
        self._finder = BlobFinder(samples, self._is_moving)
        self._built = self._age
        self._due = round(_REBUILD * self._age)
