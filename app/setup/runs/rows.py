"""A sheet of runs: for each row, a recording and its setup keys."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ....core.errors import SetupError
from ....core.findings import Finding
from ....report.text import listed
from ..layers import Layer, build_setup
from .headings import FILE, Heading
from .leftovers import check_sheet, unused_columns, unused_sheets
from .sheet import read_sheet
from .values import Values

_OF_THE_SHEET = ("table.columns", "table.encoding")


@dataclass(frozen=True)
class ListedRun:
    path: Path
    layer: Layer


def read_runs(path: Path, layers: Sequence[Layer] = ()) -> tuple[list[ListedRun], list[Finding]]:
    """The runs in the order of their rows. A file counts from the sheet's own folder."""
    own = [Layer({k: v for k, v in each.text.items() if k in _OF_THE_SHEET}) for each in layers]
    sheet = read_sheet(path, build_setup(own).table)
    if not (files := sheet.giving(FILE)):
        raise SetupError(
            f"{path.name} has no column headed 'file'. It needs a row of headings, such as "
            "file, sample.name, fluid.temperature (°C), and then a row for each recording."
        )
    check_sheet(sheet)
    values = Values(sheet.headings, list(sheet.rows.values()))
    runs, passed = [], {}
    for number, row in sheet.rows.items():
        paths = [_find(path.parent, name) for each in files if (name := row[each.number - 1])]
        if not paths or _is_remark(paths[0], row, sheet.headings):
            passed[number] = row
        else:
            layer = Layer(values.of_row(row), path, f"{path.name}, row {number}")
            runs += [ListedRun(each, layer) for each in paths]
    if not runs:
        raise SetupError(f"{path.name} names no file under {files[0]}.")
    used = [row for number, row in sheet.rows.items() if number not in passed]
    return runs, [
        *unused_sheets(sheet),
        *unused_columns(sheet, used, has_files=True),
        *_unused_rows(passed, sheet.headings),
    ]


def _find(folder: Path, written: str) -> Path:
    """As another system or a hurried hand writes it: any slash, any case, perhaps no suffix."""
    path = folder / written.strip('"').replace("\\", "/")
    try:
        if path.exists() or not path.parent.is_dir():
            return path
        entries = [each for each in path.parent.iterdir() if each.suffix.lower() != ".toml"]
    except (OSError, ValueError):
        return folder / written[:100].replace("\0", "")
    matches = [each for each in entries if _folded(each.name) == _folded(path.name)]
    matches = matches or [each for each in entries if _folded(each.stem) == _folded(path.name)]
    return matches[0] if len(matches) == 1 else path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _is_remark(path: Path, row: list[str], headings: list[Heading]) -> bool:
    """Words under the table, such as 'Checked by', which happen to be in the column of files."""
    is_file = path.exists() or re.fullmatch(r"\.[A-Za-z]\w{1,3}|\.\*", path.suffix)
    is_total = re.match(r"(?i)(mean|average|total|sum|mittel|moyenne)", path.name)
    return not is_file and (bool(is_total) or _filled(row, headings) < 2)


def _filled(row: list[str], headings: list[Heading]) -> int:
    return sum(bool(cell and heading.key) for cell, heading in zip(row, headings, strict=True))


def _unused_rows(passed: Mapping[int, list[str]], headings: list[Heading]) -> Iterator[Finding]:
    if passed:
        files = [heading.key for heading in headings].index(FILE)
        looks_like_run = any(not r[files] and _filled(r, headings) > 1 for r in passed.values())
        yield Finding(
            code="runs-not-used",
            message=f"Rows that name no file were not used: {listed(map(str, passed), 8)}.",
            advice="If one is a run, put its recording in the column of files.",
            severity="warning" if looks_like_run else "note",
        )
