"""Whole reductions against published experiments and worked examples."""

import numpy as np
import pytest

import viscotrack
from tests.helpers import ROOT, codes, keys
from viscotrack.analysis.liquids import find_liquid
from viscotrack.core.quantity import Quantity


def reduced(method="falling-ball", **written):
    return viscotrack.reduce(keys(**written), method=method).drops[0]


@pytest.mark.parametrize(
    ("density", "viscosity", "speed"),
    [(970, 0.373, 0.035986), (965, 0.212, 0.05718), (962, 0.113, 0.087269), (960, 0.058, 0.12224)],
)
def test_ten_cate_2002(density, viscosity, speed):
    drop = reduced(
        ball_diameter="15.0 mm",
        ball_density="1120 kg/m3",
        fluid_density=f"{density} kg/m3",
        tube_width="100 mm",
        fall_velocity=f"{speed} m/s",
    )
    assert drop.viscosity.value == pytest.approx(viscosity, rel=0.04)


def test_a_heidelberg_lab_run_loses_its_trend_with_ball_size():
    runs = [(9, 1362.5, 8.020), (8, 1357.5, 10.070), (7.144, 1377.5, 11.122), (6, 1377.5, 14.730)]
    runs += [(5, 1377.5, 20.244), (4, 1377.5, 30.796), (3, 1377.5, 52.414)]
    drops = [
        reduced(
            ball_diameter=f"{diameter:.3f} mm",
            ball_density=f"{density} kg/m3",
            fluid_density="1144.2 kg/m3",
            tube_diameter="75.0 mm",
            fall_distance="30.0 cm",
            fall_time=f"{time:.3f} s",
        )
        for diameter, density, time in runs
    ]
    plain = [drop.steps[0].viscosity for drop in drops]
    assert (min(plain), max(plain)) == pytest.approx((0.200, 0.258), abs=6e-4)
    assert all(0.1825 < drop.viscosity.value < 0.1875 for drop in drops)


def test_nist_tn_1900_example_e3():
    drop = reduced(
        "calibrated-ball",
        reference_viscosity="4.63 ± 0.0463 mPa s",
        reference_time="36.6 ± 5.49 s",
        reference_density="810 ± 0.5 kg/m3",
        fall_time="61 ± 6.1 s",
        ball_density="2217 ± 0.5 kg/m3",
        fluid_density="1180 ± 0.5 kg/m3",
    )
    check = drop.monte_carlo
    assert drop.viscosity.value == pytest.approx(5.69e-3, abs=5e-6)
    assert check.adopted
    assert (check.mean, check.u) == pytest.approx((5.82e-3, 1.11e-3), abs=1.5e-5)
    assert drop.viscosity.interval == pytest.approx((4.05e-3, 8.39e-3), abs=5e-5)


def test_asmelash_2009_reproduces_and_disagrees_with_its_capillary():
    folder = ROOT / "examples/asmelash"
    whole = viscotrack.analyse(folder, overrides={"fit.window": "0 to 99 s"})
    speeds = [drop.terminal_velocity.value for drop in whole.drops]
    assert speeds == pytest.approx([0.09795, 0.09534, 0.09257], rel=3e-3)
    assert [d.viscosity.value for d in whole.drops] == pytest.approx(
        [0.461, 0.417, 0.438], rel=5e-3
    )
    result = viscotrack.analyse(folder)
    assert result.viscosity.value == pytest.approx(0.44, abs=0.01)
    assert result.groups[0].comparison.difference.value < -0.05


def test_the_theses_own_speeds_are_means_of_distance_over_time():
    t, pixels = np.loadtxt(ROOT / "examples/asmelash/ball1.csv", delimiter=",", skiprows=1).T
    assert np.mean(pixels / 1.966 / t) == pytest.approx(9.1182, abs=2e-3)


@pytest.mark.parametrize(("celsius", "measured"), [(20, 1.412), (30, 0.612), (40, 0.284)])
def test_pure_glycerol(celsius, measured):
    at = Quantity(273.15 + celsius, 0, "K")
    assert find_liquid("glycerol 100 %").viscosity(at).value == pytest.approx(measured, rel=0.035)


def test_water_at_20_degrees():
    water, at = find_liquid("water"), Quantity(293.15, 0, "K")
    kinematic = water.viscosity(at).value / water.density(at).value
    assert kinematic == pytest.approx(1.0034e-6, rel=5e-4)


def test_a_steel_ball_in_water_gets_a_velocity_and_advice_but_no_viscosity():
    written = keys(ball_diameter="10.0 mm", ball_mass="4.1 g", fluid_name="water")
    result = viscotrack.reduce(written | keys(tube_diameter="30 mm", fall_velocity="1.2 m/s"))
    assert result.viscosity is None
    assert result.drops[0].terminal_velocity.value == pytest.approx(1.2)
    assert codes(result.findings) == {"outside-model"}
    assert "mm or less" in result.findings[0].advice
