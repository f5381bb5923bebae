"""A shallow cone that turns on a plate: η = 3Mθ/(2πR³Ω)."""

import numpy as np

from ..budget import Value
from ..inputs import Inputs
from .method import FLUID_KEYS, Judgement, Method, key, strained
from .rotor import ROTOR_KEYS, gap_reynolds

_KEYS = ROTOR_KEYS | {"rotor.angle": key("Angle of the gap", "rad", "1.00 ± 0.01 deg", high=0.5)}
_WIDEST_ANGLE = 0.1
_MOST_REYNOLDS = 4.0


def _equation(inputs: Inputs) -> Value:
    sweep = 2 * np.pi * inputs["rotor.radius"] ** 3 * inputs["rotor.speed"]
    return 3 * inputs["rotor.torque"] * inputs["rotor.angle"] / sweep


def _judge(inputs: Inputs, viscosity: float) -> Judgement:
    angle, findings = inputs["rotor.angle"], []
    reynolds = gap_reynolds(inputs, inputs["rotor.radius"] * angle, viscosity)
    if angle > _WIDEST_ANGLE or (reynolds or 0) > _MOST_REYNOLDS:
        message = (
            f"The equation is for a gap below {np.degrees(_WIDEST_ANGLE):.1f}° and a Reynolds "
            f"number below {_MOST_REYNOLDS:g}."
        )
        findings.append(strained(message, "Use a shallower cone, or turn more slowly."))
    return Judgement(findings, {"shear_rate": inputs["rotor.speed"] / angle, "reynolds": reynolds})


METHOD = Method(
    title="A shallow cone that turns on a plate",
    model="η = 3Mθ/(2πR³Ω)",
    equation=_equation,
    judge=_judge,
    uses=(*_KEYS, *FLUID_KEYS),
    keys=_KEYS,
)
