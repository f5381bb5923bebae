"""What was seen in each input: its pictures, its time base, its scale and its fits."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from ...core.result import Drop, Result, Source
from ..display import MM, MS, Unit, Units, significant
from ..figures.motion import position_figure, thinning, velocity_figure
from ..figures.plan import plan_figure
from ..figures.scene import strobe_figure, ticks_figure, track_figure, view_of
from ..text import listed, sentence, shortened
from .apparatus import time_bases
from .blocks import Block, Chart, Columns, Fact, Facts, Section, Text, TextTable, side_by_side
from .names import drop_names, input_prefix, of_source
from .rig import cue_table, places_table, sizes_table

_SECONDS = Unit("s")
_MOST_COLUMNS = 5
"""Of drops side by side, whose headings may be the inputs' names."""


def source_sections(result: Result, source: Source, units: Units) -> list[Section]:
    if result.command == "calibrate":
        return [_ruler_section(result, source, units)]
    alone = of_source(result, source.name)
    drops = alone.drops
    parts = {
        "Recording" if source.backdrop else "Positions": [
            *_pictures(source, drops),
            *_facts([*_time_base(result, source), *_scale_facts(source, units)]),
        ],
        "Rig": list(_rig(source, drops)),
        "Fit": list(_fits(alone, units)),
    }
    if len(result.sources) == 1:
        return [Section(title, blocks) for title, blocks in parts.items()]
    blocks = [_named(block, result, source) for part in parts.values() for block in part]
    return [Section(source.name, blocks, whole=True)]


def _ruler_section(result: Result, source: Source, units: Units) -> Section:
    blocks: list[Block] = []
    if (scale := source.scale) and scale.ticks and source.backdrop:
        caption = (
            "The marks that were used, and how far each lies from the fitted map. A pattern in the "
            "residuals shows what the map has not taken out."
        )
        name = f"{input_prefix(result, source.name)}ticks"
        blocks.append(Chart(name, caption, ticks_figure(scale, source.backdrop)))
    blocks += _facts(_scale_facts(source, units))
    return Section(source.name if len(result.sources) > 1 else "Ruler", blocks)


def _named(block: Block, result: Result, source: Source) -> Block:
    """Among several inputs, a figure says whose it is, in its caption and its file's name."""
    if isinstance(block, Chart):
        name = input_prefix(result, source.name) + block.name
        return replace(block, name=name, caption=f"{shortened(source.name, 40)}: {block.caption}")
    if isinstance(block, Columns):
        left, right = (
            [_named(b, result, source) for b in side] for side in (block.left, block.right)
        )
        return Columns(left, right)
    return block


def _facts(facts: Iterable[Fact]) -> list[Block]:
    rows = list(facts)
    return [Facts(rows)] if rows else []


def _pictures(source: Source, drops: Sequence[Drop]) -> list[Block]:
    if source.backdrop is None:
        return []
    view = view_of(source, source.backdrop, drops)
    drawing = track_figure(source, source.backdrop, drops, view)
    marked = (source.scale and source.scale.ticks) or (source.rig and source.rig.edges)
    caption = "The ball's centre in each frame" + ", and what set the scale" * bool(marked)
    track = Chart("track", f"{caption}.", drawing)
    if source.strobe is None:
        return [track]
    caption = "The ball at equal steps of time: even spacing means a steady speed."
    strobe = Chart("strobe", caption, strobe_figure(source, source.strobe, view))
    return side_by_side([track], [strobe])


def _rig(source: Source, drops: Sequence[Drop]) -> Iterator[Block]:
    if source.rig is None:
        return
    caption = "The rig from above. Bars are 95 % intervals."
    plan = Chart("plan", caption, plan_figure(source.rig, drops))
    several = len(drops) > 1
    beside = (cue_table(source), sizes_table(source, () if several else drops))
    yield from side_by_side([plan], [table for table in beside if table])
    if several and (places := places_table(source, drops)):
        yield places


def _time_base(result: Result, source: Source) -> Iterator[Fact]:
    """One that all inputs share is said once, with the first."""
    bases = time_bases(result)
    is_shared = len(bases) > 1 and len(set(bases.values())) == 1
    if source.name in list(bases)[: 1 if is_shared else None]:
        yield "Time base" + ", of every input" * is_shared, sentence(bases[source.name])


def _scale_facts(source: Source, units: Units) -> Iterator[Fact]:
    """The scale that was used: with a rig that at the ball, and not that in the ruler's plane."""
    if (scale := source.scale) is None:
        return
    used = f"{units.show(source.rig.scale)} at the ball" if source.rig else units.show(scale.mean)
    text = f"{used}. {sentence(scale.description)}"
    if scale.kind == "ruler" and scale.ticks:
        rms = math.hypot(*(tick.residual for tick in scale.ticks)) / math.sqrt(len(scale.ticks))
        text += f" Residuals: {significant(rms, 2)} px rms."
    yield "Scale", text


def _fits(result: Result, units: Units) -> Iterator[Block]:
    drops = [drop for drop in result.drops if drop.fit]
    if not drops:
        return
    position = "Positions, the fit and its residuals."
    if not all(all(drop.fit.used) for drop in drops if drop.fit):
        position += " Grey points were not fitted."
    if (step := thinning(drops)) > 1:
        position += f" One position in {step} is drawn."
    velocity = "Velocity between neighbouring positions, and the fit."
    yield from side_by_side(
        [Chart("position", position, position_figure(drops))],
        [Chart("velocity", velocity, velocity_figure(drops))],
    )
    if len(drops) == 1:
        facts = list(_fit_facts(drops[0], units))
        half = (len(facts) + 1) // 2
        yield from side_by_side([Facts(facts[:half])], [Facts(facts[half:])])
    else:
        yield from _by_drop(result, lambda drop: _fit_facts(drop, units), "Fits")
    yield Text(" ".join(_fit_notes(drops)), small=True)


def _fit_facts(drop: Drop, units: Units) -> Iterator[Fact]:
    if (fit := drop.fit) is None:
        return
    if drop.terminal_velocity:
        yield "Terminal velocity", units.show(drop.terminal_velocity)
    if not drop.timed:
        yield "Time constant τ", MS.show(fit.tau) if fit.tau else "not resolved"
    if drop.tau_predicted and not drop.timed:
        yield "Predicted τ", MS.quantity(drop.tau_predicted, 2)
    length = fit.window[1] - fit.window[0]
    yield "Window", " to ".join(_SECONDS.like(end, length / 10) for end in fit.window) + " s"
    gaps = len(drop.positions.gaps) if drop.positions else 0
    missed = f" ({gaps} more missed)" if gaps else ""
    yield "Positions fitted", f"{sum(fit.used)} of {len(fit.used)}{missed}"
    yield "Residuals, rms", MM.quantity(fit.residual_rms, 2)
    yield "Lag-one correlation", Unit("").like(fit.residual_correlation, 0.1)


def _fit_notes(drops: Sequence[Drop]) -> Iterator[str]:
    fits = [(drop.number, drop.fit) for drop in drops if drop.fit]
    if any(fit.model == "exponential" for _, fit in fits):
        yield (
            "The positions were fitted with the integral of U(t) = U_ter (1 − exp(−t/τ)), "
            "where t counts from the release."
        )
    reasons: dict[str, list[str]] = {}
    for number, fit in fits:
        reasons.setdefault(sentence(fit.window_reason), []).append(str(number))
    for reason, numbers in reasons.items():
        yield f"Window{'' if len(reasons) == 1 else ' of drop ' + listed(numbers, 12)}: {reason}"


def _by_drop(
    result: Result, facts_of: Callable[[Drop], Iterable[Fact]], title: str
) -> Iterator[TextTable]:
    """A column for each drop, and a row for each label. Many drops continue in further tables."""
    named = zip(drop_names(result), result.drops, strict=True)
    filled = [(name, facts) for name, drop in named if (facts := dict(facts_of(drop)))]
    tables = -(-len(filled) // _MOST_COLUMNS)
    for index in range(tables):
        part = filled[index * len(filled) // tables : (index + 1) * len(filled) // tables]
        labels = dict.fromkeys(label for _, facts in part for label in facts)
        yield TextTable(
            ["", *(name for name, _ in part)],
            [[label, *(facts.get(label, "") for _, facts in part)] for label in labels],
            "l" + "r" * len(part),
            title if index == 0 else f"{title}, continued",
        )
