"""Training examples: a still or a sketch, as some camera would show it, cut as the finder cuts."""

from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator

from tools.pathtracer.room import light_probes
from tools.simulator.optics import Array
from viscotrack.calibration.axes import Axes
from viscotrack.calibration.vessel.strip import BANDS, COLUMNS, Strip

from .sketches import sketch

ABSENT, UNLABELLED = -1.0, -2.0
_UPRIGHT = Axes((0.0, 0.0), (0.0, 1.0))
_SKETCHED = 0.45
_EMPTY = 0.03


class Examples:
    def __init__(self, folder: Path, seed: int) -> None:
        self._folder, self._rng = folder, np.random.default_rng(seed)
        self._stills: dict[Path, tuple[Array, Array]] = {}
        self._sketches: list[tuple[Array, Array]] = []
        self.read_stills()

    def read_stills(self) -> None:
        for path in sorted(set(self._folder.glob("*.npz")) - self._stills.keys()):
            with np.load(path) as still:
                self._stills[path] = still["light"], still["edges"]

    def draw(self) -> tuple[Array, Array]:
        """The features, and each edge's column in each band, shaped (4, BANDS)."""
        rng, kind = self._rng, self._rng.random()
        if kind < _EMPTY:
            features, columns = cut(rng, *sketch(rng, light_probes(), empty=True))
            return features, np.full_like(columns, ABSENT)
        if kind > _SKETCHED:
            return cut(rng, *list(self._stills.values())[rng.integers(len(self._stills))])
        # A sketch costs as much as learning from it, so each serves about four times.
        if len(self._sketches) < 50 or rng.random() < 1 / 4:
            self._sketches = [*self._sketches[-1500:], sketch(rng, light_probes())]
        return cut(rng, *self._sketches[rng.integers(len(self._sketches))])


def developed(rng: Generator, light: Array, width: float) -> Array:
    """Exposure, colour, blur, tone, sharpening and noise. `width` is the vessel's, in pixels."""
    light = light.astype(np.float32)
    if rng.random() < 0.3:
        light = light[..., rng.permutation(3)]
    gain = np.exp(rng.normal(-0.6, 0.55) + rng.normal(0, rng.choice([0.04, 0.3], p=[0.8, 0.2]), 3))
    light = light * (gain / (np.percentile(light[::4, ::4], 85) + 1e-4)).astype(np.float32)
    blur = (
        rng.uniform(0.2, 1) if rng.random() < 0.75 else max(width * rng.uniform(0.004, 0.016), 0.5)
    )
    light = cv2.GaussianBlur(light, (0, 1), blur)
    level = cv2.pow(np.clip(light, 0, 1), 1 / rng.uniform(1.7, 2.5))
    level += rng.uniform(0, 0.8) * level * (1 - level) * (2 * level - 1)
    grey = cv2.cvtColor(level, cv2.COLOR_RGB2GRAY)
    chroma = cv2.GaussianBlur(level - grey[..., None], (0, 1), rng.uniform(0.5, 1.8))
    soft = cv2.GaussianBlur(grey, (0, 1), rng.uniform(0.8, 2.2))
    grey += rng.choice([0, 0.6, 1.5]) * rng.random() * (grey - soft)
    grey += rng.uniform(0, 0.1) ** 2 * rng.standard_normal(grey.shape, np.float32)
    level = grey[..., None] + chroma * (rng.uniform(0.5, 1.5) * (rng.random() > 0.07))
    return (np.clip(level, 0, 1) * 255 + 0.5).astype(np.uint8)


def cut(rng: Generator, light: Array, edges: Array) -> tuple[Array, Array]:
    if rng.random() < 0.5:
        light, edges = light[:, ::-1], edges[[1, 0, 3, 2]] * [-1, 1] + [light.shape[1] - 1, 0]
    lines = [np.polyfit(edge[1:, 1], edge[1:, 0], 1) for edge in edges]
    top, surface, floor = edges[:2, :, 1].mean(axis=0)
    first, last = max(surface, 0), min(floor, len(light))
    length = (last - first) * rng.uniform(0.4, 1)
    start = rng.uniform(first, last - length)
    along = np.array([start, start + length]) + length * rng.uniform(0, 0.35) * np.array([-1, 1])
    along = along.clip(-0.5, len(light) - 0.5)[:: -1 if rng.random() < 0.1 else 1]
    left, right = (np.polyval(line, along) for line in lines[:2])
    width = float(np.mean(right - left))
    if rng.random() < 0.45:  # The close look, along edges that were roughly found.
        left, right = (side + width * (rng.normal(0, 0.025) + rng.normal(0, 0.012, 2))
                       for side in (left, right))  # fmt: skip
        middle, widths = (left + right) / 2, (right - left) / rng.uniform(0.6, 0.85)
    else:  # The search, along the ball's path.
        aside = np.clip(rng.normal(0, 0.15), -0.4, 0.4) + rng.normal(
            0, rng.choice([0.02, 0.02, 0.06]), 2
        )
        middle = (left + right) / 2 + (right - left) * aside
        filled = np.exp(rng.uniform(np.log(0.2), np.log(0.9) if rng.random() < 0.85 else 1.0))
        widths = np.full(2, width / filled)
    strip = Strip(*(tuple(each.tolist()) for each in (along, middle, widths)))
    features = strip.features(developed(rng, light, width), _UPRIGHT)
    shares = (np.arange(BANDS) + 0.5) / BANDS
    (zero, rows), (one, _) = (strip.at(shares, np.array(column)) for column in (0.0, 1.0))
    places = np.array([np.polyval(line, rows) for line in lines])
    columns = (places - zero) / (one - zero)
    is_outside = (columns < 0) | (columns > COLUMNS - 1) | (places < 0) | (places > light.shape[1])
    columns[:, (rows > floor) | (rows < top)] = UNLABELLED
    margin = 0.08 * (floor - surface)
    columns[is_outside | (rows > floor + margin) | (rows < top - margin)] = ABSENT
    return features, columns.astype(np.float32)
