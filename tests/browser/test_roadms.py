"""Marking ROADM nodes, and asking for them."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import audit, press, run_id, unfold
from tests.factories import RING


@pytest.fixture(scope="module")
def ring(site):
    """Its uniform demand set."""
    topology = site.api.post("topologies/", RING | {"name": "Ring"})
    return site.api.post("demand-sets/", {"topology": topology["id"], "kind": "uniform"})


@pytest.mark.parametrize("screen", ["desktop", "phone"])
def test_a_roadm_on_the_board_opens_a_laser_loop(page, ring):
    page.goto(f"/topologies/{ring['topology']}/drawings/new/")
    for cell in page.locator("[data-cell]").all():
        cell.fill("1")
    verdict, squares = page.locator("#verdict"), page.locator(".map .roadm")
    expect(verdict).to_contain_text("has a laser loop")
    page.locator('[data-node="A"]').click()
    expect(page.get_by_role("checkbox", name="A", exact=True)).to_be_checked()
    expect(verdict).to_contain_text("1 tree and 1 ROADM node")
    page.get_by_role("checkbox", name="C", exact=True).check()
    expect(verdict).to_contain_text("2 trees and 2 ROADM nodes")
    expect(squares).to_have_count(2)
    audit(page)
    press(page, "Undo")
    expect(squares).to_have_count(1)
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_contain_text("1 tree and 1 ROADM node")
    expect(squares).to_have_count(1)


def test_one_button_fills_in_the_whole_curve(page, ring):
    page.goto(f"/studies/new/?demand_set={ring['id']}")
    unfold(page, "ROADM nodes")
    page.get_by_label("Most ROADM nodes").fill("1")
    expect(page.locator("#check")).to_contain_text("does not combine")
    press(page, "From all passive to all ROADMs")
    expect(page.get_by_label("Most ROADM nodes")).to_have_value("0, 1, 2, 3, all")
    expect(page.locator("#check")).to_contain_text("5 runs")
    audit(page)


def test_the_fewest_nodes_are_found_and_shown_on_the_map(page, site):
    page.goto(f"/runs/new/?demand_set={site.api.uniform_demands('nobel-germany')}")
    unfold(page, "ROADM nodes")
    page.get_by_label("Place the fewest").check()
    expect(page.locator("#check")).to_contain_text("need a channel budget")
    unfold(page, "Channel budget")
    press(page, "48 × 100 GHz")
    page.get_by_label("Time limit").fill("5")
    press(page, "Start run")

    expect(page.locator("#state")).to_have_text(re.compile("Finished|Optimal"), timeout=90_000)
    expect(page.locator("#clause-fit")).to_contain_text("fits in 48 channels")
    roadms = site.api.get(f"runs/{run_id(page)}/design/")["roadms"]
    expect(page.locator("#roadm-count")).to_have_text(str(len(roadms)))
    expect(page.locator("#diagram .roadm")).to_have_count(len(roadms))
    page.get_by_label("Source", exact=True).select_option("Hamburg")
    page.get_by_label("Target", exact=True).select_option("Muenchen")
    expect(page.locator(".trace-segments li").last).to_contain_text("→ Muenchen")
    audit(page)
