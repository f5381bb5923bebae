"""Measured positions against the simulator's truth, and tables to show the outcome in."""

from collections.abc import Iterable, Sequence

import numpy as np

from tools.simulator import TrueTrack, Truth
from viscotrack.core.record import Floats, Ints, Mask


def in_free_fall(track: TrueTrack, truth: Truth) -> Mask:
    """Where the ball is at full speed, and clear of the surface."""
    fast = track.speed > 0.995 * truth.velocity
    return fast & (track.distance > 0.08 * truth.scene.liquid.height)


def errors_along(track: TrueTrack, truth: Truth, frame: Ints, xy: Floats) -> Floats:
    """For each position, its error along the fall less the mean, which no speed depends on.

    NaN for a position that is not on this ball in free fall.
    """
    index = np.minimum(np.searchsorted(track.frame, frame), len(track.frame) - 1)
    miss = xy - track.xy[index]
    on_ball = np.linalg.norm(miss, axis=1) < np.maximum(track.size[index, 0], 5)
    counted = on_ball & (track.frame[index] == frame) & in_free_fall(track, truth)[index]
    way = track.still_xy[-1] - track.still_xy[0]
    along = miss @ way / np.linalg.norm(way)
    return np.where(counted, along - (along[counted].mean() if counted.any() else 0), np.nan)


def rms(values: Floats) -> float:
    known = values[np.isfinite(values)]
    return float(np.sqrt(np.mean(known**2))) if len(known) else float("nan")


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
