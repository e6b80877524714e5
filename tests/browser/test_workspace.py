"""A what-if from the upload to the manager's desk."""

import json
import re

from playwright.sync_api import expect

from tests.browser.steps import audit, drop_file, press, run_id, unfold

LINE = "from,to,km\nAalen,Bonn,100\nBonn,Celle,100\nCelle,Dessau,100\nDessau,Emden,100\n"


def finish_run(page):
    press(page, "Start run")
    expect(page.locator("#state")).to_have_text(re.compile("Finished|Optimal"))
    return run_id(page), int(page.locator("#wavelengths").inner_text())


def test_a_leased_fibre_is_tried_approved_and_read_by_a_viewer(page, site):
    page.goto("/projects/new/")
    page.get_by_label("Name").fill("Lease or not")
    press(page, "Add the project")
    project = page.url
    press(page, "Upload a network")
    drop_file(page, "line.csv", LINE)
    for name in ("Save topology", "Add a demand set", "Add uniform demand"):
        press(page, name)
    press(page, "New run")
    unfold(page, "other ways to stop")
    page.get_by_label("Work limit").fill("2")
    before, on_the_line = finish_run(page)

    press(page, "line")
    press(page, "Edit a copy")
    press(page, "Add a link")
    for name in ("Aalen", "Emden"):
        page.locator(f'#copy-map [data-node="{name}"]').click()
    page.locator("#picked").get_by_label("Length (km)").fill("150")
    expect(page.locator("#differences")).to_contain_text("Aalen – Emden (L5), 150.0 km")
    audit(page)
    press(page, "Save the copy")
    expect(page.get_by_role("heading", level=1)).to_have_text("line + Aalen–Emden")
    copy = page.url
    press(page, "Run it here")
    after, on_the_ring = finish_run(page)
    assert on_the_ring <= on_the_line

    page.goto(copy)
    press(page, f"Compare with run {after}")
    comparison = page.url
    assert comparison.endswith(f"runs={before},{after}")
    expect(page.locator("main")).to_contain_text("Aalen – Emden")
    expect(page.locator("main")).not_to_contain_text("not comparable")
    page.goto(f"/runs/{after}/")
    press(page, "Approve this design")
    expect(page.locator("#approval")).to_contain_text("approved by ada")

    page.context.clear_cookies()  # The shared session stays valid for the other tests.
    page.goto(json.loads(site.dfop("user", "manager", "--viewer", "--json"))["sign_in_path"])
    for address in (comparison, copy, f"/runs/{after}/", project):
        page.goto(address)
        expect(page.locator("main")).to_contain_text("Aalen–Emden")
        expect(page.locator("main form[method=post] button")).to_have_count(0)
    expect(page.locator("#approval")).to_contain_text("Lease or not, approved by ada")
    audit(page)
