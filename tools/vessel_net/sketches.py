"""Quick, loose pictures of vessels for training, a hundred times cheaper than path tracing.

A round vessel is a cylindrical lens with Fresnel's reflections. On top of that come the lines,
shading and streaks that real glass shows for reasons which no renderer here models. The pictures
are squeezed along the fall, as the network sees them.
"""

import functools

import cv2
import numpy as np
from numpy.random import Generator

from tools.pathtracer import textures
from tools.simulator.optics import Array

ROWS = 72
_ACROSS = ((np.arange(320, dtype=np.float32) + 0.5) / 160 - 1)[None]
"""Places on a vessel, in half-widths."""
_ROW = np.arange(ROWS, dtype=np.float32)[:, None]


@functools.cache
def _surfaces() -> list[Array]:
    rng = np.random.default_rng(0)
    return [textures.surface(rng, 192, plain=0) for _ in range(700)]


def _scenery(rng: Generator, probes: list[Array], width: int, plain: float) -> Array:
    if rng.random() < plain:
        shade = textures.noise(rng, (ROWS, width), (2, rng.integers(2, 7))) * rng.uniform(0, 0.2)
        return textures.colour(rng) * np.exp(shade)[..., None]
    if rng.random() < 0.35:
        source = np.roll(probes[rng.integers(len(probes))][70:190], rng.integers(512), axis=1) / 2
    else:
        source = _surfaces()[rng.integers(len(_surfaces()))]
    tall, wide = (int(length * rng.uniform(0.25, 1)) for length in source.shape[:2])
    top = rng.integers(len(source) - tall + 1)
    part = cv2.resize(source[top : top + tall, :wide], (width, ROWS))
    return part ** rng.uniform(0.4, 1) * np.exp(rng.normal(0, 0.15, 3)).astype(np.float32)


def _over(picture: Array, paint: Array, alpha: Array) -> None:
    picture += alpha[..., None].astype(np.float32) * (paint - picture)


def _between(place: Array, low: Array | float, high: Array | float, soft: float = 1.0) -> Array:
    return np.clip(np.minimum(place - low, high - place) / soft + 0.5, 0, 1)


def _bar(rng: Generator, picture: Array, left: Array, width: float, soft: float = 1.0) -> None:
    """A rod, a ruler or a panel. `left` is its edge in each row."""
    start = int(np.clip(left.min() - soft, 0, picture.shape[1]))
    part = picture[:, start : max(int(left.max() + width + soft + 1), 0)]
    x = start + np.arange(part.shape[1], dtype=np.float32)
    shade = np.sin((x - left) / width * rng.uniform(2, 9) + rng.uniform(0, 7))
    paint = textures.colour(rng) * np.exp(rng.choice([0, 0.1, 1]) * shade)[..., None]
    if rng.random() < 0.3:
        paint = (
            paint * (1 - 0.3 * _between(x, left, left + width * rng.uniform(0.2, 0.5)))[..., None]
        )
    ends = rng.uniform(-2, 0.4) * ROWS, rng.uniform(0.6, 3) * ROWS
    _over(part, paint, _between(x, left, left + width, soft) * _between(_ROW, *ends))


def sketch(rng: Generator, probes: list[Array], empty: bool = False) -> tuple[Array, Array]:
    """Linear light, and edges shaped as `Rig.edges` gives them: at the top, surface and floor."""
    half = float(np.exp(rng.uniform(np.log(16), np.log(130))))
    width = int(2 * half * (rng.uniform(2.5, 5) if rng.random() < 0.8 else rng.uniform(1.1, 2)))
    middle = np.full((ROWS, 1), width / 2 + rng.uniform(-0.3, 0.3) * (width - 2 * half), np.float32)
    widening = rng.normal(-0.02, 0.06) if rng.random() < 0.75 else rng.uniform(-0.45, 0.2)
    halves = half * (1 + widening * (_ROW / ROWS - 0.5))
    picture = _scenery(rng, probes, width, 0.5).astype(np.float32)
    x = np.arange(width, dtype=np.float32)
    if rng.random() < 0.25:  # Another backdrop behind one side.
        border = middle + half * rng.uniform(-2, 2) + rng.normal(0, 0.1) * _ROW
        alpha = _between(x, border, 1e5, half * rng.uniform(0.1, 0.6) ** 2)
        _over(
            picture, _scenery(rng, probes, width, 0.7), alpha if rng.random() < 0.5 else 1 - alpha
        )
    if rng.random() < 0.5:
        bench = _between(_ROW, ROWS * rng.uniform(0.4, 0.95) + rng.normal(0, 2) * x / width, 1e5)
        _over(picture, _scenery(rng, probes, width, 0.7), bench)
    for _ in range(rng.choice([0, 1, 2, 4], p=[0.45, 0.3, 0.15, 0.1])):
        left = middle + half * rng.normal(0, 2) + half * rng.normal(0, 0.08) * _ROW / ROWS
        _bar(rng, picture, left, half * rng.uniform(0.15, 1.4) ** 2, rng.choice([1, 1, 0.1 * half]))
    if rng.random() < 0.45:
        at = middle[0] + half * rng.normal(0, 1.2)
        shadow = _between(x, at - half, at + half, half * rng.uniform(0.1, 1.5))
        picture *= (1 - rng.uniform(0.05, 0.6) * shadow)[:, None]
    room = _scenery(rng, probes, 360, 0.3) * picture.mean() ** 0.5 * np.exp(rng.normal(0, 0.7))
    room = room.astype(np.float32)
    surface = ROWS * (rng.uniform(0, 0.35) if rng.random() < 0.7 else -0.2)
    top = surface - ROWS * rng.uniform(0.04, 0.5)
    floor = ROWS * (rng.uniform(0.75, 1) if rng.random() < 0.7 else 1.2)
    style, inset = rng.integers(1 << 30), np.zeros(2)
    is_square = rng.random() < 0.14
    if is_square and rng.random() < 0.4:
        inset[rng.integers(2)] = rng.uniform(0.02, 0.4)
    places = [side * rng.uniform(1.3, 4) for side in (-1, 1) if rng.random() < 0.12]
    for place in [] if empty else [*places, 0]:
        look = _vessel(np.random.default_rng(style + (place != 0 and rng.random() < 0.4)), picture,
                       room, middle + place * halves, halves, surface, floor,
                       inset if is_square else None)  # fmt: skip
        _paste(picture, look, middle + place * halves, halves, _between(_ROW, top, floor + 2))
    for at in (top, floor + 1, rng.uniform(0, ROWS)):  # A cap, a foot and a clamp.
        if rng.random() < 0.25:
            reach, tall = halves * (1 + rng.uniform(0.1, 0.7) ** 2), rng.uniform(1, 5)
            alpha = _between(x, middle - reach, middle + reach) * _between(
                _ROW, at - tall, at + tall
            )
            _over(picture, textures.colour(rng), alpha)
    if rng.random() < 0.22:  # A ruler beside it, against it, or over its edge.
        wide, side = half * rng.uniform(0.5, 1.5), rng.choice([-1, 1])
        gap = rng.choice([0, rng.uniform(0, 0.5), rng.uniform(-0.4, 0)], p=[0.25, 0.6, 0.15]) * half
        _bar(rng, picture, middle + side * (halves + gap + wide / 2) - wide / 2, wide)
    rows = np.array([top, surface, floor])
    at = np.polyval(np.polyfit(_ROW[:, 0], halves[:, 0], 1), rows)
    sides = (-1, 1, -1 + inset[0], 1 - inset[1])
    edges = np.array([np.column_stack([middle[0, 0] + side * at, rows]) for side in sides])
    return np.maximum(picture, 0), edges


def _paste(picture: Array, look: Array, middle: Array, halves: Array, rows: Array) -> None:
    start = int(np.clip((middle - halves).min() - 1, 0, picture.shape[1]))
    part = picture[:, start : max(int((middle + halves).max() + 3), 0)]
    if not part.size:
        return
    x, count = start + np.arange(part.shape[1], dtype=np.float32), int(2 * halves.mean())
    look = cv2.resize(look, (count, ROWS), interpolation=cv2.INTER_AREA)
    columns = (((x - middle) / halves + 1) * count / 2 - 0.5).astype(np.float32)
    look = cv2.remap(look, columns, _ROW + 0 * columns, 1, borderMode=cv2.BORDER_REPLICATE)
    _over(part, look, _between(x, middle - halves, middle + halves) * rows)


def _reflectance(sine: Array, ratio: float) -> Array:
    """Fresnel's, for unpolarised light. `ratio` is the index after the face over that before."""
    before = np.sqrt(np.maximum(1 - sine**2, 1e-6))
    after = np.sqrt(np.maximum(1 - (sine / ratio) ** 2, 0))
    pairs = ((before, ratio * after), (ratio * before, after))
    return sum(((a - b) / (a + b)) ** 2 for a, b in pairs) / 2


def _vessel(
    rng: Generator,
    behind: Array,
    room: Array,
    middle: Array,
    halves: Array,
    surface: float,
    floor: float,
    inset: Array | None,
) -> Array:
    """Its light at each row and each of `_ACROSS`. `inset` holds a square one's side faces."""
    u, bore = _ACROSS, 1 - rng.uniform(0.17, 0.5) ** 2
    distance, wall_angle = 1 + 12 * rng.random() ** 2, rng.uniform(0.3, 1.5)
    horizon, bulge = ROWS * rng.uniform(0.1, 0.7), np.sqrt(1 - u**2)

    def seen(turn: Array, stretch: Array | float = 1.0) -> Array:
        x = middle + halves * (u / np.cos(turn).clip(0.2) - distance * np.tan(turn.clip(-1.4, 1.4)))
        y = (horizon + (_ROW - horizon) * stretch + 0 * x).astype(np.float32)
        wall = cv2.remap(behind, x.astype(np.float32), y, 1, borderMode=cv2.BORDER_REFLECT)
        bearing = ((turn * 57.3 + 180) % 359 + 0 * x).astype(np.float32)
        beyond = cv2.remap(room, bearing, y, 1, borderMode=cv2.BORDER_REFLECT)
        _over(wall, beyond, _between(abs(turn), wall_angle, 99, 0.08))
        return wall

    def lens(index: float, tint: Array) -> Array:
        sines = [u, u / 1.49, u / 1.49 / bore, u / index / bore]
        outer, glass, inner, liquid = np.arcsin(np.clip(sines, -1, 1))
        first, second = _reflectance(u, 1.49), _reflectance(sines[2].clip(-1, 1), index / 1.49)
        turn, mirrored = 2 * (outer - glass + inner - liquid), np.sign(u) * np.pi
        through = ((1 - first) * (1 - second)) ** 2
        light = through[..., None] * tint * seen(turn, 1 + distance * 0.02 * (1 - bulge))
        light += first[..., None] * seen(2 * outer - mirrored)
        light += ((1 - first) * second)[..., None] * seen(2 * (outer - glass + inner) - mirrored)
        light += (through * first)[..., None] * tint**2 * seen(turn + mirrored - 2 * liquid)
        return light

    tint = textures.liquid_colour(rng) ** (
        0.6 + 0.4 * bulge[..., None] if rng.random() < 0.5 else 1
    )
    level = surface + rng.normal(0, 1.5) * bulge
    if inset is None and rng.random() < 0.15:  # Before a far, even light only its walls show.
        dry = seen(0 * u)
        for at in (1, bore):
            line = _between(abs(u), at - rng.uniform(0.08, 0.22) ** 2, at, 0.01)
            dry *= (1 - rng.uniform(0.2, 0.85) ** 2 * line)[..., None]
        light = dry * tint ** rng.choice([0, 0.2, 1])
    elif inset is None:
        light = lens(rng.uniform(1.33, 1.5), tint)
        dry = lens(1.0, np.ones(3)) if surface > 0 else light
    else:
        dry = seen(0 * u)
        light = tint * seen(0.25 * u / distance, 0.9)
        for side, face in zip((-1, 1), inset, strict=True):
            depth, wall = 1 - side * u, 1 - bore
            for start, end in (
                (0, face),
                (face, face + wall),
                (face, face + rng.uniform(0.1, 0.4)),
            ):
                panel = _between(depth, start, end, 0.005) * (end > start)
                light *= (1 + rng.normal(-0.1, 0.17) * panel)[..., None].clip(0.1)
                dry *= (1 + rng.normal(0, 0.06) * panel)[..., None]
    if rng.random() < 0.3:
        glow = tint * behind.mean() * np.exp(rng.normal(0, 0.5) + rng.normal(0, 0.5) * u[..., None])
        light += rng.random() * (glow - light)
    _over(light, dry, _between(_ROW, -99, level))
    light *= (1 - rng.uniform(0, 0.6) * _between(_ROW, level - 0.6, level + 0.6))[..., None]
    light *= (1 - rng.uniform(0, 0.6) * _between(_ROW, floor - 2 + 2 * bulge, 999))[..., None]
    _blemish(rng, light, bore, float(behind.mean()))
    return light.astype(np.float32)


def _blemish(rng: Generator, light: Array, bore: float, brightness: float) -> None:
    """Shaded edges, streaks of glare, marks and labels, in place."""
    u = _ACROSS

    def varying(spread: float) -> Array:
        return np.exp(spread * textures.noise(rng, (ROWS, 1), (rng.integers(1, 6), 1)))

    if rng.random() < 0.4:
        depth = rng.uniform(0.05, 0.8) * np.where(u > 0, 1, rng.choice([1, rng.uniform(0, 1.2)]))
        light *= (rng.uniform(0.85, 1) * (1 - depth * abs(u) ** rng.uniform(3, 45)))[..., None]
    if rng.random() < 0.25:
        wall = _between(abs(u), rng.choice([bore, (1 + bore) / 2]), 2, 0.01)
        light *= np.exp(rng.normal(-0.1, 0.3) * wall * varying(0.5))[..., None]
    for _ in range(rng.integers(0, 7)):
        at = np.sin(rng.uniform(-1.4, 1.4))
        thin = rng.uniform(0.06, 0.3) ** 2 * (1.1 - at**2) * 2
        streak = np.exp(-((((u - at) / thin) ** 2) ** rng.choice([1, 3]))) * varying(
            rng.uniform(0, 1)
        )
        if rng.random() < 0.6:
            light += (streak * brightness * np.exp(rng.normal(-1, 1.2)))[..., None]
        else:
            light *= np.exp(-rng.uniform(0, 0.9) * streak)[..., None]
    if rng.random() < 0.45:
        ink = textures.colour(rng) * 2 * brightness
        for _ in range(rng.integers(1, 4)):
            span = np.sort(np.sin(rng.uniform(-2.5, 2.5, 2).clip(-1.57, 1.57))) * 1.001
            phase = (_ROW + rng.normal(0, 0.03) * (_ROW - 30) * np.sqrt(1 - u**2)) / rng.uniform(
                1.3, 9
            )
            lines = (phase % 1 < 0.3) * rng.uniform(0.05, 0.5) + rng.uniform(0, 0.12)
            _over(light, ink, lines * _between(u, *(span if rng.random() < 0.6 else (-2, 2)), 0.01))
    if rng.random() < 0.25:
        at, tall = rng.uniform(0, ROWS), ROWS * rng.uniform(0.1, 0.5) ** 2
        span = np.sort(rng.uniform(-1.6, 1.6, 2))
        label = _between(_ROW, at - tall, at + tall) * _between(u, *span, 0.01)
        _over(light, textures.colour(rng), label)
