"""From a library of one's own to a run in one of its modes."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import audit, press, unfold


@pytest.mark.parametrize("screen", ["phone"])
def test_the_modes_on_the_run_form_follow_the_library(page, runs):
    page.goto("/libraries/new/")
    page.locator("#id_name").fill("Ours")
    page.locator("#id_modes-0-name").fill("Slow")
    audit(page)
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_have_text("Ours")
    audit(page)
    page.goto("/runs/new/")
    unfold(page, "Equipment library")
    page.get_by_label("Equipment library").select_option(label="Ours")
    page.get_by_label("Required transceiver mode").select_option("Slow")
    page.get_by_label("Equipment library").select_option(label="Default")
    expect(page.locator("#check")).to_contain_text("the mode is 'Slow'")
