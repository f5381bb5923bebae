"""The instruments. Each is one file: its inputs, its equation and its valid range."""

from . import (
    calibrated_ball,
    capillary,
    concentric_cylinders,
    cone_plate,
    falling_ball,
    falling_cylinder,
    gas_capillary,
    parallel_discs,
    rolling_ball,
)
from .method import Method

METHODS: dict[str, Method] = {
    "falling-ball": falling_ball.METHOD,
    "calibrated-ball": calibrated_ball.METHOD,
    "rolling-ball": rolling_ball.METHOD,
    "falling-cylinder": falling_cylinder.METHOD,
    "capillary": capillary.METHOD,
    "gas-capillary": gas_capillary.SINGLE,
    "gas-capillary-series": gas_capillary.SERIES,
    "concentric-cylinders": concentric_cylinders.METHOD,
    "cone-plate": cone_plate.METHOD,
    "parallel-discs": parallel_discs.METHOD,
}
