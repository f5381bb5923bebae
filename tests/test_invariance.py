"""How a clip is turned or stored must not move the result out of its interval."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import viscotrack
from tools.simulator import Encoding, write_video
from viscotrack.tracker.media import iter_pictures

PLACE = "+48.8577+002.2950/"


@pytest.fixture(scope="module")
def original(clip):
    return list(iter_pictures(clip.path)), viscotrack.analyse(clip.path).viscosity


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.booleans(),
    st.sampled_from([0, 1, 3]),
    st.sampled_from(["libx264", "libx265", "libvpx-vp9"]),
    st.integers(16, 30),
)
def test_mirroring_turning_and_encoding_again(clip, original, tmp_path, mirror, turns, codec, crf):
    pictures, expected = original
    changed = (np.rot90(picture[:, ::-1] if mirror else picture, turns) for picture in pictures)
    path = write_video(changed, tmp_path / "copy.mkv", Encoding(codec, options={"crf": str(crf)}))
    result = viscotrack.analyse(path, clip.path.with_suffix(".toml"))
    assert result.viscosity.value == pytest.approx(expected.value, abs=expected.U95 / 2)


def test_the_place_of_filming_reaches_no_report(clip, original, tmp_path):
    encoding = Encoding(tags={"location": PLACE, "com.apple.quicktime.location.ISO6709": PLACE})
    path = write_video(original[0], tmp_path / "phone.mov", encoding)
    assert PLACE.encode() in path.read_bytes()
    files = viscotrack.save(
        viscotrack.analyse(path, clip.path.with_suffix(".toml")), tmp_path / "out"
    )
    assert not any(b"48.8577" in file.read_bytes() for file in files)
