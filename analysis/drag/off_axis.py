"""The drag on a ball that falls, and spins, beside the tube's axis."""

import functools

import numpy as np

from ..budget import Value
from .table import Axis, Surface, load


@functools.cache
def _change() -> Surface:
    ratios, offsets, factors = load("off_axis.csv")
    # The change is even in the offset and in proportion to a small λ; the wall makes it steep.
    stretched = Axis(offsets, lambda offset: -np.log(1.001 - offset**2))
    return Surface(Axis(ratios), stretched, np.log(factors) / ratios[:, None])


def off_axis_factor(ratio: Value, offset: Value) -> Value:
    """Drag over that on the axis, in creeping flow. `offset` is 1 where the ball meets the wall."""
    return np.exp(ratio * _change()(ratio, offset))
