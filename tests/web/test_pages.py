"""What the pages say."""

import json

import pytest
import truth
from conftest import ADMIN_FILE, SHARED, needs_shared, text_of
from lxml import html
from papers import identifier, journal, oai, paper
from records import SEMANTICS, file, name, record, response

TITLE = "The price of dragon hoards"
ADA = ("A. Exampleton", "atlantis.example/dai/1")


def item(bench, number):
    return bench.values(f'?x gs:oaiIdentifier "{oai(number)}"')[0]


def named(service, text):
    return service.values(f'?x foaf:name ?name FILTER (STR(?name) = "{text}")')[0]


def test_an_item_shows_all_about_its_files_and_its_other_deposits(bench):
    files = file(
        "https://f.example/one.pdf",
        "openAccess",
        f"<rdf:type>{SEMANTICS}acceptedVersion</rdf:type>",
        "<dc:description>Chapter 1</dc:description>",
        "<dcterms:modified>2020-03-04T05:06:07Z</dcterms:modified>",
        "<dcterms:issued>2020-01-02</dcterms:issued>",
    )
    for year in (2001, 2999):
        until = f"<dcterms:available>{year}-01-01</dcterms:available>"
        files += file(f"https://f.example/{year}.pdf", "embargoedAccess", until)
    files += file("https://f.example/get?id=4", "restrictedAccess")
    bench.load(paper(1, ADA, title=TITLE, parts=files), paper(2, ADA, title=TITLE, at="b"))

    page = bench.page(item(bench, 1))
    assert list(map(text_of, page.find_class("file"))) == [
        "Chapter 1 open access accepted manuscript · PDF"
        " · changed 2020-03-04 · deposited 2020-01-02",
        "2001.pdf open since 2001-01-01 PDF",
        "2999.pdf embargo until 2999-01-01 PDF",
        "File 4 restricted access PDF",
    ]
    assert page.xpath("//meta[@name='citation_pdf_url']/@content") == [
        "https://f.example/one.pdf",
        "https://f.example/2001.pdf",
    ]
    (source,) = page.xpath("//dt[.='Source record']/following::a[1]/@href")
    assert "<dc:description>Chapter 1" in bench.get(source).text
    other = bench.page(page.xpath("//a[.='ir.b.example']/@href")[0])
    assert "lists no file" in text_of(other.find_class("file")[0])


def test_an_item_describes_itself_to_search_engines(bench):
    more = journal("Shells", "0000-0019") + identifier("doi", "10.5555/1")
    bench.load(paper(1, "Émile van der Fictie", "Gus Madeup", title=TITLE, more=more))
    page = bench.page(item(bench, 1))
    tags = [
        (m.get("name")[9:], m.get("content")) for m in page.xpath("//meta[contains(@name, '_')]")
    ]
    assert tags == [
        ("title", TITLE),
        ("author", "van der Fictie, Émile"),
        ("author", "Madeup, Gus"),
        ("publication_date", "2020"),
        ("journal_title", "Shells"),
        ("doi", "10.5555/1"),
        ("issn", "0000-0019"),
    ]
    data = json.loads(page.findtext(".//script[@type='application/ld+json']"))
    assert (data["@type"], data["@id"], data["name"]) == ("ScholarlyArticle", item(bench, 1), TITLE)
    assert [author["name"] for author in data["author"]] == ["Émile van der Fictie", "Gus Madeup"]


def test_a_scholars_page(bench):
    pages = "<part><detail type='volume'><number>7</number></detail><extent unit='page'>"
    host = journal(
        "Shells &amp; Pearls", more=f"{pages}<start>1</start><end>9</end></extent></part>"
    )
    bench.load(
        ADMIN_FILE,
        paper(1, ADA, "Gus Madeup", title="Who gains?", more=host, year=2021),
        paper(2, ADA, title=TITLE, genre="book"),
        paper(3, ADA, title=TITLE, genre="book", at="b"),
        paper(4, title="Edited", more=name("Ada", "Exampleton", ADA[1], role="edt")),
    )
    page = bench.page(
        "/scholar/ada.exampleton", follow_redirects=True, headers={"Accept": "text/html"}
    )
    assert list(map(text_of, page.find_class("reference"))) == [
        "Exampleton, A., & Madeup, G. (2021). Who gains? Shells & Pearls, 7, 1–9.",
        f"Exampleton, A. (2020). {TITLE}.",
    ]
    assert [year.text for year in page.find_class("year")] == ["2021", "2020"]
    assert [title.text for title in page.find_class("title")] == ["Edited"]
    assert page.xpath("//img/@src") == ["https://atlantis.example/ada.jpg"]
    assert page.xpath("//*[@class='about']//i/text()") == ["shells"]
    assert page.xpath("//dd/a[.='Money Group']")
    nodes = [bench.page(link).findtext(".//h1") for link in page.xpath("//figure/*[1]//a/@href")]
    assert nodes == ["Ada Exampleton", "Gus Madeup"]


@pytest.mark.parametrize(
    ("accepted", "heading", "home", "about"),
    [
        ("fr-BE, de;q=0.5", "Université de l'Atlantide", "/fr/", "Zählt Muscheln."),
        ("en, fr;q=0.5", "University of Atlantis", "/", "Counts shells."),
        ("ja", "University of Atlantis", "/", "Counts shells."),
    ],
)
def test_admin_file_text_follows_the_readers_language(bench, accepted, heading, home, about):
    bench.load(ADMIN_FILE)
    headers, institution = {"Accept-Language": accepted}, named(bench, "University of Atlantis")
    page = bench.page(institution, headers=headers)
    assert page.findtext(".//h1") == heading
    assert page.xpath("//dt[.='Home page']/following::a[1]/@href") == [
        f"https://atlantis.example{home}"
    ]
    assert "A sunken university." in text_of(page)
    assert about in text_of(bench.page(named(bench, "Money Group"), headers=headers))
    assert "Accept-Language" in bench.get(f"{institution}.html").vary


UTOPIA = "Free University of Utopia"
LISTS = {
    f'?x foaf:name "{UTOPIA}"@en': lambda work: UTOPIA in truth.institutions(work),
    f'?x foaf:name "Trade Group, {UTOPIA}"@en': lambda w: (
        f"Trade Group, {UTOPIA}" in truth.departments(w)
    ),
    '?x rdfs:label "utopia.example/oai"': lambda w: (
        UTOPIA in {p.name for p in truth.DEPOSITORS[w.number]}
    ),
    '?x dcterms:title "Review of Mythical Trade"': lambda w: (
        (w.genre, w.field.name) == ("article", "Trade")
    ),
    '?x skos:notation "E"': lambda work: any(code[0] == "E" for code in truth.jel(work)),
}


@pytest.mark.parametrize("pattern", LISTS)
def test_a_paged_list_has_each_work_once(demo, pattern):
    pages = [demo.page(demo.values(pattern)[0])]
    while following := pages[-1].xpath("//a[@rel='next']/@href"):
        pages.append(demo.page(following[0]))
    expected = sorted(filter(LISTS[pattern], truth.WORKS), key=lambda w: (-w.year, w.title.lower()))
    assert [t.text for page in pages for t in page.find_class("title")] == [
        w.title for w in expected
    ]
    assert len(pages) == -(-len(expected) // 50)
    assert pages[0].xpath("//figure//a")


def test_the_home_page(demo):
    page = demo.page("/")
    assert text_of(page.find_class("totals")[0]).startswith("340 works 391 deposits 90 authors")
    years = sorted(truth.counted(lambda work: [work.year]).items())
    bars = [title.text.split()[:2] for title in page.xpath("//svg//rect/title")]
    assert bars == [[f"{year}:", str(works)] for year, works in years]
    assert len(page.xpath("//section[h3='XL']//a")) == 2


def test_harvested_text_stays_text(bench):
    attack = "&lt;/script&gt;&lt;script&gt;x&lt;/script&gt;&lt;i id=x&gt;&quot; onclick=&quot;x"
    more = name(attack, attack) + name("Gus", "Madeup") + journal(attack)
    more += f"<abstract>{attack}</abstract><subject><topic>{attack}</topic></subject>"
    more += '<accessCondition type="use and reproduction">javascript:x()</accessCondition>'
    link = file("https://a.example/&quot;onclick=&quot;x", "openAccess").replace(
        "application/pdf", "a/b&quot;; rel=&quot;x&#10;X-Forged: 1"
    )
    bench.load(response(record(1, attack, more, link)), ADMIN_FILE.replace("Money Group", attack))
    nodes = bench.values('?x a [] FILTER REGEX(STR(?x), "8000/[a-z]+/[a-z0-9]+$")')
    answers = [bench.get(f"{node}.html") for node in set(nodes)]
    answers += [bench.get("/search", query_string={"q": '"><script>x', "type": "<i id=x>"})]
    answers += [bench.get("/search?q=script"), bench.get("/queries/items-without-files.html")]
    answers += [bench.get("/sparql?format=html&query=SELECT*{?s ?p ?o}%23</textarea><script>")]
    shown = 0
    for answer in answers:
        page = html.fromstring(answer.text)
        shown += "<script>x</script><i id=x>" in page.find("body").text_content()
        harmful = (
            "//script[not(@type)] | //@onclick | //*[@id='x'] | //a[starts-with(@href, 'java')]"
        )
        assert (answer.status_code, page.xpath(harmful)) == (200, [])
        assert "default-src 'none'" in answer.headers["Content-Security-Policy"]
        assert "Forged" not in str(answer.headers)
        assert "private" not in answer.text.lower()
    assert shown >= 10
    assert "sandbox" in bench.get(item(bench, 1) + ".xml").headers["Content-Security-Policy"]


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1:8", "[::1]", "intranet", "0x7f.1"])
def test_no_browser_is_sent_to_a_private_host_for_a_photo(bench, host):
    bench.load(ADMIN_FILE.replace("https://atlantis.example/ada.jpg", f"http://{host}/a.jpg"))
    assert bench.values("[] foaf:img ?x")
    assert not bench.page(named(bench, "Ada Exampleton")).xpath("//img")


@needs_shared
def test_every_page_of_the_real_records_renders(bench, caplog):
    bench.ingest([SHARED / "data/didl", SHARED / "data/mods/slu.xml"])
    nodes = bench.values(
        "{ ?x gs:work [] } UNION { [] dcterms:isPartOf ?x } UNION { ?x gs:dai [] }"
    )
    assert len(nodes) > 150
    for node in set(nodes):
        assert bench.page(node).findtext(".//h1")
    assert not caplog.records


def test_a_field_that_an_override_adds_is_on_the_items_page(bench):
    rule = """
        [namespaces]
        local = "https://local.example/terms/"
        [item.grant]
        path = "mods:note[@type='grant']"
        property = "local:grantNumber"
    """
    bench.write(rule, "data/mappings/mods.toml")
    bench.load(paper(1, more='<note type="grant">&lt;b&gt;G-1</note>'))
    (heading,) = bench.page(bench.values("?x gs:work []")[0]).xpath("//dt[.='Grant number']")
    assert heading.getnext().text == "<b>G-1"
