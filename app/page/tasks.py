"""Slow work, done in the background one task at a time, with progress and cancelling."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ...core.errors import ViscotrackError
from ...core.track import Progress
from ..pipeline.faults import explain


class _CancelledError(Exception):
    pass


@dataclass
class Task:
    purpose: str
    """What its outcome depends on. A task with another purpose replaces it."""
    done: int = 0
    expected: int | None = None
    running: bool = True
    cancelled: bool = False
    error: ViscotrackError | None = None

    def progress(self, done: int, expected: int | None) -> None:
        if self.cancelled:
            raise _CancelledError
        self.done, self.expected = done, expected


class Tasks:
    """The latest task under each name."""

    def __init__(self) -> None:
        self.finished = 0
        """How many tasks have ended. The page asks for the state again when this changes."""
        self._tasks: dict[str, Task] = {}
        self._lock = threading.Lock()
        self._thread = ThreadPoolExecutor(1)

    def get(self, name: str) -> Task | None:
        return self._tasks.get(name)

    def running(self) -> dict[str, Task]:
        with self._lock:
            return {name: task for name, task in self._tasks.items() if task.running}

    def start(self, name: str, purpose: str, work: Callable[[Progress], object]) -> Task:
        self.cancel(name)
        with self._lock:
            task = self._tasks[name] = Task(purpose)
        self._thread.submit(self._run, task, work)
        return task

    def cancel(self, name: str) -> None:
        with self._lock:
            if task := self._tasks.pop(name, None):
                task.cancelled = True

    def when_idle(self, work: Callable[[], object]) -> None:
        """Do something once the tasks started so far have let go of their files."""
        self._thread.submit(work)

    def close(self) -> None:
        for name in self.running():
            self.cancel(name)
        self._thread.shutdown()

    def _run(self, task: Task, work: Callable[[Progress], object]) -> None:
        try:
            task.progress(0, None)
            work(task.progress)
        except _CancelledError:
            pass
        except Exception as fault:
            task.error = explain(fault)
        finally:
            with self._lock:
                self.finished += 1
                task.running = False
