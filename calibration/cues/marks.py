"""Which marks could give the scale: a ruler, a cylinder's, two bands, or what the user gave."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.errors import SetupError
from ...core.record import Floats
from ...core.scale import Scale, Tick
from ...core.setup import Setup
from ...core.setup.apparatus import Ruler
from ..axes import Axes
from ..camera import USUAL_FOCAL
from ..ruler.options import Option, ruler_options
from ..ruler.pixel_map import per_metre
from ..ruler.scale import read_scale
from ..ruler.spacing import Trust, near
from ..vessel.bands import Arc, find_arcs
from .evidence import Evidence, outer_radius
from .pictures import TABLE_SCALE, Pictures
from .rough import Rough, by_marks, by_width

_LOG_ODDS = {Trust.CONFIRMED: 3.0, Trust.UNCONFIRMED: -0.5, Trust.CONTRADICTED: -3.0}
"""That a reading of marks is right, by their pattern alone."""


def in_lengths(setup: Setup) -> Ruler:
    """Marks of V on a cylinder are V over its cross-section apart."""
    ruler, tube = setup.ruler, setup.tube
    if ruler.tick.unit == "m":
        return ruler
    bore = tube.bore
    if bore is None:
        raise SetupError("ruler.tick is a volume, which gives a length only with tube.diameter.")
    length = ruler.tick.value / bore.value**2 / (1 if tube.width else math.pi / 4)
    u = length * math.hypot(ruler.tick.u / ruler.tick.value, 2 * bore.u / bore.value)
    return replace(
        ruler, tick=replace(ruler.tick, value=length, u=u, unit="m"), position="front-wall"
    )


def wants_bands(setup: Setup) -> bool:
    return bool(setup.ruler.length and not (setup.ruler.points or setup.ruler.scale))


def options_of(pictures: Pictures, setup: Setup) -> tuple[Option, ...]:
    """A scale that the user gave is the only option. Else all that the marks could mean."""
    ruler, backdrop, size = in_lengths(setup), pictures.tracking.backdrop, pictures.size
    if pictures.tracking.unit == "m":
        return (Option(TABLE_SCALE, Trust.CONFIRMED, 0),)

    def reading() -> tuple[Option, ...]:
        picture = pictures.ruler() if pictures.ruler else backdrop
        if ruler.points or ruler.scale or (ruler.length and backdrop is None):
            return (Option(read_scale(picture, setup, size), Trust.CONFIRMED, 0),)
        if picture is None:
            raise SetupError(
                "The positions have no unit of length. If they are lengths, give table.unit, such "
                "as cm. If they are pixels, give ruler.scale (such as '8.60 px/mm'), ruler.image, "
                "or ruler.points with ruler.length."
            )
        is_unwanted = ruler.length or ruler.position == "none"
        return () if is_unwanted else ruler_options(picture, ruler, size)

    return pictures.read("ruler", (replace(ruler, offset=None), ruler.tick_stated), reading)


def likeliest_marks(
    options: Sequence[Option], others: Rough | None, evidence: Evidence
) -> Option | None:
    """The reading with the best odds, given the scale by the `others`. None for no ruler."""
    kept = _admitted(options, others, evidence)

    def log_odds(option: Option | None) -> float:
        if option is None:
            return 0.0
        own = _LOG_ODDS[option.trust] - 0.1 * kept.index(option)
        return own + by_marks(option.scale).agreement(others)

    return max(kept, key=log_odds)


def _admitted(
    options: Sequence[Option], ball: Rough | None, evidence: Evidence
) -> list[Option | None]:
    """Marks on the tube itself may be any distance apart, so no unit is guessed for them."""
    setup = evidence.setup
    kept: list[Option | None] = [
        option
        for option in options
        if option.trust > Trust.REFUSED
        and (
            option.trust == Trust.CONFIRMED
            or _is_as_stated(option, setup)
            or not _is_on_tube(option, ball, evidence)
        )
    ]
    is_wanted = setup.ruler.near or setup.ruler.image or ball is None
    return kept if kept and (is_wanted or options[0].scale.kind != "ruler") else [*kept, None]


def is_sure(option: Option, ball: Rough | None, evidence: Evidence) -> bool:
    setup, ruler = evidence.setup, evidence.setup.ruler
    if option.scale.kind != "ruler" or ruler.near or ruler.image or _is_as_stated(option, setup):
        return True
    is_placed = ruler.position or not _is_on_tube(option, ball, evidence)
    return option.trust == Trust.CONFIRMED and bool(is_placed)


def _is_as_stated(option: Option, setup: Setup) -> bool:
    steps = np.diff([tick.position for tick in option.scale.ticks])
    ruler = in_lengths(setup)
    return ruler.tick_stated and len(steps) > 0 and near(float(steps.min()), ruler.tick.value)


def _is_on_tube(option: Option, ball: Rough | None, evidence: Evidence) -> bool:
    if ball is None or not option.scale.ticks:
        return False
    middle = option.scale.ticks[len(option.scale.ticks) // 2]
    point = evidence.axes.from_picture(np.array([[middle.x, middle.y]]))
    if evidence.edges and evidence.edges.is_sure:
        return evidence.edges.off_centre(point) < 0.5
    aside = point[0, 0] - evidence.balls[0].path[1, 0]
    return bool(abs(aside) < outer_radius(evidence.setup.tube).value * math.exp(ball.value))


def find_bands(
    pictures: Pictures, evidence: Evidence, ball: Rough | None, tube: int
) -> Scale | None:
    backdrop, axes, setup = pictures.tracking.backdrop, evidence.axes, evidence.setup
    assert backdrop is not None and evidence.frame is not None
    radius = outer_radius(setup.tube).value
    if edges := evidence.edges:
        left, right = edges.left.line, edges.right.line
        middle, half = (left + right) / 2, (right - left) / 2
        rough = by_width(2 * half[1], setup)
    elif ball:
        rough, middle = ball, np.array([0, evidence.balls[0].path[1, 0]])
        half = np.array([0, 0.7 * radius * math.exp(ball.value)])
    else:
        return None
    arcs = pictures.read(
        ("arcs", tube), (axes, *middle, *half), lambda: find_arcs(backdrop, axes, middle, half)
    )
    guess = USUAL_FOCAL * max(evidence.frame) / math.exp(rough.value)
    nearer = radius / (setup.camera.distance.value if setup.camera.distance else guess)
    return _bands_among(arcs, Rough(rough.value + nearer, rough.u), axes, setup)


def _bands_among(arcs: Sequence[Arc], expected: Rough, axes: Axes, setup: Setup) -> Scale | None:
    """The two clearest arcs that are about ruler.length apart. `expected` is for the near wall."""
    length = setup.ruler.length
    assert length is not None

    def apart(pair: tuple[Arc, ...]) -> float:
        return float(abs(pair[0].shape[0] - pair[1].shape[0])) + 1e-9

    def agreement(pair: tuple[Arc, ...]) -> float:
        return Rough(math.log(apart(pair) / length.value), 0.01).agreement(expected)

    def merit(pair: tuple[Arc, ...]) -> float:
        weaker, stronger = sorted(arc.strength * arc.coverage for arc in pair)
        return agreement(pair) + 2 * math.log(weaker) + 2 * math.log(weaker / stronger)

    fitting = [pair for pair in itertools.combinations(arcs, 2) if agreement(pair) > 1]
    if not fitting:
        return None
    best = tuple(sorted(max(fitting, key=merit), key=lambda arc: arc.shape[0]))
    mean, relative_u = apart(best) / length.value, length.u / length.value
    return Scale(
        kind="bands",
        mean=per_metre(mean, mean * math.hypot(relative_u, 0.00035 / length.value)),
        description=f"Two bands {length.value * 1e3:.5g} mm apart",
        ticks=tuple(
            Tick(x=x, y=y, position=position, residual=0, major=True)
            for arc, position in zip(best, (0, length.value), strict=True)
            for x, y in axes.to_picture(_ends_and_middle(arc.points)).tolist()
        ),
        relative_u=relative_u,
        assumed=length.assumed,
    )


def _ends_and_middle(points: Floats) -> Floats:
    return points[[0, len(points) // 2, -1]]
