"""A scene filmed into a file, with its setup beside it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from viscotrack.core.setup import Setup

from .render import frames
from .scene import Scene
from .setups import setup_keys, setup_text
from .truth import Truth, truth
from .writing import Encoding, write_video


@dataclass(frozen=True)
class Clip:
    path: Path
    truth: Truth

    @property
    def setup(self) -> Setup:
        return Setup.from_text(setup_keys(self.truth.scene))


def record(scene: Scene, path: Path, encoding: Encoding | None = None) -> Clip:
    """Write the video and NAME.toml. It holds the true times, unless `encoding` gives others."""
    encoding = encoding or Encoding()
    if encoding.rate is None and encoding.timestamps is None:
        encoding = _with_times(encoding, np.array(scene.times) - scene.times[0])
    path.parent.mkdir(parents=True, exist_ok=True)
    write_video(frames(scene), path, encoding)
    path.with_suffix(".toml").write_text(setup_text(setup_keys(scene)), encoding="utf-8")
    return Clip(path, truth(scene))


def _with_times(encoding: Encoding, times: np.ndarray) -> Encoding:
    if len(times) < 2:
        return encoding
    rate = Fraction((len(times) - 1) / times[-1]).limit_denominator(1001)
    even = np.allclose(times, np.arange(len(times)) / float(rate), rtol=0, atol=1e-7)
    return replace(encoding, rate=rate, timestamps=None if even else times.tolist())
