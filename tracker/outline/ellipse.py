"""Returns the ball's centre in many pictures at once, from a soft-edged ellipse fitted to its rim.

A pixel is modelled as the backdrop times (1 − α), plus the ball's own shade times α, where α goes
from 1 to 0 across the edge as a tanh. Only a ring around the edge is used. The fit is Gauss–Newton
with Cauchy's weights (the loss "cauchy" of `scipy.optimize.least_squares`), so a highlight does not
pull the centre. Each picture has its own centre, shade and slight growth; all share one shape.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...core.record import Floats
from ..media.frame import Array

_SHADED = 3.5
"""The least radius, in pixels and in widths of the edge, at which shading is fitted."""
_SHARPEST = 0.45
"""Pixels: about the blur of a pixel's own area."""
_DISTRUST = 0.25
"""Marks in the backdrop may lie in front of the ball. This share of their depth is noise."""
_LEAST_SIZE, _MOST_SIZE = 0.55, 1.4
"""The radii, as factors of the first look's."""
_EVENLY_LIT, _LEAST_SIZE_ONE_SIDED = 0.8, 0.95
"""A ball with less of its contrast in its level is light on one side and dark on the other, and
must not shrink to one of them."""
_LONGEST_SHIFT, _LONGEST_RESHAPING = 1, 0.25
"""Of one step, in pixels and in logarithms: the model is linear over about an edge's width."""
_MOST_GROWTH = 0.2
"""Of one picture's radii over the common ones, by perspective and the tube's lens."""
_LEAST_NOISE = 0.3
"""Grey levels: that of rounding."""


@dataclass(frozen=True)
class Shape:
    """Each pair is along the fall, then across it."""

    direction: Floats
    radii: Floats
    softness: Floats
    """The edge's blur, in pixels."""
    shading: Floats
    """The ball's usual contrast: its level, then its slopes along and across. A unit vector."""
    rough_radii: Floats
    """Those of the first look. The fit may not stray far from them."""

    @property
    def is_sharp(self) -> bool:
        """Whether a change of shading can be told from a shift."""
        return bool(self.radii.min() >= _SHADED and (self.radii / self.softness).min() > _SHADED)

    @property
    def margins(self) -> Floats:
        """Half the ring's width: the edge's blur, and room for errors of place and size."""
        return 1.6 * self.softness + 1.5 + 0.08 * self.radii

    @property
    def reach(self) -> float:
        return float((self.radii + self.margins).max())

    def split(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The components along the fall and across it."""
        ex, ey = self.direction.tolist()
        return x * ex + y * ey, y * ex - x * ey

    def ring(self) -> tuple[Array, Array]:
        """The x and y of the pixels near the edge, for a ball at the origin."""
        half = int(self.reach) + 1
        y, x = np.mgrid[-half : half + 1, -half : half + 1]
        along, across = self.split(x, y)
        outer, inner = self.radii + self.margins, (self.radii - self.margins).clip(1e-3)
        near = np.hypot(along / outer[0], across / outer[1]) <= 1
        near &= (np.hypot(along / inner[0], across / inner[1]) >= 1) | (inner.min() < 1)
        return x[near], y[near]

    def changed(self, logs: Floats) -> Self:
        """With the radii and the softness times exp(logs), within their bounds."""
        least = _LEAST_SIZE if abs(self.shading[0]) > _EVENLY_LIT else _LEAST_SIZE_ONE_SIDED
        radii = (self.radii * np.exp(logs[:2])).clip(
            least * self.rough_radii, _MOST_SIZE * self.rough_radii
        )
        softness = (self.softness * np.exp(logs[2:])).clip(_SHARPEST, 0.6 * radii + 0.5)
        return replace(self, radii=radii, softness=softness)


@dataclass(frozen=True)
class Rims:
    """For each picture, a row of the ring's pixels. NaN where there is no picture."""

    x: Array
    y: Array
    seen: Array
    behind: Array


@dataclass(frozen=True)
class Outlines:
    """One row for each picture."""

    shape: Shape
    centre: Floats
    """From the ring's origin."""
    u: Floats
    """Along and across the fall, if the pixels' errors were independent."""
    contrast: Floats
    """The rms difference from the backdrop that the fit explains."""


def fit_outlines(rims: Rims, shape: Shape, start: Floats, steps: int, reshape: bool) -> Outlines:
    """Gauss–Newton steps from the centres at `start`. `reshape` also refines the common shape."""
    valid = np.isfinite(rims.seen + rims.behind)
    behind = np.where(valid, rims.behind, np.float32(0))
    change = np.where(valid, rims.seen - rims.behind, np.float32(0))
    usual = behind.sum(axis=1, keepdims=True) / valid.sum(axis=1, keepdims=True).clip(1)
    behind = (behind - usual).astype(np.float32)
    along, across = shape.split(rims.x.astype(np.float32), rims.y.astype(np.float32))
    centre = np.column_stack(shape.split(*start.T)).astype(np.float32)
    growth = np.zeros((len(start), 1), np.float32)
    is_shaded = shape.is_sharp
    weights, shades = valid.astype(np.float32), np.empty(0)
    for step in range(steps):
        alpha, shading, slopes = _model(
            along - centre[:, :1], across - centre[:, 1:], shape, growth
        )
        if not is_shaded:
            shading = [np.tensordot(shape.shading.astype(np.float32), np.array(shading[:3]), 1)]
        # The shades enter linearly: an offset of the light, then the terms of the shading.
        basis = np.stack([np.ones_like(alpha), *(alpha * term for term in shading)], axis=1)
        wanted = change + alpha * behind
        if not step:
            shades = _solve(basis, wanted, weights)[0]
        residual = wanted - (shades[:, None] @ basis)[:, 0]
        slack = np.abs(shades[:, 1:4]).max(axis=1, keepdims=True) * (0.3 / (1 + step) ** 2)
        weights, noise = _weights(residual, behind, valid, slack)
        # To move the edge outward puts the ball's shade in place of the backdrop.
        inside = sum(shades[:, n + 1 : n + 2] * term for n, term in enumerate(shading)) - behind
        moves = slopes if reshape else slopes[:2] + [slopes[2] + slopes[3]] * is_shaded
        design = np.concatenate([np.stack(moves, axis=1) * inside[:, None], basis], axis=1)
        solution, variances = _solve(design, residual, weights)
        shades = shades + solution[:, len(moves) :]
        centre += solution[:, :2].clip(-_LONGEST_SHIFT, _LONGEST_SHIFT)
        if reshape:
            shape = shape.changed(
                np.median(solution[:, 2:6], axis=0).clip(-_LONGEST_RESHAPING, _LONGEST_RESHAPING)
            )
        elif len(moves) > 2:
            growth = (growth + solution[:, 2:3]).clip(-_MOST_GROWTH, _MOST_GROWTH)
    ex, ey = shape.direction
    u = noise * np.sqrt(variances[:, :2].clip(0))
    # A polished ball is lighter here and darker there, so its level alone may be nothing.
    cover = alpha * valid
    contrast = np.sqrt((cover * inside**2).sum(axis=1) / cover.sum(axis=1).clip(1))
    return Outlines(shape, centre @ np.array([[ex, ey], [-ey, ex]]), u.astype(float), contrast)


def _model(
    along: Array, across: Array, shape: Shape, growth: Array
) -> tuple[Array, list[Array], list[Array]]:
    """α; the terms of the shading; and α's slopes by the centre, the radii and the softness."""
    (a, b), (soft_a, soft_b) = shape.radii.tolist(), (shape.softness / shape.radii).tolist()
    u, v = along / (a * (1 + growth)), across / (b * (1 + growth))
    uu, vv = u * u, v * v
    square = uu + vv + 1e-6
    radius = np.sqrt(square)
    blur_a, blur_b = soft_a**2 * uu + 1e-7, soft_b**2 * vv
    sharpness = np.sqrt(square / (blur_a + blur_b))
    depth = (1 - radius) * sharpness
    edge = np.tanh(depth)
    slope = 0.5 - 0.5 * edge * edge
    outward, spread = slope * sharpness / radius, -slope * depth / (blur_a + blur_b)
    slopes = [outward * u / a, outward * v / b, outward * uu, outward * vv]
    shading = [np.ones_like(u), u, v, u * v, uu - vv, square - 1]
    return 0.5 + 0.5 * edge, shading, [*slopes, spread * blur_a, spread * blur_b]


def _weights(residual: Array, behind: Array, valid: Array, slack: Array) -> tuple[Array, Array]:
    """Cauchy's weights, and each picture's noise. `slack` is lenient while the fit is far off."""
    sizes = np.sort(np.where(valid, np.abs(residual), np.inf)[:, ::3], axis=1)
    middle = (0.68 * valid[:, ::3].sum(axis=1, keepdims=True)).astype(int)
    noise = np.take_along_axis(sizes, middle, axis=1).clip(_LEAST_NOISE, 1e3)
    scale = 3 * (noise**2 + slack**2)
    return valid / (1 + (residual * residual + 3 * (_DISTRUST * behind) ** 2) / scale), noise


def _solve(design: Array, values: Array, weights: Array) -> tuple[Array, Array]:
    """Weighted least squares for each picture: the solution, and its variances for unit noise."""
    weighted = design * weights[:, None]
    normal = (weighted @ design.transpose(0, 2, 1)).astype(float)
    place = np.arange(normal.shape[1])
    normal[:, place, place] = normal[:, place, place] * 1.001 + 1e-6
    inverse = np.linalg.inv(normal)
    solution = (inverse @ (weighted @ values[..., None]))[..., 0]
    return solution.astype(np.float32), inverse[:, place, place]
