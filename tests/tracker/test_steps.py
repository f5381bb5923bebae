"""One tracker, with its defaults, on the kinds of picture that people make."""

from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import codes, setup
from tests.tracker.following import errors, followed, speed_error
from tools.simulator import (
    Ball,
    Camera,
    Clutter,
    Drop,
    Encoding,
    Light,
    Liquid,
    Marks,
    Scene,
    Vessel,
    evenly,
    frames,
    truth,
    write_video,
)
from viscotrack.core.errors import SetupError
from viscotrack.tracker import track_recording

STEEL = Ball(0.006, colour=(70, 72, 78), shine=1.0, shading=0.75)
CLOSE = {"vessel": Vessel(bore=0.1), "liquid": Liquid(0.3), "ruler": None, "speed": 0.2}
SCENES = {
    "dark": (Scene(), 0.08),
    "shiny": (Scene(ball=STEEL), 0.1),
    "bright": (Scene(ball=Ball(colour=(255, 255, 250)), light=Light(wall=(120, 122, 125))), 0.1),
    "colour alone": (Scene(ball=Ball(0.006, colour=(235, 185, 150), shading=0)), 0.4),
    "faint": (Scene(ball=Ball(0.006, colour=(180, 180, 176), shading=0.1)), 0.4),
    "3 px": (Scene(ball=Ball(0.0007)), 0.15),
    "200 px": (
        Scene(ball=replace(STEEL, diameter=0.045), camera=Camera((720, 1280), 0.3, 0.8), **CLOSE),
        0.5,
    ),
    "blurred by motion": (Scene(camera=Camera(exposure=0.03)), 0.12),
    "moving from the first frame": (Scene(drops=(Drop(release=-0.3),), times=evenly(40)), 0.08),
    "long held, then at rest": (Scene(drops=(Drop(2.0, held=9),), times=evenly(200)), 0.08),
    "hand and tweezers": (Scene(clutter=Clutter(tweezers=True, hand=True)), 0.1),
    "bubbles, shadow, tiles": (Scene(clutter=Clutter(0.03, bubbles=6, shadow=0.35)), 0.15),
    "changing light": (Scene(light=Light(flicker=0.05, steps=((1.0, 0.7),))), 0.15),
    "marks across the ball": (Scene(ruler=Marks(rings=True)), 0.2),
    "fainter than its shadow": (
        Scene(ball=Ball(0.006, colour=(185, 185, 180), shading=0.1), clutter=Clutter(shadow=0.35)),
        0.4,
    ),
    "rising": (Scene(ball=Ball(density=900)), 0.08),
    "slow": (Scene(speed=0.004, times=evenly(300), drops=(Drop(-1, held=9),)), 0.1),
}


@pytest.mark.parametrize("name", SCENES)
def test_the_ball_is_followed_to_a_fraction_of_a_pixel(name, tmp_path):
    scene, limit = SCENES[name]
    tracking, true = followed(scene, tmp_path)
    (track,) = tracking.tracks
    residuals, _ = errors(track, true.tracks[0])
    assert residuals[:, 1].std() < limit
    assert np.abs(residuals.mean(axis=0)).max() < 0.3 + 0.03 * true.tracks[0].size.max()
    assert codes(track.findings + tracking.findings, notes=True) == set()
    assert tracking.camera_motion is None


@pytest.mark.parametrize("name", ["dark", "faint", "3 px", "blurred by motion"])
def test_each_positions_uncertainty_matches_the_real_scatter(name, tmp_path):
    tracking, true = followed(SCENES[name][0], tmp_path)
    residuals, rows = errors(tracking.tracks[0], true.tracks[0])
    ratio = np.std((residuals[:, 1] - residuals[:, 1].mean()) / tracking.tracks[0].u[rows])
    assert 0.6 < ratio < 1.7


@pytest.mark.parametrize("diameter", [0.001, 0.004])
def test_positions_do_not_lock_to_pixels(diameter, tmp_path):
    scene = Scene(speed=0.0313, times=evenly(120), ball=Ball(diameter), camera=Camera(noise=0.5))
    tracking, true = followed(scene, tmp_path, Encoding("ffv1"), "drop.mkv")
    residuals, rows = errors(tracking.tracks[0], true.tracks[0])
    phase = np.exp(2j * np.pi * (tracking.tracks[0].xy[rows, 1] - residuals[:, 1]))
    assert 2 * abs(np.mean((residuals[:, 1] - residuals[:, 1].mean()) * phase)) < 0.03


def test_the_outline_is_measured_and_not_the_wandering_highlight(tmp_path):
    tracking, true = followed(Scene(ball=replace(STEEL, diameter=0.01)), tmp_path)
    assert abs(speed_error(tracking.tracks[0], true)) < 1e-3
    assert tracking.tracks[0].ball_size == pytest.approx(true.tracks[0].size[30], rel=0.08)


@pytest.mark.parametrize(("count", "release"), [(12, 0.05), (300, 5.0)])
def test_a_fall_of_seven_frames_in_a_short_or_a_long_clip(count, release, tmp_path):
    scene = Scene(speed=0.5, times=evenly(count), drops=(Drop(release, held=0, tau=0.002),))
    tracking, true = followed(scene, tmp_path)
    assert abs(speed_error(tracking.tracks[0], true)) < 2e-3


def test_a_hand_held_camera_is_taken_out_and_enters_the_budget(tmp_path):
    tracking, true = followed(Scene(camera=Camera(shake=5), clutter=Clutter(bubbles=5)), tmp_path)
    (track,) = tracking.tracks
    assert errors(track, true.tracks[0])[0].std(axis=0).max() < 0.15
    assert abs(speed_error(track, true)) < 2e-3
    assert "camera-motion" in {term.name for term in track.influences}
    motion = tracking.camera_motion[track.frame]
    back = np.einsum("nij,nj->ni", motion[..., :2], track.still_xy) + motion[..., 2]
    assert back == pytest.approx(track.xy, abs=0.5)


def test_a_ball_out_of_focus_is_measured_with_a_warning(tmp_path):
    tracking, true = followed(Scene(camera=Camera(defocus=3.5)), tmp_path)
    assert errors(tracking.tracks[0], true.tracks[0])[0].std(axis=0).max() < 0.15
    assert codes(tracking.tracks[0].findings) == {"ball-blurred"}


def test_a_camera_on_its_side(tmp_path):
    tracking, true = followed(Scene(camera=Camera((640, 360), roll=90)), tmp_path)
    assert np.abs(errors(tracking.tracks[0], true.tracks[0])[0]).max() < 0.4


SEVERAL = Scene(speed=0.1, times=evenly(150), drops=tuple(Drop(t, held=0) for t in (0.2, 1.8, 3.4)))


def test_several_drops_are_each_reported_and_a_time_range_picks_one(tmp_path):
    tracking, true = followed(SEVERAL, tmp_path)
    assert len(tracking.tracks) == 3
    assert all(abs(speed_error(each, true, n)) < 1e-3 for n, each in enumerate(tracking.tracks))
    (track,) = track_recording(tmp_path / "drop.mp4", setup(search_time="1.7 to 3.3 s")).tracks
    assert abs(speed_error(track, true, 1)) < 1e-3
    assert 1.7 <= track.t[0] < 2.1


def test_a_clamp_leaves_gaps_that_are_flagged_and_not_filled(tmp_path):
    pictures = list(frames(Scene()))
    for picture in pictures:
        picture[300:350, 100:260] = 90
    (track,) = track_recording(write_video(pictures, tmp_path / "clamp.mp4"), setup()).tracks
    true = truth(Scene()).tracks[0]
    hidden = set(true.frame[(true.xy[:, 1] > 305) & (true.xy[:, 1] < 345)])
    assert hidden <= {frame for frame, _ in track.gaps}
    assert len(track.gaps) <= len(hidden) + 4
    moving = (track.xy[:, 1] > 100) & (track.xy[:, 1] < 520)
    assert np.abs(track.xy - true.xy[track.frame])[moving].max() < 0.7


@pytest.mark.parametrize(("tall", "severity"), [(40, "note"), (80, "warning")])
def test_gaps_are_a_warning_only_once_half_of_the_fall_is_unseen(tall, severity, tmp_path):
    pictures = list(frames(Scene()))
    for picture in pictures:
        for top in (120, 230, 340, 450):
            picture[top : top + tall, 100:260] = 90
    (track,) = track_recording(write_video(pictures, tmp_path / "clamps.mp4"), setup()).tracks
    assert [each.severity for each in track.findings if each.code == "gaps"] == [severity]


def test_a_region_or_a_point_chooses_between_two_tubes(tmp_path):
    weak = Scene(speed=0.06, ball=Ball(colour=(175, 175, 170)), ruler=None)
    both = map(np.hstack, zip(frames(Scene()), frames(weak), strict=True))
    path = write_video(both, tmp_path / "two.mp4")
    x, y = truth(weak).tracks[0].xy[30] + [360, 0]
    for hint in (setup(search_region="400,0,700,640"), setup(search_point=f"{x:.0f},{y:.0f},30")):
        (track,) = track_recording(path, hint).tracks
        assert np.median(track.xy[:, 0]) == pytest.approx(x, abs=1)
    with pytest.raises(SetupError, match="outside the picture"):
        track_recording(path, setup(search_point="900,100"))


@pytest.mark.parametrize(
    "scene",
    [
        Scene(drops=(), light=Light(flicker=0.05), camera=Camera(noise=6)),
        Scene(drops=(), camera=Camera(shake=5), clutter=Clutter(tiles=0.03)),
        Scene(drops=(Drop(release=9, held=99),), clutter=Clutter(hand=True)),
    ],
)
def test_where_nothing_falls_nothing_is_found(scene, tmp_path):
    tracking, _ = followed(scene, tmp_path)
    assert not tracking.tracks
    assert "No falling ball" in tracking.refusal
    assert tracking.backdrop.shape == (640, 360, 3)
