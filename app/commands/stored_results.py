"""The commands that work on results already measured: report, compare and temperature."""

import json
import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from ... import report as reports
from ...analysis.series.verdict import with_verdicts
from ...core.errors import SetupError
from ...core.findings import Finding
from ..pipeline import comparing
from ..pipeline.gathering import gather, labelled
from ..pipeline.output import RESULT_FILE, Destination
from ..pipeline.results import read_result
from ..pipeline.temperatures import fit_laws
from ..setup.layers import Layer, build_setup
from .delivery import chosen_formats, saved_lines, tell_left_out, warn_of_pdf
from .terminal import show, show_json, tell


def report(args: Namespace) -> int:
    formats = chosen_formats(args.format) or {"html", "pdf"}
    unit = reports.display_unit(args.unit)
    gathers = len(args.results) > 1
    if gathers:
        result = gather([labelled(path) for path in args.results])
    else:
        result = with_verdicts(read_result(args.results[0]))
    stored = [path / RESULT_FILE if path.is_dir() else path for path in args.results]
    home = stored[0].parent
    if not gathers and (args.out or home).resolve() == home.resolve():
        formats -= {"json"}
    notes: list[Finding] = []
    files = reports.render(result, formats, unit, notes)
    tell_left_out(notes)
    if not files:
        if notes:
            return 1
        raise SetupError("This result has nothing new to put in those formats. Choose another.")
    destination = Destination(args.out or home, args.overwrite)
    if gathers:
        destination = Destination.choose(args.out, "gathered", args.overwrite)
    elif not (args.out or args.overwrite) and any((home / name).exists() for name in files):
        destination = Destination(home / "again", numbered=True)
    destination.check(stored, names=files)
    destination.write(files)
    if gathers:
        show(f"{reports.summary(result, unit)}\n")
    else:
        for finding in (each for each in result.findings if each.code == "verdict-changed"):
            tell(f"Warning: {finding.sample}: {finding.message} {finding.advice}")
    every = "\n".join(f"Saved: {destination.folder / name}" for name in files)
    show(saved_lines(destination.folder, files) if len(result.samples) > 1 else every)
    warn_of_pdf(result, formats)
    return 1 if notes else 0


def compare(args: Namespace) -> int:
    unit = reports.display_unit(args.unit)
    compared = comparing.compare(Path(args.first), args.second, args.at, args.sample)
    if args.json:
        _print_json(dict(compared))
        return 0
    rows = [
        (compared.subject, reports.show(compared.viscosity, unit)),
        (compared.label, reports.show(compared.reference, unit)),
        ("Difference", reports.show(compared.difference, unit)),
        ("En", f"{compared.en:.2f}"),
    ]
    show(f"{compared.verdict}\n{_aligned(rows)}\nEach ± is a 95 % interval.")
    for finding in compared.findings:
        show(f"\nWarning ({finding.code}): {finding.message} {finding.advice}")
    return 0


def temperature(args: Namespace) -> int:
    laws = re.findall(r"[^,;\s]+", args.law or "")
    setup = build_setup([Layer(args.flags)])
    fits, failures = fit_laws(args.table, laws, args.degree, args.sample, setup)
    for failure in failures:
        tell(failure)
    if args.json:
        _print_json({"temperature_fits": fits})
    elif fits:
        show(reports.laws_summary(fits))
    return 0 if fits and len(fits) >= len(laws) else 1


def _aligned(rows: list[tuple[str, str]]) -> str:
    width = max(len(label) for label, _ in rows)
    return "\n".join(f"  {label:<{width}}  {value}" for label, value in rows)


def _print_json(content: dict[str, Any]) -> None:
    text = json.dumps(to_jsonable_python({"format": 1} | content), indent=1)
    show_json(f"{text}\n".encode())
