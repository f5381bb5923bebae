"""From a recording's backdrop and the setup to the evidence for one tube."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.errors import SetupError
from ...core.setup import Setup
from ...core.track import Track
from ..axes import Axes, fall_direction
from ..camera import Lens
from ..ruler.options import Option
from ..ruler.scale import CLICK
from ..vessel.edges import Edge, Edges, find_readings, likeliest
from ..vessel.rings import find_rings, lens_by_rings
from .ball import SeenBall
from .covering import with_ruler_on_the_glass
from .evidence import Evidence, Marks
from .marks import find_bands, is_sure, likeliest_marks, options_of, wants_bands
from .pictures import Pictures
from .rough import Rough, by_balls, by_width

_SIZES_MAY_BE_WRONG = 0.2
"""The odds left to a reading of the vessel whose width does not suit the ball at all."""
_MIDDLE = 0.3
"""Widths from a vessel's middle, beyond which a ball is all but at the wall."""
_LEAST_TAPER = 0.05
"""Of the width. Laboratory glass has under a fifth of this, and tumblers twice as much or more."""
_STEADY = 0.3
"""A ball whose speed in the picture changes by more than this share is still gaining speed."""


@dataclass(frozen=True)
class Gathered:
    evidence: Evidence
    options: tuple[Option, ...]
    tentative: frozenset[str]
    """Cues that were taken only because they seemed to agree, and so cannot contradict."""
    uncovered: Edges | None = None
    """The edges as they count if the marks turn out to be no ruler on the glass."""


def gather(pictures: Pictures, numbers: Sequence[int], setup: Setup) -> Gathered:
    """`numbers` are the drops that fall in this tube, from 1."""
    tracking, backdrop = pictures.tracking, pictures.tracking.backdrop
    tracks = [tracking.tracks[number - 1] for number in numbers]
    options = options_of(pictures, setup)
    size = pictures.size or next((option.scale.size for option in options), None)
    longest = max(map(pictures.pixels, tracks), key=lambda xy: math.dist(xy[0], xy[-1]))
    centre = (np.array(size) - 1) / 2 if size else (longest.min(axis=0) + longest.max(axis=0)) / 2
    axes = Axes.of(centre, fall_direction(longest))
    balls = tuple(
        SeenBall.of(track, pictures.pixels(track), axes, setup.ball.of_drop(number).diameter)
        for number, track in zip(numbers, tracks, strict=True)
    )
    rough = by_balls(balls)
    edges = _marked_edges(setup, axes, size)
    if backdrop is not None and setup.tube.edges is None:
        path = max((ball.path for ball in balls), key=lambda path: np.ptp(path[:, 1]))
        path = path[1] + (path - path[1]) / 0.8  # A ball's own path leaves out a tenth at each end.
        width = max((track.ball_size or (0, 4))[1] for track in tracks)
        readings = pictures.read(
            ("edges", numbers[0]),
            (axes, path.tobytes(), width),
            lambda: find_readings(backdrop, axes, path, width),
        )
        edges = likeliest(readings, lambda width: _odds_of(width, rough, setup))
    evidence = Evidence(setup, axes, balls, None, edges, tracking.frame_size or size)
    is_likely = edges and edges.is_sure and edges.off_centre(balls[0].path) < _MIDDLE
    if not (is_likely or evidence.is_sized):
        evidence = replace(evidence, edges=None)  # No stated size could check them.
    if evidence.edges and backdrop is not None:
        taper = _taper(evidence.edges, max(tracks, key=lambda track: len(track.t)), axes)
        evidence = replace(evidence, taper=taper, seems_in_bath=_seems_in_bath(balls, setup))
    tentative = {"tube"} if edges and not edges.is_sure else set()
    if edges and edges.is_sure and evidence.is_sized:
        rough = rough or by_width(edges.width, setup)
    option = likeliest_marks(options, rough, evidence)
    scale = option.scale if option else None
    if option and not is_sure(option, rough, evidence):
        tentative.add("marks")
    if wants_bands(setup):
        scale = find_bands(pictures, evidence, rough, numbers[0])
        tentative.add("marks")
    if scale:
        evidence = replace(evidence, marks=Marks.of(scale, axes, balls[0].path, setup))
    edges = evidence.edges
    if backdrop is not None:
        if covered := with_ruler_on_the_glass(evidence, backdrop):
            tentative.add("tube")  # The ruler's own edge may pass for the one that it hides.
        evidence = covered or evidence
        evidence = replace(evidence, lens=_lens(pictures, evidence, numbers[0]))
    return Gathered(evidence, options, frozenset(tentative), edges)


def _odds_of(width: float, ball: Rough | None, setup: Setup) -> float:
    """How well a vessel of this width in pixels suits the ball. A mistyped size has long tails."""
    if ball is None or not setup.tube.bore:
        return 1.0
    tube = by_width(width, setup)
    apart = (tube.value - ball.value) / math.hypot(tube.u, ball.u, 0 if setup.tube.jacket else 0.1)
    # A jacket shows the tube inside it as a second vessel, which only the sizes tell from it.
    least = 1e-9 if setup.tube.jacket else _SIZES_MAY_BE_WRONG
    return least + math.exp(-(apart**2) / 2)


def _taper(edges: Edges, track: Track, axes: Axes) -> float:
    """How much the edges converge beyond what the camera's pitch explains, or 0.

    A pitch changes the ball's speed in the picture twice as much as it changes the width. A taper
    leaves the speed almost as it is.
    """
    along = axes.from_picture(track.still_xy)[:, 1]
    middle = abs(along - (along.max() + along.min()) / 2) < 0.35 * np.ptp(along)
    if middle.sum() < 12:
        return 0.0
    t = track.t[middle] - track.t[middle].mean()
    (bend, speed, _), covariance = np.polyfit(t, along[middle], 2, cov=True)
    length = float(np.ptp(edges.left.points[:, 1]))
    speeding, u = length * 2 * np.array([bend, math.sqrt(covariance[0, 0])]) / speed**2
    widening = length * float(edges.right.line[0] - edges.left.line[0]) / edges.width
    taper = widening - float(speeding) / 2
    least = max(_LEAST_TAPER, 2 * u, 4 * edges.u_width / edges.width)
    is_tapered = min(abs(taper), widening * np.sign(taper)) > least and abs(speeding) < _STEADY
    return taper if is_tapered else 0.0


def _lens(pictures: Pictures, evidence: Evidence, number: int) -> Lens:
    """By the rings of a straight, round tube in air, seen from one place."""
    backdrop, axes, edges = pictures.tracking.backdrop, evidence.axes, evidence.edges
    tube = evidence.setup.tube
    is_plain = tube.diameter and not (tube.width or tube.jacket or evidence.bath or evidence.taper)
    is_wanted = not evidence.setup.camera.distance and evidence.frame == pictures.size
    if backdrop is None or edges is None or not (is_plain and is_wanted):
        return Lens()
    depends_on = axes, *edges.segments(axes)
    rings = pictures.read(("rings", number), depends_on, lambda: find_rings(backdrop, axes, edges))
    return lens_by_rings(rings, edges, max(backdrop.shape))


def _seems_in_bath(balls: Sequence[SeenBall], setup: Setup) -> bool:
    tube = setup.tube
    is_in_air = tube.diameter and not (tube.bath or tube.jacket)
    return bool(is_in_air) and all(ball.outline and ball.outline.is_round for ball in balls)


def _marked_edges(setup: Setup, axes: Axes, size: tuple[int, int] | None) -> Edges | None:
    if not setup.tube.edges or size is None:
        return None
    if not setup.tube.bore:
        raise SetupError("The edges give a scale only with tube.outer_diameter or tube.width.")
    lines = axes.from_picture(np.reshape(setup.tube.edges, (2, 2, 2)))
    left, right = sorted(lines, key=lambda line: line[:, 0].mean())
    steps = np.abs(np.diff(lines, axis=1))[:, 0]
    if left[:, 0].max() >= right[:, 0].min() or (steps[:, 0] > 0.3 * steps[:, 1]).any():
        raise SetupError(
            "tube.edges: the two lines do not run along the fall. Give two points far apart on "
            "one outer edge, then two on the other."
        )
    return Edges(Edge(left, CLICK / math.sqrt(2)), Edge(right, CLICK / math.sqrt(2)), CLICK)
