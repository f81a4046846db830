"""The built site stands alone, fits a phone, and can be searched. scripts/site runs this."""

import os
import shutil
from urllib.parse import unquote, urlsplit

import pytest
from conftest import ROOT
from playwright.sync_api import expect, sync_playwright

SITE = ROOT / "dist/site"
PAGES = sorted(path for path in SITE.rglob("*.html") if path.name != "playground.html")


@pytest.fixture(scope="module")
def phone():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        expect.set_options(timeout=60_000)
        yield browser.new_page(viewport={"width": 390, "height": 800})


def test_every_page_fits_a_phone_and_needs_only_the_site(phone):
    loaded = set()
    phone.on("request", lambda request: loaded.add(request.url))
    links = set()
    assert len(PAGES) > 30
    for page in PAGES:
        phone.goto(page.as_uri())
        assert phone.evaluate("document.documentElement.scrollWidth") <= 390, page
        links |= set(phone.evaluate("Array.from(document.links, (link) => link.href)"))
    for address in loaded | {link for link in links if link.startswith("file:")}:
        assert address.startswith(SITE.as_uri()), address
        assert (SITE / unquote(urlsplit(address).path)).is_file(), address


def test_the_search_finds_prose_and_docstrings(phone):
    for word, title in [("Cheap_Out", "loglogn"), ("sleep_until", "congestsim.RoundNode.sleep_until")]:
        phone.goto(f"{(SITE / 'search.html').as_uri()}?q={word}")
        expect(phone.locator("#search-results").get_by_role("link", name=title, exact=True)).to_be_visible()


def test_only_a_published_site_links_to_its_downloads(phone):
    repository = os.environ.get("CONGEST_REPOSITORY")
    for page in ["index.html", "docs/install.html"]:
        phone.goto((SITE / page).as_uri())
        links = phone.get_by_role("link", name="Download the latest release").all()
        wanted = [f"{repository}/releases/latest"] if repository else []
        assert [link.get_attribute("href") for link in links] == wanted


def test_an_algorithms_page_opens_its_lesson(phone):
    phone.goto((SITE / "docs/algorithms/kutten-peleg.html").as_uri())
    phone.get_by_role("link", name="A pipeline over a BFS tree").click()
    expect(phone.get_by_label("Run", exact=True)).to_have_value("kutten-peleg")
