"""A work is described once, and every page, list, report and query reads that description."""

import random
import re
from collections import Counter

import feedparser
import pytest
from commands import run
from conftest import Bench, text_of
from oai_client import ask, headers
from papers import identifier, journal, oai, paper, works
from records import file, name

TITLE = "The economics of dragon hoards after the flood"
ADA, GUS = "Ada Exampleton", "Gus Madeup"
PDF = "https://ir.lemuria.example/2.pdf"
COAR = "http://purl.org/coar/access_right/"
WORDS = re.findall(r"\w+", "gold shells tolls beans krakens golems elves genies carpets wells")


def two_deposits(bench, first=None, second=None):
    bench.load(
        paper(1, ADA, GUS, title=TITLE, **{"year": 2015} | (first or {})),
        paper(2, ADA, GUS, title=TITLE, at="lemuria", **{"year": 2015} | (second or {})),
    )
    (work,) = bench.values("?x a gs:Work")
    return work


def years_shown(bench):
    """The year of each work in the graph, in search, on an author's page and in BibTeX."""
    (ada,) = bench.values(f'?x foaf:name "{ADA}"')
    return [
        bench.values("[] gs:publicationYear ?x"),
        [hit["year"] for hit in bench.get("/search.json?q=dragon").json["hits"]],
        [int(year) for year in bench.get("/search.json").json["facets"]["year"]],
        [int(year) for year in bench.page(ada).xpath("//h3[@class='year']/text()")],
        [int(year) for year in re.findall(r"year = \{(\d+)", bench.get(f"{ada}.bib").text)],
    ]


def test_each_field_comes_from_the_deposit_that_has_it(bench):
    fuller = name("Ivo", "Notreal") + journal("Shells") + identifier("doi", "10.5555/1")
    work = two_deposits(
        bench,
        {"genre": "other"},
        {
            "year": "2016-03",
            "more": fuller + '<note type="peer review">yes</note>',
            "parts": file(PDF),
        },
    )
    expected = {
        "schema:name": [TITLE],
        "gs:publicationYear": [2015],
        "schema:additionalType/rdfs:label": ["journal article"],
        "schema:author/foaf:name": [ADA, GUS, "Ivo Notreal"],
        "schema:isPartOf/dcterms:title": ["Shells"],
        "owl:sameAs": ["https://doi.org/10.5555/1"],
        "gs:access": [f"{COAR}c_abf2"],
        "gs:refereed": [True],
        "gs:mainItem": [bench.item(1)],
        "dcterms:title|dcterms:creator|gs:year": [],
    }
    assert {path: bench.values(f"<{work}> {path} ?x") for path in expected} == expected
    (cited,) = bench.get(f"{work}.csl.json").json
    assert (len(cited["author"]), cited["issued"], cited["container-title"], cited["type"]) == (
        3,
        {"date-parts": [[2015]]},
        "Shells",
        "article-journal",
    )
    (entry,) = bench.page("/search?q=dragon").xpath("//ol[@class='entries']/li")
    assert "2015 · journal article · Shells open access" in text_of(entry)
    assert bench.item(2).endswith(entry.find("a").get("href").removesuffix(".html"))
    assert "schema:" not in bench.get(f"{bench.item(1)}.ttl").text.split("\n\n", 1)[1]
    assert "schema:author" in bench.get(f"{work}.ttl").text


def test_a_correction_holds_for_the_work_and_does_not_part_it(bench):
    work = two_deposits(bench)
    number = bench.correct(oai(2), "year", 2019)
    bench.correct(oai(1), "title", "Wholly other words about a dragon")
    assert (works(bench), years_shown(bench)) == ([[1, 2]], [[2019]] * 5)
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched

    bench.undo(number)
    assert years_shown(bench) == [[2015]] * 5
    bench.correct(work, "year", 2011)
    bench.load(paper(3, ADA, GUS, title=TITLE, at="mu", year=2015))
    assert (works(bench), years_shown(bench)) == ([[1, 2, 3]], [[2011]] * 5)
    assert bench.values("[] gs:year ?x") == [2011, 2011, 2015]


def test_the_operator_is_told_when_the_work_reads_otherwise(bench):
    doi = {"more": identifier("doi", "10.5555/1")}
    two_deposits(bench, doi, doi | {"parts": file(PDF)})

    def said(*correction):
        done = run("correct", oai(1), *correction, "--data", bench.data)
        assert done.returncode == 0, done.stderr
        return done.stderr

    assert said("year", 2016) == ""
    assert "its work still has the access 'open access', from item/" in said("access", "restricted")
    assert "its work still has the author 'Gus Madeup'" in said("remove-author", "Madeup, Gus")
    assert "is no longer one work with item/" in said("doi", "10.5555/2")


def test_authors_abstracts_and_licences_are_corrected_on_every_deposit(bench):
    bench.load(
        paper(1, ADA, GUS, title=TITLE),
        paper(2, "G. Madeup", "A. Exampleton", title=TITLE, at="mu"),
    )
    (work,), before = bench.values("?x a gs:Work"), bench.triples()
    changes = [
        ("remove-author", GUS),
        ("add-author:1", "Notreal, Ivo"),
        ("add author", "Mirage Institute"),
        ("abstract", "It is large."),
        ("license", "CC BY 4.0"),
    ]
    numbers = [bench.correct(work, *change) for change in changes]
    for item in (bench.item(1), bench.item(2)):
        (cited,) = bench.get(f"{item}.csl.json").json
        names = [author.get("family") or author["literal"] for author in cited["author"]]
        assert (names, cited["abstract"]) == (
            ["Notreal", "Exampleton", "Mirage Institute"],
            "It is large.",
        )
    assert bench.values("[] schema:author/foaf:name ?x") == [ADA, "Ivo Notreal", "Mirage Institute"]
    assert bench.values("[] schema:license/rdfs:label ?x") == ["CC BY 4.0"]
    assert not any(row["lapsed"] for row in bench.decisions())
    bench.undo(numbers)
    assert bench.triples() == before


def test_unknown_access_is_neither_open_nor_closed(bench):
    def dc_only(number, more):
        record = paper(number, ADA, more=more)
        return re.sub("<didl:DIDL.*?(<mods.*</mods>).*</didl:DIDL>", r"\1", record)

    def listed(number):
        return (
            f'<location><url access="raw object">https://ir.example/{number}.pdf</url></location>'
        )

    licence = "<accessCondition>CC BY 4.0</accessCondition>"
    bench.load(
        dc_only(1, ""),
        dc_only(2, listed(2)),
        dc_only(3, listed(3) + licence),
        paper(4, ADA),
        dc_only(5, listed(5))
        .replace("number 5", "number 4")
        .replace("ir.atlantis.example/oai", "mu.example"),
    )
    (share,) = bench.query("open-access-share")
    assert share == {"works": 4, "open": 1, "share": 0.25, "unknown": 3, "lists_a_file": 3}
    assert bench.get("/search.json").json["facets"]["access"] == {"not stated": 3, "open access": 1}
    assert len(headers(bench, set="open_access")) == 1
    assert "open by its licence" in text_of(bench.page(bench.item(3)))
    assert b"semantics/openAccess" in b"".join(
        e.text.encode()
        for e in ask(bench, verb="ListRecords", metadataPrefix="oai_dc", set="open_access").iter(
            "{*}rights"
        )
    )


def test_a_correction_takes_account_of_what_each_deposit_has(bench):
    listed = f'<location><url access="raw object">{PDF}</url></location>'
    more = name("I.", "Notreal") + listed + "<accessCondition>CC BY 4.0</accessCondition>"
    bare = paper(2, ADA, GUS, title=TITLE, at="mu", more=f"{more}<abstract>Large.</abstract>")
    bare = re.sub("<didl:DIDL.*?(<mods.*</mods>).*</didl:DIDL>", r"\1", bare)
    bench.load(paper(1, ADA, GUS, title=TITLE), bare)
    (work,) = bench.values("?x a gs:Work")
    assert "Large." in text_of(bench.page(work))
    bench.correct(work, "add-author", "Notreal, Ivo")
    assert len(bench.get(f"{work}.csl.json").json[0]["author"]) == 3
    assert bench.values("[] gs:access ?x") == [f"{COAR}c_abf2"]
    bench.correct(work, "licence", "none")
    assert bench.values("[] gs:access ?x") == []


def test_data_and_funding_are_shown_on_both_pages(bench):
    doi = identifier("doi", "10.5555/1")
    bench.load(
        paper(1, ADA, title=TITLE, more=doi + '<note type="funder">Gold &lt;b> Council [7]</note>'),
        paper(
            2,
            GUS,
            title="Hoard counts",
            genre="dataset",
            more=f'<relatedItem type="isReferencedBy">{doi}</relatedItem>',
        ),
    )
    assert "Hoard counts" in text_of(bench.page(bench.item(1)).get_element_by_id("supplements"))
    assert TITLE in text_of(bench.page(bench.item(2)).get_element_by_id("supplement-to"))
    links = bench.page(bench.item(1)).xpath("//dd/a[starts-with(., 'Gold <b> Council')]/@href")
    assert {TITLE in text_of(bench.page(link)) for link in links} == {True}
    assert len(bench.values("[] schema:funder|schema:funding ?x")) == 3
    bench.withdraw(oai(1), reason="Asked for")
    assert bench.values("?x gs:supplement []") == ["https://doi.org/10.5555/1"]
    assert bench.values("?x a schema:Grant") == []


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    """Deposits of one work differ in their years and their authors, and some have no date."""
    rng, places = random.Random(3), ["atlantis", "lemuria", "mu"]
    people = {f"{given} {place.title()}son": place for place in places for given in ("Ada", "Gus")}
    records = []
    for number in range(60):
        team, year = rng.sample(sorted(people), 3), rng.randint(2016, 2019)
        title = f"On {' and '.join(rng.sample(WORDS, 4))}"
        for copy, place in enumerate(rng.sample(places, rng.choice([1, 1, 2, 3]))):
            names = [
                (who, f"https://{people[who]}.example/dai/{who[:3]}")
                for who in team[: rng.choice([2, 3])]
            ]
            date = rng.choice([year, year, year + 1, ""])
            doi = identifier("doi", f"10.5555/{number}")
            records.append(
                paper(3 * number + copy, *names, title=title, at=place, year=date, more=doi)
            )
    staff = "Institution,Department,Family name,Given name,DAI\n" + "".join(
        f"{place},Economics,{who[4:]},{who[:3]},https://{place}.example/dai/{who[:3]}\n"
        for who, place in people.items()
    )
    settings = "".join(
        f'[repositories."https://ir.{place}.example/oai"]\ninstitution = "{place}"\n'
        for place in places
    )
    with Bench(tmp_path_factory.mktemp("corpus")).configured(settings) as service:
        service.ingest([service.write(staff, "staff.csv"), *map(service.write, records)])
        service.correct("10.5555/1", "year", 2012)
        yield service


def test_every_count_is_the_same_for_each_institution_and_year(corpus):
    assert corpus.status().counts["work"] == 60 < corpus.status().counts["item"]
    by_query = corpus.query("institution-output")
    for institution in corpus.values("?x a gs:Institution"):
        id = institution.rpartition("/")[2]
        expected = {r["year"]: r["works"] for r in by_query if r["institution"] == institution}
        dated = {year: n for year, n in expected.items() if year}
        assert len(dated) > 3 and expected[None]

        pages = (
            corpus.page(f"{institution}.html?page={n}".removeprefix("http://localhost:8000"))
            for n in range(1, 2 + (sum(expected.values()) > 50))
        )
        on_pages = Counter()
        for heading in (h for page in pages for h in page.xpath("//h3[@class='year']")):
            on_pages[int(heading.text) if heading.text.isdigit() else None] += len(
                heading.getnext()
            )
        cited = corpus.get(f"{institution}.csl.json").json
        in_references = Counter(
            one.get("issued", {"date-parts": [[None]]})["date-parts"][0][0] for one in cited
        )
        in_report = {
            row["year"]: row["works"] for row in corpus.report(institution).tables["years"]
        }
        assert on_pages == in_references == in_report == expected

        facets = corpus.get(f"/search.json?institution={id}").json["facets"]
        assert {int(year): n for year, n in facets["year"].items()} == dated
        feed = feedparser.parse(corpus.get(f"{institution}.atom").data)
        assert len(feed.entries) == min(sum(expected.values()), 50)
        for year, count in dated.items():
            nodes = corpus.get(f"/network/institutions.json?since={year}&until={year}").json[
                "nodes"
            ]
            assert [node["works"] for node in nodes if node["id"] == institution] == [count]
