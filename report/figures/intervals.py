"""Viscosities side by side, each on a row with its name and its interval: drops, or samples."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...core.measured import Measured
from ...core.result import Result
from ...core.sample import Sample
from ..display import CELSIUS, Unit, Units
from ..fonts import composed, is_drawable
from ..style import ACCENT, GRID, INK, PALETTE, UNUSED, VERDICT_COLOURS
from ..text import capitalised, shortened
from .drawing import WIDE, Drawing, legend, log_if_wide, place

_ROW = 0.48
_FEW_ROWS = 6
"""The eye follows so many with no lines to guide it."""
_MOST_ROWS = 40
"""More rows share the same height, and only some are named."""
_LONGEST_NAME = 32
_LOOKS = {
    "measured": (ACCENT, "o"),
    "outlier": (PALETTE["warning"], "D"),
    "left out": (UNUSED, "x"),
    **{
        verdict: (VERDICT_COLOURS[verdict], m)
        for verdict, m in zip(VERDICT_COLOURS, "sXD", strict=True)
    },
}


@dataclass(frozen=True)
class _Interval:
    name: str
    viscosity: Measured | None
    kind: str


def drops_figure(
    result: Result, names: Sequence[str], remarks: Sequence[str], unit: Unit
) -> Drawing:
    inputs = {source.name: number for number, source in enumerate(result.sources, 1)}
    rows = [
        _Interval(
            name if is_drawable(name) else f"Input {inputs[drop.source]} drop {drop.number}",
            drop.viscosity,
            remark or "measured",
        )
        for drop, name, remark in zip(result.drops, names, remarks, strict=True)
    ]

    def combined(axes: Axes) -> None:
        """Behind just those drops that it comes from."""
        for group in (group for group in result.groups if len(group.drops) > 1):
            places = np.array(sorted(group.drops))
            low, high = (unit.of(end) for end in group.viscosity.ends)
            for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
                y = (run[0] - 0.5, run[-1] + 0.5)
                shade: dict[str, Any] = {"color": ACCENT, "alpha": 0.13, "linewidth": 0}
                axes.fill_betweenx(y, low, high, label="Combined, 95 %", **shade)
                axes.plot([unit.of(group.viscosity.value)] * 2, y, color=INK, linewidth=0.7)

    return _figure(rows, unit, combined)


def samples_figure(samples: Sequence[Sample], units: Units) -> Drawing:
    unit, rows, limits = units.dynamic, [], []
    for number, sample in enumerate(samples, 1):
        name = sample.name if is_drawable(sample.name) else f"Sample {number}"
        for part in sample.groups or (sample,):
            at = part.temperature if len(sample.groups) > 1 else None
            label = f"{name}, {CELSIUS.quantity(at.value, 3)}" if at else name
            rows.append(_Interval(label, part.viscosity, sample.verdict or "measured"))
            limits.append(_dynamic_limits(sample))

    def allowed(axes: Axes) -> None:
        ranges = [
            (row, [x and unit.of(x) for x in pair]) for row, pair in enumerate(limits) if pair
        ]
        axes.update_datalim([(x, row) for row, pair in ranges for x in pair if x])
        log_if_wide(axes, "x")
        axes.autoscale_view()
        left, right = axes.set_xlim(axes.get_xlim())
        for row, (low, high) in ranges:
            shade: dict[str, Any] = {"color": VERDICT_COLOURS["pass"], "alpha": 0.16, "lw": 0}
            y = (row - 0.36, row + 0.36)
            axes.fill_betweenx(y, low or left, high or right, label="Limits", **shade)

    return _figure(rows, unit, allowed)


def _dynamic_limits(sample: Sample) -> tuple[float | None, float | None] | None:
    """Kinematic limits are placed by the sample's own ratio of the two viscosities."""
    limits, dynamic, kinematic = sample.limits, sample.viscosity, sample.kinematic_viscosity
    if limits is None or dynamic is None:
        return None
    if limits.unit == dynamic.unit:
        return limits.low, limits.high
    if kinematic is None:
        return None
    density = dynamic.value / kinematic.value
    return limits.low and limits.low * density, limits.high and limits.high * density


def _figure(rows: Sequence[_Interval], unit: Unit, behind: Callable[[Axes], None]) -> Drawing:
    names = [shortened(composed(row.name), _LONGEST_NAME) for row in rows]

    def paint(figure: Figure) -> None:
        axes = place(figure, 0.6 + 0.16 * max(map(len, names)), 1.5, 0.4, 0.1)
        axes.set_xlabel(f"Viscosity ({unit.symbol})")
        axes.grid(axis="x")
        axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
        for kind, (colour, marker) in _LOOKS.items():
            points = [
                (y, r.viscosity) for y, r in enumerate(rows) if r.kind == kind and r.viscosity
            ]
            if points:
                y = [y for y, _ in points]
                low, high = np.array([value.ends for _, value in points]).T * unit.factor
                axes.hlines(y, low, high, color=colour, linewidth=0.9, zorder=3)
                x = [unit.of(value.value) for _, value in points]
                axes.plot(x, y, marker, color=colour, ms=3.8, label=capitalised(kind), zorder=3)
        if len(rows) > _FEW_ROWS:
            across = axes.get_yaxis_transform()
            axes.hlines(range(len(rows)), 0, 1, GRID, lw=0.4, transform=across, zorder=0.5)
        behind(axes)
        log_if_wide(axes, "x")
        step = math.ceil(len(rows) / _MOST_ROWS)
        # Plain text costs a fraction of what a tick does.
        for row in range(0, len(rows), step):
            at = axes.get_yaxis_transform()
            axes.text(-0.01, row, names[row], transform=at, ha="right", va="center", size=7)
        axes.set(yticks=[], ylim=(len(rows) - 0.4, -0.6))
        legend(figure, axes)

    return Drawing(WIDE, 1.9 + _ROW * min(len(rows), _MOST_ROWS), paint)
