"""One viscosity against another: the difference, the En number and a verdict."""

import math

from ..core.errors import MeasurementError
from ..core.findings import Finding
from ..core.measured import Measured
from ..core.quantity import Quantity
from ..core.reduction import Comparison
from .budget import expand
from .liquids import ZERO_CELSIUS

ONE_TEMPERATURE = 0.5
"""Kelvin. However poor the thermometer, readings further apart are different temperatures."""


def as_measured(value: Measured | Quantity) -> Measured:
    return value if isinstance(value, Measured) else expand(value.value, value.u, value.unit)


def compare(
    ours: Measured | Quantity, reference: Measured | Quantity, label: str = "the reference"
) -> Comparison:
    """En is the difference over its 95 % half-width, with the two taken as independent."""
    ours, reference = as_measured(ours), as_measured(reference)
    if ours.unit != reference.unit:
        raise MeasurementError(
            f"A value in {ours.unit} cannot be compared with one in {reference.unit}. "
            "Compare two dynamic viscosities, or two kinematic ones."
        )
    difference = ours.value - reference.value
    margin = math.hypot(_reach(ours, -difference), _reach(reference, difference))
    if not margin:
        raise MeasurementError("Neither value has an uncertainty. Give one of them a ±.")
    en = difference / margin
    agrees = abs(en) <= 1
    apart = f"{100 * abs(difference) / reference.value:.2g}"
    side = f"{float(apart):g} % {'above' if difference >= 0 else 'below'} it"
    verdict = (
        f"Agrees with {label}: {side}, within what the uncertainties allow (En = {en:.2f})."
        if agrees
        else f"Disagrees with {label}: {side}, more than the uncertainties allow (En = {en:.2f})."
    )
    return Comparison(
        label=label,
        reference=reference,
        difference=Measured(
            value=difference, u=math.hypot(ours.u, reference.u), U95=margin, unit=ours.unit
        ),
        en=en,
        agrees=agrees,
        verdict=verdict,
    )


def _reach(measured: Measured, towards: float) -> float:
    """How far the 95 % interval extends on one side."""
    return abs(measured.ends[1 if towards > 0 else 0] - measured.value)


def same_temperature(first: Measured | Quantity, second: Measured | Quantity) -> bool:
    allowed = min(2 * math.hypot(first.u, second.u), ONE_TEMPERATURE)
    return abs(first.value - second.value) <= allowed + 1e-9


def temperature_mismatch(
    first: Measured | Quantity | None, second: Measured | Quantity | None
) -> Finding | None:
    """A finding unless two viscosities are known to be at one temperature."""
    if first is None or second is None:
        return Finding(
            code="temperature-unknown",
            message="A temperature is not stated, so the two values may not be at the same one.",
            advice="Give fluid.temperature for each: oils change by several per cent a kelvin.",
            severity="note",
        )
    if same_temperature(first, second):
        return None
    one, other = (f"{t.value - ZERO_CELSIUS:.2f} °C" for t in (first, second))
    return Finding(
        code="temperatures-differ",
        message=f"The values are at {one} and {other}, so they need not agree.",
        advice="Measure both at one temperature: oils change by several per cent a kelvin.",
    )
