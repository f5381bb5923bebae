"""Values with their uncertainty, and how the GUM rounds them."""

import math

from .record import Record


class Measured(Record):
    """A result: `u` is its standard uncertainty, `U95` the half-width of its 95 % interval."""

    value: float
    u: float
    U95: float
    unit: str
    dof: float | None = None
    """Effective degrees of freedom; None for infinitely many."""
    interval: tuple[float, float] | None = None
    """The ends of the 95 % interval, where Monte Carlo found it lopsided."""


class Influence(Record):
    """One source of doubt about a speed, as a fraction of that speed."""

    name: str
    label: str
    relative_u: float
    dof: float | None = None
    shared: bool = False
    """The same error is in every drop that has this influence, so it does not average down."""
    assumed: bool = False
    remedy: str = ""
    """One sentence on how to make it smaller."""


def round_together(value: float, uncertainty: float) -> tuple[str, str]:
    """The uncertainty to two significant digits and the value to the same place (GUM 7.2.6)."""
    if not uncertainty > 0:
        return f"{value:.6g}", "0"
    places = 1 - math.floor(math.log10(float(f"{uncertainty:.1e}")))
    digits = max(places, 0)
    return f"{round(value, places):.{digits}f}", f"{round(uncertainty, places):.{digits}f}"
