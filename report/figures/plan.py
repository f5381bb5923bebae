"""The rig from above: camera, tube, ruler and ball. All but the camera's distance is to scale."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from ...core.measured import Measured
from ...core.result import Drop
from ...core.rig import Rig, Spot
from ..display import MM
from ..style import BALL, INK, MUTED, TICK, TUBE, WASH
from .drawing import HALF, Drawing, place

_HEIGHT = 5.1
_CAMERA_ROOM = 1.5
"""In cm on paper, as `_HEIGHT` is."""
_USUAL_RADIUS = 0.02
_RULER_HALF_WIDTH = 0.008
_LABEL: dict[str, Any] = {"size": 7, "va": "center"}


def plan_figure(rig: Rig, drops: Sequence[Drop]) -> Drawing:
    radius = rig.outer_radius or rig.inner_radius or _USUAL_RADIUS
    balls = [(drop.place, (drop.ball_diameter or 0) / 2) for drop in drops if drop.place]
    # A ruler that the picture places only in depth is drawn beside the tube.
    ruler = rig.ruler and _point(rig.ruler, radius + 1.5 * _RULER_HALF_WIDTH)
    points = [(-radius, -radius), (radius, radius), *(_point(spot) for spot, _ in balls)]
    if ruler:
        points += [(ruler[0] + side * _RULER_HALF_WIDTH, ruler[1]) for side in (-1, 1)]
    across = max(abs(x) for x, _ in points)
    near, far = min(y for _, y in points), max(y for _, y in points)
    metres_per_cm = max(across / (HALF / 2 - 1.2), (far - near) / (_HEIGHT - _CAMERA_ROOM - 0.9))

    def paint(figure: Figure) -> None:
        axes = place(figure, 0, 0, 0, 0)
        cm = metres_per_cm
        foot = (near + far) / 2 - (_HEIGHT + _CAMERA_ROOM) / 2 * cm
        axes.set(xlim=(-HALF / 2 * cm, HALF / 2 * cm), ylim=(foot, foot + _HEIGHT * cm))
        axes.set_axis_off()
        _vessel(axes, rig)
        # The labels stand outside the vessel, on the side away from the ruler.
        side = -1 if not ruler or ruler[0] >= 0 else 1
        outside = side * (radius + 0.2 * cm)
        label: dict[str, Any] = _LABEL | {"ha": "right" if side < 0 else "left"}
        if rig.outer_radius or rig.inner_radius:
            name = "Tube" if rig.vessel == "round" else "Vessel"
            axes.text(outside, 0.25 * cm, name, **label)
        if ruler and rig.ruler:
            _ruler(axes, ruler, rig.ruler.depth, cm)
        for spot, size in balls:
            _ball(axes, spot, max(size, 0.05 * cm))
        if balls:
            x, y = _point(balls[0][0])
            axes.plot((outside - side * 0.08 * cm, x), (-0.3 * cm, y), color=MUTED, linewidth=0.4)
            axes.text(outside, -0.3 * cm, "Balls" if len(balls) > 1 else "Ball", **label)
        _camera(axes, rig.distance, foot, cm)

    return Drawing(HALF, _HEIGHT, paint)


def _point(spot: Spot, otherwise: float = 0.0) -> tuple[float, float]:
    return spot.sideways.value if spot.sideways else otherwise, spot.depth.value


def _vessel(axes: Axes, rig: Rig) -> None:
    for radius, colour in ((rig.outer_radius, TUBE), (rig.inner_radius, MUTED)):
        look: dict[str, Any] = {"edgecolor": colour, "facecolor": WASH, "linewidth": 0.8}
        if radius and rig.vessel == "square":
            axes.add_patch(Rectangle((-radius, -radius), 2 * radius, 2 * radius, **look))
        elif radius:
            axes.add_patch(Circle((0, 0), radius, **look))
    axes.plot(0, 0, "+", color=MUTED, markersize=5)


def _ruler(axes: Axes, at: tuple[float, float], depth: Measured, cm: float) -> None:
    x, y = at
    ends = (x - _RULER_HALF_WIDTH, x + _RULER_HALF_WIDTH)
    axes.plot(ends, (y, y), color=TICK, linewidth=2.5, solid_capstyle="butt")
    axes.plot((x, x), (y - depth.U95, y + depth.U95), color=INK, linewidth=0.6)
    side = 1 if x >= 0 else -1
    beside = x + side * (_RULER_HALF_WIDTH + 0.12 * cm)
    axes.text(beside, y, "Ruler", ha="left" if side > 0 else "right", **_LABEL)


def _ball(axes: Axes, spot: Spot, radius: float) -> None:
    x, y = _point(spot)
    axes.add_patch(Circle((x, y), radius, facecolor=BALL, edgecolor=INK, lw=0.5, zorder=3))
    wide, deep, gap = spot.sideways.U95 if spot.sideways else 0, spot.depth.U95, float("nan")
    bars = (x - wide, x + wide, gap, x, x), (y, y, gap, y - deep, y + deep)
    axes.plot(*bars, color=INK, linewidth=0.6, zorder=4)


def _camera(axes: Axes, distance: Measured, foot: float, cm: float) -> None:
    """Its line of sight is broken, since it stands farther off than the paper reaches."""
    outline = [(-35, 8), (35, 8), (35, 45), (10, 45), (17, 62), (-17, 62), (-10, 45), (-35, 45)]
    corners = [(x * cm / 100, foot + y * cm / 100) for x, y in outline]
    axes.add_patch(Polygon(corners, facecolor=MUTED, linewidth=0))
    sight = [(0, 0.62), (0, 0.9), (0.12, 0.97), (-0.12, 1.1), (0, 1.17)]
    xs, ys = [x * cm for x, _ in sight], [foot + y * cm for _, y in sight]
    axes.plot([*xs, 0], [*ys, 0], color=MUTED, linewidth=0.5, zorder=1.5)
    axes.text(0.5 * cm, foot + 0.3 * cm, f"Camera, at {MM.show(distance)}", **_LABEL)
