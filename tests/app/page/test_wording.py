"""Messages in the page's words, and the manual that the page links to."""

import ast
import re

import pytest

from tests.app.page.bench import SETUP, table
from tests.helpers import ROOT
from viscotrack.app.page.manual import MERGED, titles
from viscotrack.app.page.views.wording import parts, plain
from viscotrack.core.setup import KEYS

WORDED = {
    "tube.edges needs a round tube's tube.outer_diameter or tube.diameter.": (
        "The Edges tool needs a round tube's outer diameter or inner diameter."
    ),
    "Give fluid.temperature with its ±.": "Give the liquid's temperature with its ±.",
    "Give each liquid its own sample.name.": "Give each liquid its own sample name.",
    "Give the capture rate as camera.rate.": "Give the capture rate under “True frame rate”.",
    "Give the right ones as tube.edges.": "Give the right ones with the Edges tool.",
    "Point at the ball with search.point.": "Point at the ball with the Ball tool.",
    "It is 5 mm, but ball.diameter is 4 mm.": "It is 5 mm, but “Ball diameter” is 4 mm.",
    "Check that ball.diameter is not the radius.": (
        "Check that the ball's diameter is not the radius."
    ),
    "It is slow. fit.window picks a part.": "It is slow. The fit window picks a part.",
    "model.drag: 'x' is not known.": "Drag model: 'x' is not known.",
    "Memory ran out. Use --jobs 1.": "Memory ran out.",
    "Give --fluid.refractive-index.": "Give the liquid's refractive index.",
}


@pytest.mark.parametrize("message", WORDED)
def test_a_key_becomes_words_that_fit_its_place(message):
    assert plain(message) == WORDED[message]


def test_the_words_lead_to_the_key():
    assert [part for part in parts("Give ball.mass now.") if part.key] == [
        ("ball's mass", "ball.mass")
    ]


@pytest.mark.parametrize(
    "message",
    [
        "ball.mass.mp4 is empty.",
        "my-tube.wall is empty.",
        "To count, head it ball.diameter.",
        "Write it like '7 = ball.mass'.",
    ],
)
def test_file_names_and_headings_stay_as_they_are(message):
    assert plain(message) == message


def test_no_sentence_of_any_stage_keeps_a_key_or_doubles_an_article():
    files = [f for s in ("tracker", "calibration", "analysis") for f in (ROOT / s).rglob("*.py")]
    nodes = [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
    texts = [t for t in texts if isinstance(t, str) and " " in t and any(k in t for k in KEYS)]
    assert len(texts) > 100
    for text in map(plain, texts):
        assert not [key for key in KEYS if key in text and "head it" not in text], text
        assert not re.search(r"(?i)\b(an?|the|its|their|no|each|every|another|any) the\b", text)


def test_the_page_gets_its_words_and_programs_and_users_keep_theirs(api):
    notes = "Check ball.mass. Then use --jobs 2."
    api.post("uploads/input", content=table(), name="fall.csv")
    api.post("setup", {"ball.diameter": "4.000 mm", "sample.notes": notes})
    view = api.view()
    words = "".join(text for text, _ in view["wording"][view["next"]["text"]])
    assert words.startswith("Fill in the ball's material, the liquid's density and the tube's")
    api.post("setup", SETUP)
    stored, report = (api.download(f"export/{kind}").decode() for kind in ("json", "html"))
    assert ("ive fluid.temperature" in stored, "ive fluid.temperature" in report) == (True, False)
    assert notes in report


def test_every_link_into_the_manual_leads_to_its_place(api):
    static = ROOT / "app/page/static"
    source = "".join(f.read_text("utf-8") for f in (*static.rglob("*.js"), *static.rglob("*.html")))
    places = re.findall(r'(?:manual/|manualLink\(")([\w-]+\.md)#?([\w-]*)', source)
    places += [("findings.md", "missing-keys"), *(("setup.md", key) for key in KEYS)]
    pages = {name: api.http.get(f"/manual/{name}").raise_for_status().text for name, _ in places}
    assert "filming.md" in pages
    assert [(name, id) for name, id in places if id and f'id="{id}"' not in pages[name]] == []
    assert api.http.get("/manual/phone.md").text == pages["review-page.md"]
    assert set(MERGED.values()) <= titles().keys()
    pictures = re.findall(r'<img src="([^"]+)"', api.http.get("/manual/review-page.md").text)
    assert api.http.get(f"/manual/{pictures[0]}").headers["content-type"] == "image/png"
