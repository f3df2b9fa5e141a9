"""/status and /validate give every problem, and spreadsheets open what is meant for them."""

import csv
import gzip
import io
from base64 import b64decode
from codecs import BOM_UTF8

import pytest
from commands import run
from conftest import ADMIN_FILE, text_of
from lxml import html
from openpyxl import load_workbook
from papers import paper
from records import record, response

from graphsvc.runs.harvest.validation import MOST_UNPACKED

UNTITLED = response(*(record(n, "") for n in range(1, 1201)))


def rows(table):
    assert table.startswith(BOM_UTF8)
    return list(csv.DictReader(io.StringIO(table.decode("utf-8-sig"))))


def validate(service, content=None, **fields):
    fields |= {"file": (io.BytesIO(content), "page.xml.gz")} if content is not None else {}
    answer = service._web.test_client().post(
        "/validate", data=fields, headers={"Accept": "text/html"}
    )
    return answer.status_code, html.fromstring(answer.text)


def places(table):
    return sorted((int(row["line"]), row["record"]) for row in rows(table))


def test_every_problem_is_in_the_download_with_its_line(bench):
    expected = [(n + 2, f"oai:ir.atlantis.example:{n}") for n in range(1, 1201)]
    _, page = validate(bench, gzip.compress(UNTITLED.encode()))
    (link,) = page.xpath("//a[@download]/@href")
    assert places(b64decode(link.partition(",")[2])) == expected

    bench.load(UNTITLED, paper(1, at="lemuria", year="soon"))
    table = bench.get(bench.page("/status").xpath("//a[contains(@href, '.csv')]/@href")[0]).data
    assert places(table) == expected
    assert {row["file"] for row in rows(table)} == {"input-1.xml"}
    assert len(rows(bench.get("/status.csv").data)) == 1201
    assert bench.get("/status.csv?repository=other").status_code == 404


def test_a_refused_upload_keeps_the_form(demo):
    status, page = validate(demo, address="https://ir.example/oai", days="0")
    assert (status, page.forms[-1].fields["address"]) == (400, "https://ir.example/oai")
    status, page = validate(demo, b" " * 11_000_000)
    assert (
        status == 413 and "larger than 10 MB" in text_of(page) and "file" in page.forms[-1].fields
    )
    assert "unpacks to more" in text_of(
        validate(demo, gzip.compress(b" " * (MOST_UNPACKED + 1), 1))[1]
    )
    assert "damaged gzip" in text_of(validate(demo, gzip.compress(paper(1).encode())[:-20])[1])


def test_repositories_that_were_not_asked_are_named(bench, ir):
    assert "ir.atlantis.example/oai/ was not tested" in text_of(
        validate(bench, ADMIN_FILE.encode())[1]
    )
    bench.load(ADMIN_FILE)
    bench.add(ir.url)
    waiting = bench.page("/status").xpath("//h2[.='Not harvested yet']/following-sibling::ul//code")
    assert {ir.url, "http://ir.atlantis.example/oai/"} < {one.text for one in waiting}
    bench.load(paper(1))
    bench.harvest()
    assert bench.status().unharvested == ["https://usage.atlantis.example/oai"]


@pytest.mark.parametrize(
    ("address", "is_for_excel"),
    [
        ("/queries/find-authors.csv?name=Imaginário,+Jun&download=true", True),
        ("/queries/find-authors.csv?name=Imaginário", False),
        ("/sparql?query=SELECT*{[]foaf:name?n}&format=csv&download=true", True),
        ("/sparql?query=SELECT*{[]foaf:name?n}&format=csv", False),
        ("/network/coauthors.nodes.csv?download=true", True),
        ("/network/coauthors.csv", False),
    ],
)
def test_csv_for_excel_has_a_byte_order_mark(demo, address, is_for_excel):
    answer = demo.get(address, headers={"Accept": "text/csv"})
    assert "Imaginário" in answer.text and answer.data.startswith(BOM_UTF8) == is_for_excel


def test_a_browser_and_the_command_line_can_have_the_mark_too(demo):
    for address in ("/queries/totals.csv", "/network/countries.csv"):
        assert demo.get(address, headers={"Accept": "text/html,*/*"}).data.startswith(BOM_UTF8)
    table = run("query", "SELECT (1 AS ?n) {}", "--format", "excel", "--data", demo.data).stdout
    assert table.split() == ["\ufeffn", "1"]


def test_a_cell_that_is_cut_says_so(bench):
    bench.load(ADMIN_FILE, paper(1, title="Long " + "𝔤old " * 8000))
    book = load_workbook(io.BytesIO(bench.report("atlantis").write("xlsx")))
    (cell,) = (c for row in book["Works"].values for c in row if "Long" in str(c))
    assert cell.startswith("[cut] Long") and "cut from 40,004 characters" in cell
    assert len(cell.encode("utf-16-le")) <= 2 * 32_767
