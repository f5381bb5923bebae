"""The work folder. Every edit goes through here, into the history and onto the disk."""

import contextlib
import functools
import secrets
import shutil
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from .item import Item
from .snapshot import Results, Snapshot
from .tasks import Tasks
from .work.archive import input_path, ruler_path
from .work.history import History
from .work.model import Work
from .work.results import delete_results
from .work.saved import SavedWork, load_work, save_work
from .work.scopes import WORDS, keys_of


class Workspace:
    """Requests arrive on several threads. `work` is replaced and never changed, so any may read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tasks = Tasks()
        self._saved, self.notice = load_work(folder / "work.json")
        self.revision = secrets.token_hex(4)
        """Changes with every edit, which is how other tabs learn of it."""
        self._lock = threading.RLock()
        self._items: dict[str, Item] = {}
        self._results = Results()

    @property
    def work(self) -> Work:
        return self._saved.work

    @property
    def history(self) -> History:
        return self._saved.history

    def item(self, id: str) -> Item:
        with self._lock:
            entry = self.work.input(id)
            if id not in self._items:
                self._items[id] = Item(entry, input_path(self.folder, entry), self.tasks)
            return self._items[id]

    @contextlib.contextmanager
    def edit(self, label: str) -> Iterator[Work]:
        """Yield a draft. If the block succeeds, all that it changed is one step to undo."""
        with self._lock:
            draft, history = self.work.model_copy(deep=True), self.history.model_copy()
            yield draft
            history.record(label, self.work, draft)
            self._commit(draft, history)

    def travel(self, move: Callable[[History, Work], Work]) -> None:
        """Undo or redo."""
        with self._lock:
            history = self.history.model_copy()
            self._commit(move(history, self.work), history)

    def removed(self) -> set[str]:
        """The inputs whose copies are kept only for undo."""
        with self._lock:
            return self.history.inputs() - {entry.id for entry in self.work.inputs}

    def forget(self, ids: set[str] | None = None) -> None:
        """Delete the copies of removed inputs for good."""
        with self._lock:
            history = self.history.model_copy()
            history.forget(self.removed() if ids is None else self.removed() & ids)
            self._commit(self.work, history)

    def set_cancelled(self, id: str, cancelled: bool) -> None:
        with self._lock:
            self.tasks.cancel(self.work.input(id).id)
            others = [each for each in self._saved.cancelled if each != id]
            self._commit(self.work, self.history, [*others, id] if cancelled else others)

    def now(self) -> Snapshot:
        """How everything stands, without waiting for any of it."""
        with self._lock:
            finished, standings = self.tasks.finished, {}
            for entry in self.work.inputs:
                keys = {
                    k: v for k, v in keys_of(self.work, entry).items() if not k.startswith(WORDS)
                }
                if "ruler.image" in keys:
                    keys["ruler.image"] = str(ruler_path(self.folder, keys["ruler.image"]))
                item, cancelled = self.item(entry.id), entry.id in self._saved.cancelled
                standings[entry.id] = item.standing(item.job(keys), cancelled)
            parts = (dict(self._items), standings, self._results)
            return Snapshot(self.folder, self._saved, self.revision, finished, *parts)

    def caught_up(self, ids: Sequence[str], seconds: float) -> Snapshot:
        """Measure these inputs in turn, until the time is up or an edit makes it pointless."""
        snapshot, deadline = self.now(), time.monotonic() + seconds
        for id in ids:
            if id in snapshot.standings and snapshot.standings[id].status == "measuring":
                snapshot.items[id].settle(snapshot.standings[id].job)
                if time.monotonic() > deadline or self.revision != snapshot.revision:
                    break
        return self.now()

    def settled(self, sample: str | None = None, input: str | None = None) -> Snapshot:
        """With every tracked input of this selection measured."""
        snapshot = self.now()
        while waiting := snapshot.with_status("measuring", snapshot.work.holder(sample, input)):
            snapshot = self.caught_up(waiting, float("inf"))
        return snapshot

    def close_readers(self, but: Item | None = None) -> None:
        for item in list(self._items.values()):
            if item is not but:
                item.close()

    def close(self) -> None:
        self.tasks.close()
        self.close_readers()

    def _result_ids(self) -> set[str]:
        return self.history.results() | {each.id for each in self.work.earlier}

    def _commit(self, work: Work, history: History, cancelled: list[str] | None = None) -> None:
        present = {entry.id for entry in work.inputs}
        before = self.history.inputs() | {entry.id for entry in self.work.inputs}
        stopped = self._saved.cancelled if cancelled is None else cancelled
        saved = SavedWork(work=work, history=history, cancelled=sorted(present & set(stopped)))
        save_work(self.folder / "work.json", saved)
        results_before = self._result_ids()
        self._saved, self.revision = saved, secrets.token_hex(4)
        delete_results(self.folder, results_before - self._result_ids())
        for id in self._items.keys() - present:
            item = self._items.pop(id)
            self.tasks.cancel(id)
            self.tasks.cancel(item.overlay_task)
            item.close()
        for id in before - present - history.inputs():
            copy = self.folder / "inputs" / id
            self.tasks.when_idle(functools.partial(shutil.rmtree, copy, ignore_errors=True))
        self.now()  # Starts whatever tracking the edit calls for.
