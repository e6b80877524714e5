"""From a file to a design."""

import json
import re

import pytest
from playwright.sync_api import expect

from optimizer import catalogue
from tests.browser.steps import audit, drop_file, press, run_id, unfold

PAPERS_WAVELENGTHS = 73


@pytest.fixture
def nobel_germany(tmp_path):
    file = tmp_path / "nobel-germany.txt"
    file.write_bytes(catalogue.get("nobel-germany").data)
    return file


def test_an_uploaded_network_gets_a_design_as_good_as_the_papers(page, site, nobel_germany):
    page.goto("/topologies/")
    press(page, "Upload a network")
    page.get_by_label("Drop a network file here").set_input_files(nobel_germany)
    expect(page.locator(".tally")).to_contain_text(re.compile(r"Nodes\s*17\s*Links\s*26"))
    for name in ("Save topology", "Add a demand set", "Add uniform demand", "New run"):
        press(page, name)
    expect(page.get_by_label("Reach (km)")).to_have_value("1500")
    expect(page.get_by_label("Time limit")).to_have_value("60")
    page.get_by_label("Most trees").fill("2")
    unfold(page, "other ways to stop")
    page.get_by_label("Patience").fill("15")
    press(page, "Start run")

    expect(page.locator("#state")).to_have_text("Running")
    expect(page.get_by_role("img", name="W and its bounds over time")).to_be_visible()
    expect(page.get_by_role("img", name="FSN diagram")).to_be_visible()
    expect(page.locator("#state")).to_have_text(re.compile("Finished|Optimal"), timeout=180_000)
    wavelengths = int(page.locator("#wavelengths").inner_text())
    assert wavelengths <= PAPERS_WAVELENGTHS
    assert f"Run {run_id(page)} started" in site.log.read_text()  # The worker's line.

    unfold(page, "Export")
    with page.expect_download() as download:
        press(page, "Design (JSON)")
    design = download.value.path()
    site.dfop("check", nobel_germany, design, "--uniform", "--trees", 2, "--reach", 1500)
    assert json.loads(design.read_text())["wavelengths"] == wavelengths


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_a_dropped_file_is_corrected_before_it_is_saved(page):
    page.goto("/topologies/upload/")
    drop_file(page, "polska.txt", catalogue.get("polska").data.decode())
    expect(page.locator("#requests")).to_have_text("132")
    page.get_by_label("Demand direction").select_option("listed")
    expect(page.locator("#requests")).to_have_text("66")
    page.get_by_label("Length of link L1 in km").fill("999")
    page.get_by_label("Name").fill("Corrected")
    audit(page)
    press(page, "Save topology")
    expect(page.get_by_role("heading", level=1)).to_have_text("Corrected")
    expect(page.get_by_role("row", name="L1 Gdansk")).to_contain_text("999.0")
    expect(page.get_by_role("row", name="From file")).to_contain_text("66")


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_a_run_is_checked_watched_and_cancelled(page):
    page.goto("/topologies/catalogue/")
    page.get_by_label("Search the catalogue").fill("cost239")
    expect(page.locator("tbody tr")).to_have_count(1)
    press(page, "Import cost239")
    press(page, "New run")
    page.get_by_label("Reach (km)").fill("100")
    expect(page.locator("#check")).to_contain_text("No design can exist")
    page.get_by_label("Reach (km)").fill("")
    page.get_by_label("Most trees").fill("2")
    expect(page.locator("#check")).to_contain_text("Ready to run")
    press(page, "Start run")

    expect(page.get_by_role("heading", name="best design so far")).to_be_visible()
    audit(page)
    press(page, "Cancel run")
    expect(page.locator("#state")).to_have_text("Cancelled")
    expect(page.get_by_text("Verified", exact=True)).to_be_visible()
    press(page, "Run again with changes")
    expect(page.get_by_label("Most trees")).to_have_value("2")


def test_a_length_typed_during_a_slow_preview_is_kept(page):
    page.goto("/topologies/upload/")
    drop_file(page, "polska.txt", catalogue.get("polska").data.decode())
    expect(page.locator("#requests")).to_have_text("132")
    held = []
    page.route(page.url, lambda route: held.append(route), times=1)
    with page.expect_request(page.url):
        page.get_by_label("Demand direction").select_option("listed")
    page.get_by_label("Length of link L1 in km").press_sequentially("99")
    held[0].continue_()
    expect(page.locator("#requests")).to_have_text("66")
    expect(page.get_by_label("Length of link L1 in km")).to_have_value("99")


def test_names_stay_text(page):
    names = ["<script>alert(1)</script>", "=SUM(A1)", 'Málaga, "Sur"']
    links = [{"id": name, "a": name, "b": "<img src=x>"} for name in names]
    page.goto("/topologies/upload/")
    drop_file(page, "x.json", json.dumps({"nodes": [*names, "<img src=x>"], "links": links}))
    page.get_by_label("Name", exact=True).fill(names[0])
    for name in ("Save topology", "Add a demand set", "Add uniform demand", "New run"):
        press(page, name)
    page.get_by_label("Time limit").fill("2")
    press(page, "Start run")
    page.get_by_label("Source", exact=True).select_option(names[0])
    page.get_by_label("Target", exact=True).select_option(names[2])
    expect(page.locator("#trace")).to_contain_text(f"{names[0]} → <img src=x> → {names[2]}")
    page.locator(".map-view").press("n")
    expect(page.locator(".readout")).to_contain_text(f"{names[0]} → <img src=x>")
    assert page.title().startswith(names[0])
    assert page.locator("main script, main img").count() == 0
