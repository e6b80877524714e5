"""Looking at finished runs: the diagram, the tables, the comparison and the exports."""

import re

import pytest
from playwright.sync_api import expect

from planner.exports import EXPORTS
from tests.browser.steps import audit, press, tab_to, unfold


def view_boxes(page):
    maps = page.locator(".map-view > svg").all()
    return [tuple(map(float, svg.get_attribute("viewBox").split())) for svg in maps]


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_every_page_is_accessible_and_fits(page, runs):
    one, two = (run["id"] for run in runs)
    topology, demands = runs[0]["topology"], runs[0]["demand_set"]
    for address in [
        *("/runs/", "/runs/?q=nothing", "/runs/new/", f"/runs/{two}/", f"/runs/{two}/?view=panels"),
        f"/compare/?runs={one},{two}",
        *("/topologies/", "/topologies/upload/", "/topologies/catalogue/"),
        *(f"/topologies/{topology}/", f"/topologies/{topology}/demand-sets/new/"),
        *(f"/demand-sets/{demands}/", f"/demand-sets/{demands}/copy/", "/accounts/"),
    ]:
        assert page.goto(address).ok, address
        audit(page)


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_ticked_runs_compare_with_linked_maps(page, runs):
    page.goto("/runs/")
    for run in runs:  # A tick outlives the search that hides its row.
        page.get_by_label("Search runs").fill(run["name"])
        expect(page).to_have_url(re.compile(rf"\?q=Plan(%20|\+){run['trees']}$"))
        page.get_by_label(f"Compare run {run['id']}", exact=True).check()
    press(page, "Compare")
    expect(page).to_have_url(f"/compare/?runs={runs[0]['id']},{runs[1]['id']}")
    page.wait_for_load_state()

    whole = view_boxes(page)
    press(page, "Zoom in")
    zoomed = view_boxes(page)
    assert len(zoomed) == 3 and len(set(zoomed)) == 1 and zoomed[0][2] < whole[0][2]
    page.locator(".map-view").first.locator(".fibre polygon").last.dispatch_event("pointerover")
    pointed = [fibre.get_attribute("data-fibre") for fibre in page.locator("g.pointed").all()]
    assert len(pointed) == 3 and len(set(pointed)) == 1

    press(page, "Differences only")
    expect(page.get_by_role("row", name="Seed")).to_have_count(0)
    page.reload()
    expect(page.get_by_role("row", name="Limit on trees")).to_be_visible()
    expect(page.get_by_role("row", name="Seed")).to_have_count(0)


def test_the_mouse_zooms_and_pans(page, runs):
    page.goto(f"/runs/{runs[1]['id']}/")
    [whole] = view_boxes(page)
    page.locator(".map-view").dblclick()
    [zoomed] = view_boxes(page)
    assert zoomed[2] == whole[2] / 2
    page.mouse.down()
    page.mouse.move(100, 500)
    page.mouse.up()
    assert view_boxes(page)[0][0] > zoomed[0]
    press(page, "Fit the whole map")
    assert view_boxes(page) == [whole]


def test_a_lightpath_shows_its_route_solid_and_its_waste_dotted(page, site, runs):
    page.goto(f"/runs/{runs[0]['id']}/")
    for order in ("ascending", "descending"):
        press(page, "Hops")
        expect(page.get_by_role("columnheader", name="Hops")).to_have_attribute("aria-sort", order)
    # The longest route but for its last hop: its light runs on past its target.
    lightpaths = site.api.get(f"runs/{runs[0]['id']}/design/")["lightpaths"]
    routes = [lightpath["route"] for lightpath in lightpaths]
    route = max(routes, key=len)[:-1]
    page.get_by_label("Search lightpaths").fill(f"{route[0]} {route[-1]}")
    expect(page.locator("#lightpaths tbody tr")).to_have_count(2)
    press(page, f"Show lightpath {routes.index(route) + 1}")
    expect(page.locator(".fibre.route")).to_have_count(len(route) - 1)
    expect(page.locator(".map-view")).to_be_in_viewport()
    expect(page.locator(".route .line").first).to_have_css("stroke-dasharray", "none")
    expect(page.locator(".waste .line").first).to_have_css("stroke-dasharray", "0.1px, 6px")
    press(page, "Show all again")
    expect(page.locator(".fibre.route")).to_have_count(0)


def test_panels_keep_the_trace_and_survive_a_reload(page, runs):
    page.goto(f"/runs/{runs[1]['id']}/?lightpath=1")
    press(page, "One panel each")
    expect(page.locator(".map")).to_have_count(2)
    expect(page.locator(".map:has(.route)")).to_have_count(1)
    page.reload()
    expect(page.locator(".map")).to_have_count(2)


def test_a_nodes_wiring_outlives_sorting_the_equipment(page, runs):
    page.goto(f"/runs/{runs[0]['id']}/")
    node = page.get_by_label("Wiring of", exact=True).select_option(index=2)[0]
    drawn = page.get_by_role("img", name=f"Wiring of {node} in subnetwork 1")
    expect(drawn).to_be_visible()
    press(page, "Drop ports")
    expect(page.locator("#equipment [aria-sort]")).to_have_text("Drop ports")
    expect(drawn).to_be_visible()


def test_every_export_downloads_and_the_report_prints(page, runs):
    page.goto(f"/runs/{runs[1]['id']}/")
    for key, export in EXPORTS.items():
        unfold(page, "Export")
        with page.expect_download() as download:
            press(page, export.label)
        assert download.value.suggested_filename == f"run-{runs[1]['id']}-plan-2-{key}"
        assert download.value.path().stat().st_size > 100
    page.emulate_media(media="print")
    expect(page.get_by_role("img", name="FSN diagram")).to_be_visible()
    expect(page.locator(":is(nav, button, select, input, .menu):visible")).to_have_count(0)


def test_the_keyboard_is_enough(page, runs):
    keys = page.keyboard
    page.goto("/runs/?q=Plan&ordering=name")
    for run in runs:
        tab_to(page, page.get_by_label(f"Compare run {run['id']}", exact=True))
        keys.press("Space")
    tab_to(page, page.get_by_role("button", name="Compare"))
    with page.expect_navigation():
        keys.press("Enter")
    tab_to(page, page.get_by_role("link", name="Plan 2"))
    with page.expect_navigation():
        keys.press("Enter")

    tab_to(page, page.locator("summary", has_text="Export"))
    keys.press("Enter")
    keys.press("Tab")
    expect(page.get_by_role("link", name="Design (JSON)")).to_be_focused()
    keys.press("Escape")
    tab_to(page, page.locator(".map-view"))
    keys.press("+")
    [zoomed] = view_boxes(page)
    keys.press("ArrowRight")
    assert view_boxes(page)[0][0] > zoomed[0] > 0
    keys.press("n")
    expect(page.locator(".readout")).to_contain_text("→")

    tab_to(page, useful := page.get_by_role("link", name="Useful"))
    keys.press("Enter")
    expect(page.locator("#fibres [aria-sort=ascending]")).to_have_text("Useful")
    expect(useful).to_be_focused()
    tab_to(page, page.get_by_label("Show lightpath 1", exact=True))
    keys.press("Enter")
    expect(page.get_by_label("Source", exact=True)).to_be_focused()
