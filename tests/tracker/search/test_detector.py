"""Most pictures are not searched all over, and nothing may be lost by that."""

import pytest

from tests.tracker.painting import disc, painted, tracked
from viscotrack.tracker.search.blobs import BlobFinder


@pytest.mark.parametrize("first", range(30, 34))
def test_the_shortest_fall_is_seen_whole_wherever_it_begins(first, tmp_path):
    path = painted([disc(100, 40, 55, frames=(first, first + 4))], tmp_path, 44)
    (track,) = tracked(path).tracks
    assert track.frame.tolist() == list(range(first, first + 5))


def test_a_second_ball_is_seen_from_its_first_frame_while_one_is_followed(tmp_path, monkeypatch):
    searches, search = [], BlobFinder.blobs
    monkeypatch.setattr(BlobFinder, "blobs", lambda *given: searches.append(1) or search(*given))
    balls = [disc(100, 20, 4, frames=(0, 70)), disc(100, 20, 4, frames=(33, 103))]
    first, second = tracked(painted(balls, tmp_path, 104)).tracks
    assert first.frame.tolist() == list(range(71))
    assert second.frame.tolist() == list(range(33, 104))
    assert len(searches) < 52


def test_two_like_things_side_by_side_need_no_search_all_over(tmp_path, monkeypatch):
    searches, search = [], BlobFinder.blobs
    monkeypatch.setattr(BlobFinder, "blobs", lambda *given: searches.append(1) or search(*given))
    pair = [disc(x, 20, 0.5, 2, frames=(20, 60)) for x in (96, 104)]
    tracked(painted(pair, tmp_path, 44))
    assert len(searches) < 24


def test_a_slow_ball_is_interpolated_and_its_repeated_frames_still_show(tmp_path, monkeypatch):
    windows, refound = [], BlobFinder.refound
    monkeypatch.setattr(BlobFinder, "refound", lambda *given: windows.append(1) or refound(*given))

    def ball(picture, frame, view):
        disc(100, 20, 1.5, 8)(picture, frame // 2 * 2, view)

    (track,) = tracked(painted([ball], tmp_path, 100)).tracks
    assert len(windows) < 30
    assert [finding.code for finding in track.findings] == ["repeated-frames"]
    assert track.xy[:, 1] == pytest.approx(20 + 1.5 * (track.frame // 2 * 2), abs=0.3)
