"""What the rotational instruments share."""

from ..inputs import Inputs
from .method import key

ROTOR_KEYS = {
    "rotor.torque": key("Torque", "N*m", "1.250 ± 0.005 mN m"),
    "rotor.speed": key("Speed of rotation", "rad/s", "60.0 ± 0.1 rpm"),
    "rotor.radius": key("Rotor radius", "m", "25.00 ± 0.01 mm"),
}


def gap_reynolds(inputs: Inputs, gap: float, viscosity: float) -> float | None:
    """Ω h²/ν, which sets the strength of the secondary flow. None without a density."""
    if not inputs.has_fluid_density():
        return None
    return float(inputs["rotor.speed"] * gap**2 * inputs.fluid_density() / viscosity)
