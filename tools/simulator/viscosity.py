"""The viscosity that gives a scene its terminal speed, from reference drag factors."""

import functools
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .scene import GRAVITY, Scene

# The round tube that slows a small ball as much as a square one of unit width.
_SQUARE_BORE = 1.106
_HIGHEST_REYNOLDS = 100.0


@functools.cache
def _drag_factor() -> Callable[[float, float], float]:
    from scipy.interpolate import RectBivariateSpline

    table = np.loadtxt(Path(__file__).with_name("reference_drag.csv"), delimiter=",")
    ratios, reynolds = table[1:, 0], table[0, 1:]
    spline = RectBivariateSpline(
        np.log(ratios / (1 - ratios)), np.log1p(reynolds), np.log(table[1:, 1:])
    )
    return lambda ratio, re: float(np.exp(spline.ev(np.log(ratio / (1 - ratio)), np.log1p(re))))


def true_viscosity(scene: Scene) -> float:
    """Exact at the table's entries and interpolated between them; NaN outside the table."""
    from scipy.optimize import brentq

    ball, liquid, vessel = scene.ball, scene.liquid, scene.vessel
    ratio = ball.diameter / (vessel.bore * (_SQUARE_BORE if vessel.square else 1))
    stokes = ball.diameter**2 * GRAVITY * abs(ball.density - liquid.density) / (18 * scene.speed)
    inertia = liquid.density * scene.speed * ball.diameter

    def excess(reynolds: float) -> float:
        return reynolds * stokes / _drag_factor()(ratio, reynolds) - inertia

    if not 0.02 <= ratio <= 0.8 or excess(_HIGHEST_REYNOLDS) < 0:
        return float("nan")
    return inertia / float(brentq(excess, 0, _HIGHEST_REYNOLDS, xtol=1e-14))
