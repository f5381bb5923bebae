"""Make the shipped drag tables, or show that their meshes are fine enough.

python -m tools.drag_tables tube|bottom|off-axis|convergence
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .drag_mesh import Geometry
from .drag_solver import Flow
from .drag_stokeslets import drag_factor

FOLDER = Path(__file__).parents[1] / "analysis" / "drag"
# Both axes crowd towards zero, where K depends on Re/λ and so changes fastest.
RATIOS = (0, 0.001, 0.0025, 0.005, 0.009, 0.015, 0.024, 0.037, 0.055, 0.08, 0.11, 0.145, 0.19)
RATIOS += (0.24, 0.3, 0.37, 0.45, 0.53, 0.61, 0.68, 0.74, 0.775, 0.8)
REYNOLDS = (0, 0.004, 0.012, 0.03, 0.06, 0.12, 0.22, 0.4, 0.7, 1.15, 1.8, 2.8, 4.2, 6.2, 9, 13)
REYNOLDS += (18, 25, 34, 46, 62, 82, 106, 134, 166, 200)
BOTTOM_RATIOS = (0.005, 0.015, 0.04, 0.08, 0.15, 0.25, 0.37, 0.5, 0.65, 0.8)
GAPS = (0.02, 0.04, 0.07, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0)
OFF_AXIS_RATIOS = (0.02, 0.08, 0.18, 0.32, 0.5, 0.65, 0.8)
OFFSETS = (0, 0.2, 0.4, 0.55, 0.7, 0.8, 0.9)
_UNBOUNDED = 1e-5
"""The ratio that stands for none: its wall adds 0.002 % at most."""


def tube_row(ratio: float) -> Iterable[float]:
    return Flow(Geometry(max(ratio, _UNBOUNDED))).drag_factors(REYNOLDS)


def creeping(geometry: Geometry) -> float:
    return next(Flow(geometry).drag_factors([0]))


def bottom_row(ratio: float) -> Iterable[float]:
    long_tube = creeping(Geometry(ratio))
    return (creeping(Geometry(ratio, ahead=ratio + gap)) / long_tube for gap in GAPS)


def off_axis_row(ratio: float) -> Iterable[float]:
    drags = [drag_factor(ratio, offset * (1 - ratio)) for offset in OFFSETS]
    return (drag / drags[0] for drag in drags)


def write_table(
    name: str,
    title: str,
    rows: Sequence[float],
    columns: Sequence[float],
    solve: Callable[[float], Iterable[float]],
) -> None:
    """The first line of numbers and the first column are the axes."""
    table = [[np.nan, *columns]]
    for row in rows:
        table.append([row, *solve(row)])
        print(f"{name}: row {row:g} done", flush=True)
    np.savetxt(FOLDER / name, table, fmt="%.7g", delimiter=",", header=title, encoding="utf-8")


def show_convergence() -> None:
    """How K changes from the table's mesh to a coarser one, finer ones and a longer tube."""
    path, shown = (0, 1, 3, 10, 30, 60, 100, 150, 200), (0, 10, 200)
    print("| λ | Re | K | Half the cells each way | 1.5 times | Twice | Tube twice as long |")
    for ratio in (0.02, 0.3, 0.8):
        base = Geometry(ratio)
        meshes = [base, *(replace(base, refinement=fine) for fine in (0.5, 1.5, 2))]
        meshes.append(replace(base, ahead=2 * base.ahead, behind=2 * base.behind))
        drags = np.array([list(Flow(mesh).drag_factors(path)) for mesh in meshes])
        for reynolds in shown:
            table, *others = drags[:, path.index(reynolds)]
            changes = " | ".join(f"{100 * (other / table - 1):+.4f} %" for other in others)
            print(f"| {ratio} | {reynolds} | {table:.5f} | {changes} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=("tube", "bottom", "off-axis", "convergence"))
    job = parser.parse_args().job
    if job == "tube":
        title = "K in a long tube. Rows: d/D. Columns: Re."
        write_table("tube.csv", title, RATIOS, REYNOLDS, tube_row)
    elif job == "bottom":
        title = "K near the bottom over K in a long tube, Re 0. Rows: d/D. Columns: gap/R."
        write_table("bottom.csv", title, BOTTOM_RATIOS, GAPS, bottom_row)
    elif job == "off-axis":
        title = "K off the axis over K on it, Re 0. Rows: d/D. Columns: offset/(R - r)."
        write_table("off_axis.csv", title, OFF_AXIS_RATIOS, OFFSETS, off_axis_row)
    else:
        show_convergence()


if __name__ == "__main__":
    main()
