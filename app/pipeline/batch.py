"""Many inputs, one at a time or on several cores. One that fails does not stop the rest."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable
from concurrent import futures
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...core.errors import MeasurementError, SetupError, ViscotrackError
from ...core.findings import Finding
from ...core.track import Progress
from ..setup.layers import DEFAULT_METHOD, Layer, layers_beside
from ..setup.unused import hidden_files, keys_left_behind
from ..signals import handling
from .faults import explain
from .inputs import expand, is_table, unique_names
from .job import Job, Outcome, failed, placed

Work = Callable[[Job, Progress], Outcome]
Watcher = Callable[[str, int, int | None], None]
"""Told an input's name, the frames done and the frames expected."""

_POLL_SECONDS = 0.1
_MOST_WORKERS = 61  # Windows cannot wait on more.
_shared: dict[str, Any] = {}
"""In a worker process: the parent's stop signal and progress counters."""


@dataclass
class Batch:
    """The inputs of one call. `outcomes` fills as they finish, so Ctrl-C loses none of them."""

    jobs: list[Job] = field(default_factory=list)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    @classmethod
    def plan(
        cls,
        paths: Iterable[Path],
        setup: Layer | None,
        flags: Layer,
        check: Callable[[Job], object],
        method: str = DEFAULT_METHOD,
        *,
        runs: Path | None = None,
        each: bool = False,
    ) -> "Batch":
        """Find the inputs and their setups, and `check` each one before any slow work.

        `runs` is a sheet that lists the inputs. With `each`, every input is a sample of its own.
        """
        if each and flags.text.get("sample.name"):
            raise SetupError("Each input cannot be its own sample and have one sample.name too.")
        found, rows, findings = _listed(list(paths), runs, [setup, flags] if setup else [flags])
        names = unique_names(found)
        batch = cls(findings=findings)
        for path, name, row in zip(found, names, rows, strict=True):
            own = [Layer({"sample.name": _sample_name(path, name, names)})] if each else []
            job = Job(path, name, [*row, flags, *own], method)
            try:
                job.layers[:0] = [setup] if setup else layers_beside(path)
                check(job)
                hidden = hidden_files(path, job.layers) if setup else ()
                batch.findings += placed((*hidden, *keys_left_behind(job.layers)), name)
            except SetupError as error:
                batch.outcomes[name] = failed(name, error, job.layers)
            batch.jobs.append(job)
        return batch

    @classmethod
    def of_one(cls, path: Path, setup: Layer | None, flags: Layer) -> "Batch":
        """One input, which is never taken for a folder of them."""
        layers = [*([setup] if setup else layers_beside(path)), flags]
        return cls([Job(path, unique_names([path])[0], layers)])

    def run(self, work: Work, cores: int = 1, watch: Watcher | None = None) -> None:
        watch = watch or (lambda name, done, expected: None)
        waiting = [job for job in self.jobs if job.name not in self.outcomes]
        # A table is read in less time than a process takes to start.
        slow = [job for job in waiting if not is_table(job.path)]
        if min(cores, len(slow)) > 1:
            self._run_together(work, slow, min(cores, len(slow), _MOST_WORKERS), watch)
        for job in waiting:
            if job.name not in self.outcomes:
                self.outcomes[job.name] = _attempt(work, job, _named(watch, job.name))

    def in_order(self) -> list[Outcome]:
        stopped = MeasurementError("Stopped before this input was measured.")
        return [
            self.outcomes.get(job.name) or failed(job.name, stopped, job.layers)
            for job in self.jobs
        ]

    def _run_together(self, work: Work, jobs: list[Job], cores: int, watch: Watcher) -> None:
        """If a worker dies, as when memory runs out, its inputs stay to be run one at a time."""
        context = multiprocessing.get_context("spawn")
        stop, counts = context.RawValue("b", 0), context.RawArray("q", 2 * len(jobs))
        with futures.ProcessPoolExecutor(cores, context, _start_worker, (stop, counts)) as pool:
            try:
                # Workers inherit this, so Ctrl-C cannot catch them half loaded.
                with handling(signal.SIGINT, signal.SIG_IGN):
                    places = {pool.submit(_work, work, job, n): n for n, job in enumerate(jobs)}
                while places:
                    finished, _ = futures.wait(places, _POLL_SECONDS, futures.FIRST_COMPLETED)
                    for future in finished:
                        name = jobs[places.pop(future)].name
                        if not isinstance(future.exception(), futures.BrokenExecutor):
                            self.outcomes[name] = future.result()
                    for place in places.values():
                        if done := counts[2 * place]:
                            watch(jobs[place].name, done, counts[2 * place + 1] or None)
            finally:
                stop.value = 1
                pool.shutdown(cancel_futures=True)


def _listed(
    paths: list[Path], runs: Path | None, layers: list[Layer]
) -> tuple[list[Path], list[list[Layer]], list[Finding]]:
    """The inputs, and for each its row of the sheet. A sheet may list one file several times."""
    if bool(paths) == bool(runs):
        raise SetupError(
            "Name the inputs or a sheet of runs, not both."
            if runs
            else "There are no inputs. Name a recording, a table, a folder or a sheet of runs."
        )
    if runs is None:
        found, findings = expand(paths, layers)
        return found, [[] for _ in found], findings
    from ..setup.runs.rows import read_runs

    listed, findings = read_runs(runs, layers)
    found, rows = [], []
    for run in listed:
        inside, passed = expand([run.path], [*layers, run.layer])
        found += inside
        rows += [[run.layer]] * len(inside)
        findings += passed
    return found, rows, findings


def _sample_name(path: Path, name: str, names: list[str]) -> str:
    """The input's name, without its suffix unless that is all that tells it from another."""
    short = name if path.is_dir() else name.removesuffix(path.suffix)
    alike = [other for other in names if short in (other, other.rpartition(".")[0])]
    return short if len(alike) == 1 else name


def every_core() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _attempt(work: Work, job: Job, progress: Progress) -> Outcome:
    try:
        return work(job, progress)
    except ViscotrackError as error:
        return failed(job.name, error.with_traceback(None), job.layers)
    except Exception as error:
        return failed(job.name, explain(error), job.layers)


def _named(watch: Watcher, name: str) -> Progress:
    return lambda done, expected: watch(name, done, expected)


def _start_worker(stop: Any, counts: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _shared.update(stop=stop, counts=counts)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """If it is killed, nobody is left to collect an outcome or to end this process."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(work: Work, job: Job, place: int) -> Outcome:
    def progress(done: int, expected: int | None) -> None:
        if _shared["stop"].value:
            raise MeasurementError("Stopped.")
        _shared["counts"][2 * place : 2 * place + 2] = done, expected or 0

    progress(0, None)
    return _attempt(work, job, progress)
