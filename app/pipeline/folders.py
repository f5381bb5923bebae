"""Which of a folder's files are inputs, and a word on each that might be and is not read."""

import contextlib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ...core.errors import MeasurementError, SetupError
from ...core.findings import Finding
from ...report.text import listed, printable
from ...tracker.media.content import content_of, head_of
from ...tracker.media.foreign import foreign_format
from ...tracker.media.kinds import (
    PICTURE_SUFFIXES,
    TABLE_SUFFIXES,
    VIDEO_SUFFIXES,
    input_kind,
    runs_of_frames,
)
from ..setup.layers import Layer, layers_beside, ruler_picture
from .output import earlier_result

_USUAL_SUFFIXES = VIDEO_SUFFIXES | PICTURE_SUFFIXES | TABLE_SUFFIXES
_NOTE_SUFFIXES = (".txt", ".dat")
_NO_DATA_SUFFIXES = (".toml", ".pdf", ".md", ".json", ".html", ".svg", ".py", ".srt", ".lrv")
"""Papers, scripts, subtitles and an action camera's previews."""
_TWO_NUMBERS = re.compile(rb"""(?m)^[ \t"',;]*[-+]?\d[\d.eE+-]*[ \t"',;]+[-+]?\.?\d""")


def is_table(path: Path) -> bool:
    """By its content. The suffix decides only for what is empty, damaged or not there."""
    content, is_named_so = content_of(path), path.suffix.lower() in TABLE_SUFFIXES
    if path.is_dir() or content not in ("table", None) or foreign_format(path, not is_named_so):
        return False
    return is_named_so or content == "table"


@dataclass(frozen=True)
class Folder:
    path: Path
    inputs: list[Path]
    tables: list[Path]
    subfolders: list[Path]
    """Those that hold recordings, or tables where the inputs are tables."""
    others: list[Path]
    """Recordings and other programs' files."""

    @classmethod
    def read(cls, path: Path, layers: list[Layer]) -> Self:
        entries = _entries(path)
        videos = [entry for entry in entries if entry.suffix.lower() in VIDEO_SUFFIXES]
        if input_kind(path) == "frames":
            setups = [*_beside(path), *layers]
            # With no rate to time them by, the numbered pictures beside videos are photos.
            if not videos or any(layer.text.get("camera.rate") for layer in setups):
                rulers = _rulers([setups])
                inner = [entry for entry in entries if _holds_inputs(entry, False, rulers)]
                others = [video for video in videos if video.resolve() not in rulers]
                return cls(path, [path], [], inner, others + runs_of_frames(path)[1:])
        recordings = [entry for entry in entries if input_kind(entry) in ("video", "frames")]
        rulers = _rulers([layers, *map(_beside, recordings)])
        recordings = [entry for entry in recordings if entry.resolve() not in rulers]
        tables = [entry for entry in entries if _is_data(entry)]
        foreign = [entry for entry in entries if entry.is_file() and foreign_format(entry)]
        # run.mp4.bak and run.mp4.part are seldom further drops.
        usual = [[entry for entry in kind if _is_usual(entry)] for kind in (recordings, tables)]
        inputs = next(filter(None, (*usual, recordings, tables, foreign)), [path])
        rest = [entry for entry in entries if entry not in recordings]
        inner = [entry for entry in rest if _holds_inputs(entry, not recordings, rulers)]
        if usual[0]:
            return cls(path, inputs, tables, inner, recordings + foreign + runs_of_frames(path))
        return cls(path, inputs, [], inner, recordings + tables + foreign)

    def findings(self, taken: Collection[Path]) -> Iterator[Finding]:
        """`taken` are the resolved paths of all the call's inputs."""
        places = {place for path in taken for place in (path, *path.parents)}
        tables, subfolders, others = (
            [path for path in paths if path.resolve() not in places]
            for paths in (self.tables, self.subfolders, self.others)
        )
        name = printable(self.path.resolve().name)
        if tables:
            yield Finding(
                code="tables-passed-over",
                message="The folder holds recordings, so its tables were not read: "
                f"{file_names(tables)}.",
                advice="If they hold other drops, name them on the command line too.",
                severity="note",
            )
        if subfolders:
            yield Finding(
                code="inputs-passed-over",
                message=f"Folders inside {name} hold recordings or tables that were not read: "
                f"{file_names(subfolders)}.",
                advice="If they belong to this measurement, name those folders too.",
            )
        if others:
            yield Finding(
                code="inputs-passed-over",
                message=f"{name} holds other files that were not read: {file_names(others)}.",
                advice="If they hold other drops, name them too. Put each run of frames in a "
                "folder of its own.",
                severity="note",
            )


def file_names(paths: list[Path]) -> str:
    return listed(printable(path.name) for path in paths)


def natural(path: Path) -> list[str]:
    return [part.zfill(20) for part in re.split(r"(\d+)", path.name.lower())]


def _entries(folder: Path) -> list[Path]:
    if ours := set(earlier_result(folder)):
        ours |= set(folder.glob("again*/"))  # Where `report` writes.
    return [
        entry
        for entry in sorted(folder.iterdir(), key=natural)
        if not entry.name.startswith((".", "~$", "__MACOSX"))
        and entry not in ours
        and (entry.suffix.lower() not in _NO_DATA_SUFFIXES or entry.is_dir())
    ]


def _is_usual(entry: Path) -> bool:
    return entry.suffix.lower() in _USUAL_SUFFIXES or not entry.suffix or entry.is_dir()


def _holds_inputs(folder: Path, with_tables: bool, rulers: set[Path], depth: int = 3) -> bool:
    if not depth or not folder.is_dir() or folder.resolve() in rulers:
        return False
    with contextlib.suppress(OSError, MeasurementError):
        if input_kind(folder) == "frames":
            return True
        for entry in _entries(folder):
            if entry.is_dir():
                is_input = _holds_inputs(entry, with_tables, rulers, depth - 1)
            else:
                is_input = input_kind(entry) == "video" or (with_tables and _is_data(entry))
            if is_input and _is_usual(entry) and entry.resolve() not in rulers:
                return True
    return False


def _beside(recording: Path) -> list[Layer]:
    with contextlib.suppress(SetupError):  # Reported when this recording's turn comes.
        return layers_beside(recording)
    return []


def _rulers(setups: list[list[Layer]]) -> set[Path]:
    return {ruler.resolve() for ruler in map(ruler_picture, setups) if ruler}


def _is_data(path: Path) -> bool:
    """A table, but not text with hardly a row of numbers, such as a read-me."""
    if path.suffix.lower() in TABLE_SUFFIXES and path.suffix.lower() not in _NOTE_SUFFIXES:
        return is_table(path)
    start = head_of(path).replace(b"\0", b"").replace(b"\r", b"\n")
    return len(_TWO_NUMBERS.findall(start)) >= 3 and is_table(path)
