"""What the browser tests do again and again."""

from axe_playwright_python.base import AXE_SCRIPT

# The rest of axe's answer is large, and slow to bring over from the browser.
VIOLATIONS = "axe.run({resultTypes: ['violations']}).then(results => results.violations)"


def audit(page):
    """No serious accessibility finding, and nothing that makes the page scroll sideways."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    findings = [
        (finding["id"], [node["html"][:200] for node in finding["nodes"][:3]])
        for finding in page.evaluate(VIOLATIONS)
        if finding["impact"] in ("serious", "critical")
    ]
    assert not findings, (page.url, findings)
    width = page.evaluate("document.documentElement.scrollWidth")
    assert width <= page.viewport_size["width"], (page.url, width)


def press(page, name):
    """Clicks the button or link with this name."""
    button, link = (page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
    button.or_(link).first.click()


def tab_to(page, target):
    """Moves the focus there with the Tab key alone."""
    element = target.element_handle()  # Finding it by its role again and again is slow.
    for _ in range(150):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"Tab never reaches {target}")


def drop_file(page, name, text):
    files = page.evaluate_handle(
        """([name, text]) => {
            const files = new DataTransfer();
            files.items.add(new File([text], name));
            return files;
        }""",
        [name, text],
    )
    page.dispatch_event(".dropzone", "drop", {"dataTransfer": files})


def run_id(page):
    return int(page.url.rstrip("/").rsplit("/", 1)[1])


def unfold(page, words):
    """Opens the menu or the folded fields whose title has these words."""
    page.locator("summary", has_text=words).click()
