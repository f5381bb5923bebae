"""The rules of docs/architecture.md."""

import ast
import re
import tomllib

import pytest

from tests.helpers import ROOT

STAGES = {"tracker", "calibration", "analysis"}
MAY_IMPORT = {"core": set(), **{stage: {"core"} for stage in STAGES}, "report": {"core", *STAGES}}
FILES_AND_PICTURES = {"av", "cv2", "matplotlib", "PIL"}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts) - 1
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level <= depth, f"{path} reaches out of its folder"
                yield from [] if node.level else [node.module]


@pytest.mark.parametrize("folder", sorted(MAY_IMPORT))
def test_each_folder_imports_only_what_it_may(folder):
    ours = [name for name in imports(folder) if name.startswith("viscotrack")]
    assert {f"{name}.app".split(".")[1] for name in ours} <= MAY_IMPORT[folder]


def test_the_physics_holds_no_picture_code():
    assert not {name.partition(".")[0] for name in imports("analysis")} & FILES_AND_PICTURES


def test_every_package_is_in_the_wheel():
    tool = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([name, *file.parent.relative_to(ROOT / folder).parts])
        for name, folder in tool["package-dir"].items()
        for file in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(tool["packages"])


def test_every_finding_is_in_the_manual_and_no_other():
    sources = (file for folder in (*MAY_IMPORT, "app") for file in (ROOT / folder).rglob("*.py"))
    used = {
        code for file in sources for code in re.findall(r'code="([\w-]+)"', file.read_text("utf-8"))
    }
    listed = re.findall(r"(?m)^\| `([\w-]+)` \|", (ROOT / "docs/findings.md").read_text("utf-8"))
    assert used == set(listed)
