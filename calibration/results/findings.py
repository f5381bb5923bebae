"""What the rig leaves in doubt, in words: the input that is probably wrong, and what to do."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from ...core.findings import Finding
from ...core.quantity import Quantity
from ...core.setup import Setup
from ..cues.evidence import outer_radius
from ..cues.marks import wants_bands
from ..rig.consistency import GROSS, Conflict
from ..rig.survey import Survey
from ..ruler.spacing import Trust

_WITNESSES = {"tube": "the tube's edges", "ball": "the ball's size"}
_MARKS = {
    "ruler": ("the ruler", "ruler.tick"),
    "points": ("the two points", "ruler.length"),
    "bands": ("the two bands", "ruler.length"),
    "given": ("ruler.scale", "ruler.scale"),
}
_USUAL_MISTAKES = {
    0.1: "Millimetres may have been typed as centimetres.",
    2.0: "It may be the radius.",
    10.0: "Centimetres may have been typed as millimetres.",
    25.4: "It may be in inches.",
}
_CONFIRMS = 0.08
"""A ball or a tube that gives the scale this closely settles the unit of the ticks."""
_DOUBTFUL = 0.03
"""Of the width. Edges that were set by eye are better than this."""
_JACKETED = math.log(1.2)
"""Water in a round jacket widens a tube by 1.33, and the jacket itself is wider still."""
_WIDEST_LENS, _LONGEST_LENS = 0.25, 12
"""Focal lengths, over the picture's long side."""


def of_the_rig(survey: Survey) -> Iterator[Finding]:
    conflicts, evidence = survey.consistency.conflicts, survey.evidence
    if conflict := conflicts.get("tube"):
        yield _tube(survey, conflict)
    if (conflict := conflicts.get("marks")) and evidence.marks:
        finding = _marks(survey, conflict)
        # A ruler of which nobody said where it is may simply stand far from the tube.
        is_far = (
            evidence.marks.is_casual and conflict.is_decided and abs(conflict.misstated) < GROSS
        )
        yield finding.model_copy(update={"severity": "note"}) if is_far else finding
    yield from _of_the_vessel(survey)
    if evidence.frame and (distance := evidence.setup.camera.distance):
        lens = float(survey.solution.model().lens[0, 0])
        if not (conflicts or _WIDEST_LENS < lens < _LONGEST_LENS):
            yield Finding(
                code="distance-unlikely",
                message=f"From {distance.value * 100:.3g} cm this picture needs a lens of about "
                f"{36 * lens:.0f} mm. A phone would have stood {distance.value * 100 / lens:.2g} "
                "cm away.",
                advice="Check camera.distance and its unit, or leave it out.",
            )


def of_the_marks(survey: Survey) -> Iterator[Finding]:
    setup, scale = survey.evidence.setup, survey.scale
    ruler = setup.ruler
    if scale:
        others = survey.consistency.without("marks")
        option = next((option for option in survey.options if option.scale is scale), None)
        is_checked = (
            others is not None and others.u < _CONFIRMS and not survey.consistency.conflicts
        )
        is_confirmed = is_checked and option is not None and option.trust > Trust.CONTRADICTED
        for finding in scale.findings:
            if not (is_confirmed and finding.code in ("tick-spacing", "several-scales")):
                yield finding
    elif wants_bands(setup) and ruler.length:
        yield Finding(
            code="bands-not-found",
            message="No two bands or marks on the tube are about "
            f"{ruler.length.value * 1e3:.4g} mm apart, so ruler.length was not used. The scale is "
            "that of the tube and the ball.",
            advice="Check ruler.length, or give the two marks' places as ruler.points.",
        )
    elif ruler.position != "none" and (
        ruler.position or ruler.tick_stated or ruler.image or ruler.near
    ):
        yield Finding(
            code="ruler-not-found",
            message="The setup speaks of a ruler, but no marks that agree with the ball and the "
            "tube were found. The scale is that of the tube and the ball.",
            advice="Check ruler.tick, or pick two of its marks with ruler.points, and give "
            "ruler.length.",
        )


def _of_the_vessel(survey: Survey) -> Iterator[Finding]:
    evidence, tube = survey.evidence, survey.evidence.setup.tube
    marks, was_filmed = evidence.marks, any(ball.outline for ball in evidence.balls)
    is_wanted = evidence.is_sized and tube.edges is None and (marks is None or marks.is_casual)
    if was_filmed and is_wanted and not evidence.edges:
        cue = "a ruler whose distance is not known" if marks else "the ball's size alone"
        yield Finding(
            code="vessel-not-found",
            message=f"The vessel's edges were not found, so the scale rests on {cue}.",
            advice="Set the vessel's two outer edges with tube.edges, or pick two marks with "
            "ruler.points and give ruler.length. If neither can be seen, film again "
            "before a lit white screen.",
            severity="note" if marks else "warning",
        )
    if is_wanted and not marks:
        yield from _of_the_edges(survey)
    if evidence.taper and evidence.is_sized:
        yield Finding(
            code="tube-tapers",
            message=f"The vessel seems to taper: its width changes by {abs(evidence.taper):.0%} "
            "along the fall, which the camera's tilt does not explain. The scale allows for that, "
            "but the drag is that of a straight tube of the stated bore.",
            advice="Give the vessel's sizes half-way down the fall, or use a straight tube.",
        )
    if evidence.seems_in_bath:
        yield Finding(
            code="bath-unstated",
            message="The ball looks round, where a round tube in air would stretch it sideways. "
            "The tube was taken to stand in a water bath with flat walls.",
            advice="For a bath, give tube.bath. For a vessel with flat walls, give tube.width in "
            "place of tube.diameter.",
        )


def _of_the_edges(survey: Survey) -> Iterator[Finding]:
    """For edges that were found, and that alone give the scale."""
    edges, consistency = survey.evidence.edges, survey.consistency
    if edges is None or consistency.conflicts:
        return
    ball = consistency.without("tube")
    too_wide = consistency.alone["tube"].value - ball.value if ball else 0.0
    doubt = math.hypot(edges.u_width / edges.width, survey.hidden_mistake)
    if doubt <= _DOUBTFUL:
        return
    yield Finding(
        code="edges-doubtful",
        message="The vessel's edges can be read in more than one way, so its width in the picture "
        f"is uncertain by {doubt:.0%}. The interval allows for that.",
        advice="Look at the edges in the picture of the track, and set the right ones with "
        f"tube.edges.{_jacket(survey, too_wide)}",
    )


def of_the_ball(survey: Survey, number: int) -> Iterator[Finding]:
    conflict, stated = (
        survey.consistency.conflicts.get(f"ball{number}"),
        survey.evidence.balls[number].diameter,
    )
    if conflict and stated:
        sizes = {ball.diameter for ball in survey.evidence.balls}
        is_odd_one = conflict.is_decided and len(sizes) < len(survey.evidence.balls)
        is_odd_one &= any(
            f"ball{n}" not in survey.consistency.conflicts
            for n in range(len(survey.evidence.balls))
        )
        yield Finding(
            code="ball-size-mismatch",
            message=f"{_by(survey, conflict)} the ball is "
            f"{stated.value * math.exp(conflict.misstated) * 1e3:.2g} mm across, but "
            f"ball.diameter is {stated.value * 1e3:.4g} mm."
            f"{_usual_mistake(conflict)}{_outcome(survey, conflict)}",
            advice="For balls of several sizes, give ball.diameter as a list with ';', one for "
            "each drop in order."
            if is_odd_one
            else f"Check ball.diameter{_or_else(survey, conflict)}.{_far_ruler(survey, conflict)}"
            + _jacket(survey, -conflict.misstated * ("tube" in conflict.against)),
            severity=_severity(survey, conflict),
        )


def allowed_for(survey: Survey, number: int, setup: Setup) -> Setup | None:
    """The setup with each contradicted size as uncertain as it is wrong. None if one is gross."""
    if survey.is_given:
        return setup
    conflicts = survey.consistency.conflicts
    ball, tube, marks = (conflicts.get(name) for name in (f"ball{number}", "tube", "marks"))
    if any(each and abs(each.misstated) >= GROSS for each in (ball, tube, marks)):
        return None
    if ball and (size := setup.ball.diameter):
        setup = replace(setup, ball=replace(setup.ball, diameter=_widened(size, ball)))
    if tube and (size := setup.tube.diameter):
        setup = replace(setup, tube=replace(setup.tube, diameter=_widened(size, tube)))
    return setup


def _widened(size: Quantity, conflict: Conflict) -> Quantity:
    return Quantity(
        size.value, math.hypot(size.u, size.value * conflict.misstated / 1.7), size.unit
    )


def _tube(survey: Survey, conflict: Conflict) -> Finding:
    tube = survey.evidence.setup.tube
    stated, key = 2e3 * outer_radius(tube).value, "tube.outer_diameter"
    if tube.jacket:
        key = "tube.jacket"
    elif tube.outer_diameter is None:
        key = f"tube.{'width' if tube.width else 'diameter'} with its wall"
    return Finding(
        code="tube-size-mismatch",
        message=f"{_by(survey, conflict)} the tube is "
        f"{stated * math.exp(conflict.misstated):.3g} mm across outside, but {key} is "
        f"{stated:.4g} mm."
        f"{_usual_mistake(conflict)}{_outcome(survey, conflict)}",
        advice=f"Check the tube's sizes{_or_else(survey, conflict)}. If the edges in the picture "
        "are not the tube's, set the right ones, or none, with tube.edges."
        + _jacket(survey, conflict.misstated),
        severity=_severity(survey, conflict),
    )


def _marks(survey: Survey, conflict: Conflict) -> Finding:
    assert survey.scale is not None
    name, key = _MARKS[survey.scale.kind]
    own = math.exp(survey.consistency.alone["marks"].value) / 1e3
    further = -math.expm1(conflict.misstated) * math.exp(
        survey.solution.values["distance"] - conflict.misstated
    )
    message = (
        f"{_by(survey, conflict)} the ball's path has {own / math.exp(conflict.misstated):.3g} "
        f"px/mm, but by {name} {own:.3g} px/mm."
    )
    advice = f"Check {key}{_or_else(survey, conflict)}."
    if survey.scale.kind in ("ruler", "points") and abs(conflict.misstated) < GROSS:
        way = "further from" if further > 0 else "nearer to"
        message += f" That fits marks {abs(further) * 1e3:.0f} mm {way} the camera than expected."
        advice = (
            f"Check ruler.position, or leave it out. Then check {key}{_or_else(survey, conflict)}."
        )
    elif survey.scale.kind == "ruler":
        advice += " If those marks are no ruler beside the tube, give ruler.position as 'none'."
    return Finding(
        code="scale-mismatch",
        message=message + _outcome(survey, conflict),
        advice=advice,
        severity=_severity(survey, conflict),
    )


def _by(survey: Survey, conflict: Conflict) -> str:
    names = _WITNESSES | ({"marks": _MARKS[survey.scale.kind][0]} if survey.scale else {})
    return "By " + " and ".join(names[name] for name in conflict.against)


def _or_else(survey: Survey, conflict: Conflict) -> str:
    keys = {"tube": "the tube's sizes", "ball": "ball.diameter"}
    keys |= {"marks": _MARKS[survey.scale.kind][1]} if survey.scale else {}
    others = " and ".join(keys[name] for name in conflict.against)
    return "" if conflict.is_decided else f", and {others}, as either may be wrong"


def _jacket(survey: Survey, too_wide: float) -> str:
    """`too_wide` is the logarithm of the tube's width in the picture over what it should be."""
    tube = survey.evidence.setup.tube
    if too_wide < _JACKETED or tube.jacket or tube.width:
        return ""
    return " A round water jacket does this too: give its outer diameter as tube.jacket."


def _far_ruler(survey: Survey, conflict: Conflict) -> str:
    marks = survey.evidence.marks
    if conflict.against != ("marks",) or not marks or not marks.is_casual or conflict.misstated < 0:
        return ""
    return " A ruler far behind the tube does this too: give that distance as ruler.offset."


def _usual_mistake(conflict: Conflict) -> str:
    known = (
        words
        for ratio, words in _USUAL_MISTAKES.items()
        if abs(conflict.misstated - math.log(ratio)) < 0.15
    )
    return "".join(f" {words}" for words in known)


def _is_gross(survey: Survey, conflict: Conflict) -> bool:
    return abs(conflict.misstated) >= GROSS and not survey.is_given


def _outcome(survey: Survey, conflict: Conflict) -> str:
    if survey.is_given:
        return " The scale was used as given."
    return (
        " So there is no viscosity."
        if _is_gross(survey, conflict)
        else " The result allows for that."
    )


def _severity(survey: Survey, conflict: Conflict) -> Literal["error", "warning"]:
    return "error" if _is_gross(survey, conflict) else "warning"
