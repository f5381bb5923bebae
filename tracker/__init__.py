"""Recording or table → positions against true time."""

from pathlib import Path

from viscotrack.core.setup import Setup
from viscotrack.core.track import Progress, Tracking

__all__ = ["track_recording"]


def track_recording(
    path: Path, setup: Setup, progress: Progress | None = None, pictures: bool = True
) -> Tracking:
    """Find and follow every drop in a video or a folder of frames.

    `pictures` asks for the backdrop and the strobe too.
    """
    from .tracking import track  # Late, so that reading a table does not load OpenCV.

    return track(path, setup, progress, pictures)
