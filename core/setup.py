"""Everything the user tells us about an experiment. Each field is one setup key and one flag."""

import difflib
import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self, get_type_hints

from . import setup_values as values
from .errors import SetupError
from .quantity import Kind, Quantity

STANDARD_GRAVITY = Quantity(9.80665, 0.015, "m/s^2", assumed=True)
"""Gravity at sea level runs from 9.780 to 9.832 m/s²; `u` takes that range as rectangular."""
# A class II rule may be 0.36 mm out over 300 mm, taken as rectangular.
_TICK = Kind("m", "1 mm", high=1, tolerance=7e-4)
# A camera sold as 30 Hz may run at 29.97 Hz.
_RATE = Kind("Hz", "240 Hz", high=1e7, tolerance=1e-3)


@dataclass(frozen=True)
class Key:
    """How one setup key is read and described."""

    help: str
    example: str
    parse: Callable[[str], Any]
    choices: tuple[str, ...] = ()

    @classmethod
    def quantity(cls, help: str, kind: Kind) -> Self:
        return cls(help, kind.example, kind.parse)


def _key(help: str, example: str, parse: Callable[[str], Any] = str, default: Any = None) -> Any:
    return field(default=default, metadata={"key": Key(help, example, parse)})


def _quantity(help: str, kind: Kind, default: Quantity | None = None) -> Any:
    return field(default=default, metadata={"key": Key.quantity(help, kind)})


def _choice(help: str, *choices: str) -> Any:
    key = Key(help, choices[0], functools.partial(values.one_of, choices), choices)
    return field(default=choices[0], metadata={"key": key})


@dataclass(frozen=True)
class Ball:
    diameter: Quantity | None = _quantity("Diameter", Kind("m", "4.000 ± 0.005 mm", high=1))
    density: Quantity | None = _quantity("Density", Kind("kg/m^3", "7810 ± 10 kg/m3", high=23e3))
    mass: Quantity | None = _quantity("Mass, in place of density", Kind("kg", "0.2617 ± 0.0002 g"))
    material: str | None = _key("Material, in place of density", "chrome steel")


@dataclass(frozen=True)
class Fluid:
    density: Quantity | None = _quantity("Density", Kind("kg/m^3", "1260 ± 2 kg/m3", high=23e3))
    name: str | None = _key("Name; water and glycerol mixtures are known", "glycerol 99.5 %")
    temperature: Quantity | None = _quantity("Temperature", Kind("K", "21.0 ± 0.2 °C"))
    temperature_coefficient: Quantity | None = _quantity(
        "How fast the viscosity changes with temperature", Kind("1/K", "8 %/K", low=-1, high=1)
    )
    refractive_index: Quantity | None = _quantity(
        "Refractive index", Kind("", "1.470 ± 0.002", low=0.999, high=2.5)
    )
    reference_viscosity: Quantity | None = _quantity(
        "A certified or expected viscosity to compare with", Kind("Pa*s", "1.41 ± 0.01 Pa s")
    )


@dataclass(frozen=True)
class Tube:
    diameter: Quantity | None = _quantity("Inner diameter", Kind("m", "36.6 ± 0.1 mm"))
    width: Quantity | None = _quantity("Inner width of a square vessel", Kind("m", "100 ± 1 mm"))
    wall: Quantity | None = _quantity("Wall thickness", Kind("m", "2.0 ± 0.1 mm", low=-1e-12))
    liquid_height: Quantity | None = _quantity("Depth of the liquid", Kind("m", "280 ± 2 mm"))
    off_axis: Quantity | None = _quantity(
        "How far from the axis the ball may be", Kind("m", "2 mm", low=-1e-12)
    )
    incline: Quantity | None = _quantity(
        "Angle to the horizontal, for a rolling ball",
        Kind("rad", "80.0 ± 0.2 deg", high=math.pi / 2 + 1e-9),
    )


@dataclass(frozen=True)
class Ruler:
    tick: Quantity = _quantity("Smallest printed division", _TICK, Quantity(1e-3, 7e-7, "m", True))
    position: str = _choice("Where the ruler is", "beside", "front-wall", "behind", "in-liquid")
    offset: Quantity | None = _quantity(
        "How far the ruler's face is behind that place; negative if nearer",
        Kind("m", "0.0 ± 0.5 mm", low=-1, high=1),
    )
    image: str | None = _key("A separate ruler picture or video", "ruler.jpg")
    points: tuple[float, ...] | None = _key(
        "Two picture points, x1,y1,x2,y2", "410,120,412,980", values.two_points
    )
    length: Quantity | None = _quantity("Distance between those points", Kind("m", "200.0 mm"))
    scale: Quantity | None = _key("A known scale, px/mm or mm/px", "8.60 px/mm", values.scale)
    """In px/m, whichever way up it was given."""


@dataclass(frozen=True)
class Camera:
    distance: Quantity | None = _quantity("Lens to the tube's axis", Kind("m", "410 ± 5 mm"))
    rate: Quantity | None = _quantity("True capture rate; overrides the file", _RATE)
    readout: Quantity | None = _quantity(
        "Rolling shutter: time from the top row to the bottom row; 0 ms for a global shutter",
        Kind("s", "15 ± 2 ms", low=-1, high=1),
    )


@dataclass(frozen=True)
class Site:
    gravity: Quantity = _quantity(
        "Local gravity", Kind("m/s^2", "9.812 ± 0.001 m/s2", high=30), STANDARD_GRAVITY
    )


@dataclass(frozen=True)
class Model:
    drag: str = _key("Wall and inertia model", "navier-stokes", values.word, "navier-stokes")
    ends: str = _choice("End correction", "exact", "none", "ladenburg", "lorentz")


@dataclass(frozen=True)
class Search:
    region: tuple[float, ...] | None = _key(
        "Look only in this box, x1,y1,x2,y2", "300,0,420,1280", values.box
    )
    time: tuple[float, float] | None = _key(
        "Look only in this part of the recording, as a player shows it", "2 to 9 s", values.span
    )
    point: tuple[float, ...] | None = _key(
        "A point on the ball, x,y or x,y,frame", "340,610,64", values.point
    )


@dataclass(frozen=True)
class FitChoices:
    window: tuple[tuple[float, float], ...] = _key(
        "Fit these true times; separate drops with ';'", "1.2 to 3.8 s", values.spans, ()
    )
    skip_frames: frozenset[int] = _key(
        "Frames to leave out", "41, 57-60", values.numbers, frozenset()
    )
    skip_drops: frozenset[int] = _key(
        "Drops to leave out, from 1", "2", values.numbers, frozenset()
    )


@dataclass(frozen=True)
class Table:
    time: str | None = _key("Time column, by name or number from 1", "t")
    position: str | None = _key("Position column, by name or number from 1", "y")
    unit: str | None = _key("Unit of the positions", "cm")
    time_unit: str | None = _key("Unit of the times", "ms")
    track: str | None = _key("Which track, where the file holds several", "mass A")
    sheet: str | None = _key("Which sheet of a workbook", "Run 1")
    decimal: str | None = _key("Decimal mark, where the file leaves it open", ",")
    encoding: str | None = _key("Text encoding, where the file leaves it open", "cp1252")


@dataclass(frozen=True)
class Timing:
    velocity: Quantity | None = _quantity("Terminal velocity", Kind("m/s", "60.6 ± 0.2 mm/s"))
    distance: Quantity | None = _quantity("Distance between the marks", Kind("m", "200.0 ± 0.5 mm"))
    time: tuple[Quantity, ...] = _key(
        "One or more stopwatch times", "3.31 s; 3.28 s; 3.35 s", values.times, ()
    )
    end_height: Quantity | None = _quantity(
        "Height of the last mark above the bottom", Kind("m", "40 mm")
    )


@dataclass(frozen=True)
class Setup:
    ball: Ball = Ball()
    fluid: Fluid = Fluid()
    tube: Tube = Tube()
    ruler: Ruler = Ruler()
    camera: Camera = Camera()
    site: Site = Site()
    model: Model = Model()
    search: Search = Search()
    fit: FitChoices = FitChoices()
    table: Table = Table()
    fall: Timing = Timing()
    readings: Mapping[str, Any] = field(default_factory=dict)
    """Parsed values of the keys that another instrument's method declares, by dotted name."""
    text: Mapping[str, str] = field(default_factory=dict)
    """Every key as it was written, by dotted name: enough to make this setup again."""

    @classmethod
    def from_text(cls, text: Mapping[str, str], extra: Mapping[str, Key] | None = None) -> Self:
        """Parse dotted keys. `extra` declares the keys of other instruments."""
        known = KEYS | dict(extra or {})
        parsed = {name: parse_key(name, written, known) for name, written in text.items()}
        sections = {
            prefix: section(
                **{
                    name.partition(".")[2]: value
                    for name, value in parsed.items()
                    if name in KEYS and name.startswith(prefix + ".")
                }
            )
            for prefix, section in _SECTIONS.items()
        }
        readings = {name: value for name, value in parsed.items() if name not in KEYS}
        return cls(**sections, readings=readings, text=dict(text))


_SECTIONS = {
    name: kind for name, kind in get_type_hints(Setup).items() if name not in ("readings", "text")
}
KEYS: dict[str, Key] = {
    f"{prefix}.{item.name}": item.metadata["key"]
    for prefix, section in _SECTIONS.items()
    for item in fields(section)
}


def check_name(name: str, known: Mapping[str, Key] = KEYS) -> None:
    """Refuse a key that does not exist, and suggest the nearest one."""
    if name in known:
        return
    section, _, last = name.rpartition(".")
    if last == "radius" and f"{section}.diameter" in known:
        raise SetupError(f"{name} is not a setup key. Give {section}.diameter, twice the radius.")
    near = difflib.get_close_matches(name, known, n=1, cutoff=0.8)
    near = near or [key for key in known if key.endswith(f".{last}")]
    near = near or difflib.get_close_matches(name, known, n=1, cutoff=0.7)
    hint = f"Did you mean {' or '.join(near)}?" if near else "'viscotrack init' lists them."
    raise SetupError(f"{name} is not a setup key. {hint}")


def parse_key(name: str, written: str, known: Mapping[str, Key] = KEYS) -> Any:
    """The value of one key, or a SetupError that begins with the key's name."""
    check_name(name, known)
    try:
        return known[name].parse(written.strip())
    except SetupError as error:
        raise SetupError(f"{name}: {error}") from None
