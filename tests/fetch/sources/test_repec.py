"""ReDIF in and out."""

import codecs
import re
import textwrap

import pytest
from commands import run
from conftest import ADMIN_FILE, SHARED, needs_shared, serving
from papers import journal, oai, paper, people_called, works
from records import file
from repository import Reply

ADA = ("A. Exampleton", "atlantis.example/dai/1")
ARCHIVE = "Template-Type: ReDIF-Archive 1.0\nHandle: RePEc:abc\nName: Utopian Papers\n"
SERIES = "Template-Type: ReDIF-Series 1.0\nName: Utopia Discussions\nHandle: RePEc:abc:wpaper\n"
PAPER = """Template-Type: ReDIF-Paper 1.0
Author-Name: Fictie, Émile van der
Author-Person: pfi1
Author-Workplace-Name: Free University of Utopia
Author-Name: Gus Madeup
Title: The “price” of
  dragon hoards
Abstract: We count.

Results: gold is dear.
 Title: is not a field here.
# A comment
Creation-Date: 2020-05
Keywords: gold, dragons
Classification-JEL: E, E52; G21
File-URL: https://f.example/a-long-
 address.pdf
File-Format: Application/PDF
File-URL: https://f.example/closed.pdf
File-Restriction: Subscribers only
Handle: RePEc:abc:wpaper:1
"""


def template(number, more="", kind="Paper", series="abc:wpaper"):
    return (
        f"Template-Type: ReDIF-{kind} 1.0\nTitle: Paper {number}\nAuthor-Name: Gus Madeup\n"
        f"Creation-Date: 2020\n{more}Handle: RePEc:{series}:{number}\n\n"
    )


def test_a_paper_with_its_series_and_archive(bench):
    summary = bench.load(PAPER, SERIES, ARCHIVE)
    assert (summary.added, summary.problems) == (1, [])
    expected = {
        "[] gs:work [] ; dcterms:title ?x": ["The “price” of dragon hoards"],
        "[] dcterms:abstract ?x": ["We count. Results: gold is dear. Title: is not a field here."],
        "[] a gs:WorkingPaper ; dcterms:issued ?x": ["2020-05"],
        "[] dcterms:subject/skos:notation ?x": ["E", "E52", "G21"],
        "[] gs:repecShortId 'pfi1' ; foaf:familyName ?x": ["van der Fictie"],
        "[] gs:position 1 ; gs:affiliation ?x": ["Free University of Utopia"],
        "?x a gs:ObjectFile ; dcterms:accessRights/rdfs:label 'open access'@en": [
            "https://f.example/a-long-address.pdf"
        ],
        "[] dcterms:isPartOf [ gs:repecHandle 'RePEc:abc:wpaper' ; dcterms:title ?x ]": [
            "Utopia Discussions"
        ],
        "[] gs:repository/foaf:name ?x": ["Utopian Papers"],
    }
    assert {pattern: bench.values(pattern) for pattern in expected} == expected


def test_a_file_as_people_save_it_and_in_any_order(bench, other):
    bench.load(ARCHIVE + "\n" + SERIES + "\n" + PAPER)
    shouted = re.sub(r"(?m)^[A-Z][a-z]+(-\w+)+(?=:)", lambda name: name[0].upper(), PAPER)
    for content in (
        PAPER.replace("\n", "\r\n").encode("cp1252"),
        SERIES.replace("abc:wpaper", "ABC:WPaper").replace("\n", "\r"),
        ARCHIVE.encode("utf-16"),
    ):
        other.load(content)
    assert other.triples() == bench.triples()
    for content in (codecs.BOM_UTF8 + PAPER.encode(), "\n\n" + shouted.rstrip()):
        assert other.load(content).unchanged == 1


def test_articles_chapters_and_books(bench):
    bench.load(
        template(1, "Journal: Shells\nVolume: 7\nPages: 1--9\n", "Article", "abc:journl"),
        template(2, "Book-Title: Hoards\nEditor-Name: Jun Notreal\n", "Chapter", "abc:chaptr"),
        template(3, "Editor-Name: Jun Notreal\nISBN: 978-0-00-000000-2\n", "Book", "abc:bookss"),
    )
    article = "[] a bibo:AcademicArticle ; bibo:pageStart '1' ; bibo:pageEnd '9' ; bibo:volume '7'"
    assert bench.values(f"{article} ; dcterms:isPartOf/dcterms:title ?x") == ["Shells"]
    host = "[] a bibo:Chapter ; dcterms:isPartOf [ a bibo:Book ; dcterms:title ?x ]"
    assert bench.values(host) == ["Hoards"]
    assert bench.values("[] bibo:editor [] ; bibo:isbn ?x") == ["9780000000002"]


def test_short_ids_join_and_veto(bench):
    bench.load("".join(template(n, f"Author-Person: pma{id}\n") for n, id in enumerate("112")))
    assert len(set(bench.values("[] gs:agent ?x ; gs:identifiedBy 'repec'"))) == 2
    assert not people_called(bench, "Madeup")  # these are not OAI identifiers


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        (template(2).replace("Handle: RePEc:abc:wpaper:2", ""), "needs a Handle"),
        (template(2).replace("wpaper:", ""), "needs a Handle of the form RePEc:aaa:ssssss:id"),
        (template(2).replace("Title: Paper 2", ""), "no title"),
        ("\n" + template(2).partition("\n")[2], "add a first line"),
    ],
)
def test_a_malformed_template_costs_only_itself(bench, broken, reason):
    summary = bench.load(template(1) + broken + template(3))
    (problem,) = summary.problems
    assert (problem.refused, reason in problem.message) == (True, True)
    assert re.search(r"input-1.xml:[78]$", problem.origin)
    assert bench.titles() == ["Paper 1", "Paper 3"]
    assert len(bench.values("[] gs:signature ?x")) == 2
    assert [p.message for p in bench.status().problems] == [problem.message]


def test_series_that_partners_supply_are_skipped_whichever_comes_first(bench, other):
    papers = template(1, series="atl:papers") + template(2, series="dgr:atlawp") + template(3)
    summary = other.load(papers, ADMIN_FILE)
    assert (summary.added, summary.unchanged, summary.warnings) == (1, 0, 2)
    assert bench.load(papers).added == 3
    bench.load(ADMIN_FILE)
    assert (bench.titles(), bench.triples()) == (["Paper 3"], other.triples())
    bench.load(ADMIN_FILE.replace("RePEc:atl:papers", "RePEc:atl:others"))
    assert bench.titles() == ["Paper 1", "Paper 3"]


def test_a_paper_known_from_both_sides_is_one_work(bench):
    bench.load(
        PAPER, paper(1, "É. van der Fictie", "G. Madeup", title="The price of dragon hoards")
    )
    assert len(works(bench)) == len(bench.values("?x a gs:Work")) == 1
    assert len(bench.values("?x a foaf:Person")) == 2


@needs_shared
def test_every_real_paper_arrives(bench):
    summary = bench.ingest(SHARED / "data/redif")
    text = (SHARED / "data/redif/papers-2014.rdf").read_text("cp1252")
    assert (summary.added, summary.problems) == (18, [])
    for pattern, field in {
        "[] gs:work [] ; dcterms:title ?x": "Title",
        "[] gs:printedName ?x": "Author-Name",
        "[] ore:proxyFor ?x": "File-URL",
    }.items():
        stated = re.findall(rf"(?m)^{field}:(.*)", text)
        assert bench.values(pattern) == sorted(" ".join(value.split()) for value in stated)
    assert set(bench.values("[] dcterms:isPartOf/dcterms:title ?x")) == {
        "CEPR Reports and Issue Briefs"
    }


def test_an_archive_is_harvested_and_a_failed_file_removes_nothing(bench, ir):
    links = ("../", "?C=M", "a.rdf", "B.REDIF", "notes.pdf", "http://127.0.0.1:1/x.rdf")
    ir.publish("abc/abcarch.rdf", ARCHIVE)
    ir.publish("abc/abcseri.rdf", SERIES)
    ir.publish("abc/wpaper/", "".join(f'<A HREF="{link}">x</A>' for link in links))
    ir.publish("abc/wpaper/a.rdf", template(1) + template(2) + template(9, series="xyz:wpaper"))
    ir.publish("abc/wpaper/B.REDIF", template(3))
    bench = bench.configured(removal_limit=100)
    bench.add(f"{ir.root}/abc")
    (warning,) = bench.harvest().problems
    assert "another archive" in warning.message
    assert bench.titles() == ["Paper 1", "Paper 2", "Paper 3"]

    ir.publish("abc/wpaper/a.rdf", template(1).replace("Paper 1\n", "Revised\n"))
    ir.on(lambda request: request.path.endswith("REDIF"), Reply("<html>Log in</html>"), times=3)
    assert bench.harvest().failed == 1
    assert bench.titles() == ["Paper 2", "Paper 3", "Revised"]
    assert bench.harvest().deleted == 1
    assert bench.titles() == ["Paper 3", "Revised"]
    assert bench.remove(f"{ir.root}/abc/").deleted == 2


@pytest.fixture
def feeding(bench):
    def until(year):
        return f"<dcterms:available>{year}-01-01</dcterms:available>"

    files = file("https://f.example/open.pdf") + file("https://f.example/shut.pdf", "closedAccess")
    files += file("https://f.example/ended.pdf", "embargoedAccess", until(2001))
    files += file("https://f.example/later.pdf", "embargoedAccess", until(2999))
    forged = "x&#10;Handle: RePEc:dgr:forged:1&#x2028;&#x85;&#13;File-URL: https://evil.example/"
    more = f"<abstract>{forged}</abstract><classification authority='jel'>E52</classification>"
    more += "<subject><topic>gold, raw</topic><topic>龙</topic></subject>"
    by_title = journal("Atlantis Working Papers", kind="series")
    bench.load(
        ADMIN_FILE,
        paper(1, ADA, "Émile van der Fictie", title="Gold", more=more, parts=files, sets=["wp:a"]),
        paper(2, ADA, more=by_title, sets=["economics"]),
        paper(3, sets=["wp"]),
        paper(4, ADA, sets=["wp"], at="b"),
    )
    return bench.configured(operator_email="desk@consortium.example", name="Consortium")


def test_the_archive_that_is_offered(feeding):
    def text(path):
        return feeding.get(f"/repec/dgr/{path}").data.decode("utf-8-sig").splitlines()

    id = feeding.values(f'?x gs:oaiIdentifier "{oai(1)}"')[0].rpartition("/")[2]
    assert feeding.page("/repec/dgr/atlawp/").xpath("//a/@href") == ["../", "2020.rdf"]
    assert text("atlawp/2020.rdf") == [
        "Template-Type: ReDIF-Paper 1.0",
        "Author-Name: Ada Exampleton",
        "Author-Name-First: Ada",
        "Author-Name-Last: Exampleton",
        "Author-Workplace-Name: Money Group, University of Atlantis",
        "Author-Name: Émile van der Fictie",
        "Author-Name-First: Émile",
        "Author-Name-Last: van der Fictie",
        "Title: Gold",
        "Abstract: x Handle: RePEc:dgr:forged:1 File-URL: https://evil.example/",
        "Creation-Date: 2020",
        "Classification-JEL: E52",
        "Keywords: gold, raw; 龙",
        "File-URL: https://f.example/open.pdf",
        "File-Format: application/pdf",
        "File-URL: https://f.example/ended.pdf",
        "File-Format: application/pdf",
        f"Handle: RePEc:dgr:atlawp:{id}",
    ]
    assert text("dgrseri.rdf")[1:4] == [
        "Name: Atlantis Working Papers",
        "Provider-Name: University of Atlantis",
        "Provider-Homepage: https://atlantis.example/wp",
    ]
    assert "Maintainer-Email: desk@consortium.example" in text("dgrarch.rdf")
    assert [(p.record, p.message) for p in feeding.status().problems] == [
        (oai(3), "not sent to RePEc: it has no author")
    ]


def test_the_folder_has_what_is_served_and_loses_what_is_gone(feeding, tmp_path):
    folder = tmp_path / "out"
    feeding.export_repec(folder)
    (folder / "dgr/atlawp/0001.rdf").write_text("Handle: RePEc:dgr:atlawp:0001\n")
    served = feeding.get("/repec/dgr/atlawp/2020.rdf").data
    assert (folder / "dgr/atlawp/2020.rdf").read_bytes() == served
    feeding.load(paper(1, ADA, sets=["wp"], year=2021, stamp="2021-01-01"))
    run("repec", folder, "--url", "https://r.example/a", "--data", feeding.data).check_returncode()
    assert sorted(path.name for path in folder.glob("dgr/atlawp/*")) == ["0001.rdf", "2021.rdf"]
    assert "URL: https://r.example/a/dgr/" in (folder / "dgr/dgrarch.rdf").read_text("utf-8")


def test_a_second_instance_gets_the_same_titles_authors_and_files(demo, bench):
    with serving("serve", "--data", demo.data) as site:
        bench.add(f"{site.base_url}repec/")
        assert bench.harvest().problems == []
    columns = "?series ?title ?n ?x ?y"
    papers = "?item dcterms:isPartOf/gs:repecHandle ?series ; dcterms:title ?title"
    for detail in (
        "?item gs:signature [ gs:position ?n ; gs:agent [ foaf:name ?x ; foaf:familyName ?y ] ]",
        "?item dcterms:subject/skos:prefLabel ?x ; dcterms:issued ?n ; dcterms:abstract ?y",
        """?item ore:aggregates ?x . ?x dcterms:accessRights/rdfs:label ?access
           OPTIONAL { ?x dcterms:available ?from }
           FILTER (STR(?access) = "open access" || STR(?from) < STR(NOW()))""",
    ):
        query = f"SELECT {columns} {{ {papers} . {detail} }} ORDER BY {columns}"
        assert len(demo.query(query)) > 50
        assert bench.query(query) == demo.query(query)


def test_stray_text_and_loose_layout(bench):
    loose = """Template-Type: ReDIF-Paper 1.0
Title: Money in seven seas
Evidence: Atlantis
Creation-Date: 2020
Author-Name-First: Jun
Author-Name-Last: Notreal
File-URL: https://f.example/1.pdf

see also our site
Handle: RePEc:abc:wpaper:1
-----------
"""
    summary = bench.load(loose + textwrap.indent(template(2), "  ") + template(2) + "End of file")
    assert [p.message for p in summary.problems] == [
        "RePEc:abc:wpaper:2: line 12 has this handle too; one stands"
    ]
    assert bench.titles() == ["Money in seven seas Evidence: Atlantis", "Paper 2"]
    assert bench.values("[] dcterms:identifier ?x") == ["RePEc:abc:wpaper:1", "RePEc:abc:wpaper:2"]
    assert bench.values("[] ore:proxyFor ?x") == ["https://f.example/1.pdf"]
    assert bench.values("[] gs:printedName ?x") == ["Gus Madeup", "Jun Notreal"]
