"""The one forward model: the residuals of a trial rig against all that was seen."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from ...core.off_axis import release_spread
from ...core.record import Floats
from ..camera import TAILS, Pinhole, Point
from ..cues.ball import Outline, SeenBall
from ..cues.evidence import Evidence, Marks
from ..vessel.edges import Edge, Edges
from .optics import Sight, Vessel

Residuals = Iterator[tuple[str, Floats]]
"""In standard deviations, each with the source that its doubt belongs to."""
_WATER = 1.333
_FILLS_THE_TUBE = 0.6
_STRAIGHT_DOWN = 0.01
"""The slope of a ball's path against the tube's axis."""


def student(residuals: Floats, tails: Floats | float = TAILS) -> Floats:
    """Least squares on these is a fit with Student's t, so that a guess gives way to evidence."""
    return np.asarray(np.sign(residuals) * np.sqrt(tails * np.log1p(residuals**2 / tails)))


class RigModel:
    """`values` holds each unknown as a column of trials."""

    def __init__(self, evidence: Evidence, values: Mapping[str, Floats]) -> None:
        self.evidence, self.values = evidence, values
        self.scale, self.distance = np.exp(values["scale"]), np.exp(values["distance"])
        corner = math.hypot(*evidence.frame) / 2 if evidence.frame else 1e4
        # In a flat bath, rays near the axis run as if the lens were in the water, further away.
        tube, bath = evidence.setup.tube, evidence.bath
        self.medium = 1.0 if bath is None else _WATER
        distance = self.medium * (self.distance - (bath or 0)) + (bath or 0)
        angles = values["roll"], values["pitch"] / self.medium, values.get("yaw", 0.0)
        self.camera = Pinhole(self.scale * distance, corner, values["k1"], values["k2"], *angles)
        outer = np.minimum(np.exp(values["outer"] + self.misstated("tube")), 0.9 * self.distance)
        self.vessel = Vessel(
            x=distance * np.sin(values["bearing"]),
            z=distance * np.cos(values["bearing"]),
            outer=outer,
            inner=outer * (1 - values["wall"]),
            index=values["index"] / self.medium,
            glass_index=values["glass"] / self.medium,
            is_square=tube.width is not None,
            longer=(tube.front_to_back.value - tube.width.value) / 2
            if tube.front_to_back and tube.width
            else 0.0,
        )

    def misstated(self, cue: str) -> Floats:
        """The logarithm of a cue's true length over its stated one, where that is left free."""
        return self.values.get(f"misstated-{cue}", 0 * self.values["scale"])

    @property
    def lens(self) -> Floats:
        """The focal length over the picture's long side."""
        assert self.evidence.frame is not None
        return np.asarray(self.camera.focal / self.medium / max(self.evidence.frame))

    def sight(self, points: Floats) -> Sight:
        return Sight(self.camera.rays(points[..., 0], points[..., 1]), self.vessel)

    def ball_at(self, number: int, points: Floats) -> Point:
        """Its centre, from the axis and the camera's level."""
        x, y, z = self.sight(points).in_liquid(self.values[f"depth{number}"])
        return x - self.vessel.x, y, z - self.vessel.z

    def log_scale(self, number: int) -> Floats:
        """Of the pixels per metre along a ball's path."""
        ends = self.evidence.balls[number].path[[0, -1]]
        x, y, _ = self.ball_at(number, ends)
        return np.asarray(np.log(math.dist(*ends) / np.hypot(np.diff(x), np.diff(y))))

    def residuals(self) -> Residuals:
        evidence = self.evidence
        if evidence.frame and not evidence.setup.camera.distance:
            yield "lens", student((np.log(self.lens) - evidence.lens.value) / evidence.lens.u)
        if evidence.edges:
            yield "edges", self._edge_residuals(evidence.edges)
        if evidence.marks:
            yield "marks", self._mark_residuals(evidence.marks)
        yield from self._ball_residuals()

    def marks_at(self, marks: Marks) -> Point:
        sight, vessel, offset = self.sight(marks.points), self.vessel, self.values["offset"]
        if marks.place == "glass":
            return sight.on_wall(vessel.outer - offset)
        if marks.place == "in-liquid":
            return sight.in_liquid(offset)
        if marks.place == "through":
            # The far half of the vessel bends a ray as the near half does.
            near, middle = sight.on_wall(vessel.outer)[1], sight.in_liquid(0 * offset)[1]
            if vessel.is_square:
                near = sight.on_plane(vessel.z - vessel.front, 0 * offset, 0 * offset)[1]
            x, _, z = sight.on_plane(vessel.z + vessel.front, 0 * offset, 0 * offset)
            return x, 2 * middle - near + offset * sight.rays[1] / sight.level, z + offset
        wall = {"front-wall": -1, "taped": -1, "behind": 1}.get(marks.place, 0)
        depth = vessel.z + wall * vessel.front + offset
        level = _mean(sight.on_plane(depth, 0 * offset, 0 * offset)[1])
        return sight.on_plane(depth, self.values["lean"], level)

    def _edge_residuals(self, edges: Edges) -> Floats:
        first, last = edges.left.points[[0, -1], 1]

        def outside(edge: Edge, side: int, of_face: bool) -> Floats:
            along = (2 * edge.points[:, 1] - first - last) / abs(last - first)
            wander = [np.ones_like(along), along, along**2 - 1 / 3]
            bias = sum(self.values[f"edge{n}"] * term for n, term in enumerate(wander))
            here, next_ = (
                self.sight(edge.points + np.array([step, 0])).clearance(np.array(side), of_face)
                for step in (0, side)
            )
            # In pixels, or the fit would favour a rig that makes the noise look small.
            return np.asarray(here / (next_ - here) - bias)

        parts = [outside(edges.left, -1, False), outside(edges.right, 1, False)]
        for n, edge in enumerate(edges.face if self.vessel.is_square else ()):
            parts.append(_mean(outside(edge, 2 * n - 1, True)) - self.values[f"face{n}"])
        return np.hstack(parts) / edges.scatter

    def _mark_residuals(self, marks: Marks) -> Floats:
        found = [each - _mean(each) for each in np.broadcast_arrays(*self.marks_at(marks))]
        stated = marks.positions - marks.positions.mean()
        # Bands lie square to the tube. A ruler may run any way.
        if marks.scale.kind == "bands":
            along = found[1] * np.sign(stated @ marks.points[:, 1])
        else:
            heading = [_mean(each * stated) for each in found]
            along = sum(each * part for each, part in zip(found, heading, strict=True))
            along = along / np.sqrt(sum(part**2 for part in heading))
        true_length = np.exp(self.values["print"] + self.misstated("marks"))
        return np.asarray((along / true_length - stated) * marks.scale.mean.value / marks.u)

    @cached_property
    def _centres(self) -> tuple[Floats, Floats, Point]:
        """Every drop's places in one row, with its depth at each and the ball's centre there."""
        paths = np.vstack([ball.path for ball in self.evidence.balls])
        depths = [self.values[f"depth{n}"] for n in range(len(self.evidence.balls))]
        depth = np.repeat(np.hstack(depths), len(paths) // len(depths), axis=1)
        return paths, depth, self.sight(paths).in_liquid(depth)

    def _ball_residuals(self) -> Residuals:
        balls = self.evidence.balls
        _, depth, (x, y, _) = self._centres
        x, y, depth = (
            each.reshape(len(x), len(balls), -1) for each in (x - self.vessel.x, y, depth)
        )
        aside, depth = x.mean(axis=2), depth[..., 0]
        spread = release_spread(self.evidence.setup, self.evidence.inner_radius)
        yield "pose", student((x[..., -1] - x[..., 0]) / (y[..., -1] - y[..., 0]) / _STRAIGHT_DOWN)
        # A release that is careless one way is so the other way too: the two share one tail.
        away = np.hypot(aside, depth) / spread + 1e-9
        yield "release", np.hstack([aside, depth]) / spread * np.tile(student(away) / away, 2)
        heights, widths = self._diameters()
        for number, ball in enumerate(balls):
            if ball.outline:
                seen = heights[:, number : number + 1], widths[:, number : number + 1]
                yield from self._outline_residuals(number, ball, ball.outline, *seen)

    def _diameters(self) -> tuple[Floats, Floats]:
        """Of each ball in metres, between the rays that graze it above and below, and aside."""
        paths, _, centres = self._centres
        outlines = [ball.outline or Outline(1, 1, 0, 0, 0, 0) for ball in self.evidence.balls]
        sizes = np.array([(each.height, each.width, each.u_both) for each in outlines])
        height, width, u_both = np.repeat(sizes, len(paths) // len(outlines), axis=0).T
        rim = self.values["rim"] * u_both
        height, width = (size * np.exp(rim / size) / 2 for size in (height, width))
        across = paths[:, 0] + np.array([0, 0, -1, 1])[:, None, None] * width
        along = paths[:, 1] + np.array([-1, 1, 0, 0])[:, None, None] * height
        radii = Sight(self.camera.rays(across, along), self.vessel).distance_from(centres)
        radii = radii.reshape(2, 2, len(rim), len(outlines), -1)
        heights, widths = radii.sum(axis=1).mean(axis=-1)
        return heights, widths

    def _outline_residuals(
        self, number: int, ball: SeenBall, outline: Outline, height: Floats, width: Floats
    ) -> Residuals:
        height = height * np.exp(self.values[f"smear{number}"])
        if stated := ball.diameter:
            u = math.hypot(outline.u_height, stated.u / stated.value)
            yield "ball", (np.log(height / stated.value) - self.misstated(f"ball{number}")) / u
        tube = self.evidence.setup.tube
        is_lens = tube.diameter and outline.shows_depth and self.evidence.bath is None
        if is_lens and not (
            stated and stated.value > _FILLS_THE_TUBE * 2 * self.evidence.inner_radius
        ):
            yield "shape", student(np.log(width / height) / outline.u_shape)


def _mean(values: Floats) -> Floats:
    return np.asarray(values.mean(axis=-1, keepdims=True))
