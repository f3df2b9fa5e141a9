"""The pages in headless Chromium."""

import csv
import re
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from itertools import combinations
from urllib.parse import urlencode

import pytest
import truth
from conftest import ROOT, Bench, serving
from papers import ORCID, OTHER_ORCID, paper
from playwright.sync_api import expect, sync_playwright
from records import BASE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PACKAGES, YASGUI = ROOT / "node_modules", "@zazuko/yasgui/build"
AXE = "axe-core/axe.min.js"
SIGMA, GRAPHOLOGY = "sigma/dist/sigma.min.js", "graphology/dist/graphology.umd.min.js"
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
needs_packages = pytest.mark.skipif(
    not all((PACKAGES / name).exists() for name in (YASGUI, SIGMA, GRAPHOLOGY, AXE)),
    reason="the npm packages that .ci/run names are not installed",
)


@pytest.fixture(scope="module")
def browser():
    # Drawing without a graphics card on a busy machine can take longer than the usual five seconds.
    expect.set_options(timeout=30_000)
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
    page.locator("figure a:visible", has_text=truth.full(work.authors[1])).click()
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
            # The editor may put the choice off until the next frame, and a space would cancel it.
            expect(page.locator(".CodeMirror-code")).to_contain_text(choice)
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
    assert download.value.path().read_text("utf-8-sig").split() == ["text,n", "'=1+1,2"]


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
    expect(page.locator("#picture a:visible")).to_have_count(
        len(truth.coauthors(truth.BUSIEST)) + 1
    )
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
        expect(page).to_have_url(re.compile("since=2022"))
        page.get_by_label("Zoom in").click()
        expect(page).to_have_url(re.compile("since=2022.*#colour=institution&at="))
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


NOTE_LABELS = """
const {fillText, clearRect} = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.clearRect = function (...box) {
  this.canvas.boxes = [];
  clearRect.apply(this, box);
};
CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
  this.canvas.boxes?.push([x, y - 12, x + this.measureText(text).width, y]);
  fillText.call(this, text, x, y);
};
"""


@needs_packages
def test_the_explorer_shows_what_it_downloads(browser, demo, packages):
    scripts = ("--sigma-url", packages + SIGMA, "--graphology-url", packages + GRAPHOLOGY)
    within = truth.pairs(truth.authors, [w for w in truth.WORKS if 2020 <= w.year <= 2022])
    ties = {frozenset(pair): weight for pair, weight in within.items() if weight >= 2}
    with serving("serve", "--data", demo.data, *scripts) as site:
        page = browser.new_page(reduced_motion="reduce")
        page.add_init_script(NOTE_LABELS)
        page.goto(f"{site.base_url}network/coauthors.html?min_weight=2")
        details = page.locator("#details")
        expect(details).to_contain_text("ties")
        boxes = page.locator(".sigma-labels").evaluate("canvas => canvas.boxes")
        assert len(boxes) > 20 and not [
            (a, b)
            for a, b in combinations(boxes, 2)
            if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        ]

        page.get_by_label("First year").fill("2020")
        page.get_by_label("Last year").fill("2022")
        expect(page).to_have_url(re.compile("since=2020&until=2022"))
        expect(details).to_contain_text(f" {len(ties)} ties")
        with page.expect_download() as download:
            page.get_by_role("link", name="csv", exact=True).click()
        rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
        assert {
            frozenset((r["source_label"], r["target_label"])): int(r["weight"]) for r in rows
        } == ties

        (one, other), weight = max(ties.items(), key=lambda tie: tie[1])
        page.get_by_label("Find", exact=True).fill(one)
        page.keyboard.press("Enter")
        details.get_by_role("button", name=other).click()
        expect(details).to_contain_text(f"weight {weight} ")
        expect(details.get_by_role("link")).to_have_count(weight)

        details.get_by_role("button", name="← All").click()
        expect(page).not_to_have_url(re.compile("node="))
        page.locator("#sizes").click()
        expect(page.get_by_label("Until")).to_have_value("2022")
        page.get_by_label("Least weight").fill("")
        page.get_by_role("button", name="Show").click()
        expect(details).to_contain_text(f" {len(within)} ties")
        page.get_by_label("First year").press("Home")
        page.get_by_label("Last year").press("End")
        expect(details).to_contain_text(f" {len(truth.pairs(truth.authors))} ties")


@needs_packages
def test_find_offers_namesakes(browser, packages, tmp_path):
    scripts = ("--sigma-url", packages + SIGMA, "--graphology-url", packages + GRAPHOLOGY)
    with Bench(tmp_path) as bench:
        bench.load(
            paper(1, ("Gus Madeup", ORCID), "Ada Exampleton", year=2004),
            paper(2, ("Gus Madeup", OTHER_ORCID), "Ivo Notreal", year=2020),
        )
    with serving("serve", "--data", bench.data, *scripts) as site:
        page = browser.new_page(reduced_motion="reduce")
        page.goto(f"{site.base_url}network/coauthors.html")
        for year, coauthor in (("2004", "Ada Exampleton"), ("2020", "Ivo Notreal")):
            page.get_by_label("Find", exact=True).fill("madeup, g.")
            page.keyboard.press("Enter")
            page.locator("#details li", has_text=year).get_by_role("button").click()
            expect(page.locator("#details li")).to_contain_text([coauthor])


def test_filters_works_and_names_are_within_reach(browser, demo, site):
    page = browser.new_page()
    page.goto(f"{site.base_url}search?q=gold")
    for _ in range(14):
        page.keyboard.press("Tab")
    expect(page.locator("#narrow .choices a").first).to_be_focused()
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{site.base_url}{demo.values('[] org:unitOf ?x')[0].removeprefix(BASE)}.html")
    assert page.locator(".entries").first.bounding_box()["y"] < 1100
    assert (
        page.locator("#coauthors + figure .labels text:visible").first.bounding_box()["height"] > 11
    )


@needs_packages
@pytest.mark.parametrize(("scheme", "width"), [("light", 1200), ("dark", 360)])
def test_the_main_pages_meet_wcag_2_2_aa(browser, demo, packages, scheme, width):
    links = (
        "gs:mainItem gs:agent gs:work org:unitOf org:memberOf gs:feeds gs:writtenAt skos:broader"
    )
    nodes = [demo.values(f"[] {link} ?x")[0].removeprefix(BASE) for link in links.split()]
    paths = [
        *(f"{node}.html" for node in nodes),
        *("", "search?q=gold", "search?q=Dummyson+gold+zebra", "authors", f"{nodes[1]}.list.html"),
        *("queries/coauthors.html?author=dummyson", "queries/top-venues.html", "sparql"),
        *("network/coauthors.html", "status", "validate", "none", "report/open-access.html"),
    ]
    options = "--sigma-url", packages + SIGMA, "--graphology-url", packages + GRAPHOLOGY
    options += "--yasgui-url", packages + YASGUI, "--accent-colour", "#f2a900"
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
    with serving("serve", "--data", demo.data, *options) as site:
        page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
        page.add_init_script(path=PACKAGES / AXE)
        faults = {}
        for path in paths:
            page.goto(f"{site.base_url}{path}")
            found = page.evaluate(
                "runOnly => axe.run({runOnly, resultTypes: ['violations']})", tags
            )
            assert found["passes"]
            faults |= {(path, v["id"]): v["nodes"][0]["html"] for v in found["violations"]}
    assert faults == {}
