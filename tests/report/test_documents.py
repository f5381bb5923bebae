"""The web page, the PDF and the terminal's summary: what they say."""

import functools

import pytest

from tests.report import made_up
from tests.report.made_up import changed
from tests.report.readers import Page, pdf_pages
from viscotrack.core.findings import Finding
from viscotrack.core.sample import DECISION_RULE
from viscotrack.report import FORMATS, is_rendered, notices, render, summary


@functools.cache
def files_of(make):
    return render(make(), set(FORMATS) - {"svg"})


@pytest.fixture(params=["html", "pdf"])
def text_of(request):
    if request.param == "html":
        return lambda make: Page(files_of(make)["report.html"]).text
    return lambda make: " ".join(pdf_pages(files_of(make)["report.pdf"]))


SAID = {
    made_up.one_drop: [
        "Viscosity 751.2 ± 7.5 mPa·s",
        "It is near the wall. Centre it.",
        "760 ± 20 mPa·s −9 ± 21 mPa·s 0.41",
        "They are evenly spaced.",
        "Time constant τ not resolved",
        "Plain Stokes (mPa·s) Wall Result (mPa·s) Drop 1 939.0 × 0.8000 751.2",
        "Scale * ",
        "Ball diameter 4.0000 mm 0.0060 ∞ 375 2.3 36.0 %",
        "Use a better ruler.",
        *(f"{key} {value}" for key, value in made_up.SETUP.items()),
        f"drop.mp4 {made_up.HASH}",
        "Navier–Stokes drag in a tube",
        "Frame 41 was left out.",
        "viscotrack 9.8.7",
    ],
    made_up.with_rig: [
        "Ruler 3.64 ± 0.20 −9.00 % not used Tube 4.004 ± 0.018 +0.10 %",
        "As used 4.000 ± 0.016",
        "Tube, outside 40.00 mm 40.10 ± 0.60",
        "Ball, diameter 4.000 mm 3.980 ± 0.060",
        "Ball, behind the axis −3.0 ± 2.0",
    ],
    made_up.samples: [
        "2 samples",
        "Oil A 751.2 ± 7.5 21.00 4.00 6.00 1 700 to 800 mPa s pass",
        "N350 927.0 ± 7.5 21.00 4.00 6.00 1 1",
        DECISION_RULE,
        "900.0 ± 2.7 mPa·s 27.0 ± 8.0 mPa·s 3.4 disagrees",
        "b.csv It is odd.",
    ],
    made_up.series: [
        "from 3 drops",
        "751.0 ± 7.5 outlier",
        "753.0 ± 7.5 left out",
        "empty.mp4 No ball was found.",
        "b.csv ball.diameter = 3 mm",
        "1.3 times what the budgets explain",
    ],
    made_up.temperatures: [
        "at 3 temperatures",
        "30.00 ± 0.40 Drop 2 612.0 ± 7.5",
        "B = 7360 ± 110 K",
    ],
    made_up.velocity_only: ["Terminal velocity 6.000 ± 0.012 cm/s", "Give ball.diameter."],
    made_up.readings: ["Capillary viscometry", "to 8.4) mPa·s", "capillary.time 300 s", "ν = Ct"],
    made_up.calibration: ["Scale 4.0000 ± 0.0056 px/mm", "0.050 px rms"],
    made_up.tracked: ["1 drop", "49 positions"],
    made_up.failed: ["Viscosity not measured", "No ball was found."],
}


@pytest.mark.parametrize("make", made_up.EVERY_KIND)
def test_both_documents_say_all_that_the_result_holds(text_of, make):
    text = text_of(make)
    assert [phrase for phrase in SAID[make] if phrase not in text] == []


@pytest.mark.parametrize(
    ("make", "figures"),
    [
        (made_up.one_drop, {"track", "strobe", "position", "velocity", "budget"}),
        (made_up.temperatures, {"temperature", "arrhenius", "position", "velocity", "budget"}),
        (made_up.with_rig, {"track", "strobe", "plan", "position", "velocity", "budget"}),
        (made_up.samples, {"samples", "sample-01-budget", "sample-02-budget"}),
        (made_up.velocity_only, {"position", "velocity"}),
        (made_up.calibration, {"ticks"}),
        (made_up.failed, set()),
    ],
)
def test_figures_suit_the_result(make, figures):
    assert {name[:-4] for name in files_of(make) if name.endswith(".png")} == figures


def test_a_series_has_its_own_figures_and_those_of_each_input():
    wanted = {"series.png", "ball-size.png", "shear-rate.png", "input-04-position.png"}
    assert wanted <= set(files_of(made_up.series))


def test_every_file_name_is_recognised_and_no_other():
    assert all(is_rendered(name) for make in made_up.EVERY_KIND for name in files_of(make))
    assert not any(map(is_rendered, ["notes.csv", "my-track.png", "track.png.bak", "drop.toml"]))


def test_the_page_needs_nothing_outside_itself():
    tags = Page(files_of(made_up.one_drop)["report.html"]).tags
    addresses = [attrs[key] for _, attrs in tags for key in ("src", "href") if key in attrs]
    assert len(addresses) >= 5
    assert all(address.startswith("data:") for address in addresses)


def test_the_pdf_of_one_drop_is_short_and_begins_with_the_result():
    pages = pdf_pages(files_of(made_up.one_drop)["report.pdf"])
    assert len(pages) in (2, 3)
    assert "751.2 ± 7.5 mPa·s" in pages[0]


@pytest.mark.parametrize("files", [18, 24, 30])
def test_the_pdfs_last_section_never_spills_onto_a_page_of_its_own(files):
    result = made_up.readings()
    hashes = {f"{number}.toml": "0" * 64 for number in range(files)}
    result = changed(result, sources=[changed(result.sources[0], sha256=hashes)])
    assert "To repeat this measurement" in pdf_pages(render(result, ["pdf"])["report.pdf"])[-1]


def test_the_pdf_holds_thirty_drops_with_long_names():
    result = made_up.series([f"{'ü' * 200}-{n}.csv" for n in range(30)])
    result = changed(result, drops=[changed(drop, fit=None) for drop in result.drops])
    text = " ".join(pdf_pages(render(result, ["pdf"])["report.pdf"]))
    assert all(f"{750 + n}.0 ± 7.5" in text and f"ü-{n}.csv" in text for n in range(30))


def test_the_chosen_unit_is_used_throughout():
    text = Page(render(made_up.readings(), ["html"], "cP")["report.html"]).text
    assert "cP" in text
    assert "Pa·s" not in text


def test_summary_gives_the_result_first_then_the_essentials():
    first, *rest = summary(made_up.one_drop(), "P").splitlines()
    assert first.startswith("Viscosity: 7.512 ± 0.075 P")
    for phrase in ("0.403", "scale 64 % (assumed)", "evenly spaced", "near the wall", "They agree"):
        assert phrase in "\n".join(rest)


def test_a_repeated_finding_is_given_once_with_its_places_and_errors_come_first():
    alike = [Finding(code="short", message="Short.", source=name) for name in ("a.csv", "c.csv")]
    found = notices(changed(made_up.series(), findings=alike))
    assert [(notice.severity, notice.where) for notice in found] == [
        ("error", "empty.mp4"),
        ("warning", "a.csv, c.csv"),
    ]


def test_a_failure_that_has_its_finding_is_told_once():
    finding = Finding(code="x", message="No ball was found.", severity="error", source="empty.mp4")
    assert summary(changed(made_up.failed(), findings=[finding])).count("No ball") == 1
