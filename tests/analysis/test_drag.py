import numpy as np
import pytest

from tests.helpers import ROOT
from viscotrack.analysis import DRAG_MODELS
from viscotrack.analysis.drag.ends import bottom_factor
from viscotrack.analysis.drag.navier_stokes import navier_stokes
from viscotrack.analysis.drag.off_axis import off_axis_factor


def test_the_table_agrees_with_an_independent_solution():
    table = np.loadtxt(ROOT / "tools/simulator/reference_drag.csv", delimiter=",")
    ratios, reynolds = np.meshgrid(table[1:, 0], table[0, 1:], indexing="ij")
    assert navier_stokes(ratios, reynolds) == pytest.approx(table[1:, 1:], rel=5e-4)


def test_without_a_wall_it_gives_the_standard_drag_curve():
    assert navier_stokes(0.0, 0.0) == pytest.approx(1, abs=1e-4)
    assert navier_stokes(0.0, 0.1) == pytest.approx(1.01741, rel=5e-4)
    assert 24 / 100 * navier_stokes(0.0, 100.0) == pytest.approx(1.088, abs=0.002)


def test_the_wall_suppresses_inertia():
    exact = navier_stokes(0.385, 2.3)
    assert exact == pytest.approx(3.368, abs=0.002)
    assert exact / navier_stokes(0.385, 0.0) < 1.004


@pytest.mark.parametrize(
    ("name", "ratio", "reynolds", "published"),
    [
        ("ladenburg", 0.1, 0, -1.8),
        ("ladenburg", 0.2, 0, -11.9),
        ("faxen", 0.3, 0, -0.2),
        ("faxen", 0.4, 0, -1.4),
        ("haberman-sayre", 0.5, 0, -1.3),
        ("haberman-sayre", 0.8, 0, -34),
        ("francis", 0.5, 0, -9),
        ("oseen", 0, 1, 4.4),
        ("goldstein", 0, 1, 3.4),
        ("faxen-oseen", 0.1, 1, 16),
    ],
)
def test_each_classical_model_is_off_by_its_known_percentage(name, ratio, reynolds, published):
    error = DRAG_MODELS[name].factor(ratio, reynolds) / navier_stokes(ratio, reynolds) - 1
    assert 100 * error == pytest.approx(published, rel=0.1, abs=0.1)


@pytest.mark.parametrize("name", DRAG_MODELS)
def test_inside_its_stated_range_a_model_is_within_two_per_cent(name):
    model = DRAG_MODELS[name]
    for ratio in np.linspace(0, model.max_ratio, 9):
        reynolds = np.linspace(0, model.max_reynolds + model.reynolds_per_ratio * ratio, 9)
        exact = navier_stokes(ratio, reynolds)
        assert model.factor(ratio + 0 * reynolds, reynolds) == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize(
    ("ratio", "height", "near_bottom", "long_tube"),
    [  # From an independent finite-element solution.
        (0.05, 0.25, 1.288305, 1.117271),
        (0.1, 0.5, 1.33506, 1.263215),
        (0.1, 1, 1.264678, 1.263215),
        (0.2, 0.25, 5.358631, 1.679481),
        (0.2, 1.5, 1.679523, 1.679481),
        (0.4, 0.75, 3.832317, 3.591377),
    ],
)
def test_the_bottom_adds_the_solved_drag(ratio, height, near_bottom, long_tube):
    excess = near_bottom / long_tube - 1
    assert bottom_factor(ratio, height) - 1 == pytest.approx(excess, rel=0.03, abs=2e-5)


def test_a_small_ball_off_the_axis_follows_brenner_and_happel():
    ratio, offset = 0.02, 0.15
    expected = -0.6977 * offset**2 * ratio / (1 - 2.1044 * ratio)
    assert off_axis_factor(ratio, offset / (1 - ratio)) - 1 == pytest.approx(expected, rel=0.12)
