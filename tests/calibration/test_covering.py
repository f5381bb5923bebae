"""A ruler of which nobody said where it is, against the tube or only near it."""

import math
from dataclasses import replace

import pytest

from tests.calibration.rigs import NO_RULER, measured
from tools.simulator import Light, Ruler, Scene

RIG = Scene(light=Light(room=(70, 70, 70)))
RADIUS = RIG.vessel.outer_radius


@pytest.mark.parametrize("before", [0.0, 0.5, 0.7])
def test_a_ruler_that_touches_the_tube_before_its_axis_and_so_hides_an_edge(before):
    place = RADIUS * math.sqrt(1 - before**2), -RADIUS * before
    found = measured(replace(RIG, ruler=Ruler(place=place)), NO_RULER | {"ruler.offset": ""})
    assert abs(found.error) < 2 * found.u < 0.04
    depth = found.calibration.rig.ruler.depth
    assert abs(depth.value - place[1]) < depth.U95 < RADIUS / 2
    assert found.codes == set()


def test_a_ruler_that_stands_clear_and_nearer_hides_nothing():
    scene = replace(RIG, ruler=Ruler(place=(RADIUS + 0.006, -0.03)))
    found = measured(scene, NO_RULER | {"ruler.offset": ""})
    assert abs(found.error) < 2 * found.u < 0.015
    assert found.calibration.rig.ruler.depth.value == pytest.approx(-0.03, abs=0.004)
