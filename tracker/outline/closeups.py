"""Returns square close-ups around the ball, each with the backdrop that lies behind it."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ...core.record import Floats, Ints, Mask
from ..media.frame import Array, Frame
from ..media.geometry import mapped
from ..search.detections import PatchPlace, cut
from ..search.scan import Scan

_WARP = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP


@dataclass(frozen=True)
class CloseUps:
    """Shaped (n, side, side, planes), with NaN where a picture does not reach."""

    seen: Array
    behind: Array
    middle: Floats
    """The frame's pixel at the middle of each."""

    def only(self, rows: Mask) -> "CloseUps":
        return CloseUps(self.seen[rows], self.behind[rows], self.middle[rows])

    def mixed(self, mixture: Array) -> "CloseUps":
        """With the planes blended into one, shaped (n, side, side)."""
        seen, behind = (
            (each.reshape(-1, len(mixture)) @ mixture).reshape(each.shape[:3])
            for each in (self.seen, self.behind)
        )
        return CloseUps(seen, behind, self.middle)


class Cutter:
    """Cuts close-ups from the patches that the scan kept, and from the backdrop."""

    def __init__(
        self,
        scan: Scan,
        backdrop: Frame,
        poses: Floats,
        area: Floats,
        binning: int,
    ) -> None:
        """`poses` lead from the backdrop to each picture. `area` bounds the part needed."""
        self._scan, self._poses, self.binning = scan, poses, binning
        x, y = area.mean(axis=0)
        part = cut(backdrop, x, y, np.ptp(area, axis=0) / 2, binning)
        self._backdrop, self._corner = part.picture(), np.array([part.left, part.top])

    def lacking(self, pictures: Ints, places: Floats, reach: float) -> Ints:
        """Which of these have no kept patch that holds the whole ball."""
        margins = [
            self._best(*pair)[0] for pair in zip(pictures.tolist(), places.tolist(), strict=True)
        ]
        return np.flatnonzero(np.array(margins) < reach)

    def cut_again(self, pictures: Ints, places: Floats, reach: float) -> None:
        """Decode these pictures once more, now that it is known where the ball is in them."""
        place_in = dict(zip(pictures.tolist(), places.tolist(), strict=True))
        for picture, frame in self._scan.again(place_in):
            x, y = place_in[picture]
            patch = self._scan.patches.add(cut(frame, x, y, reach, self.binning))
            self._scan.recut.setdefault(picture, []).append(
                PatchPlace(x, y, reach, self.binning, patch)
            )

    def closeups(self, pictures: Ints, places: Floats, half: int) -> CloseUps:
        step, side = self.binning, 2 * half + 1
        corners = np.round((places - (step - 1) / 2) / step).astype(int) - half
        seen, behind = np.full(
            (2, len(pictures), side, side, self._backdrop.shape[2]), np.nan, np.float32
        )
        to_backdrop = self._maps_to_backdrop(pictures, corners, side)
        for row, picture in enumerate(pictures.tolist()):
            left, top = (corners[row] * step).tolist()
            if (place := self._best(picture, places[row].tolist())[1]) is not None:
                self._scan.patches[place].paste(seen[row], left, top, step)
                behind[row] = cv2.warpAffine(
                    self._backdrop,
                    to_backdrop[row],
                    (side, side),
                    None,
                    _WARP,
                    cv2.BORDER_REPLICATE,
                ).reshape(side, side, -1)
        _match_light(seen, behind)
        return CloseUps(seen, behind, (corners + half) * step + (step - 1) / 2)

    def _best(self, picture: int, place: Sequence[float]) -> tuple[float, int | None]:
        """The patch that reaches furthest around this place, and how far."""
        kept = [
            *(each.patch_place for each in self._scan.detections[picture]),
            *self._scan.recut.get(picture, ()),
        ]
        offers = [
            (each.reach - max(abs(each.x - place[0]), abs(each.y - place[1])), each.patch)
            for each in kept
            if each.binning <= self.binning
        ]
        return max((offer for offer in offers if offer[0] > 0), default=(0.0, None))

    def _maps_to_backdrop(self, pictures: Ints, corners: Ints, side: int) -> Floats:
        """From each close-up, shaped (n, 2, 3). The camera's map is as good as affine over one."""
        step = self.binning
        in_frame = (corners[:, None] + side * np.array([[0, 0], [1, 0], [0, 1]])) * step
        points = mapped(np.linalg.inv(self._poses[pictures])[:, None], in_frame + (step - 1) / 2)
        origin, right, down = ((points - self._corner - (step - 1) / 2) / step).swapaxes(0, 1)
        return np.stack([(right - origin) / side, (down - origin) / side, origin], axis=2)


def _match_light(seen: Array, behind: Array) -> None:
    """Scale `behind` for flicker and exposure, by the median ratio in a ring around the ball."""
    side = seen.shape[1]
    y, x = np.indices((side, side)) - side // 2
    around = (np.hypot(x, y) > 0.38 * side) & (np.hypot(x, y) < 0.5 * side) & ((x + y) % 2 == 0)
    ratios = np.sort((seen[:, around, 0] + 8) / (behind[:, around, 0] + 8).clip(1), axis=1)
    count = np.isfinite(ratios).sum(axis=1)
    gain = np.where(count > 8, ratios[np.arange(len(ratios)), count // 2], 1)
    behind *= gain.astype(np.float32)[:, None, None, None]
