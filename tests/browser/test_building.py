"""Drawing trees, building on a design, and studies."""

import json
import re

import pytest
from playwright.sync_api import expect

from optimizer import catalogue
from tests.browser.steps import audit, press, run_id, tab_to, unfold

ENDED = re.compile("Finished|Optimal")


@pytest.fixture(scope="module")
def cost239(site):
    """Its uniform demand set."""
    return site.api.get(f"demand-sets/{site.api.uniform_demands('cost239')}/")


def pick(page, index):
    """Clicks the screen where a fibre is drawn, at a place where no other crosses it."""
    page.locator(".map-view").scroll_into_view_if_needed()
    x, y = page.locator(f'.band[data-fibre="{index}"]').evaluate(
        """band => [0.5, 0.4, 0.6, 0.3, 0.7]
            .map(share => band.getPointAtLength(share * band.getTotalLength()))
            .map(point => point.matrixTransform(band.getScreenCTM()))
            .map(({x, y}) => [Math.round(x), Math.round(y)])
            .find(at => document.elementFromPoint(...at).closest("[data-fibre]")
                ?.dataset.fibre === band.dataset.fibre)"""
    )
    page.mouse.click(x, y)


def start_briefly(page, button):
    unfold(page, "other ways to stop")
    page.get_by_label("Work limit").fill("1")
    page.get_by_label("Time limit").fill("5")
    press(page, button)


def test_a_design_is_drawn_solved_and_compared(page, site, cost239):
    links = catalogue.get("cost239").read().network.links
    tree, joined = [], {links[0].a}
    while outward := [i for i, link in enumerate(links) if len({link.a, link.b} & joined) == 1]:
        tree.append(outward[0])
        joined |= {links[outward[0]].a, links[outward[0]].b}
    spare = min(set(range(len(links))) - set(tree))
    free = site.api.post("runs/", {"demand_set": cost239["id"], "trees": 1, "work_limit": 1})

    page.goto(f"/topologies/{cost239['topology']}/")
    press(page, "Draw trees")
    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text("Nothing is drawn yet")
    pick(page, 2 * tree[0])
    expect(verdict).to_contain_text("No route for 108 of 110 requests")
    for link in (*tree[1:], spare):
        pick(page, 2 * link)
    expect(verdict).to_contain_text("laser loop:")
    expect(page.locator(f'.faulty[data-fibre="{2 * spare}"]')).to_have_count(1)
    audit(page)
    pick(page, 2 * spare)
    expect(verdict).to_contain_text("Every request has a route")
    expect(page.locator(".faulty")).to_have_count(0)
    press(page, "Save and solve")
    expect(page.locator("#check")).to_contain_text("on the kept trees")
    start_briefly(page, "Start run")

    expect(page.locator("#state")).to_have_text(ENDED)
    expect(page.locator("#restrictions")).to_contain_text("bounds hold")
    [kept] = site.api.get(f"runs/{run_id(page)}/design/")["subnetworks"]
    assert {fibre["link"] for fibre in kept["fibres"]} == {links[i].id for i in tree}
    site.api.wait_for_end(free)
    page.reload()
    press(page, "Compare with the optimiser’s design")
    expect(page.get_by_role("heading", name="Fibres that changed")).to_be_visible()


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_the_keyboard_draws_too(page, cost239):
    page.goto(f"/topologies/{cost239['topology']}/drawings/new/")
    tab_to(page, page.locator(".map-view"))
    for key in ("n", "Enter", "b", "2", "n", "n", "Space", "n", "Enter", "z"):
        page.keyboard.press(key)
    cells = page.locator("[data-cell]")
    assert [cells.nth(index).input_value() for index in range(4)] == ["1", "1", "2", ""]
    expect(page.locator(".readout")).to_contain_text("free")
    cells.nth(3).fill("2")
    expect(page.locator('.fibre[data-fibre="3"] title')).to_contain_text("subnetwork 2")
    expect(page.locator("#verdict")).to_contain_text("No route for 106 of 110 requests")
    audit(page)
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_contain_text("2 trees, drawn")
    audit(page)


def test_a_design_file_is_kept_and_held_to_a_budget(page, site, runs, tmp_path):
    (file := tmp_path / "built.json").write_text(
        json.dumps(site.api.get(f"runs/{runs[0]['id']}/design/"))
    )
    page.goto(f"/runs/new/?demand_set={runs[0]['demand_set']}")
    unfold(page, "Keep built trees")
    expect(page.get_by_label("Keep its lightpaths")).to_be_hidden()
    page.get_by_label("Or of a design file").set_input_files(file)
    page.get_by_label("Keep its lightpaths").check()
    expect(page.locator("#check")).to_contain_text("those trees and their lightpaths")
    unfold(page, "Channel budget")
    press(page, "48 × 100 GHz")
    expect(page.get_by_label("Channel budget")).to_have_value("48")
    expect(page.get_by_label("Frequency grid")).to_have_value("c48")
    page.get_by_label("Channel budget").fill(str(runs[0]["wavelengths"] - 1))
    audit(page)
    start_briefly(page, "Start run")
    expect(page.locator("#clause-fit")).to_contain_text("proven too small")
    expect(page.locator("#wavelengths")).to_have_text(str(runs[0]["wavelengths"]))
    press(page, "See the fibres that overflow")
    expect(page.locator("#overflow tbody tr").first).to_be_visible()
    audit(page)


def test_a_study_of_one_two_and_three_trees(page, cost239):
    page.goto("/studies/")
    press(page, "New study")
    page.get_by_label("Topology").select_option(str(cost239["topology"]))
    expect(page.get_by_label("Uniform (110 requests)")).to_be_checked()
    page.get_by_label("Most trees").fill("1-3")
    expect(page.locator("#check")).to_contain_text("3 runs")
    start_briefly(page, "Start study")

    expect(page.locator("#state")).to_have_text("Finished", timeout=90_000)
    one, two, three = map(int, page.locator("td.result").all_inner_texts())
    assert one > two >= three
    expect(page.get_by_role("img", name="W against the number of trees")).to_be_visible()
    audit(page)
    unfold(page, "Export")
    with page.expect_download() as download:
        press(page, "Results (CSV)")
    assert len(download.value.path().read_text().splitlines()) == 4
    press(page, "Compare the designs")
    expect(page.get_by_role("img", name="FSN diagram")).to_have_count(3)


@pytest.mark.parametrize("screen", ["phone"])
def test_a_study_is_watched_and_cancelled_as_one(page, cost239):
    page.goto(f"/studies/new/?demand_set={cost239['id']}")
    page.get_by_label("Most trees").fill("2, 3")
    audit(page)
    press(page, "Start study")
    expect(page.get_by_role("img", name="W against the number of trees")).to_be_visible()
    press(page, "Cancel study")
    expect(page.locator("#state")).to_have_text("Cancelled")
    expect(page.locator("tbody .badge")).to_have_text(["Cancelled"] * 2)
    audit(page)
    press(page, "Studies")
    expect(page.get_by_role("row", name="Cancelled")).to_be_visible()
    audit(page)
