"""From a run's verdict to one lightpath's noise, and on to the parts."""

from playwright.sync_api import expect

from tests.browser.steps import audit, press


def test_a_lightpaths_noise_is_shown_in_a_chosen_mode(page, runs):
    page.goto(f"/runs/{runs[0]['id']}/")
    press(page, "See the signal quality")
    page.locator("[name=mode]").first.select_option("300G")
    press(page, "Show")
    expect(page.locator("#closing")).to_contain_text("300G needs a GSNR of 22.3 dB")
    page.get_by_role("link", name="No.", exact=True).click()
    page.get_by_label("Noise of lightpath 1", exact=True).click()
    expect(page.locator("#noise h2")).to_contain_text("lightpath 1:")
    assert "mode=300G" in page.url
    audit(page)
    press(page, "Parts and cost")
    expect(page.locator("#cost")).to_contain_text("Unpriced: 300G transceiver")
    audit(page)
