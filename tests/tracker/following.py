"""Filming a scene, tracking it, and setting the tracks beside the truth."""

import numpy as np

from tests.helpers import setup
from tools.simulator import record
from viscotrack.tracker import track_recording


def followed(scene, folder, encoding=None, name="drop.mp4", **keys):
    clip = record(scene, folder / name, encoding)
    return track_recording(clip.path, setup(**keys)), clip.truth


def falling(true):
    """The frames in which the ball is at full speed and clear of the surface."""
    return true.frame[(true.speed > 0.99 * true.speed.max()) & (true.distance > 0.012)]


def errors(track, true, steadied=False):
    """The error in x and y of each position in full fall, and its row in the track."""
    frames, rows, _ = np.intersect1d(track.frame, falling(true), return_indices=True)
    assert len(frames) >= 0.9 * len(falling(true))
    found, exact = (track.still_xy, true.still_xy) if steadied else (track.xy, true.xy)
    return found[rows] - exact[np.searchsorted(true.frame, frames)], rows


def speed_error(track, truth, drop=0):
    """The relative error of the speed in pixels a second, so that the ruler plays no part."""
    true = truth.tracks[drop]
    steady = np.isin(true.frame, falling(true))
    low, high = np.sort(true.xy[steady, 1])[[0, -1]]
    rows = (track.xy[:, 1] > low - 1) & (track.xy[:, 1] < high + 1)
    assert rows.sum() >= 5
    found = np.polyfit(track.t[rows], track.still_xy[rows, 1], 1)[0]
    return found / np.polyfit(true.t[steady], true.still_xy[steady, 1], 1)[0] - 1
