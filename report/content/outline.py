"""The order of a report: the result, the doubts, the evidence, then how to repeat it."""

import functools
from collections.abc import Callable, Mapping

from ...core.extras import optional
from ...core.findings import Finding
from ...core.result import Result
from ..display import Units
from ..text import count, listed
from .blocks import Block, Document, Front, Section, Text
from .budget import budget_section
from .equation import corrections_section, equation_section
from .findings import NOT_IN_BUDGET, ORDINARY, notices
from .front import first_warnings, front_page, overlong_notes
from .headline import headline
from .names import in_utc, is_gathered, title
from .overview import overview
from .provenance import provenance_section
from .recording import source_sections
from .series import series_section, temperature_section
from .traceability import traceability_sections

_MOST_NAMED = 3


def compose(
    result: Result, units: Units, notes: list[Finding], key_names: Mapping[str, str]
) -> Document:
    """The report on one sample, or the overview of several. A failed section adds to `notes`."""
    front: Front | None = None
    if len(result.samples) > 1:
        front, sections = overview(result, units)
        sections.append(_findings(result, front))
    else:
        if result.command in ("analyse", "reduce"):
            front = front_page(result, units)
        sections = [_findings(result, front), *_sections(result, units, notes, key_names)]
    return Document(
        title=title(result),
        subject=_subject(result),
        imprint=f"viscotrack {result.version} · {in_utc(result.created)}",
        headline=headline(result, units),
        sections=[section for section in sections if section.blocks],
        front=front,
    )


def _findings(result: Result, front: Front | None) -> Section:
    """Those that page 1 does not hold."""
    rest = notices(result)[len(first_warnings(result)) if front else 0 :]
    elsewhere = (ORDINARY,) if len(result.samples) > 1 else (ORDINARY, NOT_IN_BUDGET)
    blocks: list[Block] = [notice for notice in rest if notice.code not in elsewhere]
    return Section("Findings", blocks)


def _sections(
    result: Result, units: Units, notes: list[Finding], key_names: Mapping[str, str]
) -> list[Section]:
    sections = [Section("Notes", overlong_notes(result.all_samples()[0]))]
    sections += traceability_sections(result, units)
    inputs: list[Section] = []
    for source in result.sources:
        with optional(f"The evidence from {source.name}", notes):
            inputs += source_sections(result, source, units)

    def add(**parts: Callable[[Result, Units], Section]) -> None:
        for name, part in parts.items():
            with optional(f"The section on the {name}", notes):
                sections.append(part(result, units))

    several = len(result.sources) > 1 and result.command != "calibrate"
    add(temperatures=temperature_section, drops=series_section)
    sections += [] if several else inputs
    add(
        working=equation_section,
        corrections=corrections_section,
        budget=budget_section,
        setup=functools.partial(_repeating, key_names=key_names),
    )
    return sections + inputs * several


def _repeating(result: Result, units: Units, key_names: Mapping[str, str]) -> Section:
    repeat = provenance_section(result, units, key_names)
    quiet = [
        Text(f"{notice.message} {notice.advice} ({notice.code})", small=True)
        for notice in notices(result)
        if notice.code == ORDINARY
    ]
    # It mostly ends the report, where a line or two would otherwise get a page of their own.
    return Section(repeat.title, [*repeat.blocks, *quiet], whole=True)


def _subject(result: Result) -> str:
    samples = result.all_samples()
    if is_gathered(result):
        dates = list(dict.fromkeys(filter(None, (sample.date for sample in samples))))
        span = " to ".join(dict.fromkeys(dates[:1] + dates[-1:]))
        return span or listed(sample.origin.result for sample in samples if sample.origin)
    by_sample = len(samples) > 1 or samples[0].named
    names = [each.name for each in (samples if by_sample else result.sources)]
    if len(names) > _MOST_NAMED:
        return f"{count(len(names), 'sample' if by_sample else 'input')}, {names[0]} to {names[-1]}"
    return ", ".join(names)
