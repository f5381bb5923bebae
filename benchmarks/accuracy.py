"""Run randomly drawn simulated rigs through `viscotrack.analyse`, and compare with the truth.

Each setup value is off by a draw from its stated uncertainty, so that the intervals are put to a
fair test. `--keep FOLDER` keeps the recordings, setups and truths, and films only what is missing.
"""

import argparse
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

import viscotrack
from tools.pathtracer import rigs as traced
from tools.simulator import Scene, Truth, truth
from viscotrack.core.measured import Measured
from viscotrack.core.record import Floats
from viscotrack.core.result import Drop

from .drawing import Rig
from .rigs import careful_rig, casual_rig
from .scoring import errors_along, markdown, rms


@dataclass(frozen=True)
class GlassRig:
    """A path-traced rig, with no ruler unless its kind has one."""

    rig: traced.Rig

    @classmethod
    def of(cls, kind: str, seed: int) -> "GlassRig":
        return cls(traced.draw_rig(seed, kind))

    @property
    def scene(self) -> Scene:
        return self.rig.scene

    @property
    def kind(self) -> str:
        return self.rig.kind

    @property
    def about(self) -> str:
        return f"{self.rig.finish} ball, bore {1e3 * self.scene.vessel.bore:.0f} mm"

    def film(self, path: Path) -> Path:
        if path.with_suffix(".toml").exists():
            return path
        from tools.pathtracer.filming import film

        return film(self.rig, path)


_RIGS = {kind: partial(GlassRig.of, kind) for kind in traced.KINDS}
_RIGS |= {"careful": careful_rig, "casual": casual_rig}


@dataclass(frozen=True)
class Miss:
    """How far a measured value is from the truth, and how far it said it might be, as fractions."""

    error: float
    u: float
    half_width: float

    @classmethod
    def of(cls, measured: Measured | None, true: float) -> "Miss | None":
        if measured is None:
            return None
        return cls(measured.value / true - 1, measured.u / true, measured.U95 / true)

    @property
    def covered(self) -> bool:
        return abs(self.error) <= self.half_width

    def __str__(self) -> str:
        text = f"{100 * self.error:+.2f} ± {100 * self.half_width:.2f}"
        return text if self.covered else f"**{text}**"


@dataclass(frozen=True)
class Trial:
    """One rig's outcome. The velocity and the positions are those of its first drop."""

    seed: int
    kind: str
    about: str
    refusal: str = ""
    velocity: Miss | None = None
    viscosity: Miss | None = None
    distance: Miss | None = None
    scatter: float = float("nan")
    scatter_over_u: float = float("nan")
    miscounted: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def confidently_wrong(self) -> bool:
        miss = self.viscosity
        return bool(miss and abs(miss.error) > 2 * miss.half_width and not self.warnings)

    def row(self) -> list[object]:
        remarks = [self.refusal, "wrong number of drops" * self.miscounted, *self.warnings]
        misses = [self.velocity or "", self.viscosity or ""]
        scatter = [f"{self.scatter:.3f}", f"{self.scatter_over_u:.1f}"]
        about = f"{self.kind}: {self.about}"
        return [self.seed, about, *misses, *scatter, "; ".join(filter(None, remarks))]


def try_rig(rig: Rig | GlassRig, path: Path) -> Trial:
    trial = Trial(rig.scene.seed, rig.kind, rig.about)
    try:
        result = viscotrack.analyse(path)
    except viscotrack.ViscotrackError as error:
        return replace(trial, refusal=str(error))
    warnings = tuple(sorted({f.code for f in result.findings if f.severity != "note"}))
    if result.viscosity is None:
        return replace(trial, refusal="no viscosity", warnings=warnings)
    true = truth(rig.scene)
    errors, stated = _position_errors(result.drops[0], true)
    return replace(
        trial,
        velocity=Miss.of(result.drops[0].terminal_velocity, true.velocity),
        viscosity=Miss.of(result.viscosity, true.viscosity),
        distance=Miss.of(result.sources[0].rig.distance, rig.scene.camera.distance),
        scatter=rms(errors),
        scatter_over_u=rms(errors / stated),
        miscounted=len(result.drops) != len(rig.scene.drops),
        warnings=warnings,
    )


def _position_errors(drop: Drop, truth: Truth) -> tuple[Floats, Floats]:
    seen = drop.positions
    assert seen and seen.u, "a recording's drop has positions, each with its uncertainty"
    xy = np.column_stack([seen.x, seen.y])
    return errors_along(truth.tracks[0], truth, np.array(seen.frame), xy), np.array(seen.u)


def summary(trials: list[Trial]) -> list[list[object]]:
    warnings = Counter(code for trial in trials for code in trial.warnings)
    listed = ", ".join(f"`{code}` {count}" for code, count in warnings.most_common())
    return [
        ["Rigs", len(trials)],
        ["Refused", sum(bool(trial.refusal) for trial in trials)],
        ["Wrong number of drops", sum(trial.miscounted for trial in trials)],
        ["With a warning", f"{sum(bool(trial.warnings) for trial in trials)} {listed}".strip()],
        *_miss_rows("Velocity", [trial.velocity for trial in trials if trial.velocity]),
        *_miss_rows("Viscosity", [trial.viscosity for trial in trials if trial.viscosity]),
        *_miss_rows("Distance", [trial.distance for trial in trials if trial.distance]),
        ["Missed by twice the interval, with no warning", sum(t.confidently_wrong for t in trials)],
        ["Position scatter, px", _spread([trial.scatter for trial in trials])],
        ["Position scatter over stated u", _spread([trial.scatter_over_u for trial in trials])],
    ]


def _miss_rows(name: str, misses: list[Miss]) -> list[list[object]]:
    if not misses:
        return []
    errors, stated = np.array([(miss.error, miss.u) for miss in misses]).T
    return [
        [f"{name}: mean error, %", f"{100 * errors.mean():+.3f}"],
        [f"{name}: size of error, %", _spread((100 * np.abs(errors)).tolist())],
        [f"{name}: U95, %", _spread([100 * miss.half_width for miss in misses])],
        [f"{name}: rms of error over stated u", f"{rms(errors / stated):.2f}"],
        [
            f"{name}: truth inside the 95 % interval",
            f"{sum(m.covered for m in misses)} of {len(misses)}",
        ],
    ]


def _spread(values: list[float]) -> str:
    known = [value for value in values if np.isfinite(value)]
    if not known:
        return "none"
    median, high, worst = np.percentile(known, [50, 90, 100])
    return f"median {median:.3f}, 90th percentile {high:.3f}, worst {worst:.3f}"


def by_kind(trials: list[Trial]) -> str:
    rows = []
    for kind in sorted({trial.kind for trial in trials}):
        alike = [trial for trial in trials if trial.kind == kind]
        misses = [trial.viscosity for trial in alike if trial.viscosity]
        sizes = np.array([(abs(miss.error), miss.half_width) for miss in misses] or [[np.nan] * 2])
        medians = [f"{100 * median:.2f}" for median in np.median(sizes, axis=0)]
        rows.append([kind, len(alike), len(misses), sum(m.covered for m in misses), *medians])
    return markdown(["Scale", "Rigs", "Measured", "Covered", "Median error, %", "U95, %"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument(
        "rigs", choices=_RIGS, help="a path-traced kind, or the quick simulator's careful or casual"
    )
    parser.add_argument("--count", type=int, default=50, help="how many rigs")
    parser.add_argument("--first", type=int, default=0, help="the first rig's seed")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep clips and setups")
    parser.add_argument("--film-only", action="store_true", help="fill that folder, and stop")
    parser.add_argument("--each", action="store_true", help="print a line for each rig")
    options = parser.parse_args()
    if options.film_only and not options.keep:
        parser.error("--film-only needs --keep")
    name, draw = options.rigs, _RIGS[options.rigs]
    if options.each:
        header = ["Seed", "Rig", "Velocity, %", "Viscosity, %", "Scatter, px", "Over u", "Remarks"]
        print(markdown(header, []), end="")
    trials = []
    for seed in range(options.first, options.first + options.count):
        with tempfile.TemporaryDirectory() as scratch:
            rig = draw(seed)
            path = rig.film((options.keep or Path(scratch)) / f"{name}{seed}.mp4")
            if options.film_only:
                continue
            trials.append(try_rig(rig, path))
        if options.each:
            print("|", *(f"{cell} |" for cell in trials[-1].row()), flush=True)
    if trials:
        print("\n" + by_kind(trials))
        print(markdown([f"Over all simulated {name} rigs", "Measured"], summary(trials)))


if __name__ == "__main__":
    main()
