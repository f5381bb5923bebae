"""Many drops, combined."""

from .findings import Finding
from .measured import Measured
from .record import Record
from .reduction import BudgetLine, Comparison


class Group(Record):
    """The drops at one temperature."""

    temperature: Measured | None
    drops: tuple[int, ...]
    """Places in the result's list of drops, from 0."""
    outliers: tuple[int, ...] = ()
    """Those of them that stand apart. They still count."""
    viscosity: Measured
    kinematic_viscosity: Measured | None = None
    budget: tuple[BudgetLine, ...] = ()
    improve_first: str = ""
    birge_ratio: float | None = None
    """Scatter between the drops over what their budgets explain."""
    flow_index: Measured | None = None
    """The n of viscosity ∝ shear rate^(n − 1), where the shear rates differ enough."""
    comparison: Comparison | None = None


class TemperatureFit(Record):
    """A law of viscosity against temperature."""

    law: str
    equation: str
    parameters: dict[str, Measured]
    curve: tuple[tuple[float, float, float], ...]
    """Temperature, viscosity and its U95 across the measured range, for plotting."""
    relative_rms: float


class Series(Record):
    groups: tuple[Group, ...] = ()
    temperature_fits: tuple[TemperatureFit, ...] = ()
    findings: tuple[Finding, ...] = ()
