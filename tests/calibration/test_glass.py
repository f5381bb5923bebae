"""Whole recordings of path-traced glass, against the truth of the rigs that were traced."""

import functools
import re

import numpy as np
import pytest

import viscotrack
from tests.helpers import ROOT, codes
from tools.make_glass_tests import FOLDER, RIGS
from tools.make_samples import KITCHEN
from tools.simulator import truth

SAMPLE = ROOT / "videos_sample/kitchen.mp4"


@functools.cache
def analysed(path, *keys):
    return viscotrack.analyse(path, overrides=dict(keys))


def speed_of(name, *keys):
    """Its error and its interval as shares of the truth, and the warnings."""
    result = analysed(FOLDER / f"{name}.mp4", *keys)
    speed, true = result.drops[0].terminal_velocity, RIGS[name].scene.speed
    return abs(speed.value / true - 1), speed.U95 / true, codes(result.findings)


def true_edges(name):
    """As set by hand. The tube in the bath is colourless before white, and all but invisible."""
    return "tube.edges", ",".join(map(str, RIGS[name].edges(np.array([0.02, 0.15]))[:2].ravel()))


def test_a_polished_ball_in_a_plain_tube_needs_no_ruler():
    result, true = analysed(SAMPLE), truth(KITCHEN.scene).viscosity
    assert abs(result.viscosity.value - true) < 0.01 * true < result.viscosity.U95 < 0.025 * true
    assert codes(result.findings) == set()
    distance = result.sources[0].rig.distance
    assert abs(distance.value - KITCHEN.scene.camera.distance) < distance.u < 0.05
    found = np.reshape(result.sources[0].rig.edges, (2, 2, 2))
    for (top, bottom), edge in zip(found, KITCHEN.edges(np.array([0.05, 0.15])), strict=False):
        at = np.interp(edge[:, 1], (top[1], bottom[1]), (top[0], bottom[0]))
        assert at == pytest.approx(edge[:, 0], abs=1.5)


@pytest.mark.parametrize("typed", ["3.00", "5.00"])
def test_a_polished_ball_that_is_mistyped_by_a_quarter_is_caught(typed):
    result = analysed(SAMPLE, ("ball.diameter", f"{typed} mm"))
    (finding,) = (each for each in result.findings if each.code == "ball-size-mismatch")
    assert float(re.search(r"is ([\d.]+) mm", finding.message)[1]) == pytest.approx(4, abs=0.35)


@pytest.mark.parametrize(
    ("name", "keys", "widest"),
    [
        ("square", (), 0.06),
        ("touching", (), 0.04),
        ("taped", (), 0.04),
        ("bath", (("tube.bath", "50 mm"), true_edges("bath")), 0.04),
        ("jacket", (("tube.jacket", "72.0 mm"),), 0.04),
    ],
)
def test_the_vessels_that_people_own(name, keys, widest):
    error, interval, warnings = speed_of(name, *keys)
    assert error < interval < widest
    assert warnings == set()


def test_a_tapered_glass_is_named_and_its_speed_covered():
    error, interval, warnings = speed_of("tapered")
    assert (error < interval, warnings) == (True, {"tube-tapers"})


def test_an_unstated_bath_is_named_and_allowed_for():
    error, interval, warnings = speed_of("bath", true_edges("bath"))
    assert (error < interval < 0.04, warnings) == (True, {"bath-unstated"})


def test_an_unstated_jacket_is_named():
    findings = analysed(FOLDER / "jacket.mp4").findings
    assert any("tube.jacket" in each.advice for each in findings if each.severity != "note")
