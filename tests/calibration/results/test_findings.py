"""A mistyped value is named, with the one that the picture suggests."""

import re
from dataclasses import replace

import pytest

from tests.calibration.rigs import NO_RULER, measured
from tools.simulator import Camera, Light, Liquid, Ruler, Scene
from viscotrack.core.track import Rim

RIG = Scene(light=Light(room=(70, 70, 70)))


def only(found):
    (finding,) = (each for each in found.findings if each.severity != "note")
    return finding


def suggested(finding):
    return float(re.search(r"is ([\d.]+) mm across", finding.message)[1])


@pytest.mark.parametrize(
    ("typed", "severity"),
    [
        ("5.00", "warning"),
        ("3.40", "warning"),
        ("2", "error"),
        ("0.4", "error"),
        ("10.16", "error"),
    ],
)
def test_the_wrong_ball(typed, severity):
    found = measured(RIG, {"ball.diameter": f"{typed} mm"})
    finding = only(found)
    assert (finding.code, finding.severity) == ("ball-size-mismatch", severity)
    assert suggested(finding) == pytest.approx(4, abs=0.15)
    assert abs(found.error) < 3e-3


@pytest.mark.parametrize(
    ("typed", "severity"), [("36.0", "warning"), ("300", "error"), ("15", "error")]
)
def test_the_wrong_bore(typed, severity):
    found = measured(RIG, {"tube.diameter": f"{typed} ± 0.1 mm"})
    finding = only(found)
    assert (finding.code, finding.severity) == ("tube-size-mismatch", severity)
    assert suggested(finding) == pytest.approx(34, abs=0.4)
    assert abs(found.error) < 3e-3


def test_a_ruler_that_is_not_where_it_is_said_to_be():
    scene = replace(RIG, ruler=Ruler(place=(0.026, 0.05)))
    found = measured(scene, {"ruler.position": "beside", "ruler.offset": ""})
    assert only(found).code == "scale-mismatch"
    assert float(re.search(r"(\d+) mm further", only(found).message)[1]) == pytest.approx(50, abs=4)
    assert abs(found.error) < 2 * found.u < 0.012  # As stated, the ruler would give −13 %.


def test_between_two_witnesses_the_interval_takes_in_both():
    found = measured(replace(RIG, ruler=None), {"tube.diameter": "40.0 mm"})
    assert "either may be wrong" in only(found).advice
    assert 0.2 < found.error < 2 * found.u + 0.04


def test_with_no_edges_a_ruler_on_the_backdrop_is_named_as_a_cause():
    scene = replace(RIG, ruler=Ruler(place=(0.035, 0.12)), camera=Camera(distance=0.3))
    keys = NO_RULER | {"tube.edges": "none"}
    assert "ruler.offset" in only(measured(scene, keys)).advice
    mended = measured(scene, keys | {"ruler.offset": "120 ± 1 mm"})
    assert mended.codes == set()
    assert abs(mended.error) < 5e-3


def test_of_two_witnesses_the_absurd_one_is_named():
    found = measured(replace(RIG, ruler=None), {"tube.diameter": "300 mm"})
    assert only(found).code == "tube-size-mismatch"
    assert abs(found.error) < 0.05


@pytest.mark.parametrize("typed", ["4.70", "5.00", "3.35"])
def test_other_lines_are_not_taken_for_edges_to_suit_a_wrong_ball(typed):
    found = measured(replace(RIG, ruler=None), {"ball.diameter": f"{typed} mm"})
    assert only(found).code == "ball-size-mismatch"
    assert abs(found.error) < 6e-3


def test_a_ruler_that_hides_an_edge_is_not_taken_for_it():
    amber = Liquid(colour=(235, 190, 90))
    found = measured(Scene(liquid=amber, ruler=Ruler("front-wall", colour=(250, 240, 200))))
    assert found.codes == set()
    assert abs(found.error) < 2e-3


def test_a_ball_drawn_out_by_its_motion_is_no_contradiction():
    found = measured(RIG, rim=Rim(blur=(3.5, 1), greys=(150, 100), roughness=0), swell=(1.47, 1))
    assert found.codes == set()


def test_a_smeared_height_does_not_move_the_ball_in_depth():
    found = measured(RIG, rim=Rim(blur=(2.6, 1), greys=(200, 130), roughness=0), swell=(1.22, 1))
    assert abs(found.doubts.place.depth.value) < 1e-3
    assert (abs(found.error) < 3e-3, found.codes) == (True, set())


def test_a_given_scale_is_used_as_given_and_questioned():
    true = 640 / 150
    keys = {"ruler.scale": f"{2 * true:.4f} px/mm", "camera.distance": ""}
    found = measured(RIG, keys)
    assert (only(found).code, only(found).severity) == ("scale-mismatch", "warning")
    assert found.error == pytest.approx(-0.5, abs=0.01)


@pytest.mark.parametrize(
    "rim",
    [
        Rim(blur=(4, 4), greys=(120, 190), roughness=0),
        Rim(blur=(1, 1), greys=(120, 190), roughness=0.12),
    ],
    ids=["blurred", "half mirroring"],
)
def test_a_poor_outline_is_a_weak_cue_and_no_contradiction(rim):
    assert measured(RIG, swell=1.25).codes == {"ball-size-mismatch"}
    found = measured(RIG, rim=rim, swell=1.25)
    assert found.codes == set()
    assert abs(found.error) < 3e-3


def test_a_poorly_seen_ball_casts_no_doubt_on_plain_edges():
    mirroring = Rim(blur=(1, 1), greys=(120, 190), roughness=0.2)
    found = measured(replace(RIG, ruler=None), rim=mirroring, swell=1.6)
    assert abs(found.error) < 2 * found.u < 0.03
    assert found.codes == set()
