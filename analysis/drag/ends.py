"""The extra drag near the bottom of the vessel."""

import functools

import numpy as np

from ..budget import Value
from .table import Axis, Surface, load

_CLEAR = 2.0
"""Tube radii of liquid below the ball, beyond which the bottom adds under 0.001 %."""


@functools.cache
def _log_excess() -> Surface:
    """The bottom's share of the drag, over the lubrication limit, which is radius over gap."""
    ratios, gaps, factors = load("bottom.csv")
    excess = np.maximum(factors - 1, 1e-7) * gaps / ratios[:, None]
    return Surface(Axis(ratios, np.sqrt), Axis(gaps, np.sqrt), np.log(excess))


def bottom_factor(ratio: Value, height: Value) -> Value:
    """Drag over that in a long tube, in creeping flow, for a centre `height` tube radii up."""
    gap = np.maximum(height - ratio, 1e-3 * ratio)
    return 1 + (gap < _CLEAR) * np.exp(_log_excess()(ratio, np.minimum(gap, _CLEAR))) * ratio / gap


def ladenburg_end(radius: float, liquid_height: float) -> float:
    """1 + 3.3 r/H. It claims up to 33 % where the solved flow shows nothing."""
    return 1 + 3.3 * radius / liquid_height


def lorentz_end(radius: float, height: Value) -> Value:
    """1 + 9r/8Z: a ball approaching a plane, with no tube."""
    return 1 + 9 * radius / (8 * height)
