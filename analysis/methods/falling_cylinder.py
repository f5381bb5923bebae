"""A cylinder that sinks along the axis of a closed tube: η = g r² (ρs − ρf) G E/(2U)."""

import numpy as np

from ..budget import Value
from ..inputs import Inputs
from .method import FLUID_KEYS, SPEED_KEYS, Judgement, Method, key, outside, require_smaller

_KEYS = {
    "cylinder.diameter": key("Cylinder diameter", "m", "9.000 ± 0.002 mm"),
    "cylinder.length": key("Cylinder length", "m", "40.0 ± 0.1 mm"),
    "cylinder.density": key("Cylinder density", "kg/m^3", "2700 ± 5 kg/m3", high=23e3),
}
_RATIOS = (0.5, 0.99)
_MOST_REYNOLDS = 25.0
_MODEL_ERROR = 0.02


def _equation(inputs: Inputs) -> Value:
    radius, bore = inputs["cylinder.diameter"] / 2, inputs["tube.diameter"] / 2
    k = radius / bore
    annulus = -np.log(k) - (1 - k**2) / (1 + k**2)
    wall = 1.003852 - 1.961019 * k + 0.9570952 * k**2
    ends = 1 / (1 + 8 * k * annulus * bore / (np.pi * wall * inputs["cylinder.length"]))
    weight = inputs["site.gravity"] * abs(inputs["cylinder.density"] - inputs.fluid_density())
    remedy = "Centre the cylinder with fins, and calibrate it with a known liquid."
    error = inputs.model_error("Ends and centring", lambda: _MODEL_ERROR, remedy)
    return weight * radius**2 * annulus * ends * error / (2 * inputs.speed())


def _judge(inputs: Inputs, viscosity: float) -> Judgement:
    body, bore = inputs["cylinder.diameter"], inputs["tube.diameter"]
    facts = {"diameter_ratio": body / bore}
    if not _RATIOS[0] <= body / bore <= _RATIOS[1] or inputs["cylinder.length"] < body:
        message = (
            f"The equation is for a cylinder that fills {_RATIOS[0]:.0%} to {_RATIOS[1]:.0%} of "
            "the bore and is longer than it is wide."
        )
        return Judgement([outside(message, "Use such a cylinder, or a ball.")], facts)
    reynolds = inputs.speed() * body**2 / (bore + body) * inputs.fluid_density() / viscosity
    if reynolds > _MOST_REYNOLDS:
        message = f"Re in the gap is {reynolds:.3g}; the limit is {_MOST_REYNOLDS:g}."
        return Judgement([outside(message, "Use a lighter or closer-fitting cylinder.")], facts)
    return Judgement((), facts | {"reynolds": reynolds})


METHOD = Method(
    title="A cylinder that sinks along the axis of a tube",
    model="η = g r² (ρs − ρf) G E/(2U), with G for the annulus and E for the ends",
    equation=_equation,
    judge=_judge,
    uses=(*_KEYS, *FLUID_KEYS, "tube.diameter", *SPEED_KEYS),
    keys=_KEYS,
    check=lambda inputs: require_smaller(inputs, "cylinder.diameter", "tube.diameter"),
    from_video=True,
)
