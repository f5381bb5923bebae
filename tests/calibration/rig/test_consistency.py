import pytest

from viscotrack.calibration.rig.consistency import Consistency
from viscotrack.calibration.rig.solving import Estimate


def mistake(chance, apart, u=0.05, other="ball0"):
    alone = {"tube": Estimate(0, {"": 0.01**2}), other: Estimate(apart, {"": u**2})}
    return Consistency(alone).expected_mistake(chance)


def test_weak_edges_that_the_ball_half_contradicts_are_doubted_by_most_of_the_difference():
    # Odds of 1 to 4, times (0.051 / 0.206) exp(3.77 − 0.23), are 2.12: a chance of 0.68.
    assert mistake(0.2, 0.14) == pytest.approx(0.68 * 0.14 * 0.962 * 0.939, rel=0.01)


def test_edges_that_are_plain_or_that_the_ball_confirms_are_not():
    assert max(mistake(0.01, 0.05), mistake(0.2, 0.01)) < 0.001


def test_nor_are_those_that_a_good_ruler_outweighs():
    assert mistake(0.2, 0.025, u=0.001, other="marks") < 1e-4
