"""Path-trace the small recordings in tests/calibration/glass/, so that the tests need no Mitsuba.

python -m tools.make_glass_tests
"""

from dataclasses import replace
from pathlib import Path

from .pathtracer.rigs import Rig
from .simulator import Ball, Camera, Drop, Liquid, Scene, Vessel, evenly

FOLDER = Path(__file__).parents[1] / "tests/calibration/glass"
_SCENE = Scene(
    speed=0.07,
    times=evenly(32, 15),
    drops=(Drop(release=0.0, start=0.006, x=0.001, z=-0.001),),
    ball=Ball(0.005, 7810),
    liquid=Liquid(height=0.17),
    vessel=Vessel(bore=0.036, headroom=0.03),
    ruler=None,
    camera=Camera((432, 768), 0.22, 0.33, pitch=3, roll=-0.8, tone=0.3, sharpening=0.4, noise=1),
)
_WIDE = replace(_SCENE, vessel=Vessel(0.065, 0.003, headroom=0.03))
_SQUARE = replace(_WIDE, vessel=replace(_WIDE.vessel, square=True))
RIGS = {
    "square": Rig(replace(_SQUARE, seed=108), "square", turn=0.06, corner=0.002, backdrop="strip"),
    "tapered": Rig(replace(_WIDE, seed=111), "tapered", taper=0.04, backdrop="strip"),
    "bath": Rig(replace(_SCENE, seed=108), "bath", "matt", surround=0.05, backdrop="wide"),
    "jacket": Rig(replace(_SCENE, seed=111), "jacket", "matt", surround=0.036, backdrop="strip"),
    "taped": Rig(replace(_SCENE, seed=108), "taped", backdrop="wide"),
    "touching": Rig(replace(_SCENE, seed=111), "touching", backdrop="wide"),
}

if __name__ == "__main__":
    from .pathtracer.filming import film

    for name, rig in RIGS.items():
        # With fewer paths, the denoiser wipes the ticks off a grey ruler.
        film(rig, FOLDER / f"{name}.mp4", quality=4 if name == "touching" else 1)
