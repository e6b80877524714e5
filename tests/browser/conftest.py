"""Chromium on a real `dfop serve`. A test fails on any console error, or any call to elsewhere."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from optimizer.solve import warm_up
from tests.installation import Installation

SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 900}},
    "phone": {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True},
}
FLAGS = ["--disable-gpu", "--js-flags=--no-turbofan --min-semi-space-size=32"]
"""No page lives long enough to repay an optimising compiler, and an audit makes much garbage."""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    """Not for the session: while Playwright's event loop runs, Django refuses queries."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("needs Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(scope="package")
def site(browser, tmp_path_factory):
    warm_up()
    with Installation(tmp_path_factory.mktemp("site")) as site:
        site.serve()
        yield site


@pytest.fixture(scope="package")
def session(browser, site):
    """The cookies of a member who has followed a sign-in link."""
    with browser.new_context() as context:
        context.new_page().goto(site.url + site.user("ada")["sign_in_path"])
        return context.storage_state()


@pytest.fixture
def screen():
    """Tests parametrize this to run on a phone too."""
    return "desktop"


@pytest.fixture
def page(browser, site, session, screen):
    faults = []

    def note_console(message):
        if message.type == "error":
            faults.append(message.text)

    def note_request(request):
        if not request.url.startswith((site.url, "data:", "blob:")):
            faults.append(request.url)

    options = {"base_url": site.url, "storage_state": session, **SCREENS[screen]}
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.on("console", note_console)
        page.on("pageerror", faults.append)
        page.on("request", note_request)
        yield page
    assert not faults


@pytest.fixture(scope="package")
def runs(site):
    """Two finished runs on one topology, with one tree and with two."""
    common = {"demand_set": site.api.uniform_demands("germany7"), "work_limit": 2}
    started = [site.api.post("runs/", common | {"trees": n, "name": f"Plan {n}"}) for n in (1, 2)]
    return [site.api.wait_for_end(run) for run in started]
