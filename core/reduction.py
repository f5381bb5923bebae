"""What the physics hands on: a viscosity, how it was reached, and its budget."""

from .measured import Measured
from .record import Record


class BudgetLine(Record):
    """One input's part in the viscosity's uncertainty, or the velocity's where there is none."""

    name: str
    label: str
    value: float
    u: float
    unit: str
    sensitivity: float
    """The result's unit per this input's unit."""
    share: float
    """Fraction of the variance; the shares sum to 1."""
    assumed: bool
    dof: float | None = None
    shared: bool = False
    """Other drops with the same name and value have the same error."""
    remedy: str = ""


class Step(Record):
    """One correction on the way from plain Stokes to the result."""

    label: str
    factor: float
    viscosity: float


class Alternative(Record):
    """What another drag model would have given."""

    name: str
    label: str
    viscosity: float | None
    in_range: bool
    valid_range: str


class MonteCarlo(Record):
    """The check of the linear budget by GUM Supplement 1."""

    trials: int
    seed: int
    mean: float
    u: float
    interval: tuple[float, float]
    adopted: bool
    """The linear interval was not adequate, so the result carries this one."""


class Comparison(Record):
    """Our value against another."""

    label: str
    reference: Measured
    difference: Measured
    en: float
    agrees: bool
    verdict: str


class Reduction(Record):
    """One drop, or one set of readings from another instrument."""

    method: str = "falling-ball"
    model: str = ""
    """The equation or drag model used, in words."""
    terminal_velocity: Measured | None = None
    tau: Measured | None = None
    tau_predicted: float | None = None
    viscosity: Measured | None = None
    kinematic_viscosity: Measured | None = None
    reynolds: float | None = None
    drag_factor: float | None = None
    diameter_ratio: float | None = None
    ball_diameter: float | None = None
    shear_rate: float | None = None
    temperature: Measured | None = None
    budget: tuple[BudgetLine, ...] = ()
    """Largest share first."""
    improve_first: str = ""
    steps: tuple[Step, ...] = ()
    """The first is plain Stokes."""
    alternatives: tuple[Alternative, ...] = ()
    monte_carlo: MonteCarlo | None = None
    comparison: Comparison | None = None
