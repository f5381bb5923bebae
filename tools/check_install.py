"""Install into a clean environment, and run `demo` and `serve` beside a user's own analysis.py.

    python -m tools.check_install [REQUIREMENT]

Without a requirement, such as git+file:///..., it builds a wheel from this checkout.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
_USERS_MODULES = ("analysis", "calibration", "core", "report", "tracker")
_FOLDERS = (*_USERS_MODULES, "app", "videos_sample")


def build_wheel(folder: Path) -> str:
    shutil.rmtree(ROOT / "build", ignore_errors=True)  # setuptools keeps deleted files there.
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT]
    subprocess.run(command, check=True)
    return str(next(folder.glob("*.whl")))


def check_contents(wheel: str) -> None:
    """The wheel holds the checkout's own files of the package: all of them, and no others."""
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    wanted = {
        f"viscotrack/{name}"
        for name in tracked
        if name.partition("/")[0] in (*_FOLDERS, "docs") or re.fullmatch(r"\w+\.(py|typed)", name)
    }
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    if held != wanted:
        sys.exit(f"The wheel lacks {sorted(wanted - held)}, and has stray {sorted(held - wanted)}.")


def check_demo(python: Path, folder: Path) -> None:
    command = [python, "-m", "viscotrack", "demo", "--json", "--format", "all"]
    result = json.loads(subprocess.check_output(command, cwd=folder))
    setup = ROOT / "videos_sample" / Path(result["drops"][0]["source"]).with_suffix(".toml")
    truth = setup.read_text("utf-8").split("viscosity: ")[1].split()[0]
    if abs(result["viscosity"]["value"] - float(truth)) > result["viscosity"]["U95"]:
        sys.exit(f"The demo gave {result['viscosity']}, and the truth is {truth} Pa s.")


def check_page(python: Path, folder: Path) -> None:
    command = [python, "-m", "viscotrack", "serve", "--no-browser", "--port", "0", "--work", "work"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.findall(r"http://\S+", server.stdout.readline())[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in ("", "static/main.js", "api/about", "manual/review-page.md"):
                direct.open(address + path, timeout=60).close()
        finally:
            server.terminate()


def main(requirement: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        venv.create(folder / "env", with_pip=True)
        python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
        wanted = requirement or build_wheel(folder)
        if requirement is None:
            check_contents(wanted)
        subprocess.run([python, "-m", "pip", "install", "--quiet", wanted], check=True)
        for name in _USERS_MODULES:
            (folder / f"{name}.py").write_text("raise SystemExit('The wrong module was imported.')")
        check_demo(python, folder)
        check_page(python, folder)
    print("The installed program works.")


if __name__ == "__main__":
    main(*sys.argv[1:])
