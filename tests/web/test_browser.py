"""The pages in headless Chromium."""

import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import truth
from conftest import ROOT, serving
from playwright.sync_api import expect, sync_playwright
from records import BASE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
YASGUI = ROOT / "node_modules/@zazuko/yasgui/build"
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
needs_yasgui = pytest.mark.skipif(not YASGUI.is_dir(), reason="YASGUI's package is not installed")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=[LOOPBACK_ONLY, "--no-proxy-server"]
        )


@pytest.fixture
def packages():
    class Files(SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("Access-Control-Allow-Origin", "*")
            super().end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=YASGUI)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_from_search_to_item_to_author_by_keyboard_without_javascript(browser, site):
    work = next(work for work in truth.WORKS if len(work.authors) > 1)
    page = browser.new_page(java_script_enabled=False)
    page.goto(str(site.base_url))
    for _ in range(6):
        page.keyboard.press("Tab")
    page.keyboard.type(f'"{work.title}"')
    page.keyboard.press("Enter")
    page.get_by_role("link", name=work.title).first.press("Enter")
    expect(page.locator("h1")).to_have_text(work.title)
    page.get_by_role("link", name=truth.full(work.authors[0])).press("Enter")
    expect(page.locator("h1")).to_have_text(truth.full(work.authors[0]))
    page.locator("figure a", has_text=truth.full(work.authors[1])).click()
    expect(page.locator("h1")).to_have_text(truth.full(work.authors[1]))


def test_every_kind_of_page_fits_a_phone_in_the_dark(browser, demo, site):
    links = (
        "gs:mainItem gs:agent gs:work org:unitOf org:memberOf gs:repository gs:feeds skos:broader"
    )
    nodes = [demo.values(f"[] {link} ?x")[0].removeprefix(BASE) + ".html" for link in links.split()]
    others = ["", "search?q=gold", "queries", "queries/duplicates.html", "status", "ontology"]
    page = browser.new_page(viewport={"width": 360, "height": 700}, color_scheme="dark")
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    for path in [*nodes, *others, "validate"]:
        page.goto(f"{site.base_url}{path}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        expect(page.locator("body")).to_have_css("background-color", "rgb(22, 25, 29)")
    assert [text for text in complaints if "NAME_NOT_RESOLVED" not in text] == []


@needs_yasgui
def test_yasgui_runs_a_query_and_an_example(browser, demo, packages):
    with serving("serve", "--data", demo.data, "--yasgui-url", packages) as site:
        page = browser.new_page()
        complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(site.endpoint)
        expect(page.locator("#plain")).to_be_hidden()
        expect(page.locator(".tabPanel.active .CodeMirror")).to_contain_text("PREFIX gs:")
        page.locator(".tabPanel.active .yasqe_queryButton").click()
        expect(page.locator(".tabPanel.active .yasr")).to_contain_text(re.compile(r"works.*340"))
        page.get_by_label("Open an example").select_option("output-by-institution")
        page.locator(".tabPanel.active .yasqe_queryButton").click()
        expect(page.locator(".tabPanel.active .yasr")).to_contain_text("University of Atlantis")
        assert complaints == []


@needs_yasgui
def test_the_plain_form_works_where_yasgui_fails_its_hash(browser, demo, packages):
    wrong = ("--yasgui-url", packages, "--yasgui-integrity", "sha384-" + "A" * 64)
    with serving("serve", "--data", demo.data, *wrong) as site:
        page = browser.new_page()
        page.goto(site.endpoint)
        expect(page.locator("#editor")).to_be_hidden()
        page.get_by_role("button", name="Run").click()
        expect(page.get_by_role("row", name="works 340")).to_be_visible()
