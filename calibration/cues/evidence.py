"""All that one fit of the rig has to go on. Points are across and along the fall."""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from ...core.quantity import Quantity
from ...core.record import Floats
from ...core.scale import Scale
from ...core.setup import Setup
from ...core.setup.apparatus import Tube, usual_wall
from ..axes import Axes
from ..camera import Lens
from ..ruler.scale import CLICK
from ..vessel.edges import Edges
from .ball import SeenBall

_USUAL_RADIUS = Quantity(0.025, 0.012, "m", assumed=True)
_USUAL_BATH = 3.0
"""In radii of the tube. One more or less changes the speed by about 0.1 %."""
_GROUPS = 14
_ACROSS_FALL = 0.02
"""For a length at right angles to the fall, along which no tilt can be seen."""


@dataclass(frozen=True)
class Marks:
    """Points at known distances along a line: ticks, bands, clicks, or a given scale's ends."""

    scale: Scale
    points: Floats
    positions: Floats
    u: float
    """Of each point, in pixels."""
    relative_u: float
    """Of all the distances alike."""
    place: str
    """As `ruler.position`; or near, taped (it overlaps the vessel), through (seen through the
    vessel) or glass (on its curve)."""
    touches: float | None = None
    """How many radii before the axis a ruler that is near touches a round tube."""

    @property
    def is_casual(self) -> bool:
        """Nobody said where they are."""
        return self.place in ("near", "taped")

    @classmethod
    def of(cls, scale: Scale, axes: Axes, path: Floats, setup: Setup) -> Self:
        if scale.ticks:
            points, positions, u = _thinned(scale, axes)
        else:
            points, u = path[[0, -1]], 0.01
            positions = np.array([0, math.dist(*points) / scale.mean.value])
        chord = points[-1] - points[0]
        askew = _ACROSS_FALL * chord[0] ** 2 / (chord @ chord)
        place = _place(scale, float(points[:, 0].mean() - path[:, 0].mean()), setup)
        return cls(scale, points, positions, u, math.hypot(scale.relative_u, askew), place)


@dataclass(frozen=True)
class Evidence:
    setup: Setup
    axes: Axes
    balls: tuple[SeenBall, ...]
    marks: Marks | None
    edges: Edges | None
    frame: tuple[int, int] | None
    """The size of the camera's picture. None for a table that comes with no picture."""
    taper: float = 0.0
    """The share by which the vessel itself widens along the fall."""
    seems_in_bath: bool = False
    """No bath is stated, but a round tube does not stretch the ball as it would in air."""
    lens: Lens = field(default_factory=Lens)

    @property
    def is_sized(self) -> bool:
        return bool(self.setup.tube.bore)

    @property
    def bath(self) -> float | None:
        """From a flat bath's front wall to the axis."""
        tube = self.setup.tube
        usual = _USUAL_BATH * outer_radius(tube).value if self.seems_in_bath else None
        return tube.bath.value if tube.bath else usual

    @property
    def inner_radius(self) -> float:
        return outer_radius(self.setup.tube).value - wall_of(self.setup.tube).value


def outer_radius(tube: Tube) -> Quantity:
    """Of the outline: that of a jacket, or half the outer width of a square vessel."""
    if outer := tube.jacket or tube.outer_diameter:
        return Quantity(outer.value / 2, outer.u / 2, "m", outer.assumed)
    bore = tube.bore
    if bore is None:
        return _USUAL_RADIUS
    wall = wall_of(tube)
    u = math.hypot(bore.u / 2, wall.u)
    return Quantity(bore.value / 2 + wall.value, u, "m", bore.assumed or wall.assumed)


def wall_of(tube: Tube) -> Quantity:
    """All that lies between the outline and the liquid."""
    bore, outer = tube.bore, tube.jacket or tube.outer_diameter
    if (tube.jacket or tube.wall is None) and bore and outer:
        u = math.hypot(outer.u, bore.u) / 2
        return Quantity((outer.value - bore.value) / 2, u, "m", outer.assumed or bore.assumed)
    return tube.wall or usual_wall(bore.value if bore else 2 * _USUAL_RADIUS.value)


def _thinned(scale: Scale, axes: Axes) -> tuple[Floats, Floats, float]:
    """Neighbouring ticks share their errors, so they count in groups."""
    ticks = np.array([(tick.x, tick.y, tick.position, tick.residual) for tick in scale.ticks])
    if scale.kind == "ruler":
        ticks = np.array(
            [part.mean(axis=0) for part in np.array_split(ticks, _GROUPS) if len(part)]
        )
    # A band may sit a quarter of a millimetre crooked.
    u = {"ruler": math.hypot(0.05, np.std(ticks[:, 3])), "bands": 0.00025 * scale.mean.value}
    return axes.from_picture(ticks[:, :2]), ticks[:, 2], u.get(scale.kind, CLICK)


def _place(scale: Scale, from_ball: float, setup: Setup) -> str:
    ruler = setup.ruler
    aside = from_ball / (outer_radius(setup.tube).value * scale.mean.value)
    is_volume = scale.kind == "ruler" and ruler.tick.unit != "m"
    if scale.kind == "bands" or is_volume or ruler.position == "front-wall":
        return "glass" if _is_on_glass(scale, aside, setup) else "front-wall"
    if ruler.position == "behind" and (abs(aside) < 1 or not scale.ticks):
        return "through"
    if ruler.position in (None, "none"):
        if ruler.offset or scale.kind == "given":
            return "beside"
        return "taped" if abs(aside) < 1 and scale.kind == "ruler" and not ruler.image else "near"
    return ruler.position


def _is_on_glass(scale: Scale, aside: float, setup: Setup) -> bool:
    """Marks that are printed round the tube slant as they turn away. A flat rule's do not."""
    if setup.tube.width or not scale.ticks or (abs(aside) > 1.2 and scale.kind != "bands"):
        return False
    if scale.kind != "ruler" or scale.map is None or setup.ruler.tick.unit != "m":
        return True
    distance = setup.camera.distance.value if setup.camera.distance else 0.0
    distance = distance or 2 * scale.map.radius / scale.mean.value
    return abs(scale.map.fan * distance / scale.map.coefficients[1]) > 0.4 * abs(aside)
