"""The falling ball's equation run backwards: from a rough viscosity to a speed and a budget."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from ..core.errors import SetupError
from ..core.findings import Finding
from ..core.fit import Speed
from ..core.measured import Influence, Measured
from ..core.plan import Plan, PlannedBall
from ..core.quantity import Quantity
from ..core.reduction import Reduction
from ..core.setup import Setup
from ..core.setup.apparatus import Ball
from .budget import expand
from .comparison import as_measured
from .drag.models import EXACT
from .drag.settling import settling_reynolds
from .inputs import Inputs
from .liquids import known_liquid, likely_viscosity
from .methods import vessel
from .reduction import check_setup, reduce_speed

_STOCK_SIZES = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20)
"""In mm."""
_STOCK_MATERIALS = {"chrome steel": 0.005, "glass": 0.02, "acetal": 0.02}
"""Each with the standard uncertainty of its diameter by micrometer, in mm."""
_SIZES_SHOWN = 3
"""For each material."""

_USUAL_HEIGHT = 0.2
_USUAL_RATE = 30.0
_USUAL_DENSITY = Quantity(1050, 150, "kg/m^3", assumed=True)
"""Oils are about 900 kg/m³, glycerol 1260 and syrups 1400."""
_MEASURED_DENSITY = 0.003
"""Relative standard uncertainty, by a hydrometer or a kitchen balance and a flask."""
_PIXELS = 1600
"""Along the filling, where that takes up most of a picture 1920 px high."""
_SCALE_WITH_RULER, _SCALE_WITHOUT = 0.0025, 0.01
"""Relative standard uncertainties of a filmed speed: docs/accuracy.md, careful and round rigs."""

_WIDEST, _BEST_WIDEST = 0.3, 0.2
"""Of d/D. Above the first, the bore counts as much as the ball's own size does."""
_MOST_REYNOLDS = 20.0
"""A wake forms here, and the speed says less and less of the viscosity."""
_FEWEST_FRAMES = 20
_LONGEST_FALL = 300.0
"""In s. Over longer times the temperature drifts, and convection rivals the ball's speed."""
_BEST_FALL = (2.0, 20.0)
_SMALLEST_IMAGE = 5.0
"""The ball's diameter in px."""
_WIDEST_FROM_BALL = 0.1
"""The part of the relative 95 % interval that comes from the ball's size and the two densities."""
_UNSTEADY_RADII, _UNSTEADY_TAUS = 2.5, 5.0
"""The fit leaves out so many tube radii at the surface and the bottom, and the start's first τ."""
_TAU_FRAMES, _TAU_PIXELS = 2.0, 3.0
"""τ is resolved where it lasts so many frames, and holds the ball back by so many pixels."""
_LOPSIDED = 0.05
"""The relative standard uncertainty from which a speed's interval is given by its ends."""


@dataclass(frozen=True)
class _Conditions:
    """The setup, with usual values for what it leaves out."""

    setup: Setup
    viscosity: Quantity
    density: Quantity
    """As far as it is known now. `setup` has it as it will be known at the drop."""
    bore: float
    height: float
    rate: float

    @classmethod
    def of(cls, setup: Setup) -> Self:
        inputs, viscosity = Inputs(setup, {}), likely_viscosity(setup.fluid)
        if viscosity is None:
            raise SetupError(
                "A plan needs the liquid's rough viscosity. Give fluid.reference_viscosity, like "
                "'0.2 ± 0.05 Pa s', or a known liquid as fluid.name with its fluid.temperature."
            )
        bore = float(vessel.bore(inputs))
        if inputs.missing:
            raise SetupError("A plan needs the tube. Give tube.diameter, or tube.outer_diameter.")
        density = _USUAL_DENSITY
        if inputs.has_fluid_density():
            value = float(inputs.fluid_density())
            density = Quantity(value, inputs.read["fluid.density"].u, density.unit)
        else:
            measured = replace(density, u=_MEASURED_DENSITY * density.value)
            setup = replace(setup, fluid=replace(setup.fluid, density=measured))
        height, rate = setup.tube.liquid_height, setup.camera.rate
        return cls(
            setup,
            viscosity,
            density,
            bore,
            height.value if height else _USUAL_HEIGHT,
            rate.value if rate else _USUAL_RATE,
        )

    @property
    def has_ruler(self) -> bool:
        return self.setup.ruler.position not in (None, "none")


def plan(setup: Setup) -> Plan:
    """For the setup's ball, or for stock balls in whatever it leaves open: size or material."""
    check_setup(setup)
    rig, ball = _Conditions.of(setup), setup.ball
    if ball.mass and not ball.diameter:
        raise SetupError("ball.mass needs ball.diameter. For stock sizes, give ball.material.")
    if len(set(ball.lists().values())) > 1:
        raise SetupError("ball.diameter and ball.mass list different numbers of balls.")
    balls = [_planned(rig, keys, each) for keys, each in _candidates(setup)]
    if not (ball.diameter and (ball.density or ball.mass or ball.material)):
        balls = _best(balls)
    findings = [*_unsuited(rig, balls), *_assumptions(setup)]
    scale = "a ruler in a stated place" if rig.has_ruler else "no ruler in a stated place"
    return Plan(
        viscosity=as_measured(rig.viscosity),
        basis=f"For one drop through {rig.height * 1e3:.0f} mm of liquid in a bore of "
        f"{rig.bore * 1e3:.3g} mm, filmed at {rig.rate:g} Hz with {scale}.",
        balls=tuple(balls),
        findings=tuple(findings),
    )


def _candidates(setup: Setup) -> Iterator[tuple[dict[str, str], Ball]]:
    """Each ball to try, with its keys."""
    given = {key: text for key, text in setup.text.items() if key.startswith("ball.")}
    ball = setup.ball
    kinds: list[dict[str, str]] = [{"ball.material": name} for name in _STOCK_MATERIALS]
    for kind in [{}] if ball.density or ball.mass or ball.material else kinds:
        keys = given | kind
        u = _STOCK_MATERIALS.get(keys.get("ball.material", ""), max(_STOCK_MATERIALS.values()))
        sizes = [{"ball.diameter": f"{size:.3f} ± {u} mm"} for size in _STOCK_SIZES]
        for size in [{}] if ball.diameter else sizes:
            whole = Setup.from_text(keys | size).ball
            for number in range(max(whole.lists().values(), default=1)):
                yield keys | size, whole.of_drop(number + 1)


def _planned(rig: _Conditions, keys: dict[str, str], ball: Ball) -> PlannedBall:
    assert ball.diameter is not None
    setup, diameter = replace(rig.setup, ball=ball), ball.diameter.value
    inputs = Inputs(setup, {})
    density, ratio = float(inputs.ball_density()), diameter / rig.bore
    excess, gravity = density - rig.density.value, setup.site.gravity.value
    reasons = ["too wide for the tube"] * (ratio > _WIDEST)
    reasons += ["it floats"] * (excess <= 0)
    reasons += ["it may float"] * (0 < excess < 2 * rig.density.u)
    reasons += ["too small to film"] * (diameter * _PIXELS / rig.height < _SMALLEST_IMAGE)
    planned = PlannedBall(
        diameter=diameter, material=ball.material, keys=keys, suits=False, diameter_ratio=ratio
    )
    per_speed = rig.density.value * diameter / rig.viscosity.value
    stokes = diameter**2 * gravity * abs(excess) / (18 * rig.viscosity.value)
    reynolds = float(settling_reynolds(EXACT, min(ratio, EXACT.max_ratio), stokes * per_speed))
    if not (reynolds > 0 and EXACT.covers(ratio, reynolds)):
        reasons = reasons or [f"far too fast: Re is above {EXACT.max_reynolds:g}"]
        return planned.model_copy(update={"reasons": tuple(reasons)})
    speed = reynolds / per_speed
    tau = speed * (density + rig.density.value / 2) / (gravity * abs(excess))
    steady = rig.height - _UNSTEADY_RADII * rig.bore / 2 - _UNSTEADY_TAUS * speed * tau
    frames, time = max(int(rig.rate * steady / speed), 0), rig.height / speed + tau
    if reynolds > _MOST_REYNOLDS:
        reasons.append(f"too fast: Re is above {_MOST_REYNOLDS:g}")
    elif frames < _FEWEST_FRAMES:
        reasons.append(f"fewer than {_FEWEST_FRAMES} frames")
    reasons += ["too slow"] * (time > _LONGEST_FALL)
    drop = _expected(rig, setup, speed)
    if not reasons and _from_ball(drop) > _WIDEST_FROM_BALL:
        reasons.append("size or density too uncertain")
    lag = speed * tau * _PIXELS / rig.height
    return planned.model_copy(
        update={
            "suits": not reasons,
            "reasons": tuple(reasons),
            "terminal_velocity": _speed(rig, drop, speed, reynolds, ratio, excess),
            "fall_time": time,
            "frames": frames,
            "reynolds": reynolds,
            "tau": tau,
            "tau_resolved": tau * rig.rate >= _TAU_FRAMES and lag >= _TAU_PIXELS,
            "viscosity": drop.viscosity,
            "largest_term": drop.budget[0].label if drop.viscosity else "",
        }
    )


def _expected(rig: _Conditions, setup: Setup, speed: float) -> Reduction:
    """The reduction of a filmed drop at this speed."""
    u = _SCALE_WITH_RULER if rig.has_ruler else _SCALE_WITHOUT
    scale = Influence(name="scale", label="Scale and optics", relative_u=u, assumed=True)
    return reduce_speed(Speed(value=speed, influences=(scale,)), setup)[0]


def _from_ball(drop: Reduction) -> float:
    """The relative 95 % interval that the ball and the liquid's density alone would leave."""
    if drop.viscosity is None:
        return math.inf
    own = (line for line in drop.budget if line.name.startswith(("ball.", "fluid.density")))
    return drop.viscosity.U95 / drop.viscosity.value * math.sqrt(sum(line.share for line in own))


def _speed(
    rig: _Conditions, drop: Reduction, speed: float, reynolds: float, ratio: float, excess: float
) -> Measured:
    """With what is not yet known of the liquid, and of the ball and the tube."""
    step = 1.01
    inertia = math.log(EXACT.factor(ratio, reynolds) / EXACT.factor(ratio, reynolds / step), step)
    parts = [rig.viscosity.u / rig.viscosity.value]
    parts.append(rig.density.u / abs(excess) / (1 - inertia))
    if drop.viscosity:
        own = (line for line in drop.budget if line.name.startswith(("ball.", "tube.")))
        parts += [line.sensitivity * line.u / drop.viscosity.value for line in own]
    # With K ∝ Re^n, the speed goes as η^−(1 − n)/(1 + n).
    relative = math.hypot(*parts) * (1 - inertia) / (1 + inertia)
    measured = expand(speed, relative * speed, "m/s")
    if relative < _LOPSIDED:
        return measured
    factor = math.exp(min(measured.U95 / speed, math.log(100)))
    return measured.model_copy(update={"interval": (speed / factor, speed * factor)})


def _best(balls: list[PlannedBall]) -> list[PlannedBall]:
    """Those that suit, the best first. Of a material with none, its nearest miss."""
    seen: Counter[str | None] = Counter()
    best = []
    for ball in sorted(balls, key=_rank):
        seen[ball.material] += 1
        if seen[ball.material] <= (_SIZES_SHOWN if ball.suits else 1):
            best.append(ball)
    return best


def _rank(ball: PlannedBall) -> tuple[float, ...]:
    """Fewest faults first, then by the interval, times the factor by which a ball is awkward."""
    if ball.fall_time is None:
        return math.inf, len(ball.reasons), ball.diameter
    shortest, longest = _BEST_FALL
    awkward = max(shortest / ball.fall_time, ball.fall_time / longest, 1)
    awkward *= max(ball.diameter_ratio / _BEST_WIDEST, 1)
    return len(ball.reasons), awkward * ball.viscosity.U95 if ball.viscosity else math.inf


def _unsuited(rig: _Conditions, balls: list[PlannedBall]) -> Iterator[Finding]:
    if any(ball.suits for ball in balls):
        return
    is_stock = rig.setup.ball == Ball()
    others = (_planned(rig, *each) for each in _candidates(Setup()))
    best = balls[0] if is_stock else min(others, key=_rank)
    if not is_stock:
        advice = f"Take a ball of {best.material}, {best.diameter * 1e3:g} mm." * best.suits
        yield Finding(
            code="ball-unsuited",
            message=f"The given ball does not suit: {'; '.join(balls[0].reasons)}.",
            advice=advice,
        )
    if not best.suits:
        yield Finding(
            code="no-ball-suits",
            message="No stock ball of steel, glass or acetal suits this liquid in this tube.",
            advice=_way_out(best),
        )


def _way_out(nearest: PlannedBall) -> str:
    if nearest.reynolds is None or nearest.reynolds > _MOST_REYNOLDS:
        thin = "The liquid is too thin. Use a capillary viscometer, or a rolling ball."
        return thin if nearest.diameter_ratio <= _WIDEST else "Use a wider tube."
    if nearest.diameter_ratio > _WIDEST:
        return "Use a wider tube."
    if (nearest.fall_time or 0) > _LONGEST_FALL:
        return "Use a wider tube with a larger ball, a tungsten carbide ball, or less liquid."
    if (nearest.frames or 0) < _FEWEST_FRAMES:
        return "Fill a taller tube, or film in slow motion and give camera.rate."
    return "Weigh the ball and measure it with a micrometer, and give fluid.density."


def _assumptions(setup: Setup) -> Iterator[Finding]:
    fluid = setup.fluid
    taken = {
        "tube.liquid_height": not setup.tube.liquid_height and f"{_USUAL_HEIGHT * 1e3:g} mm",
        "fluid.density": not Inputs(setup, {}).has_fluid_density()
        and f"{_USUAL_DENSITY.value:g} ± {_USUAL_DENSITY.u:g} kg/m³ until it is measured",
        "fluid.temperature": not (fluid.temperature or fluid.reference_viscosity)
        and "that of an ordinary room",
    }
    for key, value in taken.items():
        if value:
            message = f"{key} is not given, and is taken as {value}."
            yield Finding(code="plan-assumed", message=message, severity="note")
    lacking = ["fluid.temperature with its ±"] * (not fluid.temperature)
    if not (fluid.temperature_coefficient or known_liquid(fluid)):
        lacking.append("fluid.temperature_coefficient")
    if lacking:
        yield Finding(
            code="plan-assumed",
            message="The interval leaves out the temperature, which moves the viscosity of an oil "
            "by several per cent for each kelvin.",
            advice=f"Give {', and '.join(lacking)}.",
            severity="note",
        )
