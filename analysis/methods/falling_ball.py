"""The falling ball: η = d² g |ρs − ρf| / (18 U K), with K for the wall, inertia and the ends."""

from collections.abc import Iterator

import numpy as np

from ...core.errors import SetupError
from ...core.findings import Finding
from ...core.reduction import Alternative, Step
from ..budget import Value
from ..drag.models import DRAG_MODELS, EXACT, DragModel, find_model
from ..drag.navier_stokes import TOLERANCE
from ..inputs import Inputs
from ..liquids import likely_viscosity
from . import vessel
from .method import (
    BALL_KEYS,
    FLUID_KEYS,
    SPEED_KEYS,
    Judgement,
    Method,
    outside,
    require_smaller,
    strained,
)

_BORES = ("tube.diameter", "tube.width", "tube.front_to_back")
_COMFORTABLE_REYNOLDS = 20.0
_COMFORTABLE_RATIO = 0.3


class _FallingBall:
    """The numbers that every step needs, for the stated inputs or for trials."""

    def __init__(self, inputs: Inputs) -> None:
        self.model = find_model(inputs.setup.model.drag)
        self.diameter, self.speed = inputs["ball.diameter"], inputs.speed()
        self.weight = inputs["site.gravity"] * inputs.excess_density()
        self.stokes = self.diameter**2 * self.weight / (18 * self.speed)
        self.inertia = inputs.fluid_density() * self.speed * self.diameter
        self.ratio = self.diameter / vessel.bore(inputs, needed=self.model.has_wall)
        self.ends = vessel.end_factor(inputs)

    def drag(self, model: DragModel) -> Value:
        return model.solve(self.ratio, self.inertia * self.ends / self.stokes)

    def viscosity(self, model: DragModel) -> Value:
        return self.stokes / (self.ends * self.drag(model))

    def is_covered(self) -> bool:
        """By the solved flow. K grows more slowly than Re, so the limit itself decides."""
        at_limit = EXACT.factor(self.ratio, EXACT.max_reynolds)
        return EXACT.covers(self.ratio, self.inertia * self.ends / self.stokes * at_limit)


def _equation(inputs: Inputs) -> Value:
    flow = _FallingBall(inputs)
    if inputs.missing:
        return np.nan
    viscosity = flow.viscosity(flow.model) / vessel.off_axis_factor(inputs)
    return viscosity * inputs.model_error("Drag model", lambda: _model_error(flow), _remedy(flow))


def _model_error(flow: _FallingBall) -> float:
    """A classical model's whole distance from the solved flow counts as its uncertainty."""
    distance = np.nan_to_num(np.log(flow.drag(flow.model) / flow.drag(EXACT)))
    return float(np.hypot(TOLERANCE / 2, distance))


def _remedy(flow: _FallingBall) -> str:
    return "Nothing needs it." if flow.model is EXACT else "Leave model.drag at navier-stokes."


def _check(inputs: Inputs) -> None:
    find_model(inputs.setup.model.drag)
    for bore in _BORES:
        require_smaller(inputs, "ball.diameter", bore)
    require_smaller(inputs, "ball.diameter", "tube.liquid_height")
    if inputs.setup.model.ends == "ladenburg" and "tube.liquid_height" not in inputs:
        raise SetupError("model.ends: Ladenburg's end correction needs tube.liquid_height.")


def _judge(inputs: Inputs, viscosity: float) -> Judgement:
    flow = _FallingBall(inputs)
    mass = inputs.ball_density() + inputs.fluid_density() / 2
    facts = {
        "ball_diameter": flow.diameter,
        "diameter_ratio": flow.ratio,
        "tau_predicted": flow.speed * mass / flow.weight,
        "shear_rate": 3 * flow.speed / flow.diameter,  # On the equator, in Stokes' flow.
    }
    if not flow.is_covered():
        return Judgement([_outside(inputs, flow)], facts)
    if not viscosity > 0:
        message = f"The {flow.model.label} model has no solution for this ball and speed."
        return Judgement([outside(message, "Leave model.drag at navier-stokes.")], facts)
    facts |= {
        "model": _described(inputs, flow),
        "reynolds": flow.inertia / viscosity,
        "drag_factor": flow.stokes / viscosity,
        "steps": tuple(_steps(flow, vessel.off_axis_factor(inputs))),
        "alternatives": tuple(_alternatives(flow)),
    }
    return Judgement([*_range_findings(flow), *vessel.findings(inputs)], facts)


def _described(inputs: Inputs, flow: _FallingBall) -> str:
    words = f"Stokes' law with the {flow.model.label} drag factor ({flow.model.valid_range})"
    if "tube.width" in inputs and "tube.front_to_back" in inputs:
        words += ", for the round tube that slows the ball as much as the rectangular vessel"
    elif "tube.width" in inputs:
        words += f", for a round tube {vessel.SQUARE_BORE} times as wide as the square vessel"
    return f"{words}; end correction: {inputs.setup.model.ends}"


def _steps(flow: _FallingBall, off_axis: Value) -> Iterator[Step]:
    wall = float(flow.model.factor(flow.ratio, 0.0))
    factors = {"Wall": wall, "Inertia": flow.drag(flow.model) / wall, "Ends": flow.ends}
    factors |= {"Off the axis": off_axis} if off_axis != 1 else {}
    viscosity = flow.stokes
    yield Step(label="Plain Stokes", factor=1, viscosity=viscosity)
    for label, factor in factors.items():
        viscosity = viscosity / factor
        yield Step(label=label, factor=1 / factor, viscosity=viscosity)


def _alternatives(flow: _FallingBall) -> Iterator[Alternative]:
    reynolds = flow.inertia / flow.viscosity(EXACT)
    for name, model in DRAG_MODELS.items():
        if model is not flow.model:
            viscosity = float(flow.viscosity(model))
            yield Alternative(
                name=name,
                label=model.label,
                viscosity=viscosity if viscosity > 0 else None,
                in_range=model.covers(flow.ratio, reynolds),
                valid_range=model.valid_range,
            )


def _range_findings(flow: _FallingBall) -> Iterator[Finding]:
    exact = flow.viscosity(EXACT)
    if not flow.model.covers(flow.ratio, flow.inertia / exact):
        yield strained(
            f"The {flow.model.label} model holds for {flow.model.valid_range}, but here d/D is "
            f"{flow.ratio:.3f} and Re is {flow.inertia / exact:.3g}. Its result is "
            f"{flow.viscosity(flow.model) / exact - 1:+.1%} from that of the solved flow.",
            "Leave model.drag at navier-stokes, unless a course asks for this model.",
        )


def _outside(inputs: Inputs, flow: _FallingBall) -> Finding:
    widest = _COMFORTABLE_RATIO * flow.diameter / max(flow.ratio, 1e-9)
    if not EXACT.covers(flow.ratio, 0):
        return outside(
            f"The ball fills {flow.ratio:.0%} of the bore, and no drag model holds above "
            f"{EXACT.max_ratio:.0%}.",
            f"Use a ball of {widest * 1e3:.2g} mm or less, or the rolling-ball method.",
        )
    known = likely_viscosity(inputs.setup.fluid)
    ceiling = flow.inertia / EXACT.max_reynolds
    viscosity = min(known.value, ceiling) if known else ceiling
    drag = _COMFORTABLE_REYNOLDS * EXACT.factor(0.0, _COMFORTABLE_REYNOLDS)
    diameter = np.cbrt(18 * drag * viscosity**2 / (inputs.fluid_density() * flow.weight))
    diameter = min(diameter, widest, 0.5 * flow.diameter)
    return outside(
        f"The Reynolds number is above {EXACT.max_reynolds:g}. There the wake is unsteady and the "
        f"speed hardly depends on the viscosity, which is below {ceiling * 1e3:.2g} mPa·s.",
        f"Use a ball of this material of {diameter * 1e3:.2g} mm or less"
        f"{'' if known else ' (much less, if the liquid is far thinner than that)'}, one whose "
        "density is nearer the liquid's, or a capillary viscometer.",
    )


METHOD = Method(
    title="A ball that sinks or rises freely",
    model="Stokes' law, corrected for the wall, inertia and the ends",
    equation=_equation,
    judge=_judge,
    uses=(*BALL_KEYS, *FLUID_KEYS, *_BORES, *SPEED_KEYS),
    check=_check,
    from_video=True,
)
