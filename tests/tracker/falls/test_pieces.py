import cv2
import numpy as np
import pytest

from tests.tracker.painting import painted, tracked, wall
from viscotrack.tracker.falls.pieces import centred
from viscotrack.tracker.falls.tracklets import Tracklet
from viscotrack.tracker.search.detections import Detection


@pytest.mark.parametrize(("apart", "cap"), [(10, (4, 2)), (16, (5, 3))])
def test_a_polished_ball_seen_as_two_caps_is_followed_by_its_middle(apart, cap, tmp_path):
    """It falls by the caps' distance in a frame, so a hop would pass for a repeated frame."""
    count = 290 // apart
    greys = np.random.default_rng(0).integers(30, 110, (count, 2)).tolist()

    def ball(picture, frame, view):
        for grey, side in zip(greys[frame], (-1, 1), strict=True):
            middle = 100, 15 + apart * frame + side * apart // 2
            cv2.ellipse(picture, middle, cap, 0, 0, 360, [grey] * 3, -1, cv2.LINE_AA)

    (track,) = tracked(painted([ball], tmp_path, count, behind=wall(spots=0))).tracks
    assert not track.findings
    assert len(track.frame) == count
    assert np.std(track.xy[:, 1] - apart * track.frame) < 0.1


def test_a_chain_that_keeps_to_one_highlight_is_left_there():
    pair = [
        [Detection(n, x, 9.0 * n, 4.0, 40.0, (0.5, 0, 0), (x, 9.0 * n), 0) for x in (50.0, 62.0)]
        for n in range(20)
    ]
    steady = Tracklet([left for left, _ in pair], np.array([0, 1]))
    hopping = Tracklet([each[n // 5 % 2] for n, each in enumerate(pair)], np.array([0, 1]))
    assert centred(steady, pair) is steady
    assert centred(hopping, pair).xy[:, 0] == pytest.approx(56)
