"""Returns the evidence with allowance for a ruler that hides one of the vessel's edges."""

import math
from dataclasses import replace

import cv2
import numpy as np

from ...core.record import Image
from ..camera import USUAL_FOCAL
from ..vessel.edges import Edge, Edges
from .evidence import Evidence, Marks
from .rough import by_width

_RULER_WIDTH = 0.035
"""Metres from its ticks that a ruler may reach."""
_GUESSED = 0.12
"""The share of the width by which the network's guess at a hidden edge is out."""
_HALO = 3
"""Pixels beside an edge that blur and sharpening tint."""
_BARE = 0.8
"""The quantile along a ruler that shows its face, and neither ticks nor numerals."""
_SAME_FACE = 0.1
"""The share by which the colour of one face changes across it, where fine ticks grey it."""
_PLACES = np.linspace(0, 1, 41)
"""Of a ruler's face before the axis, in radii."""


def with_ruler_on_the_glass(evidence: Evidence, backdrop: Image) -> Evidence | None:
    """None unless a ruler lies on the vessel or against it."""
    marks, edges = evidence.marks, evidence.edges
    if not (marks and edges and marks.scale.kind == "ruler"):
        return None
    is_loose = marks.is_casual and evidence.setup.tube.diameter and not evidence.setup.ruler.image
    if is_loose and (touching := _touching(evidence, marks, edges, backdrop)):
        return touching
    if marks.place not in ("taped", "front-wall"):
        return None
    if edges.is_plain:  # The ruler is clear, or lies between the edges.
        return evidence
    guessed = _GUESSED * edges.width
    left, right, *face = (
        _moved(edge, 0, guessed * (abs(_apart(edge, marks)) < _reach(marks)))
        for edge in (edges.left, edges.right, *edges.face)
    )
    return replace(evidence, edges=replace(edges, left=left, right=right, face=tuple(face)))


def _touching(evidence: Evidence, marks: Marks, edges: Edges, backdrop: Image) -> Evidence | None:
    """A ruler that touches a round tube before its axis looks larger, and hides a part of it.

    Both raise its scale over that of the edges, so their ratio says where it touches.
    """
    side = 1 if _apart(edges.left, marks) > edges.width / 2 else -1
    edge = edges.right if side > 0 else edges.left
    excess = math.log(marks.scale.mean.value) - by_width(edges.width, evidence.setup).value
    if excess <= 0 or not _reaches(backdrop, evidence, marks, edge, side):
        return None
    nearness = edges.width / 2 / (USUAL_FOCAL * max(backdrop.shape))
    nearer = 1 / (1 - nearness * _PLACES)
    shown = np.minimum(1 + nearer * np.sqrt(1 - _PLACES**2), 2) / 2
    place, share = (np.interp(excess, np.log(nearer / shown), each) for each in (_PLACES, shown))
    hidden = edges.width * float(1 / share - 1)
    edge = _moved(edge, side * hidden, hidden)
    edges = replace(edges, right=edge) if side > 0 else replace(edges, left=edge)
    marks = replace(marks, place="near", touches=float(place))
    return replace(evidence, edges=edges, marks=marks)


def _reaches(backdrop: Image, evidence: Evidence, marks: Marks, edge: Edge, side: int) -> bool:
    """Whether the ruler's face goes on unbroken from its ticks to this edge."""
    gap = side * _apart(edge, marks)
    if not -_HALO < gap < _reach(marks):
        return False
    along = np.linspace(marks.points[0, 1], marks.points[-1, 1], 200)[:, None]
    across = np.polyval(edge.line, along) + side * np.arange(_HALO, max(gap, _HALO + 1))
    lanes = cv2.remap(backdrop, *evidence.axes.picture_grid(across, along), cv2.INTER_LINEAR)
    colours = np.quantile(lanes, _BARE, axis=0)
    return bool(np.ptp(colours, axis=0).max() < _SAME_FACE * colours.max())


def _apart(edge: Edge, marks: Marks) -> float:
    """Pixels from the edge to the ticks."""
    return float(np.mean(marks.points[:, 0] - np.polyval(edge.line, marks.points[:, 1])))


def _reach(marks: Marks) -> float:
    return _RULER_WIDTH * marks.scale.mean.value


def _moved(edge: Edge, across: float, doubt: float) -> Edge:
    return Edge(edge.points + np.array([across, 0]), math.hypot(edge.u, doubt))
