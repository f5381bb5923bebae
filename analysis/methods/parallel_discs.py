"""A disc that turns above a plate: η = 2Mh/(πR⁴Ω)."""

import numpy as np

from ..budget import Value
from ..inputs import Inputs
from .method import FLUID_KEYS, Judgement, Method, key, strained
from .rotor import ROTOR_KEYS, gap_reynolds

_KEYS = ROTOR_KEYS | {"rotor.gap": key("Gap between the discs", "m", "1.000 ± 0.005 mm")}
_WIDEST_GAP = 0.1
_MOST_REYNOLDS = 4.0


def _equation(inputs: Inputs) -> Value:
    sweep = np.pi * inputs["rotor.radius"] ** 4 * inputs["rotor.speed"]
    return 2 * inputs["rotor.torque"] * inputs["rotor.gap"] / sweep


def _judge(inputs: Inputs, viscosity: float) -> Judgement:
    gap, radius, findings = inputs["rotor.gap"], inputs["rotor.radius"], []
    reynolds = gap_reynolds(inputs, gap, viscosity)
    if gap > _WIDEST_GAP * radius or (reynolds or 0) > _MOST_REYNOLDS:
        message = (
            f"The equation is for a gap below {_WIDEST_GAP:g} of the radius and a Reynolds number "
            f"below {_MOST_REYNOLDS:g}."
        )
        findings.append(strained(message, "Use a narrower gap, or turn more slowly."))
    shear_rate = inputs["rotor.speed"] * radius / gap
    return Judgement(findings, {"shear_rate": shear_rate, "reynolds": reynolds})


METHOD = Method(
    title="A disc that turns above a plate",
    model="η = 2Mh/(πR⁴Ω)",
    equation=_equation,
    judge=_judge,
    uses=(*_KEYS, *FLUID_KEYS),
    keys=_KEYS,
)
