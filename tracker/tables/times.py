"""Returns the true times of a table's rows: from its own times, or its frames and camera.rate.

In a time such as 00:03:33, the last field may count seconds, hundredths or frames.
"""

import re
from dataclasses import dataclass

import numpy as np

from ...core.errors import SetupError
from ...core.findings import Finding
from ...core.quantity import Quantity
from ...core.record import Floats
from ...core.setup import Setup
from ...core.setup.usage import unused_key
from ...core.sheets.numbers import is_clock
from ...core.sheets.sheet import Column, NumberSheet, agreed_unit, factor_to
from ...core.track import TimeBase
from .roles import Roles

_FRAME_STEP = re.compile(r"(?im)^#?\s*deltat\s*=\s*(\d*\.\d+)")
_FEWEST_TRACKED = 20
_SAME_RATE = 0.005
_PLAYBACK = (23.9, 30.1)
"""The rates at which a slow-motion file plays."""
FORMS = {"h:m:s": None, "m:s:cc": 100}
"""The values of table.time_unit that settle it, and how many of the last field make a second."""
_WHOLE = re.compile(r"\d{1,3}(?::\d{1,3}){1,3}")
_FRAME_RATES = (24, 25, 30, 50)
_FEWEST_TO_EVEN = 12
_SLOWEST_LOGGER = 2.0


@dataclass(frozen=True)
class Times:
    t: Floats
    base: TimeBase
    findings: tuple[Finding, ...] = ()


def read_times(sheet: NumberSheet, roles: Roles, setup: Setup) -> Times:
    if roles.is_ours and roles.time:
        return _own_times(sheet, roles.time, setup)
    rate = setup.camera.rate
    if roles.frame and (rate or roles.time is None):
        if rate is None:
            raise SetupError(f"{sheet.name} counts frames and holds no times. Give camera.rate.")
        frames = _frame_numbers(sheet.values(roles.frame))
        return at_given_rate(frames, rate, _stated_rate(sheet, roles, frames))
    assert roles.time is not None
    own = _own_times(sheet, roles.time, setup)
    doubt = _unused_rate(own.t, rate) if rate else _time_is_frame(sheet, roles, setup)
    return Times(own.t, own.base, (*own.findings, *doubt))


def at_given_rate(frames: Floats, rate: Quantity, stated: float | None) -> Times:
    """`stated` is the rate that the file's own times give."""
    reason = f"The frame numbers, at the {rate.value:g} Hz of camera.rate."
    base = TimeBase(kind="table", reason=reason, rate=rate.value)
    if stated is None or abs((ratio := rate.value / stated) - 1) < _SAME_RATE:
        return Times(frames / rate.value, base)
    is_slowed = _PLAYBACK[0] < stated < _PLAYBACK[1] and ratio > 1.9
    finding = Finding(
        code="rate-overridden",
        message=f"camera.rate is {rate.value:g} Hz, but the file's own times give {stated:.5g} Hz. "
        f"The ball is {ratio:.3g} times as fast for it.",
        advice="That is right for slow motion. Otherwise remove camera.rate for this file.",
        severity="note" if is_slowed else "warning",
    )
    return Times(frames / rate.value, base, (finding,))


def default_interval(message: str) -> Finding:
    return Finding(
        code="implausible-value",
        message=f"{message}, as when the program was never told the frame rate.",
        advice="Give camera.rate. Where no column counts frames, give table.time_unit: frames too.",
    )


def _own_times(sheet: NumberSheet, column: Column, setup: Setup) -> Times:
    given, reason = setup.table.time_unit, f"The table's own times, in {column}"
    if is_clock(next(filter(None, reversed(column.cells)), "")):
        t, findings = _read_clock(column.cells, given or _form_of(column.unit)) or (
            sheet.values(column),
            [],
        )
        return Times(t, TimeBase(kind="table", reason=f"{reason}."), tuple(findings))
    t, unit = sheet.values(column), agreed_unit(column.unit, given, "s", "table.time_unit")
    if unit is None:
        if (step := _step(t)) >= 1:
            raise SetupError(
                f"The times in {sheet.name} have no unit, and step by {step:g}. "
                "Give table.time_unit: s, ms, or frames with camera.rate."
            )
        unit, reason = "s", f"{reason}, taken as seconds"
    if (factor := factor_to(unit, "s")) is None:
        raise SetupError(f"'{unit}' is not a unit of time. Give table.time_unit, such as s or ms.")
    if (stated := _FRAME_STEP.search(sheet.preamble)) and (step := float(stated[1])):
        t = np.round(t / step) * step
        reason = "Frames at the file's deltat, since its times are rounded"
    return Times(t * factor, TimeBase(kind="table", reason=f"{reason}."))


def _step(t: Floats) -> float:
    """The usual step between neighbouring times, with their rounding averaged out."""
    rising = np.diff(t[np.isfinite(t)])
    is_sorted = np.count_nonzero(rising > 0) > 0.75 * len(rising)
    steps = rising[rising > 0] if is_sorted else np.diff(np.unique(t[np.isfinite(t)]))
    if not len(steps):
        return 0.0
    middle = np.quantile(steps, 0.5, method="lower")
    return float(steps[abs(steps - middle) < 0.4 * middle].mean())


def _frame_numbers(values: Floats) -> Floats:
    """Times that are declared to be frames count one frame for each of their steps."""
    step = _step(values)
    is_whole = not np.nan_to_num(values % 1).any()
    if is_whole or not step:
        return values
    return np.asarray(np.round((values - np.nanmin(values)) / step))


def _stated_rate(sheet: NumberSheet, roles: Roles, frames: Floats) -> float | None:
    """None where the table has no times, or they only repeat the frame numbers."""
    if roles.time is None:
        return None
    t = sheet.values(roles.time)
    both = np.isfinite(t + frames)
    if not both.any() or not (span := np.ptp(t[both])) or span == np.ptp(frames[both]):
        return None
    factor = factor_to(roles.time.unit, "s") or (1.0 if span < np.ptp(frames[both]) else None)
    return float(np.ptp(frames[both]) / (span * factor)) if factor else None


def _unused_rate(t: Floats, rate: Quantity) -> list[Finding]:
    """Rows 1/30 s apart may be every frame of a slowed video, or every eighth of a true one."""
    frames = _step(t) * rate.value
    whole = max(round(frames), 1) if rate.value < _PLAYBACK[1] else 1
    if not frames or abs(frames / whole - 1) < _SAME_RATE:
        return []
    reason = (
        f"since the table has its own times, {1e3 * _step(t):.4g} ms apart, and no frame numbers. "
        f"If each row is one frame, the ball is {frames:.3g} times as fast as reported"
    )
    advice = "If so, give table.time_unit: frames. If the times are true, remove camera.rate."
    return [unused_key("camera.rate", reason, advice)]


def _is_fine(sheet: NumberSheet, positions: Column) -> bool:
    """Finer than the tenth of a millimetre that an eye could read."""
    tenths = sheet.values(positions) * (factor_to(positions.unit, "m") or 0) * 1e4
    return bool((abs(tenths - np.round(tenths)) > 1e-3).mean() > 0.5)


def _time_is_frame(sheet: NumberSheet, roles: Roles, setup: Setup) -> list[Finding]:
    """Without frame numbers, a person may well have read one position each second."""
    if roles.time is None or (roles.frame is None and setup.table.time_unit):
        return []
    t = sheet.values(roles.time)
    first = roles.positions[0]
    is_tracked = len(roles.positions) > 1 or factor_to(first.unit, "px") or _is_fine(sheet, first)
    if roles.frame is None and not (is_tracked and len(t) >= _FEWEST_TRACKED):
        return []
    lead = t - (sheet.values(roles.frame) if roles.frame else np.arange(len(t)))
    lead = lead[np.isfinite(lead)]
    if len(lead) < 3 or np.ptp(lead):
        return []
    if roles.frame:
        return [default_interval(f"The times in {roles.time} only count the frames")]
    doubt = default_interval(f"The times in {roles.time} go up by exactly 1 in each row")
    advice = "If they count frames, give camera.rate and table.time_unit: frames. If not, give s."
    return [doubt.model_copy(update={"advice": advice})]


def _form_of(unit: str | None) -> str | None:
    """The form that a heading such as `Time (mm:ss:cc)` states."""
    letters = re.sub(r"(\w)\w*", r"\1", (unit or "").lower())
    return {"h:m:s": "h:m:s", "m:s:c": "m:s:cc"}.get(letters)


def _read_clock(cells: list[str], form: str | None) -> tuple[Floats, list[Finding]] | None:
    """Seconds. None where a decimal fraction shows the form, and any reader can tell them."""
    clocks = [cell for cell in cells if ":" in cell]
    whole = [cell for cell in clocks if _WHOLE.fullmatch(cell)]
    if not whole or any(re.search(r":\d+[.,]\d", cell) for cell in clocks):
        return None
    fields = np.full((len(cells), 4), np.nan)
    for row, cell in enumerate(cells):
        if _WHOLE.fullmatch(cell):
            fields[row] = [0, 0, *map(int, cell.split(":"))][-4:]
    seen = fields[np.isfinite(fields[:, 0])]
    parts = FORMS[form] if form in FORMS else _parts_of_a_second(seen, whole)
    if parts:
        return _evened(fields @ [3600, 60, 1, 1 / parts], 1 / parts), []
    t = fields @ [0, 3600, 60, 1]
    steps = np.diff(t[np.isfinite(t)])
    is_open = form not in FORMS and whole[0].count(":") == 2 and not seen[0, 1] and len(steps) > 0
    return t, [_open(whole[-1])] if is_open and np.median(steps) > _SLOWEST_LOGGER else []


def _evened(t: Floats, tick: float) -> Floats:
    """Frames whose times were cut to whole ticks, at the even steps that they really had."""
    rows = np.flatnonzero(np.isfinite(t))
    for run in np.split(rows, np.flatnonzero(np.diff(t[rows]) < 0) + 1):
        if len(run) >= _FEWEST_TO_EVEN and np.ptp(t[run]):
            line = np.polynomial.Polynomial.fit(run, t[run], 1)(run)
            if abs(line - t[run]).max() < 0.6 * tick:
                t[run] = line
    return t


def _parts_of_a_second(fields: Floats, cells: list[str]) -> int | None:
    """How many of the last field make a second. None where it counts seconds itself."""
    last = fields[:, -1]
    if any(len(cell.rpartition(":")[2]) == 3 for cell in cells):
        return 1000
    steps = np.diff(last)
    if (steps < 0).any() and np.median(steps) == 1 and last.max() + 1 in _FRAME_RATES:
        return int(last.max()) + 1
    return 100 if last.max() >= 60 or cells[0].count(":") == 3 else None


def _open(cell: str) -> Finding:
    return Finding(
        code="unit-assumed",
        message=f"Times such as {cell} were read as hours, minutes and seconds. On a stopwatch "
        "they are minutes, seconds and hundredths, and the ball is then 60 times faster.",
        advice="Give table.time_unit: h:m:s or m:s:cc.",
    )
