import math

import pytest

import viscotrack
from tests.helpers import codes, keys
from viscotrack.analysis import compare, temperature_mismatch
from viscotrack.analysis.methods.rolling_ball import doi, lewis
from viscotrack.core.quantity import Quantity


def reduced(method, base=None, **written):
    return viscotrack.reduce(base or {}, keys(**written), method=method)


@pytest.mark.parametrize(
    ("bore", "ball", "by_doi", "by_lewis"),
    [
        (0.8916, 0.8733, 7.10e-6, 5.36e-6),
        (0.9830, 0.9535, 1.64e-5, 1.40e-5),
        (1.0570, 0.9535, 2.06e-4, 2.67e-4),
        (1.0570, 0.8733, 7.18e-4, 1.12e-3),  # Printed as 1.29e-3, which the formula does not give.
    ],
)
def test_dois_table(bore, ball, by_doi, by_lewis):
    assert (doi(ball, bore), lewis(ball, bore)) == pytest.approx((by_doi, by_lewis), rel=0.012)


ROLLING = keys(
    ball_diameter="0.9535 cm",
    ball_density="7.758 g/cm3",
    fluid_density="1.275 g/cm3",
    tube_diameter="1.0570 cm",
    tube_incline="20.00 deg",
    fall_velocity="1.000 cm/s",
)


def test_a_rolling_ball_with_dois_coefficient():
    pull = 9.80665 * math.sin(math.radians(20)) * 6483
    expected = 5 * math.pi / 42 * 2.06e-4 * pull * 0.009535 * 0.020105 / 0.01
    assert reduced("rolling-ball", ROLLING).viscosity.value == pytest.approx(expected, rel=5e-3)


def test_a_rolling_ball_past_the_laminar_limit_gives_no_viscosity():
    result = reduced("rolling-ball", ROLLING, fall_velocity="3.0 cm/s")
    assert (result.viscosity, codes(result.findings)) == (None, {"outside-model"})


def test_a_hoppler_constant_needs_no_geometry():
    written = keys(ball_density="8.100 g/cm3", fluid_density="1.100 g/cm3", fall_time="100.0 s")
    result = reduced("rolling-ball", written, rolling_constant="0.0700 mPa s cm3/(g s)")
    assert result.viscosity.value == pytest.approx(0.049)


def test_a_long_close_cylinder_follows_lubrication_theory():
    result = reduced(
        "falling-cylinder",
        cylinder_diameter="9.8000 mm",
        cylinder_length="2000 mm",
        cylinder_density="2700 kg/m3",
        fluid_density="900 kg/m3",
        tube_diameter="10.0000 mm",
        fall_velocity="0.0100 mm/s",
    )
    # The slit carries what the cylinder displaces, and what its wall drags down.
    slit = 1800 * 9.80665 * 1e-4**3 / (6 * 4.95e-3 * 1e-5) / (1 + 0.1 / 4.9)
    assert result.viscosity.value == pytest.approx(slit, rel=2e-3)


WATER = keys(
    capillary_constant="0.005000 mm2/s2",
    capillary_kinetic_energy="100.0 mm2 s",
    capillary_time="201.17 s",
)


def test_a_capillary_gives_the_kinematic_viscosity_and_with_a_density_the_dynamic():
    alone = reduced("capillary", WATER).drops[0]
    assert alone.viscosity is None
    assert alone.kinematic_viscosity.value == pytest.approx(1.0034e-6, rel=1e-4)
    result = reduced("capillary", WATER, fluid_name="water", fluid_temperature="20.00 °C")
    assert result.viscosity.value == pytest.approx(1.0016e-3, rel=1e-4)
    assert result.drops[0].comparison.agrees


def test_a_capillary_returns_its_reference_liquid():
    run = keys(capillary_reference_viscosity="1.0034 mm2/s", capillary_reference_time="201.17 s")
    result = reduced("capillary", WATER | run, capillary_constant="")
    assert result.drops[0].kinematic_viscosity.value == pytest.approx(1.0034e-6)


def test_a_capillary_from_its_geometry_follows_poiseuille():
    result = reduced(
        "capillary",
        capillary_diameter="1.0000 mm",
        capillary_length="100.00 mm",
        capillary_end_term="0.0",
        capillary_volume="5.000 mL",
        capillary_head="100.0 mm",
        capillary_time="1000.0 s",
        fluid_density="1000 kg/m3",
    )
    poiseuille = math.pi * 5e-4**4 * (998.8 * 9.80665 * 0.1) / (8 * 0.1 * 5e-9)
    assert result.viscosity.value == pytest.approx(poiseuille, rel=1e-5)


def test_a_capillary_constant_is_carried_from_calibration_to_use():
    used = keys(site_gravity="9.7800 m/s2", fluid_density="800 kg/m3", fluid_temperature="120 °C")
    base = WATER | used | keys(capillary_kinetic_energy="0 mm2 s")
    moved = reduced(
        "capillary",
        base,
        capillary_calibration_gravity="9.8100 m/s2",
        capillary_calibration_density="1000 kg/m3",
        capillary_calibration_temperature="20 °C",
    )
    ratio = moved.viscosity.value / reduced("capillary", base).viscosity.value
    assert ratio == pytest.approx(9.78 / 9.81 * (1 - 3e-4) * (1 - 9.9e-4), abs=5e-6)


def test_lattos_single_capillary():
    result = reduced(
        "gas-capillary",
        capillary_diameter="1.51048 mm",
        capillary_length="302.63 mm",
        capillary_pressure_drop="965.54 Pa",
        capillary_mass_flow="0.0119189 g/s",
        capillary_expansion="3.3e-6 /K",
        capillary_slip="0.112 um",
        fluid_density=f"{1 / 2.02186:.6f} kg/m3",
        fluid_temperature="173 °C",
    )
    assert result.viscosity.value == pytest.approx(15.19e-6, rel=1.5e-3)


def test_lattos_capillaries_in_series():
    result = reduced(
        "gas-capillary-series",
        capillary_diameter="1.96706 mm",
        capillary_second_diameter="1.95260 mm",
        capillary_length="374.6 mm",
        capillary_second_length="229.9 mm",
        capillary_pressure_drop="4682.85 Pa",
        capillary_second_pressure_drop="2913.40 Pa",
        fluid_density=f"{1 / 5.93057:.6f} kg/m3",
        capillary_second_density=f"{1 / 5.71224:.6f} kg/m3",
        capillary_mass_flow="0.0148942 g/s",
        capillary_expansion="0.54e-6 /K",
        capillary_slip="0.663 um",
        fluid_temperature="1070.4 °C",
    )
    assert result.viscosity.value == pytest.approx(50.38e-6, rel=1.5e-3)


def rotor(torque):
    written = keys(rotor_radius="20.000 mm", rotor_speed="60.00 rpm", fluid_density="900 kg/m3")
    return written | keys(rotor_torque=f"{torque:.8f} N m")


def test_each_rotor_gives_back_the_viscosity_behind_a_summed_shear_stress():
    radii = [(n + 0.5) * 2e-5 for n in range(1000)]

    def torque(gap_at):
        return sum(0.5 * 2 * math.pi * r / gap_at(r) * 2 * math.pi * r**2 * 2e-5 for r in radii)

    cone = reduced("cone-plate", rotor(torque(lambda r: 0.02 * r)), rotor_angle="0.02000 rad")
    discs = reduced("parallel-discs", rotor(torque(lambda r: 1e-3)), rotor_gap="1.000 mm")
    narrow = 0.5 * 2 * math.pi * 0.02 / 2e-5 * 2 * math.pi * 0.02**2 * 0.05
    cup = keys(rotor_cup_radius="20.02000 mm", rotor_length="50.0 mm", rotor_radius="20.00000 mm")
    bob = reduced("concentric-cylinders", rotor(narrow) | cup)
    assert [r.viscosity.value for r in (cone, discs, bob)] == pytest.approx([0.5] * 3, rel=2e-3)


def test_taylor_vortices_void_a_bob_in_a_cup():
    cup = keys(rotor_cup_radius="25.00 mm", rotor_length="50.0 mm")
    assert codes(reduced("concentric-cylinders", rotor(5e-6) | cup).findings) == {"outside-model"}


def test_the_en_number_and_its_verdict():
    ours = Quantity(1.05, 0.015, "Pa*s")
    near, far = (compare(ours, Quantity(value, 0.02, "Pa*s")) for value in (1.02, 0.95))
    assert (near.en, far.en) == pytest.approx((0.03 / 0.049, 0.1 / 0.049), rel=1e-3)
    assert (near.agrees, far.agrees) == (True, False)
    warm, cool = Quantity(298.15, 0.1, "K"), Quantity(293.15, 0.1, "K")
    assert temperature_mismatch(warm, cool).code == "temperatures-differ"
    assert temperature_mismatch(warm, warm) is None
