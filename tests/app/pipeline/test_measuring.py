"""From a simulated phone's video of a casual rig to the viscosity."""

import re
from dataclasses import replace

import pytest

import viscotrack
from benchmarks.casual import casual_rig
from tests.helpers import codes
from tools.simulator import Drop, Light, Scene, evenly, in_one_liquid, record, truth
from viscotrack.core.errors import MeasurementError
from viscotrack.report.terminal import summary

GLASS = Light(room=(70, 70, 70))


@pytest.fixture(scope="module")
def three_sizes(tmp_path_factory):
    sizes = {0.1: 0.005, 1.3: 0.004, 3.1: 0.006}
    drops = tuple(Drop(release, held=0, diameter=size, rests=0) for release, size in sizes.items())
    scene = Scene(speed=0.13, times=evenly(125), drops=drops, ruler=None, light=GLASS)
    return record(in_one_liquid(scene), tmp_path_factory.mktemp("sizes") / "sizes.mp4")


FAINT_EDGE = pytest.mark.xfail(
    strict=True, reason="A faint edge beside a ruler is in doubt, so the interval is ± 5 %."
)


@pytest.mark.parametrize("seed", [4, pytest.param(11, marks=FAINT_EDGE), 20])
def test_a_casual_rig_is_measured_within_its_interval(seed, tmp_path):
    rig = casual_rig(seed)
    result, true = viscotrack.analyse(rig.film(tmp_path / "drop.mp4")), truth(rig.scene).viscosity
    assert abs(result.viscosity.value - true) < result.viscosity.U95 < 0.02 * true
    assert codes(result.findings) == set()


@pytest.mark.parametrize(
    ("seed", "about"),
    [(1065, "white on dark"), (116, "ruler"), (3009, "ruler"), (126, "tiles")],
    ids=["glare", "a ruler's edge", "the ends of its ticks", "a joint that touches the glass"],
)
def test_what_looks_like_an_edge_gives_no_confident_wrong_number(seed, about, tmp_path):
    rig = casual_rig(seed)
    assert about in f"{rig.kind}: {rig.about}"
    result, true = viscotrack.analyse(rig.film(tmp_path / "drop.mp4")), truth(rig.scene).viscosity
    assert abs(result.viscosity.value - true) < result.viscosity.U95 < 0.07 * true
    assert codes(result.findings) == set()


def test_the_summary_of_a_loose_ruler_credits_the_tube_and_asks_for_nothing_given(tmp_path):
    rig = casual_rig(116)
    assert "tube.outer_diameter" in rig.keys
    text = summary(viscotrack.analyse(rig.film(tmp_path / "drop.mp4")))
    assert re.search(r"Scale from +The tube's edges", text)
    assert re.search(r"To improve first .*ruler\.position", text)


def test_the_drag_is_corrected_for_a_fall_off_the_axis(tmp_path):
    scene = Scene(drops=(Drop(x=0.004, z=0.004),), light=GLASS)
    clip = record(replace(scene, ball=replace(scene.ball, diameter=0.007)), tmp_path / "drop.mp4")
    (drop,) = viscotrack.analyse(clip.path).drops
    assert drop.steps[-1].label == "Off the axis"
    assert drop.steps[-1].factor > 1.02
    assert drop.viscosity.value == pytest.approx(clip.truth.viscosity, rel=0.007)


def test_each_ball_of_a_list_has_its_own_size(three_sizes):
    result = viscotrack.analyse(
        three_sizes.path, overrides={"ball.diameter": "5.000; 4.000; 6.000 mm"}
    )
    values = [drop.viscosity.value for drop in result.drops]
    assert values == pytest.approx([three_sizes.truth.viscosity] * 3, rel=0.01)
    assert codes(result.findings) == set()


def test_a_list_in_the_wrong_order_is_caught(three_sizes):
    result = viscotrack.analyse(
        three_sizes.path, overrides={"ball.diameter": "4.00; 5.00; 6.00 mm"}
    )
    assert [f.drop for f in result.findings if f.code == "ball-size-mismatch"] == [1, 2]
    assert abs(result.viscosity.value - three_sizes.truth.viscosity) < result.viscosity.U95


def test_a_list_of_the_wrong_length_is_refused(three_sizes):
    with pytest.raises(MeasurementError, match="lists 2 balls, but this input holds 3 drops"):
        viscotrack.analyse(three_sizes.path, overrides={"ball.diameter": "5 mm; 4 mm"})


def test_a_mild_contradiction_widens_the_interval_and_a_gross_one_leaves_none(clip):
    mild = viscotrack.analyse(clip.path, overrides={"ball.diameter": "5.00 mm"})
    assert abs(mild.viscosity.value - clip.truth.viscosity) < mild.viscosity.U95
    gross = viscotrack.analyse(clip.path, overrides={"ball.diameter": "2.00 mm"})
    assert gross.viscosity is None
    assert gross.drops[0].terminal_velocity.value == pytest.approx(clip.truth.velocity, rel=0.003)
    assert codes(gross.findings) == {"ball-size-mismatch"}


def test_the_advice_outside_the_model_is_a_smaller_ball():
    keys = {"ball.diameter": "2 mm", "ball.density": "7800 kg/m3", "tube.diameter": "80 mm"}
    keys |= {"fluid.name": "glycerol", "fluid.density": "1260 kg/m3", "fall.velocity": "0.7 m/s"}
    (finding,) = (f for f in viscotrack.reduce(keys).findings if f.code == "outside-model")
    assert float(finding.advice.split(" mm")[0].split()[-1]) < 2
