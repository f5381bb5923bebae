"""The manual's examples run, and it keeps up with the code."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.helpers import ROOT
from viscotrack.analysis import DRAG_MODELS, METHODS
from viscotrack.app.page import manual
from viscotrack.app.setup.files import parse_setup
from viscotrack.core.setup import KEYS, Setup

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_the_examples_run(page, run, lab):
    for file in (ROOT / "videos_sample").glob("kitchen.*") if page.stem == "tutorial" else ():
        shutil.copy(file, lab)
    for language, text in blocks(page):
        if language == "python":
            exec(text, {})
        elif language == "toml":
            assert Setup.from_text(parse_setup(text.encode(), page.name)).ball.diameter
        elif language == "csv":
            Path("table.csv").write_text(text, encoding="utf-8")
        else:
            for line in text.splitlines():
                assert run(*shlex.split(line)[1:]).status == 0, line


def test_the_readmes_own_command_gives_a_viscosity(run, lab):
    (lab / "drop.toml").unlink()
    (line,) = re.findall(r"(?m)^    viscotrack (analyse .*)", PAGES[0].read_text(encoding="utf-8"))
    assert re.match(r"Viscosity: \d", run(*shlex.split(line)).out)


@pytest.mark.parametrize(
    ("page", "names"),
    [("setup", KEYS), ("method", DRAG_MODELS), ("method", METHODS.keys() - {"falling-ball"})],
)
def test_every_key_model_and_method_is_described(page, names):
    text = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or f'id="{anchor}"' in manual.page(target.name))


@pytest.mark.parametrize(
    "page", [*PAGES, *ROOT.glob("examples/*/*.md")], ids=lambda page: str(page.relative_to(ROOT))
)
def test_every_link_leads_to_its_page_and_heading(page):
    links = re.findall(r'(?:\]\(|src=")([^)"]+)', page.read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_every_page_that_the_source_names_is_there():
    folders = ("analysis", "app", "benchmarks", "calibration", "core", "report", "tools", "tracker")
    named = {
        link
        for folder in folders
        for file in (ROOT / folder).rglob("*.py")
        for link in re.findall(r"docs/([\w-]+\.md(?:#[\w-]+)?)", file.read_text(encoding="utf-8"))
    }
    assert named
    assert [link for link in named if not leads_somewhere(PAGES[1], link)] == []


def test_the_readme_lists_every_page():
    table = PAGES[0].read_text(encoding="utf-8").partition("## Docs")[2]
    assert set(re.findall(r"docs/([\w-]+\.md)", table)) == {page.name for page in PAGES[1:]}
