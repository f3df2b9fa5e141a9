"""correct: the operator's value stands in for the repository's, until it is undone."""

import csv
import io
from datetime import date

import openpyxl
import pytest
from commands import run
from conftest import text_of
from papers import identifier, journal, oai, paper, people_called, works
from records import file

from graphsvc import SettingsError

TITLE = "The price of dragon hoards"
UNTIL = "<dcterms:available>2090-01-01</dcterms:available>"


def full_paper(**about):
    more = journal("Shell Review", "0000-0019") + identifier("doi", "10.1234/old")
    more += "<language><languageTerm>nl</languageTerm></language>"
    parts = file("https://f.example/1.pdf", "embargoedAccess", UNTIL)
    return paper(1, "Ada Exampelton", "Gus Madeup", more=more, parts=parts, **about)


def test_every_field_is_cleaned_stated_shown_and_kept(bench):
    bench.load(full_paper())
    item, before = bench.item(1), bench.triples()
    source, authors = bench.get(f"{item}.xml").data, bench.values("[] dcterms:creator ?x")
    rows = [
        (
            "title",
            "The  <i>true</i> price &amp; more",
            "dcterms:title ?x",
            ["The true price & more"],
        ),
        (
            "Date",
            "3 May 2003",
            "dcterms:issued ?d ; gs:year 2003 BIND(STR(?d) AS ?x)",
            ["2003-05-03"],
        ),
        ("type", "Book review", "dcterms:type/rdfs:label ?x", ["book review"]),
        (
            "venue",
            "Pearl Letters (0000-0027)",
            "dcterms:isPartOf [ dcterms:title|bibo:issn ?x ]",
            ["0000-0027", "Pearl Letters"],
        ),
        ("DOI", "https://doi.org/10.1234/NEW", "bibo:doi ?x", ["10.1234/new"]),
        (
            "access",
            "open",
            "ore:aggregates?/dcterms:accessRights/rdfs:label ?x",
            ["open access"] * 2,
        ),
        ("language", "German; eng", "dcterms:language ?x", ["de", "en"]),
        (
            "name",
            "Exampleton, Dr. Ada",
            "dcterms:creator/foaf:name ?x",
            ["Ada Exampleton", "Gus Madeup"],
        ),
    ]
    table = io.StringIO()
    csv.writer(table).writerows([("item", "field", "value"), *((item, *row[:2]) for row in rows)])
    numbers = bench.correct_from(bench.write(table.getvalue(), "corrections.csv"))
    bench.load(full_paper(stamp="2021-01-01"))
    patched = bench.triples()
    bench.rebuild()
    assert bench.triples() == patched
    for _, _, pattern, expected in rows:
        assert bench.values(f"<{item}> {pattern}") == expected
    assert not [
        line for line in patched if "10.1234/old" in line or "2090" in line or "0000-0019" in line
    ]
    assert bench.values(f"<{item}> gs:correctedField ?x") == sorted(row[0].lower() for row in rows)
    assert bench.values("[] gs:correctedField 'name' ; gs:position ?x") == [1]
    assert bench.values("[] dcterms:creator ?x") == authors
    assert "Corrected hereAccess, date, DOI," in text_of(bench.page(item))
    assert bench.get(f"{item}.xml").data == source.replace(b"2020-01-01", b"2021-01-01")
    assert bench.get("/search.json?q=true+price").json["total"] == 1
    assert not bench.status().to_review

    bench.undo(numbers)
    assert {line for line in bench.triples() ^ before if "modified" not in line} == set()


def test_a_correction_applies_before_linking(bench):
    bench.load(
        paper(1, "Ada Exampleton", title=TITLE), paper(2, "Ada Xampleton", title="Untitled", at="b")
    )
    bench.correct(oai(2), "title", TITLE)
    bench.correct(oai(2), "name:Xampleton, Ada", "Ada Exampleton")
    assert works(bench) == people_called(bench, "xampleton") == [[1, 2]]


def test_status_asks_for_another_look_when_that_very_field_changes(bench):
    bench.load(paper(1, year=2030))
    data = ("--data", bench.data)
    assert "date is '2003', not '2030'" in run("correct", oai(1), "year", 2003, *data).stdout
    bench.load(paper(1, year=2030, title="Another title", stamp="2021-01-01"))
    assert not bench.status().to_review
    bench.load(paper(1, year=2004, stamp="2022-01-01"))
    assert "changed the corrected date from '2030' to '2004'" in run("status", *data).stdout
    assert bench.values("[] gs:year ?x") == [2003]
    assert "corrected" not in bench.get("/status").text

    again = bench.correct(oai(1), "year", 2003)
    assert (again, bench.status().to_review, bench.correct(oai(1), "date", "2003")) == (2, [], 2)
    assert run("decisions", "--undo", "1-2", *data).stdout == "Decisions 1 to 2 are undone.\n"
    assert bench.values("[] gs:year ?x") == [2004]


def test_a_corrected_name_that_the_repository_drops_is_not_applied(bench):
    bench.load(paper(1, "Ada Exampelton", "Gus Madeup"))
    bench.correct(oai(1), "name:1", "Ada Exampleton")
    bench.load(paper(1, "Jun Notreal", stamp="2021-01-01"))
    assert bench.values("[] gs:printedName|gs:correctedField ?x") == ["Jun Notreal"]
    assert len(bench.status().to_review) == 1


def test_none_removes_a_value(bench):
    bench.load(full_paper())
    rows = "".join(f"{oai(1)},{field},none\n" for field in ("doi", "venue", "language"))
    bench.correct_from(bench.write(f"item,field,value\n{rows}", "none.csv"))
    assert not bench.values("[] bibo:doi|dcterms:isPartOf|dcterms:language ?x")


def test_files_as_people_save_them_give_the_same_corrections(bench):
    bench.load(paper(1), paper(2))
    rows = [
        ["Value", " Item ID", "Field", "Note"],
        ["Café; crème", oai(1), "Title"],
        [],
        [2003, oai(2), "year", "asked"],
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(rows)
    book = openpyxl.Workbook()
    for row in [["Our corrections"], *rows]:
        book.active.append(row)
    book.save(bench.folder / "list.xlsx")
    assert run(
        "correct", "--from", bench.folder / "list.xlsx", "--data", bench.data
    ).stdout.endswith("--undo 1-2\n")
    for encoding in ("utf-8-sig", "cp1252", "utf-16"):
        assert bench.correct_from(bench.write(text.getvalue().encode(encoding), "list.csv")) == [
            1,
            2,
        ]
    assert [row["reason"] for row in bench.decisions()] == ["", "asked"]
    book.active.append([date(2001, 2, 3), oai(1), "date"])
    book.save(bench.folder / "list.xlsx")
    assert bench.correct_from(bench.folder / "list.xlsx") == [1, 2, 3]
    assert bench.values("[] dcterms:title ?x ; dcterms:issued '2001-02-03'^^xsd:date") == [
        "Café; crème"
    ]


def test_every_wrong_row_is_named_and_nothing_changes(bench):
    bench.load(paper(1, "Ada Exampleton", "Gus Madeup"))
    wrong = {
        "year,2004": "another value at",
        "year,20o3": "is not a date",
        "date,01/02/2003": "day-month or month-day",
        "colour,red": "'colour' is not a field",
        "type,blob": "is not a type",
        "doi,11.1/x": "is not a valid DOI",
        "venue,ISSN 0000-0010": "is not a valid ISSN",
        "access,ajar": "is not open, embargoed",
        "language,Klingonish": "is not a language",
        "title,": "give a value",
        "title,Gold, silver": "more cells than headings",
        "name,Jun Notreal": "name:2 for 'Gus Madeup'",
        "name:3,Jun Notreal": "say which name",
        "name:1,Jun Notreal; Pip Notreal": "is not one name",
    }
    rows = "".join(f"{oai(1)},{row}\n" for row in ["year,2003", *wrong])
    path = bench.write(f"item,field,value\n{rows}{oai(9)},year,2003\n", "list.csv")
    done = run("correct", "--from", path, "--data", bench.data)
    heading, *faults = done.stderr.splitlines()
    assert done.returncode == 2 and "nothing was changed, as 15 of the rows" in heading
    for line, (fault, cause) in enumerate(
        zip(faults, [*wrong.values(), "no item is known"], strict=True), 3
    ):
        assert fault.startswith(f"{path}:{line}: oai:") and cause in fault
    assert not bench.decisions()
    for content, cause in [
        ("a,b\n1,2", "headings item, field and value"),
        ("item,field,value", "no rows"),
    ]:
        with pytest.raises(SettingsError, match=cause):
            bench.correct_from(bench.write(content, "list.csv"))
