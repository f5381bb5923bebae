"""The method, the liquid, the ball and the tube in words, from the setup as it was given."""

import re
from collections.abc import Iterator

from ...core.result import Result
from ...core.setup import KEYS
from ..display import Units
from ..text import capitalised, listed, sentence, shortened
from .blocks import Fact

_CUBED = re.compile(r"m(\^|\*\*)?3\b")
_MOST_ROWS = 3
_PARTS = {
    "Liquid": {
        "fluid.name": "",
        "fluid.density": "density",
        "fluid.refractive_index": "refractive index",
    },
    "Ball": {
        "ball.material": "",
        "ball.diameter": "diameter",
        "ball.density": "density",
        "ball.mass": "mass",
    },
    "Tube": {
        "tube.diameter": "bore",
        "tube.width": "square, of inner width",
        "tube.front_to_back": "front to back",
        "tube.outer_diameter": "outer diameter",
        "tube.wall": "wall",
        "tube.liquid_height": "filled to",
        "tube.bath": "in a bath, from its wall",
        "tube.jacket": "in a jacket of",
        "tube.incline": "inclined at",
    },
}


def given(result: Result, key: str) -> str:
    """A key as it was written: each of its values, where the inputs or a sheet's rows differ."""
    texts = [source.setup.get(key, "") for source in result.sources]
    rows = {drop.readings[key] for drop in result.drops if key in drop.readings} - set(texts)
    if len(rows) > _MOST_ROWS or any(";" in text for text in rows):
        return _range(result, key) or "given for each drop"
    return listed([*texts, *sorted(rows)], separator="; ")


def _range(result: Result, key: str) -> str:
    lines = [line for drop in result.drops for line in drop.budget if line.name == key]
    if not lines:
        return ""
    unit = Units.choose(None, 1)[lines[0].unit]
    return unit.after(unit.span((line.value for line in lines), 4))


def time_bases(result: Result) -> dict[str, str]:
    """By input, where its times come from. Falls that were timed by hand have none."""
    by_hand = {drop.source for drop in result.drops if drop.timed}
    tracked = (source for source in result.sources if source.name not in by_hand)
    return {source.name: source.time_base.reason for source in tracked if source.time_base}


def method(result: Result) -> str:
    tracked = time_bases(result)
    ways = {
        "tracked in a recording" if source.backdrop else "from a table of positions"
        for source in result.sources
        if source.name in tracked
    }
    ways |= {"timed by hand" for drop in result.drops if drop.timed}
    how = " and ".join(sorted(ways, reverse=True)) or "from typed readings"
    names = listed(drop.method.replace("-", " ") for drop in result.drops)
    # Without a viscosity, a drop's model is one that was never applied.
    models = (drop.model for drop in result.drops if drop.viscosity or drop.kinematic_viscosity)
    return names and f"{capitalised(names)}, {how}. {listed(map(sentence, models), 2, ' ')}".strip()


def readings(result: Result) -> str:
    """The keys that hold typed readings, or another instrument's constants."""
    keys = (key for source in result.sources for key in source.setup)
    own = (key for key in keys if key not in KEYS or key.startswith("fall."))
    return listed((f"{key} {shortened(given(result, key), 120)}" for key in own), 8, ", ")


def apparatus(result: Result) -> Iterator[Fact]:
    for label, keys in _PARTS.items():
        texts = [(words, text) for key, words in keys.items() if (text := given(result, key))]
        parts = [f"{words} {_CUBED.sub('m³', text)}" if words else text for words, text in texts]
        if parts:
            yield label, ", ".join(parts)
    if any(drop.timed for drop in result.drops) and (distance := given(result, "fall.distance")):
        yield "Distance timed", distance
