import numpy as np
import pytest

from tests.tracker.outline.drawn import HALF, cover, noisy, shape
from viscotrack.tracker.outline.ellipse import Rims, fit_outlines

CENTRES = np.random.default_rng(1).integers(-4, 5, (12, 2)) / 8
WALL = np.full((2 * HALF + 1,) * 2, 190, np.float32)


def balls(centres=CENTRES, behind=WALL, **drawing):
    return np.array([behind + cover(centre, **drawing) * (50 - behind) for centre in centres])


def fitted(seen, first, behind=WALL, reshape=False):
    x, y = first.ring()
    rings = (np.broadcast_to(each, seen.shape)[:, y + HALF, x + HALF] for each in (seen, behind))
    return fit_outlines(Rims(x, y, *rings), first, np.zeros((len(seen), 2)), 7, reshape)


def test_the_centre_is_found_to_a_fiftieth_of_a_pixel():
    assert fitted(noisy(balls(), 0.5), shape()).centre == pytest.approx(CENTRES, abs=0.02)


def test_the_radii_are_found_from_a_wrong_first_look():
    found = shape((9, 15))
    for _ in range(2):
        found = fitted(noisy(balls(radii=(10, 14)), 1), found, reshape=True).shape
    assert found.radii == pytest.approx([10, 14], rel=0.01)


def test_the_stated_uncertainty_is_the_scatter_of_independent_noise():
    outlines = fitted(noisy(balls([(0, 0)]).repeat(200, axis=0), 4), shape())
    assert outlines.centre.std(axis=0) / np.median(outlines.u) == pytest.approx(1, abs=0.3)


def test_a_highlight_at_the_rim_does_not_pull_the_centre():
    glints = np.array([cover(centre + np.array([5, 6]), (1.5, 1.5)) for centre in CENTRES])
    seen = noisy(balls() + 200 * glints, 1)
    assert fitted(seen, shape()).centre == pytest.approx(CENTRES, abs=0.1)


def test_a_stripe_behind_the_ball_does_not_pull_the_centre():
    striped = WALL.copy()
    striped[HALF + 6 : HALF + 11] = 110
    outlines = fitted(noisy(balls(behind=striped), 1), shape(), striped)
    assert outlines.centre == pytest.approx(CENTRES, abs=0.06)


def test_a_part_of_the_rim_outside_the_picture_is_left_out():
    seen = noisy(balls(), 1)
    seen[:, :, HALF + 8 :] = np.nan
    assert fitted(seen, shape()).centre == pytest.approx(CENTRES, abs=0.06)


def test_a_picture_without_the_ball_has_no_contrast():
    seen = noisy([balls()[0], WALL], 1)
    with_ball, without = fitted(seen, shape()).contrast
    assert with_ball == pytest.approx(140, rel=0.1)
    assert without == pytest.approx(0, abs=2)
