"""The uncertainty budget, and what to improve first."""

from collections.abc import Iterator, Sequence

from ...core.measured import Measured
from ...core.reduction import BudgetLine
from ...core.result import Drop, Result
from ...core.series import Group
from ..display import Unit, Units, share, significant
from ..figures.budget import SMALLEST_SHARE, budget_figure
from ..text import capitalised, count, sentence
from .blocks import Block, Chart, Fact, Facts, Section, Text, TextTable, side_by_side
from .headline import basis, counted
from .names import drop_names

_ASSUMED = "*"
_ASSUMED_NOTE = f"{_ASSUMED} Assumed: nobody stated this uncertainty."
_AS_GOOD_AS_INFINITE = 1000


def budget_section(result: Result, units: Units) -> Section:
    title, main = "Uncertainty budget", basis(result)
    if main is None and (main := next((d for d in counted(result) if d.budget), None)):
        title += f" of {drop_names(result)[result.drops.index(main)]}"
    measurand = _measurand(main) if main and main.budget else None
    return Section(title, _in_full(main, measurand, units) if main and measurand else [])


def _measurand(main: Drop | Group) -> Measured | None:
    if isinstance(main, Group):
        return main.viscosity
    return main.viscosity or main.kinematic_viscosity or main.terminal_velocity


def _in_full(main: Drop | Group, measurand: Measured, units: Units) -> list[Block]:
    unit = units[measurand.unit]
    of = "velocity" if measurand.unit == "m/s" else "viscosity"
    caption = f"Where the uncertainty of the {of} comes from."
    beside: list[Block] = []
    if main.improve_first:
        beside.append(Text(sentence(main.improve_first), "To improve first."))
    beside.append(Facts(list(_interval_facts(measurand, unit))))
    chart = Chart("budget", caption, budget_figure(main.budget))
    return [*side_by_side([chart], beside), _table(main.budget, unit, units)]


def _interval_facts(measurand: Measured, unit: Unit) -> Iterator[Fact]:
    yield "Standard uncertainty", unit.after(significant(measurand.u * unit.factor, 2))
    yield "Degrees of freedom", _degrees(measurand.dof)
    if measurand.u > 0 and not measurand.interval:
        yield "Coverage factor", f"{measurand.U95 / measurand.u:.2f}"


def _degrees(dof: float | None) -> str:
    if dof is None:
        return "∞"
    return f"> {_AS_GOOD_AS_INFINITE}" if dof > _AS_GOOD_AS_INFINITE else f"{dof:.0f}"


def _table(budget: Sequence[BudgetLine], result_unit: Unit, units: Units) -> TextTable:
    rows = []
    for line in (each for each in budget if each.share >= SMALLEST_SHARE):
        unit = units[line.unit]
        rows.append(
            [
                capitalised(line.label) + (f" {_ASSUMED}" if line.assumed else ""),
                unit.after(unit.like(line.value, line.u)),
                significant(line.u * unit.factor, 2),
                _degrees(line.dof),
                significant(line.sensitivity * result_unit.factor / unit.factor, 3),
                significant(abs(line.sensitivity) * line.u * result_unit.factor, 2),
                share(line.share),
            ]
        )
    note = (
        f"u is the standard uncertainty and ν its degrees of freedom. The sensitivity c is in "
        f"{result_unit.symbol} per unit of the input. A value of 1 with no unit is a factor."
    )
    if any(row[0].endswith(_ASSUMED) for row in rows):
        note = f"{_ASSUMED_NOTE} {note}"
    if small := len(budget) - len(rows):
        note += f" The workbook and result.json also have {count(small, 'input')} under 0.1 %."
    header = ["Input", "Value", "u", "ν", "c", f"|c| u ({result_unit.symbol})", "Share"]
    return TextTable(header, rows, "lrrrrrr", note=note)
