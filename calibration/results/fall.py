"""One drop in its rig: the track in metres, and what the rig leaves in doubt about it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.errors import MeasurementError
from ...core.findings import Finding
from ...core.measured import Influence
from ...core.record import Floats, Ints, Mask
from ...core.scale import Fall, ScaleDoubts
from ...core.setup import Setup
from ...core.track import Track
from ..axes import fall_direction
from ..cues.pictures import TABLE_SCALE
from ..rig.model import RigModel
from ..rig.solving import Estimate
from ..rig.survey import Survey
from ..ruler.pixel_map import to_plane
from . import findings
from .budget import influences, missing_optics
from .record import place_record

_SAMPLES = 24
_MOST_BEYOND = 0.05
"""The part of the fitted distance that may lie past the last tick without remark."""
_MOST_ASKEW = math.radians(10)
_MOST_BOW = 0.025
"""Of the distance fallen. An uncorrected lens bends a straight path by about 1 %."""
_MOST_DRIFT = 0.15
"""Of the tube's radius."""


@dataclass(frozen=True)
class PlacedDrop:
    survey: Survey
    index: int
    """Among the survey's drops."""
    track: Track
    pixels: Floats
    is_filmed: bool

    @cached_property
    def fall(self) -> Fall:
        points = self._in_metres(self.pixels)
        direction = fall_direction(points)
        s, sideways = points @ direction, points @ (-direction[1], direction[0])
        u = None
        if self.track.u is not None:
            stepped = self._in_metres(self.pixels + self.survey.evidence.axes.along)
            u = self.track.u * np.hypot(*(stepped - points).T)
            u = u * (1 if self.survey.scale is not TABLE_SCALE else TABLE_SCALE.mean.value)
        return Fall(
            t=self.track.t,
            s=s - s[0],
            sideways=sideways - np.median(sideways) if np.ptp(self.pixels, axis=0).all() else None,
            u=u,
            on_scale=self._on_scale(),
            u_trend=self._u_trend() if self.is_filmed and not self.survey.is_given else 0.0,
        )

    def doubts(self, used: Mask) -> ScaleDoubts:
        """Budget terms and findings for the positions that the fit `used`."""
        rows = np.flatnonzero(used)
        if not len(rows) or np.ptp(self.fall.s[rows]) == 0:
            raise MeasurementError(
                "The ball does not move in the fitted part. Choose another window."
            )
        sample = rows[np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLES)).astype(int)]
        survey, speed = self.survey, self._log_speed(self.pixels[sample])
        factor = math.exp(speed.value) if survey.scale else None
        further = {
            "uncorrected": 0.0 if self.is_corrected else speed.value**2,
            "conflict": 0.0 if survey.is_given else survey.consistency.unsettled**2,
            "edges": speed.variances["edges"] + survey.hidden_mistake**2 * (not survey.is_given),
        }
        speed = Estimate(speed.value, speed.variances | further)
        terms = influences(speed, survey.evidence, survey.scale is TABLE_SCALE)
        if self.track.corrected:
            return ScaleDoubts(influences=terms[:1])
        return ScaleDoubts(
            influences=terms,
            findings=(
                *findings.of_the_ball(survey, self.index),
                *self._of_the_marks(used, terms[0]),
                *self._uncorrected(terms[1]),
                *self._drift(rows),
            ),
            optics_factor=factor if self.is_corrected else None,
            place=place_record(survey, self.index) if self.is_filmed else None,
        )

    def allowed_for(self, setup: Setup) -> Setup | None:
        return findings.allowed_for(self.survey, self.index, setup)

    @property
    def is_corrected(self) -> bool:
        """A scale that comes with no picture is corrected only for a rig that the setup states."""
        evidence = self.survey.evidence
        if self.is_filmed and not self.survey.is_given:
            return True
        has_lens = evidence.frame and not self.survey.is_given
        has_tube = evidence.setup.tube.bore
        return (
            bool(has_tube and (evidence.setup.camera.distance or has_lens))
            and not self.track.corrected
        )

    def _as_read(self, pixels: Floats) -> Floats:
        """By the marks alone, in their own plane."""
        scale = self.survey.scale
        if scale and scale.map:
            return to_plane(scale.map, pixels)
        return pixels / (
            scale.mean.value if scale else math.exp(self.survey.solution.values["scale"])
        )

    def _placed(self, model: RigModel, pixels: Floats) -> tuple[Floats, Floats]:
        return model.ball_at(self.index, self.survey.evidence.axes.from_picture(pixels))[:2]

    def _in_metres(self, pixels: Floats) -> Floats:
        if not self.is_corrected:
            return self._as_read(pixels)
        return np.vstack(self._placed(self.survey.solution.model(), pixels)).T

    def _log_speed(self, pixels: Floats) -> Estimate:
        """Of the true speed over the speed that the marks alone give."""
        read = self._as_read(pixels)
        read = (read - read.mean(axis=0)) @ fall_direction(read)
        weights = read / (read @ read)

        def speed(model: RigModel) -> Floats:
            x, y = self._placed(model, pixels)
            return np.asarray(np.log(np.hypot(x @ weights, y @ weights)))

        return self.survey.solution.estimate(speed)

    def _u_trend(self) -> float:
        path = self.survey.evidence.balls[self.index].path

        def trend(model: RigModel) -> Floats:
            first, second = np.diff(model.ball_at(self.index, path)[1]).T
            return np.asarray(np.log(second / first) / abs(first + second) * 2)

        with np.errstate(all="ignore"):  # A ball that does not move has no trend.
            return float(np.nan_to_num(self.survey.solution.estimate(trend).u))

    @property
    def _ruler_decides(self) -> bool:
        """Only the ticks show how the scale changes along the fall."""
        scale = self.survey.scale
        return bool(scale and scale.map and not self.survey.evidence.edges)

    def _askew(self) -> float:
        along, across = np.abs(fall_direction(self._as_read(self.pixels)))
        return math.atan2(across, along)

    def _on_scale(self) -> Mask | None:
        scale = self.survey.scale
        if not (self._ruler_decides and scale and scale.kind == "ruler") or self._askew() > 0.8:
            return None
        read = self._as_read(self.pixels)[:, 0]
        return np.asarray((read >= scale.ticks[0].position) & (read <= scale.ticks[-1].position))

    def _of_the_marks(self, used: Mask, of_scale: Influence) -> Iterator[Finding]:
        if (on_scale := self.fall.on_scale) is not None:
            s = self.fall.s[used]
            beside = s[on_scale[used]]
            beyond = 1 - (np.ptp(beside) / np.ptp(s) if len(beside) else 0)
            if min(beyond, 1 - on_scale[used].mean()) > _MOST_BEYOND:
                yield Finding(
                    code="beyond-ruler",
                    message=f"{beyond:.0%} of the fitted fall lies beyond the last tick that was "
                    "read. The scale is extrapolated there, and its standard uncertainty is "
                    f"{of_scale.relative_u:.2%}.",
                    advice="Use a ruler that spans the whole fall, with nothing in front of it.",
                )
        if self._ruler_decides and (angle := self._askew()) > _MOST_ASKEW:
            yield Finding(
                code="ruler-askew",
                message=f"The scale was taken at {math.degrees(angle):.0f}° to the fall, so it "
                "shows little of the perspective along the fall. Its uncertainty was widened.",
                advice="Set the ruler, or the two points, parallel to the tube.",
            )

    def _uncorrected(self, of_optics: Influence) -> Iterator[Finding]:
        evidence = self.survey.evidence
        if not self.is_corrected and evidence.setup.ruler.position != "in-liquid":
            yield Finding(
                code="optics-uncorrected",
                message="The speed is not corrected for refraction or for the ruler's depth. The "
                f"likely error, {of_optics.relative_u:.1%}, is in the budget.",
                advice=f"Give {' and '.join(missing_optics(evidence))}.",
                severity="note",
            )

    def _drift(self, rows: Ints) -> Iterator[Finding]:
        """A slanted path may be only a rolled camera, so judge by the edges and by bends."""
        evidence, s, sideways = self.survey.evidence, self.fall.s[rows], self.fall.sideways
        length, drift = float(np.ptp(s)), 0.0
        if evidence.edges:
            x = self._placed(self.survey.solution.model(), self.pixels[rows])[0][0]
            drift = abs(np.polyfit(s, x, 1)[0]) * length
        pixel = 1 / math.exp(self.survey.solution.values["scale"])
        least = max(_MOST_BOW * length, 1e-3 if self.survey.scale is TABLE_SCALE else 3 * pixel)
        if drift > _MOST_DRIFT * evidence.inner_radius:
            seen = f"The ball moves {drift * 1e3:.1f} mm sideways between the tube's walls"
        elif sideways is not None and (bow := _bow(s, sideways[rows])) > least:
            seen = f"The ball's path bends {bow * 1e3:.1f} mm away from a straight line"
        else:
            return
        yield Finding(
            code="sideways-drift",
            message=f"{seen} while it falls {length * 1e3:.0f} mm.",
            advice="Set the tube upright, let the liquid come to rest and to one temperature, and "
            "release the ball on the axis without spin.",
        )


def _bow(along: Floats, sideways: Floats) -> float:
    """How far the smoothed path strays from its own straight line."""
    if len(np.unique(along)) < 8:
        return 0.0
    powers = np.vander((along - along.mean()) / np.ptp(along), 4, increasing=True)
    line, curve = (p @ np.linalg.lstsq(p, sideways)[0] for p in (powers[:, :2], powers))
    return float(np.ptp(curve - line))
