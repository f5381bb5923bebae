"""K(λ, Re) of a ball on the axis of a long tube, from the solved Navier–Stokes equations."""

import functools

import numpy as np

from ..budget import Value
from .table import Axis, Surface, load

TOLERANCE = 5e-4
"""The table's mesh and its interpolation together stay within this fraction of K."""


@functools.cache
def _log_drag() -> Surface:
    ratios, reynolds, drag = load("tube.csv")
    return Surface(
        Axis(ratios, lambda ratio: np.log((ratio + 0.002) / (1 - ratio))),
        Axis(reynolds, lambda number: np.log(number + 0.008)),
        np.log(drag),
    )


def navier_stokes(ratio: Value, reynolds: Value) -> Value:
    """Valid for λ from 0 to 0.8 and Re from 0 to 200, where the flow stops being steady.

    >>> round(float(navier_stokes(0.385, 2.3)), 3)
    3.368
    """
    return np.exp(_log_drag()(ratio, reynolds))
