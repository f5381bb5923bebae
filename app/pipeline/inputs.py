"""From the paths that the user gave to a list of inputs, each with a name of its own."""

import hashlib
from collections.abc import Collection, Iterable
from pathlib import Path

from ...core.errors import MeasurementError
from ...core.findings import Finding
from ...report import printable
from ...tracker.media import frame_files, input_kind
from ..setup.layers import Layer
from .folders import Folder, file_names, is_table, natural

__all__ = [
    "expand",
    "free_name",
    "inputs_or_runs",
    "is_table",
    "require_input",
    "sha256",
    "unique_names",
]


def expand(paths: Iterable[Path], layers: list[Layer]) -> tuple[list[Path], list[Finding]]:
    """Each input once, with a folder of recordings replaced by what it holds."""
    found: dict[Path, Path] = {}
    folders = []
    for path in _matches(paths):
        chosen = [path]
        if path.is_dir():
            folders.append(Folder.read(path, layers))
            chosen = folders[-1].inputs
        for item in chosen:
            found.setdefault(item.resolve(), item)
    return list(found.values()), [item for folder in folders for item in folder.findings(found)]


def inputs_or_runs(paths: list[Path], runs: Path | None) -> tuple[list[Path], Path | None]:
    """A lone sheet is taken for what it holds, whether it was named as an input or as runs."""
    named = [*paths, runs] if runs else paths
    if len(named) != 1 or not (named[0].is_file() and is_table(named[0])):
        return paths, runs
    from ..setup.runs import sheet_kind

    match sheet_kind(named[0]):
        case "runs":
            return [], named[0]
        case "falls":
            return named, None
    return paths, runs


def unique_names(paths: list[Path]) -> list[str]:
    """File names, with the folder's name before those that clash."""
    whole = [path.resolve() if path.name in ("", "..") else path.absolute() for path in paths]
    plain = [path.name for path in whole]
    names: list[str] = []
    for path in whole:
        name = path.name if plain.count(path.name) == 1 else f"{path.parent.name}/{path.name}"
        names.append(free_name(printable(name), names))
    return names


def free_name(name: str, taken: Collection[str]) -> str:
    """`name`, or the first of `name (2)`, `name (3)`... that is not taken."""
    suffix = Path(name).suffix
    numbered = (f"{name.removesuffix(suffix)} ({n}){suffix}" for n in range(2, len(taken) + 3))
    return name if name not in taken else next(item for item in numbered if item not in taken)


def sha256(path: Path) -> str:
    """Of a file, or of a folder's frames one after another."""
    digest = hashlib.sha256()
    for file in frame_files(path) if path.is_dir() else [path]:
        with file.open("rb") as stream:
            while block := stream.read(1 << 22):
                digest.update(block)
    return digest.hexdigest()


def require_input(path: Path) -> None:
    """Refuse a path that cannot hold a recording, a picture or a table."""
    if not path.exists():
        raise MeasurementError(f"There is no file or folder {path}. Check the name.")
    if path.is_dir() and input_kind(path) == "folder":
        inner = Folder.read(path, []).subfolders
        raise MeasurementError(
            f"This folder's recordings lie in folders of their own: {file_names(inner)}. "
            "Name those."
            if inner
            else "This folder holds no recordings, numbered frames or tables of positions. "
            "Name the folder that holds them directly."
        )
    if not (path.is_dir() or path.is_file()):
        raise MeasurementError("This is not an ordinary file. Save it as one first.")


def _matches(paths: Iterable[Path]) -> Iterable[Path]:
    """Windows shells leave `*.mp4` to the program."""
    for path in paths:
        pattern = "*" in path.name and "**" not in path.name and not path.exists()
        yield from (pattern and sorted(path.parent.glob(path.name), key=natural)) or [path]
