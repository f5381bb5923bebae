import numpy as np
import pytest

from tests.tracker.outline.drawn import DOWN, cover, noisy, shape
from viscotrack.tracker.outline.appearance import learn_appearance, overflows
from viscotrack.tracker.outline.closeups import CloseUps
from viscotrack.tracker.outline.consistency import consistency_of


def differences(picture, contrast=(-100, 0, 0)):
    return noisy([picture[..., None] * contrast] * 15, 2)


def test_the_first_look_gives_the_place_and_the_size():
    appearance = learn_appearance(differences(cover((3, -2), (8, 11))), DOWN)
    assert appearance.offset == pytest.approx([3, -2], abs=0.2)
    assert appearance.shape.radii == pytest.approx([8, 11], abs=0.7)


def test_a_ball_of_colour_alone_is_found_by_its_colour():
    appearance = learn_appearance(differences(cover(), (0, 0, 40)), DOWN)
    assert abs(appearance.mixture[2]) > 0.99
    moved = differences(cover((5, -4)), (0, 0, 40))[0] @ appearance.mixture
    assert appearance.find(moved) == pytest.approx([5, -4], abs=0.5)


def test_a_polished_ball_is_taken_whole_and_not_as_its_dark_cap():
    cap = cover() * cover((0, 9), (5, 14))
    appearance = learn_appearance(differences(cap - 0.2 * (cover() - cap)), DOWN)
    assert appearance.offset == pytest.approx([0, 0], abs=1)
    assert appearance.shape.radii == pytest.approx([10, 10], abs=1)


def test_noise_alone_has_no_appearance():
    assert learn_appearance(differences(0 * cover()), DOWN) is None


def test_close_ups_are_too_small_only_for_what_reaches_their_border():
    assert not overflows(differences(cover(radii=(18, 18))))
    assert overflows(differences(cover(radii=(28, 28))))


def scores(pictures, fitted=10):
    """`fitted` is the radius of the fitted shape, and the silhouette's is 10."""
    behind = np.full((len(pictures), *pictures[0].shape, 1), 190, np.float32)
    seen = noisy(behind - 120 * np.array(pictures)[..., None], 1)
    closeups = CloseUps(seen, behind, np.zeros((len(seen), 2)))
    return consistency_of(closeups, shape((fitted, fitted)), np.array([10, 10]))


def failing(pictures):
    """The measures that are clearly above nothing."""
    found = scores(pictures)
    return {name for name in ("clutter", "attachment", "change") if getattr(found, name) > 0.35}


def test_a_ball_whose_core_alone_was_fitted_is_attached_to_nothing_past_its_silhouette():
    found = scores([cover()] * 7, fitted=4.5)
    assert found.attachment_to_silhouette < 0 < 0.15 < found.attachment


def test_a_plain_ball_is_consistent():
    assert failing([cover()] * 7) == set()


def test_the_tip_of_a_rod_is_attached():
    assert failing([np.maximum(cover(), cover((0, -24), (24, 8)))] * 7) == {"attachment"}


def test_a_thing_that_comes_and_goes_changes():
    assert failing([cover() * strength for strength in np.linspace(0, 2, 7)]) == {"change"}


def test_an_opaque_ball_before_a_changing_backdrop_keeps_its_look():
    behind = np.linspace(80, 250, 7, dtype="f4")[:, None, None, None] * np.ones((49, 49, 1), "f4")
    seen = noisy(behind + (70 - behind) * cover()[..., None], 1)
    found = consistency_of(CloseUps(seen, behind, np.zeros((7, 2))), shape(), np.array([10, 10]))
    assert found.change < 0.25


def test_surroundings_that_change_are_clutter():
    around = [(1 - cover()) * offset for offset in np.linspace(-1, 1, 7)]
    assert failing([cover() + each for each in around]) == {"clutter"}
