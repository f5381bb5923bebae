"""The ball's outline as a cue: its height is a rough scale, and its shape gives its depth."""

import math
import statistics
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...core.quantity import Quantity
from ...core.record import Floats
from ...core.track import Rim, Track
from ..axes import Axes

_GAMMA = 2.2
"""Grey levels to this power are roughly in proportion to the light."""
_SIGMA = 0.85
"""The standard deviation of a blur, over the softness that the tracker gives."""
_HIDDEN_RIM, _POLISHED = 2.0, 0.03
"""A polished ball mirrors the backdrop at its rim, and so looks smaller by this many times the
roughness of its outline, up to that of polished steel."""
_CLEAR = 0.25
"""A ball of less contrast may be of glass, and show only a line near its rim."""
_USUAL_RIM = Rim(blur=(1.0, 1.0), greys=(60.0, 200.0), roughness=0.01)
_FLATTEST, _WIDEST = 1.2, 2.1
"""Width over height in a round tube in air. It is 1.33 or more on the axis, and 1.1 in a bath."""


@dataclass(frozen=True)
class Outline:
    """In pixels."""

    height: float
    width: float
    u_both: float
    """What may be added to height and width alike, by shading, a bright rim or sharpening."""
    u_height: float
    """Relative, as is `u_shape`. Both are this drop's own."""
    u_shape: float
    u_smear: float
    """The share by which motion may have changed the height, and with it the shape."""

    @classmethod
    def of(cls, size: tuple[float, float], rim: Rim) -> Self:
        # Blur mixes light, but the edge was put half-way in grey, which is nearer the dark side.
        ball, backdrop = (max(grey, 1.0) for grey in rim.greys)
        covered = 0.5
        if abs(ball - backdrop) > 1:
            light = ((ball + backdrop) / 2) ** _GAMMA
            covered = (light - backdrop**_GAMMA) / (ball**_GAMMA - backdrop**_GAMMA)
        inward = _SIGMA * statistics.NormalDist().inv_cdf(covered)
        hidden = 1 + _HIDDEN_RIM * min(rim.roughness, _POLISHED)
        height, width = (
            hidden * (length + 2 * inward * b) for length, b in zip(size, rim.blur, strict=True)
        )
        along, across = (blur / size[0] for blur in rim.blur)
        rough = max(rim.roughness - _USUAL_RIM.roughness, 0)
        faint = max(1 - abs(ball - backdrop) / max(ball, backdrop) / _CLEAR, 0)
        # Motion draws the ball out. Once it is as tall as it is wide, nothing says how far.
        smear = math.sqrt(max(along**2 - across**2, 0))
        drawn_out = (
            1
            if smear > 0.08 and size[0] > 0.98 * size[1]
            else math.hypot(0.1 * smear, 5 * smear**2)
        )
        both = math.hypot(0.025, 0.4 * across, 2 * across**2, 1.5 * rough, 0.06 * faint)
        return cls(
            height=height,
            width=width,
            u_both=height * min(both, 0.25),
            u_height=math.hypot(0.01, min(2 * across**2, 0.1)),
            u_shape=math.hypot(0.013, 0.15 * across, 2 * across**2, 2 * rough, 0.04 * faint),
            u_smear=min(drawn_out, 0.15),
        )

    @property
    def u_size(self) -> float:
        return math.hypot(self.u_both / self.height, self.u_height, self.u_smear)

    @property
    def is_round(self) -> bool:
        """Rounder than a tube in air would show it, by more than it could be mistaken."""
        doubt = math.hypot(self.u_shape, 2 * self.u_smear)
        return math.log(_FLATTEST * self.height / self.width) > doubt

    @property
    def shows_depth(self) -> bool:
        return _FLATTEST < self.width / self.height < _WIDEST


@dataclass(frozen=True)
class SeenBall:
    """One drop."""

    path: Floats
    """A few places, evenly spread along the fall: across and along."""
    diameter: Quantity | None
    outline: Outline | None

    @classmethod
    def of(cls, track: Track, pixels: Floats, axes: Axes, diameter: Quantity | None) -> Self:
        across, along = axes.from_picture(pixels).T
        shares = (along - along.min()) / (np.ptp(along) or 1)
        inside = (shares > 0.05) & (shares < 0.95)
        inside |= len(np.unique(along[inside])) < 3
        slope, middle = np.polyfit(shares[inside], across[inside], 1)
        places = np.linspace(0.1, 0.9, 3)
        path = np.column_stack([middle + slope * places, along.min() + np.ptp(along) * places])
        size = track.ball_size
        outline = Outline.of(size, track.ball_rim or _USUAL_RIM) if size and min(size) > 0 else None
        return cls(path, diameter, outline)

    @property
    def scale(self) -> float | None:
        """Pixels per metre, by its own height."""
        return self.outline.height / self.diameter.value if self.outline and self.diameter else None
