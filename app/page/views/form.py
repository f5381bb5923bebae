"""The form's values for what is selected: whose they are, and what is wrong or missing."""

import re
import statistics
from collections.abc import Mapping
from pathlib import Path

from ....analysis import check_setup
from ....analysis.mistakes import likely_mistakes
from ....core.errors import SetupError
from ....core.measured import Measured
from ....core.setup import KEYS, Setup, parse_key
from ....report import show
from ...pipeline.job import Outcome
from ..snapshot import Snapshot
from ..work.archive import ruler_path
from ..work.entering import among, values_of
from ..work.model import Holder, Work, WorkInput
from ..work.scopes import GROUPS, MOVABLE, group_of, owner, scope_of, setup_of
from . import Json
from .earlier import oils_in
from .timed_sheet import given_by_sheet

# Each thing that a viscosity needs, and the keys that can give it.
_NEEDS = (
    ("ball.diameter",),
    ("ball.material", "ball.density", "ball.mass"),
    ("fluid.density", "fluid.name"),
    ("tube.diameter", "tube.outer_diameter", "tube.width"),
)
_TIMING_NEEDS = (("fall.distance", "fall.velocity"), ("fall.time", "fall.velocity"))


def form_view(snapshot: Snapshot, holder: Holder, folder: Path) -> Json:
    work = snapshot.work
    values = setup_of(work, holder)
    owners = {group: found for group in GROUPS if (found := owner(work, holder, group))}
    errors, doubts = judged(values, folder)
    return {
        "values": values,
        "errors": errors,
        "doubts": _contradictions(snapshot, holder) | doubts,
        "needed": [key for key in needed(snapshot, holder) if group_of(key) in owners],
        "seen": _seen(snapshot, holder, values),
        "owners": {group: scope_of(found) for group, found in owners.items()},
        "exceptions": {
            group: sum(owner(work, entry, group) is not found for entry in work.inputs_of(holder))
            for group, found in owners.items()
            if group in MOVABLE
        },
        "in_sheet": sorted(given_by_sheet(snapshot, holder))
        if isinstance(holder, WorkInput)
        else [],
        "sharing": _sharing(work, holder, values),
        "presets": work.presets,
        "oils": oils_in(snapshot, work.calibration)
        if work.calibration
        else [each.name for each in work.samples if "certificate.viscosity" in each.keys],
    }


def _sharing(work: Work, holder: Holder, values: Mapping[str, str]) -> Json:
    """By key: how many inputs a value could serve, and how many of them have another, or none."""
    sharing = {}
    for group in MOVABLE:
        inputs = work.inputs_of(among(work, holder, group))
        theirs = [values_of(work, entry, group) for entry in inputs]
        for key in {key for keys in (values, *theirs) for key in keys if group_of(key) == group}:
            differing = sum(keys.get(key) != values.get(key) for keys in theirs)
            sharing[key] = {"inputs": len(inputs), "differing": differing}
    return sharing


def judged(text: Mapping[str, str], folder: Path) -> tuple[dict[str, str], dict[str, str]]:
    """By key, what is wrong with a value, and what is only unlikely."""
    errors, doubts = {}, {}
    for key, written in text.items():
        try:
            parse_key(key, written)
        except SetupError as error:
            errors[key] = str(error).removeprefix(f"{key}: ")
    try:
        setup = Setup.from_text({key: text[key] for key in text if key not in errors})
        doubts = likely_mistakes(setup)
        check_setup(setup)
    except SetupError as error:
        if named := [key for key in keys_in(str(error)) if key in text]:
            errors[named[0]] = str(error).removeprefix(f"{named[0]}: ")
    if "ruler.image" in text and not ruler_path(folder, text["ruler.image"]).is_file():
        errors["ruler.image"] = "Choose this picture here; the page cannot open it by its name."
    return errors, {key: doubt for key, doubt in doubts.items() if key not in errors}


def keys_in(sentence: str) -> list[str]:
    return [key for key in re.findall(r"[a-z]+\.[a-z_]+", sentence) if key in KEYS]


def needed(snapshot: Snapshot, holder: Holder) -> list[str]:
    """Of each need that is still open, the usual key."""
    lacking: dict[str, None] = {}
    inputs = snapshot.work.inputs_of(holder)
    # What an unreadable file lacks besides is no matter while there are others.
    usable: list[Holder] = [e for e in inputs if snapshot.standings[e.id].status != "failed"]
    for each in usable or inputs or [holder]:
        given, needs = set(setup_of(snapshot.work, each)), list(_NEEDS)
        if isinstance(each, WorkInput):
            now = snapshot.standings[each.id]
            if any(drop.viscosity for drop in now.drops):
                continue
            given |= given_by_sheet(snapshot, each)
            needs += _TIMING_NEEDS if snapshot.items[each.id].kind in ("readings", "falls") else ()
            findings = now.outcome.findings if now.outcome else ()
            if any(f.code == "missing-keys" and "fluid.density" in f.message for f in findings):
                given.discard("fluid.name")  # Its density is not known by this name.
        lacking |= dict.fromkeys(ways[0] for ways in needs if not given & set(ways))
    return list(lacking)


def _contradictions(snapshot: Snapshot, holder: Holder) -> dict[str, str]:
    """Each size that the picture speaks against, in the finding's own words."""
    outcomes = (snapshot.standings[entry.id].outcome for entry in snapshot.work.inputs_of(holder))
    return {
        key: finding.message
        for outcome in outcomes
        for finding in (outcome.findings if outcome else ())
        if finding.code.endswith("-mismatch") and finding.severity != "note"
        for key in keys_in(finding.message)[:1]
    }


def _seen(snapshot: Snapshot, holder: Holder, values: Mapping[str, str]) -> dict[str, str]:
    """The sizes that the pictures show, to stand beside the typed ones."""

    def outcomes(group: str) -> list[Outcome]:
        work = snapshot.work
        alike = (
            e for e in work.inputs_of(holder) if owner(work, e, group) is owner(work, holder, group)
        )
        return [outcome for entry in alike if (outcome := snapshot.standings[entry.id].outcome)]

    is_list = ";" in values.get("ball.diameter", "")
    balls: dict[int, list[Measured]] = {}
    for drop in (drop for outcome in outcomes("ball") for drop in outcome.drops):
        if drop.place and drop.place.seen_diameter:
            balls.setdefault(drop.number if is_list else 1, []).append(drop.place.seen_diameter)
    rigs = (outcome.source.rig for outcome in outcomes("tube"))
    tubes = [rig.seen_outer_diameter for rig in rigs if rig and rig.seen_outer_diameter]
    seen = {"ball.diameter": "; ".join(show(_middle(sizes)) for sizes in balls.values())}
    if tubes and "tube.width" in values:  # A diameter typed in here would make it a round tube.
        seen["tube.width"] = f"{show(_middle(tubes))} outside"
    elif tubes:
        seen["tube.outer_diameter"] = show(_middle(tubes))
    return {key: text for key, text in seen.items() if text}


def _middle(sizes: list[Measured]) -> Measured:
    median = statistics.median_low(size.value for size in sizes)
    return next(size for size in sizes if size.value == median)
