"""A result: its headline, its findings, its budget, and its parts side by side."""

from collections.abc import Sequence
from dataclasses import asdict

from ....core.measured import Measured
from ....core.result import Drop, Result
from ....report import Units, basis, headline, notices
from ....report.display import MM
from ...pipeline.faults import explain
from ..snapshot import Snapshot
from ..work.model import Holder, WorkSample
from . import Json

_WIDE = 0.05


def result_or_error(snapshot: Snapshot, holder: Holder) -> tuple[Result | None, str | None]:
    try:
        return snapshot.result(holder), None
    except Exception as fault:  # The rest of the page must stay in use, to put it right.
        return None, str(explain(fault))


def result_view(result: Result, units: Units) -> Json:
    main, samples = basis(result), result.all_samples()
    top = asdict(headline(result, units))
    if len(result.groups) > 1 and top["facts"]:  # What a series gives in place of one value.
        top["series"] = top["facts"][0]
    for group in result.groups if len(result.groups) > 1 else ():
        where = units.show(group.temperature) if group.temperature else "No temperature"
        top["facts"] = [*top["facts"], (where, units.show(group.viscosity))]
    if main and main.comparison:
        top["facts"] = [*top["facts"], ("Reference", units.show(main.comparison.reference))]
    statements = [main.comparison.verdict] if main and main.comparison else []
    for sample in samples if len(samples) == 1 else ():
        statements += [sample.verdict_reason, *(check.verdict for check in sample.checks)]
        if sample.calibration:
            statements.append(sample.calibration.statement)
            top["note"] += f". Calibrated with {sample.calibration.standard}"
    return top | {
        "measured": bool(result.drops),
        "verdict": main.comparison.verdict if main and main.comparison else "",
        "conformity": samples[0].verdict if len(samples) == 1 else None,
        "statements": [statement for statement in statements if statement],
        "is_wide": bool(result.viscosity and result.viscosity.U95 / result.viscosity.value > _WIDE),
        "several": len(samples) > 1,
        "improve": main.improve_first if main else "",
        "budget": [
            {"label": line.label, "share": line.share, "assumed": line.assumed}
            for line in (main.budget if main else ())
        ],
        "findings": [asdict(notice) for notice in notices(result)],
    }


def warnings_in(result: Result) -> int:
    return sum(notice.severity != "note" for notice in notices(result))


def brief(result: Result, units: Units) -> str:
    """A sample's value in a few characters."""
    if result.viscosity:
        return units.show(result.viscosity)
    if len(result.all_samples()) > 1:
        return "several liquids"
    return f"at {len(result.groups)} temperatures" if len(result.groups) > 1 else "no viscosity"


def brief_drops(drops: list[Drop], units: Units) -> str:
    counted = [drop for drop in drops if not drop.left_out]
    if len(counted) != 1:
        return f"{len(counted)} drops" if counted else "left out"
    value = counted[0].viscosity or counted[0].terminal_velocity
    return units.show(value) if value else "not measured"


def speeds(drops: Sequence[Drop], units: Units) -> str:
    """One drop's speed to its last sure digit, or the range of several."""
    found = [
        drop.terminal_velocity for drop in drops if drop.terminal_velocity and not drop.left_out
    ]
    if len(found) == 1:
        return units["m/s"].like(found[0].value, found[0].U95)
    return units["m/s"].span(speed.value for speed in found)


def _balls(result: Result, drops: Sequence[Drop]) -> str:
    """Their diameter, and their material where all state the same."""
    setups = {source.name: source.setup for source in result.sources}
    first, *others = {(setups[d.source] | d.readings).get("ball.material", "") for d in drops}
    sizes = MM.span(drop.ball_diameter for drop in drops if drop.ball_diameter)
    return sizes and f"{sizes} mm {'' if others else first}".strip()


def samples_compared(snapshot: Snapshot, unit: str | None) -> Json:
    """A row for each sample, and for each of its temperatures."""
    results = [(sample, result_or_error(snapshot, sample)[0]) for sample in snapshot.work.samples]
    values = [d.viscosity.value for _, r in results if r for d in r.drops if d.viscosity]
    units = Units.choose(unit, sorted(values)[len(values) // 2] if values else 1)
    rows: list[Json] = []
    for sample, result in results:
        row = {"sample": sample.id, "name": sample.name}
        if result and (found := _group_rows(result, units)):
            several = len(result.samples) > 1
            rows += [each | row | ({"name": each["name"]} if several else {}) for each in found]
        else:
            why = brief(result, units) if result else waiting_word(snapshot, sample)
            rows.append(row | {"cells": [why, "", "", "", "", _count(result), ""]})
    return _of_groups(rows, units)


def groups_compared(result: Result | None, units: Units) -> Json | None:
    """The liquids and temperatures within one input, where it has several."""
    rows = _group_rows(result, units) if result else []
    return _of_groups(rows, units) if len(rows) > 1 else None


def _of_groups(rows: list[Json], units: Units) -> Json:
    header = ["Sample", f"Viscosity ({units.dynamic.symbol})", "Ball", "Speed (cm/s)", "°C"]
    header += ["Drops", "Warnings", "Verdict"]
    return {"header": header, "rows": rows, "unit": units.dynamic.symbol}


def _group_rows(result: Result, units: Units) -> list[Json]:
    rows = []
    for sample in result.all_samples():
        for group in sample.groups:
            kelvin = group.temperature and units["K"].number(group.temperature.value, 3)
            drops = [result.drops[place] for place in group.drops]
            cells = [units.dynamic.numbers(group.viscosity), _balls(result, drops)]
            cells += [speeds(drops, units), kelvin or "", str(len(drops))]
            is_first = group is sample.groups[0]  # Warnings are the sample's, and counted once.
            cells += [_count(result.of_sample(sample.name)) * is_first, sample.verdict or ""]
            span = _span(group.viscosity, units)
            rows.append({"name": sample.name, "cells": cells, "span": span})
    return rows


def drops_compared(
    snapshot: Snapshot, sample: WorkSample, result: Result | None, units: Units
) -> Json:
    """A row for each drop of a sample, and for each input that has none."""
    rows: list[Json] = []
    for entry in snapshot.work.inputs_of(sample):
        drops = snapshot.drops(entry, result) if result else []
        if not drops:
            cells = [waiting_word(snapshot, entry), "", "", ""]
            rows.append({"input": entry.id, "name": entry.name, "cells": cells})
        for drop in drops:
            speed, viscosity = drop.terminal_velocity, drop.viscosity
            cells = [
                units.dynamic.numbers(viscosity) if viscosity else "",
                _balls(result, [drop]) if result else "",
                units["m/s"].like(speed.value, speed.U95) if speed else "",
                "left out" if drop.left_out else "",
            ]
            name = f"{entry.name}, drop {drop.number}" if len(drops) > 1 else entry.name
            span = _span(viscosity, units) if viscosity and not drop.left_out else None
            rows.append(
                {"input": entry.id, "drop": drop.number, "name": name, "cells": cells, "span": span}
            )
    return {
        "header": ["Drop", f"Viscosity ({units.dynamic.symbol})", "Ball", "Speed (cm/s)", "Remark"],
        "rows": rows,
        "unit": units.dynamic.symbol,
        "band": _span(result.viscosity, units) if result and result.viscosity else None,
    }


def waiting_word(snapshot: Snapshot, holder: Holder) -> str:
    """What stands in the place of a value that is not there."""
    statuses = {snapshot.standings[entry.id].status for entry in snapshot.rests_on(holder)}
    words = {"measuring": "updating…", "tracking": "tracking…", "measured": "updating…"}
    words |= {"failed": "not measured", "cancelled": "cancelled", "empty": "no times yet"}
    return next((word for status, word in words.items() if status in statuses), "empty")


def _count(result: Result | None) -> str:
    return str(warnings_in(result) or "") if result else ""


def _span(viscosity: Measured, units: Units) -> list[float]:
    low, high = viscosity.ends
    return [units.dynamic.of(each) for each in (low, viscosity.value, high)]
