"""After a run: the keys that it did not use, the values that look mistyped, and the temperature."""

from collections.abc import Sequence

from ..core.findings import Finding
from ..core.reduction import Reduction
from ..core.setup import Setup
from ..core.setup.usage import unread, unused_keys
from ..core.track import Tracking
from .liquids import usual_temperature_coefficient
from .methods import METHODS
from .mistakes import likely_mistakes
from .plausibility import unlike_its_name

_DESCRIPTIVE = (
    *("sample.", "report.", "certificate."),
    *("fluid.name", "fluid.temperature", "fluid.reference_viscosity", "ball.material"),
)
_OF_THE_TRACKING = ("camera.rate", "camera.readout", "search.", "track.", "table.")
_OF_THE_FIT = ("fit.", "ball.diameter", "tube.diameter", "tube.width")
_OF_THE_OPTICS = (
    *("camera.distance", "fluid.refractive_index", "ruler.position", "ruler.offset"),
    *("tube.wall", "tube.outer_diameter", "tube.off_axis"),
    *("tube.bath", "tube.jacket", "tube.front_to_back"),
)
_OF_THE_PICTURE = ("ruler.", "tube.edges")
_SCALES = ("ruler.scale", "ruler.points", "ruler.length", "ruler.image")


def audit(
    setup: Setup, method: str, drops: Sequence[Reduction], tracking: Tracking | None = None
) -> tuple[Finding, ...]:
    """What to say of the setup, once `drops` are reduced. Typed readings have no tracking."""
    idle = _idle(setup, tracking, any(drop.viscosity or drop.kinematic_viscosity for drop in drops))
    suspicions = likely_mistakes(setup, method)
    return (
        *(_implausible(key, suspicion) for key, suspicion in suspicions.items() if key not in idle),
        *unlike_its_name(drops, setup.fluid, tracking is not None),
        *unused_keys(
            idle,
            _expected(method, tracking),
            "for this input" if tracking else "for typed readings",
        ),
        # A certificate's two temperatures give the slope, when the drops are combined.
        *(_temperature(drops) if len(setup.certificate.viscosity) < 2 else ()),
    )


def _idle(setup: Setup, tracking: Tracking | None, is_reduced: bool) -> list[str]:
    """The reduction records what it reads. The steps before it are cached, and named here."""
    served: tuple[str, ...] = ()
    if tracking:
        served = _OF_THE_FIT + _OF_THE_OPTICS + _OF_THE_PICTURE * (tracking.unit == "px")
        # A table's reader reports on the tracking's keys itself, and a recording needs no table.*.
        served += _OF_THE_TRACKING if tracking.time_base.kind == "table" else _OF_THE_TRACKING[:-1]
    elif "tube.diameter" in setup.read and "tube.diameter" not in setup.text:
        served = ("tube.outer_diameter", "tube.wall")
    # An equation that stopped short has not read all that it needs.
    keys = unread(setup) if is_reduced else unread(setup, _OF_THE_PICTURE)
    sections = tuple(name for name in _DESCRIPTIVE if name.endswith("."))
    return [key for key in keys if not (key in _DESCRIPTIVE or key.startswith(served + sections))]


def _expected(method: str, tracking: Tracking | None) -> dict[str, tuple[str, str]]:
    """The keys that a user would expect to count here, with why they did not and what to do."""
    displaced = ("since the other keys give the result without it", "Keep the keys of one way.")
    expected = dict.fromkeys(METHODS[method].keys, displaced)
    for size in ("capillary.diameter", "capillary.length"):  # They also describe the instrument.
        expected.pop(size, None)
    expected["fluid.temperature_coefficient"] = (
        "since no temperature is given",
        "Give fluid.temperature with its ±.",
    )
    expected["tube.incline"] = (
        f"since the {method} method takes no incline",
        "For a ball that rolls down a tube, choose the rolling-ball method.",
    )
    if tracking and not any(track.corrected for track in tracking.tracks):
        in_lengths = (
            "since the file's positions are already lengths",
            "If the program that wrote them was never calibrated, export them in pixels. "
            "If they are pixels under another name, give table.unit: px.",
        )
        expected |= dict.fromkeys(_SCALES, in_lengths)
    return expected


def _implausible(key: str, suspicion: str) -> Finding:
    return Finding(
        code="implausible-value",
        message=f"{key}: {suspicion}",
        advice="It was used as typed. Check it before you use the result.",
    )


def _temperature(drops: Sequence[Reduction]) -> list[Finding]:
    """For a liquid whose change with temperature is not known."""
    drop = next((drop for drop in drops if drop.viscosity), None)
    if not (drop and drop.viscosity) or METHODS[drop.method].for_gases:
        return []
    if any(line.name == "fluid.temperature" for line in drop.budget):
        return []
    usual = usual_temperature_coefficient(drop.viscosity.value)
    message = (
        "The temperature's uncertainty is not in the budget. Most liquids as thick as this change "
        f"by about {100 * usual:.0f} % for each kelvin"
    )
    wanted = "" if drop.temperature else "fluid.temperature with its ±, and "
    if drop.temperature:
        doubt = drop.temperature.U95
        message += f", so ± {doubt:.2g} K would add about ± {100 * usual * doubt:.2g} %"
    return [
        Finding(
            code="temperature-not-in-budget",
            message=f"{message}.",
            advice=f"Give {wanted}fluid.temperature_coefficient.",
            severity="note",
        )
    ]
