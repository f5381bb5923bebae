"""The focal length by rings, against the camera through which they were projected."""

import math
from dataclasses import replace

import cv2
import numpy as np
import pytest

from tools.pathtracer.rigs import Rig
from tools.simulator import Camera, Liquid, Scene, Vessel
from tools.simulator.optics import project
from viscotrack.calibration.axes import Axes
from viscotrack.calibration.camera import Lens
from viscotrack.calibration.vessel.edges import Edge, Edges
from viscotrack.calibration.vessel.rings import find_rings, lens_by_rings

CAMERA = Camera((540, 960), field=0.25, distance=0.3, aim=(0, 0.1))
AXES = Axes((269.5, 479.5), (0.0, 1.0))


def lens_of(camera, depths, reach=1.0):
    """Of a tube with these rings on it. `reach` flattens them, to straight lines at 0."""
    scene = Scene(camera=camera, vessel=Vessel(0.04), liquid=Liquid(0.2))
    picture, radius = np.full((960, 540, 3), 170, np.uint8), scene.vessel.outer_radius
    angles = np.linspace(-1.45, 1.45, 60)
    for depth in depths:
        points = radius * np.column_stack([np.sin(angles), 0 * angles, -reach * np.cos(angles)])
        pixels = project(scene, points + np.array([0, depth, 0]), in_liquid=False)
        cv2.polylines(picture, [np.rint(16 * pixels).astype(np.int32)], 0, (90,) * 3, 2, 16, 4)
    sides = AXES.from_picture(Rig(scene).edges(np.array([0.0, 0.2]))[:2])
    edges = Edges(Edge(sides[0], 0.4), Edge(sides[1], 0.4), 0.3)
    return lens_by_rings(find_rings(picture, AXES, edges), edges, 960)


@pytest.mark.parametrize(
    "changes",
    [
        {"distance": 0.19},
        {"distance": 0.2, "pitch": 12},
        {"distance": 0.45, "pitch": -5, "aim": (0.04, 0.1)},
    ],
    ids=["near", "from above", "off the middle"],
)
def test_three_rings_give_the_focal_length(changes):
    camera = replace(CAMERA, **changes)
    lens = lens_of(camera, (0, 0.04, 0.2))
    assert abs(lens.value - math.log(camera.distance / camera.field)) < lens.u < 0.18


def test_a_long_lens_is_seen_too():
    lens = lens_of(replace(CAMERA, distance=0.6), (0, 0.04, 0.2))
    assert abs(lens.value - math.log(0.6 / 0.25)) < lens.u < lens.value - Lens().value


def test_flat_rings_leave_more_doubt_since_they_may_be_marks_that_face_away():
    camera, depths = replace(CAMERA, distance=0.22), np.linspace(0, 0.2, 11)
    assert lens_of(camera, depths, reach=0.5).u > 1.5 * lens_of(camera, depths).u


def test_a_bare_tube_leaves_the_usual_lens():
    assert lens_of(CAMERA, ()) == pytest.approx(Lens())


def test_straight_lines_do_not_pass_for_a_long_lens():
    lens = lens_of(CAMERA, np.linspace(0, 0.2, 9), reach=0)
    assert abs(lens.value - math.log(0.3 / 0.25)) < lens.u
