"""A sheet's columns, settled against each other and their cells. What stays open is asked."""

import contextlib
import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....core.errors import SetupError
from ....core.quantity import Kind
from ....core.record import Floats
from ....core.setup import check_name
from ....core.sheets.limits import Rows
from ..files import key_name
from .headings import (
    CHOICES,
    DOUBT,
    FILE,
    IGNORE,
    RADII,
    Basis,
    Heading,
    all_keys,
    kind_of,
    length_of,
    squeezed,
)
from .values import as_time, with_unit

_LIKE_A_SAMPLE = ("batch", "lot", "charge", "product", "oil")
_USUAL_UNITS = {
    "s": ("s", "ms", "min"),
    "m": ("mm", "cm", "m"),
    "K": ("°C", "K"),
    "kg/m^3": ("kg/m3", "g/cm3"),
    "kg": ("g", "mg"),
    "m/s": ("mm/s", "cm/s", "m/s"),
}
_SAMPLE_ROWS = 60
_REPEATS_AGREE = {"s": (0.15, 0.3), "K": (0.0, 1.0), "m": (0.2, 0.0)}
"""How far repeated readings usually lie apart at most: a share of the value, and in SI units."""
_OTHERS_AGREE = (0.02, 0.0)
_LARGEST_BALL = 0.016
"""In m. A larger diameter may be a tube's, unless the times show that it is the ball's."""
_STOKES_SLOPE = (-3.0, -0.8)
"""Of ln t against ln d: −2 by Stokes' law, and flatter with a wall or inertia."""


class AmbiguousColumns(SetupError):  # noqa: N818
    """Only the user can say what these `columns` hold, as table.columns."""

    def __init__(self, message: str, columns: tuple[Heading, ...] = ()) -> None:
        super().__init__(message)
        self.columns = columns


def ask_about(name: str, columns: Sequence[Heading]) -> AmbiguousColumns:
    options = " ".join(
        f"Column {each.number}{f', {each},' * bool(each.text)} may be "
        f"{', '.join(each.choices[:-2])}{' or ' * (len(each.choices) > 2)}{each.choices[-2]}."
        for each in columns
    )
    if sum(each.kind == "s" for each in columns) > 1:
        options += " Times in one row count as repeats: other falls need rows of their own."
    form = "; ".join(f"{each.number} = ..." for each in columns)
    return AmbiguousColumns(
        f"{name} leaves open what {'a column holds' if len(columns) == 1 else 'columns hold'}. "
        f"{options} Say which as table.columns, in the form '{form}', or say {IGNORE}.",
        tuple(columns),
    )


def numbers_in(heading: Heading, rows: Rows) -> Floats:
    """The first rows' values in SI units, or bare where there is no unit. NaN for other cells."""
    unit, values = heading.unit and heading.kind, []
    for row in rows[:_SAMPLE_ROWS]:
        values.append(np.nan)
        cell = re.sub(r"(?<=\d),(?=\d)", ".", row[heading.number - 1])
        with contextlib.suppress(SetupError):
            kind = Kind(unit or ("s" if ":" in cell else ""), "1", low=-np.inf)
            values[-1] = kind.parse(with_unit(*as_time(cell, heading.unit))).value
    return np.array(values)


def settle(
    headings: list[Heading], rows: Rows, said: Sequence[tuple[str, str]], name: str
) -> list[Heading]:
    """Each column with its key, with none, or open. `said` is table.columns."""
    sheet = _ColumnResolver(headings, rows)
    sheet.take(said, name)
    sheet.name_the_materials()
    if not sheet.lists_files:
        sheet.drop_the_derived()
        sheet.name_the_sizes()
        sheet.name_the_other_density()
    sheet.keep_the_surest(name)
    sheet.attach_doubts()
    sheet.name_the_sample()
    return [sheet.with_choices(heading) for heading in sheet.all]


class _ColumnResolver:
    def __init__(self, headings: list[Heading], rows: Rows) -> None:
        self.rows = rows
        self.all = [
            each if self.cells(each) or each.key == FILE else _unused(each) for each in headings
        ]

    @property
    def lists_files(self) -> bool:
        return bool(self.giving(FILE))

    def cells(self, heading: Heading) -> list[str]:
        return [cell for row in self.rows if (cell := row[heading.number - 1])]

    def giving(self, *keys: str) -> list[Heading]:
        return [each for each in self.all if each.key in keys]

    def unnamed(self, kind: str) -> list[Heading]:
        return [each for each in self.all if each.kind == kind and not each.key and _is_plain(each)]

    def put(self, *headings: Heading) -> None:
        for heading in headings:
            self.all[heading.number - 1] = heading

    def take(self, said: Sequence[tuple[str, str]], name: str) -> None:
        """One setup may serve several sheets, so a column that is not here is passed over."""
        for column, meaning in said:
            parts = re.fullmatch(r"(.*?)\s*(?:[(\[](.*)[)\]])?", meaning, re.DOTALL)
            assert parts is not None
            key = key_name(parts[1])
            if key not in (IGNORE, FILE, DOUBT, *RADII):
                check_name(key, all_keys())
            for each in (each for each in self.all if _is_called(each, column)):
                unit = parts[2] or each.unit
                kind = next((kind for kind, keys in CHOICES.items() if key in keys), each.kind)
                if unit and kind in CHOICES and kind_of(unit) != kind:
                    raise SetupError(
                        f"table.columns: in {name}, {each} is in {unit}, unlike {key}."
                    )
                self.put(replace(each, key=key, unit=unit, kind=kind, basis=Basis.SAID))

    def name_the_materials(self) -> None:
        """A column headed Material may as well be the sample's, so its cells decide."""
        from ....analysis.materials import find_material

        for each in self.all:
            is_free = not each.key and each.kind is None and (cells := self.cells(each))
            if is_free and each.meanings & {"material", "ball"}:
                if all(map(find_material, cells)):
                    self.put(replace(each, key="ball.material", basis=Basis.WORDS))
                elif "material" in each.meanings:
                    self.put(replace(each, is_open=True, choices=("ball.material", "sample.name")))

    def drop_the_derived(self) -> None:
        """Two readings beside their difference are a start and an end, and no repeats."""
        for kind in ("s", "m"):
            own = [
                e for e in self.all if e.kind == kind and e.basis > Basis.NAME and e.key != DOUBT
            ]
            values = {each: numbers_in(each, self.rows) for each in own[:8]}
            for first, second, third in itertools.permutations(values, 3):
                gap = abs(values[first] - values[second])
                is_pair = third.number > second.number > first.number and third.repeat is None
                if not (is_pair and _median(abs(gap - values[third])) < 0.01 * _median(gap)):
                    continue
                if kind == "s" and self.agree([first, second]):  # It may be the repeats' range.
                    self.put(*map(_opened, (first, second, third)))
                else:
                    self.put(_unused(first), _unused(second))

    def name_the_sizes(self) -> None:
        """Beside times, a small diameter is the ball's. A d may be a distance, and a D the tube."""
        sizes = [e for e in self.unnamed("m") if length_of(e) and e.basis < Basis.UNIT]
        balls = self.giving("ball.diameter", "ball.radius")
        has_small = bool(balls) or any(not each.symbol.isupper() for each in sizes)
        for each in sizes:
            size = _median(numbers_in(each, self.rows)) * (2 if length_of(each) == "radius" else 1)
            is_symbol = each.basis is Basis.SYMBOL
            if each.symbol.isupper() and is_symbol and has_small:
                others = [*balls, *(e for e in sizes if not e.symbol.isupper())]
                if size > max(_median(numbers_in(e, self.rows)) for e in others) and (
                    self.giving("fall.distance") or each.symbol == "R" or size < 0.1
                ):
                    self.put(replace(each, key=f"tube.{length_of(each)}"))
            elif each.symbol == "d" and is_symbol and self.grows_with_time(each):
                self.put(replace(each, key="fall.distance"))
            elif (each.unit and size <= _LARGEST_BALL) or self.follows_stokes(each):
                self.put(replace(each, key=f"ball.{length_of(each)}"))

    def against_time(self, heading: Heading) -> tuple[float, float]:
        """The slope and the correlation of ln t against the logarithm of this column."""
        for time in self.giving("fall.time")[:1]:
            pairs = np.array([numbers_in(each, self.rows) for each in (heading, time)])
            logs = np.log(pairs[:, (pairs > 0).all(axis=0)])
            if logs.shape[1] > 1 and np.ptp(logs, axis=1).all():
                return np.polyfit(logs[0], logs[1], 1)[0], np.corrcoef(logs)[0, 1]
        return 0.0, 0.0

    def grows_with_time(self, heading: Heading) -> bool:
        slope, correlation = self.against_time(heading)
        return 0.5 < slope < 2 and correlation > 0.95 and not self.giving("fall.distance")

    def follows_stokes(self, heading: Heading) -> bool:
        slope, correlation = self.against_time(heading)
        is_small = not (
            heading.unit and _median(numbers_in(heading, self.rows)) > 2 * _LARGEST_BALL
        )
        return _STOKES_SLOPE[0] < slope < _STOKES_SLOPE[1] and correlation < -0.95 and is_small

    def name_the_other_density(self) -> None:
        """Of two unlike densities, one of which is the ball's or the liquid's, by elimination."""
        named, others = self.giving(*CHOICES["kg/m^3"]), self.unnamed("kg/m^3")
        if len(named) == len(others) == 1 and others[0].unit and not self.agree([*named, *others]):
            key = next(key for key in CHOICES["kg/m^3"] if key != named[0].key)
            self.put(replace(others[0], key=key))

    def keep_the_surest(self, name: str) -> None:
        """Several columns for one key are repeats, or readings beside their mean, or a question."""
        for key in sorted({each.key for each in self.all if each.key} - {DOUBT, IGNORE}):
            kept = self.surest(key)
            self.put(*(_unused(each) for each in self.giving(key) if each not in kept))
            basis = kept[0].basis
            if basis > Basis.NAME and self.lists_files and not _suits_a_recording(kept[0]):
                self.put(*(replace(each, key=None) for each in kept))
            elif len(kept) == 1 or basis is Basis.SAID or self.are_repeats(kept):
                continue
            elif basis is Basis.NAME:
                both = " and ".join(map(str, kept))
                raise SetupError(
                    f"{name}: the columns {both} both give {key}. Rename or remove one."
                )
            else:
                self.put(*map(_opened, kept))

    def surest(self, key: str) -> list[Heading]:
        alike = self.giving(key)
        if said := [each for each in alike if each.basis is Basis.SAID]:
            return said
        readings = [each for each in alike if not each.meanings & {"mean", "change"}] or alike
        numbered = [each for each in readings if each.repeat is not None]
        if not self.lists_files and self.are_repeats(numbered):
            return numbered
        best = min(each.basis for each in readings)
        if best > Basis.NAME and not self.lists_files and key == "fall.time":
            return readings  # Any other time may be a repeat, so none is passed over unasked.
        kept = [each for each in readings if each.basis is best]
        return [each for each in kept if each.text.lower().startswith(key) and key != FILE] or kept

    def are_repeats(self, headings: list[Heading]) -> bool:
        """Headed alike or numbered 1, 2, 3, unlike `t20` and `t30`, with readings that agree."""
        numbers = [each.repeat for each in headings]
        if len(numbers) < 2 or headings[0].key == FILE:
            return len(numbers) > 1 and None not in numbers
        is_alike = len({each.text for each in headings}) == 1 and not self.lists_files
        return (is_alike or numbers == [*range(1, len(numbers) + 1)]) and self.agree(headings)

    def agree(self, headings: list[Heading]) -> bool:
        is_distance = headings[0].key == "fall.distance"
        share, slack = _REPEATS_AGREE.get(
            "" if is_distance else headings[0].kind or "", _OTHERS_AGREE
        )
        values = [numbers_in(each, self.rows) for each in headings[:_SAMPLE_ROWS]]
        gaps = (_median(abs(each - values[0]) - share * abs(values[0])) for each in values[1:])
        return bool(np.isfinite(values[0]).any()) and not any(gap > slack for gap in gaps)

    def attach_doubts(self) -> None:
        for before, each in itertools.pairwise([Heading(""), *self.all]):
            is_single = "." in (before.key or "") and len(self.giving(before.key or "")) == 1
            is_alike = each.basis <= Basis.NAME or each.kind in (None, before.kind)
            if each.key == DOUBT and not (is_single and is_alike):
                self.put(_unused(each))

    def name_the_sample(self) -> None:
        """Where no column names the sample, one of batches does: they must not be averaged."""
        patterns = [f"{word}(id|no|nr|number|name)?" for word in _LIKE_A_SAMPLE]
        free = [each for each in self.all if not each.key]
        alike = [each for p in patterns for each in free if re.fullmatch(p, squeezed(each.text))]
        if alike and not self.giving("sample.name"):
            self.put(replace(alike[0], key="sample.name"))

    def with_choices(self, heading: Heading) -> Heading:
        """Open where it could give a key that no other column gives, or where it lacks its unit."""
        keys = heading.choices or CHOICES.get(heading.kind or "", ())
        if (
            heading.kind == "m"
            and length_of(heading) in ("diameter", "radius")
            and not heading.symbol
        ):
            keys = tuple(key for key in keys if key.endswith(str(length_of(heading))))
        is_open = heading.is_open
        if not heading.key and _is_plain(heading) and (heading.unit or heading.basis < Basis.UNIT):
            is_open |= any(not self.giving(key, *_TWINS.get(key, ())) for key in keys)
        if not heading.unit and heading.kind in CHOICES and heading.key != DOUBT:
            is_needed = heading.key not in (None, IGNORE, "fall.time") and not self.lists_files
            if is_open or is_needed:
                keys = (heading.key,) if heading.key else keys
                keys = tuple(
                    f"{key} ({unit})" for key in keys for unit in _USUAL_UNITS[heading.kind]
                )
                is_open = True
        return replace(heading, is_open=is_open, choices=(*keys, IGNORE))


_TWINS = {one: (other,) for pair in RADII.items() for one, other in itertools.permutations(pair)}


def _is_plain(heading: Heading) -> bool:
    """A reading, and nothing that was worked out from readings or set aside."""
    is_tube = heading.meanings >= {"tube", "distance"}
    return not (heading.meanings & {"aside", "doubt", "change", "viscosity"} or is_tube)


def _is_called(heading: Heading, column: str) -> bool:
    text = heading.text.casefold()
    name = re.split(r"\s*[,(\[/]", heading.text)[0]
    is_named = column.casefold() == text or column == name
    return (
        is_named
        or column == str(heading.number)
        or (len(column) > 1 and column.casefold() == name.casefold())
    )


def _suits_a_recording(heading: Heading) -> bool:
    """Beside recordings, a time may be anything, and so may a column with words not known."""
    is_sure = heading.basis is Basis.WORDS or (
        heading.basis is Basis.SYMBOL and heading.kind == "K"
    )
    is_whose = heading.kind != "kg" or "ball" in heading.meanings
    return is_sure and is_whose and not str(heading.key).startswith("fall.")


def _unused(heading: Heading) -> Heading:
    return replace(heading, key=None, meanings=heading.meanings | {"aside"})


def _opened(heading: Heading) -> Heading:
    return replace(heading, key=None, is_open=True)


def _median(values: Floats) -> float:
    seen = values[np.isfinite(values)]
    return float(np.median(seen)) if len(seen) else np.nan
