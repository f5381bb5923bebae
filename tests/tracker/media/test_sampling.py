import numpy as np
import pytest

from viscotrack.tracker.media.sampling import median_of


@pytest.mark.parametrize("count", range(1, 15))
def test_the_median_is_that_of_sorting(count):
    planes = np.random.default_rng(count).integers(0, 255, (count, 30, 30), np.uint8)
    assert np.array_equal(median_of(list(planes)), np.sort(planes, axis=0)[count // 2])
