"""Returns the centre of the ball's outline in each picture of a tracklet, and the ball's shape.

A sample of close-ups gives the appearance and the shape. Then, in every picture, the template finds
the ball to a pixel, and the ellipse's fit to a fraction of one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.record import Floats, Ints, Mask
from ...core.track import FEWEST_POSITIONS
from ..falls.tracklets import Tracklet
from ..media.sampling import evenly
from ..search.detections import reach_for
from .appearance import Appearance, learn_appearance, overflows
from .closeups import CloseUps, Cutter
from .consistency import ConsistencyScores, consistency_of
from .ellipse import Outlines, Rims, Shape, fit_outlines
from .silhouette import Silhouette, find_silhouette

SHARP = 0.35
"""The most blur, as a share of its radius, that a ball in focus shows."""
_LEAST_BLUR = 2.5
"""Pixels. A tiny ball in focus is soft too, but by less."""
_SAMPLES = 15
"""Close-ups from which the appearance and the shape are learnt."""
_BATCH = 48
"""Close-ups fitted at a time, which bounds the memory."""
_SHAPE_STEPS, _CENTRE_STEPS = 3, 7
"""Of Gauss–Newton."""
_FEW_GAPS = 0.03
"""A share of the fall that is not worth decoding again."""
_LEAST_MEASURED = 0.4
"""The share of a tracklet's pictures in which a ball's outline can be fitted."""
_OFF_LINE = 0.25
"""Radii, and a pixel more: about what the search is out by where it sees the ball."""
_USUAL_CONTRAST, _USUAL_U = 0.15, 2
"""A fit whose contrast is within this share of the others', and whose uncertainty is within this
factor, has the whole ball in it, and stands wherever it lies."""
_OUTLIER = 5
"""The factor by which a fit's contrast or uncertainty is off the usual where the ball is hidden."""


@dataclass(frozen=True)
class Centres:
    """Where the ball was measured, in stored pixels."""

    pictures: Ints
    xy: Floats
    u: Floats
    """Along and across the fall, before they are set against the real scatter."""
    radii: Floats
    softness: Floats
    """The blur of the edge, along the fall and across it, where motion adds none."""
    direction: Floats
    silhouette: Silhouette
    """Its size, where `radii` may be those of a polished ball's dark part only."""
    consistency: ConsistencyScores

    @property
    def blur(self) -> float:
        return float(self.softness[1] / self.radii[1])

    @property
    def is_blurred(self) -> bool:
        """Whether its edge is as soft as a shadow's."""
        softness = float(min(self.softness[1], self.silhouette.softness[1]))
        return self.blur > SHARP and softness > _LEAST_BLUR


def measure(
    tracklet: Tracklet, places: Floats, cutter_for: Callable[[float], Cutter]
) -> tuple[Centres, Cutter] | None:
    """The centres, and the cutter that served. None if no ball is there.

    `places` holds the tracklet's rough place in each picture of its span. `cutter_for` gives a
    cutter that suits a ball of about that radius.
    """
    pictures = tracklet.span
    chosen = np.array(evenly(tracklet.in_motion().tolist(), _SAMPLES)) - pictures[0]
    # What was detected may be only a highlight, or a part of the rim.
    for radius in tracklet.radius * np.array([1, 2, 4]):
        cutter, reach = cutter_for(radius), reach_for(radius)
        if len(cutter.lacking(pictures[chosen], places[chosen], 0.7 * reach)) > len(chosen) / 2:
            cutter.cut_again(pictures, places, reach)
        sample = cutter.closeups(pictures[chosen], places[chosen], round(reach / cutter.binning))
        differences = np.nan_to_num(sample.seen - sample.behind)
        if not overflows(differences):
            break
    appearance = learn_appearance(differences, tracklet.direction)
    if appearance is None:
        return None
    shape = _refined(sample, appearance)
    places = places + appearance.offset * cutter.binning
    reach = (shape.radii.max() + 1.5) * cutter.binning
    half = int(shape.reach + 0.5 * shape.radii.min()) + 3
    lacking = cutter.lacking(pictures, places, reach)
    if _is_worth_decoding(tracklet, pictures[lacking]):
        cutter.cut_again(pictures[lacking], places[lacking], (half + 1) * cutter.binning)
    batches = [
        _measure_batch(
            cutter.closeups(pictures[part], places[part], half), appearance, shape, cutter.binning
        )
        for part in np.array_split(np.arange(len(pictures)), -(-len(pictures) // _BATCH))
    ]
    xy, u, contrast = (np.concatenate(column) for column in zip(*batches, strict=True))
    good = _is_sound(u, contrast, chosen, shape.radii.min() * cutter.binning)
    if good.any():
        along = xy[good] @ tracklet.direction, places[good] @ tracklet.direction
        is_in_line = _is_in_line(pictures[good], *along, shape.radii[0] * cutter.binning)
        # The search misplaces a ball at rest, and interpolates a slow one over repeated frames.
        is_usual = np.isclose(contrast, np.median(contrast[chosen]), rtol=_USUAL_CONTRAST)
        is_usual &= u[:, 0] < _USUAL_U * np.median(u[good, 0])
        good[good] = is_in_line | is_usual[good] | ~tracklet.is_under_way(pictures[good])
    if good.sum() < max(FEWEST_POSITIONS, _LEAST_MEASURED * len(tracklet.pictures)):
        return None
    pictures, xy, u = pictures[good], xy[good], u[good]
    moving = np.flatnonzero(tracklet.is_under_way(pictures))
    rows = evenly(moving.tolist() if len(moving) >= 3 else range(len(pictures)), _SAMPLES)
    centred = cutter.closeups(pictures[rows], xy[rows], int(shape.reach + shape.radii.min()) + 2)
    silhouette = find_silhouette(centred, shape, cutter.binning)
    return Centres(
        pictures,
        xy,
        u,
        radii=shape.radii * cutter.binning,
        softness=shape.softness * cutter.binning,
        direction=tracklet.direction,
        silhouette=silhouette,
        consistency=consistency_of(centred, shape, silhouette.radii / cutter.binning),
    ), cutter


def _is_worth_decoding(tracklet: Tracklet, lacking: Ints) -> bool:
    """The start of a fall shows its time constant, but its end shows nothing."""
    at_start = lacking < tracklet.in_motion()[0]
    return bool(
        tracklet.is_under_way(lacking).sum() > _FEW_GAPS * len(tracklet.span) or at_start.sum() > 2
    )


def _refined(sample: CloseUps, appearance: Appearance) -> Shape:
    sample = sample.mixed(appearance.mixture)
    shape, centres = appearance.shape, _found(sample, appearance)
    for _ in range(3):  # The ring follows the shape.
        shape = _fit(sample, shape, centres, reshape=True)[0].shape
    return shape


def _measure_batch(
    closeups: CloseUps, appearance: Appearance, shape: Shape, binning: int
) -> tuple[Floats, Floats, Floats]:
    """Each picture's centre, its uncertainty and the ball's contrast."""
    closeups = closeups.mixed(appearance.mixture)
    outlines, centres = _fit(closeups, shape, _found(closeups, appearance), reshape=False)
    has_strayed = np.hypot(*outlines.centre.T) > shape.margins.min()
    u, contrast = outlines.u * binning, outlines.contrast
    if has_strayed.any():
        # Where half the ball is like the backdrop the template is misled, and the fit leads back.
        again, centres[has_strayed] = _fit(
            closeups.only(has_strayed), shape, centres[has_strayed], reshape=False
        )
        has_settled = np.hypot(*again.centre.T) < shape.margins.min() / 2
        u[has_strayed] = np.where(has_settled[:, None], again.u * binning, np.inf)
        contrast[has_strayed] = again.contrast
    return closeups.middle + centres * binning, u, contrast


def _found(mixed: CloseUps, appearance: Appearance) -> Floats:
    return np.array([appearance.find(each) for each in np.nan_to_num(mixed.seen - mixed.behind)])


def _fit(mixed: CloseUps, shape: Shape, centres: Floats, reshape: bool) -> tuple[Outlines, Floats]:
    """The outlines, and their centres from the close-ups' middles."""
    count, side = mixed.seen.shape[:2]
    origins, (x, y) = np.round(centres).astype(int), shape.ring()
    columns, rows = (origins[:, axis, None] + side // 2 + ring for axis, ring in enumerate((x, y)))
    is_inside = (np.minimum(columns, rows) >= 0) & (np.maximum(columns, rows) < side)
    flat = (np.arange(count)[:, None] * side + rows) * side + columns
    seen, behind = (each.take(flat, mode="clip") for each in (mixed.seen, mixed.behind))
    seen[~is_inside] = np.nan
    # Half a rim would not hold the centre, nor would the sides of a long body without its end.
    most_missing = 0.3 if shape.radii[0] < 1.5 * shape.radii[1] else 0.1
    seen[np.isnan(seen).mean(axis=1) > most_missing] = np.nan
    steps = _SHAPE_STEPS if reshape else _CENTRE_STEPS
    outlines = fit_outlines(Rims(x, y, seen, behind), shape, centres - origins, steps, reshape)
    return outlines, origins + outlines.centre


def _is_sound(u: Floats, contrast: Floats, typical: Ints, radius: float) -> Mask:
    """Which fits show the ball as strong as elsewhere, with its outline undisturbed."""
    share = contrast / (np.median(contrast[typical]) or np.inf)
    loosest = min(max(_OUTLIER * np.median(u[typical, 0]), 0.1), 0.5 * radius)
    return np.asarray((share > 1 / _OUTLIER) & (share < _OUTLIER) & (u[:, 0] < loosest))


def _is_in_line(pictures: Ints, along: Floats, rough: Floats, radius: float) -> Mask:
    """Which fits agree with the search's place, or else with their neighbours that do.

    The others may have slid onto a mark or a glint.
    """
    furthest, shifts = _OFF_LINE * radius + 1, along - rough
    agrees = abs(shifts - np.quantile(shifts, 0.5, method="lower")) < furthest
    between = np.interp(pictures, pictures[agrees], along[agrees])
    return np.asarray(agrees | (abs(along - between) < furthest))
