"""What the scale and the optics leave in doubt about one fall."""

import numpy as np

from viscotrack.core.errors import MeasurementError
from viscotrack.core.record import Image, Mask
from viscotrack.core.scale import Scale, ScaleDoubts
from viscotrack.core.setup import Setup
from viscotrack.core.track import Track

from . import budget
from .fall import lay_out
from .optics import can_correct


def scale_doubts(
    track: Track, scale: Scale | None, setup: Setup, backdrop: Image | None, used: Mask
) -> ScaleDoubts:
    """Budget terms and findings for the positions that the fit `used`."""
    used = np.asarray(used, bool)
    path = lay_out(track, scale, setup)
    if not used.any() or np.ptp(path.readings[used]) == 0:
        raise MeasurementError("The ball does not move in the fitted part. Choose another window.")
    corrected = can_correct(setup)
    return ScaleDoubts(
        influences=(
            budget.scale_influence(scale, path, track.still_xy, used),
            budget.optics_influence(scale, path, used, setup),
            budget.ball_depth_influence(path, used, setup),
        ),
        optics_factor=budget.optics_factor(path.rig, path.readings[used]) if corrected else None,
    )
