"""The numbers that make up a rig, each with what is known of it before the picture is looked at.

A value that the user stated has its own uncertainty. One that nobody stated has the spread among
casual rigs. docs/rig-fit.md lists them.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...core.quantity import Quantity
from ..camera import DISTORTION_SPREADS, FOCAL_SPREAD, PITCH_SPREAD
from ..cues.evidence import Evidence, Marks, outer_radius, wall_of

FREE = 5.0
"""The spread of a number of which nothing is known."""
# Water is 1.33, silicone oil 1.40, glycerol and most oils 1.47, honey 1.49.
_USUAL_INDEX = Quantity(1.44, 0.045, "", assumed=True)
# Borosilicate is 1.47, acrylic 1.49, window glass 1.52.
_GLASS_INDEX = Quantity(1.49, 0.02, "", assumed=True)
# A jacket is water between two walls of glass.
_JACKET_INDEX = Quantity(1.37, 0.02, "", assumed=True)
USUAL_DISTANCE = 0.4
# A ruler set within 1 mm of its place, and a camera within 1.5° of square, both rectangular.
_PLACED_BY_EYE = 0.001 / math.sqrt(3)
_CAMERA_YAW = math.radians(1.5) / math.sqrt(3)
_TURN_SPREAD = math.radians(7)
"""Of a square vessel that faces the camera by eye."""
_SIDE_FACE = 0.035
"""The share, in rms, that a side adds to the outline of a square vessel which is turned so. Edges
that were set by hand do not say whether one shows."""
_ON_THE_WALL = 0.0003
_BAND_THICKNESS = 0.001


@dataclass(frozen=True)
class Unknown:
    value: float
    spread: float
    source: str
    """The part of the budget that its doubt belongs to."""
    is_usual: bool = False
    """It is a guess, which is far out more often than a normal distribution would have it."""
    may_be_far: bool = False
    """It is far too low more often still, as the depth of a ruler that hangs on the backdrop."""


def unknowns_of(evidence: Evidence, scale: float) -> dict[str, Unknown]:
    """`scale` is a first guess, in pixels per metre."""
    setup, outer, wall = (
        evidence.setup,
        outer_radius(evidence.setup.tube),
        wall_of(evidence.setup.tube),
    )
    index = setup.fluid.refractive_index or _USUAL_INDEX
    glass = _JACKET_INDEX if setup.tube.jacket else _GLASS_INDEX
    lens = 1.0 if evidence.frame else 1e-3  # A table's positions are another program's business.
    distance = _distance(evidence, scale, outer.value)
    across = float(np.mean([ball.path[:, 0] for ball in evidence.balls]))
    unknowns = {
        "scale": Unknown(math.log(scale), FREE, "lens"),
        "distance": distance,
        "bearing": Unknown(across / scale / math.exp(distance.value), FREE, "pose"),
        "pitch": Unknown(0, PITCH_SPREAD, "pose", is_usual=True),
        "roll": Unknown(0, 0.02, "pose", is_usual=True),
        "k1": Unknown(0, DISTORTION_SPREADS[0] * lens, "distortion", is_usual=True),
        "k2": Unknown(0, DISTORTION_SPREADS[1] * lens, "distortion"),
        "outer": Unknown(math.log(outer.value), outer.u / outer.value, "tube"),
        "wall": Unknown(wall.value / outer.value, wall.u / outer.value, "index"),
        "index": Unknown(index.value, index.u, "index"),
        "glass": Unknown(glass.value, glass.u, "index"),
        "rim": Unknown(0, 1, "ball"),
    }
    if edges := evidence.edges:
        # Blur and shading move both edges, and not quite alike all along a real tube.
        u = edges.u_width / 2
        unknowns |= {f"edge{n}": Unknown(0, u / (1 + n), "edges") for n in range(3)}
        if evidence.taper:
            # Nobody said at which height it was measured. Most people measure the rim.
            slant = evidence.taper * edges.width / 4
            unknowns["edge0"] = Unknown(-abs(slant) / 2, math.hypot(u, slant), "tube")
            unknowns["edge1"] = Unknown(slant, abs(slant) / 4, "pose")
        if setup.tube.width:
            turn = _CAMERA_YAW if setup.ruler.position in ("beside", "behind") else _TURN_SPREAD
            unknowns["yaw"] = Unknown(0, turn, "pose", is_usual=True)
            unknowns |= {f"face{n}": Unknown(0, e.u, "edges") for n, e in enumerate(edges.face)}
            if not edges.face:
                side = _SIDE_FACE * edges.width / 2
                unknowns["edge0"] = Unknown(side / 3, math.hypot(u, side), "edges")
    if evidence.marks:
        unknowns |= _of_the_marks(evidence, evidence.marks, outer.value)
    for number, ball in enumerate(evidence.balls):
        if ball.outline:
            unknowns[f"smear{number}"] = Unknown(0, ball.outline.u_smear, "shape", is_usual=True)
        unknowns[f"depth{number}"] = Unknown(0, FREE, "release")
    return unknowns


def _distance(evidence: Evidence, scale: float, radius: float) -> Unknown:
    if stated := evidence.setup.camera.distance:
        return Unknown(math.log(stated.value), stated.u / stated.value, "distance")
    if evidence.frame is None:
        return Unknown(math.log(max(USUAL_DISTANCE, 4 * radius)), FOCAL_SPREAD, "lens")
    guess = max(math.exp(evidence.lens.value) * max(evidence.frame) / scale, 4 * radius)
    return Unknown(math.log(guess), FREE, "lens")


def _of_the_marks(evidence: Evidence, marks: Marks, radius: float) -> dict[str, Unknown]:
    if stated := evidence.setup.ruler.offset:
        offset = Unknown(stated.value, stated.u, "ruler-depth")
    elif marks.place == "taped":
        # A flat rule touches a round tube along one line only. Seen through it, it is far behind.
        spread = 0.001 if evidence.setup.tube.width else math.hypot(0.001, 0.2 * radius)
        offset = Unknown(0, spread, "ruler-depth", is_usual=True, may_be_far=True)
    elif marks.touches is not None:
        depth = -marks.touches * radius
        offset = Unknown(depth, 0.2 * radius, "ruler-depth", is_usual=True, may_be_far=True)
    elif marks.is_casual:
        spread = math.hypot(0.7 * radius, 0.012)
        offset = Unknown(0, spread, "ruler-depth", is_usual=True, may_be_far=True)
    elif marks.scale.kind == "bands":
        offset = Unknown(-_BAND_THICKNESS / 2, _BAND_THICKNESS / 2, "ruler-depth")
    elif marks.place in ("front-wall", "glass"):
        offset = Unknown(0, _ON_THE_WALL, "ruler-depth")
    else:
        # A camera turned a little to one side sees a ruler far from the ball at another depth.
        aside = marks.points[:, 0].mean() - evidence.balls[0].path[:, 0].mean()
        spread = math.hypot(_PLACED_BY_EYE, _CAMERA_YAW * aside / marks.scale.mean.value)
        offset = Unknown(0, spread, "ruler-depth")
    lean = math.radians(2.5 if marks.place == "near" else 0.3)
    return {
        "offset": offset,
        "lean": Unknown(0, lean, "ruler-depth", is_usual=True),
        "print": Unknown(0, marks.relative_u, "print"),
    }
