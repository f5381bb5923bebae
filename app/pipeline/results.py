"""The inputs' outcomes put together as one result, and a stored result read back."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from ...core.errors import SetupError
from ...core.findings import Finding
from ...core.result import Drop, Result, Source
from ...core.version import __version__
from ..setup.layers import Layer, build_setup
from .job import Job, Outcome
from .output import RESULT_FILE
from .provenance import describe

Command = Literal["analyse", "track", "calibrate", "reduce"]

_READINGS = "typed readings"
_CHOOSING = ("search.", "table.", "track.")
"""The keys that pick a part of a file."""
_LARGEST_RESULT = 1_000_000_000


def assemble(
    command: Command,
    outcomes: Sequence[Outcome],
    findings: Iterable[Finding] = (),
    calibration: Result | None = None,
) -> Result:
    """`calibration` is an earlier result with a certified oil, which corrects these samples."""
    outcomes = _with_layers(outcomes)
    sources = tuple(source for outcome in outcomes for source in outcome.sources)
    result = Result(
        version=__version__,
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        command=command,
        scale=sources[0].scale.mean if command == "calibrate" and sources[0].scale else None,
        findings=(*findings, *(item for outcome in outcomes for item in outcome.findings)),
        drops=tuple(drop for outcome in outcomes for drop in outcome.drops),
        sources=sources,
    )
    if command not in ("analyse", "reduce"):
        return result
    from ...analysis import with_samples
    from ...analysis.series.verdict import with_verdicts

    result = with_samples(result, calibration)
    doubted = result.model_copy(update={"findings": (*result.findings, *_doubts(result))})
    return with_verdicts(doubted, stored=False)


def from_readings(layers: list[Layer], method: str, calibration: Result | None = None) -> Result:
    """The result of typed readings, with no recording."""
    from ...analysis import check_setup, reduce_readings

    setup = build_setup(layers, method)
    check_setup(setup, method)
    reduction, findings = reduce_readings(setup, method)
    job = Job(Path(), _READINGS, [*layers, Layer({"ruler.image": ""})], method)
    outcome = Outcome(
        describe(job, setup, Source(name=_READINGS)).model_copy(update={"manual_changes": ()}),
        (Drop(source=_READINGS, **dict(reduction)),),
        tuple(item.model_copy(update={"source": _READINGS}) for item in findings),
    )
    return assemble("reduce", [outcome], calibration=calibration)


def read_result(path: Path) -> Result:
    """A result.json, or the one in a folder."""
    path = path / RESULT_FILE if path.is_dir() else path
    try:
        too_large = path.stat().st_size > _LARGEST_RESULT
        stored = None if too_large else json.loads(path.read_bytes())
    except OSError as error:
        raise SetupError(f"Could not read {path}: {error.strerror}. Check the name.") from None
    except (ValueError, RecursionError):
        stored = None
    if not (isinstance(stored, dict) and isinstance(version := stored.get("format"), int)):
        raise SetupError(f"{path} is not a result. Name the {RESULT_FILE} that viscotrack wrote.")
    if version > 1:
        raise SetupError(f"{path} is in format {version}. Update viscotrack to open it.")
    if stored.get("command") == "plan":
        raise SetupError(f"{path} is a plan, and nothing was measured. Name a measured result.")
    try:
        return Result.model_validate(stored)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise SetupError(
            f"{path} is damaged at '{place}'. Use an unchanged copy, or measure again."
        ) from None


def one_sample(result: Result, name: str | None) -> Result:
    """The result of the sample with this name. Without a name there must be only one."""
    if name is None and len(result.samples) > 1:
        names = ", ".join(sample.name for sample in result.samples)
        raise SetupError(f"This result holds several samples: {names}. Choose with --sample.")
    return result if name is None else result.of_sample(name)


def read_calibration(given: Result | Path | None) -> Result | None:
    """Refuses a result with no certified oil now, before any slow work."""
    if given is None:
        return None
    from ...analysis import certified_oils

    result = given if isinstance(given, Result) else read_result(given)
    certified_oils(result)
    return result


def _doubts(result: Result) -> Iterator[Finding]:
    for sample in result.samples:
        if sample.drops and all(result.drops[place].left_out for place in sample.drops):
            yield Finding(
                code="all-left-out",
                message="Every drop is left out, so there is no combined viscosity.",
                advice="Take a drop out of fit.skip_drops.",
                severity="error",
                sample=sample.name,
            )
    counted: dict[str, set[int]] = {}
    for drop in (drop for drop in result.drops if not drop.left_out):
        counted.setdefault(drop.source, set()).add(drop.number)
    first: dict[tuple[object, ...], Source] = {}
    for source in (source for source in result.sources if source.name in counted):
        parts = sorted(item for item in source.setup.items() if item[0].startswith(_CHOOSING))
        content = source.sha256.get(source.name), *parts
        earlier = [first.setdefault((*content, n), source) for n in sorted(counted[source.name])]
        if original := next((each for each in earlier if each is not source), None):
            twice = original.sample == source.sample
            yield Finding(
                code="duplicate-input",
                message=f"This is a copy of {original.name}, "
                + ("so its drops count twice." if twice else "which is another sample."),
                advice="Remove one of the two.",
                source=source.name,
                sample=source.sample,
            )


def _with_layers(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The outcomes, with the fits below the top layer wherever a sample's drops agree on one.

    One fall cannot tell a layered liquid from an edited recording. A sample's falls together can.
    """
    if not any(outcome.if_layered for outcome in outcomes):
        return list(outcomes)
    from ...analysis.series.layering import share_a_layer
    from ...analysis.series.sorting import tidy_name

    samples: dict[str, list[Outcome]] = {}
    names = [tidy_name(outcome.source.setup.get("sample.name")) for outcome in outcomes]
    for name, outcome in zip(names, outcomes, strict=True):
        samples.setdefault(name, []).append(outcome)
    layered = {
        name: share_a_layer([drop for outcome in own for drop in outcome.drops])
        for name, own in samples.items()
    }
    return [
        replace(outcome, drops=other.drops, findings=other.findings)
        if layered[name] and (other := outcome.if_layered)
        else outcome
        for name, outcome in zip(names, outcomes, strict=True)
    ]
