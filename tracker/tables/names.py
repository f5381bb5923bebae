"""Returns what a column's name means, as people and programs write it in a table of positions."""

import re
from dataclasses import dataclass

from ...core import words
from ...core.sheets.sheet import Column, factor_to

_WORDS = words.QUANTITIES
TIME = re.compile(
    rf"t|position[_ ]t|(?:elapsed |video |fall |split )?{words.pattern(_WORDS['time'])}"
    r"(?: ?stamp)?|tijd|tid|czas|seconds"
)
FRAME = re.compile(r"(?:frame|slice|image)(?:[ _]?(?:n\S{0,2}|number|index|idx|#))?|coords")
AXIS = re.compile(
    r"(?:(?:pos(?:ition)?|cent(?:re|er))[ _-]?)?(?P<axis>[xy])(?P<mass>m)?(?:[ _-]?pos(?:ition)?)?"
)
DISTANCE = re.compile(
    f"(?!length|path){words.pattern(_WORDS['position'], _WORDS['distance'])}|[szhd]"
)
TRACK = re.compile(r"track(?:[ _]?(?:id|n\S{0,2}|number))?|particle")
_RUNS = "run|trial|try|attempt|repeat|drop|fall|test|data ?set|versuch|messung|essai|ensayo"
_RUNS += "|prova|ensaio|опыт|percobaan"
RUN = re.compile(rf"(?:{_RUNS}|ball|sphere)(?:[ _]?(?:id|n\S{{0,2}}|number|#))?")
OBJECT = re.compile(r"(?:object|marker|body ?part|trajectory)(?:[ _]?id)?|id|name|label")
SIZE = re.compile(words.pattern(_WORDS["diameter"], _WORDS["radius"], "width, area") + "(?![a-z])")
LIKELIHOOD = re.compile(r"likelihood|confidence")
SUMMARY = re.compile(rf"(?i)(?<![^\W_]){words.pattern(words.QUALIFIERS['mean'])}|t ?[\u0304\u0305]")
_VELOCITY = re.compile(rf"v[ _]?[xyz]?|.*\b{words.pattern(_WORDS['velocity'])}\b.*")
_NUMBERED = r"[ _]*(?:#|no\.?|n°)?\s*\d+"
_RUN_LABEL = re.compile(rf"(?i)\b(?:{_RUNS}){_NUMBERED}")
_TAG = re.compile(rf"(?<![a-z])(?:{_RUNS}|ball|sphere|object|mass|track){_NUMBERED}")
_PREFIXED = re.compile(r"(.*)[:/] ?(.+)")
_SUFFIXED = re.compile(r"(.*?[^\W\d_])[ _#]*(\d+|(?<=[ _])[a-d])")
_COPY = re.compile(r"(?<=\D) ?\.\d+$")
"""How pandas tells apart two columns with one heading."""


@dataclass(frozen=True)
class Name:
    """`Run 2: Time` is the `stem` "time" with the `tag` "Run 2"."""

    stem: str
    tag: str = ""


def read_name(name: str, heading: str = "") -> Name:
    """`name` is in lower case; the tag takes its letter case from the `heading`."""
    name = words.folded(_COPY.sub("", name))
    if _is_stem(name):
        return Name(name)
    if (parts := _PREFIXED.fullmatch(name)) and _is_stem((rest := read_name(parts[2])).stem):
        stem, tag = rest.stem, rest.tag or parts[1].removesuffix("/0")
    elif tags := _TAG.findall(name):
        stem, tag = _TAG.sub("", name).strip(" ,:_-"), " ".join(tags)
    elif (parts := _SUFFIXED.fullmatch(name)) and _is_stem(parts[1]):
        stem, tag = parts[1], parts[2]
    else:
        return Name(name)
    as_written = re.search(rf"(?<![a-z]){re.escape(tag)}", heading, re.IGNORECASE)
    return Name(stem, as_written[0] if as_written else tag)


def is_known(name: str) -> bool:
    return _is_stem(read_name(name).stem)


def is_run(label: str) -> bool:
    """Runs repeat one measurement. Tracks are different things, of which one is the ball."""
    return bool(_RUN_LABEL.search(label))


def is_velocity(column: Column) -> bool:
    if column.unit:
        return bool(factor_to(column.unit, "m/s") or factor_to(column.unit, "px/s"))
    return bool(_VELOCITY.fullmatch(read_name(column.name).stem.replace("_", " ")))


def is_length(unit: str | None) -> bool:
    return bool(factor_to(unit, "m") or factor_to(unit, "px"))


def counts_frames(unit: str | None) -> bool:
    return (unit or "").lower() in ("frame", "frames")


def _is_stem(name: str) -> bool:
    return any(kind.fullmatch(name) for kind in (TIME, FRAME, AXIS, DISTANCE))
