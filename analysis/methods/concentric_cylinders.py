"""A bob that turns in a cup: η = M (β² − 1)/(4π β² R1² ℓ Ω), with β = R2/R1."""

import numpy as np

from ..budget import Value
from ..inputs import Inputs
from .method import FLUID_KEYS, Judgement, Method, key, outside, require_smaller
from .rotor import ROTOR_KEYS, gap_reynolds

_KEYS = ROTOR_KEYS | {
    "rotor.cup_radius": key("Cup radius", "m", "27.00 ± 0.01 mm"),
    "rotor.length": key("Wetted length; with any end correction added", "m", "75.0 ± 0.5 mm"),
}
_TAYLOR_VORTICES = 41.2


def _equation(inputs: Inputs) -> Value:
    annulus = inputs["rotor.radius"] ** -2 - inputs["rotor.cup_radius"] ** -2
    sweep = 4 * np.pi * inputs["rotor.length"] * inputs["rotor.speed"]
    return inputs["rotor.torque"] * annulus / sweep


def _judge(inputs: Inputs, viscosity: float) -> Judgement:
    bob, cup = inputs["rotor.radius"], inputs["rotor.cup_radius"]
    facts = {"shear_rate": 2 * inputs["rotor.speed"] / (1 - (bob / cup) ** 2)}
    taylor = (gap_reynolds(inputs, cup - bob, viscosity) or 0) * np.sqrt(bob / (cup - bob))
    if taylor > _TAYLOR_VORTICES:
        message = f"The Taylor number is {taylor:.3g}, and vortices form above {_TAYLOR_VORTICES}."
        return Judgement([outside(message, "Turn more slowly, or use a narrower gap.")], facts)
    return Judgement((), facts)


METHOD = Method(
    title="A bob that turns in a cup",
    model="η = M (β² − 1)/(4π β² R1² ℓ Ω)",
    equation=_equation,
    judge=_judge,
    uses=(*_KEYS, *FLUID_KEYS),
    keys=_KEYS,
    check=lambda inputs: require_smaller(inputs, "rotor.radius", "rotor.cup_radius"),
)
