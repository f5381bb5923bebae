"""Page 1. A test report's has what ISO/IEC 17025 (7.8.2) asks for, and stands alone."""

from collections.abc import Iterator, Sequence

from ...core.measured import Measured
from ...core.result import Result
from ...core.sample import DECISION_RULE, Sample
from ..display import CELSIUS, Units, significant
from ..text import count, listed, sentence, shortened
from .apparatus import apparatus, given, method, readings
from .blocks import Block, Fact, Facts, Front, Notice, Text, under
from .findings import NOT_IN_BUDGET, notices, warnings
from .headline import basis, comparisons, counted, largest_shares
from .names import in_utc, is_gathered, noun
from .series import groups_table

UNSTATED = "not stated"
_ROOM_FOR_WARNINGS = 1200
_ROOM_FOR_NOTES = 700
"""In characters. What does not fit follows on the next page."""
_MOST_CHANGES, _LONGEST_CHANGE = 4, 90
_AS_GIVEN = "The values of the apparatus are as they were given: each ± is a standard uncertainty."
_STATEMENT = "The results relate only to the {} tested."


def is_test_report(result: Result) -> bool:
    """Whether a laboratory, a customer, limits or a certificate ask for a page to sign."""
    return not is_gathered(result) and any(
        each.laboratory or each.report_number or each.customer or each.limits or _has_oil(each)
        for each in result.samples
    )


def front_page(result: Result, units: Units) -> Front:
    sample = result.all_samples()[0]
    blocks: list[Block] = [groups_table(result, units)] if len(result.groups) > 1 else []
    name = _stated(result, [("Sample", sample.name * sample.named)])
    measurement = list(_measurement(result))
    for rows in (
        [*_verdict(sample), *_uncertainty(result, units)],
        [*name, *identity(result)],
        [*measurement, *_traceability(result, sample), *_remarks(result, sample)],
    ):
        blocks += [Facts(rows)] if rows else []
    if any("±" in text for _, text in measurement):
        blocks.append(Text(_AS_GIVEN, small=True))
    return first_page(result, blocks)


def first_page(result: Result, blocks: Sequence[Block]) -> Front:
    """These blocks, then the gravest findings."""
    samples, shown = result.all_samples(), first_warnings(result)
    numbers = {sample.report_number for sample in samples}
    rest = len(warnings(result)) - len(shown)
    statement = _STATEMENT.format("samples" if len(samples) > 1 else "sample")
    return Front(
        laboratory=listed(sample.laboratory for sample in samples),
        number=numbers.pop() if len(numbers) == 1 else "",
        blocks=[*blocks, *shown, *[Text(f"And {rest} more, under Findings.")] * bool(rest)],
        statement=statement * is_test_report(result),
    )


def first_warnings(result: Result) -> list[Notice]:
    shown: list[Notice] = []
    room = _ROOM_FOR_WARNINGS
    for notice in warnings(result):
        room -= 100 + len(notice.message) + len(notice.advice)
        if room < 0 and shown:
            break
        shown.append(notice)
    return shown


def identity(result: Result) -> Iterator[Fact]:
    samples = result.all_samples()
    if is_gathered(result):  # Its tables give each sample's own date and operator.
        yield from _stated(result, [("Laboratory", listed(each.laboratory for each in samples))])
        return
    if customer := listed(sample.customer for sample in samples):
        yield "Customer", customer
    operators, dates = listed(s.operator for s in samples), listed(s.date for s in samples)
    yield from _stated(result, [("Operator", operators), ("Date of measurement", dates)])
    if is_test_report(result):
        yield "Date of the report", in_utc(result.created)


def _stated(result: Result, facts: Sequence[Fact]) -> list[Fact]:
    """Only a test report has to say what nobody stated."""
    return [(label, text or UNSTATED) for label, text in facts if text or is_test_report(result)]


def _has_oil(sample: Sample) -> bool:
    return bool(sample.checks or sample.calibration)


def overlong_notes(sample: Sample) -> list[Block]:
    """The notes in full, where page 1 has only their beginning."""
    lines = _lines(sample.notes)
    return [] if _fit(lines) else [Text(line) for line in lines]


def has_all_changes(result: Result) -> bool:
    """Whether page 1 says in full what was changed by hand, and in which input."""
    changes = [change for source in result.sources for change in source.manual_changes]
    is_short = len(changes) <= _MOST_CHANGES and all(len(c) <= _LONGEST_CHANGE for c in changes)
    return is_short and (len(result.sources) == 1 or not changes)


def _verdict(sample: Sample) -> Iterator[Fact]:
    if sample.limits:
        yield "Limits", sample.limits.text
        yield "Verdict", f"{(sample.verdict or 'none').capitalize()}. {sample.verdict_reason}"
        yield "Decision rule", DECISION_RULE


def _uncertainty(result: Result, units: Units) -> Iterator[Fact]:
    values = [group.viscosity for group in result.groups]
    if len(values) < 2:
        only = [d.kinematic_viscosity or d.terminal_velocity for d in counted(result)]
        first = (
            result.viscosity or result.kinematic_viscosity or (only[0] if len(only) == 1 else None)
        )
        values = [first] if first else []
    # Elsewhere the budget gives the coverage factor of a single value.
    is_due = is_test_report(result) or len(values) > 1
    if values := [value for value in values if value.u > 0 and is_due]:
        yield "Uncertainty", _coverage(values, units)
    if (main := basis(result)) and (largest := largest_shares(main.budget)):
        yield "Largest contributions", largest
    for notice in notices(result):
        if notice.code == NOT_IN_BUDGET:
            where = f"{notice.where}: " if notice.where else ""
            yield "Not included", f"{where}{notice.message} {notice.advice}"


def _coverage(values: Sequence[Measured], units: Units) -> str:
    factors = [value.U95 / value.u for value in values if not value.interval]
    if not factors:
        return (
            "The range in brackets has a coverage probability of 95 %. It is lopsided, so it has "
            "no coverage factor."
        )
    k = " to ".join(dict.fromkeys(f"{end:.2f}" for end in (min(factors), max(factors))))
    unit = units[values[0].unit]
    size = f" of {unit.after(significant(values[0].u * unit.factor, 2))}" * (len(values) == 1)
    return (
        f"The ± is an expanded uncertainty: the standard uncertainty{size} times the coverage "
        f"factor k = {k}, for a coverage probability of 95 % (GUM)."
    )


def _measurement(result: Result) -> Iterator[Fact]:
    if words := method(result):
        yield "Method", words
    yield from apparatus(result)
    known = (CELSIUS.quantity(drop.temperature.value) for drop in result.drops if drop.temperature)
    if len(result.groups) < 2:  # Several have their own table.
        temperature = given(result, "fluid.temperature") or listed(known)
        yield from _stated(result, [("Temperature", temperature)])
    if result.command == "reduce":
        yield "Readings", readings(result) or "none"
        return
    left_out = len(result.drops) - len(counted(result))
    drops = count(len(result.drops), noun(result)) + f", {left_out} left out," * bool(left_out)
    inputs = listed(source.name for source in result.sources)
    yield "Measured", f"{drops if result.drops else 'nothing'} from {inputs}"


def _traceability(result: Result, sample: Sample) -> Iterator[Fact]:
    """The sections have the figures, so only a page that stands alone repeats their outcome."""
    if not is_test_report(result):
        return
    warned = {notice.message for notice in first_warnings(result)}
    for label, compared in (
        ("Certificate", sample.checks),
        ("Reference", [comparison for _, comparison in comparisons(result)]),
    ):
        if verdicts := [sentence(each.verdict) for each in compared if each.verdict not in warned]:
            yield label, listed(verdicts, 2, " ")
    if sample.calibration:
        yield "Calibration", sample.calibration.statement
    elif sample.groups and not sample.checks:
        yield "Calibration", "No certified oil was used to correct this result."


def _remarks(result: Result, sample: Sample) -> Iterator[Fact]:
    changes = (change for source in result.sources for change in source.manual_changes)
    short = (sentence(shortened(change, _LONGEST_CHANGE)) for change in changes)
    if text := listed(short, _MOST_CHANGES, " "):
        yield "Manual changes", text
    lines = _lines(sample.notes)
    if not _fit(lines):
        lines = [f"{' '.join(lines)[:_ROOM_FOR_NOTES]}… (in full under Notes)"]
    yield from under("Notes", lines)


def _lines(notes: str) -> list[str]:
    return [line for line in notes.splitlines() if line.strip()]


def _fit(lines: Sequence[str]) -> bool:
    return sum(max(len(line), 90) for line in lines) <= _ROOM_FOR_NOTES
