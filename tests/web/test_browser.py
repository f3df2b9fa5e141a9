"""The pages in headless Chromium."""

import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

import pytest
import truth
from conftest import ROOT, serving
from playwright.sync_api import expect, sync_playwright
from records import BASE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PACKAGES, YASGUI = ROOT / "node_modules", "@zazuko/yasgui/build"
SIGMA, GRAPHOLOGY = "sigma/dist/sigma.min.js", "graphology/dist/graphology.umd.min.js"
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
needs_packages = pytest.mark.skipif(
    not all((PACKAGES / name).exists() for name in (YASGUI, SIGMA, GRAPHOLOGY)),
    reason="the npm packages that .ci/run names are not installed",
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM,
            args=[LOOPBACK_ONLY, "--no-proxy-server", "--enable-unsafe-swiftshader"],
        )


@pytest.fixture
def packages():
    class Files(SimpleHTTPRequestHandler):
        def end_headers(self):
            self.send_header("Access-Control-Allow-Origin", "*")
            super().end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=PACKAGES)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_from_search_to_item_to_author_by_keyboard_without_javascript(browser, site):
    work = next(work for work in truth.WORKS if len(work.authors) > 1)
    page = browser.new_page(java_script_enabled=False)
    page.goto(str(site.base_url))
    for _ in range(11):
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
    for path in [*nodes, *others, "validate", "authors", "subjects", "network/coauthors.html"]:
        page.goto(f"{site.base_url}{path}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        expect(page.locator("body")).to_have_css("background-color", "rgb(22, 25, 29)")
    assert [text for text in complaints if "NAME_NOT_RESOLVED" not in text] == []


@needs_packages
def test_yasgui_runs_a_query_and_an_example(browser, demo, packages):
    with serving("serve", "--data", demo.data, "--yasgui-url", packages + YASGUI) as site:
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


@needs_packages
def test_the_editor_knows_the_prefixes_and_the_terms_and_shows_notices(browser, demo, packages):
    with serving("serve", "--data", demo.data, "--yasgui-url", packages + YASGUI) as site:
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(site.endpoint)
        page.locator(".CodeMirror").click()
        page.keyboard.press("Control+A")
        for typed, choice in (
            ("SELECT (COUNT(*) AS ?n) { ?i a gs:Inst", "gs:Institution"),
            (" ; gs:countr", "gs:country"),
        ):
            page.keyboard.type(typed)
            expect(page.locator(".CodeMirror-hint")).to_have_text([choice])
            page.keyboard.press("Enter")
        page.keyboard.type(" [] OPTIONAL { ?i gs:yaer [] } }")
        page.locator(".yasqe_queryButton").click()
        expect(page.locator(".yasr td").last).to_have_text("5")
        expect(page.locator(".yasr td").last).to_be_in_viewport(ratio=1)
        expect(page.locator(".parseErrorIcon")).to_have_count(0)
        expect(page.locator(".notice")).to_contain_text("The nearest that is in use is gs:year.")


def test_without_javascript_a_named_query_leads_to_the_form_and_to_csv(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{site.base_url}queries/find-authors.html?name=madeup")
    page.get_by_role("link", name="Edit this query").click()
    expect(page.get_by_label("Query")).to_have_value(re.compile('VALUES \\?name { "madeup" }'))
    page.get_by_label("Query").fill("SELECT ('=1+1' AS ?text) (2 AS ?n) {}")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.suggested_filename == "results.csv"
    assert download.value.path().read_text().split() == ["text,n", "'=1+1,2"]


@needs_packages
def test_the_plain_form_works_where_yasgui_fails_its_hash(browser, demo, packages):
    wrong = ("--yasgui-url", packages + YASGUI, "--yasgui-integrity", "sha384-" + "A" * 64)
    with serving("serve", "--data", demo.data, *wrong) as site:
        page = browser.new_page()
        page.goto(site.endpoint)
        expect(page.locator("#editor")).to_be_hidden()
        page.get_by_role("button", name="Run").click()
        expect(page.get_by_role("row", name="works 340")).to_be_visible()


def test_without_its_library_the_explorer_shows_a_picture_and_a_table(browser, demo, site):
    page = browser.new_page()
    (author,) = demo.values(f'?x foaf:name "{truth.BUSIEST}"')
    page.goto(f"{site.base_url}{author.removeprefix(BASE)}.html")
    page.get_by_role("link", name="Explore this network").click()
    expect(page.locator("h1")).to_have_text(f"Co-authors of {truth.BUSIEST}")
    expect(page.locator("#explorer")).to_be_hidden()
    expect(page.locator("#picture a")).to_have_count(len(truth.coauthors(truth.BUSIEST)) + 1)
    page.get_by_role("cell", name=truth.BUSIEST).get_by_role("link").click()
    expect(page.locator("h1")).to_have_text(truth.BUSIEST)


@needs_packages
def test_the_explorer(browser, demo, packages):
    scripts = ("--sigma-url", packages + SIGMA, "--graphology-url", packages + GRAPHOLOGY)
    closest, count = truth.coauthors(truth.BUSIEST).most_common(1)[0]
    recent = truth.pairs(truth.authors, [work for work in truth.WORKS if work.year >= 2022])
    with serving("serve", "--data", demo.data, *scripts) as site:
        page, errors = browser.new_page(reduced_motion="reduce"), []
        page.on("pageerror", errors.append)
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(f"{site.base_url}network/coauthors.html")
        details = page.locator("#details")
        expect(page.locator("#picture")).to_be_hidden()
        expect(details).to_contain_text(f"{len(truth.pairs(truth.authors))} ties")

        page.get_by_label("Find", exact=True).fill(truth.BUSIEST.upper())
        page.keyboard.press("Enter")
        expect(page).to_have_url(re.compile("#node=author"))
        details.get_by_role("button", name="← All").click()
        page.locator("#drawing").click()  # finding has put the node in the middle
        expect(details.locator("h2")).to_have_text(truth.BUSIEST)
        details.get_by_role("button", name=closest).click()
        expect(details.get_by_role("link")).to_have_count(count)

        details.get_by_role("button", name="← All").click()
        page.get_by_label("Colour").select_option("institution")
        page.get_by_label("First year").fill("2022")
        page.get_by_label("Zoom in").click()
        expect(page).to_have_url(re.compile("#colour=institution&years=2022-.*&at="))
        page.reload()
        expect(details).to_contain_text(f"{len(recent)} ties")
        expect(details).to_contain_text("University of Atlantis")
        with page.expect_download() as download:
            page.get_by_role("link", name="csv", exact=True).click()
        assert len(download.value.path().read_text("utf-8-sig").splitlines()) == len(recent) + 1

        markup = "<img src=x onerror=alert(1)></script>"
        query = f'SELECT * {{ VALUES (?source ?target) {{ ("{markup}" "b") }} }}'
        page.goto(f"{site.base_url}network/query.html?{urlencode({'query': query})}")
        page.get_by_label("Find", exact=True).fill("onerror")
        page.keyboard.press("Enter")
        expect(details.locator("h2")).to_have_text(markup)
        page.set_viewport_size({"width": 360, "height": 700})
        page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
        assert errors == []
