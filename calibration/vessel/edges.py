"""A vessel's two outer edges, with the uncertainty of the width between them.

The network is shown the ball's path at every zoom, so the search needs no stated size. A Hough
transform finds the likeliest line in each answer. The best readings are looked at closely, and
what speaks for other places widens the uncertainty. `tools/vessel_net/check.py` holds that
uncertainty against the real errors.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...core.record import Floats, Image
from ...core.rig import Segment
from ..axes import Axes
from .network import edge_probabilities
from .strip import BANDS, COLUMNS, Strip

_SHARES = (np.arange(BANDS) + 0.5) / BANDS
_BEYOND_PATH = 0.15
"""Of the path's length, at each end: the surface and the foot help to show the vessel."""
_SHORTEST = 0.25
"""Of the picture. A shorter fall is looked at over this much."""
_NARROWEST = 48
"""Pixels across the narrowest strip of the search."""
_ZOOM_STEP = 1.5
_FILLS = (0.64, 0.72, 0.8)
"""The shares of a strip that the vessel fills in the close looks. Training spans 0.6 to 0.85."""
_SLANTS = np.arange(-40, 41)
"""Columns by which a line may cross a strip, from end to end."""
_UNSEEN = 0.002
"""The probability that a band gives to any column where a clamp or glare misleads it."""
_SAME = 0.03
"""Of the width. Edges nearer than this are one reading."""
_FINALISTS = 3
_FEWEST_COLUMNS = 16
_OFF_CENTRE, _AT_THE_WALL = 0.2, 0.05
"""The spread of a ball's place about the middle, in widths, and the odds left far from it."""
_NEARBY = 0.2
"""Of the width: how far to each side an edge's own spread is counted."""
_SERIOUS, _OTHER_OBJECT = 0.05, 1.5
"""A rival reading adds doubt if it is more probable than a 95 % interval leaves out, unless it is
so many times wider or narrower. Then it is a bath or a rod, which the ball tells apart."""
_WITNESSES = 4.0
"""How many independent bands the sixteen are worth, by `check.py`."""
_LEAST_U, _LEAST_U_PIXELS = 0.002, 0.15
"""Of the width, and in pixels, for each edge, by `check.py`. No probability shows that much."""
_PLAIN, _MISTAKEN = 0.9, 0.06
"""Below this support an edge is now and then the wrong line, by this share of the width for each
unit of support that it lacks, by `check.py`."""
_FULL, _LEAST_CHANCE = 0.95, 0.01
"""The chance of a gross mistake is taken as the support lacking from this. It is not fitted."""
_FOUND, _SURE = 0.25, 0.6
"""The support below which the network's edges are wrong as often as not, and seldom above."""


@dataclass(frozen=True)
class Edge:
    points: Floats
    """Across and along."""
    u: float
    """Pixels by which it may be out all along."""

    @property
    def line(self) -> Floats:
        """Across, as a polynomial of along."""
        return np.polyfit(self.points[:, 1], self.points[:, 0], 1)


@dataclass(frozen=True)
class Edges:
    left: Edge
    right: Edge
    scatter: float
    """Of each point, in pixels."""
    face: tuple[Edge, ...] = ()
    """Those of the front face, which lie inside where a square vessel shows a side."""
    support: float = 1.0
    """The probability that the network gives to the less likely edge, near its line."""

    @property
    def width(self) -> float:
        middle = self.left.points[:, 1].mean()
        return float(np.polyval(self.right.line - self.left.line, middle))

    @property
    def u_width(self) -> float:
        return math.hypot(self.left.u, self.right.u)

    @property
    def chance_wrong(self) -> float:
        """That an edge is quite another line, by the picture alone."""
        return min(max(_FULL - self.support, 0) + _LEAST_CHANCE, 0.5)

    @property
    def is_plain(self) -> bool:
        return self.support > _PLAIN

    @property
    def is_sure(self) -> bool:
        return self.support > _SURE

    def off_centre(self, path: Floats) -> float:
        """How far these points lie from the middle, in widths. At an edge it is a half."""
        middle = np.polyval((self.left.line + self.right.line) / 2, path[:, 1])
        return abs(float(np.mean(path[:, 0] - middle))) / self.width

    def segments(self, axes: Axes) -> Iterator[Segment]:
        for edge in (self.left, self.right):
            along = edge.points[[0, -1], 1]
            ends = np.array([np.polyval(edge.line, along), along], float).T
            x1, y1, x2, y2 = axes.to_picture(ends).ravel().tolist()
            yield x1, y1, x2, y2


Reading = tuple[float, Edges]
"""With the weight that the picture alone gives it."""


def find_readings(backdrop: Image, axes: Axes, path: Floats, ball_width: float) -> list[Reading]:
    """Each way to see a vessel round this path, whose points are across and along."""
    across, length = np.abs(axes.matrix) @ backdrop.shape[1::-1]
    first, last = path[:, 1].min(), path[:, 1].max()
    reach = max((last - first) * (0.5 + _BEYOND_PATH), _SHORTEST * length / 2)
    along = np.clip((first + last) / 2 + np.array([-reach, reach]), -length / 2, length / 2)
    middle = np.array(np.polyval(np.polyfit(path[:, 1], path[:, 0], 1), along), float)
    narrowest = max(2.5 * ball_width, _NARROWEST)
    widths = narrowest * _ZOOM_STEP ** np.arange(math.log(2.2 * across / narrowest, _ZOOM_STEP))
    strips = [Strip(_pair(along), _pair(middle), (width, width)) for width in widths.tolist()]
    glimpses = [_read(edge_probabilities(backdrop, axes, strip), strip) for strip in strips]
    readings = []
    for votes, rough in _grouped([(e.support**2, e) for e in glimpses if e])[:_FINALISTS]:
        close = _looked_at(backdrop, axes, rough, along)
        if close and not _is_same(close, rough):
            close = _looked_at(backdrop, axes, close, along)
        if close and close.support > _FOUND:
            centred = _AT_THE_WALL + math.exp(-((close.off_centre(path) / _OFF_CENTRE) ** 2) / 2)
            readings.append((votes * close.support**4 * centred, close))
    return _grouped(readings)


def likeliest(readings: Sequence[Reading], prior: Callable[[float], float]) -> Edges | None:
    """The best, made as uncertain as its rivals are probable. `prior` weighs a width in pixels."""
    if not readings:
        return None
    chances = np.array([weight * prior(edges.width) for weight, edges in readings])
    best = readings[int(chances.argmax())][1]
    apart = np.array([edges.width - best.width for _, edges in readings])
    is_like = abs(np.log1p(apart / best.width)) < math.log(_OTHER_OBJECT)
    chances *= is_like & (chances >= min(_SERIOUS * chances.sum(), chances.max()))
    rivalry = math.sqrt(chances @ apart**2 / chances.sum() / 2)
    left, right = (replace(e, u=math.hypot(e.u, rivalry)) for e in (best.left, best.right))
    return replace(best, left=left, right=right)


def snap_edges(picture: Image, edges: Sequence[Segment]) -> tuple[Segment, ...]:
    """Two edges that were set roughly, moved to the glass. Unchanged where none shows near them."""
    ends = np.reshape(np.array(edges, float), (2, 2, 2))
    way = ends[0, 1] - ends[0, 0]
    if min(np.hypot(*(end[1] - end[0])) for end in ends) < BANDS:
        return tuple(edges)
    axes = Axes.of((np.array(picture.shape[1::-1]) - 1) / 2, way / np.hypot(*way))
    given = axes.from_picture(ends)
    order = np.argsort(given[..., 0].mean(axis=1))
    rough = Edges(Edge(given[order[0]], 0), Edge(given[order[1]], 0), 0)
    along = np.array([given[..., 1].min(), given[..., 1].max()])
    colour = picture if picture.ndim == 3 else np.dstack([picture] * 3)
    close = _looked_at(colour, axes, rough, along) if rough.width > 4 else None
    if close is None or close.support < _FOUND:
        return tuple(edges)
    for place, edge in zip(order, (close.left, close.right), strict=True):
        given[place, :, 0] = np.polyval(edge.line, given[place, :, 1])
    return tuple((a, b, c, d) for a, b, c, d in axes.to_picture(given).reshape(2, 4).tolist())


def _pair(values: Floats) -> tuple[float, float]:
    return float(values[0]), float(values[1])


def _is_same(one: Edges, other: Edges) -> bool:
    along = one.left.points[[0, -1], 1]
    apart = [a.line - b.line for a, b in ((one.left, other.left), (one.right, other.right))]
    return all(abs(np.polyval(each, along)).mean() < _SAME * one.width for each in apart)


def _grouped(readings: Sequence[Reading]) -> list[Reading]:
    """The weightiest of each group of like readings, with their sum. The weightiest first."""
    groups: list[list[Reading]] = []
    for reading in sorted(readings, key=lambda each: -each[0]):
        group = next((g for g in groups if _is_same(g[0][1], reading[1])), None)
        groups.append([reading]) if group is None else group.append(reading)
    summed = [(sum(weight for weight, _ in group), group[0][1]) for group in groups]
    return sorted(summed, key=lambda each: -each[0])


def _looked_at(picture: Image, axes: Axes, rough: Edges, along: Floats) -> Edges | None:
    """The edges by the mean of several close looks, in which the rough ones stand upright."""
    left, right = (np.polyval(edge.line, along) for edge in (rough.left, rough.right))
    if min(right - left) <= 0:
        return None
    strips = [
        Strip(_pair(along), _pair((left + right) / 2), _pair((right - left) / fill))
        for fill in _FILLS
    ]
    answers = []
    for fill, strip in zip(_FILLS, strips, strict=True):
        # All are brought to the columns of the middle look.
        zoom = fill / _FILLS[1]
        to_own = np.array([[zoom, 0, (1 - zoom) * (COLUMNS - 1) / 2], [0, 1, 0]])
        answer = edge_probabilities(picture, axes, strip).reshape(-1, COLUMNS)
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        answers.append(zoom * cv2.warpAffine(answer, to_own, answer.shape[::-1], flags=flags))
    return _read(np.mean(answers, axis=0).reshape(4, BANDS, COLUMNS), strips[1])


def _read(probabilities: Floats, strip: Strip) -> Edges | None:
    """None unless there is an edge on each side of the strip's middle."""
    votes = [_hough(each) for each in probabilities]
    left, right = (int(each.max(axis=0).argmax()) for each in votes[:2])
    if not left < COLUMNS / 2 < right or right - left < _FEWEST_COLUMNS:
        return None
    traced = [
        _traced(*each, strip, right - left) for each in zip(probabilities, votes, strict=True)
    ]
    edges, supports = zip(*traced, strict=True)
    strays = [e.points[:, 0] - np.polyval(e.line, e.points[:, 1]) for e in edges[:2]]
    scatter = max(float(np.std(np.concatenate(strays))), 0.2 * strip.pixel)
    return Edges(edges[0], edges[1], scatter, edges[2:], min(supports[:2]))


def _traced(chances: Floats, votes: Floats, strip: Strip, width: int) -> tuple[Edge, float]:
    """The edge along the likeliest line, and its support. `width` is the vessel's, in columns."""
    slant, middle = np.unravel_index(votes.argmax(), votes.shape)
    columns = np.arange(COLUMNS)
    away = columns - (middle + _SLANTS[slant] * (_SHARES[:, None] - 0.5))
    near = chances * np.clip(max(_SAME * width / 2, 2) + 0.5 - abs(away), 0, 1)
    masses = near.sum(axis=1)
    ranked = np.sort(masses)
    # A clamp or a label may hide a quarter of the bands at no cost. A third always count.
    support = float(ranked[BANDS // 4 :].mean())
    seen = masses >= min(0.5 * float(np.median(masses)), ranked[-BANDS // 3])
    places = near[seen] @ columns / np.maximum(masses[seen], 1e-300)
    posterior = np.exp(_WITNESSES * (votes.max(axis=0) - votes.max()))
    posterior *= abs(columns - middle) < _NEARBY * width
    spread = math.sqrt(posterior @ (columns - middle) ** 2 / posterior.sum())
    mistaken = _MISTAKEN * max(_PLAIN - support, 0)
    u = math.hypot(
        strip.pixel * math.hypot(spread, _LEAST_U * width, mistaken * width), _LEAST_U_PIXELS
    )
    return Edge(np.column_stack(strip.at(_SHARES[seen], places)), u), support


def _hough(chances: Floats) -> Floats:
    """For each slant and each middle column, the mean log probability along that line."""
    shifts = np.rint(_SLANTS[:, None] * (_SHARES - 0.5)).astype(int) + _SLANTS[-1]
    # Lines step by whole columns, so each column stands for its neighbours too.
    logs = np.log(cv2.GaussianBlur(chances, (3, 1), 0.6) + _UNSEEN)
    logs = np.pad(logs, ((0, 0), (_SLANTS[-1],) * 2), constant_values=math.log(_UNSEEN))
    windows = np.lib.stride_tricks.sliding_window_view(logs, COLUMNS, axis=1)
    return np.asarray(windows[np.arange(BANDS), shifts].mean(axis=1))
