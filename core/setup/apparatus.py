"""The keys that describe the ball, the liquid, the rig and the model."""

import functools
import math
import re
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..errors import SetupError
from ..quantity import Kind, Quantity
from . import values
from .key import Key, choice_key, quantity_key, text_key

STANDARD_GRAVITY = Quantity(9.80665, 0.015, "m/s^2", assumed=True)
"""Gravity at sea level runs from 9.780 to 9.832 m/s²; `u` takes that range as rectangular."""
# A class II rule may be 0.36 mm out over 300 mm, taken as rectangular.
_TICK = Kind("m", "1 mm", high=1, tolerance=7e-4)
# A camera sold as 30 Hz may run at 29.97 Hz.
_RATE = Kind("Hz", "240 Hz", high=1e7, tolerance=1e-3)


_VOLUME_TICK = Kind("m^3", "5 mL", high=1, tolerance=3e-3)
"""A class A cylinder may be out by 0.5 % of its volume (ISO 4788), taken as rectangular."""
_USUAL_TICK = Quantity(1e-3, 7e-7, "m", True)
_POSITIONS = ("beside", "front-wall", "behind", "in-liquid", "none")


@dataclass(frozen=True)
class PerDrop(Quantity):
    """One quantity for each drop of a recording. By itself it is the first."""

    each: tuple[Quantity, ...] = ()


def _per_drop(kind: Kind, text: str) -> Quantity:
    parts = [part for part in re.split(r";|(?<=[A-Za-z]),", text) if part.strip()] or [text]
    unit = re.search(r"[^\W\d]+$", parts[-1].strip())
    each = tuple(
        kind.parse(
            f"{part} {unit[0]}" if unit and not re.search("[A-Za-z]", part) else part.strip()
        )
        for part in parts
    )
    return each[0] if len(each) == 1 else PerDrop(**vars(each[0]), each=each)


def _per_drop_key(help: str, kind: Kind) -> Any:
    return text_key(help, kind.example, functools.partial(_per_drop, kind))


def _tick(text: str) -> Quantity:
    is_volume = re.search(r"(?i)(l|lit[er]+s?|cc|m\^?[3³])$", text)
    return (_VOLUME_TICK if is_volume else _TICK).parse(text)


def _two_lines(text: str) -> tuple[float, ...]:
    if values.word(text) == "none":
        return ()
    numbers = re.split(r"[\s,;]+", text.strip("()[] "))
    if len(numbers) != 8:
        raise SetupError(f"'{text}' is not four points. Write x1,y1,x2,y2 for each edge in turn.")
    return (*values.two_points(",".join(numbers[:4])), *values.two_points(",".join(numbers[4:])))


@dataclass(frozen=True)
class Ball:
    diameter: Quantity | None = _per_drop_key(
        "Diameter; a list with ';' for balls of several sizes",
        Kind("m", "4.000 ± 0.005 mm", high=1),
    )
    density: Quantity | None = quantity_key("Density", Kind("kg/m^3", "7810 ± 10 kg/m3", high=23e3))
    mass: Quantity | None = _per_drop_key(
        "Mass, in place of density", Kind("kg", "0.2617 ± 0.0002 g")
    )
    material: str | None = text_key("Material, in place of density", "chrome steel")

    def of_drop(self, number: int) -> Self:
        """The ball of one drop, counted from 1."""
        diameter, mass = (
            given.each[number - 1] if isinstance(given, PerDrop) else given
            for given in (self.diameter, self.mass)
        )
        return replace(self, diameter=diameter, mass=mass)

    def lists(self) -> dict[str, int]:
        """The length of each key that is a list."""
        given = {"ball.diameter": self.diameter, "ball.mass": self.mass}
        return {key: len(each.each) for key, each in given.items() if isinstance(each, PerDrop)}


@dataclass(frozen=True)
class Fluid:
    density: Quantity | None = quantity_key("Density", Kind("kg/m^3", "1260 ± 2 kg/m3", high=23e3))
    name: str | None = text_key("Name; water and glycerol mixtures are known", "glycerol 99.5 %")
    temperature: Quantity | None = quantity_key("Temperature", Kind("K", "21.0 ± 0.2 °C"))
    temperature_coefficient: Quantity | None = quantity_key(
        "How fast the viscosity changes with temperature", Kind("1/K", "8 %/K", low=-1, high=1)
    )
    refractive_index: Quantity | None = quantity_key(
        "Refractive index", Kind("", "1.470 ± 0.002", low=0.999, high=2.5)
    )
    reference_viscosity: Quantity | None = quantity_key(
        "A certified or expected viscosity to compare with", Kind("Pa*s", "1.41 ± 0.01 Pa s")
    )


@dataclass(frozen=True)
class Tube:
    diameter: Quantity | None = quantity_key("Inner diameter", Kind("m", "36.6 ± 0.1 mm"))
    width: Quantity | None = quantity_key("Inner width of a square vessel", Kind("m", "100 ± 1 mm"))
    front_to_back: Quantity | None = quantity_key(
        "Inner length from front to back, if it is rectangular", Kind("m", "60 ± 1 mm")
    )
    wall: Quantity | None = quantity_key("Wall thickness", Kind("m", "2.0 ± 0.1 mm", low=-1e-12))
    outer_diameter: Quantity | None = quantity_key(
        "Outer diameter, by callipers", Kind("m", "40.6 ± 0.1 mm")
    )
    bath: Quantity | None = quantity_key(
        "From the front wall of a flat water bath to the tube's axis", Kind("m", "60 mm")
    )
    jacket: Quantity | None = quantity_key(
        "Outer diameter of a round water jacket", Kind("m", "70.0 ± 0.1 mm")
    )
    edges: tuple[float, ...] | None = text_key(
        "Two picture points on each outer edge, or none",
        "250,100,252,900,430,100,428,900",
        _two_lines,
    )
    liquid_height: Quantity | None = quantity_key("Depth of the liquid", Kind("m", "280 ± 2 mm"))
    off_axis: Quantity | None = quantity_key(
        "How far from the axis the ball may be", Kind("m", "2 mm", low=-1e-12)
    )
    incline: Quantity | None = quantity_key(
        "Angle to the horizontal, for a rolling ball",
        Kind("rad", "80.0 ± 0.2 deg", high=math.pi / 2 + 1e-9),
    )

    @property
    def bore(self) -> Quantity | None:
        """The inner diameter, or a square vessel's inner width."""
        return self.diameter or self.width

    def __post_init__(self) -> None:
        """The outer diameter gives the bore, with the stated wall or a usual one."""
        outer, inner = self.outer_diameter, self.bore
        self._check_surroundings()
        if outer is None:
            return
        wall = self.wall or usual_wall(outer.value)
        bore = outer.value - 2 * wall.value
        u = math.hypot(outer.u, 2 * wall.u)
        if (inner.value > outer.value) if inner else bore <= 0:
            raise SetupError(
                f"tube.outer_diameter is {outer.value * 1e3:.4g} mm, too small for "
                f"{'the bore' if inner else 'tube.wall'}. Check them, and their units."
            )
        if inner is None:
            object.__setattr__(
                self, "diameter", Quantity(bore, u, "m", outer.assumed or wall.assumed)
            )
        elif self.wall and abs(bore - inner.value) > max(4 * math.hypot(u, inner.u), 0.02 * bore):
            raise SetupError(
                f"tube.outer_diameter less twice tube.wall is {bore * 1e3:.4g} mm, but the bore is "
                f"given as {inner.value * 1e3:.4g} mm. Keep the two that you measured."
            )

    def _check_surroundings(self) -> None:
        across = self.outer_diameter or self.diameter
        if self.jacket and self.width and not self.diameter:
            raise SetupError("tube.jacket is for a round tube. Leave it out for a square vessel.")
        if self.jacket and across and self.jacket.value <= across.value:
            raise SetupError(
                f"tube.jacket is {self.jacket.value * 1e3:.4g} mm, too small for a tube of "
                f"{across.value * 1e3:.4g} mm. Give the jacket's outer diameter."
            )


def usual_wall(diameter: float) -> Quantity:
    """Laboratory glass of 20 to 100 mm has walls of about 1.5 to 3.5 mm."""
    wall = min(0.0013 + 0.02 * diameter, 0.15 * diameter)
    return Quantity(wall, 0.27 * wall, "m", assumed=True)


@dataclass(frozen=True)
class Ruler:
    tick: Quantity = text_key(
        "Smallest printed division, or a cylinder's in mL", _TICK.example, _tick, _USUAL_TICK
    )
    position: str | None = field(
        default=None,
        metadata={
            "key": Key(
                "Where the ruler is, if you placed it with care",
                _POSITIONS[0],
                functools.partial(values.one_of, _POSITIONS),
                _POSITIONS,
            )
        },
    )
    offset: Quantity | None = quantity_key(
        "How far the ruler's face is behind that place; negative if nearer",
        Kind("m", "0.0 ± 0.5 mm", low=-1, high=1),
    )
    image: str | None = text_key("A separate ruler picture or video", "ruler.jpg")
    points: tuple[float, ...] | None = text_key(
        "Two picture points, x1,y1,x2,y2", "410,120,412,980", values.two_points
    )
    near: tuple[float, ...] | None = text_key(
        "A picture point on the row of marks to use, x,y", "410,600", values.point
    )
    length: Quantity | None = quantity_key(
        "Distance between those points, or two bands on the tube", Kind("m", "200.0 mm")
    )
    scale: Quantity | None = text_key("A known scale, px/mm or mm/px", "8.60 px/mm", values.scale)
    """In px/m, whichever way up it was given."""

    @property
    def tick_stated(self) -> bool:
        return self.tick is not _USUAL_TICK


@dataclass(frozen=True)
class Camera:
    distance: Quantity | None = quantity_key("Lens to the tube's axis", Kind("m", "410 ± 5 mm"))
    rate: Quantity | None = quantity_key("True capture rate; overrides the file", _RATE)
    readout: Quantity | None = quantity_key(
        "Rolling shutter: time from the top row to the bottom row; 0 ms for a global shutter",
        Kind("s", "15 ± 2 ms", low=-1, high=1),
    )


@dataclass(frozen=True)
class Site:
    gravity: Quantity = quantity_key(
        "Local gravity", Kind("m/s^2", "9.812 ± 0.001 m/s2", high=30), STANDARD_GRAVITY
    )


@dataclass(frozen=True)
class Model:
    drag: str = text_key("Wall and inertia model", "navier-stokes", values.word, "navier-stokes")
    ends: str = choice_key("End correction", "exact", "none", "ladenburg", "lorentz")
