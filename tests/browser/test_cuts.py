"""Choosing a failure on the map."""

from playwright.sync_api import expect

from tests.browser.steps import audit, press


def test_a_failure_is_chosen_by_mouse_and_by_keyboard(page, runs):
    page.goto(f"/runs/{runs[0]['id']}/")
    press(page, "See what each cut does")
    title, worst = page.locator("#failure h2"), runs[0]["worst_cut"]
    expect(page.locator("#failure [role=status]")).to_contain_text(f"{worst['lost']} requests lost")
    node = page.locator(".map [data-node]").first
    name = node.get_attribute("data-node")
    node.click()
    expect(title).to_have_text(f"Without node {name}")
    page.locator("#cuts-map").press("n")
    page.keyboard.press("Enter")
    expect(title).to_contain_text("Without link L1,")
    assert page.url.endswith("/cuts/?link=L1")
    audit(page)
