"""The equation worked with one drop's own numbers, and a table of every drop's corrections."""

from collections.abc import Iterator

from ...core.reduction import Step
from ...core.result import Drop, Result
from ..display import MM, MS, PX_PER_MM, Units, significant
from ..text import capitalised
from .blocks import Block, Fact, Facts, Section, Text, TextTable, trimmed, under
from .headline import counted
from .names import drop_names, noun
from .working import Slope, Working

_DIGITS = 5
_NO_CHANGE = 5e-6
"""A factor this near to 1 reads as 1.00000."""
_SYMBOLS = (
    "d is the ball's diameter, ρₛ its density, ρₗ the liquid's, U the terminal velocity and g "
    "gravity. The workbook has this as formulas."
)


def equation_section(result: Result, units: Units) -> Section:
    title = "The working, with your numbers"
    working = next(filter(None, (Working.of(result, drop) for drop in counted(result))), None)
    if working is None:
        return Section(title, [])
    place = next(index for index, each in enumerate(result.drops) if each is working.drop)
    which = [Text(f"This is {drop_names(result)[place]}; the others go the same way.")]
    facts = Facts([*_speed(working), *_viscosity(working, units)])
    blocks: list[Block] = [*which * (len(result.drops) > 1), facts, Text(_SYMBOLS, small=True)]
    return Section(title, blocks, whole=True)


def _number(value: float) -> str:
    return significant(value, _DIGITS)


def _speed(working: Working) -> Iterator[Fact]:
    speed = f"{_number(working.speed)} m/s"
    if working.marks:
        length, time = map(_number, working.marks)
        yield "The velocity", f"U = distance / time = {length} m / {time} s = {speed}"
    elif slope := working.slope:
        yield from _slope(slope)
        factor = working.speed / slope.speed
        if abs(factor - 1) > _NO_CHANGE:
            speed = f"{_number(MM.of(slope.speed))} mm/s × {factor:.5f} = {speed}"
            speed += ", for what one scale leaves out of the optics"
        yield "The velocity", f"U = {speed}"


def _slope(slope: Slope) -> Iterator[Fact]:
    first, last = (f"{t:.3f}" for t in slope.t[[0, -1]])
    length = f"{_number(MM.of(slope.along[-1] / (slope.scale or 1)))} mm"
    if slope.scale:
        pixels = f"{_number(slope.along[-1])} px / {PX_PER_MM.quantity(slope.scale, _DIGITS)}"
        yield "Pixels to mm", f"From {first} to {last} s the ball moves {pixels} = {length}"
    else:
        yield "The distance", f"From {first} to {last} s the ball moves {length}"
    line = f"{len(slope.t)} positions against time"
    if slope.timed:
        line = f"the times at {len(slope.t)} marks"
    if slope.start:
        release, tau = f"{slope.start[0]:.3f} s", MS.quantity(slope.start[1], 3)
        line += f", taken as t + τ exp(−(t − t₀)/τ) for a release at t₀ = {release} and τ = {tau},"
    speed = _number(MM.of(slope.speed))
    yield "The slope", f"The least-squares line through {line} gives {speed} mm/s"


def _viscosity(working: Working, units: Units) -> Iterator[Fact]:
    drop = working.drop
    assert drop.viscosity is not None
    d, speed, ball, liquid = map(
        _number, (working.diameter, working.speed, working.ball_density, working.liquid_density)
    )
    stokes, viscosity = _number(drop.steps[0].viscosity), _number(drop.viscosity.value)
    if working.mass:
        density = f"6 × {_number(working.mass)} kg / (π × ({d} m)³) = {ball} kg/m³"
        yield "The ball's density", f"ρₛ = 6 m / (π d³) = {density}"
    sinks = working.ball_density > working.liquid_density
    (high, heavy), (low, light) = [("ρₛ", ball), ("ρₗ", liquid)][:: 1 if sinks else -1]
    yield from under(
        "Stokes' law",
        [
            f"η₀ = d² g ({high} − {low}) / (18 U), since drag balances weight less buoyancy",
            f"η₀ = ({d} m)² × {_number(working.gravity)} m/s² × ({heavy} − {light}) kg/m³ / "
            f"(18 × {speed} m/s)",
            f"η₀ = {stokes} Pa·s",
        ],
    )
    yield from _corrections(drop)
    factors = "".join(f" × {step.factor:.5f}" for step in _felt(drop))
    yield from under(
        "The viscosity",
        [
            f"η = {stokes} Pa·s{factors} = {viscosity} Pa·s",
            f"η = {units.show(drop.viscosity)}, with the 95 % interval from the budget",
        ],
    )
    if kinematic := drop.kinematic_viscosity:
        ratio = f"{viscosity} Pa·s / {liquid} kg/m³ = {units.kinematic.quantity(kinematic.value)}"
        yield "Kinematic viscosity", f"ν = η / ρₗ = {ratio}"


def _felt(drop: Drop) -> list[Step]:
    """The corrections but those that change no digit. That for inertia stays, to show Re."""
    return [s for s in drop.steps[1:] if abs(s.factor - 1) > _NO_CHANGE or s.label == "Inertia"]


def _corrections(drop: Drop) -> Iterator[Fact]:
    """Stokes' law is for an endless liquid and a slow ball. Each step says what it mends."""
    reasons = {
        "Ends": "for the bottom of the vessel",
        "Off the axis": "for where in the tube the ball fell",
        "Calibration": "from the certified oil",
    }
    if (ratio := drop.diameter_ratio) and drop.ball_diameter:
        sizes = f"{_number(drop.ball_diameter)} m / {_number(drop.ball_diameter / ratio)} m"
        reasons["Wall"] = f"for d/D = {sizes} = {significant(ratio, 4)}, where D is the bore"
    if drop.reynolds is not None:
        reasons["Inertia"] = f"for Re = ρₗ U d / η = {significant(drop.reynolds)}"
        reasons["Inertia"] += ", which is solved together with η"
    for step in _felt(drop):
        label = capitalised(step.label)
        yield label, f"× {step.factor:.5f} {reasons.get(label, '')}".rstrip()


def corrections_section(result: Result, units: Units) -> Section:
    stokes = all(drop.method == "falling-ball" for drop in result.drops)
    title = "From Stokes' law to the result" if stokes else "From the readings to the result"
    named = [(name, d) for name, d in zip(drop_names(result), result.drops, strict=True) if d.steps]
    if not named or (len(result.drops) == 1 and Working.of(result, result.drops[0])):
        return Section(title, [])
    first = f"{capitalised(named[0][1].steps[0].label)} ({units.dynamic.symbol})"
    labels = list(dict.fromkeys(step.label for _, drop in named for step in drop.steps[1:]))
    header = [capitalised(noun(result)), "d/D", first, *map(capitalised, labels)]
    header.append(f"Result ({units.dynamic.symbol})")
    rows = [[name, *_corrections_row(drop, labels, units)] for name, drop in named]
    return Section(title, [trimmed(TextTable(header, rows, "l".ljust(len(header), "r")))])


def _corrections_row(drop: Drop, labels: list[str], units: Units) -> list[str]:
    factors = {step.label: f"× {step.factor:.4f}" for step in drop.steps[1:]}
    first, last = (
        units.dynamic.like(step.viscosity, drop.viscosity.U95 if drop.viscosity else 0)
        for step in (drop.steps[0], drop.steps[-1])
    )
    ratio = significant(drop.diameter_ratio) if drop.diameter_ratio else ""
    return [ratio, first, *(factors.get(label, "") for label in labels), last]
