"""Returns what a path holds: a file by its content or else its suffix, a folder by its files."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Literal

from ...core.errors import MeasurementError
from .content import content_of
from .foreign import foreign_format, is_raw

VIDEO_SUFFIXES = frozenset(
    {".3gp", ".asf", ".avi", ".dv", ".flv", ".gif", ".h264", ".hevc", ".m2ts", ".m4v", ".mjpeg"}
    | {".mkv", ".mov", ".mp4", ".mpeg", ".mpg", ".mts", ".mxf", ".ogv", ".ts", ".webm", ".wmv"}
)
PICTURE_SUFFIXES = frozenset(
    {".bmp", ".heic", ".heif", ".jpeg", ".jpg", ".pgm", ".png", ".ppm", ".tif", ".tiff", ".webp"}
)
TABLE_SUFFIXES = frozenset(
    {".csv", ".dat", ".mecavideo", ".trk", ".trz", ".tsv", ".txt", ".xls", ".xlsm", ".xlsx"}
)
_FEWEST_FRAMES = 5
_OUR_FIGURE = re.compile(r"(input|sample)-\d+-.+\.png")

Kind = Literal["video", "frames", "picture", "folder"]


def input_kind(path: Path) -> Kind | None:
    """A TIFF stack is a "video". A folder is "frames" when its pictures are one recording."""
    if path.is_dir():
        return "frames" if _is_one_recording(path) else "folder"
    content = content_of(path)
    if content == "table" or is_raw(path):
        return None
    if content == "tiff":
        return "video" if _pages(path) >= _FEWEST_FRAMES else "picture"
    if content or foreign_format(path):
        return content
    if path.suffix.lower() in VIDEO_SUFFIXES:
        return "video"
    return "picture" if path.suffix.lower() in PICTURE_SUFFIXES else None


def frame_files(folder: Path) -> list[Path]:
    """The largest family of pictures, in natural order."""
    return next(iter(_families(folder)), [])


def runs_of_frames(folder: Path) -> list[Path]:
    """The first picture of each family that is long enough for a recording, largest first."""
    return [family[0] for family in _families(folder) if len(family) >= _FEWEST_FRAMES]


def _families(folder: Path) -> list[list[Path]]:
    """The sets of pictures whose names differ only in numbers, largest first."""
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise MeasurementError(f"Could not list {folder.name}: {error.strerror}.") from error
    if folder / "result.json" in paths:
        paths = [path for path in paths if not _OUR_FIGURE.fullmatch(path.name)]
    by_name: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        by_name[re.sub(r"[0-9]+", "#", path.name.lower())].append(path)
    families = [
        sorted(family, key=numbers_in)
        for family in by_name.values()
        if numbers_in(family[0]) and _is_picture(family[0])
    ]
    families.sort(key=len, reverse=True)
    if families and (opening := _opening_stack(families[0], paths)):
        families = [[opening, *families[0]], *(f for f in families[1:] if f != [opening])]
    return families


def numbers_in(path: Path) -> list[int]:
    name = path.name if path.suffix[1:].isdecimal() else path.stem
    return [int(digits) for digits in re.findall(r"[0-9]+", name)]


def _is_picture(path: Path) -> bool:
    if path.suffix.lower() in PICTURE_SUFFIXES:
        return True
    return content_of(path) in ("picture", "tiff") and not is_raw(path)


def _opening_stack(family: list[Path], paths: list[Path]) -> Path | None:
    """Cameras number only the later parts of a stack: run.tif, then run_1.tif or run@0001.tif."""
    name = re.sub(r"[-_@ (]+(X|file|part)?[0-9]+\)?(?=(\.ome)?\.\w+$)", "", family[0].name)
    opening = family[0].with_name(name) if name.strip(".") else family[0]
    return opening if opening != family[0] and opening in paths and _pages(opening) > 1 else None


def _is_one_recording(folder: Path) -> bool:
    files = frame_files(folder)
    if not files or _pages(files[0]) == 1:
        return len(files) >= _FEWEST_FRAMES
    # Stacks under other names are other recordings, so each is then taken by itself.
    others = set(folder.glob("*.[tT][iI][fF]*")) - set(files)
    return len(files) > 1 and not any(input_kind(other) == "video" for other in others)


def _pages(path: Path) -> int:
    """Counted only as far as it takes to tell a recording from a picture."""
    if content_of(path) != "tiff":
        return 1
    from .stacks import count_pages

    return count_pages(path, _FEWEST_FRAMES)
