"""Bands or pen marks round the tube. Each shows as a near arc, and often as a far one too."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...core.record import Floats, Image
from ..axes import Axes

_COLUMNS = np.linspace(-0.8, 0.8, 17)
"""In the tube's half-widths."""
_FAINTEST = 7.0
"""Grey levels."""
_MOST_ARCS = 14


@dataclass(frozen=True)
class Arc:
    points: Floats
    """Across and along."""
    shape: Floats
    """Its place along the tube: in the middle, what a tilt adds, and what the edges add."""
    strength: float
    coverage: float


def find_arcs(backdrop: Image, axes: Axes, middle: Floats, half_width: Floats) -> list[Arc]:
    """The near arcs, clearest first. The tube's middle and half-width are polynomials along it."""
    from scipy.ndimage import median_filter
    from scipy.signal import find_peaks

    reach = np.abs(axes.matrix[1]) @ backdrop.shape[1::-1] / 2
    rows = np.arange(-reach, reach)
    radius = float(half_width[-1])
    fine = (_COLUMNS[:, None] + np.linspace(-0.02, 0.02, 3)).ravel()
    across = np.polyval(middle, rows)[:, None] + np.polyval(half_width, rows)[:, None] * fine
    strip = (
        _sampled(backdrop, axes, across, rows[:, None]).reshape(len(rows), -1, 3, 3).mean(axis=2)
    )
    is_inside = np.isfinite(strip).all(axis=2, keepdims=True)
    if not is_inside.any():
        return []
    strip = np.where(is_inside, strip, np.median(strip[is_inside[..., 0]], axis=0))
    thinned = max(int(radius / 20), 1)
    usual = median_filter(strip[::thinned], size=(17, 1, 1), mode="nearest")
    change = strip - np.repeat(usual, thinned, axis=0)[: len(rows)]
    response = np.sqrt(np.mean(change**2, axis=2))
    crossings = []
    for column in response.T:
        found = find_peaks(column, prominence=_FAINTEST, width=1)[1]
        places = (found["left_ips"] + found["right_ips"]) / 2 - reach
        crossings.append(np.column_stack([places, found["prominences"]]))
    arcs = _linked(crossings, radius, middle, half_width)
    near = [
        # A pale band may show best where it stands against the light, on the far side.
        replace(
            arc, strength=max(o.strength for o in arcs if o is arc or _is_far_side(o, arc, radius))
        )
        for arc in arcs
        if not any(_is_far_side(arc, other, radius) for other in arcs)
    ]
    return sorted(near, key=lambda arc: -arc.strength * arc.coverage)[:_MOST_ARCS]


def _sampled(picture: Image, axes: Axes, across: Floats, along: Floats) -> Floats:
    """NaN outside the picture. The two coordinates broadcast to the result's shape."""
    x, y = axes.picture_grid(across, along)
    values = cv2.remap(picture, x, y, cv2.INTER_LINEAR).astype(float)
    values[(x < 0) | (y < 0) | (x > picture.shape[1] - 1) | (y > picture.shape[0] - 1)] = np.nan
    return values


def _linked(crossings: list[Floats], radius: float, middle: Floats, half: Floats) -> list[Arc]:
    """From the middle column outwards, each crossing joins the one that continues it."""
    free = [np.ones(len(each), bool) for each in crossings]
    arcs = []
    for start in np.argsort(abs(_COLUMNS), kind="stable"):
        for place in np.flatnonzero(free[start]):
            chain = {int(start): crossings[start][place]}
            for way in (1, -1):
                last, slope = int(start), 0.0
                for column in range(start + way, len(_COLUMNS) if way > 0 else -1, way):
                    gap = abs(column - last)
                    residuals = abs(crossings[column][:, 0] - chain[last][0] - slope * gap)
                    residuals[~free[column] | (crossings[column][:, 1] < 0.3 * chain[last][1])] = (
                        np.inf
                    )
                    if gap <= 3 and len(residuals) and residuals.min() < 0.02 * radius * gap + 1:
                        chain[column] = crossings[column][residuals.argmin()]
                        free[column][residuals.argmin()] = False
                        last, slope = column, (chain[column][0] - chain[last][0]) / gap
            if len(chain) >= 3:
                arcs.append(_arc(chain, middle, half))
    return arcs


def _arc(chain: dict[int, Floats], middle: Floats, half_width: Floats) -> Arc:
    columns = _COLUMNS[sorted(chain)]
    along, strengths = np.array([chain[column] for column in sorted(chain)]).T
    basis = np.column_stack([np.ones_like(columns), columns, 1 - np.sqrt(1 - columns**2)])
    terms = 3 if len(chain) > 8 else 1
    shape = np.zeros(3)
    shape[:terms] = np.linalg.lstsq(basis[:, :terms], along)[0]
    across = np.polyval(middle, along) + np.polyval(half_width, along) * columns
    points = np.column_stack([across, basis @ shape if terms == 3 else along])
    return Arc(points, shape, float(np.median(strengths)), len(chain) / len(_COLUMNS))


def _is_far_side(arc: Arc, other: Arc, radius: float) -> bool:
    """Both arcs of a band meet at the tube's edge, and the near one bulges more."""
    if other is arc or other.coverage < 0.6:
        return False
    meet = abs(arc.shape[0] + arc.shape[2] - other.shape[0] - other.shape[2])
    is_same_band = meet < 0.8 * abs(other.shape[2]) + 0.02 * radius
    return bool(is_same_band and abs(other.shape[2]) > abs(arc.shape[2]))
