"""In: a recording or a table. Out: the ball's positions against true time.

The method is tracking by detection, and `steps` takes a recording through it:

1. `media` decodes the frames, and `camera` estimates the camera's motion.
2. `search` detects blobs that differ from the backdrop.
3. `falls` links those detections into tracklets, and ranks them.
4. `picking` takes the first tracklet whose `outline` passes `validation`; `others` lists the rest.
5. `assembly` makes a track of each fall, with its `timing` and `uncertainty`.

`by_hand` mends a track with marked points, and `tables` takes the place of all this.

NumPy and OpenCV do the work. SciPy and scikit-image are left out for their import time, which
docs/tracking.md gives.
"""

from pathlib import Path

from ..core.setup import Setup
from ..core.track import Progress, Tracking

__all__ = ["track_recording"]


def track_recording(
    path: Path, setup: Setup, progress: Progress | None = None, is_round: bool = True
) -> Tracking:
    """Find and follow every drop in a video or a folder of frames.

    Without `is_round`, as for a falling cylinder, any shape will do. Where no ball is found, there
    are no tracks, and `refusal` says why.
    """
    # Late, so that reading a table does not load OpenCV.
    from .search.scan import release_freed_memory
    from .steps import track

    tracking = track(path, setup, progress, is_round)
    release_freed_memory()
    return tracking
