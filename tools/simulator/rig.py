"""The parts of the picture that do not move, traced once, in linear light."""

from dataclasses import dataclass

import numpy as np

from .optics import Array, Rays, camera_rays, enter, leave, meet, offset_from_axis
from .prints import Print
from .scene import Colour, Marks, Ruler, Scene

_GROUT_WIDTH = 0.0012


@dataclass
class Layers:
    """A pixel is `veil + clear * behind`. A ball takes the place of `behind`."""

    behind: Array
    clear: Array
    veil: Array

    def cover(self, alpha: Array, colour: Array) -> None:
        """Put something in front of all that is there so far."""
        self.clear *= 1 - alpha[..., None]
        self.veil = mix(self.veil, colour, alpha)

    def picture(self) -> Array:
        return np.asarray(self.veil + self.clear * self.behind)


def linear(colour: Colour, scene: Scene) -> Array:
    return (np.array(colour, np.float32) / 255) ** scene.camera.gamma


def mix(under: Array, over: Array, alpha: Array) -> Array:
    return np.asarray(under + alpha[..., None] * (over - under))


def trace_rig(scene: Scene, margin: int) -> Layers:
    """The rig as a still camera sees it, with `margin` more pixels on each side."""
    width, height = scene.camera.size
    row, column = np.mgrid[-margin : height + margin, -margin : width + margin].astype(np.float32)
    rays = camera_rays(scene, column, row)
    wall = _wall(scene, rays)
    layers = Layers(wall, np.ones_like(wall), np.zeros_like(wall))
    scale = Print(scene, scene.ruler) if scene.ruler else None
    inside = _inside(
        scene, scene.vessel.outer_radius - np.abs(offset_from_axis(rays, scene.vessel))
    )
    if (box := _bounds(inside)) is not None:
        _draw_vessel(scene, _crop(rays, box), scale, layers, box)
    if scale and isinstance(scene.ruler, Ruler) and scene.ruler.position != "in-liquid":
        layers.cover(*_ruler(scene, scene.ruler, scale, rays))
    return layers


def _bounds(alpha: Array) -> tuple[slice, slice] | None:
    rows, columns = np.flatnonzero(alpha.any(axis=1)), np.flatnonzero(alpha.any(axis=0))
    return np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else None


def _crop(rays: Rays, box: tuple[slice, slice]) -> Rays:
    return Rays(rays.point[:, *box], rays.direction[:, *box])


def _inside(scene: Scene, depth: Array) -> Array:
    """The covered share of a pixel whose centre is `depth` inside an edge."""
    return np.clip(depth / scene.pixel + 0.5, 0, 1)


def _wall(scene: Scene, rays: Rays) -> Array:
    # Rays that graze the glass leave it sideways and would never reach the wall.
    length = (scene.vessel.outer_radius + 0.04 - rays.point[2]) / np.maximum(rays.direction[2], 0.2)
    x, y, _ = rays.after(length)
    across, down = x / scene.camera.field, (y - scene.liquid.height / 2) / scene.camera.field
    phases = np.random.default_rng([scene.seed, 2]).uniform(0, 2 * np.pi, 3).tolist()
    fall_off = np.tanh(2 * (across + 0.15) ** 2 + 1.5 * (down + 0.15) ** 2)
    mottle = np.sin(23 * across + 9 * down + phases[0]) * np.sin(17 * down + phases[1])
    shade = 1 - scene.light.unevenness * (2 * fall_off + 0.06 * mottle)
    if size := scene.clutter.tiles:
        to_joint = np.minimum(*(np.abs((v / size + phases[2]) % 1 - 0.5) for v in (x, y))) * size
        shade *= 1 - 0.55 * _inside(scene, (_GROUT_WIDTH / 2 - to_joint) / 1.5)
    return np.asarray(shade[..., None] * linear(scene.light.wall, scene))


def _ruler(scene: Scene, ruler: Ruler, scale: Print, rays: Rays) -> tuple[Array, Array]:
    """How much of each pixel the ruler covers, and with what colour."""
    across, along = scale.layout.from_world(rays.at_depth(scale.layout.origin[2]))
    face = mix(linear(ruler.colour, scene), linear(ruler.ink, scene), scale.ink(across, along))
    return scale.body(across, along), face


def _draw_vessel(
    scene: Scene, rays: Rays, scale: Print | None, layers: Layers, box: tuple[slice, slice]
) -> None:
    vessel, liquid = scene.vessel, scene.liquid
    offset = offset_from_axis(rays, vessel) / vessel.outer_radius
    front = meet(rays, vessel, vessel.outer_radius)
    wet = _inside(scene, front[1])
    index = np.where(front[1] > 0, np.float32(liquid.index), np.float32(1))
    within = enter(rays, vessel, index)
    beyond = leave(within, vessel, index)

    seen = Layers(
        _contents(scene, within, beyond, scale),
        mix(np.ones(3, np.float32), linear(liquid.colour, scene), wet),
        np.zeros((*offset.shape, 3), np.float32),
    )
    seen.clear *= _glass_shade(scene, offset, front[1])[..., None]
    if scale and isinstance(scene.ruler, Marks):
        seen.cover(_front_marks(scene, scene.ruler, scale, front), linear(scene.ruler.ink, scene))
    streaks = np.exp(-(((offset + 0.68) / 0.05) ** 2)) + 0.3 * np.exp(
        -(((offset - 0.8) / 0.03) ** 2)
    )
    seen.cover(np.minimum(2 * vessel.glare * streaks, 1), np.ones(3, np.float32))

    to_side = (1 - np.abs(offset)) * vessel.outer_radius
    to_end = np.minimum(front[1] + vessel.headroom, liquid.height + 3 * vessel.wall - front[1])
    alpha = _inside(scene, np.minimum(to_side, to_end))
    for name in ("behind", "clear", "veil"):
        whole = getattr(layers, name)
        whole[box] = mix(whole[box], getattr(seen, name), alpha)


def _contents(scene: Scene, within: Rays, beyond: Rays, scale: Print | None) -> Array:
    """What lies behind the ball: the wall, the surface, the bottom and any scale there."""
    picture = _wall(scene, beyond)
    if scale and isinstance(scene.ruler, Marks) and scene.ruler.rings:
        ink = scale.rings(beyond.point[1] - scale.layout.origin[1])
        picture = mix(picture, linear(scene.ruler.ink, scene), ink)
    near, far = within.point[1], beyond.point[1]
    surface = _inside(scene, np.minimum(np.maximum(near, far), -np.minimum(near, far)))
    bottom = _inside(scene, np.maximum(near, far) - scene.liquid.height)
    picture *= ((1 - 0.35 * surface) * (1 - 0.35 * bottom))[..., None]
    if scale and isinstance(scene.ruler, Ruler) and scene.ruler.position == "in-liquid":
        alpha, face = _ruler(scene, scene.ruler, scale, within)
        picture = mix(picture, face, alpha * (1 - bottom))
    return picture


def _glass_shade(scene: Scene, offset: Array, y: Array) -> Array:
    """Light lost at the glass's edges, the meniscus, the rim and the base."""
    vessel = scene.vessel
    edge = 0.93 - 0.6 * np.minimum(np.abs(offset), 1) ** (40 if vessel.square else 10)
    meniscus = 1 - 0.65 * np.exp(-((y / max(5e-4, scene.pixel)) ** 2))
    rim = 1 - 0.4 * _inside(scene, 8e-4 - vessel.headroom - y)
    base = 1 - 0.45 * _inside(scene, y - scene.liquid.height)
    return np.asarray(edge * meniscus * rim * base)


def _front_marks(scene: Scene, marks: Marks, scale: Print, front: Array) -> Array:
    across, along = scale.layout.from_world(front)
    ink = scale.ink(across, along)
    return np.maximum(ink, scale.rings(along)) if marks.rings else ink
