"""The size of a ball that mirrors its room, against the size at which it was drawn."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from viscotrack.tracker.outline.silhouette import find_silhouette

HEIGHT, WIDTH = 20.0, 29.0


def silhouette(upper, lower, rough_radii, direction=(0.0, 1.0)):
    """Of a ball with these greys in its two halves, and a highlight, before a backdrop of 150."""
    y, x = (np.mgrid[:488, :488] - 243.5) / 8
    fine = np.where(np.hypot(y / HEIGHT, x / WIDTH) < 0.5, np.where(y < 0, upper, lower), 150.0)
    fine[np.hypot(y + 2, x - 6) < 3] = 255
    picture = cv2.GaussianBlur(
        cv2.resize(fine, (61, 61), interpolation=cv2.INTER_AREA), (0, 0), 0.7
    )
    seen = picture[..., None] + np.random.default_rng(0).normal(0, 2, (15, 61, 61, 1))
    shape = SimpleNamespace(direction=np.array(direction), radii=np.array(rough_radii))
    return find_silhouette(SimpleNamespace(seen=seen, behind=150.0), shape, binning=1)


def test_a_matt_ball_is_smooth_and_its_size_exact():
    found = silhouette(40, 40, (10, 14.5))
    assert 2 * found.radii == pytest.approx((HEIGHT, WIDTH), rel=0.02)
    assert found.roughness < 0.015


def test_a_half_that_mirrors_the_ceiling_still_counts_but_is_doubted():
    found = silhouette(185, 50, (6, 12))
    assert 2 * found.radii == pytest.approx((HEIGHT, WIDTH), rel=0.04)
    assert found.roughness > 0.05


def test_a_half_with_a_fifth_of_the_other_half_s_contrast_is_not_lost():
    found = silhouette(176, 20, (6, 12))
    assert 2 * found.radii == pytest.approx((HEIGHT, WIDTH), rel=0.06)


def test_the_radii_are_along_the_fall_and_across_it():
    found = silhouette(40, 40, (14.5, 10), direction=(1.0, 0.0))
    assert 2 * found.radii == pytest.approx((WIDTH, HEIGHT), rel=0.02)
