"""One tube's rig: fitted first with every stated length left free, to see whether they agree,
and then with those that do."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ...core.errors import MeasurementError, SetupError
from ...core.scale import Scale
from ..camera import USUAL_FOCAL, Lens
from ..cues.evidence import Evidence, Marks, outer_radius
from ..cues.gathering import Gathered
from ..cues.rough import by_width
from ..ruler.options import Option
from ..ruler.scale import OTHER_WAYS
from .consistency import Consistency, judge, pooled
from .solving import Estimate, Solution, solve
from .unknowns import FREE, USUAL_DISTANCE, Unknown, unknowns_of

_ANCHOR = 0.03
"""One length is held loosely, since a picture does not show how large everything is."""
_FAR_CORNER = 0.2
"""The chance that a square vessel's far corner, seen through the liquid, passes for its edge
however plain it looks: so it did in two of eight path-traced ones."""


@dataclass(frozen=True)
class Survey:
    solution: Solution
    consistency: Consistency
    options: tuple[Option, ...]

    @property
    def evidence(self) -> Evidence:
        return self.solution.evidence

    @property
    def scale(self) -> Scale | None:
        return self.evidence.marks.scale if self.evidence.marks else None

    @property
    def hidden_mistake(self) -> float:
        """What a wrong edge that no conflict reveals adds to the scale's uncertainty."""
        edges = self.evidence.edges
        if edges is None:
            return 0.0
        is_square = self.evidence.setup.tube.width and self.evidence.setup.tube.edges is None
        return self.consistency.expected_mistake(
            max(edges.chance_wrong, _FAR_CORNER if is_square else 0)
        )

    @property
    def is_given(self) -> bool:
        """A known scale is used as it is. The picture only checks it."""
        return self.scale is not None and self.scale.kind == "given"


def survey(gathered: Gathered) -> Survey:
    evidence = gathered.evidence
    rough = _rough_scales(evidence)
    if not rough:
        raise MeasurementError(
            "No ruler was found, and nothing else of known size. Give ball.diameter and "
            f"tube.outer_diameter, which are enough. Otherwise: {OTHER_WAYS}"
        )
    kinds = {name.rstrip("0123456789"): name for name in rough}
    anchor = sorted(kinds.values(), key=rough.__getitem__)[(len(kinds) - 1) // 2]
    start = {f"misstated-{name}": value - rough[anchor] for name, value in rough.items()}
    _require_room(evidence)
    loose = _fitted(
        evidence, rough[anchor], rough.keys() - {anchor}, start, anchor * (len(rough) > 1)
    )
    own = {
        f"ball{number}": math.hypot(
            ball.outline.u_height, ball.outline.u_smear, ball.diameter.u / ball.diameter.value
        )
        for number, ball in enumerate(evidence.balls)
        if ball.outline and ball.diameter
    }
    consistency = judge({name: _alone(loose, name) for name in rough}, own, _by_the_lens(evidence))
    if weak := next(
        (cue for cue in _in_doubt(consistency, evidence.marks) if cue in gathered.tentative), None
    ):
        if weak == "marks":
            less = replace(evidence, marks=None, edges=gathered.uncovered)
        else:
            less = replace(evidence, edges=None, taper=0.0, seems_in_bath=False, lens=Lens())
        return survey(Gathered(less, gathered.options, gathered.tentative - {weak}))
    if len(rough) == 1:
        return Survey(loose, consistency, gathered.options)
    is_given = evidence.marks and evidence.marks.scale.kind == "given"
    free = rough.keys() - {"marks"} if is_given else consistency.conflicts.keys()
    held = pooled([consistency.alone[name] for name in rough if name not in free]).value
    start = loose.values | {
        f"misstated-{name}": consistency.alone[name].value - held for name in free
    }
    start = {name: value for name, value in start.items() if name not in ("scale", "distance")}
    if evidence.marks and evidence.marks.is_casual and "marks" not in free:
        # From the ruler's own scale the fit would stretch the ball, rather than move the ruler.
        further = math.expm1(held - consistency.alone["marks"].value)
        start["offset"] += further * math.exp(loose.values["distance"])
    scale = loose.values["scale"] + held - float(loose.model().log_scale(0)[0, 0])
    final = _fitted(_as_noisy_as_found(loose), scale, free, start)
    return Survey(final, consistency, gathered.options)


def _in_doubt(consistency: Consistency, marks: Marks | None) -> Iterator[str]:
    for name, conflict in consistency.conflicts.items():
        yield name
        # A cue that was chosen to suit the ball cannot side with it against a third.
        is_loose = name == "marks" and marks and marks.is_casual
        if not (conflict.is_decided and (is_loose or "ball" not in conflict.against)):
            yield from conflict.against


def _rough_scales(evidence: Evidence) -> dict[str, float]:
    """The logarithm of the pixels per metre at a glance, by each cue."""
    rough = {"marks": math.log(evidence.marks.scale.mean.value)} if evidence.marks else {}
    if evidence.edges and evidence.is_sized:
        rough["tube"] = by_width(evidence.edges.width, evidence.setup).value
    return rough | {f"ball{n}": math.log(b.scale) for n, b in enumerate(evidence.balls) if b.scale}


def _by_the_lens(evidence: Evidence) -> float:
    """The logarithm of the scale that a phone would give. It can only tell a gross mistake."""
    distance = evidence.setup.camera.distance
    focal = USUAL_FOCAL * max(evidence.frame or (1000,))
    return math.log(focal / (distance.value if distance else USUAL_DISTANCE))


def _fitted(
    evidence: Evidence,
    scale: float,
    free: Collection[str],
    start: dict[str, float],
    anchor: str = "",
) -> Solution:
    unknowns = unknowns_of(evidence, math.exp(scale))
    unknowns |= {f"misstated-{name}": Unknown(0, FREE, "lens") for name in sorted(free)}
    unknowns |= {f"misstated-{anchor}": Unknown(0, _ANCHOR, "lens")} if anchor else {}
    return solve(evidence, unknowns, start)


def _alone(loose: Solution, name: str) -> Estimate:
    return loose.estimate(lambda model: model.log_scale(0) + model.misstated(name))


def _as_noisy_as_found(loose: Solution) -> Evidence:
    """Ticks and edges that no rig fits closely count for less."""
    evidence = loose.evidence
    if marks := evidence.marks:
        noisier = replace(marks, u=marks.u * max(loose.misfit("marks"), 1))
        evidence = replace(evidence, marks=noisier)
    if edges := evidence.edges:
        scatter = edges.scatter * max(loose.misfit("edges"), 1)
        evidence = replace(evidence, edges=replace(edges, scatter=scatter))
    return evidence


def _require_room(evidence: Evidence) -> None:
    distance, tube = evidence.setup.camera.distance, evidence.setup.tube
    radius = outer_radius(tube).value if tube.bore else 0.01
    if distance and distance.value <= 1.5 * radius:
        raise SetupError(
            f"camera.distance is {distance.value * 1e3:.4g} mm, which puts the lens at or inside "
            f"a vessel {2e3 * radius:.4g} mm wide. Give the distance from the lens to the tube's "
            "axis, and check its unit and that of tube.diameter."
        )
