"""What users stored with a release opens whole. Never make these files again: add to them."""

import json
import shutil

import pytest

import viscotrack
from tests.helpers import ROOT
from viscotrack.report import FORMATS

STORED = ROOT / "tests/stored"
FOLDER = STORED / "format-1"


def holds(now, then):
    """Later releases may add fields, and must keep every one that was stored."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize(
    "name",
    ["format-1/drop.json", "format-1/series.json", "format-2/samples.json", "vessels/jacket.json"],
)
def test_a_stored_result_opens_whole_and_makes_every_report(name, tmp_path):
    files = viscotrack.save(viscotrack.load(STORED / name), tmp_path, FORMATS)
    saved, stored = (json.loads(p.read_bytes()) for p in (tmp_path / "result.json", STORED / name))
    assert holds(saved, stored)
    assert {"report.pdf", "report.html", "report.xlsx", "track.csv"} <= {
        file.name for file in files
    }


def test_a_format_1_setup_keeps_its_meaning(clip):
    result = viscotrack.analyse(clip.path, FOLDER / "setup.toml")
    assert result.viscosity.value == pytest.approx(clip.truth.viscosity, rel=3e-3)
    assert len(result.sources[0].manual_changes) == 3


def test_a_setup_of_version_0_2_keeps_its_meaning(clip, tmp_path):
    # Away from the clip's own setup, which this one contradicts.
    result = viscotrack.analyse(shutil.copy(clip.path, tmp_path), STORED / "format-2/setup.toml")
    (sample,), (source,) = result.samples, result.sources
    assert abs(result.viscosity.value - clip.truth.viscosity) < result.viscosity.U95
    assert (sample.name, sample.verdict, source.scale.kind) == ("Batch 17", "pass", "tube")
    assert result.drops[0].positions.y[result.drops[0].positions.frame.index(30)] == 303.7
