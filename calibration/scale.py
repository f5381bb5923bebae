"""The three ways to a scale: a known one, two points, or a ruler read from a picture."""

import math

import numpy as np

from viscotrack.core.errors import SetupError
from viscotrack.core.measured import Measured
from viscotrack.core.quantity import Quantity
from viscotrack.core.record import Floats, Image
from viscotrack.core.scale import PixelMap, Scale, Tick
from viscotrack.core.setup import Ruler, Setup

from .pixel_map import fit_map, spread, to_plane

Size = tuple[int, int]
_CLICK = 0.7
"""Standard uncertainty, in pixels, of a point that someone picked by eye."""


def read_scale(picture: Image | None, setup: Setup, size: Size | None = None) -> Scale:
    """The scale in the recording's pixels.

    `size` is the recording's width and height, where `picture` is a separate one or None.
    Two points win over a known scale, and either wins over a ruler in the picture.
    """
    ruler = setup.ruler
    own_size = size if picture is None else (picture.shape[1], picture.shape[0])
    if ruler.points or (ruler.length and not ruler.scale):
        return _from_points(ruler, own_size)
    if ruler.scale:
        return Scale(
            kind="given",
            mean=_measured(ruler.scale.value, ruler.scale.u),
            description="Given in the setup",
            size=size or own_size,
            relative_u=ruler.scale.u / ruler.scale.value,
            assumed=ruler.scale.assumed,
        )
    raise SetupError("There is no picture to read a ruler from. Give ruler.scale.")


def _from_points(ruler: Ruler, size: Size | None) -> Scale:
    if ruler.points is None or ruler.length is None:
        missing = "ruler.length" if ruler.points else "ruler.points"
        raise SetupError(
            f"{missing} is missing. Give both ruler.points, as x1,y1,x2,y2, and ruler.length, "
            "the distance between them."
        )
    xy = np.reshape(np.array(ruler.points, float), (2, 2))
    if size and ((xy < -1) | (xy > size)).any():
        raise SetupError(
            f"ruler.points lie outside the picture, which is {size[0]} × {size[1]} px. Count "
            "pixels from the top-left corner of the upright picture."
        )
    positions = np.array([0, ruler.length.value])
    # With no picture, take the points to straddle its middle.
    frame = size or tuple(np.abs(xy).sum(axis=0) + 1)
    pixel_map, _ = fit_map(xy, positions, frame, _CLICK)
    return Scale(
        kind="points",
        mean=_mean(pixel_map, xy, ruler.length),
        description=f"Two points {ruler.length.value * 1e3:.5g} mm apart",
        ticks=tuple(
            Tick(x=x, y=y, position=position, residual=0, major=True)
            for (x, y), position in zip(xy, positions, strict=True)
        ),
        map=pixel_map,
        size=size,
        relative_u=ruler.length.u / ruler.length.value,
        assumed=ruler.length.assumed,
    )


def _mean(pixel_map: PixelMap, xy: Floats, unit: Quantity) -> Measured:
    """Pixels per metre between the first mark and the last. All lengths are in terms of `unit`."""

    def length(coefficients: Floats | None) -> float:
        return float(np.ptp(to_plane(pixel_map, xy[[0, -1]], coefficients)[:, 0]))

    value = math.dist(xy[0], xy[-1]) / length(None)
    relative = math.hypot(spread(pixel_map, length) / length(None), unit.u / unit.value)
    return _measured(value, value * relative)


def _measured(value: float, u: float) -> Measured:
    return Measured(value=value, u=u, U95=1.96 * u, unit="px/m")
