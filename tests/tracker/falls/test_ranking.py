"""Which tracklet comes first, and which belong with it, with no pictures."""

from types import SimpleNamespace

import numpy as np
import pytest

from viscotrack.tracker.falls.grouping import drops_like, is_explained_by
from viscotrack.tracker.falls.ranking import is_pointed_at, ranked
from viscotrack.tracker.falls.tracklets import Tracklet
from viscotrack.tracker.search.detections import Detection

UPRIGHT = SimpleNamespace(down=np.array([0, 1]))


def thing(x=50, start=0, way=400, speed=8, radius=8, strength=40, first=0, every=1, sway=0):
    steps = np.arange(0, abs(way) // speed + 1, every)
    places = np.column_stack([x + sway * (-1) ** steps, start + np.sign(way) * speed * steps])
    detections = [
        Detection(first + step, *xy, radius, strength, (-0.5, 0, 0), xy, 0)
        for step, xy in zip(steps.tolist(), places.tolist(), strict=True)
    ]
    return Tracklet(detections, np.array([0, np.sign(way)]))


@pytest.mark.parametrize(
    "worse",
    [{"way": 200}, {"way": -400}, {"strength": 8}, {"every": 2}, {"sway": 4}, {"radius": 60}],
)
def test_each_weakness_alone_puts_a_thing_behind_the_ball(worse):
    ball, other = thing(), thing(x=300, **worse)
    assert ranked([other, ball], UPRIGHT) == [ball, other]


def test_a_ball_stands_for_its_clearer_highlight():
    ball = thing(radius=16, strength=20)
    assert ranked([thing(x=55, radius=4, strength=200), ball], UPRIGHT) == [ball]


def test_later_balls_are_drops_if_their_speeds_suit_their_sizes():
    ball, again = thing(), thing(first=100)
    small, speck = (thing(first=200, radius=2, speed=speed, strength=9) for speed in (1, 8))
    other_tube = thing(x=300, first=100)
    assert drops_like(ball, [ball, again, speck, small, other_tube]) == [ball, again, small]


def test_a_shadow_and_the_ball_in_the_air_are_explained_but_a_second_tube_is_not():
    ball = thing(start=200, first=5)
    assert is_explained_by(thing(x=90, start=210, first=5, strength=10), ball)
    assert is_explained_by(thing(way=200, speed=40), ball)
    assert not is_explained_by(thing(x=300, start=200, first=25), ball)


@pytest.mark.parametrize(
    ("point", "frame", "is_hit"),
    [((60, 250), None, True), ((80, 250), None, False), ((50, 200), 2, True), ((50, 0), 2, False)],
)
def test_a_point_picks_a_fast_ball_also_between_its_pictures(point, frame, is_hit):
    hints = SimpleNamespace(point=np.array(point), point_frame=frame)
    assert is_pointed_at(thing(speed=100), hints, list(range(5))) == is_hit
