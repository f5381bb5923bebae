"""What calibration hands on: the scale, and a track in metres."""

from dataclasses import dataclass
from typing import Literal

from .findings import Finding
from .measured import Influence, Measured
from .record import Floats, Mask, Record
from .rig import BallPlace


class Tick(Record):
    """One ruler mark that was used."""

    x: float
    y: float
    position: float
    """Metres along the ruler, from an arbitrary zero."""
    residual: float
    """Pixels along the ruler, from the fitted map."""
    major: bool = False


class PixelMap(Record):
    """A pinhole camera with radial distortion, looking at the ruler's plane.

    docs/rig-fit.md gives the equations. Pixels count from `centre`, in units of `radius`.
    """

    centre: tuple[float, float]
    radius: float
    axis: tuple[float, float]
    """Unit vector along the ruler."""
    side: float
    """How far the ruler passes from the centre."""
    coefficients: tuple[float, ...]
    """Zero and gain in metres, then perspective, then two terms of distortion."""
    covariance: tuple[tuple[float, ...], ...]
    fan: float = 0.0
    """How fast the ticks turn along the ruler, which shows how far they face aside."""


class Scale(Record):
    """Pixels to metres in the ruler's own plane, in the backdrop's pixels."""

    kind: Literal["ruler", "points", "given", "bands", "tube", "ball"]
    """The last three have no map: `Source.rig` says how the scale runs over the picture."""
    mean: Measured
    """In px/m, the mean along the ruler."""
    description: str
    ticks: tuple[Tick, ...] = ()
    """For two points, those points."""
    findings: tuple[Finding, ...] = ()
    map: PixelMap | None = None
    """None where `mean` holds everywhere."""
    size: tuple[int, int] | None = None
    """Width and height of the recording, where they are known."""
    relative_u: float = 0.0
    """The part of the uncertainty that is the same everywhere, as of the printed length."""
    assumed: bool = False
    """Nobody stated that part."""


@dataclass(frozen=True)
class Fall:
    """A track in true metres, one entry for each of the track's positions."""

    t: Floats
    s: Floats
    """Distance along the fall from the first position, positive the way the ball goes."""
    sideways: Floats | None = None
    """Distance across the fall, for comparing scatter along and across."""
    u: Floats | None = None
    on_scale: Mask | None = None
    """Where the ruler's ticks reach. None where that does not apply."""
    u_trend: float = 0.0
    """The standard uncertainty of how fast the scale changes along the fall, as a share for each
    metre. An unknown camera pitch makes a steady speed seem to change by that much."""


@dataclass(frozen=True)
class ScaleDoubts:
    """What the scale and the optics leave uncertain, over the fitted part of one fall."""

    influences: tuple[Influence, ...] = ()
    findings: tuple[Finding, ...] = ()
    optics_factor: float | None = None
    """True speed over the speed that the ruler alone would give."""
    place: BallPlace | None = None
