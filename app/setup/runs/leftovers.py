"""The checks that every sheet of keys must pass, and a finding for each part that was not used."""

import re
from collections.abc import Iterator

from ....core.errors import SetupError
from ....core.findings import Finding
from ....core.sheets.limits import Rows
from ....core.sheets.numbers import NOT_CALCULATED
from ....report.text import listed
from .headings import IGNORE, Heading
from .sheet import WHOLE, KeySheet

_BEARING = frozenset({"ball", "fluid", "tube", "diameter", "radius", "mass", "temperature"})
_MEASURING = re.compile(r"(?i)fps|scale|limit|\b(min|max)\b")
_RECORDING = re.compile(r"(?i)\.(mp4|mov|avi|mkv|m4v|mts|webm|trk|csv)$")


def check_sheet(sheet: KeySheet) -> None:
    """Refuse a sheet that is too long, or whose cells could be misread."""
    if sheet.page.is_cut:
        raise SetupError(
            f"{sheet.name} has more than {WHOLE.rows} rows or {WHOLE.text_bytes // 10**6} MB. "
            "Split it."
        )
    if sheet.page.is_garbled:
        raise SetupError(
            f"{sheet.name} does not say which script its names are in. "
            "Save it as XLSX, or as 'CSV UTF-8'."
        )
    last = max(each.number for each in sheet.headings if each.text or each.key)
    for number, row in sheet.rows.items():
        where = f"{sheet.name}, row {number}"
        if any(re.match(r"\d", cell) for cell in row[last:]):
            raise SetupError(
                f"{where} has more cells than there are headings, as when a comma is both the "
                "separator and the decimal mark. Head every column, or save the sheet as XLSX."
            )
        for heading, cell in zip(sheet.headings, row, strict=True):
            if heading.key not in (None, IGNORE) and cell == NOT_CALCULATED:
                raise SetupError(
                    f"{where}: the formula under {heading} was saved without its value. "
                    "Open the workbook in a spreadsheet program, and save it again."
                )


def unused_sheets(sheet: KeySheet) -> Iterator[Finding]:
    if others := ", ".join(f"'{title}'" for title in sheet.others):
        yield Finding(
            code="sheets-not-used",
            message=f"The rows are from the sheet '{sheet.page.title}'. "
            f"Those in {others} were not read.",
            advice="To read another, save the workbook with that sheet open.",
        )


def unused_columns(sheet: KeySheet, rows: Rows, has_files: bool) -> Iterator[Finding]:
    """Beside recordings, a column that looks as if it belongs in the measurement is a warning.

    A sheet of timed falls has no such column left, since it is refused while one is open.
    """
    harmless = []
    for heading in sheet.headings:
        cells = [cell for row in rows if (cell := row[heading.number - 1])]
        if heading.key or not cells or (not has_files and _is_count(heading, cells)):
            continue
        if any(_RECORDING.search(cell) for cell in cells):
            yield Finding(
                code="columns-not-used",
                message=f"The column {heading} names recordings, which were not measured.",
                advice="If they are repeats, head the columns of files file 1, file 2 and so on.",
            )
        elif has_files and _bears_on_it(heading, cells):
            keys = [key for key in heading.choices[:-1] if not key.startswith("fall.")]
            yield Finding(
                code="columns-not-used",
                message=f"The column {heading} does not say which setup key it is, so its values "
                "were not used.",
                advice=f"If they should count, head it {' or '.join(keys) or 'with its key'}.",
            )
        else:
            harmless.append(str(heading))
    if harmless:
        yield Finding(
            code="columns-not-used",
            message=f"These columns were not used: {listed(harmless, 8)}.",
            advice="To have one in the report, head it sample.notes."
            + " If one tells the liquids apart, head it sample.name."
            * (not sheet.giving("sample.name")),
            severity="note",
        )


def _is_count(heading: Heading, cells: list[str]) -> bool:
    return not heading.unit and (
        "counter" in heading.meanings or cells == [str(n + 1) for n in range(len(cells))]
    )


def _bears_on_it(heading: Heading, cells: list[str]) -> bool:
    is_measuring = heading.meanings & _BEARING or heading.kind in ("m", "K", "kg", "kg/m^3")
    has_numbers = any(re.search(r"\d", cell) for cell in cells)
    is_named = heading.is_open and heading.kind is None
    return is_named or (has_numbers and bool(is_measuring or _MEASURING.search(heading.text)))
