import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from tools.simulator import Scene, record
from viscotrack.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    """A plain simulated drop, with its setup file beside it. Do not change its folder."""
    return record(Scene(), tmp_path_factory.mktemp("clip") / "drop.mp4")


@pytest.fixture
def lab(tmp_path, monkeypatch, clip):
    """A working folder that holds drop.mp4 and drop.toml."""
    for file in (clip.path, clip.path.with_suffix(".toml")):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@dataclass
class Ran:
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, monkeypatch):
    """The command line. A fault of viscotrack's own is raised, not explained."""
    monkeypatch.setenv("VISCOTRACK_DEBUG", "1")

    def command(*words: str | Path):
        status = main([str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return command
