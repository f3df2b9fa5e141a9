"""Reports, from the command line, the Python API and an institution's page."""

import csv
import io
from collections import Counter
from html import escape

import pytest
from commands import run
from conftest import ADMIN_FILE, Bench, text_of
from lxml import html
from openpyxl import load_workbook
from papers import identifier, journal, paper
from records import file, name

from graphsvc import SettingsError
from graphsvc.query.named import query_files

ATLANTIS, ADA = "University of Atlantis", ("Ada Exampleton", "atlantis.example/dai/1")
LEMURIA = ADMIN_FILE.replace("tlantis", "lemuria").replace("University of A", "College of ")
HOARDS, TRICK = "The price of dragon hoards", '=HYPERLINK("x") & a<b'
COMPLETE = journal("Shells") + identifier("doi", "10.5555/1")
EDITOR = name("Quirin", "Notreal", role="edt")  # who is an author too


def embargoed(number, until):
    available = f"<dcterms:available>{until}</dcterms:available>"
    return file(f"https://files.example/{number}.pdf", "embargoedAccess", available)


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    free, closed = (
        file("https://files.example/2.pdf"),
        file("https://files.example/1.pdf", "restrictedAccess"),
    )
    authors = "Zebedee Madeup", ADA, "Quirin Notreal"
    with Bench(tmp_path_factory.mktemp("reports")) as bench:
        bench.load(
            ADMIN_FILE,
            LEMURIA,
            paper(1, *authors, title=HOARDS, parts=closed, more=EDITOR),
            paper(2, *authors, title=HOARDS, parts=free, more=COMPLETE + EDITOR, at="alemuria"),
            paper(3, ADA, title="Deposited elsewhere", year=2021, at="alemuria"),
            paper(4, title=escape(TRICK), year=""),
            paper(5, "Zoë Madeup", year=2019, genre="book", parts=embargoed(5, "2020-01-01")),
            paper(6, "Zoë Madeup", year=2019, genre="book", parts=embargoed(6, "2999-01-01")),
            paper(7, "Quirin Notreal", at="alemuria"),
        )
        bench.whole = bench.report(ATLANTIS)
        yield bench


def rows(result, *columns):
    return [tuple(row[column] for column in columns) for row in result]


def test_each_work_comes_once_with_what_any_deposit_tells(graph):
    works = graph.whole.tables["works"]
    assert rows(works, "year", "access") == [
        (2021, "metadata only access"),
        (2020, "open access"),
        (2019, "open access"),
        (2019, "embargoed access"),
        (None, "metadata only access"),
    ]
    authors = "Zebedee Madeup; Ada Exampleton; Quirin Notreal"
    expected = HOARDS, authors, "journal article", "Shells", "10.5555/1"
    assert rows(works, "title", "authors", "type", "venue", "doi")[1] == expected


def test_the_totals(graph):
    tables = graph.whole.tables
    assert tables["open-access"].rows == [
        {
            "works": 5,
            "open": 2,
            "percent_open": 40,
            "unknown": 0,
            "percent_unknown": 0,
            "lists_a_file": 3,
        }
    ]
    years = [(None, 1, 0), (2019, 2, 1), (2020, 1, 1), (2021, 1, 0)]
    assert rows(tables["years"], "year", "works", "open") == years
    assert rows(tables["types"], "type", "works") == [("journal article", 3), ("book", 2)]
    assert rows(tables["partners"], "name", "works") == [("College of lemuria", 2)]


def test_a_period_leaves_out_undated_works_but_still_asks_to_mend_them(graph):
    tables = graph.report(ATLANTIS, since=2020, until=2020).tables
    assert rows(tables["works"], "title") == [(HOARDS,)]
    assert [
        (id[-1], lacks) for id, lacks in rows(tables["records-to-mend"], "identifier", "lacks")
    ] == [
        ("1", "journal, DOI"),
        ("4", "author, year, journal, DOI, file"),
    ]


def test_a_department_has_its_scholars_works_and_its_own_institution_is_no_partner(graph):
    (department,) = graph.values(f'?x org:unitOf/foaf:name "{ATLANTIS}"@en')
    tables = graph.report(department).tables
    assert rows(tables["works"], "year") == [(2021,), (2020,)]
    assert rows(tables["partners"], "name") == [("College of lemuria",)]
    assert rows(tables["records-to-mend"], "title") == [(HOARDS,)]


def test_harvested_text_stays_text_in_each_format(graph):
    book = load_workbook(io.BytesIO(graph.whole.write("xlsx")))
    assert (book["Works"]["B6"].value, book["Works"]["B6"].data_type) == (TRICK, "s")
    assert book["Works"]["A2"].value == 2021
    listed = list(csv.DictReader(io.StringIO(graph.whole.write("csv").decode("utf-8-sig"))))
    assert (listed[-1]["title"], listed[2]["authors"]) == (f"'{TRICK}", "Zoë Madeup")
    page = html.fromstring(graph.whole.write("html"))
    assert text_of(page.xpath("//*[@id='works']//tr")[-1][1]) == TRICK
    assert len(page.xpath("//*[@id='years']/svg/rect")) == 3


def test_the_command_writes_what_the_form_on_the_institutions_page_gives(graph, tmp_path):
    (node,) = graph.values(f'?x foaf:name "{ATLANTIS}"@en')
    (form,) = graph.page(node).xpath("//form[contains(@action, 'report')]")
    answer = graph.get(f"{form.action}?since=2020&until=&format=csv")
    options = "--data", graph.data, "--since", "2020", "--output", tmp_path / "Output.CSV"
    assert "works 2" in run("report", ATLANTIS, *options).stderr
    assert (tmp_path / "Output.CSV").read_bytes() == answer.data
    said = run("report", ATLANTIS, *options, "--table", "records-to-mend").stderr
    _, *rows = (tmp_path / "Output.CSV").read_text("utf-8-sig").splitlines()
    assert said.startswith(f"records-to-mend {len(rows)},")
    assert answer.headers["Content-Disposition"].endswith("university-of-atlantis-from-2020.csv")
    wrong = ".pdf", "x.csv", ".csv?since=then", ".csv?since=2021&until=2020", ".csv?table=nothing"
    statuses = [graph.get(form.action + ending).status_code for ending in wrong]
    assert statuses == [404, 404, 400, 400, 400]


def test_the_operator_adds_a_table_with_one_file(graph):
    query = """# Languages: used/unused?
    # @chart {}
    # @param unit iri
    SELECT ?genre (COUNT(*) AS ?items)
    {{ VALUES ?unit {{ UNDEF }} [] gs:institution ?unit ; dcterms:type/rdfs:label ?genre }}
    GROUP BY ?genre ORDER BY ?genre""".replace("\n    ", "\n")
    own = graph.write(query.format("items"), "data/queries/report/0-own.rq")
    try:
        book = load_workbook(io.BytesIO(graph.report(ATLANTIS).write("xlsx")))
        assert list(book.worksheets[1].values)[1:] == [("book", 2), ("journal article", 2)]
        own.write_text(query.format("genre"))
        with pytest.raises(SettingsError, match=r"0-own\.rq: @chart needs a column of numbers"):
            graph.report(ATLANTIS)
    finally:
        own.unlink()


def test_the_tables_agree_with_each_other_and_with_the_institutions_page(demo):
    (busiest, *_) = demo.query("output-by-institution")
    tables = demo.report(busiest["institution"]).tables
    works = tables["works"]
    assert len({row["work"] for row in works}) == len(works)
    assert f"{len(works)} works" in text_of(demo.page(busiest["institution"]))
    by_type = {(y, t): n for y, t, n in rows(tables["years-and-types"], "year", "type", "works")}
    assert Counter(rows(works, "year", "type")) == by_type
    assert tables["open-access"].rows[0]["open"] == rows(works, "access").count(("open access",))
    own = ", ".join(f"<{row['work']}>" for row in works)
    counted = demo.values(f"[] gs:usageOf/gs:work ?w ; gs:downloads ?x FILTER (?w IN ({own}))")
    assert sum(row["downloads"] for row in tables["downloads"]) == sum(counted) > 0


def test_every_table_is_compiled(demo):
    (unit, *_) = demo.values("?x a gs:Institution")
    for path in query_files(demo.data, "report").values():
        told = []
        demo.query(path, params={"unit": unit}, explain=told.append)
        assert told[0].startswith("engine: duckdb"), (path.name, told)
