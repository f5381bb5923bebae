"""Print how much a ball's own detections differ, to hold tracker/falls/linking.py's spreads to.

python -m benchmarks.accuracy round --first 9000 --keep FOLDER --film-only
python -m tools.link_spreads FOLDER

The truth says which detections lie on the ball. A step goes from the strongest in one frame to the
one at the nearest place on the ball in the next. Each figure is a root mean square.
"""

import argparse
import contextlib
import itertools
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from viscotrack.core.setup import Setup
from viscotrack.tracker.falls.linking import look_differences
from viscotrack.tracker.media.opening import open_recording
from viscotrack.tracker.search.detections import PatchStore
from viscotrack.tracker.search.hints import Hints
from viscotrack.tracker.search.scan import scan

from .pathtracer.rigs import draw_rig
from .simulator import truth

_NAMES = ("x, radii", "y, radii", "ln of contrast", "hue", "size, octaves", "ln of strength")


def steps_of(path: Path) -> Iterator[tuple[float, ...]]:
    """From each frame to the next: the error in x and y, in radii, and the changes of look."""
    true = truth(draw_rig(int(path.stem.removeprefix("round"))).scene).tracks[0]
    recording = open_recording(path)
    hints = Hints.of(Setup.from_text({}), recording.orientation, is_round=True)
    with contextlib.closing(PatchStore()) as patches:
        detections = scan(recording, hints, patches, None).detections
    frames = [
        [(d, d.seen_at - xy) for d in detections[frame] if math.dist(d.seen_at, xy) < max(size) / 2]
        for frame, xy, size in zip(true.frame, true.xy, true.size, strict=True)
    ]
    for earlier, later in itertools.pairwise(frames):
        if earlier and later:
            first, before = max(earlier, key=lambda piece: piece[0].strength)
            second, after = min(later, key=lambda piece: math.dist(piece[1], before))
            error = (after - before) / min(first.radius, second.radius)
            yield *error, *look_differences(first, second)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.link_spreads", description=__doc__)
    parser.add_argument("folder", type=Path, help="of path-traced clips, named roundSEED.mp4")
    paths = sorted(parser.parse_args().folder.glob("round*.mp4"))
    if not paths:
        parser.error("the folder holds no such clip")
    steps = np.array([step for path in paths for step in steps_of(path)])
    print(f"{len(steps)} steps of {len(paths)} balls")
    for name, spread in zip(_NAMES, np.sqrt(np.mean(steps**2, axis=0)), strict=True):
        print(f"{spread:.2f}  {name}")


if __name__ == "__main__":
    main()
