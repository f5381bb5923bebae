"""What a phone can do with the link, and each refusal."""

import contextlib
import io
import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import httpx
import pytest
import uvicorn
from pypdf import PdfReader

from tests.app.page.bench import table
from tests.app.page.phones import Phone, tiny_video, until
from viscotrack.app.page import workspace
from viscotrack.app.page.phone import limits, link
from viscotrack.app.page.phone.limits import PhoneLimits
from viscotrack.app.page.work.model import Work
from viscotrack.app.page.work.scopes import keys_of
from viscotrack.core.errors import SetupError
from viscotrack.core.setup import KEYS

OWNERS = {
    "ball.diameter": "4.00 mm",
    "ball.mass": "0.262 g",
    "tube.diameter": "40.0 mm",
    "tube.liquid_height": "200 mm",
    "fluid.density": "1260 kg/m3",
    "ruler.tick": "2 mm",
    "camera.distance": "420 mm",
}


@pytest.fixture
def classroom(serving):
    """Gives the owner's client, and a function that makes a phone."""
    with contextlib.ExitStack() as stack:

        def start(**limits):
            api = stack.enter_context(serving(phone_limits=PhoneLimits(**limits)))

            def phone():
                new = Phone(api.post("phones")["link"])
                stack.callback(new.http.close)
                return new

            return api, phone

        yield start


@pytest.fixture
def stored(tmp_path):
    """The files of inputs and of unfinished uploads."""
    patterns = ("inputs/*/input/*", "unfinished-uploads/*")
    return lambda: [file for each in patterns for file in (tmp_path / "work").glob(each)]


@pytest.fixture
def setup_of(tmp_path):
    def keys(id):
        work = Work(**json.loads((tmp_path / "work/work.json").read_bytes())["work"])
        return keys_of(work, work.input(id))

    return keys


def refusal(answer):
    return answer.status_code, answer.json()["error"]


def test_it_is_off_until_asked_for_and_has_a_new_key_each_time(classroom):
    api, phone = classroom()
    assert api.get("phones")["link"] is None
    assert "off" in api.refusal("GET", "phones/code.svg")
    first = phone()
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{22}/", first.link)  # 22 × 6 bits.
    first.send(tiny_video())
    assert api.call("DELETE", "phones").json()["link"] is None
    with pytest.raises(httpx.TransportError):
        first.view()
    second = phone()
    old = urlsplit(second.link)._replace(path=urlsplit(first.link).path).geturl()
    assert second.http.get(old).status_code == 403
    assert len(api.state()["inputs"]) == 1


def test_without_the_key_there_is_nothing(classroom, stored):
    api, phone = classroom()
    one = phone()
    root, key, _ = one.link.rsplit("/", 2)
    for start in (root, f"{root}/{key[:-1]}", f"{root}/{key}x", f"{root}/ü"):
        for path in (
            "/",
            "/static/icon.svg",
            "/manual/review-page.md",
            "/api/recordings",
            "/api/state",
        ):
            answer = one.http.get(start + path)
            assert (answer.status_code, "Scan the code" in answer.text) == (403, True)
        sent = one.http.post(f"{start}/api/recordings?name=a&sample.name=a", content=tiny_video())
        assert sent.status_code == 403
    assert (api.state()["inputs"], stored()) == ([], [])


def test_the_key_opens_none_of_the_owners_routes_whatever_the_host(classroom):
    api, phone = classroom()
    one = phone()
    id = one.send(tiny_video())
    routes = ["state", "view", "about", "phones", "work-file", "export/json", "undo", "values"]
    routes += ["uploads/sample", f"inputs/{id}", f"inputs/{id}/frames/0"]
    for host in (urlsplit(one.link).netloc, urlsplit(api.address).netloc, "localhost"):
        for route in routes:
            for method in ("GET", "POST", "DELETE"):
                answer = one.http.request(method, f"api/{route}", headers={"host": host})
                assert answer.status_code == 404
    for name in ("static/main.js", "static/phone/..%2Fmain.js", "manual/..%2FREADME.md"):
        assert one.http.get(name).status_code == 404


def test_a_phone_sees_only_its_own_even_under_anothers_name(classroom):
    api, phone = classroom()
    first, second = phone(), phone()
    id = first.send(tiny_video(1), "Team", name="private.mp4")
    assert second.view()["recordings"] == []
    for file in ("track.png", "report.pdf"):
        others, absent = (second.http.get(f"api/recordings/{i}/{file}") for i in (id, "0" * 16))
        assert refusal(others) == refusal(absent) == (400, "This phone has sent no such recording.")
    second.send(tiny_video(1), "team")
    first.send(tiny_video(2), "TEAM")
    assert [each["sample"] for each in api.get("phones")["arrived"]] == ["Team", "team (2)", "Team"]
    assert "private" not in json.dumps(second.results())
    second.http.cookies.clear()
    assert "cookie" in refusal(second.http.get("api/recordings"))[1]


def test_its_report_leaves_out_what_the_owner_puts_in_its_sample(classroom, clip):
    api, phone = classroom()
    api.post("values/file", content=clip.path.with_suffix(".toml").read_bytes(), name="rig.toml")
    one = phone()
    id = one.send(clip.path.read_bytes())
    sample = api.view(id)["selected"]["sample"]
    api.post("uploads/input", content=table(), name="owners.csv", sample=sample)
    api.state()
    [shown] = one.results()
    pages = PdfReader(io.BytesIO(one.http.get(f"api/recordings/{id}/report.pdf").content)).pages
    text = " ".join(page.extract_text() for page in pages)
    assert ("video.mp4" in text, "owners" in text + json.dumps(shown)) == (True, False)
    assert [key for key in KEYS if key in text] == []


def test_each_section_is_the_owners_or_the_phones_and_never_a_mix(classroom, setup_of):
    api, phone = classroom()
    api.post("setup", OWNERS)
    one, name = phone(), {"sample.name": "Group 1"}
    assert ["Ball mass", "0.262 g"] in one.view()["offered"]["ball"]
    own = {"ball.diameter": "3.00 mm", "tube.outer_diameter": "30.0 mm"}
    first = one.send(tiny_video(1), keys=own | {"ball.material": ""})
    second = one.send(tiny_video(2))
    assert setup_of(first) == own | name | {"fluid.density": "1260 kg/m3"}
    assert setup_of(second) == {k: v for k, v in OWNERS.items() if k != "camera.distance"} | name
    assert api.view(api.view()["samples"][0]["id"])["form"]["values"] == OWNERS
    assert ["Ball diameter", "4.00 mm"] in phone().view()["offered"]["ball"]


def test_the_same_recording_again_corrects_its_values(classroom, setup_of, stored):
    api, phone = classroom()
    one = phone()
    id = one.send(tiny_video(), "Grup 1", {"ball.diameter": "2.0 mm"})
    assert one.send(tiny_video(), "Group 1", {"ball.diameter": "4.0 mm"}) == id
    assert setup_of(id) == {"sample.name": "Group 1", "ball.diameter": "4.0 mm"}
    assert [each["name"] for each in api.view()["samples"]] == ["Sample 1", "Group 1"]
    assert len(stored()) == 1


def test_thirty_phones_at_once_are_neither_lost_nor_mixed_up(classroom, setup_of, tmp_path):
    api, phone = classroom()
    phones, videos = [phone() for _ in range(30)], [tiny_video(n) for n in range(30)]

    def send(n):
        return phones[n].send(videos[n], f"Group {n}", {"ball.diameter": f"3.{n:02} mm"})

    with ThreadPoolExecutor(30) as pool:
        ids = list(pool.map(send, range(30)))
    assert len(api.get("phones")["arrived"]) == 30
    for n, id in enumerate(ids):
        [file] = (tmp_path / "work/inputs" / id / "input").iterdir()
        assert file.read_bytes() == videos[n]
        assert setup_of(id) == {"sample.name": f"Group {n}", "ball.diameter": f"3.{n:02} mm"}
        assert [each["id"] for each in phones[n].view()["recordings"]] == [id]


@pytest.mark.parametrize("how", ["closed", "silent", "turned off"])
def test_a_broken_upload_leaves_nothing_and_can_be_sent_again(classroom, stored, how):
    api, phone = classroom(silence=2 if how == "silent" else 600)
    with phone().half_sent(tiny_video()) as connection:
        until(stored)
        if how == "closed":
            connection.close()
        elif how == "turned off":
            api.call("DELETE", "phones")
        until(lambda: not stored())
    assert [sample["inputs"] for sample in api.view()["samples"]] == [[]]
    phone().send(tiny_video())
    assert [file.read_bytes() for file in stored()] == [tiny_video()]


def test_a_disk_that_fills_at_the_last_step_leaves_nothing(classroom, stored, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    one = classroom()[1]()
    monkeypatch.setattr(workspace, "save_work", full)
    assert "No space left" in refusal(one.post(tiny_video()))[1]
    assert (one.view()["recordings"], stored()) == ([], [])


def test_what_is_no_video_or_no_value_is_refused_with_its_cause(classroom, stored):
    api, phone = classroom()
    one, video = phone(), tiny_video()
    for cause, answer in {
        "not a video": one.post(table(), name="track.csv"),
        "Copy the original": one.post(video[: len(video) // 2]),
        "empty": one.post(b""),
        "Give the sample a name": one.post(video, " "),
        "at most 80 characters": one.post(video, "x" * 81),
        "Ball diameter: ": one.post(video, keys={"ball.diameter": "4 kg"}),
        "can give only": one.post(video, keys={"sample.calibrate_with": "Sample 1"}),
    }.items():
        assert (answer.status_code, cause in answer.json()["error"]) == (400, True), answer.text
    assert (len(api.view()["samples"]), stored()) == (1, [])


def test_size_has_a_limit_whether_or_not_it_is_declared(classroom, stored):
    one = classroom(size=10_000)[1]()
    asked = one.http.get("api/admission", params={"size": 10_001, "sample.name": "a"})
    for answer in (asked, one.post(bytes(10_001)), one.post(iter([bytes(6000)] * 2))):
        assert (answer.status_code, "limit of 0.01 MB" in answer.text) == (413, True)
    assert stored() == []


def test_counts_have_limits_and_removing_makes_room(classroom):
    api, phone = classroom(recordings_of_one=1, recordings=2)
    first, second, third = phone(), phone(), phone()
    id = first.send(tiny_video(1))
    answer = first.post(tiny_video(2))
    assert (answer.status_code, "1 recordings from this phone" in answer.text) == (429, True)
    second.send(tiny_video(3))
    answer = third.post(tiny_video(4))
    assert (answer.status_code, "2 recordings from phones" in answer.text) == (429, True)
    api.call("DELETE", f"inputs/{id}")
    third.send(tiny_video(4))
    assert first.view()["recordings"] == [{"id": id, "status": "removed"}]


def test_rates_have_limits_and_one_phone_does_not_use_up_anothers_requests(classroom):
    _, phone = classroom(requests_a_minute=3, uploads_a_minute=1)
    first, second = phone(), phone()
    assert [first.http.get("api/form").status_code for _ in range(4)] == [200, 200, 200, 429]
    second.send(tiny_video(1))
    answer = second.post(tiny_video(2))
    assert (answer.status_code, "Wait a minute" in answer.text) == (429, True)


def test_a_rate_limit_lifts_after_a_minute(monkeypatch):
    clock, rate = [0.0], limits.RateLimit(2)
    monkeypatch.setattr(limits.time, "monotonic", lambda: clock[0])
    reached = []
    for clock[0] in (0, 30, 59, 61, 62):
        reached.append(rate.is_reached())
        if not reached[-1]:
            rate.count()
    assert reached == [False, False, True, False, True]


def test_the_manual_states_the_limits(api):
    text, usual = api.http.get("/manual/review-page.md").text, PhoneLimits()
    assert f"{usual.size / 1e6:,g} MB" in text
    assert f"{usual.recordings_of_one} from one phone, and {usual.recordings} from all" in text
    assert f"{usual.uploads_a_minute} a minute from all" in text
    assert f"{usual.requests_a_minute} a minute from one" in text


@pytest.mark.parametrize("host", [[], ["--host", "127.0.0.1"]])
def test_serve_prints_the_link(run, tmp_path, monkeypatch, host):
    monkeypatch.setattr(link, "own_address", lambda: pytest.fail() if host else "127.0.0.1")
    monkeypatch.setattr(uvicorn.Server, "run", lambda self, sockets: None)
    words = ("serve", "--no-browser", "--port", "0", "--work", tmp_path, *host)
    assert "Phones" not in run(*words).out
    assert re.search(r"at http://127\.0\.0\.1:\d+/[\w-]{22}/\n", run(*words, "--phone").out)


def test_no_network_and_a_foreign_address_are_explained(monkeypatch):
    def unreachable(*_, **__):
        raise OSError

    monkeypatch.setattr(socket, "socket", unreachable)
    monkeypatch.setattr(socket, "create_server", unreachable)
    with pytest.raises(SetupError, match="Join the phone's network"):
        link.own_address()
    with pytest.raises(SetupError, match="not an address of this computer"):
        link.PhoneLink(None, None, "127.0.0.1", 0).turn_on()
