"""The simulator is the other tests' truth, so it is checked against closed forms and its pixels."""

from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest

from tools.simulator import (
    Ball,
    Camera,
    Clutter,
    Drop,
    Encoding,
    Liquid,
    Marks,
    Ruler,
    Scene,
    Vessel,
    evenly,
    frames,
    record,
    still,
    tick_pixels,
    truth,
    weave,
    write_pictures,
    write_video,
)

LINEAR = Camera(size=(180, 320), noise=0, gamma=1)
FLAT = Scene(times=evenly(4, 3), drops=(Drop(release=-0.3),), ball=Ball(shading=0), camera=LINEAR)


def with_camera(scene, **changes):
    return replace(scene, camera=replace(scene.camera, **changes))


@pytest.mark.parametrize("square", [False, True])
def test_rays_obey_the_closed_form_for_flat_layers(square):
    scene = Scene(vessel=Vessel(square=square, glass_index=1.52), liquid=Liquid(index=1.33))
    track = truth(scene).tracks[0]
    air = np.arctan((track.xy[:, 1] - 319.5) * scene.pixel / 0.35)
    glass, liquid = (np.arcsin(np.sin(air) / index) for index in (1.52, 1.33))
    y = 0.065 + 0.333 * np.tan(air) + 0.002 * np.tan(glass) + 0.015 * np.tan(liquid)
    assert y == pytest.approx(0.006 + track.distance, abs=1e-9)


@pytest.mark.parametrize(("square", "stretch"), [(False, 1.47), (True, 1.0)])
def test_only_a_round_vessel_stretches_the_ball(square, stretch):
    scene = Scene(vessel=Vessel(square=square), camera=Camera(distance=20))
    along, across = truth(scene).tracks[0].size[30]
    assert across / along == pytest.approx(stretch, abs=0.003)


@pytest.mark.parametrize(
    "scene",
    [
        FLAT,
        with_camera(FLAT, pitch=12, roll=5, distortion=0.04),
        with_camera(FLAT, size=(320, 180), roll=90),
        with_camera(FLAT, exposure=0.03, readout=0.03, defocus=1.5),
        replace(FLAT, ball=Ball(diameter=0.0015, shading=0)),
        replace(FLAT, ball=Ball(density=900, shading=0), vessel=Vessel(square=True)),
    ],
    ids=["plain", "tilted", "on its side", "blurred", "3 px", "rising"],
)
def test_the_ball_is_drawn_where_the_truth_says(scene):
    empty, track = still(scene)[..., 1].astype(float), truth(scene).tracks[0]
    for picture, xy, size in zip(frames(scene), track.xy, track.size, strict=True):
        cover = (empty - picture[..., 1]) / (empty * (1 - 45 / 200))
        rows, columns = np.indices(cover.shape)
        centroid = [np.average(columns, weights=cover), np.average(rows, weights=cover)]
        # Seen from above, a round tube bends the ball's image, which truly moves its centroid.
        bend = 0.003 * size[0] if scene.camera.pitch else 0
        assert np.array(centroid) == pytest.approx(xy, abs=0.02 + bend)
        assert cover.sum() == pytest.approx(np.pi / 4 * size.prod(), rel=0.05)


def test_a_shaken_ball_is_drawn_where_the_truth_says():
    scene = with_camera(FLAT, shake=4)
    track = truth(scene).tracks[0]
    empties = frames(replace(scene, drops=()))
    for picture, empty, xy in zip(frames(scene), empties, track.xy, strict=True):
        dark = 1 - picture[..., 1] / empty[..., 1]
        assert [np.average(i, weights=dark) for i in np.indices(dark.shape)] == pytest.approx(
            xy[::-1], abs=0.04
        )
    assert np.abs(track.xy - track.still_xy).max() > 2


@pytest.mark.parametrize(
    "ruler", [Ruler(place, tick=0.002) for place in ("beside", "front-wall", "behind", "in-liquid")]
)
def test_ticks_are_drawn_where_the_truth_says(ruler):
    scene = Scene(ruler=ruler, camera=Camera(noise=0, gamma=1, pitch=8, distortion=0.03))
    picture = still(scene)[..., 1].astype(float)
    for x, y in tick_pixels(scene)[1][10:-10]:
        rows = round(y) + np.arange(-4, 5)
        profile = picture[rows, round(x)]
        assert np.average(rows, weights=profile.max() - profile) == pytest.approx(y, abs=0.08)


def test_viscosity_matches_a_solved_flow_that_is_not_in_the_table():
    # K is 3.368 at λ 0.385 and Re 2.3.
    viscosity = np.sqrt(0.01**3 * 9.80665 * 6550 * 1260 / (18 * 3.368 * 2.3))
    speed = 2.3 * viscosity / (1260 * 0.01)
    scene = Scene(speed=speed, ball=Ball(diameter=0.01), vessel=Vessel(bore=0.01 / 0.385))
    assert truth(scene).viscosity == pytest.approx(viscosity, rel=5e-4)


def test_the_ball_waits_starts_exponentially_and_comes_to_rest():
    scene = Scene(times=evenly(90), drops=(Drop(release=0.2, tau=0.1),))
    speed = truth(scene).tracks[0].speed / scene.speed
    assert speed[[3, 9, 40, 89]] == pytest.approx([0, 1 - np.exp(-1), 1, 0], abs=1e-4)


def test_the_seed_decides_every_pixel():
    clutter = Clutter(tiles=0.03, bubbles=2, shadow=0.3, tweezers=True, hand=True)
    scene = replace(with_camera(FLAT, noise=3, shake=2), clutter=clutter, ruler=Marks(rings=True))
    assert np.array_equal(list(frames(scene)), list(frames(scene)))
    assert not np.array_equal(list(frames(scene)), list(frames(replace(scene, seed=1))))


def test_noise_has_the_stated_size():
    first, second = frames(replace(with_camera(FLAT, noise=4), drops=(), times=evenly(2)))
    assert np.std(first.astype(int) - second) / np.sqrt(2) == pytest.approx(4, rel=0.03)


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("a.mp4", "libx264"),
        ("a.mov", "libx265"),
        ("a.mov", "prores_ks"),
        ("a.webm", "libvpx-vp9"),
        ("a.avi", "mjpeg"),
        ("a.avi", "mpeg4"),
        ("a.ts", "mpeg2video"),
        ("a.mkv", "ffv1"),
        ("a.gif", "gif"),
    ],
)
def test_each_codec_stores_the_pictures(tmp_path, name, codec):
    pictures = list(frames(FLAT))
    with av.open(write_video(pictures, tmp_path / name, Encoding(codec, rate=25))) as container:
        stored = [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]
    assert np.mean(stored, axis=(1, 2, 3)) == pytest.approx(np.mean(pictures), abs=3)
    assert len(stored) == 4


def test_flags_tags_and_timestamps_reach_the_file(tmp_path):
    encoding = Encoding(
        rotation=90,
        sample_aspect=Fraction(4, 3),
        time_base=Fraction(1, 600),
        tags={"com.android.capture.fps": "240"},
    )
    scene = replace(FLAT, times=(0, 0.03, 0.1, 0.12))
    with av.open(record(scene, tmp_path / "a.mp4", encoding).path) as container:
        stored = list(container.decode(video=0))
        assert container.metadata["com.android.capture.fps"] == "240"
        assert container.streams.video[0].sample_aspect_ratio == Fraction(4, 3)
    assert [frame.time for frame in stored] == pytest.approx(scene.times)
    assert (stored[0].width, stored[0].height, stored[0].rotation) == (240, 180, 90)


@pytest.mark.parametrize("codec", ["libx264", "mpeg2video"])
@pytest.mark.parametrize(("order", "top_first"), [("tff", True), ("bff", False)])
def test_interlaced_frames_are_flagged(tmp_path, codec, order, top_first):
    fields = [np.full((64, 64, 3), level, np.uint8) for level in (50, 200) * 30]
    encoding = Encoding(codec, interlaced=order)
    with av.open(write_video(weave(fields, order), tmp_path / "a.ts", encoding)) as container:
        frame = next(container.decode(video=0))
        assert container.streams.video[0].codec_context.field_order == (2 if top_first else 3)
    assert frame.interlaced_frame
    assert (frame.to_ndarray(format="gray")[0, 0] < 100) == top_first


def test_pictures_are_numbered_without_padding(tmp_path):
    write_pictures([np.zeros((4, 4, 3), np.uint8)] * 10, tmp_path)
    assert {"frame1.png", "frame10.png"} <= {path.name for path in tmp_path.iterdir()}
