"""The fit's covariance as three lines of the budget, each with its cheapest next step."""

import math

from ...core.measured import Influence
from ..cues.evidence import Evidence, outer_radius
from ..rig.solving import Estimate

_LINES = {
    "scale": ("Scale", ("marks", "print", "edges", "tube", "ball", "distortion", "conflict")),
    "optics": (
        "Refraction and ruler depth",
        ("index", "distance", "lens", "pose", "ruler-depth", "uncorrected"),
    ),
    "ball-depth": ("Ball's distance from the camera", ("release", "shape")),
}
_LENGTH_KEYS = {"ruler": "ruler.tick", "given": "ruler.scale"}
_PLACE_A_RULER = "Stand a millimetre ruler level with the tube's axis, and give ruler.position."


def influences(speed: Estimate, evidence: Evidence, is_in_metres: bool) -> tuple[Influence, ...]:
    """`speed` is the logarithm of one fall's speed."""
    lines = []
    listed = {source for _, sources in _LINES.values() for source in sources}
    for name, (label, sources) in _LINES.items():
        # A source that no line claims still counts, under the scale.
        others = sorted(speed.variances.keys() - listed) if name == "scale" else []
        parts = {source: speed.variances.get(source, 0.0) for source in (*sources, *others)}
        assumed, remedy = _next_step(max(parts, key=parts.__getitem__), evidence)
        if name == "scale" and is_in_metres:
            label = "Scale of the table"
            remedy = "Analyse the recording itself, or export pixels and give ruler.scale."
        lines.append(
            Influence(
                name=name,
                label=label,
                relative_u=math.sqrt(sum(parts.values())),
                shared=name != "ball-depth",
                assumed=assumed,
                remedy=remedy,
            )
        )
    return tuple(lines)


def missing_optics(evidence: Evidence) -> list[str]:
    """The keys without which a scale that comes with no picture is not corrected."""
    setup = evidence.setup
    given = {
        "camera.distance": setup.camera.distance,
        "tube.diameter": setup.tube.bore,
        "fluid.refractive_index": setup.fluid.refractive_index,
    }
    return [key for key, value in given.items() if value is None]


def _next_step(source: str, evidence: Evidence) -> tuple[bool, str]:
    """Whether this source's doubt is only assumed, and how to make it smaller."""
    setup, marks = evidence.setup, evidence.marks
    is_casual = source == "ruler-depth" and marks and marks.is_casual
    if source in ("ball", "tube") or is_casual:
        is_guessed = outer_radius(setup.tube).assumed
        if source != "tube" and evidence.edges and not is_guessed:
            return True, _instead_of_edges(evidence)
        return source != "tube" or is_guessed, _better_length(evidence)
    if source == "print" and marks:
        key = _LENGTH_KEYS.get(marks.scale.kind, "ruler.length")
        return (
            marks.scale.assumed,
            f"Check {key} against a better standard, and give it with its ±.",
        )
    stated = {
        "index": ("fluid.refractive_index", setup.fluid.refractive_index),
        "distance": ("camera.distance", setup.camera.distance),
        "ruler-depth": ("ruler.offset", setup.ruler.offset),
    }
    if source in stated:
        key, value = stated[source]
        remedy = f"Measure {key} and give it with its ±, or film from farther away."
        return value is None or value.assumed, remedy
    spanning = "Film a ruler that stands parallel to the fall and spans all of it."
    guide = "Release the ball through a guide on the axis, and give tube.off_axis."
    return {
        "lens": (True, "Measure from the lens to the tube's axis, and give camera.distance."),
        "pose": (True, "Hold the camera level with the middle of the fall."),
        "edges": (False, _instead_of_edges(evidence)),
        "conflict": (False, "Mend the input that the picture contradicts."),
        "uncorrected": (True, f"Give {' and '.join(missing_optics(evidence))}."),
        "release": (setup.tube.off_axis is None, guide),
        "shape": (False, "Move closer, or use a shorter exposure, so that the ball is sharp."),
    }.get(source, (False, spanning))


def _instead_of_edges(evidence: Evidence) -> str:
    marks = evidence.marks
    if marks is None:
        return _PLACE_A_RULER
    if marks.is_casual:
        return "Set the ruler's face level with the tube's axis, and give ruler.position."
    return "Focus on the tube, and put a lit white screen behind it."


def _better_length(evidence: Evidence) -> str:
    if evidence.edges or (evidence.balls[0].outline and not evidence.is_sized):
        return "Measure the tube with callipers, and give tube.outer_diameter with its ±."
    if evidence.balls[0].outline:
        return "Set the vessel's edges with tube.edges, or pick two marks with ruler.points."
    return _PLACE_A_RULER
