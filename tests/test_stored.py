"""What users stored with a release opens whole. Never make these files again: add to them."""

import json

import pytest

import viscotrack
from tests.helpers import ROOT
from viscotrack.report import FORMATS

FOLDER = ROOT / "tests/stored/format-1"


def holds(now, then):
    """Later releases may add fields, and must keep every one that was stored."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("name", ["drop.json", "series.json"])
def test_a_format_1_result_opens_whole_and_makes_every_report(name, tmp_path):
    files = viscotrack.save(viscotrack.load(FOLDER / name), tmp_path, FORMATS)
    saved, stored = (json.loads(p.read_bytes()) for p in (tmp_path / "result.json", FOLDER / name))
    assert holds(saved, stored)
    assert {"report.pdf", "report.html", "report.xlsx", "track.csv"} <= {
        file.name for file in files
    }


def test_a_format_1_setup_keeps_its_meaning(clip):
    result = viscotrack.analyse(clip.path, FOLDER / "setup.toml")
    assert result.viscosity.value == pytest.approx(clip.truth.viscosity, rel=3e-3)
    assert len(result.sources[0].manual_changes) == 3
