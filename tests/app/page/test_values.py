"""Each value belongs to one thing, and no edit loses another."""

import io
import json
import tomllib
import zipfile

import pytest
from PIL import Image

import viscotrack
from tests.app.page.bench import SETUP, STOKES, table
from tests.helpers import ROOT
from tools.simulator import Scene, frames
from viscotrack.app.setup.files import read_setup_file

BY_FRAME = b"frame,y (mm)\n" + b"".join(b"%d,%d\n" % (n, 5 * n) for n in range(20))


def add(api, name, content=None, sample=None):
    sample = sample or api.view()["samples"][0]["id"]
    return api.post("uploads/input", content=content or table(), name=name, sample=sample)["id"]


def values(api, id):
    return api.view(id)["form"]["values"]


def result(api, **part):
    api.state()
    return json.loads(api.download("export/json", **part))


@pytest.mark.parametrize("route", ["values", "setup"])
def test_a_frame_rate_stays_with_its_input(api, route):
    api.post("setup", SETUP)
    timed, counted = add(api, "timed.csv"), add(api, "counted.csv", BY_FRAME)
    api.post(route, {"camera.rate": "10 Hz"}, input=counted)
    assert [d["viscosity"]["value"] for d in result(api)["drops"]] == pytest.approx(
        [STOKES] * 2, rel=3e-3
    )
    later = api.post("uploads/input", content=table(), name="later.csv")["id"]
    api.post(f"inputs/{counted}/remove")
    for id in (timed, later, add(api, "last.csv")):
        assert values(api, id) == SETUP


def test_the_liquid_belongs_to_the_sample_and_the_ball_to_the_rig(api):
    first = add(api, "a.csv")
    api.post("values", SETUP, input=first)
    second = add(api, "b.csv", sample=api.post("samples", name="Oil")["id"])
    assert api.view(second)["form"]["needed"][0] == "fluid.density"
    api.post("values", {"fluid.density": "900 kg/m3", "ball.diameter": "2.000 mm"}, input=second)
    assert values(api, first) == SETUP | {"ball.diameter": "2.000 mm"}
    assert "one sample" in api.refusal("POST", "values", {"fluid.density": "1 g/cm3"})
    assert "that name" in api.refusal("POST", "values", {"sample.name": " oil"}, input=first)


def test_a_typed_value_puts_aside_only_another_way_to_say_the_same(api):
    id = add(api, "a.csv")
    typed = {"ball.density": "7.8 g/cm3", "fluid.name": "glycerine", "fluid.density": "1.26 g/cm3"}
    typed |= {"tube.diameter": "366 mm", "tube.outer_diameter": "forty", "tube.wall": "2 mm"}
    again = {"fluid.name": "glycerol", "tube.outer_diameter": "40.6 mm", "tube.diameter": "36.6 mm"}
    for key, text in [*typed.items(), *again.items(), ("ball.mass", "0.26 g")]:
        api.post("values", {key: text}, input=id)
    del typed["ball.density"]
    assert values(api, id) == typed | again | {"ball.mass": "0.26 g"}


def test_unticking_a_separate_setup_keeps_it(api):
    api.post("setup", SETUP)
    id = add(api, "a.csv")
    api.post(f"inputs/{id}/separate", on=True)
    api.post("setup", {"ball.diameter": "2 mm", "fluid.density": "1 g/cm3"}, input=id)
    own = values(api, id)
    api.post(f"inputs/{id}/separate", on=False)
    assert values(api, id) == SETUP != own
    api.post(f"inputs/{id}/separate", on=True)
    assert values(api, id) == own


def test_a_setup_file_reaches_only_the_inputs_that_it_came_with(api):
    def load(name, text, *beside):
        api.post("values/file", content=text.encode(), name=name, input=beside[0], beside=beside)

    first = add(api, "a.csv")
    load("viscotrack.toml", 'ball.diameter = "4 mm"\nfluid.density = "1.2 g/cm3"', first)
    before = values(api, first)
    second, third = add(api, "b.csv"), add(api, "c.csv")
    load("viscotrack.toml", 'ball.diameter = "3 mm"\ntable.unit = "mm"', second, third)
    load("C.toml", 'sample.name = "Oil"\nfluid.density = "0.9 g/cm3"\nfit.skip_frames = 2', second)
    shared = before | {"ball.diameter": "3 mm", "table.unit": "mm"}
    assert (values(api, first), values(api, second)) == (before, shared)
    assert values(api, third) == shared | {"sample.name": "Oil", "fluid.density": "0.9 g/cm3"}
    assert api.view(third)["review"]["skip_frames"] == [2]
    load("a.toml", 'tube.wall = "2 mm"', first)
    assert "tube.wall" in values(api, first) and "tube.wall" not in values(api, second)


def test_a_setup_never_finds_an_old_ruler_picture_of_the_same_name(api, tmp_path):
    def send(shade):
        Image.new("L", (8, 8), shade).save(photo := io.BytesIO(), "PNG")
        api.post("uploads/ruler", content=photo.getvalue(), name="ruler.png", dropped=True)
        return photo.getvalue()

    send(0)
    api.post("new")
    api.post("values/file", content=b'ruler.image = "ruler.png"', name="viscotrack.toml")
    assert "ruler.image" in api.view()["form"]["errors"]
    new, form = send(255), api.view()["form"]
    assert (tmp_path / "work/rulers" / form["values"]["ruler.image"]).read_bytes() == new
    assert form["errors"] == {}


def test_every_edit_is_undone_and_redone_in_turn_across_a_restart(serving):
    def picture(api):
        views = [api.view(id) for sample in api.view()["samples"] for id in ids(sample)]
        return [
            (view["samples"], view["form"], view.get("review", {}).get("keys")) for view in views
        ]

    def ids(sample):
        return [sample["id"], *(entry["id"] for entry in sample["inputs"])]

    with serving() as api:
        a, b = add(api, "a.csv"), add(api, "b.csv")
        sample = api.view()["samples"][0]["id"]
        seen = [picture(api)]
        for path, body, query in [
            ("values", {"ball.diameter": "4 mm", "fluid.name": "water"}, {"input": a}),
            (f"inputs/{a}/correct", {"skip_frames": {3: True}}, {}),
            ("groups/ball/save", None, {"name": "steel"}),
            ("groups/ball/owner", None, {"input": b, "scope": "input"}),
            (f"samples/{sample}/split", None, {}),
            (f"inputs/{a}/remove", None, {}),
            ("new", None, {}),
        ]:
            api.post(path, body, **query)
            seen.append(picture(api))
            assert seen[-1] != seen[-2]
    with serving() as api:
        for way, pictures in (("undo", seen[-2::-1]), ("redo", seen[1:])):
            for expected in pictures:
                api.post(way)
                assert picture(api) == expected


def test_removed_copies_stay_for_undo_until_they_are_deleted(serving, tmp_path):
    with serving() as api:
        api.post(f"inputs/{add(api, 'a.csv')}/remove")
        assert api.view()["removed"] == 1 and list(tmp_path.rglob("a.csv"))
        api.post("forget-removed")
        api.post("undo")
        assert api.state()["inputs"] == []
    assert not list(tmp_path.rglob("a.csv"))


def test_an_edit_measures_what_is_selected_first_and_never_shows_an_old_number(api, monkeypatch):
    from viscotrack.app.page import item

    api.post("setup", SETUP)
    a, b = add(api, "a.csv"), add(api, "b.csv")
    other = add(api, "c.csv", sample=api.post("samples")["id"])
    api.view()
    measured, measure = [], item.measure
    monkeypatch.setattr(
        item, "measure", lambda job, seen: measured.append(job.name) or measure(job, seen)
    )

    api.post("values", {"fluid.density": "4500 kg/m3"}, input=a)
    view = api.get("view", of=b, unit="Pa s")
    assert measured == ["b.csv"] and view["behind"]
    assert float(view["result"]["value"].split()[0]) == pytest.approx(STOKES / 2, rel=0.01)
    sample = view["samples"][0]
    assert sample["value"] == sample["inputs"][0]["value"] == "updating…"
    assert api.get("view", of=b, unit="Pa s", has=view["review"]["version"])["review"]["same"]
    api.post("values", {"sample.name": "Oil", "sample.limits": "1 to 2 Pa s"}, input=a)
    api.view(other)
    api.post("undo"), api.post("undo"), api.view()
    assert measured == ["b.csv", "a.csv"]


def test_a_certified_oil_calibrates_another_sample_and_its_inputs(api):
    api.post("setup", SETUP | {"model.drag": "", "tube.diameter": "40.0 mm"})
    oil = add(api, "oil.csv")
    honey = api.post("samples", name="Honey")["id"]
    run = add(api, "honey.csv", table(50.01), honey)
    api.post("values", {"fluid.density": "1200 kg/m3"}, input=run)
    certified = 1.03 * result(api, input=oil)["viscosity"]["value"]
    certificate = {"certificate.viscosity": f"{certified} Pa s", "certificate.uncertainty": "0.3 %"}
    api.post("values", certificate, input=oil)
    api.post("values", {"sample.calibrate_with": "Sample 1"}, input=run)
    api.post("values", {"sample.name": "N350"}, input=oil)
    for part in ({"sample": honey}, {"input": run}):
        assert result(api, **part)["viscosity"]["value"] == pytest.approx(certified, rel=1e-3)
    view = api.view(run)
    assert view["review"]["drops"][0]["viscosity"] == view["samples"][1]["inputs"][0]["value"]
    assert view["review"]["drops"][0]["viscosity"] == view["result"]["value"]


def test_frames_and_their_setup_keep_their_long_names(api, clip, tmp_path):
    name = "Falling ball in glycerol, second bench, camera two, Monday afternoon, take 1"
    (folder := tmp_path / "lab" / name).mkdir(parents=True)
    for number, picture in enumerate(list(frames(Scene()))[10:50:2]):
        Image.fromarray(picture).save(file := folder / f"{name} frame {number:04}.bmp")
        assert (
            api.post("uploads/input", content=file.read_bytes(), name=file.name, frames="ab" * 8)
            == {}
        )
    again = {"content": file.read_bytes(), "name": file.name}
    assert "Two frames" in api.refusal("POST", f"uploads/frames/{'ab' * 8}/picture", **again)
    id = api.post(f"uploads/frames/{'ab' * 8}", name=name)["id"]
    assert "camera.rate" in api.view(id)["next"]["text"]
    setup = clip.path.with_suffix(".toml").read_bytes()
    api.post("values/file", content=setup, name="viscotrack.toml", input=id)
    api.post("values", {"camera.rate": "15 Hz"}, input=id)
    shown = result(api)["viscosity"]["value"]
    assert shown == pytest.approx(clip.truth.viscosity, rel=0.01)

    answer = api.call("GET", "export/setup")
    assert answer.headers["content-disposition"].endswith("take%201.toml")
    (folder.parent / f"{name}.toml").write_bytes(answer.content)
    assert viscotrack.analyse(folder).viscosity.value == shown


def test_an_exported_setup_is_named_as_the_users_file_is(api):
    add(api, "run 10:30?.csv"), add(api, "b.csv")
    api.post("setup", SETUP)
    with zipfile.ZipFile(io.BytesIO(api.download("export/setup"))) as setups:
        assert tomllib.loads(setups.read("run 10:30?.toml").decode())["ball"]


def test_uploads_are_known_by_their_content(api):
    pages = [Image.new("L", (32, 32), shade) for shade in range(8)]
    pages[0].save(stack := io.BytesIO(), "TIFF", save_all=True, append_images=pages[1:])
    pages[0].save(photo := io.BytesIO(), "PNG")
    add(api, "stack.tif", stack.getvalue()), add(api, "positions.log")
    assert [each["kind"] for each in api.view()["samples"][0]["inputs"]] == ["recording", "table"]
    api.post("uploads/ruler", content=photo.getvalue(), name="ruler")
    assert api.view()["form"]["values"] == {"ruler.image": "ruler"}
    logger = b'<?xml version="1.0"?>\n<Document><FileName>run.cmbl</FileName></Document>'
    assert "Logger Pro" in api.refusal("POST", "uploads/input", content=logger, name="run.cmbl")


def test_a_square_vessels_seen_size_stands_by_its_width_and_its_edges_are_to_be_checked(api):
    recording = ROOT / "tests/calibration/glass/square.mp4"
    api.post("uploads/input", content=recording.read_bytes(), name=recording.name)
    api.post(
        "setup", read_setup_file(recording.with_suffix(".toml")) | {"camera.distance": "33 cm"}
    )
    view = api.view()
    assert view["form"]["seen"].keys() == {"ball.diameter", "tube.width"}
    assert view["form"]["seen"]["tube.width"].endswith("mm outside")
    assert "green lines" in view["next"]["text"]
