"""What a consortium makes its own: pages, a logo, a colour, whom to write to, and lists."""

import json
import random
import re
from urllib.parse import parse_qs, urlsplit

import feedparser
import pytest
import truth
from conftest import text_of
from lxml import html
from papers import paper
from records import deletion, name, response

from graphsvc import SettingsError
from graphsvc.web.accent import readable

PRIVACY = "# Privacy *notice*\r\n\r\nCafé: [home](home.md), [works](/search?q=a), ![a map](map.png)"
BROWSER = {"Accept": "text/html"}


def test_pages_are_served_and_linked_and_follow_their_files(bench):
    bench.load(paper(1, "Ada Exampleton"))
    (author,) = bench.values("?x a foaf:Person")
    assert not bench.page(author).xpath("//footer//a[contains(@href, 'pages')]")
    bench.write(PRIVACY.encode("utf-16"), "data/pages/privacy.md")
    bench.write(
        "We are <script>alert(1)</script>**five**.".encode("utf-8-sig"), "data/pages/home.md"
    )
    bench.write("No heading.\n\n## Write to us", "data/pages/about us.md")
    bench.write("x" * 1_000_001, "data/pages/large.md")
    for file in ("logo.svg", "style.css", "notes.txt", ".draft.png"):
        bench.write("content", f"data/pages/{file}")

    page = bench.page(author)
    links = page.xpath("//footer//a[contains(@href, 'pages')]")
    assert [(a.text, a.get("href")) for a in links] == [
        ("About us", "/pages/about%20us"),
        ("Privacy notice", "/pages/privacy"),
    ]
    for address in (
        *page.xpath("//header//img/@src"),
        page.xpath("//*[@rel='stylesheet']/@href")[-1],
    ):
        with bench.get(address) as answer:
            assert answer.text == "content"
    privacy = bench.page("/pages/privacy", environ_overrides={"SCRIPT_NAME": "/graph"})
    assert privacy.findtext(".//h1") == "Privacy notice" and "Café" in text_of(privacy)
    addresses = privacy.xpath("//main//@href | //main//@src")
    assert addresses == ["/graph/", "/graph/search?q=a", "/graph/pages/map.png"]
    assert bench.page("/pages/about us").xpath("//h2/@id") == ["write-to-us"]
    assert text_of(bench.page("/").find_class("own")[0]) == "We are five."
    for unserved in ("notes.txt", ".draft.png", "privacy.md", "large", "..%2Fpages%2Flogo.svg"):
        assert bench.get(f"/pages/{unserved}").status_code == 404


def test_backups_and_replicas_have_the_pages(bench, other, tmp_path):
    bench.load(paper(1))
    page = bench.write("# Privacy", "data/pages/privacy.md")
    bench.backup(tmp_path / "backup")
    bench.replicate(other.data)
    assert (tmp_path / "backup/pages/privacy.md").exists()
    assert other.get("/pages/privacy").status_code == 200
    page.unlink()
    bench.replicate(other.data)
    assert other.get("/pages/privacy").status_code == 404


def test_the_accent_is_kept_where_it_can_be_read(bench):
    assert bench.get("/accent.css").status_code == 404
    site = bench.configured('accent_colour = "#036"')
    light, dark = re.findall("--link: (#\\w+)", site.get("/accent.css").text)
    assert light == "#003366" != dark and "/accent.css" in site.get("/").text
    assert (
        readable("#ffffff", "#ffffff", 0) == "#757575"
    )  # WCAG's lightest grey on white is #767676
    with pytest.raises(SettingsError, match="expected a colour"):
        bench.configured('accent_colour = "red; }"')


def test_a_mistake_can_be_reported_and_an_error_says_whom_to_ask(bench):
    site = bench.configured(operator_email="desk@consortium.example")
    site.load(paper(1, "Ada Exampleton", title="Gold&amp;bcc=spy@x.example %0A"), paper(2))
    gone = site.item(2)
    site.load(response(deletion(2)))
    for node in (site.item(1), *site.values("?x a gs:Work"), *site.values("?x a foaf:Person")):
        page = site.page(node)
        link = urlsplit(*page.xpath("//a[.='Report a mistake']/@href"))
        fields = parse_qs(link.query)
        assert (link.path, set(fields)) == ("desk@consortium.example", {"subject", "body"})
        assert fields["subject"] == [f"A mistake in {page.findtext('.//h1')}"]
        assert fields["body"][0].startswith(node)
    for address, words in ((f"{gone}.html", "repository has deleted it"), ("/none", "mistyped")):
        main = html.fromstring(site.get(address, headers=BROWSER).text).find(".//main")
        assert words in text_of(main) and "desk@consortium.example" in text_of(main)


def test_roles_and_fields_have_headings_in_words(bench):
    role = name("Gus", "Madeup", role="PROJECT_DIRECTOR").replace('"code"', '"text"')
    bench.load(paper(1, more=role + '<identifier type="issn">0000-0019</identifier>'))
    assert {"Project director", "ISSN"} < set(bench.page(bench.item(1)).xpath("//dt/text()"))


def test_an_authors_page_has_schema_org_data(demo):
    (author,) = demo.values(f'?x foaf:name "{truth.BUSIEST}"')
    data = json.loads(demo.page(author).findtext(".//script[@type='application/ld+json']"))
    assert (data["@type"], data["@id"], data["name"]) == ("Person", author, truth.BUSIEST)
    assert data["affiliation"][0]["@id"] in demo.values(f"<{author}> gs:institution ?x")


def test_every_form_of_a_list_takes_a_period_and_types(demo):
    (author,) = demo.values(f'?x foaf:name "{truth.BUSIEST}"')
    own, rng = [w for w in truth.WORKS if truth.BUSIEST in truth.authors(w)], random.Random(1)
    for types in (["article"], ["Working paper", "report"], [], ["book"]):
        since, until = sorted(rng.sample(range(2011, 2026), 2))
        genres = {word.lower().replace(" ", "") for word in types}
        works = [w for w in own if not genres or w.genre.lower() in genres]
        query = {"since": since, "until": until, "type": ",".join(types)}
        list_, bib, ris, csl, atom, page = (
            demo.get(f"{author}.{ending}", query_string=query).text
            for ending in ("list.html", "bib", "ris", "csl.json", "atom", "html")
        )
        assert {
            *(len(html.fromstring(text).find_class("reference")) for text in (list_, page)),
            len(re.findall("^@", bib, re.M)),
            ris.count("TY  - "),
            len(json.loads(csl)),
            len(feedparser.parse(atom).entries),
        } == {sum(since <= work.year <= until for work in works)}
    for wrong in ("since=soon", "type=pamphletz", "since=2020&until=2010"):
        assert demo.get(f"{author}.bib?{wrong}").status_code == 400


def test_the_bare_list_may_stand_in_a_frame(demo):
    for node in (demo.values("?x org:unitOf []")[0], demo.values("[] gs:feeds ?x")[0]):
        snippet = demo.page(node, query_string={"since": 2020}).findtext(".//details//code")
        answer = demo.get(html.fromstring(snippet).get("src"))
        page = html.fromstring(answer.text)
        assert not page.xpath("//header | //footer") and min(page.xpath("//h2/text()")) == "2020"
        assert set(page.xpath("//li/a/@target")) == {"_top"}
        assert "frame" not in str(answer.headers).lower()
