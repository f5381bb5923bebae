"""Several samples in one table."""

from collections.abc import Iterator

from ...core.result import Drop, Result
from ...core.sample import DECISION_RULE, Sample
from ..display import CELSIUS, CM_PER_S, MM, Units
from ..text import listed
from .blocks import TextTable, trimmed
from .findings import warnings
from .names import is_gathered, noun

_WORDS = ("Sample", "Date", "Result", "Limits", "Verdict")


def samples_table(result: Result, units: Units) -> TextTable:
    """A row for each sample, or for each of its temperatures."""
    samples, drops = result.all_samples(), f"{noun(result).capitalize()}s"
    records = [row for sample in samples for row in _rows(result, sample, units, drops)]
    header = list(records[0])
    align = "".join("l" if name in _WORDS else "r" for name in header)
    notes = ["Each ± is a 95 % interval."]
    if calibrated := listed(sample.name for sample in samples if sample.calibration):
        notes.append(f"Calibrated with a certified oil: {calibrated}.")
    if any(sample.limits for sample in samples):
        notes.append(DECISION_RULE)
    rows = [list(record.values()) for record in records]
    return trimmed(TextTable(header, rows, align, note=" ".join(notes)))


def _rows(result: Result, sample: Sample, units: Units, drops: str) -> Iterator[dict[str, str]]:
    """Gathered samples are told apart by their days, and those of one call by their balls."""
    doubts, origin = len(warnings(result.of_sample(sample.name))), sample.origin
    for part in sample.groups or (sample,):
        counted = [drop for place in part.drops if not (drop := result.drops[place]).left_out]
        dynamic, kinematic = part.viscosity, part.kinematic_viscosity
        row = {
            "Sample": origin.sample if origin else sample.name,
            "Date": sample.date * bool(origin),
            "Result": origin.result if origin and not sample.date else "",
            f"Viscosity ({units.dynamic.symbol})": (
                units.dynamic.numbers(dynamic) if dynamic else "none"
            ),
            f"Kinematic ({units.kinematic.symbol})": (
                units.kinematic.numbers(kinematic) if kinematic else ""
            ),
            "T (°C)": CELSIUS.number(part.temperature.value) if part.temperature else "",
        }
        if not is_gathered(result):
            speeds = (drop.terminal_velocity.value for drop in counted if drop.terminal_velocity)
            row |= {"Ball (mm)": _ball(result, counted), "Speed (cm/s)": CM_PER_S.span(speeds)}
        yield row | {
            drops: str(len(counted)),
            "Warnings": str(doubts or ""),
            "Limits": sample.limits.text if sample.limits else "",
            "Verdict": sample.verdict or "none" * bool(sample.limits),
        }


def _ball(result: Result, drops: list[Drop]) -> str:
    names = {drop.source for drop in drops}
    materials = (s.setup.get("ball.material", "") for s in result.sources if s.name in names)
    sizes = MM.span(drop.ball_diameter for drop in drops if drop.ball_diameter)
    return f"{listed(materials, 2)} {sizes}".strip()
