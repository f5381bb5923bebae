"""Typed values that are possible, but more likely a mistake, such as a wrong unit."""

import contextlib
import itertools
import math
import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..core.errors import SetupError
from ..core.quantity import Quantity
from ..core.setup import KEYS, Setup, parse_key
from ..core.setup.sample import Limits
from .liquids import ZERO_CELSIUS, named_density
from .materials import material_density
from .methods import METHODS


@dataclass(frozen=True)
class _Usual:
    """The range that a key's value nearly always has, in SI units."""

    low: float
    high: float
    of: str
    units: tuple[str, ...] = ()
    """Those in which its number may have been meant, the likeliest first."""


_DENSITY, _LENGTH = ("g/cm³", "kg/m³"), ("mm", "cm", "m")
_THERMOMETERS = ("°C", "K", "°F")
_USUAL = {
    "ball.diameter": _Usual(1e-4, 0.06, "a viscometer's ball", _LENGTH),
    "ball.density": _Usual(25, math.inf, "a solid ball", _DENSITY),
    "cylinder.density": _Usual(25, math.inf, "a solid", _DENSITY),
    "fluid.density": _Usual(400, 3500, "a liquid", _DENSITY),
    "reference.density": _Usual(400, 3500, "a liquid", _DENSITY),
    "capillary.calibration_density": _Usual(400, 3500, "a liquid", _DENSITY),
    "fluid.temperature": _Usual(ZERO_CELSIUS - 60, ZERO_CELSIUS + 200, "a liquid", _THERMOMETERS),
    "capillary.calibration_temperature": _Usual(270, 380, "a calibration", _THERMOMETERS),
    "fluid.temperature_coefficient": _Usual(0.002, 0.3, "a liquid", ("%/K", "1/K")),
    "fluid.refractive_index": _Usual(1.2, 1.8, "a liquid"),
    "fluid.reference_viscosity": _Usual(1e-4, 1e5, "a liquid", ("mPa s", "Pa s")),
    "sample.limits": _Usual(0, 1e5, "a viscosity"),
    "tube.diameter": _Usual(5e-4, 1, "a tube", _LENGTH),
    "tube.outer_diameter": _Usual(1e-3, 1, "a tube", _LENGTH),
    "tube.width": _Usual(2e-3, 2, "a vessel", _LENGTH),
    "tube.wall": _Usual(0, 0.03, "a tube's wall", _LENGTH),
    "tube.liquid_height": _Usual(5e-3, 5, "a tube", _LENGTH),
    "camera.distance": _Usual(0.02, 10, "a camera's distance", ("cm", "mm", "m")),
    "ruler.length": _Usual(5e-4, 5, "a scale", _LENGTH),
    "ruler.scale": _Usual(150, 5e6, "a picture of a ball", ("px/mm", "mm/px")),
    "site.gravity": _Usual(9.75, 9.85, "gravity on Earth", ("m/s²", "cm/s²")),
    "fall.distance": _Usual(1e-3, 5, "a timed fall", ("cm", "mm", "m")),
    "fall.velocity": _Usual(0, 3, "a ball in a liquid", ("mm/s", "cm/s")),
}
_OF_A_GAS = {
    "fluid.density": _Usual(0.01, 400, "a gas", ("kg/m³",)),
    "fluid.temperature": _Usual(60, 1500, "a gas", _THERMOMETERS),
}
_GASES = re.compile(r"(?i)\b(air|gas|nitrogen|argon|helium|oxygen|carbon dioxide|co2|steam)\b")
_NUMBER = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?")
_MOST_SCATTER = 0.25
"""Of repeated times from their median, beyond a slow thumb."""
_SLOW_THUMB = 0.3
_THICK_WALL, _THICK_WALL_SHARE = 6e-3, 0.15
"""In m, and of the outer diameter: three times the wall of usual laboratory glass of 40 mm."""


def likely_mistakes(setup: Setup, method: str = "falling-ball") -> dict[str, str]:
    """By key, each value that looks like a mistake, by itself or beside the others."""
    is_gas = METHODS[method].for_gases or bool(_GASES.search(setup.fluid.name or ""))
    alone = {key: _suspicion(key, text, method, is_gas) for key, text in setup.text.items()}
    found = {key: suspicion for key, suspicion in alone.items() if suspicion}
    with contextlib.suppress(SetupError):  # An unknown material is only a label beside a density.
        for key, suspicion in _contradictions(setup):
            found.setdefault(key, suspicion)
    return found


def _suspicion(key: str, written: str, method: str, is_gas: bool) -> str | None:
    given = _read(key, written, method)
    if len(given) > 1 and given[0].unit == "s":
        return _unlike_times([time.value for time in given])
    usual = _OF_A_GAS.get(key) if is_gas and key.startswith("fluid.") else _USUAL.get(key)
    odd = usual and next((each for each in given if not _is_usual(each, usual)), None)
    if not (usual and odd):
        return None
    side = "low" if abs(odd.value) < usual.low else "high"
    suspicion = f"{written.strip()} is very {side} for {usual.of}."
    if key == "sample.limits":
        return suspicion + " Did you mean mPa s? MPa s is 10⁹ times that." * ("MPa" in written)
    if len(given) == 1 and (number := _NUMBER.search(written)):
        for meant in (f"{number[0]} {unit}" for unit in usual.units):
            if any(_is_usual(each, usual) for each in _read(key, meant, method)):
                return f"{suspicion} Did you mean {meant}?"
    return suspicion


def _read(key: str, written: str, method: str) -> Sequence[Quantity]:
    try:
        value = parse_key(key, written, KEYS | dict(METHODS[method].keys))
    except SetupError:
        return ()
    if isinstance(value, Limits):
        return [Quantity(end, 0, value.unit) for end in (value.low, value.high) if end]
    values = value if isinstance(value, tuple) else getattr(value, "each", (value,))
    return [each for each in values if isinstance(each, Quantity)]


def _is_usual(quantity: Quantity, usual: _Usual) -> bool:
    return usual.low <= abs(quantity.value) <= usual.high


def _unlike_times(times: list[float]) -> str | None:
    middle = statistics.median(times)
    furthest = max(times, key=lambda time: abs(time - middle))
    limit = max(_MOST_SCATTER * middle, _SLOW_THUMB)
    steps = [later - sooner for sooner, later in itertools.pairwise(times)]
    if min(steps) > max(steps) / 3 and sum(steps) > max(limit, 2 * _SLOW_THUMB):
        return (
            "These times rise like a stopwatch's splits at several marks, but were taken as "
            "repeats of one run. Give the last with the whole distance, or analyse a table of "
            "times and distances."
        )
    if abs(furthest - middle) <= limit:
        return None
    return f"The times were taken as repeats of one run, but {furthest:g} s is far from the rest."


def _contradictions(setup: Setup) -> Iterator[tuple[str, str]]:
    ball, fluid = setup.ball, setup.fluid
    if fluid.density and (named := named_density(fluid)) and _differ(fluid.density, named):
        yield "fluid.density", _but_has(fluid.density.value, fluid.name, named)
    depth, distance = setup.tube.liquid_height, setup.fall.distance
    if depth and distance and distance.value > depth.value:
        yield "fall.distance", "It is longer than tube.liquid_height."
    outer, bore = setup.tube.outer_diameter, setup.tube.diameter
    wall = (outer.value - bore.value) / 2 if outer and bore and not setup.tube.wall else 0.0
    if outer and wall > max(_THICK_WALL, _THICK_WALL_SHARE * outer.value):
        seen = f"With tube.diameter it gives a wall of {1e3 * wall:.3g} mm"
        yield "tube.outer_diameter", f"{seen}. Are both of one tube? If so, give tube.wall."
    key, density = "ball.density", ball.density
    if ball.mass and ball.diameter:
        value = ball.mass.value / (math.pi / 6 * ball.diameter.value**3)
        doubt = math.hypot(ball.mass.u / ball.mass.value, 3 * ball.diameter.u / ball.diameter.value)
        key, density = "ball.mass", Quantity(value, doubt * value, "kg/m^3")
        if value < _USUAL["ball.density"].low:
            yield key, f"With ball.diameter it gives a density of only {value:.2g} kg/m³."
    if density and ball.material and _differ(density, known := material_density(ball.material)):
        yield key, _but_has(density.value, ball.material, known)


def _differ(given: Quantity, known: Quantity) -> bool:
    return abs(given.value - known.value) > 0.03 * known.value + 3 * math.hypot(given.u, known.u)


def _but_has(density: float, name: str | None, known: Quantity) -> str:
    return f"It makes the density {density:.0f} kg/m³, but {name} has about {known.value:.0f}."
