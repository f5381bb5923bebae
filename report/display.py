"""SI values as people read them: in display units, and rounded as the GUM asks."""

import math
import re
import statistics
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ..core.errors import SetupError
from ..core.measured import Measured, round_together
from ..core.result import Result

VISCOSITY = "Pa*s"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Unit:
    """A unit to show values in. `factor` and `offset` take an SI value to it."""

    symbol: str
    factor: float = 1.0
    offset: float = 0.0

    def of(self, value: float) -> float:
        return value * self.factor + self.offset

    def after(self, numbers: str) -> str:
        return f"{numbers} {self.symbol}".rstrip()

    def number(self, value: float, digits: int = 4) -> str:
        return significant(self.of(value), digits)

    def quantity(self, value: float, digits: int = 4) -> str:
        return self.after(self.number(value, digits))

    def span(self, values: Iterable[float], digits: int = 3) -> str:
        """The lowest value to the highest, or one number where they read alike."""
        ordered = sorted(values)
        ends = (self.number(end, digits) for end in ordered[:1] + ordered[-1:])
        return " to ".join(dict.fromkeys(ends))

    def like(self, value: float, uncertainty: float) -> str:
        """The value alone, rounded to suit the uncertainty."""
        return _minus(round_together(self.of(value), uncertainty * self.factor)[0])

    def numbers(self, measured: Measured) -> str:
        """The value with its 95 % interval, without the unit."""
        if measured.interval:
            (low, high), middle = measured.interval, measured.value
            # Each to two digits at least, so that a wide range does not seem to begin at 0.
            value, start, end = (
                self.like(each, min((high - low) / 2, abs(each))) for each in (middle, low, high)
            )
            return f"{value} ({start} to {end})"
        value, half = round_together(self.of(measured.value), measured.U95 * self.factor)
        return _minus(f"{value} ± {half}" if measured.U95 > 0 else value)

    def show(self, measured: Measured) -> str:
        return self.after(self.numbers(measured))


CM = Unit("cm", 100)
MM = Unit("mm", 1000)
MS = Unit("ms", 1000)
PX_PER_MM = Unit("px/mm", 1e-3)
CM_PER_S = Unit("cm/s", 100)
CELSIUS = Unit("°C", 1, -273.15)
_SQUARE_MM_PER_S = Unit("mm²/s", 1e6)
# Each unit of dynamic viscosity, with the kinematic one that goes with it.
_VISCOSITIES = {
    "mPa·s": (Unit("mPa·s", 1e3), _SQUARE_MM_PER_S),
    "Pa·s": (Unit("Pa·s"), _SQUARE_MM_PER_S),
    "cP": (Unit("cP", 1e3), Unit("cSt", 1e6)),
    "P": (Unit("P", 10), Unit("St", 1e4)),
    "µPa·s": (Unit("µPa·s", 1e6), _SQUARE_MM_PER_S),
}
_OTHERS = {
    "m": MM,
    "m/s": CM_PER_S,
    "K": CELSIUS,
    "kg": Unit("g", 1e3),
    "kg/s": Unit("g/s", 1e3),
    "m^3": Unit("cm³", 1e6),
    "m^2/s^2": Unit("mm²/s²", 1e6),
    "J/mol": Unit("kJ/mol", 1e-3),
    "px/m": PX_PER_MM,
    "rad": Unit("deg", 180 / math.pi),
    "1": Unit(""),
}
DISPLAY_UNITS = ("auto", *_VISCOSITIES)
"""The units in which a viscosity can be shown. `auto` suits the unit to the value."""


def display_unit(text: str | None) -> str:
    """The entry of DISPLAY_UNITS that `text` spells: `mPa s`, `mPa.s` and `mpas` all serve."""

    def letters(unit: str) -> str:
        return re.sub(r"[\s·⋅.*_-]", "", unicodedata.normalize("NFKC", unit)).lower()

    wanted = letters(text or "auto").replace("upa", "μpa")
    for unit in DISPLAY_UNITS:
        if letters(unit) == wanted:
            return unit
    raise SetupError(f"'{text}' is not a display unit. Choose from {', '.join(DISPLAY_UNITS)}.")


@dataclass(frozen=True)
class Units:
    """The display units of one report."""

    dynamic: Unit
    kinematic: Unit

    @classmethod
    def choose(cls, unit: str | None, viscosity: float) -> "Units":
        name = display_unit(unit)
        if name == "auto":
            name = "Pa·s" if viscosity >= 1 else "mPa·s" if viscosity >= 1e-4 else "µPa·s"
        return cls(*_VISCOSITIES[name])

    @classmethod
    def of_result(cls, result: Result, unit: str | None) -> "Units":
        values = [drop.viscosity.value for drop in result.drops if drop.viscosity] or [1.0]
        typical = result.viscosity.value if result.viscosity else statistics.median(values)
        return cls.choose(unit, typical)

    def __getitem__(self, si_unit: str) -> Unit:
        spelt = re.sub(r"[ ·]", "*", si_unit)
        known = _OTHERS | {VISCOSITY: self.dynamic, "m^2/s": self.kinematic}
        return known.get(spelt) or as_stored(si_unit)

    def show(self, measured: Measured) -> str:
        return self[measured.unit].show(measured)


def show(measured: Measured, unit: str | None = None) -> str:
    """A value with its 95 % interval, such as `1.412 ± 0.011 Pa·s`.

    `unit` is one of DISPLAY_UNITS and applies to viscosities. Lengths show in mm.
    """
    return Units.choose(unit, abs(measured.value)).show(measured)


def as_stored(si_unit: str) -> Unit:
    """The SI unit itself, typeset: `kg/m^3` is `kg/m³`."""
    raised = re.sub(r"\^(-?\d+)(?![.\d])", lambda power: power[1].translate(_RAISED), si_unit)
    return Unit(raised.replace("*", "·"))


def significant(value: float, digits: int = 3) -> str:
    """To so many significant digits, with a power of ten only where the zeros would be many."""
    if value == 0:
        return "0"
    mantissa, _, power = f"{value:.{digits - 1}e}".partition("e")
    if not -5 <= int(power) <= 5:
        return _minus(f"{mantissa}×10{str(int(power)).translate(_RAISED)}")
    places = digits - 1 - int(power)
    return _minus(f"{round(value, places):.{max(places, 0)}f}")


def percent(fraction: float) -> str:
    return f"{significant(100 * fraction, 2)} %"


def share(fraction: float) -> str:
    return "< 0.1 %" if 0 <= fraction < 0.0005 else _minus(f"{100 * fraction:.1f} %")


def change(ratio: float) -> str:
    """How far a ratio is from 1, as a signed percentage."""
    text = f"{100 * (ratio - 1):+.2f}"
    return "0.00 %" if float(text) == 0 else f"{_minus(text)} %"


def _minus(text: str) -> str:
    return re.sub(r"^-(?=[0.]+( |$))", "", text).replace("-", "−")
