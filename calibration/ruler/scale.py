"""The three ways to a scale: a known one, two points, or a ruler read from a picture."""

import numpy as np

from ...core.errors import MeasurementError, SetupError
from ...core.record import Image
from ...core.scale import Scale, Tick
from ...core.setup import Setup
from ...core.setup.apparatus import Ruler
from .options import Option, ruler_options
from .pixel_map import fit_map, mean_scale, per_metre
from .resize import Size, resized
from .spacing import Trust

OTHER_WAYS = (
    "Give a picture of a ruler taken from the same place as ruler.image, two points with "
    "ruler.points and their distance as ruler.length, or ruler.scale, such as '8.60 ± 0.02 px/mm'."
)
CLICK = 0.7
"""Standard uncertainty, in pixels, of a point that someone picked by eye."""


def read_scale(picture: Image | None, setup: Setup, size: Size | None = None) -> Scale:
    """The scale in the recording's pixels.

    `size` is the recording's width and height, where `picture` is a separate one or None.
    Two points win over a known scale, and either wins over a ruler in the picture.
    """
    ruler = setup.ruler
    own_size = size if picture is None else (picture.shape[1], picture.shape[0])
    if ruler.points or (ruler.length and not ruler.scale):
        return resized(_from_points(ruler, own_size), size)
    if ruler.scale:
        return Scale(
            kind="given",
            mean=per_metre(ruler.scale.value, ruler.scale.u),
            description="Given in the setup",
            size=size or own_size,
            relative_u=ruler.scale.u / ruler.scale.value,
            assumed=ruler.scale.assumed,
        )
    if picture is None:
        raise SetupError(f"The positions are in pixels, and there is no scale. {OTHER_WAYS}")
    return _best_scale(ruler_options(picture, ruler, size))


def _best_scale(options: tuple[Option, ...]) -> Scale:
    if options and options[0].trust > Trust.REFUSED:
        return options[0].scale
    message = "No ruler was found: nothing in the picture has evenly spaced long and short ticks."
    if options:
        middle = options[0].scale.ticks[len(options[0].scale.ticks) // 2]
        message += (
            f" If the marks near x = {middle.x:.0f}, y = {middle.y:.0f} are a scale, as on a "
            "measuring cylinder, give their spacing as ruler.tick."
        )
    raise MeasurementError(f"{message} {OTHER_WAYS}")


def _from_points(ruler: Ruler, size: Size | None) -> Scale:
    if ruler.points is None or ruler.length is None:
        missing = "ruler.length" if ruler.points else "ruler.points"
        raise SetupError(f"{missing} is missing. Give both ruler.points and ruler.length.")
    xy = np.reshape(np.array(ruler.points, float), (2, 2))
    if size and ((xy < -1) | (xy > size)).any():
        raise SetupError(
            f"ruler.points lie outside the picture, which is {size[0]} × {size[1]} px. Count "
            "pixels from the top-left corner of the upright picture."
        )
    positions = np.array([0, ruler.length.value])
    # With no picture, take the points to straddle its middle.
    frame = size or tuple(np.abs(xy).sum(axis=0) + 1)
    pixel_map, _ = fit_map(xy, positions, frame, CLICK)
    return Scale(
        kind="points",
        mean=mean_scale(pixel_map, xy, ruler.length),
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
