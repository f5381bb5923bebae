import cv2
import numpy as np
import pytest

from tests.tracker.painting import painted, tracked, wall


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
