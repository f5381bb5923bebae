"""The rig as the picture showed it: each cue's scale, the sizes seen, and the ball's place."""

from collections.abc import Iterator, Sequence

from ...core.errors import SetupError
from ...core.measured import Measured
from ...core.result import Drop, Source
from ...core.rig import BallPlace
from ...core.setup import Setup
from ..display import MM, PX_PER_MM, change
from ..text import capitalised
from .blocks import TextTable, trimmed

_TUBE_KEYS = ("tube.diameter", "tube.width", "tube.wall", "tube.outer_diameter")


def cue_table(source: Source) -> TextTable | None:
    """The scale along the ball's path by each known length alone, and by all of them."""
    if (rig := source.rig) is None or not rig.cues:
        return None
    rows = [
        [
            capitalised(cue.label),
            PX_PER_MM.numbers(cue.scale),
            change(cue.scale.value / rig.scale.value),
            "" if cue.used else "not used",
        ]
        for cue in rig.cues
    ]
    rows.append(["As used", PX_PER_MM.numbers(rig.scale), "", ""])
    header = ["Cue", f"Scale ({PX_PER_MM.symbol})", "Difference", ""]
    note = "Along the ball's path, by each cue alone, with 95 % intervals."
    last = frozenset({len(rows) - 1})
    return trimmed(TextTable(header, rows, "lrrl", "What gave the scale", note, last))


def sizes_table(source: Source, drops: Sequence[Drop]) -> TextTable | None:
    """The sizes that were given beside those that were seen, and where the ball fell."""
    if source.rig is None:
        return None
    rows = [
        [label, given, MM.numbers(seen)] for label, given, seen in _sizes(source, drops) if seen
    ]
    header = ["", "Given", f"Found ({MM.symbol})"]
    return trimmed(TextTable(header, rows, "lrr", "Sizes and places")) if rows else None


def places_table(source: Source, drops: Sequence[Drop]) -> TextTable | None:
    """A row for each of several balls."""
    rows = [
        [
            str(drop.number),
            _ball_as_given(source, drop),
            *(
                MM.numbers(value) if value else ""
                for value in (place.seen_diameter, place.sideways, _depth(place))
            ),
        ]
        for drop in drops
        if (place := drop.place)
    ]
    header = ["Drop", "Diameter given", "Diameter seen", "Right of the axis", "Behind the axis"]
    title = f"Each ball's size and place ({MM.symbol})"
    return trimmed(TextTable(header, rows, "lrrrr", title)) if rows else None


def _sizes(source: Source, drops: Sequence[Drop]) -> Iterator[tuple[str, str, Measured | None]]:
    rig, setup = source.rig, source.setup
    assert rig is not None
    if jacket := setup.get("tube.jacket"):
        yield "Jacket, outside", jacket, rig.seen_outer_diameter
    else:
        name = "Vessel" if rig.vessel == "square" else "Tube"
        yield f"{name}, outside", _outer_as_given(source), rig.seen_outer_diameter
    yield "Camera's distance", "", rig.distance if rig.distance_is_seen else None
    # Only a second cue shows how far back a ruler stands, and a stated place is not found.
    if rig.ruler and len(rig.cues) > 1 and "ruler.position" not in setup:
        yield "Ruler, behind the axis", "", rig.ruler.depth
    for drop in drops:
        if place := drop.place:
            ball = f"Ball {drop.number}" if len(drops) > 1 else "Ball"
            yield f"{ball}, diameter", _ball_as_given(source, drop), place.seen_diameter
            yield f"{ball}, right of the axis", "", place.sideways
            yield f"{ball}, behind the axis", "", _depth(place)


def _depth(place: BallPlace) -> Measured | None:
    return place.depth if place.depth_is_seen else None


def _ball_as_given(source: Source, drop: Drop) -> str:
    """A drop that the picture contradicts has no diameter of its own, and needs this most."""
    if drop.ball_diameter:
        return MM.quantity(drop.ball_diameter)
    sizes = source.setup.get("ball.diameter", "").split(";")
    return sizes[min(drop.number, len(sizes)) - 1].strip()


def _outer_as_given(source: Source) -> str:
    try:
        tube = Setup.from_text({k: v for k, v in source.setup.items() if k in _TUBE_KEYS}).tube
    except SetupError:  # A later release may have written it.
        return ""
    inner = tube.bore
    if tube.outer_diameter:
        return MM.quantity(tube.outer_diameter.value)
    return MM.quantity(inner.value + 2 * tube.wall.value) if inner and tube.wall else ""
