"""Files that have arrived become inputs, a ruler picture, inputs' values or the whole work."""

import re
import shutil
from pathlib import Path, PurePosixPath
from typing import Literal

from ...core.errors import SetupError
from ...report.text import listed, printable
from ...tracker.media import input_kind, refuse_foreign
from ...tracker.media.content import head_of
from ..pipeline.inputs import is_table
from ..setup.files import read_setup_file
from ..setup.runs import sheet_kind
from ..setup.runs.rows import read_runs
from .work import archive, edits
from .work.entering import enter
from .work.model import Keys, Work, WorkInput
from .work.names import last_part, safe_name, unused_name
from .work.scopes import MOVABLE, WORDS, owner, set_owner, split_manual
from .work.setup_files import load_setup
from .workspace import Workspace

UNKNOWN = "It is not a recording, a table, a setup file or a result."
_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"')


def kind_of(path: Path) -> Literal["input", "picture", "runs", "result"]:
    """By content, as the command line judges it. A sheet of timed falls is an input."""
    if _JSON_OBJECT.match(head_of(path)):
        return "result"
    if is_table(path):
        return "runs" if sheet_kind(path) == "runs" else "input"
    if (kind := input_kind(path)) is None:
        refuse_foreign(path, path.name)
        raise SetupError(UNKNOWN)
    return "picture" if kind == "picture" else "input"


def add_input(workspace: Workspace, arrived: Path, name: str, sample: str | None) -> str:
    """Take over a file or a folder of frames. The demo makes way."""
    with workspace.edit(f"Add {last_part(name)}") as work:
        work.inputs = [entry for entry in work.inputs if entry.kind != "demo"]
        first = not work.inputs
        entry = place(workspace, work, arrived, name, sample)
        # A program that names no sample gives one setup for all that it sends.
        entry.keys = dict(work.waiting) if first or sample is None else {}
        if sample:
            work.waiting = {}
    return entry.id


def add_demo(workspace: Workspace, scratch: Path, sample: str | None) -> str:
    from ...videos_sample import DEMO

    with workspace.edit("Add the example") as work:
        if any(entry.kind != "demo" for entry in work.inputs):
            raise SetupError("Remove your own inputs first, or the example would count among them.")
        work.inputs = []
        entry = place(workspace, work, shutil.copy(DEMO, scratch), f"simulated-{DEMO.name}", sample)
        keys, entry.changes = split_manual(read_setup_file(DEMO.with_suffix(".toml")))
        entry.keys = {key: text for key, text in keys.items() if not key.startswith(WORDS)}
        entry.kind, entry.apart = "demo", list(MOVABLE)
    return entry.id


def add_runs(workspace: Workspace, sheet: Path) -> tuple[list[str], list[str]]:
    """Lay each row over the input that it names. Returns their ids, and remarks on what is left."""
    runs, findings = read_runs(sheet)
    filled: list[str] = []
    absent = []
    with workspace.edit(f"Add {sheet.name}") as work:
        for run in runs:
            entry = _input_called(work, run.path.name, run.layer.place)
            if entry is None:
                absent.append(run.path.name)
                continue
            if entry.id in filled:
                raise SetupError(f"Two rows name {entry.name}. Give each file a name of its own.")
            keys = with_awaited_ruler(workspace, dict(run.layer.text), follows=False)
            load_setup(work, entry, keys, f"{entry.name}.toml", [entry])
            filled.append(entry.id)
    remarks = [f"{each.message} {each.advice}" for each in findings]
    if absent:
        names = listed(map(printable, absent))
        remarks.insert(0, f"Not on the page: {names}. Add those, and then the sheet again.")
    return filled, remarks


def _input_called(work: Work, written: str, row: str) -> WorkInput | None:
    """By the name of the user's own file, in any letter case and perhaps with no suffix."""
    wanted = safe_name(written).casefold()
    names = [(each, safe_name(each.given_name or each.name).casefold()) for each in work.inputs]
    found = [each for each, name in names if name == wanted]
    found = found or [each for each, name in names if PurePosixPath(name).stem == wanted]
    if len(found) > 1:
        raise SetupError(f"{row}: several inputs are called {written}. Remove all but one.")
    return found[0] if found else None


def add_ruler(
    workspace: Workspace,
    arrived: Path,
    name: str,
    sample: str | None,
    input: str | None,
    dropped: bool,
) -> None:
    """A picture that was `dropped`, and not chosen at its field, serves no other sample."""
    with workspace.edit("Ruler picture") as work:
        name = _ruler_name(workspace, name)
        path = archive.ruler_path(workspace.folder, name)
        path.parent.mkdir(exist_ok=True)
        arrived.replace(path)
        if dropped and any(each.keys["ruler.image"] == name for each in archive.with_rulers(work)):
            return  # A setup file asked for it.
        holder = work.holder(sample, input)
        home = work.sample_of(holder)
        shared = home and work.inputs_of(home) != work.inputs
        if dropped and home and shared and owner(work, holder, "camera") is work.rig:
            set_owner(work, home, "camera", "sample")
        (edits.set_keys if dropped else enter)(work, holder, {"ruler.image": name})


def with_awaited_ruler(workspace: Workspace, keys: Keys, follows: bool) -> Keys:
    """A setup's ruler.image must not find an old picture that merely has the same name.

    It names one that is in use, unless its own `follows`; or else the one that will be added.
    """
    if not keys.get("ruler.image"):
        return keys
    name = safe_name(keys["ruler.image"])
    used = {each.keys["ruler.image"] for each in archive.with_rulers(workspace.work)}
    return keys | {
        "ruler.image": name if name in used and not follows else _ruler_name(workspace, name)
    }


def _ruler_name(workspace: Workspace, name: str) -> str:
    return unused_name(safe_name(name), [file.name for file in workspace.folder.glob("rulers/*")])


def open_work(workspace: Workspace, arrived: Path, name: str, room: int) -> None:
    """In place of the present work, which undo brings back. Saved balls and tubes add up."""
    opened = archive.unpack(arrived, workspace.folder, room)
    with workspace.edit(f"Open {last_part(name)}") as work:
        work.rig, work.samples, work.inputs = opened.rig, opened.samples, opened.inputs
        work.waiting = opened.waiting
        work.earlier, work.calibration = opened.earlier, opened.calibration
        for group, presets in opened.presets.items():
            ours = work.presets.setdefault(group, {})
            for title, keys in presets.items():
                ours[title if ours.get(title) == keys else unused_name(title, ours, "")] = keys


def place(
    workspace: Workspace, work: Work, arrived: Path | str, name: str, sample: str | None
) -> WorkInput:
    """A new input in a draft of the work, with the file moved into the work folder."""
    home = work.sample(sample) if sample else work.samples[-1]
    entry = edits.add_input(work, home, safe_name(name), last_part(name))
    if entry.name != last_part(name):  # Also where it only got a number.
        entry.given_name = last_part(name)
    path = archive.input_path(workspace.folder, entry)
    path.parent.mkdir(parents=True)
    Path(arrived).replace(path)
    return entry
