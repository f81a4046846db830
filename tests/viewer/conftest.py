"""Opens the pages of `--html` in headless Chromium. One browser serves a file's tests."""

import shutil

import pytest
from pages import PAGE_LIMIT
from playwright.sync_api import expect, sync_playwright

# Only a failing test waits this long, so it can suit a very busy machine.
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def tab():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert chromium, "these tests need Chromium; scripts/test installs it"
    with sync_playwright() as playwright:
        # Without a graphics card, Chromium's stand-in for one costs more than the tests do.
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-software-rasterizer"]
        )
        context = browser.new_context(
            viewport={"width": 1280, "height": 720},
            offline=True,
            reduced_motion="reduce",
            permissions=["clipboard-read", "clipboard-write"],
        )
        context.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        yield context.new_page()
        browser.close()


@pytest.fixture
def page(tab):
    """The tab, which must see no error, no dialog and no request for anything but a page."""
    faults = []

    def on_dialog(dialog):
        faults.append(dialog.message)
        dialog.dismiss()

    listeners = {
        "pageerror": lambda error: faults.append(error.stack),
        "console": lambda message: faults.append(message.text),
        "dialog": on_dialog,
        "request": lambda request: request.is_navigation_request() or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


@pytest.fixture
def show(congestsim, page, tmp_path):
    """Runs the program with --html, opens the page, and returns the file."""
    files = (tmp_path / f"{number}.html" for number in range(100))

    def run_and_open(*arguments, status=0, at=""):
        path = next(files)
        congestsim(*arguments, "--html", path, status=status)
        assert path.stat().st_size < PAGE_LIMIT
        page.goto(path.as_uri() + at)
        return path

    return run_and_open
