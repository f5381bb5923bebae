"""A `Recording` returns the stored frames in order, whatever kind of file holds them."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from pathlib import Path

import numpy as np

from ...core.errors import MeasurementError
from ...core.findings import Finding
from ...core.record import Floats
from .frame import Frame
from .geometry import Orientation
from .speed_tags import SpeedTags

MOST_FRAMES = 500_000
MOST_FRAME_PIXELS = 8192 * 8192


class Recording(ABC):
    orientation: Orientation
    expected_frames: int | None = None
    """For the progress bar only: trimmed files declare it wrongly."""
    tick: float | None = None
    """The step in which timestamps are stored, in seconds. None where there are none."""
    number_step: float = 1
    """By how much the numbers in the names of frames usually step."""
    tags = SpeedTags()
    is_gif = False
    is_interlaced = False

    def __init__(self, path: Path) -> None:
        self.path = path

    @abstractmethod
    def frames(self, start: int = 0) -> Generator[Frame, None, None]:
        """The stored frames in order, from number `start`."""

    def numbers(self, frames: int) -> Floats:
        """Each frame's number less the first one's, where there are no timestamps."""
        return np.arange(frames, dtype=float)

    def findings(self) -> list[Finding]:
        """What was wrong with the file, once its frames have been read."""
        return []

    def check_count(self, frames: int) -> None:
        if frames > MOST_FRAMES:
            raise MeasurementError(
                f"{self.path.name} has more than {MOST_FRAMES:,} frames. Trim it to the drops."
            )

    def check_size(self, width: int, height: int) -> None:
        if width * height > MOST_FRAME_PIXELS or min(width, height) < 16:
            raise MeasurementError(
                f"{self.path.name} has frames of {width} × {height} pixels. "
                "Save it at a size between 16 × 16 and 8192 × 8192."
            )
