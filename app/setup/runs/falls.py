"""A sheet of timed falls: for each row, the setup keys of one drop."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ....core.errors import SetupError
from ....core.findings import Finding
from ....core.setup import parse_key
from ....core.setup.readings import Table
from ....core.sheets.sheet import agreed_unit
from ....report.text import listed
from .columns import ask_about
from .headings import DOUBT, IGNORE, RADII, Basis, Heading, read_heading
from .leftovers import check_sheet, unused_columns, unused_sheets
from .sheet import KeySheet, read_sheet
from .values import Values, with_lost_zeros

MOST_FALLS = 500
"""Each has its own Monte Carlo, and they are pooled by a matrix of all pairs."""
_TIMING = ("fall.time", "fall.velocity")
_SUMMARY = re.compile(r"(?i)total|sum|gesamt|итого|合计|jumlah|^m(in|ax)")
_A_VALUE = r"\d[.,]\d|\d ?(°|[mc]m|kg|g/)"
"""In a title, unlike a date or a group's number."""
_WORKED_OUT = {
    "ball.radius": "ball.diameter",
    "tube.radius": "tube.diameter",
    "ball.mass": "ball.density",
}
"""A column that is only another form of a second one, which is then the one that is used."""


@dataclass(frozen=True)
class TimedFall:
    row: int
    text: dict[str, str]
    """The keys that its row gives."""


def read_falls(
    path: Path, table: Table, has_distance: bool
) -> tuple[list[TimedFall], list[Finding]]:
    """The falls in the order of their rows. `has_distance` says that the setup has fall.distance.

    Raises AmbiguousColumns where only the user can say what a column holds.
    """
    sheet = read_sheet(path, table)
    if not sheet.headings:
        raise SetupError(f"{path.name} has no column of times. Head one such as 'Time (s)'.")
    check_sheet(sheet)
    if still_open := [each for each in sheet.headings if each.is_open]:
        raise ask_about(sheet.name, still_open)
    findings = [*unused_sheets(sheet), *_seconds_assumed(sheet, table)]
    sheet = replace(
        sheet, headings=[_used(each, sheet, table, has_distance) for each in sheet.headings]
    )
    timed = {n: row for n, row in sheet.rows.items() if _is_fall(row, sheet)}
    if not 0 < len(timed) <= MOST_FALLS:
        raise SetupError(
            f"{sheet.name} has more than {MOST_FALLS} timed falls. Split it."
            if timed
            else f"{sheet.name} has no row with a fall's time."
        )
    timed, filled = _filled_down(timed, sheet.headings)
    timed = dict(zip(timed, with_lost_zeros(list(timed.values()), sheet.headings), strict=True))
    values = Values(sheet.headings, list(timed.values()), keeps_repeats=True)
    falls, stated, passed = [], dict[str, str](), {}
    for number, row in (sheet.titles | sheet.rows).items():
        if number in timed:
            falls.append(TimedFall(number, stated | values.of_row(timed[number])))
        elif facts := _facts(row):
            stated |= facts
        else:
            passed[number] = row
    findings += unused_columns(sheet, list(timed.values()), has_files=False)
    return falls, [*findings, *filled, *_unused_rows(passed, sheet, list(timed))]


def _used(heading: Heading, sheet: KeySheet, table: Table, has_distance: bool) -> Heading:
    """With the unit of a time filled in, and without a key that another column gives better."""
    is_timed = sheet.giving("fall.time") and (has_distance or sheet.giving("fall.distance"))
    if heading.key in _TIMING and sheet.giving("fall.velocity"):
        if (heading.key == "fall.time") != bool(is_timed):
            return replace(heading, key=None)
    elif heading.key == "fall.distance" and sheet.giving("fall.velocity") and not is_timed:
        return replace(heading, key=None)
    if heading.key == "fall.time":
        given = table.time_unit
        unit = (
            given
            if ":" in (given or "")
            else agreed_unit(heading.unit or None, given, "s", "table.time_unit")
        )
        return replace(heading, unit=unit or "s")
    better = _WORKED_OUT.get(heading.key or "")
    return replace(heading, key=None) if better and sheet.giving(better) else heading


def _seconds_assumed(sheet: KeySheet, table: Table) -> Iterator[Finding]:
    bare = [each for each in sheet.giving("fall.time") if not each.unit]
    if bare and not table.time_unit:
        yield Finding(
            code="unit-assumed",
            message=f"The column {bare[0]} has no unit, so its times were taken as seconds.",
            advice="Give table.time_unit: s to confirm it, or the unit that they are in.",
        )


def _is_fall(row: list[str], sheet: KeySheet) -> bool:
    """A row with a time above zero, unless it sums up the others or states a key for them."""
    has_time = any(re.search("[1-9]", row[each.number - 1]) for each in sheet.giving(*_TIMING))
    return has_time and not _is_summary(row, sheet) and not _facts(row)


def _is_summary(row: list[str], sheet: KeySheet) -> bool:
    texts = ("sample.", "fluid.name", "ball.material")
    labels = (
        c
        for c, each in zip(row, sheet.headings, strict=True)
        if not str(each.key).startswith(texts)
    )
    label = next(filter(None, labels), "")
    if not label or label[0].isdecimal():
        return False
    heading = read_heading(label)
    return bool(
        _SUMMARY.match(label)
        or (heading.meanings & {"mean", "doubt"} and heading.basis < Basis.UNIT)
    )


def _facts(row: list[str]) -> dict[str, str]:
    """The keys that a line such as `Distance: 20.0 cm` states for the rows below it."""
    cells = [part.strip() for cell in row for part in re.split(r"=|(?<!\d):", cell) if part.strip()]
    facts: dict[str, str] = {}
    while len(cells) > 1:
        name, value, *cells = cells
        unit = cells.pop(0) if cells and read_heading("x", cells[0]).unit and len(cells) % 2 else ""
        heading = read_heading(name, unit or re.sub(r"^[-+\d.,± ]+", "", value))
        key = RADII.get(heading.key or "", heading.key or "")
        is_sure = heading.basis <= Basis.WORDS or (heading.basis is Basis.SYMBOL and heading.symbol)
        if not is_sure or "." not in key or key in _TIMING:
            return {}
        try:
            text = Values([replace(heading, number=1)], [[value]]).of_row([value])[key]
            parse_key(key, text)
        except SetupError:
            return {}
        facts[key] = text
    return {} if cells else facts


def _filled_down(
    rows: dict[int, list[str]], headings: list[Heading]
) -> tuple[dict[int, list[str]], list[Finding]]:
    """A value that is written on no more than every other row stands for the rows below it."""
    keyed = [
        each for each in headings if each.key not in (None, IGNORE, DOUBT, "sample.notes", *_TIMING)
    ]
    filled, names = {n: list(row) for n, row in rows.items()}, []
    for key in dict.fromkeys(each.key for each in keyed):
        places = [each.number - 1 for each in keyed if each.key == key]
        written = [n for n, row in rows.items() if any(row[place] for place in places)]
        if min(rows) in written and 2 * len(written) <= len(rows) + 1 and len(written) < len(rows):
            names.append(str(headings[places[0]]))
            for number, row in filled.items():
                above = rows[max(n for n in written if n <= number)]
                for place in places:
                    row[place] = above[place]
    finding = Finding(
        code="cells-filled",
        message=f"Empty cells under {listed(names)} were given the value above them.",
        severity="note",
    )
    return filled, [finding] if names else []


def _unused_rows(
    passed: dict[int, list[str]], sheet: KeySheet, timed: list[int]
) -> Iterator[Finding]:
    """Text between the falls may say that another liquid or temperature begins."""
    between = [n for n in passed if timed[0] < n < timed[-1] and not _is_summary(passed[n], sheet)]
    titles = [
        n for n in between if sum(map(bool, passed[n])) == 1 and not "".join(passed[n]).isdecimal()
    ]
    if titles:
        yield Finding(
            code="rows-skipped",
            message=f"Row {titles[0]} stands between the falls and was not understood: "
            f"'{''.join(passed[titles[0]])[:60]}'.",
            advice="If another liquid, ball or temperature begins there, give that a column.",
        )
    with_numbers = [
        number
        for number, row in passed.items()
        if number not in titles
        and re.search(_A_VALUE if number in sheet.titles else r"\d", " ".join(row))
    ]
    if with_numbers:
        yield Finding(
            code="rows-left-out",
            message=f"Rows that are no timed fall were left out: "
            f"{listed(map(str, with_numbers), 8)}.",
            severity="note",
        )
