"""A falling-ball viscometer that works from video.

from viscotrack import analyse

result = analyse("drop.mp4")
print(result.viscosity.value, result.viscosity.U95)
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from viscotrack.core.errors import MeasurementError, SetupError, ViscotrackError
    from viscotrack.core.result import Result
    from viscotrack.report import summary

    from .api import analyse, calibrate, load, reduce, save, track

__version__ = "0.1.0"
__all__ = [
    "MeasurementError",
    "Result",
    "SetupError",
    "ViscotrackError",
    "analyse",
    "calibrate",
    "load",
    "reduce",
    "save",
    "summary",
    "track",
]


def __getattr__(name: str) -> Any:
    # Every subpackage imports this file first, so the API loads only when it is asked for.
    if name not in __all__:
        raise AttributeError(f"module 'viscotrack' has no attribute '{name}'")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
